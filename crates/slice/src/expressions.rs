//! Small changes to expressions, which SLI and the rewrites share.

use pslice_syntax::VarId;
use pslice_syntax::ast::{Distribution, DistributionKind, Expr, ExprKind, Operator};

/// Gives what is to stand for a variable, or `None` to leave it.
pub type Replace<'a> = &'a mut dyn FnMut(VarId) -> Option<ExprKind>;

pub fn substitute(expression: &mut Expr, replace: Replace) {
    match &mut expression.kind {
        ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Text(_) | ExprKind::Null => {}
        ExprKind::Variable(variable) => {
            if let Some(kind) = replace(*variable) {
                expression.kind = kind;
            }
        }
        ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Call(_, parts) => {
            parts.iter_mut().for_each(|part| substitute(part, replace));
        }
        ExprKind::Negate(operand) | ExprKind::Not(operand) => substitute(operand, replace),
        ExprKind::Index(left, right) | ExprKind::Power(left, right) => {
            substitute(left, replace);
            substitute(right, replace);
        }
        ExprKind::Chain(first, rest) => {
            substitute(first, replace);
            rest.iter_mut().for_each(|(_, operand)| substitute(operand, replace));
        }
        ExprKind::Conditional(cases, otherwise) => {
            substitute_in_pairs(cases, replace);
            substitute(otherwise, replace);
        }
    }
}

pub fn substitute_in_draw(distribution: &mut Distribution, replace: Replace) {
    match &mut distribution.kind {
        DistributionKind::Named(_, parameters) => {
            parameters.iter_mut().for_each(|parameter| substitute(parameter, replace));
        }
        DistributionKind::Table(rows) => substitute_in_pairs(rows, replace),
    }
}

fn substitute_in_pairs(pairs: &mut [(Expr, Expr)], replace: Replace) {
    for (left, right) in pairs {
        substitute(left, replace);
        substitute(right, replace);
    }
}

pub fn is_constant(expression: &Expr) -> bool {
    let mut is_constant = true;
    expression.each_variable(&mut |_, _| is_constant = false);
    is_constant
}

/// The variable and the constant of `x == c` or `c == x`, with `operator` in place of `==`.
pub fn compared_with_constant(condition: &Expr, operator: Operator) -> Option<(VarId, &Expr)> {
    let ExprKind::Chain(left, rest) = &condition.kind else { return None };
    let [(found, right)] = &rest[..] else { return None };
    [(&**left, right), (right, left)].into_iter().find_map(|(one, other)| match one.kind {
        ExprKind::Variable(variable) if *found == operator && is_constant(other) => {
            Some((variable, other))
        }
        _ => None,
    })
}
