//! Writes statements out again, with an instance's variables and labels.
//!
//! It meets the nodes in the order in which they are numbered, and notes the origin of each node
//! that it writes in that order too.

use pslice_syntax::ast::{
    Block, Expr, ExprKind, Guarded, Operator, Stmt, StmtKind, each_statement,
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
    /// The variables that hold the bounds of the `for` loops around, where a stack must keep them.
    pub bounds: Vec<VarId>,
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
            bounds: Vec::new(),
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
                StmtKind::While(guarded) => self.while_loop(guarded, scope, out),
                StmtKind::For { counter, from, to, body } => {
                    self.for_loop(span, *counter, [from, to], body, scope, out);
                }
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

    /// Copies a `while` loop. One with a call in its condition becomes
    /// `while (true) { call; if (condition) {} else break; … }`.
    #[inline(never)]
    fn while_loop(&mut self, arm: &'a Guarded, scope: &mut Scope<'a>, out: &mut Vec<Stmt>) {
        let (span, head) = (arm.head, self.origins.len());
        let calls = has_call(&arm.prelude);
        self.origins.extend(calls.then_some((0, scope.instance)));
        let mut body = self.block(&arm.prelude, scope, false);
        let guarded = if calls {
            self.origins[head].0 = scope.number();
            let arms = vec![self.test(arm, Vec::new(), scope)];
            let otherwise = vec![Stmt { span, kind: StmtKind::Break }].into();
            body.push(Stmt { span, kind: StmtKind::If { arms, otherwise } });
            let condition = Expr { span, kind: ExprKind::Bool(true) };
            Guarded { head: span, prelude: Vec::new(), condition, body: Block::default() }
        } else {
            self.test(arm, std::mem::take(&mut body), scope)
        };
        self.statements(&arm.body.statements, scope, false, &mut body);
        out.push(Stmt { span, kind: StmtKind::While(Guarded { body: body.into(), ..guarded }) });
    }

    #[inline(never)]
    fn for_loop(
        &mut self,
        span: Span,
        counter: VarId,
        bounds: [&Expr; 2],
        body: &'a Block,
        scope: &mut Scope<'a>,
        out: &mut Vec<Stmt>,
    ) {
        let [from, to] = bounds.map(|bound| self.expression(bound, scope));
        let counter = self.variable(counter, scope);
        (0..3).for_each(|_| self.next_node(scope));
        if self.call_lowering == CallLowering::ByStack && scope.exit.is_some() {
            return self.counting_loop(span, counter, [from, to], body, scope, out);
        }
        let body = self.block(&body.statements, scope, false).into();
        out.push(Stmt { span, kind: StmtKind::For { counter, from, to, body } });
    }

    /// Writes a `for` as a `while` whose bound is a variable that a call can save. It has the same
    /// three nodes as the `for`.
    fn counting_loop(
        &mut self,
        span: Span,
        counter: VarId,
        [from, to]: [Expr; 2],
        body: &'a Block,
        scope: &mut Scope<'a>,
        out: &mut Vec<Stmt>,
    ) {
        let bound = self.variables.temporary("bound");
        let read = |variable| Expr::variable(span, variable);
        let start = StmtKind::Simple(NodeKind::Assign {
            targets: vec![counter, bound],
            value: Expr::tuple(span, vec![from, to]),
        });
        let test = self.fresh_label("test");
        let step = Stmt::assign(
            span,
            counter,
            Expr::binary(read(counter), Operator::Add, Expr::integer(span, 1u8)),
        );
        // Each round but the first steps before its test, so the step's node comes before the
        // test's.
        let last = self.origins.len() - 1;
        self.origins.swap(last - 1, last);
        let prelude = vec![step, Stmt { span, kind: StmtKind::Label(test.clone()) }];
        let condition = Expr::binary(read(counter), Operator::Less, read(bound));
        scope.bounds.push(bound);
        let body = self.block(&body.statements, scope, false).into();
        scope.bounds.pop();
        let repeat = StmtKind::While(Guarded { head: span, prelude, condition, body });
        out.extend([start, StmtKind::Goto(test), repeat].map(|kind| Stmt { span, kind }));
    }
}

fn has_call(statements: &[Stmt]) -> bool {
    let mut found = false;
    each_statement(statements, &mut |each, _| {
        found |= matches!(each.kind, StmtKind::Simple(NodeKind::Call(_)))
    });
    found
}
