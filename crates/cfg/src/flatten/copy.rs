//! Writes statements out again, with an instance's variables and labels.
//!
//! It meets the nodes in the order in which they are numbered, and notes the origin of each node
//! that it writes in that order too.

use pslice_syntax::ast::{
    Block, Expr, ExprKind, Guarded, Loop, LoopForm, Stmt, StmtKind, each_statement,
};
use pslice_syntax::{Span, VarId};
use rustc_hash::FxHashMap;

use super::{CallLowering, Flattener};
use crate::{Cfg, NodeId, NodeKind};

/// The instance that is being written.
pub struct Scope<'a> {
    pub instance: usize,
    pub source: &'a Cfg,
    /// How many inlined calls the instance is nested in.
    pub depth: usize,
    pub labels: FxHashMap<&'a str, Box<str>>,
    /// What a `return` does in this instance, or `None` in the main program.
    pub exit: Option<Exit>,
    /// The label that stands for `continue` in the innermost loop, if that loop has one.
    next_round: Option<Box<str>>,
    /// How many of the source's nodes have been written.
    written: usize,
}

/// What a procedure's `return` does: it sets `targets`, and may jump to the end of the body.
pub struct Exit {
    pub targets: Vec<VarId>,
    /// The label at the end of the body, once a `return` has had to jump there.
    pub label: Option<Box<str>>,
}

impl<'a> Scope<'a> {
    pub fn new(instance: usize, source: &'a Cfg, depth: usize) -> Self {
        Self {
            instance,
            source,
            depth,
            labels: FxHashMap::default(),
            exit: None,
            next_round: None,
            written: 0,
        }
    }

    pub fn has_nodes_left(&self) -> bool {
        self.written < self.source.numbered().len()
    }

    /// The source's node that comes next.
    pub fn node(&self) -> NodeId {
        self.source.numbered().get(self.written).copied().unwrap_or(self.source.end())
    }

    pub fn number(&self) -> u32 {
        self.source[self.node()].number.unwrap_or(0)
    }
}

impl<'a> Flattener<'a> {
    /// Notes that the next node to be written is the copy of the source's next node.
    pub(super) fn next_node(&mut self, scope: &mut Scope) {
        self.begin_node(scope);
        self.origins.push((scope.number(), scope.instance));
        scope.written += 1;
    }

    /// Moves past the source's next node, and returns its number. Unlike `next_node`, it is for a
    /// node that becomes several, whose origins the caller notes.
    pub(super) fn skip_source_node(&mut self, scope: &mut Scope) -> u32 {
        self.begin_node(scope);
        let number = scope.number();
        scope.written += 1;
        number
    }

    fn begin_node(&mut self, scope: &Scope) {
        if let Some(criterion) = self.criterion.filter(|c| c.before == Some(scope.number())) {
            let reads = criterion.variables.iter().map(|&variable| self.variable(variable, scope));
            self.copies.push((self.origins.len() as u32 + 1, reads.collect()));
        }
    }

    pub(super) fn variable(&self, variable: VarId, scope: &Scope) -> VarId {
        self.instances[scope.instance].variables[variable.index()]
    }

    pub(super) fn expression(&self, expression: &Expr, scope: &Scope) -> Expr {
        let mut copy = expression.clone();
        copy.rename(&|variable| self.variable(variable, scope));
        copy
    }

    /// Copies `statements` to `out`. `is_last` tells that the procedure ends after them.
    pub(super) fn statements(
        &mut self,
        statements: &'a [Stmt],
        scope: &mut Scope<'a>,
        is_last: bool,
        out: &mut Vec<Stmt>,
    ) {
        for (place, statement) in statements.iter().enumerate() {
            let (span, is_last) = (statement.span, is_last && place + 1 == statements.len());
            match &statement.kind {
                StmtKind::Return(value) if scope.exit.is_some() => {
                    self.leave(span, value, scope, is_last, out);
                }
                StmtKind::Simple(NodeKind::Call(call))
                    if self.call_lowering == CallLowering::ByStack =>
                {
                    self.call_by_stack(span, call, scope, out);
                }
                StmtKind::Simple(NodeKind::Call(call))
                    if self.call_lowering != CallLowering::Inlined(scope.depth) =>
                {
                    self.inline(span, call, scope, out);
                }
                StmtKind::If { arms, otherwise } => {
                    self.conditional(arms, &otherwise.statements, scope, is_last, out);
                }
                StmtKind::Loop(own) => self.repetition(span, own, scope, out),
                kind => out.extend(self.simple(kind, scope).map(|kind| Stmt { span, kind })),
            }
        }
    }

    fn block(&mut self, statements: &'a [Stmt], scope: &mut Scope<'a>, is_last: bool) -> Vec<Stmt> {
        let mut out = Vec::new();
        self.statements(statements, scope, is_last, &mut out);
        out
    }

    #[inline(never)]
    fn simple(&mut self, kind: &'a StmtKind, scope: &mut Scope<'a>) -> Option<StmtKind> {
        Some(match kind {
            StmtKind::Procedure(_) => return None,
            // A procedure's declarations become assignments at its entry.
            StmtKind::Declare(_) if scope.exit.is_some() => return None,
            StmtKind::Goto(name) => StmtKind::Goto(self.label(name, scope)),
            StmtKind::Continue => {
                scope.next_round.clone().map_or(StmtKind::Continue, StmtKind::Goto)
            }
            StmtKind::Label(name) => StmtKind::Label(self.label(name, scope)),
            StmtKind::Return(_) => {
                self.next_node(scope);
                kind.clone()
            }
            StmtKind::Simple(node) => {
                self.next_node(scope);
                let mut node = node.clone();
                node.rename(&|variable| self.variable(variable, scope));
                StmtKind::Simple(node)
            }
            _ => kind.clone(),
        })
    }

    fn label(&mut self, name: &'a str, scope: &mut Scope<'a>) -> Box<str> {
        scope.labels.entry(name).or_insert_with(|| self.fresh_label(name)).clone()
    }

    fn test(&mut self, arm: &Guarded, prelude: Vec<Stmt>, scope: &mut Scope) -> Guarded {
        self.next_node(scope);
        let condition = self.expression(&arm.condition, scope);
        Guarded { head: arm.head, prelude, condition, body: Block::default() }
    }

    /// Copies an `if` chain. A prelude can hold no label, so a call in a later condition splits the
    /// chain in two, and the earlier arms jump over the second part.
    #[inline(never)]
    fn conditional(
        &mut self,
        arms: &'a [Guarded],
        otherwise: &'a [Stmt],
        scope: &mut Scope<'a>,
        is_last: bool,
        out: &mut Vec<Stmt>,
    ) {
        let (mut chain, mut after) = (Vec::<Guarded>::new(), None);
        let whole = |arms: Vec<Guarded>, otherwise: Vec<Stmt>| {
            Some(Stmt {
                span: arms.first()?.head,
                kind: StmtKind::If { arms, otherwise: otherwise.into() },
            })
        };
        for arm in arms {
            let mut prelude = self.block(&arm.prelude, scope, false);
            if has_call(&arm.prelude) {
                for earlier in &mut chain {
                    let label = after.get_or_insert_with(|| self.fresh_label("chosen")).clone();
                    earlier
                        .body
                        .statements
                        .push(Stmt { span: arm.head, kind: StmtKind::Goto(label) });
                }
                out.extend(whole(std::mem::take(&mut chain), Vec::new()));
                out.append(&mut prelude);
            }
            let test = self.test(arm, prelude, scope);
            chain.push(Guarded {
                body: self.block(&arm.body.statements, scope, is_last).into(),
                ..test
            });
        }
        out.extend(whole(chain, self.block(otherwise, scope, is_last)));
        out.extend(after.map(|label| Stmt { span: Span::default(), kind: StmtKind::Label(label) }));
    }

    /// Copies a loop. Its head can hold no label, so calls move out of it.
    #[inline(never)]
    fn repetition(
        &mut self,
        span: Span,
        own: &'a Loop,
        scope: &mut Scope<'a>,
        out: &mut Vec<Stmt>,
    ) {
        let mut start = self.block(&own.start, scope, false);
        let calls = has_call(&own.test.prelude) || has_call(&own.step);
        if calls || has_call(&own.start) {
            out.append(&mut start);
        }
        let outer = scope.next_round.take();
        let mut copy =
            if calls { self.loop_with_calls(own, scope) } else { self.plain_loop(own, scope) };
        scope.next_round = outer;
        (copy.start, copy.is_assumed_to_end) = (start, own.is_assumed_to_end);
        out.push(Stmt { span, kind: StmtKind::Loop(copy) });
    }

    #[inline(never)]
    fn plain_loop(&mut self, own: &'a Loop, scope: &mut Scope<'a>) -> Box<Loop> {
        let (mut form, body) = (own.form.clone(), &own.test.body.statements);
        if let LoopForm::Over(targets, _) = &mut form {
            targets.iter_mut().for_each(|target| *target = self.variable(*target, scope));
        }
        let early = (form == LoopForm::DoWhile).then(|| self.block(body, scope, false));
        let prelude = self.block(&own.test.prelude, scope, false);
        let mut copy = Box::new(Loop::new(form, self.test(&own.test, prelude, scope)));
        copy.step = self.block(&own.step, scope, false);
        copy.test.body = early.unwrap_or_else(|| self.block(body, scope, false)).into();
        copy
    }

    /// Writes a loop as `while (true) { calls; if (condition) {} else break; body; step }`, where a
    /// `do … while` has its body first.
    #[inline(never)]
    fn loop_with_calls(&mut self, own: &'a Loop, scope: &mut Scope<'a>) -> Box<Loop> {
        let (span, head, mut body) = (own.test.head, self.origins.len(), Vec::new());
        let is_do = own.form == LoopForm::DoWhile;
        self.origins.push((0, scope.instance));
        if is_do {
            self.round(own, scope, &mut body);
        }
        self.statements(&own.test.prelude, scope, false, &mut body);
        self.origins[head].0 = scope.number();
        let arms = vec![self.test(&own.test, Vec::new(), scope)];
        let otherwise = vec![Stmt { span, kind: StmtKind::Break }].into();
        body.push(Stmt { span, kind: StmtKind::If { arms, otherwise } });
        if !is_do {
            // The step's nodes are numbered before the body's.
            let step = scope.written;
            scope.written += node_count(&own.step);
            self.round(own, scope, &mut body);
            let after = std::mem::replace(&mut scope.written, step);
            self.statements(&own.step, scope, false, &mut body);
            scope.written = after;
        }
        let condition = Expr { span, kind: ExprKind::Bool(true) };
        let test = Guarded { head: span, prelude: Vec::new(), condition, body: body.into() };
        Box::new(Loop::new(LoopForm::While, test))
    }

    /// Copies a loop's body. If more is to follow it in each round, `continue` jumps to its end.
    fn round(&mut self, own: &'a Loop, scope: &mut Scope<'a>, out: &mut Vec<Stmt>) {
        let is_last = own.step.is_empty() && own.form != LoopForm::DoWhile;
        scope.next_round = (!is_last).then(|| self.fresh_label("next_round"));
        self.statements(&own.test.body.statements, scope, false, out);
        let label = scope.next_round.take().map(StmtKind::Label);
        out.extend(label.map(|kind| Stmt { span: Span::default(), kind }));
    }
}

/// How many nodes the statements of a loop's head have.
fn node_count(statements: &[Stmt]) -> usize {
    let mut count = 0;
    each_statement(statements, &mut |each, _| {
        count += if let StmtKind::If { arms, .. } = &each.kind { arms.len() } else { 1 };
    });
    count
}

fn has_call(statements: &[Stmt]) -> bool {
    let mut found = false;
    each_statement(statements, &mut |each, _| {
        found |= matches!(each.kind, StmtKind::Simple(NodeKind::Call(_)))
    });
    found
}
