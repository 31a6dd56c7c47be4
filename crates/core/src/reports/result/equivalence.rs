//! Whether a slice has the original's distribution.

use pslice_eval::{Evaluation, Mass, Value};
use serde::{Deserialize, Serialize};

use crate::Quantity;
use crate::run::Evaluated;

/// How a slice's distribution φ stands to the original's ω.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Equivalence {
    /// ω = c·φ, checked exactly.
    Scaled(Quantity),
    /// The probabilities are the same, and c is not known: Q₀ has no exact mass.
    ByIndependence,
    Different,
    /// One of the two results has only bounds, and those leave room for agreement.
    WithinBounds,
    /// The original returns nothing, so it has no distribution to keep.
    NoResult,
}

/// Compares two results, whose masses may be only those of their Q. `slice` is `None` where it
/// fails.
pub(crate) fn equivalence_of(original: &Evaluated, slice: Option<&Evaluated>) -> Equivalence {
    let is_weighed = |found: &Evaluated| found.inexact_q0.is_empty();
    match equivalence(&original.evaluation, slice.map(|found| &found.evaluation)) {
        Equivalence::Scaled(_) if !(is_weighed(original) && slice.is_none_or(is_weighed)) => {
            Equivalence::ByIndependence
        }
        found => found,
    }
}

fn equivalence(original: &Evaluation, slice: Option<&Evaluation>) -> Equivalence {
    if original.outcomes.is_empty() {
        return if original.is_exact() { Equivalence::NoResult } else { Equivalence::WithinBounds };
    }
    let Some(slice) = slice.filter(|slice| !(slice.outcomes.is_empty() && slice.is_exact())) else {
        return Equivalence::Different;
    };
    let [most, slice_most] =
        [original, slice].map(|side| side.returned() + &side.losses.unexplored);
    // Whether some value is surely likelier on one side than it can be on the other.
    let exceeds = |one: &Evaluation, one_most: &Mass, other: &Evaluation, other_most: &Mass| {
        one.outcomes.iter().any(|(value, mass)| {
            let upper = mass_of(other, value).unwrap_or(&Mass::ZERO) + &other.losses.unexplored;
            mass * other_most > upper * one_most
        })
    };
    if exceeds(original, &most, slice, &slice_most) || exceeds(slice, &slice_most, original, &most)
    {
        Equivalence::Different
    } else if original.is_exact() && slice.is_exact() {
        Equivalence::Scaled((&(most / slice_most)).into())
    } else {
        Equivalence::WithinBounds
    }
}

pub(super) fn mass_of<'a>(evaluation: &'a Evaluation, value: &Value) -> Option<&'a Mass> {
    let index = evaluation.outcomes.binary_search_by(|(other, _)| other.cmp(value)).ok()?;
    Some(&evaluation.outcomes[index].1)
}
