//! Expressions and draws in a store that is only partly known, for proofs and rewrites.

use std::cell::Cell;

use pslice_syntax::VarId;
use pslice_syntax::ast::{Distribution, Expr};

use crate::expression::Evaluator;
use crate::{Budget, Mass, Value};

/// `read` gives `None` for a variable that may have any value.
type Read<'a> = &'a dyn Fn(VarId) -> Option<Value>;

/// `None` if the expression reads an unknown variable, fails, or passes the budget.
pub fn known_value(expression: &Expr, read: Read, budget: &mut Budget) -> Option<Value> {
    if_known(read, budget, |evaluator| evaluator.value(expression).ok())
}

/// All the values of positive probability. `None` as for [`known_value`], or if they are endless.
pub fn known_outcomes(
    distribution: &Distribution,
    read: Read,
    budget: &mut Budget,
) -> Option<Vec<(Value, Mass)>> {
    let outcomes = if_known(read, budget, |evaluator| evaluator.outcomes(distribution, 0).ok())?;
    (outcomes.rest.is_zero() && !outcomes.is_rounded).then_some(outcomes.listed)
}

fn if_known<T>(
    read: Read,
    budget: &mut Budget,
    work: impl FnOnce(&mut Evaluator) -> Option<T>,
) -> Option<T> {
    let is_known = Cell::new(true);
    let read = |variable| {
        let value = read(variable);
        is_known.set(is_known.get() && value.is_some());
        value.unwrap_or(Value::Null)
    };
    work(&mut Evaluator { read: &read, budget }).filter(|_| is_known.get())
}
