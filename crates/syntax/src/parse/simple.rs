//! Parses the statements that hold no block.

use super::ambiguity::refuse_fraction_as_int;
use super::expression::{Builder, inner_expressions};
use super::{Pair, Rule, required};
use crate::ast::{Declaration, DeclarationKind, Expr, ExprKind, NodeKind, Stmt, StmtKind};
use crate::{Diagnostic, Result, Span};

impl Builder {
    #[inline(never)]
    pub fn simple_statement(&mut self, pair: Pair, out: &mut Vec<Stmt>) -> Result<()> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::skip => StmtKind::Simple(NodeKind::Skip),
            Rule::break_loop => StmtKind::Break,
            Rule::continue_loop => StmtKind::Continue,
            Rule::goto => {
                let label = label_of(pair)?;
                self.goto_targets.insert(label.clone());
                StmtKind::Goto(label)
            }
            Rule::label => {
                let label = label_of(pair)?;
                self.labels.push((label.clone(), span));
                StmtKind::Label(label)
            }
            Rule::observe => self.observation(required(inner_expressions(pair).next())?)?,
            Rule::return_value => StmtKind::Return(self.returned(pair)?),
            Rule::update => self.update(pair)?,
            Rule::typed => self.assignment(required(pair.into_inner().last())?)?,
            Rule::parallel => return self.parallel(pair, out),
            Rule::inputs | Rule::declaration => return self.declarations(pair, out),
            Rule::command => return self.command(pair, out),
            _ => self.assignment(pair)?,
        };
        self.emit(span, kind, out);
        Ok(())
    }

    pub fn emit(&mut self, span: Span, kind: StmtKind, out: &mut Vec<Stmt>) {
        out.extend(self.take_prelude());
        out.push(Stmt { span, kind });
    }

    /// Reads the value of a `return`. In a procedure, `return` alone gives `null`.
    fn returned(&mut self, pair: Pair) -> Result<Expr> {
        let span = self.span(&pair);
        match inner_expressions(pair).next() {
            Some(value) => self.expression(value),
            None if self.is_in_procedure => Ok(Expr { span, kind: ExprKind::Null }),
            None => Err(Diagnostic::new(span, "expected a value after `return`")),
        }
    }

    fn declarations(&mut self, pair: Pair, out: &mut Vec<Stmt>) -> Result<()> {
        let mut parts = pair.into_inner();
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
    fn command(&mut self, pair: Pair, out: &mut Vec<Stmt>) -> Result<()> {
        let span = self.span(&pair);
        let mut parts = pair.into_inner();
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

fn label_of(pair: Pair) -> Result<Box<str>> {
    Ok(required(pair.into_inner().find(|part| part.as_rule() == Rule::name))?.as_str().into())
}
