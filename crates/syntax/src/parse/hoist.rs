//! Moves draws out of expressions, to statements just before their use. A draw that `&&`, `||` or
//! `?:` may skip goes under a branch, so that it is still skipped.

use super::expression::Builder;
use crate::VarId;
use crate::ast::{
    Block, Distribution, DistributionKind, Expr, ExprKind, Guarded, Level, NodeKind, Operator,
    Stmt, StmtKind,
};
use crate::builtins::Support;

/// One case of a conditional expression, with the statements hoisted out of its two parts.
pub struct Case {
    pub before_condition: Vec<Stmt>,
    pub condition: Expr,
    pub before_value: Vec<Stmt>,
    pub value: Expr,
}

impl Builder {
    pub fn take_prelude(&mut self) -> Vec<Stmt> {
        std::mem::take(&mut self.prelude)
    }

    pub fn hoist_draw(&mut self, distribution: Distribution) -> Expr {
        let span = distribution.span;
        let target = self.temporary("draw", span, true);
        self.prelude.push(Stmt::draw(span, target, distribution));
        Expr::variable(span, target)
    }

    /// Builds `left && right` or `left || right`, where the prelude from `mark` on belongs to
    /// `right`.
    pub fn hoist_short_circuit(
        &mut self,
        left: Expr,
        operator: Operator,
        mark: usize,
        right: Expr,
    ) -> Expr {
        let is_or = operator == Operator::Or;
        let decided = Expr { span: right.span, kind: ExprKind::Bool(is_or) };
        let right = self.as_boolean(right);
        let before_value = if is_or { Vec::new() } else { self.prelude.split_off(mark) };
        let (value, otherwise) = if is_or { (decided, right) } else { (right, decided) };
        let case = Case { before_condition: Vec::new(), condition: left, before_value, value };
        self.hoist_conditional(vec![case], mark, otherwise)
    }

    /// Builds a conditional expression, as an `if` statement if statements were hoisted out of its
    /// parts. The prelude from `mark` on belongs to `otherwise`.
    pub fn hoist_conditional(&mut self, cases: Vec<Case>, mark: usize, otherwise: Expr) -> Expr {
        let span =
            cases.first().map_or(otherwise.span, |case| case.condition.span).to(otherwise.span);
        let before_otherwise = self.prelude.split_off(mark);
        let draws =
            |case: &Case| !(case.before_condition.is_empty() && case.before_value.is_empty());
        if before_otherwise.is_empty() && !cases.iter().any(draws) {
            let cases = cases.into_iter().map(|case| (case.condition, case.value)).collect();
            return Expr { span, kind: ExprKind::Conditional(cases, Box::new(otherwise)) };
        }
        let result = self.temporary("value", span, false);
        let arms = cases.into_iter().map(|case| Guarded {
            head: case.condition.span,
            prelude: case.before_condition,
            condition: case.condition,
            body: ending_in(case.before_value, result, case.value),
        });
        let otherwise = ending_in(before_otherwise, result, otherwise);
        self.prelude.push(Stmt { span, kind: StmtKind::If { arms: arms.collect(), otherwise } });
        Expr::variable(span, result)
    }

    fn as_boolean(&self, value: Expr) -> Expr {
        let is_boolean = match (&value.kind, self.prelude.last().map(|last| &last.kind)) {
            (ExprKind::Not(_), _) => true,
            (ExprKind::Chain(..), _) => value.level() <= Level::Order,
            (
                ExprKind::Variable(read),
                Some(StmtKind::Simple(NodeKind::Draw { target, distribution, .. })),
            ) => {
                read == target
                    && matches!(distribution.kind, DistributionKind::Named(family, _)
                        if family.support() == Support::Booleans)
            }
            _ => false,
        };
        if is_boolean { value } else { Expr::negation(Expr::negation(value)) }
    }
}

/// Builds the block of `statements` and then `result = value`. A value that is just the last draw
/// is drawn into `result`.
fn ending_in(mut statements: Vec<Stmt>, result: VarId, value: Expr) -> Block {
    match (statements.last_mut().map(|last| &mut last.kind), &value.kind) {
        (Some(StmtKind::Simple(NodeKind::Draw { target, .. })), ExprKind::Variable(read))
            if target == read =>
        {
            *target = result;
        }
        _ => statements.push(Stmt::assign(value.span, result, value)),
    }
    statements.into()
}
