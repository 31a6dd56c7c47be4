//! Draws, on the evaluator's values: exact [outcomes](Outcomes), or a [`Measure`] for the sampler.
//!
//! The named families are defined in `pslice_distributions`. A table such as `{0: 1/4, 5: 3/4}`
//! and a draw from a list can give any value, so they are defined here.

mod arguments;
mod irrational;
mod lists;
mod measure;
mod outcomes;
#[cfg(test)]
mod tests;

pub use measure::Measure;
pub use outcomes::{Outcomes, has_plain_probabilities, is_never_exact};
