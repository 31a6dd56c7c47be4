//! Expressions under construction, with what the importers need to know of them.

use dashu_ratio::RBig;
use pslice_syntax::Span;
use pslice_syntax::ast::{Expr, ExprKind, Level, Operator};
use pslice_syntax::builtins::Function;

/// An expression translated from another language, with its size and what is known of its type.
#[derive(Clone)]
pub struct ForeignExpr {
    pub expr: Expr,
    /// An upper bound on how deeply the expression nests when it is printed.
    pub height: usize,
    /// How many operands and operators it has.
    pub size: usize,
    /// Whether the expression's type is natural number or Boolean.
    pub is_natural: bool,
}

impl ForeignExpr {
    pub fn leaf(expr: Expr, is_natural: bool) -> Self {
        Self { expr, height: 0, size: 1, is_natural }
    }

    pub fn integer(span: Span, value: u8) -> Self {
        Self::leaf(Expr::integer(span, value), true)
    }

    /// The expression that `build` makes of these parts.
    pub fn over<const N: usize>(
        span: Span,
        parts: [ForeignExpr; N],
        build: impl FnOnce([Expr; N]) -> ExprKind,
    ) -> Self {
        Self {
            height: 1 + parts.iter().map(|part| part.height).max().unwrap_or(0),
            size: 1 + parts.iter().map(|part| part.size).sum::<usize>(),
            is_natural: parts.iter().all(|part| part.is_natural),
            expr: Expr { span, kind: build(parts.map(|part| part.expr)) },
        }
    }

    pub fn call<const N: usize>(
        function: Function,
        span: Span,
        arguments: [ForeignExpr; N],
    ) -> Self {
        Self::over(span, arguments, |arguments| ExprKind::Call(function, arguments.into()))
    }

    pub fn negation(span: Span, operand: ForeignExpr) -> Self {
        let negation = Self::over(span, [operand], |[operand]| ExprKind::Not(Box::new(operand)));
        Self { is_natural: true, ..negation }
    }

    /// `-operand`, which is no natural number whatever the operand is.
    pub fn minus(span: Span, operand: ForeignExpr) -> Self {
        let minus = Self::over(span, [operand], |[operand]| ExprKind::Negate(Box::new(operand)));
        Self { is_natural: false, ..minus }
    }

    /// The Iverson bracket `[condition]`: 1 where the condition holds, and otherwise 0.
    pub fn indicator(span: Span, condition: ForeignExpr) -> Self {
        let [one, zero] = [1, 0].map(|value| Self::integer(span, value));
        Self::conditional(span, [condition, one, zero])
    }

    /// `condition ? value : otherwise`, which nests once for its `?` and once for its brackets.
    pub fn conditional(span: Span, parts: [ForeignExpr; 3]) -> Self {
        let term = Self::over(span, parts, |[condition, value, otherwise]| {
            ExprKind::Conditional(vec![(condition, value)], Box::new(otherwise))
        });
        Self { height: term.height + 1, ..term }
    }

    /// Builds `self operator right`. A long sum stays one flat chain.
    pub fn then(mut self, operator: Operator, right: ForeignExpr) -> Self {
        let (level, span) = (operator.level(), self.span().to(right.span()));
        let is_natural = level <= Level::Order
            || operator != Operator::Divide && self.is_natural && right.is_natural;
        let continues = self.expr.level() == level && !is_comparison(operator);
        match &mut self.expr.kind {
            ExprKind::Chain(_, rest) if continues => {
                self.height = self.height.max(right.height + 1);
                self.size += right.size + 1;
                rest.push((operator, right.expr));
                self.expr.span = span;
            }
            _ => {
                self = Self::over(span, [self, right], |[left, right]| {
                    ExprKind::Chain(Box::new(left), vec![(operator, right)])
                });
            }
        }
        Self { is_natural, ..self }
    }

    pub fn span(&self) -> Span {
        self.expr.span
    }

    /// Its value, if it is a numeral.
    pub fn numeral(&self) -> Option<&RBig> {
        match &self.expr.kind {
            ExprKind::Number(number) => Some(&number.value),
            _ => None,
        }
    }
}

pub fn is_comparison(operator: Operator) -> bool {
    matches!(operator.level(), Level::Equality | Level::Order)
}
