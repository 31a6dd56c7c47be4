//! Reasons not to trust an estimate.

use pslice_density::limits::MAX_PARTS;
use pslice_draw::decimal::grouped;

use super::chains::{CHAINS, Drawn};
use super::{Sample, r_hat_text};
use crate::text::listed;

const HIGHEST_R_HAT: f64 = 1.05;
const FEWEST_EFFECTIVE: f64 = 400.0;

/// The fewest samples from which the quality of an estimate can be judged.
const FEWEST_JUDGED: u64 = 8 * CHAINS;

pub(super) fn of(sample: &Sample, drawn: &Drawn, asked_for: u64) -> Vec<String> {
    let cut_off = drawn.counts.cut_off;
    let warnings = [
        on_mixing(sample, drawn),
        on_constant_parts(sample),
        drawn.stuck.map(|line| {
            format!("A draw on line {line} never changed: the evidence rejects each change of it alone, and its other values are rare. If they are possible together with other changes, the estimate leaves them out.")
        }),
        drawn.rounded.map(|line| {
            format!("A draw on line {line} is too narrow or too wide for floating point, which may bias the estimate.")
        }),
        has_heavy_tails(sample, drawn).then(|| {
            "A few far samples make up most of the variance. The mean and variance may not exist, and the error of the mean is then no guide.".into()
        }),
        (cut_off > 0).then(|| {
            format!(
                "{} cut off, after {} statements or more, and taken never to end. The estimate is that of the runs which end sooner.",
                if cut_off == 1 { "One run was".into() } else { format!("{} runs were", grouped(cut_off)) },
                grouped(drawn.limit.into())
            )
        }),
        ((sample.chains as u64) < CHAINS).then(|| {
            format!(
                "Only {} of {CHAINS} chains found a start of positive density, so others may exist that none has met.",
                sample.chains
            )
        }),
        (sample.samples < asked_for).then(|| {
            format!("Sampling stopped after {} of {} samples.", grouped(sample.samples), grouped(asked_for))
        }),
        (drawn.tally.width() > MAX_PARTS).then(|| {
            format!("Only the first {MAX_PARTS} of the result's {} parts were looked at.", drawn.tally.width())
        }),
    ];
    warnings.into_iter().flatten().collect()
}

fn on_mixing(sample: &Sample, drawn: &Drawn) -> Option<String> {
    let has_summary =
        sample.moments.is_some() || !(sample.parts.is_empty() && sample.outcomes.is_empty());
    Some(match sample.ess.zip(sample.r_hat) {
        Some((_, r_hat)) if r_hat > HIGHEST_R_HAT => format!(
            "The chains disagree (R-hat is {}), so the estimate cannot be trusted. They may need more samples, or be stuck apart, as hard observes can leave them.",
            r_hat_text(r_hat)
        ),
        Some((ess, _)) if ess < FEWEST_EFFECTIVE => format!(
            "The samples are worth only about {} independent ones, so the estimate is rough.",
            ess as u64
        ),
        Some(_) => return None,
        None if !has_summary => {
            "The results are too varied or too large to sum up. Return a number, or a tuple of numbers.".into()
        }
        None if !drawn.has_draws => return None,
        None if sample.samples < FEWEST_JUDGED || drawn.tally.lengths().any(|length| length < 8) => {
            "There are too few samples to tell how good the estimate is.".into()
        }
        None => "Every sample gave the same result. Others may be impossible, rare, or out of the chains' reach.".into(),
    })
}

/// Warns of the parts of the result that never changed while others did. The effective sample size
/// then speaks only of those others.
fn on_constant_parts(sample: &Sample) -> Option<String> {
    let constant = sample.parts.iter().zip(1..).filter(|(part, _)| part.variance == 0.0);
    let places: Vec<_> = constant.map(|(_, place): (_, u32)| place.to_string()).collect();
    let noun = if places.len() == 1 { "Part" } else { "Parts" };
    (sample.ess.is_some() && !places.is_empty()).then(|| {
        format!("{noun} {} of the result never changed. Other values may be impossible, rare, or out of the chains' reach.", listed(&places))
    })
}

/// Whether the farthest thousandth of the samples of some part gives half of its variance.
fn has_heavy_tails(sample: &Sample, drawn: &Drawn) -> bool {
    let is_heavy = |(part, moments): (usize, &super::Moments)| {
        let series = drawn.tally.part(part).concat();
        let mut squares: Vec<_> = series.iter().map(|x| (x - moments.mean).powi(2)).collect();
        let near = squares.len() - squares.len().div_ceil(1000);
        squares.select_nth_unstable_by(near, f64::total_cmp);
        squares.len() >= 100 && squares[near..].iter().sum::<f64>() > squares[..near].iter().sum()
    };
    // With few outcomes, a far one is merely rare.
    let are_few = (1..=super::MOST_BARS).contains(&sample.outcomes.len());
    !are_few && sample.moments.iter().chain(&sample.parts).enumerate().any(is_heavy)
}
