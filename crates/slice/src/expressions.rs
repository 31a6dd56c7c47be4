//! Helpers that inspect expressions and substitute in them, shared by SLI, the rewrites and
//! abstract slicing.

use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Operator};

/// Gives what is to stand for a variable, or `None` to leave it.
pub type Replace<'a> = &'a mut dyn FnMut(VarId) -> Option<ExprKind>;

pub fn substitute(expression: &mut Expr, replace: Replace) {
    if let ExprKind::Variable(variable) = expression.kind {
        replace(variable).into_iter().for_each(|kind| expression.kind = kind);
    } else {
        expression.each_part_mut(&mut |part| substitute(part, replace));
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
