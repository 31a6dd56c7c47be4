//! Random programs that the fast path takes apart: lists with random items, wide expressions, and
//! branches and loops that touch them. Each is small enough for the stepper.

use proptest::prelude::*;

use super::tape::{Tape, tapes};

/// Programs over two lists of four items and three numbers, all from 0 to 2. Lines `x = 2 / y;` may
/// fail, if it `divides`.
pub fn list_programs(divides: bool) -> impl Strategy<Value = String> {
    tapes(60..300).prop_map(move |tape| Writer { tape, divides, loops: 0 }.program())
}

struct Writer {
    tape: Tape,
    divides: bool,
    /// How many loops are around the next statement.
    loops: usize,
}

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.tape.choose(choices.len())].into()
    }

    fn program(mut self) -> String {
        let mut out = String::from(
            "a ~ UniformInt(0, 2); b ~ flip(1/3); c = 1; i = 0;\n\
             xs = [flip(1/2), a, UniformInt(0, 2), flip(3/4)];\n\
             ys = [0, 2, 1, 0];\n",
        );
        for _ in 0..2 + self.tape.choose(6) {
            out += &self.statement(0);
        }
        let result = self.pick(&["xs", "(ys, a)", "sum(xs) + c", "xs == ys", "(a, b, c, max(ys))"]);
        out + &format!("return {result};\n")
    }

    fn index(&mut self) -> String {
        self.pick(&["0", "1", "3", "i", "i + 1", "a", "c + 1"])
    }

    fn number(&mut self, depth: usize) -> String {
        let (list, other) = (self.pick(&["xs", "ys"]), self.pick(&["xs", "ys"]));
        match self.tape.choose(if depth < 2 { 12 } else { 4 }) {
            0 => self.pick(&["0", "1", "2"]),
            1 => self.pick(&["a", "b", "c"]),
            2 | 3 => format!("{list}[{}]", self.index()),
            4 => format!(
                "(({} + {} * {}) % 3)",
                self.number(2),
                self.number(depth + 1),
                self.number(2)
            ),
            5 => format!("(sum({list} + {other} * 2) % 3)"),
            6 => format!("{}({list})", self.pick(&["min", "max", "choice"])),
            7 => format!(
                "({} ? {} : {})",
                self.test(depth + 1),
                self.number(depth + 1),
                self.number(2)
            ),
            8 => format!("max({}, {}, {})", self.number(2), self.number(2), self.number(2)),
            9 => format!("UniformInt(0, {})", self.number(depth + 1)),
            10 => format!("sorted({list})[1]"),
            _ => format!("({})", self.test(depth + 1)),
        }
    }

    fn test(&mut self, depth: usize) -> String {
        let list = self.pick(&["xs", "ys"]);
        match self.tape.choose(if depth < 2 { 9 } else { 4 }) {
            0 => format!("{} == {}", self.number(2), self.number(2)),
            1 => format!("0 < {} <= {}", self.number(2), self.number(2)),
            2 => format!("{}({list})", self.pick(&["any", "all"])),
            3 => format!("{} {} {list}", self.number(2), self.pick(&["in", "not in"])),
            4 => format!("({} || {})", self.test(depth + 1), self.test(depth + 1)),
            5 => format!("({} && !({}))", self.test(depth + 1), self.test(depth + 1)),
            6 => format!("({list}[{}] > 0 && 1 / {list}[3] < 1)", 3),
            7 => format!("flip((1 + {}) / 4)", self.number(depth + 1)),
            _ => format!("xs {} [a, b, c, 0]", self.pick(&["==", "!="])),
        }
    }

    fn block(&mut self, depth: usize) -> String {
        let body: String = (0..=self.tape.choose(3)).map(|_| self.statement(depth + 1)).collect();
        format!("{{\n{body}}}")
    }

    fn looping(&mut self, head: &str, depth: usize) -> String {
        self.loops += 1;
        let body = self.block(depth);
        self.loops -= 1;
        format!("{head} {body}")
    }

    fn statement(&mut self, depth: usize) -> String {
        let (x, list) = (self.pick(&["a", "b", "c"]), self.pick(&["xs", "ys"]));
        let line = match self.tape.choose(if depth < 2 { 17 } else { 11 }) {
            0 | 1 => format!("{x} = {};", self.number(0)),
            2 | 3 => format!("{list}[{}] = {};", self.index(), self.number(0)),
            4 => format!("{list} = append([{list}[1], {list}[2], {x}], {});", self.number(1)),
            5 => self.pick(&["(xs, ys) = (ys, xs);", "(a, b, c, c2) = xs;", "ys = fill(b, 4);"]),
            6 => format!("observe({} || flip(1/2));", self.test(0)),
            7 => format!("if ({}) return {};", self.test(1), self.number(1)),
            8 if self.loops > 0 => {
                format!("if ({}) {};", self.test(1), self.pick(&["break", "continue"]))
            }
            9 if self.divides => format!("\n{x} = 2 / c;\n{x} = ceil({x});"),
            8 | 9 => format!("observe({});", self.test(1)),
            10 => format!(
                "while ({list}[{}] == 2 && {x} == 0) {};",
                self.index(),
                self.pick(&["skip", "{ xs[0] ~ flip(1/2); a = 1; b = 1; c = 1; }"])
            ),
            11 | 12 => format!("if ({}) {}", self.test(0), self.block(depth)),
            13 | 14 => {
                let first = format!("if ({}) {}", self.test(1), self.block(depth));
                format!(
                    "{first} else if ({}) {} else {}",
                    self.test(1),
                    self.block(depth),
                    self.block(depth)
                )
            }
            15 if self.loops == 0 => self.looping("for (i in 0..2)", depth),
            _ => self.looping(&format!("for (item{depth} in {list})"), depth),
        };
        line + "\n"
    }
}

/// Programs with loops that end at random and add to counters, which the result then uses in ways
/// that do and do not make them rewards or remainders.
pub fn counting_programs() -> impl Strategy<Value = String> {
    tapes(20..60).prop_map(|tape| {
        let writer = &mut Writer { tape, divides: false, loops: 0 };
        let mut out = String::from("n = 1; m = 0; s ~ flip(1/2);\n");
        for _ in 0..=writer.tape.choose(2) {
            out +=
                &writer.pick(&["while (flip(1/3)) {", "while (s != 2 && flip(1/2)) {", "if (s) {"]);
            for _ in 0..=writer.tape.choose(3) {
                out += &writer.pick(&[
                    "n++;",
                    "n += 2 * s;",
                    "m -= 1/2;",
                    "m = m + n % 2;",
                    "s = (s + 1) % 3;",
                    "n += m;",
                    "if (flip(1/2)) n--; else m++;",
                    "n = s ? n + 1 : n;",
                    "observe(s || flip(1/2));",
                    "if (s == 2) { while (flip(1)) n++; }",
                    "m += Geometric(3/4);",
                    "if (n % 3 == 0) s = 2;",
                    "if (s == 1) n = 0;",
                    "(n, m) = (m, n + 1);",
                ]);
            }
            out += "}\n";
        }
        let result = writer.pick(&[
            "n",
            "n - 2 * m + s",
            "(n + m) / 3",
            "n % 2",
            "(2 * n + m) % 3 == s",
            "s * n",
            "-m",
        ]);
        out + &format!("return {result};\n")
    })
}
