//! The mean and variance of a numeric result.

use pslice_eval::{Budget, Evaluation, Moments};

use crate::program::LoadedProgram;
use crate::{DEFAULT_BUDGET, Quantity};

/// A fraction that is longer than this is shown only as a decimal.
const LONGEST_SHOWN: usize = 32;

/// The exact mean and variance of the result, from an evaluation in exact arithmetic.
pub(crate) fn moments(program: &LoadedProgram, evaluation: &Evaluation) -> Option<[Quantity; 2]> {
    let budget = &mut Budget::new(program.budget().max(DEFAULT_BUDGET));
    let Moments { mean, variance } = evaluation.moments(budget)?;
    Some([(&mean).into(), (&variance).into()])
}

/// The mean and variance as a line of text, such as `mean 7, variance 35/6 ≈ 5.83333`.
/// `None` if the result's `values` are all Booleans, since their probabilities say the same.
pub(crate) fn moments_line<'a>(
    [mean, variance]: [&Quantity; 2],
    values: impl Iterator<Item = &'a String>,
) -> Option<String> {
    let mut values = values.peekable();
    if values.peek().is_some() && values.all(|value| value == "true" || value == "false") {
        return None;
    }
    Some(format!("mean {}, variance {}", spelt(mean), spelt(variance)))
}

fn spelt(moment: &Quantity) -> String {
    match moment.as_str() {
        long if long.len() > LONGEST_SHOWN => format!("≈{}", moment.decimal(12)),
        fraction if fraction.contains('/') => format!("{fraction} ≈ {}", moment.decimal(6)),
        whole => whole.into(),
    }
}
