//! Statements that hold no block.

use super::ambiguity::refuse_fraction_as_int;
use super::expression::Builder;
use super::pieces::Piece;
use super::{Pair, Rule, excerpt, required};
use crate::ast::{Declaration, DeclarationKind, Expr, ExprKind, Stmt, StmtKind};
use crate::{Diagnostic, Result, Span, VarId};

impl Builder {
    #[inline(never)]
    pub fn simple_statement(&mut self, piece: Piece, out: &mut Vec<Stmt>) -> Result<()> {
        let span = piece.span;
        let kind = match piece.rule() {
            Rule::skip => StmtKind::Skip,
            Rule::break_loop => StmtKind::Break,
            Rule::continue_loop => StmtKind::Continue,
            Rule::goto => {
                let label = self.label_of(piece)?;
                self.goto_targets.insert(label.clone());
                StmtKind::Goto(label)
            }
            Rule::label => {
                let label = self.label_of(piece)?;
                self.labels.push((label.clone(), span));
                StmtKind::Label(label)
            }
            Rule::observe => StmtKind::Observe(self.expression_of(piece)?),
            Rule::return_value => StmtKind::Return(self.expression_of(piece)?),
            Rule::inputs | Rule::declaration => return self.declarations(piece, out),
            Rule::command => return self.command(piece, out),
            _ => {
                let pair = self.enter(piece);
                self.assignment(pair)?
            }
        };
        self.emit(span, kind, out);
        Ok(())
    }

    fn emit(&mut self, span: Span, kind: StmtKind, out: &mut Vec<Stmt>) {
        out.extend(self.take_prelude());
        out.push(Stmt { span, kind });
    }

    fn label_of(&mut self, piece: Piece) -> Result<Box<str>> {
        Ok(required(self.parts_of(piece, &[Rule::name]).next())?.as_str().into())
    }

    fn assignment(&mut self, pair: Pair) -> Result<StmtKind> {
        let mut parts = pair.into_inner();
        let (left, sign, right) =
            (required(parts.next())?, required(parts.next())?, required(parts.next())?);
        self.refuse_swallowed_assignment(&sign, &right)?;
        if sign.as_str() == "=" {
            self.refuse_double_assignment(&left, &right)?;
        }
        let targets = self.targets(left)?;
        if let [target] = targets[..] {
            if let Some(distribution) =
                self.distribution(&right, sign.as_rule() == Rule::drawn_from)?
            {
                return Ok(StmtKind::Draw { target, distribution });
            }
        } else if sign.as_rule() == Rule::drawn_from {
            return Err(Diagnostic::new(self.span(&sign), "a draw sets one variable")
                .hint("draw each variable on a line of its own"));
        }
        Ok(StmtKind::Assign { targets, value: self.expression(right)? })
    }

    fn targets(&mut self, left: Pair) -> Result<Vec<VarId>> {
        if left.as_rule() == Rule::name {
            return Ok(vec![self.variables.named(left.as_str())]);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        let names = left.into_inner().filter(|part| part.as_rule() == Rule::name);
        names
            .map(|name| {
                if !seen.insert(name.as_str()) {
                    let message = format!("`{}` is set twice here", excerpt(name.as_str()));
                    return Err(Diagnostic::new(self.span(&name), message));
                }
                Ok(self.variables.named(name.as_str()))
            })
            .collect()
    }

    fn declarations(&mut self, piece: Piece, out: &mut Vec<Stmt>) -> Result<()> {
        let mut parts = self.enter(piece).into_inner();
        let word = required(parts.next())?;
        for declared in parts.filter(|part| matches!(part.as_rule(), Rule::declared | Rule::name)) {
            let span = self.span(&declared);
            let mut inner = declared.clone().into_inner();
            let variable =
                self.variables.named(inner.next().as_ref().unwrap_or(&declared).as_str());
            let declare = |kind| StmtKind::Declare(Declaration { variable, kind });
            let kind = match (word.as_rule(), inner.last()) {
                (Rule::input_word, value) => {
                    declare(DeclarationKind::Input(value.map(|v| self.constant(v)).transpose()?))
                }
                (_, Some(_)) => self.assignment(declared)?,
                _ if word.as_str().eq_ignore_ascii_case("bool") => declare(DeclarationKind::Bool),
                _ => declare(DeclarationKind::Int),
            };
            if let StmtKind::Assign { value, .. } = &kind
                && word.as_str().eq_ignore_ascii_case("int")
            {
                refuse_fraction_as_int(value)?;
            }
            self.emit(span, kind, out);
        }
        Ok(())
    }

    /// `read(a, b)` and `write(e)`; any other call is no statement.
    fn command(&mut self, piece: Piece, out: &mut Vec<Stmt>) -> Result<()> {
        let span = piece.span;
        let mut parts = self.enter(piece).into_inner();
        let (name, arguments) = (required(parts.next())?, required(parts.next())?);
        if name.as_str().eq_ignore_ascii_case("write") {
            let value = Expr::tuple(self.span(&arguments), self.expressions_in(arguments)?);
            self.writes.push(span);
            self.emit(span, StmtKind::Return(value), out);
        } else if name.as_str().eq_ignore_ascii_case("read") {
            for argument in self.expressions_in(arguments)? {
                let ExprKind::Variable(variable) = argument.kind else {
                    return Err(Diagnostic::new(argument.span, "`read` takes names of variables"));
                };
                let declaration = Declaration { variable, kind: DeclarationKind::Input(None) };
                self.emit(argument.span, StmtKind::Declare(declaration), out);
            }
        } else {
            return Err(super::habits::not_a_statement(name.as_str(), self.span(&name)));
        }
        Ok(())
    }

    /// `write` would go on where `return` stops, so it may only come last.
    pub fn check_writes_are_final(&self, program: &[Stmt]) -> Result<()> {
        let last = program.last().map(|statement| statement.span);
        match self.writes.iter().find(|&&write| Some(write) != last) {
            None => Ok(()),
            Some(&write) => Err(Diagnostic::new(write, "`write` can only be the last statement")
                .hint(
                    "give several results at once with `write(a, b)`, or stop early with `return`",
                )),
        }
    }
}
