//! Random programs whose variables stay in 0..3, so that every one has an exact result.
//!
//! A program is read off a tape of choices. A shorter tape, or smaller choices, give a simpler
//! program, which is how a failing one shrinks.

pub mod models;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const VARIABLES: [&str; 5] = ["a", "b", "c", "d", "e"];
const LABELS: usize = 3;

pub fn config(cases: u32) -> ProptestConfig {
    // `PROPTEST_CASES` can ask for more.
    let cases = cases.max(ProptestConfig::default().cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2017),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Half of them have gotos.
pub fn programs() -> impl Strategy<Value = String> {
    written(false)
}

/// As [`programs`], with lines `x = 2 / y;` that may fail.
pub fn fallible_programs() -> impl Strategy<Value = String> {
    written(true)
}

fn written(divides: bool) -> impl Strategy<Value = String> {
    (any::<bool>(), prop::collection::vec(any::<u8>(), 20..160)).prop_map(
        move |(has_gotos, tape)| {
            Writer {
                tape: tape.into_iter(),
                has_gotos,
                divides,
                labels: 0,
                loops: 0,
                counters: 0,
                out: String::new(),
            }
            .program()
        },
    )
}

struct Writer {
    tape: std::vec::IntoIter<u8>,
    has_gotos: bool,
    divides: bool,
    labels: usize,
    loops: usize,
    counters: usize,
    out: String,
}

impl Writer {
    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.tape.next().unwrap_or(0)) % count
    }

    fn variable(&mut self) -> &'static str {
        VARIABLES[self.choose(VARIABLES.len())]
    }

    fn program(mut self) -> String {
        let starts: Vec<_> = VARIABLES.iter().map(|&name| (name, self.choose(4))).collect();
        for (name, start) in starts {
            self.out += &match start {
                0 => format!("int {name};\n"),
                1 => format!("{name} = 1;\n"),
                _ => format!("{name} ~ UniformInt(0, {});\n", start - 1),
            };
        }
        for _ in 0..=self.choose(6) {
            let focus = self.variable();
            self.statement(focus, 0);
        }
        while self.has_gotos && self.labels < LABELS {
            self.label();
        }
        let result = self.variable();
        self.out + &format!("return {result};\n")
    }

    fn label(&mut self) {
        self.out += &format!("l{}:\n", self.labels);
        self.labels += 1;
    }

    /// Statements mostly keep to one variable, so that programs fall into independent parts.
    fn near(&mut self, focus: &'static str) -> &'static str {
        if self.choose(5) == 4 { self.variable() } else { focus }
    }

    fn condition(&mut self, focus: &'static str) -> String {
        let (x, y, k) = (self.near(focus), self.near(focus), self.choose(3));
        match self.choose(9) {
            0 | 1 => format!("{x} == {k}"),
            2 | 3 => format!("{x} != {k}"),
            4 => format!("{x} < 2"),
            5 => format!("{x} + {y} > {k}"),
            6 => "flip(1/3)".into(),
            7 => format!("{x} > 0 && flip(1/2)"),
            _ => "true".into(),
        }
    }

    fn block(&mut self, head: String, focus: &'static str, depth: usize) {
        self.out += &format!("{head} {{\n");
        for _ in 0..=self.choose(3) {
            self.statement(focus, depth + 1);
        }
        self.out += "}\n";
    }

    fn statement(&mut self, focus: &'static str, depth: usize) {
        // A goto may not enter a `for`, so no label stands in one.
        if self.has_gotos && self.labels < LABELS && self.counters == 0 && self.choose(4) == 3 {
            self.label();
        }
        let (x, y) = (self.near(focus), self.near(focus));
        let line = match self.choose(if depth < 2 { 18 } else { 12 }) {
            1 | 11 if self.divides => format!("{x} = 2 / {y};"),
            0 | 1 => format!("{x} = ({y} + 1) % 3;"),
            2 => format!("{x} = {};", self.choose(3)),
            3 | 4 => format!("{x} ~ UniformInt(0, 2);"),
            5 => format!("{x} ~ Bernoulli((1 + {y}) / 4);"),
            6 | 7 => format!("observe({});", self.condition(focus)),
            8 if self.loops > 0 => ["break;", "continue;"][self.choose(2)].into(),
            9 if depth > 0 && self.choose(3) == 0 => format!("return {x};"),
            8..=11 if self.has_gotos && self.choose(3) == 0 => {
                format!("goto l{};", self.choose(LABELS))
            }
            8..=11 if self.has_gotos => {
                format!("if ({}) goto l{};", self.condition(focus), self.choose(LABELS))
            }
            8..=11 => format!("{x} = ({x} + {y}) % 3;"),
            12..=14 => return self.conditional(focus, depth),
            choice => return self.repetition(choice == 17, focus, depth),
        };
        self.out += &(line + "\n");
    }

    fn conditional(&mut self, focus: &'static str, depth: usize) {
        let head = format!("if ({})", self.condition(focus));
        self.block(head, focus, depth);
        if self.choose(4) == 3 {
            let head = format!("else if ({})", self.condition(focus));
            self.block(head, focus, depth);
        }
        if self.choose(2) == 1 {
            self.block("else".into(), focus, depth);
        }
    }

    fn repetition(&mut self, counts: bool, focus: &'static str, depth: usize) {
        let head = match counts {
            true => format!("for (i{depth} in 0..{})", [self.near(focus), "2"][self.choose(2)]),
            false => format!("while ({})", self.condition(focus)),
        };
        (self.loops, self.counters) = (self.loops + 1, self.counters + usize::from(counts));
        self.block(head, focus, depth);
        (self.loops, self.counters) = (self.loops - 1, self.counters - usize::from(counts));
    }
}
