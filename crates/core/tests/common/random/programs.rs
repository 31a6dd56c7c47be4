//! Random programs whose variables stay in 0..3, so that each has an exact result unless it recurs.
//!
//! A statement or a condition is a weighted template: see [`Writer::fill`] for the placeholders. A new
//! row in [`Writer::simple_forms`] reaches every suite.

use proptest::prelude::*;

use super::tape::{Tape, tapes};

pub const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];
const LABELS: usize = 3;
const MAX_DEPTH: usize = 2;

/// What the programs may have, besides draws, observes, loops and jumps.
#[derive(Clone, Copy)]
pub struct Features {
    pub procedures: bool,
    pub recursion: bool,
    /// One object `o`, which is passed to every procedure.
    pub objects: bool,
    /// `if (*)`.
    pub arbitrary: bool,
    /// Lines `x = 2 / y;`, which may fail.
    pub division: bool,
    /// An input `h`, which may be given any number, and floats that round. Not with `procedures`.
    pub numbers: bool,
    /// No two draws have the same text, so a draw of a printed slice can be matched with the original's.
    pub distinct_draws: bool,
}

impl Features {
    pub const NONE: Self = Self {
        procedures: false,
        recursion: false,
        objects: false,
        arbitrary: false,
        division: false,
        numbers: false,
        distinct_draws: false,
    };
}

pub fn programs_with(features: Features) -> impl Strategy<Value = String> {
    let lengths = if features.procedures { 60..360 } else { 20..160 };
    tapes(lengths).prop_map(move |mut tape| Writer::new(&mut tape, features).program())
}

/// A statement on [`VARIABLES`] that has no block and no jump, for other generators to mix in.
pub fn simple_statement(tape: &mut Tape) -> String {
    let mut writer = Writer::new(tape, Features::NONE);
    writer.focus = writer.variable();
    let template = writer.tape.weighted(&writer.simple_forms());
    writer.fill(template) + "\n"
}

#[derive(Clone, Copy)]
enum Form {
    Line(&'static str),
    Return,
    Call,
    If,
    While,
    For,
}

#[derive(Clone, Copy)]
struct Signature {
    parameters: usize,
    results: usize,
}

struct Writer<'a> {
    tape: &'a mut Tape,
    features: Features,
    has_gotos: bool,
    signatures: Vec<Signature>,
    /// The procedure that is being written. The main program comes after the last.
    unit: usize,
    /// The variable that statements mostly keep to, so that programs fall into independent parts.
    focus: &'static str,
    /// The blocks around the statement that is being written.
    around: Vec<Form>,
    labels: usize,
    tags: usize,
    out: String,
}

/// A weight that counts only if `is_possible`.
fn when(is_possible: bool, weight: usize) -> usize {
    if is_possible { weight } else { 0 }
}

impl<'a> Writer<'a> {
    fn new(tape: &'a mut Tape, features: Features) -> Self {
        let (has_gotos, signatures, unit, around, labels, tags, out) = Default::default();
        let focus = VARIABLES[0];
        Self { tape, features, has_gotos, signatures, unit, focus, around, labels, tags, out }
    }

    fn simple_forms(&self) -> Vec<(usize, &'static str)> {
        let Features { objects, division, numbers, distinct_draws, .. } = self.features;
        // The interpreter that tells draws apart by their text has no functions or draws on lists.
        let lists = when(!distinct_draws, 1);
        vec![
            (4, "$v = ($v + 1) % 3;"),
            (3, "$v = $k;"),
            (if self.has_gotos { 1 } else { 8 }, "$v = ($v + $v) % 3;"),
            (2, "$v = $v ^ ($v > 0);"),
            (6, "$v ~ $die;"),
            (3, "$v ~ Bernoulli((1 + $v) / $many);"),
            (6, "observe($condition);"),
            (1, "$f += $v; $f %= 3;"),
            (1, "$f++; $f *= $bit + 1; $f %= 3;"),
            (1, "xs = [$v, $k, 0]; xs[$die] += 1; $v = xs[$k] % 3;"),
            (1, "xs = [[$v, $k], [1, 0]]; xs[$bit][1] ~ $die; $v = xs[0][1];"),
            (1, "xs = [$v, $v, $k]; xs[0], xs[$k] = xs[2], $v; $v = xs[$k];"),
            (1, "$v = [(x + $coin) % 3 for x in [$v, $k]][1];"),
            (1, "$v = len(a for a in range(2) for x in 0..a + 1 if x < 1 && ($condition));"),
            (1, "observe(Bernoulli((1 + $v) / $many), $v > 0);"),
            (when(objects, 1), "o.$field += $v; o.v %= 3; o.w %= 3;"),
            (lists, "xs = [$v, $bit] + [$k] * ($v > 0); $v = sum(xs * 2) % 3;"),
            (lists, "xs = sorted([$v, $die, $k]); $v = (min(xs) + xs[1] + max(xs) * 2) % 3;"),
            (lists, "$v = any([$v > 1, $coin]) + all([$v, $bit]);"),
            (lists, "$v = ($v in [$v, $bit]) + ($k not in range(($v > 0) + 1));"),
            (lists, "$v ~ choice([$v, $k] + [1] * ($v > 0));"),
            (lists, "xs ~ shuffle([$v, $k, 1]); observe(xs[0] < 2); $v = xs[$k];"),
            (when(division, 6), "$v = 2 / $v;"),
            (when(objects, 6), "o.$field = $v;"),
            (when(objects, 3), "$v = o.$field;"),
            (when(numbers, 3), "n = 10 ^ h; while (n > 0) n = n - 1;"),
            (when(numbers, 3), "while (floor(f) + 2 $order f) skip;"),
            (when(numbers, 3), "if (0 < h < 1) observe(g == 2); $v = g / 10 + g / 5 == 3/5;"),
        ]
    }

    fn control_forms(&self) -> [(usize, Form); 9] {
        let (calls, depth) = (self.features.procedures, self.around.len());
        let in_loop = self.around.iter().any(|form| matches!(form, Form::While | Form::For));
        [
            (when(in_loop, 2), Form::Line("break;")),
            (when(in_loop, 2), Form::Line("continue;")),
            (when(depth > 0, if calls { 5 } else { 1 }), Form::Return),
            (when(self.has_gotos, if calls { 1 } else { 3 }), Form::Line("goto $label;")),
            (when(self.has_gotos, 7), Form::Line("if ($test) goto $label;")),
            (when(calls, 9), Form::Call),
            (when(depth < MAX_DEPTH, 10), Form::If),
            (when(depth < MAX_DEPTH, if calls { 3 } else { 6 }), Form::While),
            (when(depth < MAX_DEPTH, 3), Form::For),
        ]
    }

    fn condition(&mut self, may_be_arbitrary: bool) -> String {
        let Features { procedures, arbitrary, numbers, .. } = self.features;
        let template = self.tape.weighted(&[
            (6, "$v == $k"),
            (6, "$v != $k"),
            (when(!procedures, 3), "$v < 2"),
            (3, "$v + $v > $k"),
            (if procedures { 10 } else { 3 }, "$coin"),
            (3, "$v > 0 && $coin"),
            (if procedures { 1 } else { 3 }, "true"),
            (1, "len([x for x in [$v, $k] if x != $bit]) > 1"),
            (when(arbitrary && may_be_arbitrary, 3), "*"),
            (when(procedures, 3), "$v < 2 && $call == $k"),
            (when(numbers, 4), "$v $order h"),
            (when(numbers, 5), "floor(f) + $k $order f"),
            (when(numbers, 5), "f $order ceil(f) - $k"),
        ]);
        self.fill(template)
    }

    /// Puts a random text in the place of each `$name`.
    fn fill(&mut self, template: &str) -> String {
        let mut pieces = template.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(char::is_alphabetic);
            let is_distinct = self.features.distinct_draws;
            text += &match &piece[..piece.len() - rest.len()] {
                "v" if self.tape.choose(5) == 4 => self.variable().into(),
                "v" => self.focus.into(),
                "f" => self.focus.into(),
                "i" => format!("i{}", self.around.len()),
                "k" => self.tape.choose(3).to_string(),
                "order" => self.tape.pick(&["<", "<=", "==", "!=", ">=", ">"]).into(),
                "field" => self.tape.pick(&["v", "w"]).into(),
                "label" => format!("l{}", self.tape.choose(LABELS)),
                "condition" => self.condition(false),
                "test" => self.condition(true),
                "call" => match self.callee(false) {
                    Some((Signature { results: 1, .. }, call)) => call,
                    _ => self.focus.into(),
                },
                "bit" if is_distinct => format!("Bernoulli({}/{})", self.tag(), 2 * self.tags + 1),
                "bit" => "UniformInt(0, 1)".into(),
                "coin" if is_distinct => format!("flip({}/{})", self.tag(), 3 * self.tags + 1),
                "coin" => "flip(1/3)".into(),
                "die" if is_distinct => format!("Categorical([{0}, {0}, {0}])", self.tag()),
                "die" => "UniformInt(0, 2)".into(),
                "many" => (4 + when(is_distinct, self.tag())).to_string(),
                other => panic!("there is no placeholder ${other}"),
            };
            text += rest;
        }
        text
    }

    fn line(&mut self, template: &str) {
        let line = self.fill(template) + "\n";
        self.out += &line;
    }

    fn variable(&mut self) -> &'static str {
        self.tape.pick(&VARIABLES)
    }

    /// A number that no earlier draw has used.
    fn tag(&mut self) -> usize {
        self.tags += 1;
        self.tags
    }

    fn program(mut self) -> String {
        let calls = self.features.procedures;
        self.features.objects &= self.tape.choose(4) == 3;
        self.has_gotos = self.tape.choose(if calls { 4 } else { 2 }) == 1;
        for _ in 0..when(calls, 1 + self.tape.choose(3)) {
            let (parameters, results) = (self.tape.choose(4), self.tape.pick(&[1, 2, 0, 3]));
            self.signatures.push(Signature { parameters, results });
        }
        // The main program is chosen first, while the tape lasts.
        self.unit = self.signatures.len();
        if self.features.objects {
            self.line("o = new Cell(v = 0, w = 1);");
        }
        if self.features.numbers {
            let input = self.tape.pick(&["input h = 2;", "input h;", "input h = true;"]);
            self.line(&format!("{input} f = exp(40 + $coin); g = 4 ^ h;"));
        }
        self.body(0, when(calls, 3));
        let main = std::mem::take(&mut self.out);
        for unit in (0..self.signatures.len()).rev() {
            self.unit = unit;
            let parameters = self.signatures[unit].parameters;
            let mut names = VARIABLES[..parameters].to_vec();
            names.extend(self.features.objects.then_some("o"));
            self.line(&format!("proc p{unit}({}) {{", names.join(", ")));
            self.body(parameters, 0);
            self.line("}");
        }
        self.out + &main
    }

    /// The statements of a unit, among which are at least so many `calls`.
    fn body(&mut self, parameters: usize, calls: usize) {
        let (most, widest) = if self.features.procedures { (4, "$bit") } else { (6, "$die") };
        for name in &VARIABLES[parameters..] {
            match self.tape.choose(4) {
                0 => self.line(&format!("int {name};")),
                1 => self.line(&format!("{name} = 1;")),
                2 => self.line(&format!("{name} ~ $bit;")),
                _ => self.line(&format!("{name} ~ {widest};")),
            }
        }
        self.labels = 0;
        for place in 0..1 + self.tape.choose(most) + calls {
            self.focus = self.variable();
            if place % 2 == 1 && place / 2 < calls { self.call() } else { self.statement() }
        }
        while self.has_gotos && self.labels < LABELS {
            self.label();
        }
        if self.has_gotos || self.signatures.get(self.unit).is_none_or(|own| own.results > 0) {
            self.focus = self.variable();
            self.leave();
        }
    }

    fn label(&mut self) {
        self.out += &format!("l{}:\n", self.labels);
        self.labels += 1;
    }

    fn statement(&mut self) {
        // A goto may not enter a `for`, so no label stands in one.
        let in_for = self.around.iter().any(|form| matches!(form, Form::For));
        if self.has_gotos && self.labels < LABELS && !in_for && self.tape.choose(4) == 3 {
            self.label();
        }
        let lines =
            self.simple_forms().into_iter().map(|(weight, line)| (weight, Form::Line(line)));
        let forms: Vec<_> = lines.chain(self.control_forms()).collect();
        match self.tape.weighted(&forms) {
            Form::Line(template) => self.line(template),
            Form::Return => self.leave(),
            Form::Call => self.call(),
            Form::If => {
                self.block(Form::If, "if ($test)");
                if self.tape.choose(4) == 3 {
                    self.block(Form::If, "else if ($test)");
                }
                if self.tape.choose(2) == 1 {
                    self.block(Form::If, "else");
                }
            }
            Form::While if self.tape.choose(4) == 3 => {
                self.block(Form::While, "do");
                self.line("while ($test);");
            }
            Form::While => self.block(Form::While, "while ($test)"),
            Form::For => {
                let head = self.tape.weighted(&[
                    (2, "for ($i in 0..$v)"),
                    (2, "for ($i in 0..2)"),
                    (1, "for ($f in [$v, $bit])"),
                    (1, "for $f in range($v)"),
                    (1, "for $f in range(2, $k, -1)"),
                    (1, "for $i in range($k, 3, $bit + 1)"),
                    (1, "for (int $i = 0; $i < 2; $i++)"),
                    (1, "for ($f = $call; $condition; $f = ($f + $call + $bit) % 3)"),
                    (1, "for (; $condition;)"),
                ]);
                self.block(Form::For, head);
            }
        }
    }

    fn block(&mut self, form: Form, head: &str) {
        self.line(&format!("{head} {{"));
        self.around.push(form);
        for _ in 0..=self.tape.choose(if self.features.procedures { 2 } else { 3 }) {
            self.statement();
        }
        self.around.pop();
        self.line("}");
    }

    /// A `return` with as many values as the unit gives.
    fn leave(&mut self) {
        let count = self.signatures.get(self.unit).map(|own| own.results);
        let part = |at| if at == 0 { self.focus } else { self.variable() };
        let parts = Vec::from_iter((0..count.unwrap_or(1)).map(part)).join(", ");
        let line = match count {
            None if self.features.objects && self.tape.choose(3) == 2 => "return o;".into(),
            Some(0) => "return;".into(),
            None | Some(1) => format!("return {parts};"),
            _ if self.tape.choose(8) == 7 => format!("t = ({parts});\nreturn t;"),
            _ => format!("return ({parts});"),
        };
        self.line(&line);
    }

    /// A procedure, and the text of a call to it. One that is not `guarded` by a test seldom recurs.
    fn callee(&mut self, guarded: bool) -> Option<(Signature, String)> {
        let may_recur = self.features.recursion && (guarded || self.tape.choose(16) == 15);
        let among = if may_recur { self.signatures.len() } else { self.unit };
        let index = (among > 0).then(|| among - 1 - self.tape.choose(among))?;
        let signature = self.signatures[index];
        let argument = |at| match self.tape.choose(6) {
            5 => self.tape.choose(3).to_string(),
            _ => if at == 0 { self.focus } else { self.variable() }.to_owned(),
        };
        let mut arguments: Vec<_> = (0..signature.parameters).map(argument).collect();
        arguments.extend(self.features.objects.then(|| "o".into()));
        Some((signature, format!("p{index}({})", arguments.join(", "))))
    }

    fn call(&mut self) {
        let Some((Signature { results, .. }, call)) = self.callee(!self.around.is_empty()) else {
            return self.line("skip;");
        };
        let focus = self.focus;
        let from_focus = VARIABLES.into_iter().cycle().skip_while(|&name| name != focus);
        let line = match (results, self.tape.choose(6)) {
            (0, _) | (_, 5) => format!("{call};"),
            (1, 4) => format!("{focus} = ({focus} + {call}) % 3;"),
            (1, _) => format!("{focus} = {call};"),
            (_, 4) => format!("t = {call};\n{focus} = t[1];"),
            _ => format!("({}) = {call};", Vec::from_iter(from_focus.take(results)).join(", ")),
        };
        self.line(&line);
    }
}
