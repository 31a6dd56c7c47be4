//! Expressions and draws in a store that is only partly known, for proofs and rewrites.

use std::cell::Cell;

use pslice_syntax::VarId;
use pslice_syntax::ast::{Distribution, Expr};

use crate::expression::Evaluator;
use crate::{Budget, Mass, Value};

/// Reads a partly known store. Gives `None` for a variable that may have any value.
type Read<'a> = &'a dyn Fn(VarId) -> Option<Value>;

/// Evaluates an expression in a partly known store. Returns `None` if it reads an unknown variable,
/// fails, or exceeds the budget.
pub fn known_value(expression: &Expr, read: Read, budget: &mut Budget) -> Option<Value> {
    if_known(read, budget, |evaluator| evaluator.value(expression).ok())
}

/// Lists a distribution's values of positive probability, in a partly known store. Returns `None`
/// where [`known_value`] would, or if the list is infinite or inexact.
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
