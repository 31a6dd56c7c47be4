//! Reads pGCL's operands, and finds their types.

use pslice_syntax::ast::{Expr, ExprKind, Level};
use pslice_syntax::{Diagnostic, Result, Span};

use super::{Pgcl, Type};
use crate::reader::{Reader, no_counterpart};
use crate::scanner::Word;
use crate::term::ForeignExpr;

impl<'text> Pgcl<'text> {
    /// Reads an atom with its minus signs and exponents. `-x ^ 2` is `-(x ^ 2)`.
    pub(super) fn power(&mut self) -> Result<ForeignExpr> {
        let start = self.scanner().start();
        if self.scanner().eat("-") {
            let operand = self.nested(Self::power)?;
            return Ok(ForeignExpr::minus(self.scanner().since(start), operand));
        }
        let base = self.atom()?;
        if !self.scanner().eat("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::power)?;
        Ok(ForeignExpr::over(
            base.span().to(exponent.span()),
            [base, exponent],
            |[base, exponent]| ExprKind::Power(Box::new(base), Box::new(exponent)),
        ))
    }

    pub(super) fn type_of(&self, term: &ForeignExpr) -> Type {
        match &term.expr.kind {
            ExprKind::Variable(name) if self.declared.contains_key(name) => {
                self.declared[name].kind
            }
            ExprKind::Bool(_) | ExprKind::Not(_) => Type::Bool,
            ExprKind::Chain(..) if term.expr.level() <= Level::Order => Type::Bool,
            _ if term.is_natural => Type::Nat,
            _ => Type::Real,
        }
    }

    pub(super) fn infinity(&mut self) -> bool {
        self.scanner().eat("∞") || self.scanner().eat("\\infty")
    }

    fn atom(&mut self) -> Result<ForeignExpr> {
        let start = self.scanner().start();
        if self.scanner().eat("(") {
            return self.enclosed(")");
        }
        if self.scanner().eat("[") {
            let condition = self.enclosed("]")?;
            return Ok(ForeignExpr::indicator(self.scanner().since(start), condition));
        }
        if let Some(number) = self.state.number()? {
            return Ok(number);
        }
        if self.infinity() {
            return Err(no_counterpart(self.scanner().since(start), "infinity"));
        }
        match self.scanner().name() {
            Some(name) => self.named(name),
            None => Err(self.scanner().expected("a value")),
        }
    }

    fn named(&mut self, name: Word<'text>) -> Result<ForeignExpr> {
        let span = name.span;
        match (name.text, self.scanner().peek()) {
            ("true" | "false", _) => Ok(ForeignExpr::leaf(
                Expr { span, kind: ExprKind::Bool(name.text == "true") },
                true,
            )),
            ("not", _) => self.negation(span),
            ("infer" | "sample", Some('{')) if !self.is_declared(name.text) => {
                Err(no_counterpart(span, &format!("`{}`", name.text)))
            }
            (_, Some('(')) => self.call(name),
            _ => {
                let variable = self.state.names.variable(name.text);
                let declared = self.declared.get(&variable);
                self.state.is_lax |= declared.is_none();
                let is_natural = declared.is_none_or(|declared| declared.kind != Type::Real);
                Ok(ForeignExpr::leaf(Expr::variable(span, variable), is_natural))
            }
        }
    }

    fn is_declared(&self, name: &str) -> bool {
        self.state.names.variables.find(name).is_some_and(|it| self.declared.contains_key(&it))
    }

    /// Reads the operand of `not`. It refuses `not x = 1`, which pGCL's grammar reads as
    /// `(not x) = 1` though authors hardly mean that.
    fn negation(&mut self, word: Span) -> Result<ForeignExpr> {
        let operand = self.nested(Self::atom)?;
        if self.next_operator().is_some_and(|(_, next)| next.level() > Level::And) {
            return Err(Diagnostic::new(
                word,
                "this `not` could negate one operand or all that follows",
            )
            .hint("add brackets: `not (a = b)` or `(not a) = b`"));
        }
        Ok(ForeignExpr::negation(word.to(operand.span()), operand))
    }
}
