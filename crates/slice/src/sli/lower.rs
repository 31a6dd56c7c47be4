//! Brings a program without `goto` into PROB.
//!
//! Every loop becomes a `while`. A `break`, a `continue` or an early `return` raises a flag, and what
//! it would have jumped over runs only while that flag is down. So does the jump to the end of an
//! inlined procedure, which is the only kind of `goto` that gets here.

use std::collections::BTreeMap;

use pslice_cfg::outline::{self, Arm, Item};
use pslice_cfg::{Cfg, Initial, NodeId, NodeKind, Role};
use pslice_syntax::ast::{Expr, ExprKind, LoopForm, Operator, Spelling};
use pslice_syntax::{Span, VarId};

use super::prob::{Change, Kind, Names, Statement};

/// A longer `else if` chain is laid out flat with a flag, since SVF would nest its arms.
const MAX_NESTED_ARMS: usize = 12;

pub fn lower(cfg: &Cfg, names: &mut Names) -> Vec<Statement> {
    let mut lowering = Lowering {
        cfg,
        names,
        innermost: None,
        returned: None,
        rejoin: None,
        left: BTreeMap::new(),
    };
    let (body, _) = lowering.block(cfg.outline());
    let records = cfg.variables().ids().filter(|&v| matches!(cfg.initial(v), Some(Initial::Null)));
    let records = records.map(|record| Statement::assign(record, expression(ExprKind::Null)));
    let flags = lowering.returned.into_iter().chain(lowering.left.into_values());
    records.chain(flags.map(|flag| set(flag, false))).chain(body).collect()
}

struct Lowering<'a> {
    cfg: &'a Cfg,
    names: &'a mut Names,
    innermost: Option<Loop>,
    returned: Option<VarId>,
    /// The node that early returns lead to.
    rejoin: Option<NodeId>,
    /// The flag of the jumps to each label, by the node that it leads to.
    left: BTreeMap<NodeId, VarId>,
}

#[derive(Clone, Copy)]
struct Loop {
    exit: NodeId,
    next_round: NodeId,
    stopped: Option<VarId>,
    skipped: Option<VarId>,
}

/// The flags that some statements may raise.
type Raised = Vec<VarId>;

impl Lowering<'_> {
    fn block(&mut self, items: &[Item]) -> (Vec<Statement>, Raised) {
        let (mut out, mut run, mut raised) = (Vec::new(), Vec::new(), Raised::new());
        let mut has_jumped = false;
        for item in items {
            if let Item::Label(_, target) = item {
                has_jumped = false;
                if let Some(&flag) = self.left.get(target).filter(|flag| raised.contains(flag)) {
                    out.extend(unless(&raised, std::mem::take(&mut run)));
                    out.push(set(flag, false));
                    raised.retain(|&other| other != flag);
                }
            }
            if has_jumped {
                continue;
            }
            if matches!(item, Item::Node(node) if Some(*node) == self.rejoin) {
                out.extend(unless(&std::mem::take(&mut raised), std::mem::take(&mut run)));
            }
            let more = self.item(item, &mut run);
            // Guards follow each other and do not nest, so many jumps make no deep program.
            if !more.is_empty() {
                out.extend(unless(&raised, std::mem::take(&mut run)));
                merge(&mut raised, more);
            }
            has_jumped = matches!(item, Item::Jump(_));
        }
        out.extend(unless(&raised, run));
        (out, raised)
    }

    fn item(&mut self, item: &Item, out: &mut Vec<Statement>) -> Raised {
        let cfg = self.cfg;
        match item {
            Item::Node(node) if cfg.is_reachable(*node) => {
                if cfg[*node].kind.spelling() == Spelling::Start {
                    out.extend(self.start_of_for(*node));
                    return Raised::new();
                }
                out.push(self.node(*node));
                if cfg[*node].role == Role::Return {
                    self.rejoin = Some(cfg.successor(*node, true));
                    let flag = *self.returned.get_or_insert_with(|| self.names.fresh("returned"));
                    out.push(Statement { origin: Some(*node), ..set(flag, true) });
                    return vec![flag];
                }
            }
            Item::Jump(target) => {
                let flag = *match &mut self.innermost {
                    Some(Loop { exit, stopped, .. }) if exit == target => {
                        stopped.get_or_insert_with(|| self.names.fresh("stopped"))
                    }
                    Some(Loop { next_round, skipped, .. }) if next_round == target => {
                        skipped.get_or_insert_with(|| self.names.fresh("skipped"))
                    }
                    _ => self.left.entry(*target).or_insert_with(|| self.names.fresh("left")),
                };
                out.push(set(flag, true));
                return vec![flag];
            }
            Item::If { arms, otherwise } if cfg.is_reachable(arms[0].test) => {
                return self.conditional(arms, otherwise, out);
            }
            Item::Loop(own) if cfg.is_reachable(own.arm.test) || own.form == LoopForm::DoWhile => {
                return self.repetition(own, out);
            }
            _ => {}
        }
        Raised::new()
    }

    fn node(&mut self, node: NodeId) -> Statement {
        let kind = match self.cfg[node].kind.clone() {
            NodeKind::Assign { targets, value, .. } => Kind::Assign(targets, value),
            NodeKind::Observe(condition) => Kind::Observe(condition),
            NodeKind::End(value) => {
                let is_field = |variable: &&VarId| self.cfg.variables().is_field(**variable);
                Kind::Return(
                    value,
                    self.cfg[node].uses().iter().filter(is_field).copied().collect(),
                )
            }
            observed @ NodeKind::Observed(_) => {
                let name = observed.defines().is_empty().then(|| self.names.fresh("q"));
                Kind::Observed(observed, name)
            }
            NodeKind::Skip | NodeKind::Branch(_) | NodeKind::Forever => Kind::Skip,
            plain @ (NodeKind::Draw { .. }
            | NodeKind::Call(_)
            | NodeKind::New(_)
            | NodeKind::Update(_)) => Kind::Plain(plain),
        };
        let is_as_written = self.cfg[node].role == Role::Plain;
        let change = if is_as_written { Change::Unchanged } else { Change::Changed };
        Statement { kind, origin: Some(node), change }
    }

    /// The assignments that start a `for`. The saved bound comes first, since it may read the
    /// counter's old value.
    fn start_of_for(&mut self, start: NodeId) -> Vec<Statement> {
        let whole = Statement { change: Change::Changed, ..self.node(start) };
        let Kind::Assign(targets, Expr { kind: ExprKind::Tuple(bounds), .. }) = &whole.kind else {
            return vec![whole];
        };
        let parts = targets.iter().zip(bounds).rev();
        let part = |(&target, bound): (_, &Expr)| Kind::Assign(vec![target], bound.clone());
        parts.map(|each| Statement { kind: part(each), ..whole }).collect()
    }

    fn condition(&self, test: NodeId) -> Expr {
        match &self.cfg[test].kind {
            NodeKind::Branch(condition) => condition.clone(),
            _ => expression(ExprKind::Bool(true)),
        }
    }

    fn conditional(
        &mut self,
        arms: &[Arm],
        otherwise: &[Item],
        out: &mut Vec<Statement>,
    ) -> Raised {
        let mut raised = Raised::new();
        let mut block = |lowering: &mut Self, items| {
            let (statements, more) = lowering.block(items);
            merge(&mut raised, more);
            statements
        };
        let lowered: Vec<_> = (arms.iter())
            .map(|arm| (block(self, &arm.prelude), arm.test, block(self, &arm.body)))
            .collect();
        let otherwise = block(self, otherwise);
        let taken = (arms.len() > MAX_NESTED_ARMS).then(|| self.names.fresh("taken"));
        let arm = |(mut prelude, test, body): (Vec<_>, _, _), otherwise| {
            let kind = Kind::If(self.condition(test), body, otherwise);
            prelude.push(Statement { kind, origin: Some(test), change: Change::Unchanged });
            prelude
        };
        if let Some(taken) = taken {
            out.push(set(taken, false));
            for (prelude, test, mut body) in lowered {
                body.push(set(taken, true));
                out.extend(unless(&[taken], arm((prelude, test, body), Vec::new())));
            }
            out.extend(unless(&[taken], otherwise));
        } else {
            out.extend(lowered.into_iter().rfold(otherwise, |rest, parts| arm(parts, rest)));
        }
        raised
    }

    /// Lowers a loop to a `while`, and returns the flags that it may leave raised.
    #[inline(never)]
    fn repetition(&mut self, own: &outline::Loop, out: &mut Vec<Statement>) -> Raised {
        let Arm { prelude, test, body } = &own.arm;
        let (test, mut condition) = (*test, self.condition(own.arm.test));
        let next_round = first_node(&own.step).or(first_node(prelude)).unwrap_or(test);
        let origin = Some(test).filter(|&test| self.cfg.is_reachable(test));
        out.extend(self.block(&own.start).0);
        let (mut before_test, (prelude, _)) = (self.block(&own.step).0, self.block(prelude));
        before_test.extend(prelude.iter().cloned());
        if own.form == LoopForm::DoWhile {
            let again = self.names.fresh("again");
            let written = std::mem::replace(&mut condition, expression(ExprKind::Variable(again)));
            out.push(set(again, true));
            before_test
                .extend(origin.map(|_| Statement { origin, ..Statement::assign(again, written) }));
        } else {
            out.extend(prelude);
        }
        let fresh = Loop {
            exit: self.cfg.successor(test, false),
            next_round,
            stopped: None,
            skipped: None,
        };
        let outer = self.innermost.replace(fresh);
        let (mut body, mut raised) = self.block(body);
        let Loop { stopped, skipped, .. } =
            std::mem::replace(&mut self.innermost, outer).unwrap_or(fresh);
        raised.retain(|&flag| Some(flag) != skipped);
        before_test.iter_mut().for_each(|statement| statement.change = Change::New);
        body.splice(..0, skipped.map(|flag| set(flag, false)));
        body.extend(unless(&raised, before_test));
        let is_as_written = raised.is_empty() && own.form == LoopForm::While;
        let change = if is_as_written { Change::Unchanged } else { Change::Changed };
        let condition = all_of(raised.iter().map(is_down).chain([condition]));
        out.extend(stopped.map(|flag| set(flag, false)));
        out.push(Statement { kind: Kind::While(condition, body), origin, change });
        raised.retain(|&flag| Some(flag) != stopped);
        raised
    }
}

fn first_node(prelude: &[Item]) -> Option<NodeId> {
    match prelude.first()? {
        Item::Node(node) => Some(*node),
        Item::If { arms, .. } => {
            arms.first().map(|arm| first_node(&arm.prelude).unwrap_or(arm.test))
        }
        Item::Loop(own) => first_node(&own.start),
        Item::Jump(_) | Item::Label(..) => None,
    }
}

fn merge(raised: &mut Raised, more: Raised) {
    raised.extend(more);
    raised.sort_unstable();
    raised.dedup();
}

fn unless(flags: &[VarId], statements: Vec<Statement>) -> Vec<Statement> {
    if flags.is_empty() || statements.is_empty() {
        return statements;
    }
    vec![Statement::new(Kind::If(all_of(flags.iter().map(is_down)), statements, Vec::new()))]
}

fn all_of(mut conditions: impl Iterator<Item = Expr>) -> Expr {
    let first = conditions.next().unwrap_or_else(|| expression(ExprKind::Bool(true)));
    let rest: Vec<_> = conditions.map(|condition| (Operator::And, condition)).collect();
    if rest.is_empty() { first } else { expression(ExprKind::Chain(Box::new(first), rest)) }
}

fn is_down(flag: &VarId) -> Expr {
    Expr::negation(expression(ExprKind::Variable(*flag)))
}

fn set(flag: VarId, value: bool) -> Statement {
    Statement::assign(flag, expression(ExprKind::Bool(value)))
}

fn expression(kind: ExprKind) -> Expr {
    Expr { span: Span::default(), kind }
}
