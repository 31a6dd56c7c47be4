//! Prints a PROB program, line by line with each line's change.

use std::collections::BTreeSet;

use pslice_cfg::{Cfg, Initial};
use pslice_syntax::{VarId, Variables, print};
use rustc_hash::FxHashSet;

use super::prob::{Change, Kind, Statement, each_statement};
use crate::print::starting;

/// Deeper lines are indented no further, or the text would be mostly spaces.
const MAX_INDENTS: usize = 24;

pub struct Line {
    pub text: String,
    pub change: Change,
}

/// Prints `body` with its declarations. `earlier` is the previous stage, against which a
/// declaration counts as new.
pub fn lines(cfg: &Cfg, variables: &Variables, body: &[Statement], earlier: &[Line]) -> Vec<Line> {
    let is_declared = |variable: VarId| {
        variable.index() < cfg.variables().count()
            && matches!(cfg.initial(variable), Some(Initial::Declared(..)))
    };
    let mut declared = BTreeSet::new();
    each_statement(body, &mut |statement| {
        let mentioned = statement.reads().into_iter().chain(statement.sets().iter().copied());
        declared.extend(mentioned.filter(|&variable| is_declared(variable)));
    });
    let declarations = declared.into_iter().filter_map(|v| Some(starting(v, cfg.initial(v)?)));
    let declarations = print::program(&Vec::from_iter(declarations).into(), variables);

    let mut printer = Printer { variables, lines: Vec::new() };
    declarations.lines().for_each(|line| printer.line(0, line, Change::Unchanged));
    // The copy for a φ may read a variable that only one branch has set, and flags hide what is
    // always set.
    let mut unset = BTreeSet::new();
    find_unset(body, &mut FxHashSet::default(), &mut unset);
    let names = unset
        .into_iter()
        .filter(|&v| !is_declared(v) && !variables.is_field(v))
        .map(|v| variables.name(v));
    let names: Vec<_> = names.collect();
    if !names.is_empty() {
        let text = format!("int {};", names.join(", "));
        let is_old = earlier.iter().any(|line| line.text == text);
        printer.line(0, &text, if is_old { Change::Unchanged } else { Change::New });
    }
    printer.block(body, 0);
    printer.lines
}

/// Adds to `unset` what the block may read before it is set. Gives what the block always sets
/// beyond `set`, which it leaves as it was.
fn find_unset(
    block: &[Statement],
    set: &mut FxHashSet<VarId>,
    unset: &mut BTreeSet<VarId>,
) -> FxHashSet<VarId> {
    let mut own = FxHashSet::default();
    for statement in block {
        unset.extend(statement.reads().into_iter().filter(|read| !set.contains(read)));
        let [one, other] = statement.blocks().map(|inner| find_unset(inner, set, unset));
        own.extend(one.intersection(&other).chain(statement.sets()).filter(|&&v| set.insert(v)));
    }
    own.iter().for_each(|variable| _ = set.remove(variable));
    own
}

struct Printer<'a> {
    variables: &'a Variables,
    lines: Vec<Line>,
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, text: &str, change: Change) {
        self.lines.push(Line { text: "    ".repeat(depth.min(MAX_INDENTS)) + text, change });
    }

    fn block(&mut self, block: &[Statement], depth: usize) {
        block.iter().for_each(|statement| self.statement(statement, "", depth));
    }

    fn statement(&mut self, statement: &Statement, opening: &str, depth: usize) {
        let variables = self.variables;
        let show = |value| print::expression(value, variables);
        let text = match &statement.kind {
            Kind::Skip => "skip;".into(),
            Kind::Assign(targets, value) => print::assignment(targets, value, variables) + ";",
            Kind::Plain(node) | Kind::Observed(node, _) => print::node(node, variables) + ";",
            Kind::Observe(condition) => format!("observe({});", show(condition)),
            Kind::Return(value, _) => format!("return {};", show(value)),
            Kind::If(condition, ..) => format!("{opening}if ({}) {{", show(condition)),
            Kind::While(condition, _) => format!("while ({}) {{", show(condition)),
        };
        self.line(depth, &text, statement.change);
        if !matches!(statement.kind, Kind::If(..) | Kind::While(..)) {
            return;
        }
        let [body, otherwise] = statement.blocks();
        let braces = |is_new| if is_new { Change::New } else { Change::Unchanged };
        self.block(body, depth + 1);
        match otherwise {
            [] => {}
            [only @ Statement { kind: Kind::If(..), .. }] => {
                return self.statement(only, "} else ", depth);
            }
            _ => {
                let is_new = otherwise.iter().all(|inner| inner.change == Change::New);
                self.line(depth, "} else {", braces(is_new));
                self.block(otherwise, depth + 1);
            }
        }
        self.line(depth, "}", braces(statement.change == Change::New));
    }
}
