//! Subtraction of natural numbers. It is exact in conditions and queries, and elsewhere stops at 0.

use pslice_syntax::ast::{Expr, ExprKind, Operator};
use pslice_syntax::builtins::Function;
use pslice_syntax::{Result, Span};

use super::Pgcl;
use crate::reader::Reader;
use crate::term::{ForeignExpr, is_comparison};

impl Pgcl<'_> {
    /// Reads a condition or a query's expression, and the bracket that closes it.
    pub(super) fn with_exact_subtraction(&mut self, close: &str) -> Result<Expr> {
        self.exact_subtrahends = Some(Default::default());
        let term = self.enclosed(close)?;
        if self.exact_subtrahends.take().is_some_and(|subtrahends| !subtrahends.is_empty()) {
            self.state.note(
                "In a condition or a query, `a - b` can go below 0, as in Prodigy's earlier versions. Its later ones stop at 0 there too.",
            );
        }
        Ok(term.expr)
    }

    /// Translates `left - right`, as `max(left - right, 0)` where it must stop at 0.
    pub(super) fn difference(
        &mut self,
        left: ForeignExpr,
        sign: Span,
        right: ForeignExpr,
    ) -> ForeignExpr {
        let cannot_pass_zero = left.numeral().zip(right.numeral()).is_some_and(|(a, b)| a >= b);
        let subtrahend = right.span().start;
        let exact = left.then(Operator::Subtract, right);
        if !exact.is_natural || cannot_pass_zero {
            return exact;
        }
        if let Some(subtrahends) = &mut self.exact_subtrahends {
            subtrahends.insert(subtrahend);
            return exact;
        }
        self.state.differs(sign, "`-` can go below 0 here and stops at 0 there");
        self.state
            .note("Outside conditions and queries, subtraction of natural numbers stops at 0.");
        ForeignExpr::call(Function::Max, exact.span(), [exact, ForeignExpr::integer(sign, 0)])
    }

    /// Withdraws the note on a difference whose comparison treats 0 and the negative numbers
    /// alike, as `a - b > 0` and `a - b = 2` do.
    pub(super) fn compared(&mut self, left: &ForeignExpr, operator: Operator, right: &ForeignExpr) {
        use Operator::{Greater, GreaterOrEqual, Less, LessOrEqual};
        let Some(subtrahends) = &mut self.exact_subtrahends else { return };
        for (side, bound, alike_at_zero) in
            [(left, right, [Greater, LessOrEqual]), (right, left, [Less, GreaterOrEqual])]
        {
            if let (ExprKind::Chain(_, rest), Some(bound)) = (&side.expr.kind, bound.numeral())
                && is_comparison(operator)
                && (!bound.is_zero() || alike_at_zero.contains(&operator))
            {
                for (operator, operand) in rest.iter().rev() {
                    if *operator != Operator::Subtract || !subtrahends.remove(&operand.span.start) {
                        break;
                    }
                }
            }
        }
    }
}
