//! OBS and SVF (Hur et al., Figures 12 and 13).

use pslice_cfg::{Precision, Precisions};
use pslice_syntax::ast::{Expr, Operator};

use super::prob::{Change, Kind, Names, Statement};
use crate::expressions::compared_with_constant;

/// OBS: `x = c` follows `observe(x == c)` and `while (x != c)`. A float that equals a number is
/// still another value, so this applies only if neither `x` nor `c` may be a float.
pub fn assign_after_observes(block: &mut Vec<Statement>, precisions: &Precisions) {
    for mut statement in std::mem::take(block) {
        statement.blocks_mut().for_each(|inner| assign_after_observes(inner, precisions));
        let pinned = match &statement.kind {
            Kind::Observe(condition) => compared_with_constant(condition, Operator::Equal),
            Kind::While(condition, _) => compared_with_constant(condition, Operator::NotEqual),
            _ => None,
        };
        let pinned = pinned.filter(|&(variable, value)| {
            !precisions.may_round(variable) && precisions.of(value) != Precision::Rounded
        });
        let assignment = pinned.map(|(variable, value)| Statement::assign(variable, value.clone()));
        block.push(statement);
        block.extend(assignment);
    }
}

/// SVF: each condition becomes a fresh variable.
pub fn name_conditions(block: &mut Vec<Statement>, names: &mut Names) {
    for mut statement in std::mem::take(block) {
        let mut again = None;
        let is_loop = matches!(statement.kind, Kind::While(..));
        if let Kind::Observe(condition) | Kind::If(condition, ..) | Kind::While(condition, _) =
            &mut statement.kind
        {
            let name = names.fresh("q");
            let value = std::mem::replace(condition, Expr::variable(condition.span, name));
            let assignment = Statement::assign(name, value);
            again = is_loop.then(|| assignment.clone());
            block.push(assignment);
            statement.change = Change::Changed;
        }
        for inner in statement.blocks_mut() {
            name_conditions(inner, names);
            inner.extend(again.take());
        }
        block.push(statement);
    }
}
