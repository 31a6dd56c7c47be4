//! Operands, and the operators whose meaning differs from ours.

use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::Function;
use pslice_syntax::{Diagnostic, Result, Span};

use super::Pgcl;
use crate::reader::{Reader, no_counterpart};
use crate::scanner::Word;
use crate::term::Term;

impl<'text> Pgcl<'text> {
    pub(super) fn power(&mut self) -> Result<Term> {
        let base = self.atom()?;
        if !self.scanner().eat("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::power)?;
        Ok(Term::over(base.span().to(exponent.span()), [base, exponent], |[base, exponent]| {
            ExprKind::Power(Box::new(base), Box::new(exponent))
        }))
    }

    /// Between natural numbers, subtraction stops at 0.
    pub(super) fn difference(&mut self, left: Term, sign: Span, right: Term) -> Term {
        let cannot_pass_zero = left.numeral().zip(right.numeral()).is_some_and(|(a, b)| a >= b);
        let exact = left.then(Operator::Subtract, right);
        if !exact.is_natural || cannot_pass_zero {
            return exact;
        }
        self.state.differs(sign, "`-` can go below 0 here and stops at 0 there");
        self.state.note("In pGCL, subtraction of natural numbers stops at 0.");
        Term::call(Function::Max, exact.span(), [exact, Term::integer(sign, 0)])
    }

    pub(super) fn infinity(&mut self) -> bool {
        self.scanner().eat("∞") || self.scanner().eat("\\infty")
    }

    fn atom(&mut self) -> Result<Term> {
        let start = self.scanner().start();
        if self.scanner().eat("(") {
            return self.enclosed(")");
        }
        if self.scanner().eat("[") {
            let condition = self.enclosed("]")?;
            let span = self.scanner().since(start);
            let [one, zero] = [1, 0].map(|value| Term::integer(span, value));
            return Ok(Term::conditional(span, [condition, one, zero]));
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

    fn named(&mut self, name: Word<'text>) -> Result<Term> {
        let span = name.span;
        match (name.text, self.scanner().peek()) {
            ("true" | "false", _) => {
                Ok(Term::leaf(Expr { span, kind: ExprKind::Bool(name.text == "true") }, true))
            }
            ("not", _) => self.negation(span),
            ("infer" | "sample", Some('{')) if !self.is_declared(name.text) => {
                Err(no_counterpart(span, &format!("`{}`", name.text)))
            }
            (_, Some('(')) => self.call(name),
            _ => {
                let variable = self.state.names.variable(name.text);
                let declared = self.declared.get(&variable);
                self.state.is_lax |= declared.is_none();
                let is_natural = declared.is_none_or(|declared| declared.is_natural);
                Ok(Term::leaf(Expr::variable(span, variable), is_natural))
            }
        }
    }

    fn is_declared(&self, name: &str) -> bool {
        self.state.names.variables.find(name).is_some_and(|it| self.declared.contains_key(&it))
    }

    /// The grammar reads `not x = 1` as `(not x) = 1`, which its authors hardly mean.
    fn negation(&mut self, word: Span) -> Result<Term> {
        let operand = self.nested(Self::atom)?;
        if self.next_operator().is_some_and(|(_, next)| next.level() > Level::And) {
            return Err(Diagnostic::new(
                word,
                "this `not` could negate one operand or all that follows",
            )
            .hint("add brackets: `not (a = b)` or `(not a) = b`"));
        }
        Ok(Term::negation(word.to(operand.span()), operand))
    }
}
