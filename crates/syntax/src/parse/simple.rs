//! Parses the statements that hold no block.

use super::ambiguity::refuse_fraction_as_int;
use super::expression::Builder;
use super::pieces::Piece;
use super::{Pair, Rule, excerpt, required};
use crate::ast::{Declaration, DeclarationKind, Expr, ExprKind, NodeKind, Stmt, StmtKind, Update};
use crate::{Diagnostic, Result, Span, VarId};

impl Builder {
    #[inline(never)]
    pub fn simple_statement(&mut self, piece: Piece, out: &mut Vec<Stmt>) -> Result<()> {
        let span = piece.span;
        let kind = match piece.rule() {
            Rule::skip => StmtKind::Simple(NodeKind::Skip),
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
            Rule::observe => StmtKind::Simple(NodeKind::Observe(self.expression_of(piece)?)),
            Rule::return_value => StmtKind::Return(self.returned(piece)?),
            Rule::update => self.update(piece)?,
            Rule::typed => {
                let pair = required(self.parts_of(piece, &[Rule::assignment]).next())?;
                self.assignment(pair)?
            }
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

    /// Reads the value of a `return`. In a procedure, `return` alone gives `null`.
    fn returned(&mut self, piece: Piece) -> Result<Expr> {
        let span = piece.span;
        match self.parts_of(piece, &[Rule::expression]).next() {
            Some(value) => self.expression(value),
            None if self.is_in_procedure => Ok(Expr { span, kind: ExprKind::Null }),
            None => Err(Diagnostic::new(span, "expected a value after `return`")),
        }
    }

    fn update(&mut self, piece: Piece) -> Result<StmtKind> {
        let mut parts = self.enter(piece).into_inner();
        let (place, sign, right) =
            (required(parts.next())?, required(parts.next())?, required(parts.next())?);
        self.refuse_swallowed_assignment(&sign, &right)?;
        if sign.as_str() == "=" {
            self.refuse_double_assignment(&place, &right)?;
        }
        let ExprKind::Field(object, field) = self.expression(place)?.kind else {
            return required(None);
        };
        let value = match self.distribution(&right, sign.as_rule() == Rule::drawn_from)? {
            Some(distribution) => self.hoist_draw(distribution),
            None => self.expression(right)?,
        };
        Ok(NodeKind::Update(Box::new(Update { object: *object, field, value })).into())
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
        if let Some(statement) = self.whole_effect(&targets, &right)? {
            return Ok(statement);
        }
        if let [target] = targets[..] {
            if let Some(distribution) =
                self.distribution(&right, sign.as_rule() == Rule::drawn_from)?
            {
                return Ok(NodeKind::Draw { target, distribution, address: None }.into());
            }
        } else if sign.as_rule() == Rule::drawn_from {
            return Err(Diagnostic::new(self.span(&sign), "a draw sets one variable")
                .hint("draw each variable on a line of its own"));
        }
        Ok(NodeKind::Assign { targets, value: self.expression(right)? }.into())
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
            if word.as_rule() == Rule::input_word {
                self.refuse_input_in_procedure(span)?;
            }
            let declare = |kind| StmtKind::Declare(Declaration { variable, kind });
            let kind = match (word.as_rule(), inner.last()) {
                (Rule::input_word, value) => {
                    declare(DeclarationKind::Input(value.map(|v| self.constant(v)).transpose()?))
                }
                (_, Some(_)) => self.assignment(declared)?,
                _ if word.as_str().eq_ignore_ascii_case("bool") => declare(DeclarationKind::Bool),
                _ => declare(DeclarationKind::Int),
            };
            if let StmtKind::Simple(NodeKind::Assign { value, .. }) = &kind
                && word.as_str().eq_ignore_ascii_case("int")
            {
                refuse_fraction_as_int(value)?;
            }
            self.emit(span, kind, out);
        }
        Ok(())
    }

    fn refuse_input_in_procedure(&self, span: Span) -> Result<()> {
        if !self.is_in_procedure {
            return Ok(());
        }
        Err(Diagnostic::new(span, "a procedure cannot have inputs")
            .hint("declare the input outside, and pass it as an argument"))
    }

    /// Reads a statement of the form `name(…)`: `read(a, b)`, `write(e)`, a call or a `sample`. A
    /// built-in function is refused here.
    fn command(&mut self, piece: Piece, out: &mut Vec<Stmt>) -> Result<()> {
        let span = piece.span;
        let mut parts = self.enter(piece).into_inner();
        let (name, arguments) = (required(parts.next())?, required(parts.next())?);
        if self.has_effect(name.as_str()) {
            let kind = self.effect(&[], &name, arguments)?;
            self.emit(span, kind, out);
        } else if name.as_str().eq_ignore_ascii_case("write") {
            let value = Expr::tuple(self.span(&arguments), self.expressions_in(arguments)?);
            self.writes.push(span);
            self.emit(span, StmtKind::Return(value), out);
        } else if name.as_str().eq_ignore_ascii_case("read") {
            self.refuse_input_in_procedure(span)?;
            for argument in self.expressions_in(arguments)? {
                let ExprKind::Variable(variable) = argument.kind else {
                    return Err(Diagnostic::new(argument.span, "`read` takes names of variables"));
                };
                let declaration = Declaration { variable, kind: DeclarationKind::Input(None) };
                self.emit(argument.span, StmtKind::Declare(declaration), out);
            }
        } else {
            let fault = super::foreign_syntax::not_a_statement(name.as_str(), self.span(&name));
            return Err(fault.did_you_mean(self.near_procedure(name.as_str())));
        }
        Ok(())
    }

    /// Refuses a `write` that is not the last statement. It is read as `return`, which stops where
    /// `write` would go on.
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
