//! Writes a program out again, with what its facts allow to be simpler.

use pslice_cfg::outline::{self, Arm, Item};
use pslice_cfg::{Cfg, NodeId, NodeKind, Role};
use pslice_eval::Value;
use pslice_syntax::ast::{
    Block, Expr, ExprKind, Guarded, Loop, LoopForm, Spelling, Stmt, StmtKind,
};
use pslice_syntax::{Span, VarId, print};

use super::facts::{Fact, Facts};
use super::jumps::{Jumps, has_label};
use super::pins::{literal, pinned_by};
use super::{Origin, Rewrite, Rule};
use crate::expressions::{is_constant, substitute};
use crate::print::{plain_statement, starting, statement};

pub struct Rewritten {
    pub statements: Vec<Stmt>,
    /// The origin of each node of the statements, in order.
    pub origins: Vec<Origin>,
    pub rewrites: Vec<Rewrite>,
}

/// Makes one pass of rewrites over `cfg`, which was made from `body`.
pub fn rewrite(cfg: &Cfg, body: &[Stmt], facts: &Facts, with_pins: bool) -> Rewritten {
    let mut writer = Writer {
        cfg,
        facts,
        with_pins,
        jumps: Jumps::new(cfg.outline(), body),
        has_break: false,
        origins: Vec::new(),
        rewrites: Vec::new(),
    };
    let mut statements = Vec::new();
    for variable in cfg.variables().ids() {
        let Some(start) = cfg.initial(variable).map(|value| starting(variable, value)) else {
            continue;
        };
        let is_node = matches!(start.kind, StmtKind::Simple(NodeKind::Assign { .. }));
        writer.origins.extend(is_node.then_some(Origin::Start));
        statements.push(start);
    }
    writer.items(cfg.outline(), &mut statements);
    Rewritten { statements, origins: writer.origins, rewrites: writer.rewrites }
}

struct Writer<'a> {
    cfg: &'a Cfg,
    facts: &'a Facts,
    with_pins: bool,
    jumps: Jumps<'a>,
    /// Whether the innermost loop has had a `break` so far.
    has_break: bool,
    origins: Vec<Origin>,
    rewrites: Vec<Rewrite>,
}

impl<'a> Writer<'a> {
    fn fact(&self, node: NodeId) -> Option<&'a Fact> {
        self.facts.at[node.index()].as_ref()
    }

    /// How a test comes out, if that is always the same.
    fn decided(&self, test: NodeId) -> Option<bool> {
        Some(*self.fact(test)?.value.as_ref()? == Value::Bool(true))
    }

    fn note(&mut self, node: NodeId, rule: Rule, after: String) {
        self.rewrites.push(Rewrite { node, rule, before: self.cfg.text(node), after });
    }

    fn block(&mut self, items: &[Item]) -> Block {
        let mut statements = Vec::new();
        self.items(items, &mut statements);
        statements.into()
    }

    fn items(&mut self, items: &[Item], out: &mut Vec<Stmt>) {
        for item in items {
            match item {
                Item::Node(node) => self.node(*node, out),
                Item::If { arms, otherwise } => self.conditional(arms, otherwise, out),
                Item::Loop(own) => self.repetition(own, out),
                Item::Jump(_) => {
                    let jump = self.jumps.written(item);
                    self.has_break |= jump.is_some_and(|jump| matches!(jump.kind, StmtKind::Break));
                    out.extend(jump.cloned());
                }
                Item::Label(name, _) => out.push(statement(StmtKind::Label(name.clone()))),
            }
        }
    }

    fn node(&mut self, node: NodeId, out: &mut Vec<Stmt>) {
        let cfg = self.cfg;
        if cfg[node].is_observe() && self.decided(node) == Some(true) {
            return self.note(node, Rule::AlwaysHolds, String::new());
        }
        let kind = match (&cfg[node].kind, cfg[node].role) {
            (_, Role::HiddenEnd) => return,
            // Under a criterion a `return` only leads on to End, or to the record just before it.
            (NodeKind::Skip, Role::Return) => match &cfg[cfg.successor(node, true)].kind {
                NodeKind::End(value) | NodeKind::Assign { value, .. } => {
                    NodeKind::End(value.clone())
                }
                _ => return,
            },
            // The head of a `for (x in …)` is printed from its start alone.
            (kind, _) if matches!(kind.spelling(), Spelling::Step | Spelling::Fetch) => {
                kind.clone()
            }
            _ => self.with_constants(node),
        };
        self.origins.push(Origin::Node(node));
        out.extend(plain_statement(kind, cfg[node].role).map(statement));
        if cfg[node].is_observe() {
            self.pin(node, true, out);
        }
    }

    /// What the node does, with each constant in place of the variable that holds it.
    fn with_constants(&mut self, node: NodeId) -> NodeKind {
        let (cfg, mut kind) = (self.cfg, self.cfg[node].kind.clone());
        let Some(fact) = self.fact(node) else { return kind };
        let constants = constants(cfg[node].uses(), &fact.reads);
        let mut replace = |variable| {
            literal(&constants[constants.binary_search_by_key(&variable, |(v, _)| *v).ok()?].1)
        };
        let mut rule = (!constants.is_empty()).then(|| Rule::Constants(constants.clone()));
        match &mut kind {
            NodeKind::Assign { value, .. }
            | NodeKind::End(value)
            | NodeKind::Observe(value)
            | NodeKind::Branch(value) => match fact.value.as_ref().and_then(literal) {
                Some(whole) if !is_constant(value) => {
                    value.kind = whole;
                    if constants.len() < fact.reads.len() {
                        rule = fact.value.clone().map(Rule::SameValue);
                    }
                }
                _ => substitute(value, &mut replace),
            },
            // The object of an update is written as a name.
            NodeKind::Update(_) => return kind,
            other => other.each_expression_mut(&mut |part| substitute(part, &mut replace)),
        }
        if let Some(rule) = rule {
            let mut changed = cfg[node].clone();
            changed.kind = kind.clone();
            self.note(node, rule, changed.text(cfg.variables()));
        }
        kind
    }

    /// Assigns what is pinned once the node's condition has the truth `holds`.
    fn pin(&mut self, node: NodeId, holds: bool, out: &mut Vec<Stmt>) {
        let cfg = self.cfg;
        let (NodeKind::Observe(condition) | NodeKind::Branch(condition), Some(fact), true) =
            (&cfg[node].kind, self.fact(node), self.with_pins)
        else {
            return;
        };
        let uses = cfg[node].uses();
        let mut pinned = constants(uses, fact.afterwards.as_deref().unwrap_or_default());
        pinned.extend(pinned_by(condition, holds));
        pinned.sort_by_key(|(variable, _)| *variable);
        pinned.dedup_by_key(|(variable, _)| *variable);
        for (variable, value) in pinned {
            let is_news = uses.binary_search(&variable).is_ok_and(|at| fact.reads[at].is_none());
            // A float that equals a number is still another value.
            let is_news = is_news && !cfg.precisions().may_round(variable);
            let is_authors = !cfg.is_input(variable) && !cfg.variables().is_temporary(variable);
            let Some(kind) = literal(&value).filter(|_| is_news && is_authors) else { continue };
            let written = Expr { span: Span::default(), kind };
            let assignment = print::assignment(&[variable], &written, cfg.variables().as_written());
            let body = if holds { ";" } else { " { … }" };
            self.note(
                node,
                Rule::Pins(variable, value),
                format!("{}{body} {assignment}", cfg.text(node)),
            );
            self.origins.push(Origin::After(node));
            out.push(Stmt::assign(Span::default(), variable, written));
        }
    }

    fn condition(&mut self, test: NodeId) -> Expr {
        self.origins.push(Origin::Node(test));
        match self.with_constants(test) {
            NodeKind::Branch(condition) => condition,
            _ => Expr { span: Span::default(), kind: ExprKind::Bool(true) },
        }
    }

    fn conditional(&mut self, arms: &[Arm], otherwise: &[Item], out: &mut Vec<Stmt>) {
        // A `goto` may enter a branch that the test never takes, so then every branch stays.
        let mut sides = arms.iter().map(|arm| &arm.body[..]).chain([otherwise]);
        let may_drop =
            arms.iter().any(|arm| self.decided(arm.test).is_some()) && !sides.any(has_label);
        let (mut kept, mut pending, mut last) = (Vec::new(), Vec::new(), otherwise);
        for arm in arms {
            self.items(&arm.prelude, &mut pending);
            if let Some(outcome) = self.decided(arm.test).filter(|_| may_drop) {
                self.note(arm.test, Rule::Decided(outcome), String::new());
                if outcome {
                    last = &arm.body;
                    break;
                }
            } else {
                let (prelude, condition) = (std::mem::take(&mut pending), self.condition(arm.test));
                let body = self.block(&arm.body);
                kept.push(Guarded { head: Span::default(), prelude, condition, body });
            }
        }
        self.items(last, &mut pending);
        if kept.is_empty() {
            out.append(&mut pending);
        } else {
            out.push(statement(StmtKind::If { arms: kept, otherwise: pending.into() }));
        }
    }

    #[inline(never)]
    fn repetition(&mut self, own: &outline::Loop, out: &mut Vec<Stmt>) {
        let (cfg, arm, form) = (self.cfg, &own.arm, own.form.clone());
        let is_over = matches!(form, LoopForm::Over(..));
        let mut start = self.block(&own.start).statements;
        let early = (form == LoopForm::DoWhile).then(|| self.loop_body(&arm.body));
        let mut prelude = self.block(&arm.prelude).statements;
        let may_drop = !is_over && early.is_none();
        if may_drop && self.decided(arm.test) == Some(false) && !has_label(&arm.body) {
            out.append(&mut start);
            out.append(&mut prelude);
            return self.note(arm.test, Rule::Decided(false), String::new());
        }
        let condition = match &cfg[arm.test].kind {
            NodeKind::Branch(condition) if is_over => {
                self.origins.push(Origin::Node(arm.test));
                condition.clone()
            }
            _ => self.condition(arm.test),
        };
        let step = self.block(&own.step).statements;
        let (body, has_break) = early.unwrap_or_else(|| self.loop_body(&arm.body));
        let test = Guarded { head: Span::default(), prelude, condition, body };
        let is_assumed_to_end = cfg[arm.test].is_assumed_to_end;
        out.push(statement(Loop { form, start, test, step, is_assumed_to_end }.into()));
        if !has_break && !is_over {
            self.pin(arm.test, false, out);
        }
    }

    /// Rewrites a loop's body, and returns whether it has a `break`.
    fn loop_body(&mut self, body: &[Item]) -> (Block, bool) {
        let outer = std::mem::take(&mut self.has_break);
        let body = self.block(body);
        (body, std::mem::replace(&mut self.has_break, outer))
    }
}

/// The `variables` whose values are known and can be written as literals, with those values.
fn constants(variables: &[VarId], values: &[Option<Value>]) -> Vec<(VarId, Value)> {
    let known = variables.iter().zip(values).filter_map(|(&v, value)| Some((v, value.clone()?)));
    known.filter(|(_, value)| literal(value).is_some()).collect()
}
