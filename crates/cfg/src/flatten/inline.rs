//! Writes a procedure in the place of a call to it.
//!
//! Each parameter and each result gets a node of its own, so that a slice can take them one by one.

use pslice_syntax::ast::{Call, DeclarationKind, Expr, ExprKind, NodeKind, Stmt, StmtKind};
use pslice_syntax::{Span, VarId};

use super::Flattener;
use super::copy::{Exit, Scope};
use crate::Initial;

/// The source span, node number and instance that a generated node is attributed to.
#[derive(Clone, Copy)]
pub struct Attribution {
    pub span: Span,
    pub number: u32,
    pub instance: usize,
}

impl<'a> Flattener<'a> {
    #[inline(never)]
    pub(super) fn inline(
        &mut self,
        span: Span,
        call: &Call,
        caller: &mut Scope<'a>,
        out: &mut Vec<Stmt>,
    ) {
        let at =
            Attribution { span, number: self.skip_source_node(caller), instance: caller.instance };
        let Some(index) = self.icfg.find(&call.procedure) else { return };
        let instance = self.instance(index, Some((at.instance, at.number)));
        let mut scope = Scope::new(instance, self.icfg.graph(Some(index)), caller.depth + 1);
        let (written, implicit) =
            self.procedures[index].parameters.split_at(call.written_arguments().len());
        // A constant cannot change during the call, so the copy reads the caller's variable.
        for (parameter, argument) in implicit.iter().zip(call.implicit_arguments()) {
            argument.each_variable(&mut |constant, _| {
                self.instances[instance].variables[parameter.index()] =
                    self.variable(constant, caller);
            });
        }
        for (&parameter, argument) in written.iter().zip(&call.arguments) {
            let (target, value) =
                (self.variable(parameter, &scope), self.expression(argument, caller));
            self.assign(at, vec![target], value, out);
        }
        if written.is_empty() {
            self.add(at, StmtKind::Simple(NodeKind::Skip), out);
        }
        let targets = call.targets.iter().map(|&target| self.variable(target, caller)).collect();
        self.body(index, at, targets, &mut scope, out);
    }

    /// Writes a procedure's body from entry to exit, with its result going to `targets`.
    pub(super) fn body(
        &mut self,
        index: usize,
        entry: Attribution,
        targets: Vec<VarId>,
        scope: &mut Scope<'a>,
        out: &mut Vec<Stmt>,
    ) {
        let (procedure, source) = (self.procedures[index], scope.source);
        for variable in procedure.variables.ids() {
            let value = match source.initial(variable) {
                Some(Initial::Declared(DeclarationKind::Bool, _)) => {
                    Expr { span: entry.span, kind: ExprKind::Bool(false) }
                }
                Some(Initial::Declared(..)) => Expr::integer(entry.span, 0u8),
                _ => continue,
            };
            self.assign(entry, vec![self.variable(variable, scope)], value, out);
        }
        // Where a procedure gives nothing, every exit gives `null`.
        let end = &source[source.end()];
        let gives_nothing = end.uses().is_empty() && end.role == crate::Role::HiddenEnd;
        let (early, last) =
            if gives_nothing { (Vec::new(), targets) } else { (targets, Vec::new()) };
        scope.exit = Some(Exit { targets: early, label: None });
        self.statements(&procedure.body.statements, scope, true, out);
        let label = scope.exit.take().and_then(|exit| exit.label);
        out.extend(label.map(|label| Stmt { span: end.span, kind: StmtKind::Label(label) }));
        if scope.has_nodes_left() {
            let at = Attribution {
                span: end.span,
                number: self.skip_source_node(scope),
                instance: scope.instance,
            };
            self.give(at, last, Expr { span: entry.span, kind: ExprKind::Null }, out);
        }
    }

    /// Writes a procedure's `return`. `is_last` tells that the procedure would end there anyway, so
    /// that no jump is needed.
    #[inline(never)]
    pub(super) fn leave(
        &mut self,
        span: Span,
        value: &Expr,
        scope: &mut Scope<'a>,
        is_last: bool,
        out: &mut Vec<Stmt>,
    ) {
        let at =
            Attribution { span, number: self.skip_source_node(scope), instance: scope.instance };
        let value = self.expression(value, scope);
        let Some(exit) = &mut scope.exit else { return };
        self.give(at, exit.targets.clone(), value, out);
        if !is_last {
            let label = exit.label.get_or_insert_with(|| self.fresh_label("returned")).clone();
            out.push(Stmt { span, kind: StmtKind::Goto(label) });
        }
    }

    /// Writes the assignment of a returned value to `targets`. The value must read none of them.
    fn give(&mut self, at: Attribution, targets: Vec<VarId>, value: Expr, out: &mut Vec<Stmt>) {
        match value.kind {
            ExprKind::Null if targets.is_empty() => {
                self.add(at, StmtKind::Simple(NodeKind::Skip), out)
            }
            // An unused value is still evaluated, since it may fail.
            _ if targets.is_empty() => {
                let unused = self.variables.temporary("unused");
                self.assign(at, vec![unused], value, out);
            }
            ExprKind::Tuple(parts) if parts.len() == targets.len() => {
                for (target, part) in targets.into_iter().zip(parts) {
                    self.assign(at, vec![target], part, out);
                }
            }
            _ => self.assign(at, targets, value, out),
        }
    }

    pub(super) fn assign(
        &mut self,
        at: Attribution,
        targets: Vec<VarId>,
        value: Expr,
        out: &mut Vec<Stmt>,
    ) {
        self.add(at, StmtKind::Simple(NodeKind::assign(targets, value)), out);
    }

    /// Writes a statement that is one node.
    pub(super) fn add(&mut self, at: Attribution, kind: StmtKind, out: &mut Vec<Stmt>) {
        self.origins.push((at.number, at.instance));
        out.push(Stmt { span: at.span, kind });
    }
}
