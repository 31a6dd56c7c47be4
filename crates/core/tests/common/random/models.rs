//! Random programs of the kinds that the fast path treats specially: many variables that are live
//! at once, counted loops, and Bayesian networks. Each is small enough for the stepper.

use proptest::prelude::*;

use super::tape::{Tape, tapes};

/// Many variables with few values or a few with many, mixed in counted loops and random ones. Lines
/// `x = 2 / y;` may fail, if it `divides`.
pub fn models(divides: bool) -> impl Strategy<Value = String> {
    tapes(60..300).prop_map(move |mut tape| {
        let (count, modulus) = [(9, 2), (5, 3), (4, 5), (3, 9)][tape.choose(4)];
        Mixer { tape, count, modulus, divides }.program()
    })
}

struct Mixer {
    tape: Tape,
    count: usize,
    modulus: usize,
    divides: bool,
}

impl Mixer {
    fn variable(&mut self) -> String {
        format!("v{}", self.tape.choose(self.count))
    }

    fn program(mut self) -> String {
        let top = self.modulus - 1;
        let mut out: String =
            (0..self.count).map(|v| format!("v{v} ~ UniformInt(0, {top});\n")).collect();
        for _ in 0..3 + self.tape.choose(8) {
            out += &self.statement(0);
        }
        let results: Vec<_> = (0..=self.tape.choose(3)).map(|_| self.variable()).collect();
        out + &format!("return ({});\n", results.join(", "))
    }

    fn block(&mut self, depth: usize) -> String {
        let body: String = (0..=self.tape.choose(3)).map(|_| self.statement(depth + 1)).collect();
        format!("{{\n{body}}}")
    }

    fn statement(&mut self, depth: usize) -> String {
        let [x, y, z, w] = [(); 4].map(|()| self.variable());
        let (m, k) = (self.modulus, self.tape.choose(self.modulus));
        let line = match self.tape.choose(if depth < 2 { 16 } else { 12 }) {
            0 => format!("{x} = {y};"),
            1 => format!("{x} = ({x} + {y} * {z} + {w}) % {m};"),
            2 => format!("({x}, t) = (({y} + {k}) % {m}, {x}); {y} = t;"),
            3 => format!("{x} = ({y} + flip(1/3)) % {m};"),
            4 => format!("{x} ~ UniformInt(min({y}, {z}), max({y}, {z}));"),
            5 => format!("observe(flip((1 + {x} + {y}) / {}));", 2 * m),
            6 => format!("observe({x} + {y} + {z} != {k} && {w} + {x} != 1);"),
            7 if k == 0 => format!("observe({x} == {y});"),
            7 => format!("observe({x} != {k} || flip(0.999));"),
            8 => format!("while ({x} != {y}) {x} = ({x} + 1 + flip(2/5)) % {m};"),
            9 if k == 0 => format!("while ({x} > {y} && {z} == 0) skip;"),
            10 if self.divides => {
                format!("observe({y} > 0 || {z} != {w});\n{x} = 2 / {y};\n{x} = ceil({x}) % {m};")
            }
            9 if depth == 0 && self.tape.left() > 0 => {
                let label = format!("again{}", self.tape.left());
                format!(
                    "{label}: {y} = ({y} + {x}) % {m}; {x} = ({x} + 1) % {m}; if ({x} != {k}) goto {label};"
                )
            }
            9 | 10 => format!("{x} = {k};"),
            11 if depth > 0 => format!("if (i == 1) {x} = ({x} + 1) % {m};"),
            11 => format!("{x} = ({x} + 1) % {m};"),
            12 => format!("for (i in 0..1) if ({x} <= {y}) {}", self.block(depth)),
            13 if depth > 0 => format!("for (j in 0..i) {}", self.block(depth)),
            _ if depth > 0 => format!("for (j in 0..2) {}", self.block(depth)),
            _ => format!("for (i in 0..{}) {}", 2 + self.tape.choose(3), self.block(depth)),
        };
        line + "\n"
    }
}

/// Tables under nested `if`s, some with zeros, and evidence both early and late.
pub fn networks() -> impl Strategy<Value = String> {
    tapes(60..300).prop_map(|mut tape| {
        let sizes: Vec<_> = (0..4 + tape.choose(6)).map(|_| 2 + tape.choose(2)).collect();
        let (mut out, mut late) = (String::new(), String::new());
        for (child, &size) in sizes.iter().enumerate() {
            let mut parents: Vec<_> =
                (0..tape.choose(4).min(child)).map(|_| tape.choose(child)).collect();
            parents.dedup();
            out += &table(child, &parents, &sizes, &mut tape);
            let evidence = format!("observe(n{child} == \"s{}\");\n", tape.choose(size));
            match tape.choose(8) {
                6 => out += &evidence,
                7 => late += &evidence,
                _ => {}
            }
        }
        let [first, second] = [(); 2].map(|()| tape.choose(sizes.len()));
        format!("{out}{late}return (n{first}, n{second});\n")
    })
}

fn table(child: usize, parents: &[usize], sizes: &[usize], tape: &mut Tape) -> String {
    let Some((&parent, others)) = parents.split_first() else {
        let mut left = 10;
        let mut cell = |state| {
            let tenths =
                if state + 1 == sizes[child] { left } else { (3 + tape.choose(11)) % (left + 1) };
            left -= tenths;
            format!("\"s{state}\": {}", tenths as f64 / 10.0)
        };
        return format!(
            "n{child} ~ {{{}}};\n",
            Vec::from_iter((0..sizes[child]).map(&mut cell)).join(", ")
        );
    };
    let mut out = String::new();
    for state in 1..sizes[parent] {
        out += &format!(
            "if (n{parent} == \"s{state}\") {{\n{}}} else ",
            table(child, others, sizes, tape)
        );
    }
    out + &format!("{{\n{}}}\n", table(child, others, sizes, tape))
}
