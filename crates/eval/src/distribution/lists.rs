//! The draws from a list: `choice` and `shuffle`.

use std::rc::Rc;

use dashu_int::{IBig, UBig};
use libm::lgamma;
use pslice_distributions::OUTCOME_STEPS;
use pslice_distributions::families::Categorical;
use pslice_syntax::Span;
use pslice_syntax::ast::Expr;
use pslice_syntax::builtins::ListDraw;

use super::Measure;
use crate::expression::Evaluator;
use crate::fault::{Stop, failure};
use crate::functions::{self, in_order, sorting_steps};
use crate::{Budget, Mass, Value};

/// About how many bytes an outcome takes besides its items, and how many each item does.
const OUTCOME_BYTES: u64 = 160;
const ITEM_BYTES: u64 = 16;

impl Evaluator<'_, '_> {
    /// Evaluates the list of a draw, and pays for sorting its items.
    fn drawn_from(&mut self, draw: ListDraw, list: &Expr) -> Result<Vec<Value>, Stop> {
        let value = self.value(list)?;
        let items = functions::items(&value, list.span)?;
        if draw == ListDraw::Choice && items.is_empty() {
            return Err(failure(list.span, "an empty list has no item to choose"));
        }
        self.budget.spend(sorting_steps(value.size()) as u64)?;
        Ok(items.to_vec())
    }

    /// Lists each distinct value of the draw once, with its probability.
    pub(super) fn list_outcomes(
        &mut self,
        draw: ListDraw,
        list: &Expr,
    ) -> Result<Vec<(Value, Mass)>, Stop> {
        let items = in_order(self.drawn_from(draw, list)?);
        match draw {
            ListDraw::Choice => {
                self.budget.spend(OUTCOME_STEPS * items.len() as u64)?;
                let share = |run: &[Value]| Mass::from_parts(run.len().into(), items.len().into());
                Ok(items.chunk_by(Value::eq).map(|run| (run[0].clone(), share(run))).collect())
            }
            ListDraw::Shuffle => orders(items, list.span, self.budget),
        }
    }

    /// The probability that `shuffle(list)` equals `value`.
    pub(super) fn shuffle_mass(&mut self, list: &Expr, value: &Value) -> Result<Mass, Stop> {
        let items = self.drawn_from(ListDraw::Shuffle, list)?;
        let Some(runs) = runs_of_order(&items, value) else { return Ok(Mass::ZERO) };
        let mut mass = Mass::ONE;
        for (copy, place) in runs.into_iter().flat_map(|run| 1..=run).zip(1usize..) {
            mass = self.budget.product(&mass, &Mass::from_parts(copy.into(), place.into()))?;
        }
        Ok(mass)
    }

    pub(super) fn list_measure(&mut self, draw: ListDraw, list: &Expr) -> Result<Measure, Stop> {
        let items = Rc::new(self.drawn_from(draw, list)?);
        Ok(match draw {
            ListDraw::Choice => {
                let probabilities = vec![1.0 / items.len() as f64; items.len()].into();
                Measure::Table(items, Categorical { probabilities })
            }
            ListDraw::Shuffle => Measure::Shuffle(items),
        })
    }
}

/// Lists the distinct orders of the sorted `items`, which are all equally likely.
fn orders(
    mut items: Vec<Value>,
    span: Span,
    budget: &mut Budget,
) -> Result<Vec<(Value, Mass)>, Stop> {
    // The count is a multinomial coefficient. It never falls as it is built up, so an overflow
    // means that no budget would do.
    let copies = items.chunk_by(Value::eq).flat_map(|run| 1..=run.len() as u64);
    let count = (copies.zip(1..))
        .try_fold(1u64, |count, (copy, place)| Some(count.checked_mul(place)? / copy))
        .ok_or(Stop::OutOfBudget)?;
    let size: u64 = items.iter().map(|item| item.size() as u64).sum();
    budget.hold(count.saturating_mul(OUTCOME_BYTES + ITEM_BYTES * items.len() as u64))?;
    budget.spend(count.saturating_mul(OUTCOME_STEPS + 4 * size))?;
    let (each, mut listed) = (Mass::from_parts(IBig::ONE, UBig::from(count)), Vec::new());
    loop {
        listed.push((Value::list(items.clone(), span)?, each.clone()));
        // Steps to the next order in the dictionary.
        let Some(pivot) = items.windows(2).rposition(|pair| pair[0] < pair[1]) else {
            return Ok(listed);
        };
        let larger = items.iter().rposition(|item| *item > items[pivot]).unwrap_or(pivot);
        items.swap(pivot, larger);
        items[pivot + 1..].reverse();
    }
}

/// How often each distinct item occurs, if `value` is a list of the `items` in some order.
fn runs_of_order(items: &[Value], value: &Value) -> Option<Vec<usize>> {
    let Value::List(order) = value else { return None };
    if order.values.len() != items.len() {
        return None;
    }
    let [items, order] = [items, &order.values]
        .map(|each| in_order(each.iter().map(Value::with_whole_numbers).collect()));
    let is_same = items.iter().zip(&order).all(|(item, other)| item.equals(other));
    is_same.then(|| items.chunk_by(Value::equals).map(<[Value]>::len).collect())
}

/// The logarithm of the probability that a shuffle of `items` equals `value`. `None` if it cannot.
pub(super) fn shuffle_log_mass(items: &[Value], value: &Value) -> Option<f64> {
    let log_factorial = |count: usize| lgamma(count as f64 + 1.0);
    let alike: f64 = runs_of_order(items, value)?.into_iter().map(log_factorial).sum();
    Some(alike - log_factorial(items.len()))
}
