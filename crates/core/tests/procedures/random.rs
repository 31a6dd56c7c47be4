//! Random programs with procedures, whose variables stay in 0..3. Each is read off a tape of choices.
//!
//! No two draws have the same text, so a draw of a printed slice can be matched with the original's.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Clone, Copy, Default)]
pub struct Features {
    pub recursion: bool,
    /// `if (*)`.
    pub arbitrary: bool,
    pub main_only: bool,
}

pub fn config(cases: u32) -> ProptestConfig {
    // `PROPTEST_CASES` can ask for more.
    let cases = cases.max(ProptestConfig::default().cases);
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2021),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn programs(features: Features) -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 60..360).prop_map(move |tape| {
        Writer { tape: tape.into_iter(), features, ..Writer::default() }.program()
    })
}

#[derive(Clone, Copy)]
struct Signature {
    parameters: usize,
    results: usize,
}

#[derive(Default)]
struct Writer {
    tape: std::vec::IntoIter<u8>,
    features: Features,
    /// Whether an object `o` is passed to every procedure.
    has_object: bool,
    has_gotos: bool,
    signatures: Vec<Signature>,
    /// The procedure that is being written. The main program comes after the last.
    unit: usize,
    loops: usize,
    tags: usize,
    out: String,
}

impl Writer {
    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.tape.next().unwrap_or(0)) % count
    }

    fn variable(&mut self) -> &'static str {
        VARIABLES[self.choose(VARIABLES.len())]
    }

    /// Statements mostly keep to one variable, so that programs fall into independent parts.
    fn near(&mut self, focus: &'static str) -> &'static str {
        if self.choose(5) == 4 { self.variable() } else { focus }
    }

    fn tag(&mut self) -> usize {
        self.tags += 1;
        self.tags
    }

    fn program(mut self) -> String {
        (self.has_object, self.has_gotos) = (self.choose(4) == 3, self.choose(4) == 3);
        for _ in 0..if self.features.main_only { 0 } else { 1 + self.choose(3) } {
            let signature =
                Signature { parameters: self.choose(4), results: [1, 2, 0, 3][self.choose(4)] };
            self.signatures.push(signature);
        }
        // The main program is chosen first, while the tape lasts.
        self.unit = self.signatures.len();
        if self.has_object {
            self.out += "o = new Cell(v = 0, w = 1);\n";
        }
        self.body(0, 3);
        let main = std::mem::take(&mut self.out);
        for unit in (0..self.signatures.len()).rev() {
            self.unit = unit;
            let parameters = self.signatures[unit].parameters;
            let names: Vec<_> = VARIABLES[..parameters]
                .iter()
                .copied()
                .chain(self.has_object.then_some("o"))
                .collect();
            self.out += &format!("proc p{unit}({}) {{\n", names.join(", "));
            self.body(parameters, 0);
            self.out += "}\n";
        }
        self.out + &main
    }

    fn body(&mut self, parameters: usize, calls: usize) {
        for name in &VARIABLES[parameters..] {
            let line = match self.choose(4) {
                0 => format!("int {name};\n"),
                1 => format!("{name} = 1;\n"),
                _ => format!("{name} ~ Bernoulli({0}/{1});\n", self.tag(), 2 * self.tags + 1),
            };
            self.out += &line;
        }
        let (count, label) = (1 + self.choose(4), self.choose(5));
        for place in 0..count + calls {
            if self.has_gotos && place == label % count {
                self.out += "again:\n";
            }
            let focus = self.variable();
            if place % 2 == 1 && place / 2 < calls {
                self.call(focus, 0)
            } else {
                self.statement(focus, 0)
            }
        }
        if self.signatures.get(self.unit).is_none_or(|own| own.results > 0) {
            let focus = self.variable();
            self.leave(focus);
        }
    }

    fn leave(&mut self, focus: &'static str) {
        let count = self.signatures.get(self.unit).map(|own| own.results);
        let parts: Vec<_> = (0..count.unwrap_or(1))
            .map(|at| if at == 0 { focus } else { self.variable() })
            .collect();
        let line = match parts[..] {
            [] => "return;\n".into(),
            _ if count.is_none() && self.has_object && self.choose(3) == 2 => "return o;\n".into(),
            [only] => format!("return {only};\n"),
            _ if self.choose(8) == 7 => format!("t = ({});\nreturn t;\n", parts.join(", ")),
            _ => format!("return ({});\n", parts.join(", ")),
        };
        self.out += &line;
    }

    /// A procedure, and the text of a call to it.
    fn callee(&mut self, focus: &'static str, depth: usize) -> Option<(Signature, String)> {
        let may_recur = self.features.recursion && (depth > 0 || self.choose(16) == 15);
        let among = if may_recur { self.signatures.len() } else { self.unit };
        let index = (among > 0).then(|| among - 1 - self.choose(among))?;
        let signature = self.signatures[index];
        let argument = |at| match self.choose(6) {
            5 => self.choose(3).to_string(),
            _ => if at == 0 { focus } else { self.variable() }.to_owned(),
        };
        let mut arguments: Vec<_> = (0..signature.parameters).map(argument).collect();
        arguments.extend(self.has_object.then(|| "o".into()));
        Some((signature, format!("p{index}({})", arguments.join(", "))))
    }

    fn call(&mut self, focus: &'static str, depth: usize) {
        let Some((signature, call)) = self.callee(focus, depth) else {
            return self.out += "skip;\n";
        };
        let first = VARIABLES.iter().position(|&name| name == focus).unwrap();
        let targets: Vec<_> =
            VARIABLES.iter().cycle().skip(first).take(signature.results).copied().collect();
        let line = match (signature.results, self.choose(6)) {
            (0, _) | (_, 5) => format!("{call};\n"),
            (1, 4) => format!("{focus} = ({focus} + {call}) % 3;\n"),
            (1, _) => format!("{focus} = {call};\n"),
            (_, 4) => format!("t = {call};\n{focus} = t[1];\n"),
            _ => format!("({}) = {call};\n", targets.join(", ")),
        };
        self.out += &line;
    }

    fn condition(&mut self, focus: &'static str, may_be_arbitrary: bool) -> String {
        let (x, y, k) = (self.near(focus), self.near(focus), self.choose(3));
        match self.choose(11) {
            0 | 1 => format!("{x} == {k}"),
            2 | 3 => format!("{x} != {k}"),
            4 => format!("{x} + {y} > {k}"),
            5 if self.features.arbitrary && may_be_arbitrary => "*".into(),
            6 => match self.callee(focus, 0) {
                Some((Signature { results: 1, .. }, call)) => format!("{x} < 2 && {call} == {k}"),
                _ => format!("{x} < 2"),
            },
            7 if self.choose(3) == 0 => "true".into(),
            _ => format!("flip({0}/{1})", self.tag(), 3 * self.tags + 1),
        }
    }

    fn block(&mut self, head: String, focus: &'static str, depth: usize) {
        self.out += &format!("{head} {{\n");
        for _ in 0..=self.choose(2) {
            self.statement(focus, depth + 1);
        }
        self.out += "}\n";
    }

    fn statement(&mut self, focus: &'static str, depth: usize) {
        let (x, y, field) = (self.near(focus), self.near(focus), ["v", "w"][self.choose(2)]);
        let line = match self.choose(if depth < 2 { 21 } else { 15 }) {
            1 | 2 if self.has_object => format!("o.{field} = {x};"),
            3 if self.has_object => format!("{x} = o.{field};"),
            0 | 1 => format!("{x} = ({y} + 1) % 3;"),
            2 => format!("{x} = {};", self.choose(3)),
            3 | 4 => format!("{x} ~ Categorical([{0}, {0}, {0}]);", self.tag()),
            5 => format!("{x} ~ Bernoulli((1 + {y}) / {});", 3 + self.tag()),
            6 | 7 => format!("observe({});", self.condition(focus, false)),
            8 if self.loops > 0 => ["break;", "continue;"][self.choose(2)].into(),
            8 | 9 if depth > 0 => return self.leave(x),
            10 if self.has_gotos && depth == 1 && self.loops == 0 => {
                format!("spin{0}:\n{x} = {y};\ngoto spin{0};", self.tag())
            }
            10 | 11 if self.has_gotos => {
                format!("if ({}) goto again;", self.condition(focus, true))
            }
            8..=11 => format!("{x} = ({x} + {y}) % 3;"),
            12..=14 => return self.call(focus, depth),
            15..=18 => return self.conditional(focus, depth),
            choice => return self.repetition(choice == 20, focus, depth),
        };
        self.out += &(line + "\n");
    }

    fn conditional(&mut self, focus: &'static str, depth: usize) {
        let head = format!("if ({})", self.condition(focus, true));
        self.block(head, focus, depth);
        if self.choose(6) == 5 {
            let head = format!("else if ({})", self.condition(focus, true));
            self.block(head, focus, depth);
        }
        if self.choose(3) == 2 {
            self.block("else".into(), focus, depth);
        }
    }

    fn repetition(&mut self, counts: bool, focus: &'static str, depth: usize) {
        let head = match counts {
            true => format!("for (i{depth} in 0..{})", [self.near(focus), "2"][self.choose(2)]),
            false => format!("while ({})", self.condition(focus, true)),
        };
        self.loops += 1;
        self.block(head, focus, depth);
        self.loops -= 1;
    }
}
