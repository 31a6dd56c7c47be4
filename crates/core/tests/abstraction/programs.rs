//! Random programs that are rich in what abstract slicing can drop, with a question about each.
//! Unlike those of the shared generator, their numbers are unbounded.

use pslice_core::Settings;

use crate::asking;
use crate::random::{Tape, VARIABLES, simple_statement};

const REFERENCES: [&str; 3] = ["p", "q", "r"];
const DOMAINS: [&str; 8] =
    ["parity", "sign", "parity", "zero", "mod3", "parity-sign", "value", "mod4"];

/// Each with values for the input m that meet it.
const ASSUMPTIONS: [(&str, [&str; 3]); 6] = [
    ("true", ["-3", "0", "2"]),
    ("m > 0", ["1", "2", "5"]),
    ("m % 2 == 0", ["-4", "0", "6"]),
    ("m != 0 && m < 3", ["-1", "1", "2"]),
    ("true", ["-2", "true", "4"]),
    ("true", ["1/2", "-3/2", "2"]),
];

/// `$` is a variable that holds a number, `@` any of those or an input, and `#` a small constant.
const VALUES: [&str; 32] = [
    "@",
    "#",
    "2 * @",
    "@ + #",
    "@ + @",
    "@ - @",
    "2 * @ + @",
    "@ * @",
    "3 * @",
    "-@",
    "abs(@)",
    "abs(@) + 1",
    "@ % 2",
    "@ % 3",
    "@ % 4",
    "@ + a - a",
    "@ / 2",
    "floor(@ / 2)",
    "max(@, 1)",
    "min(@, @)",
    "@ > 0",
    "@ ^ 2",
    "@ > # ? 2 : 4",
    "@ == 0 ? 1 : @",
    "@ * (b - b)",
    "6 / (abs(@) + 1)",
    "!@",
    "4 * @ + 1",
    "a * a + 1",
    "(@ > 0) ^ (@ != 1)",
    "floor(4 ^ h) + @",
    "@ != 0 && @ % 2 == 0",
];
const STEPS: [&str; 12] =
    ["+ 2", "+ 1", "* 2", "* 3", "+ 2 * @", "- 6", "+ @", "* @", "+ abs(@)", "+ 0", "% 6", "/ 3"];
const TESTS: [&str; 14] = [
    "@ > 0",
    "@ % 2 == 0",
    "@ != 0",
    "@ < @",
    "@ >= #",
    "flip(1/2)",
    "@ % 3 == 1",
    "@",
    "@ == #",
    "@ <= 0 || @ % 2 == 1",
    "@ > 0 && @ > 0",
    "@ + @ != 1",
    "floor(exp(40)) + @ <= exp(40)",
    "sqrt(abs(@)) == #",
];
const DRAWS: [&str; 7] = [
    "UniformInt(0, 2)",
    "UniformInt(-1, 1)",
    "{0: 1/3, 2: 2/3}",
    "UniformInt(1, 2)",
    "Bernoulli(1/3)",
    "{@: 1/2, 2 * @: 1/2}",
    "Bernoulli(@ > 0 ? 1/4 : 1/2)",
];
/// `&` is a variable that holds an object or null, the same one as `~` for all its mentions.
const HEAP: [&str; 20] = [
    "~ = new N(v = @, next = &);",
    "~ = &;",
    "if (~ != null) { ~.next = &; }",
    "if (~ != null) { ~.v = @; }",
    "if (~ != null) { & = ~.next; }",
    "if (~ != null) { $ = ~.v; }",
    "~ = new N(v = #);",
    "~ = null;",
    "if (~ != null) { ~ = ~.next; }",
    "~ = new N(v = 1, next = ~);",
    "$ = & == &;",
    "if (~ == null) { $ = $ + 1; }",
    "~ = new N(v = 0); ~.next = &;",
    "if (~ != null) { ~.v = @; ~.v = @; }",
    "~ = @ > 0 ? & : &;",
    "if (~ != null && ~.next != null) { ~.next.next = &; }",
    "(p, q) = (&, &);",
    "~ = [&, &][1];",
    "if (~ != null) { ~.next = &; ~.next = &; }",
    "if (~ != null) { ~.left = &; }",
];

/// They keep p, q and r from being null. Only the last ones use a second field for links.
const REWIRINGS: [&str; 14] = [
    "~.next = &;",
    "& = flip(1/2) ? & : &;",
    "if (~.next != null) { & = ~.next; }",
    "~ = new N(v = 3, next = &);",
    "~.v = #;",
    "~ = new N(v = 4);",
    "~.next = null;",
    "if (flip(1/2)) { ~.next = &; }",
    "~ = &;",
    "if (~.next != null) { ~ = ~.next; }",
    "if (~.next != null) { ~.next.next = &; }",
    "for (i in 0..2) { ~ = new N(next = ~); }",
    "~.left = &;",
    "if (~.left != null) { & = ~.left; }",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Deterministic,
    Probabilistic,
    /// With draws too.
    Objects,
    /// Nothing but objects, whose links are never null.
    Rewiring,
}

pub struct Case {
    pub source: String,
    pub settings: Settings,
    pub inputs: Vec<Vec<(&'static str, String)>>,
}

struct Writer {
    tape: Tape,
    kind: Kind,
    loops: usize,
    counters: usize,
    jumps: bool,
}

pub fn case(kind: Kind, tape: Tape) -> Case {
    let mut writer = Writer { tape, kind, loops: 0, counters: 0, jumps: false };
    if kind == Kind::Rewiring {
        return writer.rewiring();
    }
    let properties = writer.properties();
    let (assumed, values) = writer.tape.pick(&ASSUMPTIONS);
    let at_node = (writer.tape.choose(8) == 7).then(|| 9 + writer.tape.choose(6) as u32);
    writer.jumps = writer.tape.choose(3) == 2;
    let mut source = String::from("input m;\ninput h = 1/2;\n");
    for name in VARIABLES {
        source += &match (kind, writer.tape.choose(4)) {
            (_, 0) => format!("{name} = {};\n", writer.tape.pick(&["0", "1", "2", "m", "m", "h"])),
            (Kind::Deterministic | Kind::Objects, _) => {
                format!("{name} = m + {};\n", writer.tape.choose(3))
            }
            _ => format!("{name} ~ {};\n", writer.tape.pick(&DRAWS[..5])),
        };
    }
    if kind == Kind::Objects {
        source += "p = new N(v = 1);\nq = new N(v = 2);\nr = null;\n";
    }
    let count = 3 + writer.tape.choose(8);
    let label = writer.tape.choose(count);
    for place in 0..count {
        source += if writer.jumps && place == label { "again:\n" } else { "" };
        source += &writer.statement(2);
    }
    source += &writer.fill("done:\nreturn $ + a - a;\n");
    if source.contains("twice(") {
        source +=
            "proc twice(x, y) {\nif (x > 3) { return 2; }\nx = x + 2;\nreturn x + 2 * y;\n}\n";
    }
    let inputs = values
        .iter()
        .zip(["1/2", "-2", "-1/3"])
        .map(|(m, h)| vec![("m", m.to_string()), ("h", h.into())]);
    let at_node = at_node.filter(|_| !properties.is_empty());
    // The slice is for inputs of the types that they are given.
    let given = [("m".into(), values[0].into())].into();
    let settings = Settings { at_node, inputs: given, ..asking(&properties, &[assumed]) };
    Case { source, settings, inputs: inputs.collect() }
}

impl Writer {
    fn rewiring(&mut self) -> Case {
        let property = self.tape.pick(&["p:cyclicity", "p:value", "p:cyclicity"]);
        let templates = &REWIRINGS[..REWIRINGS.len() - 2 * self.tape.choose(2)];
        let steps: String =
            (0..3 + self.tape.choose(8)).map(|_| self.one_of(templates) + "\n").collect();
        let source = format!("p = new N(v = 0);\nq = new N(v = 1);\nr = new N(v = 2);\n{steps}");
        Case { source, settings: asking(property, &[]), inputs: vec![Vec::new()] }
    }

    fn properties(&mut self) -> String {
        let [one, other] = [(); 2].map(|()| self.tape.pick(&DOMAINS));
        match self.tape.choose(8) {
            0..=5 if self.kind == Kind::Objects => {
                format!("p:{}", self.tape.pick(&["cyclicity", "nullity", "value", "cyclicity"]))
            }
            5 => format!("a:{one} b:{other}"),
            6 => format!("a:{one} a:{other}"),
            7 => String::new(),
            _ => format!("a:{one}"),
        }
    }

    fn fill(&mut self, template: &str) -> String {
        let own = if template.contains('~') { self.tape.pick(&REFERENCES) } else { "" };
        let mut text = String::new();
        // `&&` is the operator.
        for letter in template.replace("&&", "∧").chars() {
            let mut bytes = [0; 4];
            text += match letter {
                '$' => self.tape.pick(&VARIABLES),
                '@' => self.tape.pick(&["a", "b", "c", "d", "a", "b", "c", "m"]),
                '#' => self.tape.pick(&["0", "1", "2", "3", "(-1)"]),
                '&' => self.tape.pick(&REFERENCES),
                '~' => own,
                _ => letter.encode_utf8(&mut bytes),
            };
        }
        text
    }

    fn one_of(&mut self, templates: &[&'static str]) -> String {
        let template = self.tape.pick(templates);
        self.fill(if self.kind == Kind::Deterministic && template.contains("flip") {
            "@ < 0"
        } else {
            template
        })
    }

    fn block(&mut self, depth: usize) -> String {
        let statements: String =
            (0..=self.tape.choose(3)).map(|_| self.statement(depth - 1)).collect();
        format!("{{\n{statements}}}\n")
    }

    fn body(&mut self, depth: usize) -> String {
        self.loops += 1;
        let body = self.block(depth);
        self.loops -= 1;
        body
    }

    fn statement(&mut self, depth: usize) -> String {
        let is_random = self.kind != Kind::Deterministic;
        if self.kind == Kind::Objects && self.tape.choose(5) < 3 {
            return self.one_of(&HEAP) + "\n";
        }
        let target = self.tape.pick(&["a", "b", "c", "d", "a"]);
        match self.tape.choose(24) {
            5 if is_random => simple_statement(&mut self.tape),
            6..=10 => format!("{target} = {target} {};\n", self.one_of(&STEPS)),
            11 | 12 if depth > 0 => format!("if ({}) {}", self.one_of(&TESTS), self.block(depth)),
            13 if depth > 0 => {
                format!(
                    "if ({}) {}else {}",
                    self.one_of(&TESTS),
                    self.block(depth),
                    self.block(depth)
                )
            }
            14 => {
                let [test, yes, no] =
                    [&TESTS[..], &VALUES[..4], &VALUES[..4]].map(|from| self.one_of(from));
                format!("if ({test}) {{ {target} = {yes}; }} else {{ {target} = {no}; }}\n")
            }
            15 if depth > 0 => {
                self.counters += 1;
                let (counter, bound) =
                    (self.counters, self.one_of(&["2", "m", "floor(@) % 3", "0"]));
                format!("for (i{counter} in 0..{bound}) {}", self.body(depth))
            }
            16 if depth > 0 && is_random => {
                let test =
                    self.one_of(&["flip(1/3)", "@ % 2 == 1", "@ > 0 && flip(1/2)", "@ == 2"]);
                // The remainders keep the stores few.
                format!(
                    "while ({test}) {{\n(a, b) = (a % 6, b % 4);\nif (true) {}(c, d) = (c % 3, d % 2);\n}}\n",
                    self.body(depth)
                )
            }
            17 | 18 if is_random => format!("{target} ~ {};\n", self.one_of(&DRAWS)),
            19 if is_random => format!("observe({});\n", self.one_of(&TESTS)),
            20 if is_random && self.loops == 0 && !self.jumps => {
                self.counters += 1;
                let weight = self.fill("Bernoulli(@ % 2 == 0 ? 1/4 : 1/2)");
                format!("sample(\"s{}\", {weight}, obs = true);\n", self.counters)
            }
            21 if self.loops > 0 => {
                format!(
                    "if ({}) {};\n",
                    self.one_of(&TESTS),
                    self.tape.pick(&["break", "continue"])
                )
            }
            21 | 22 if self.jumps => {
                let jump = match self.tape.choose(4) {
                    0 if is_random && self.counters == 0 => "if (flip(1/4)) goto again;".into(),
                    1 => self.fill("return @;"),
                    2 if is_random && self.counters == 0 => "while (true) { skip; }".into(),
                    _ => "goto done;".into(),
                };
                format!("if ({}) {{ {jump} }}\n", self.one_of(&TESTS))
            }
            22 => self.fill("$ = twice(@, @);\n"),
            23 => self.fill("(a, b) = (@ + 2, @);\n"),
            _ => format!("{target} = {};\n", self.one_of(&VALUES)),
        }
    }
}
