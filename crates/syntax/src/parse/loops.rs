//! Parses the heads of `for` loops, and comprehensions, which are hoisted loops.

use super::expression::{Builder, inner_expressions};
use super::prescan::too_deep;
use super::{Pair, Rule, required};
use crate::ast::{
    Block, Expr, ExprKind, Guarded, Loop, LoopForm, NodeKind, Source, Spelling, Stmt, StmtKind,
};
use crate::builtins::Function;
use crate::limits::MAX_NESTING;
use crate::{Diagnostic, Result, Span};

impl Builder {
    /// Reads the head of a `for` into a loop that lacks its body. What must come before the loop
    /// goes to `out`.
    #[inline(never)]
    pub fn for_head(&mut self, head: Pair, out: &mut Vec<Stmt>) -> Result<Box<Loop>> {
        let span = self.span(&head);
        if head.clone().into_inner().any(|part| part.as_rule() == Rule::in_word) {
            let repetition = self.loop_over(head)?;
            out.extend(self.take_prelude());
            return Ok(Box::new(repetition));
        }
        let (condition, body) = (Expr { span, kind: ExprKind::Bool(true) }, Block::default());
        let test = Guarded { head: span, prelude: Vec::new(), condition, body };
        let mut repetition = Box::new(Loop::new(LoopForm::ThreePart, test));
        for part in head.into_inner() {
            let statements = match part.as_rule() {
                Rule::for_start => &mut repetition.start,
                Rule::for_step => &mut repetition.step,
                Rule::expression => {
                    repetition.test.condition = self.expression(part)?;
                    repetition.test.prelude = self.take_prelude();
                    continue;
                }
                _ => continue,
            };
            for simple in part.into_inner().filter(|each| each.as_rule() != Rule::comma) {
                self.simple_statement(simple, statements)?;
            }
            out.extend(statements.extract_if(.., |each| matches!(each.kind, StmtKind::Declare(_))));
        }
        Ok(repetition)
    }

    /// Reads `for x in source`, as a loop's head or as a clause of a comprehension.
    fn loop_over(&mut self, head: Pair) -> Result<Loop> {
        let names: Vec<_> =
            head.clone().into_inner().filter(|part| part.as_rule() == Rule::name).collect();
        self.distinct(&names)?;
        let is_local = head.as_rule() == Rule::for_clause;
        let own = names.iter().filter(|_| !is_local);
        let mut targets: Vec<_> = own.map(|name| self.variables.named(name.as_str())).collect();
        let (source, arguments) = self.source(head.clone())?;
        // The source is outside the scope of a comprehension's own variables.
        let local = names.iter().filter(|_| is_local);
        targets.extend(local.map(|name| self.variables.open_local(name.as_str())));
        if let ([_, second, ..], Source::Interval | Source::Range(_)) = (&names[..], source) {
            return Err(Diagnostic::new(self.span(second), "a loop that counts has one variable"));
        }
        Ok(Loop::over(self.span(&head), targets, source, arguments, &mut self.variables))
    }

    fn source(&mut self, head: Pair) -> Result<(Source, Vec<Expr>)> {
        let mut written = inner_expressions(head);
        let first = required(written.next())?;
        if let Some(end) = written.next() {
            return Ok((Source::Interval, vec![self.expression(first)?, self.expression(end)?]));
        }
        let mut parts = first.clone().into_inner();
        if let (Some(name), Some(brackets), None) = (parts.next(), parts.next(), parts.next())
            && name.as_str().eq_ignore_ascii_case("range")
            && brackets.as_rule() == Rule::brackets
            && !self.has_effect(name.as_str())
            && !self.has_effect("range")
        {
            let arguments = self.expressions_in(brackets.clone())?;
            for (written, argument) in inner_expressions(brackets.clone()).zip(&arguments) {
                self.refuse_named_argument(&written, argument)?;
            }
            return match &arguments[..] {
                [_, _, Expr { span, kind: ExprKind::Number(stride) }] if stride.value.is_zero() => {
                    Err(Diagnostic::new(*span, "a range cannot have a step of 0"))
                }
                [_] | [_, _] | [_, _, _] => Ok((Source::Range(arguments.len()), arguments)),
                _ => {
                    let message =
                        format!("`range` takes 1 to 3 arguments, but has {}", arguments.len());
                    Err(Diagnostic::new(self.span(&brackets), message).hint(
                        "write `range(stop)`, `range(start, stop)` or `range(start, stop, step)`",
                    ))
                }
            };
        }
        let items = self.expression(first)?;
        if let ExprKind::Number(_) = items.kind {
            return Err(Diagnostic::new(items.span, "a loop cannot run over a number")
                .hint("write `for (i in 0..n) { … }`, for 0 ≤ i < n"));
        }
        Ok((Source::Items, vec![items]))
    }

    /// Reads `[e for x in xs if c]`, or the same in round brackets. It is hoisted as
    /// `items = []; for (x in xs) { if (c) { items = append(items, e); } }`.
    #[inline(never)]
    pub fn comprehension(&mut self, brackets: Pair) -> Result<Expr> {
        let (span, outside) = (self.span(&brackets), self.take_prelude());
        let (blocks, locals) = (self.blocks, self.variables.open_locals());
        let mut clauses = Vec::new();
        for clause in brackets.clone().into_inner().filter(is_clause) {
            self.clause(clause, &mut clauses)?;
        }
        let item = self.expression(required(brackets.clone().into_inner().nth(1))?)?;
        self.blocks = blocks;
        self.variables.close_locals(locals);
        let is_bare = brackets.as_rule() == Rule::brackets;
        let spelling = if is_bare { Spelling::Generator } else { Spelling::Comprehension };
        self.collect(span, item, clauses, spelling, outside)
    }

    /// Adds to `clauses` a block that ends in a loop or an `if` that lacks its body.
    #[inline(never)]
    fn clause(&mut self, clause: Pair, clauses: &mut Vec<Vec<Stmt>>) -> Result<()> {
        let span = self.span(&clause);
        if self.blocks == MAX_NESTING {
            return Err(too_deep(span));
        }
        let kind = if clause.as_rule() == Rule::for_clause {
            self.loop_over(clause)?.into()
        } else {
            let condition = self.expression(required(inner_expressions(clause).next())?)?;
            let (prelude, body) = (self.take_prelude(), Block::default());
            let arms = vec![Guarded { head: span, prelude, condition, body }];
            StmtKind::If { arms, otherwise: Block::default() }
        };
        self.prelude.push(Stmt { span, kind });
        clauses.push(self.take_prelude());
        self.blocks += 1;
        self.note_depth(0, span);
        Ok(())
    }

    /// Nests the `clauses` round the statement that appends `item`, and hoists them after the
    /// statements from `outside` the comprehension.
    #[inline(never)]
    fn collect(
        &mut self,
        span: Span,
        item: Expr,
        clauses: Vec<Vec<Stmt>>,
        spelling: Spelling,
        outside: Vec<Stmt>,
    ) -> Result<Expr> {
        self.refuse_hidden(Function::Append.builtin(), span)?;
        let (list, at) = (self.temporary("items", span, true), item.span);
        let longer = ExprKind::Call(Function::Append, vec![Expr::variable(at, list), item]);
        let mut inner = std::mem::replace(&mut self.prelude, outside);
        let assign = |span, kind, spelling| Stmt {
            span,
            kind: NodeKind::Assign { targets: vec![list], value: Expr { span, kind }, spelling }
                .into(),
        };
        inner.push(assign(at, longer, Spelling::Collect));
        for mut block in clauses.into_iter().rev() {
            let arm = required(block.last_mut().and_then(|last| last.kind.first_arm_mut()))?;
            arm.body.statements.append(&mut inner);
            inner = block;
        }
        inner.insert(inner.len() - 1, assign(span, ExprKind::List(Vec::new()), spelling));
        self.prelude.append(&mut inner);
        Ok(Expr::variable(span, list))
    }
}

pub fn is_clause(pair: &Pair) -> bool {
    matches!(pair.as_rule(), Rule::for_clause | Rule::if_clause)
}

/// Whether the brackets hold a comprehension.
pub fn is_comprehension(brackets: &Pair) -> bool {
    brackets.clone().into_inner().nth(2).is_some_and(|third| is_clause(&third))
}
