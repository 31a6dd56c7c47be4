//! Sorts numbers into bins with round edges.

use serde::Serialize;

use crate::decimal::to_place;

const ABOUT_BINS: f64 = 20.0;

/// The share of the samples at each end that may be left out.
const TAIL: f64 = 0.002;

/// How far beyond the quartiles the bins may reach, in interquartile ranges.
const FENCE: f64 = 5.0;

/// A histogram's bin, which holds the numbers from `from` up to but not including `to`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Bin {
    pub from: f64,
    pub to: f64,
    pub probability: f64,
}

impl Bin {
    pub fn edges(&self) -> [String; 2] {
        [self.from, self.to].map(|edge| to_place(edge, self.to - self.from))
    }
}

/// Rounds `step` up to 1, 2 or 5 times a power of ten.
pub(crate) fn round_step(step: f64) -> f64 {
    let power: f64 = format!("1e{}", step.log10().floor()).parse().unwrap_or(1.0);
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&round| round >= step)
        .unwrap_or(10.0 * power)
}

/// Sorts the samples of all chains into bins of equal width, leaving out outliers. Returns no bins
/// if the numbers are too large to subtract.
pub fn bins(chains: &[&[f64]]) -> Vec<Bin> {
    let mut numbers = chains.concat();
    numbers.sort_unstable_by(f64::total_cmp);
    let quantile = |share: f64| numbers[((numbers.len() - 1) as f64 * share).round() as usize];
    let (mut low, mut high) = (quantile(TAIL), quantile(1.0 - TAIL));
    let reach = FENCE * (quantile(0.75) - quantile(0.25));
    if reach > 0.0 {
        (low, high) = (low.max(quantile(0.25) - reach), high.min(quantile(0.75) + reach));
    }
    let are_whole = numbers.iter().all(|number| number.fract() == 0.0);
    let finest = if are_whole { 1.0 } else { f64::MIN_POSITIVE.sqrt() }
        .max(low.abs().max(high.abs()) * 1e-12);
    let width = round_step(
        (if high > low { high - low } else { low.abs() } / ABOUT_BINS / 1.5).max(finest),
    );
    let (first, last) = ((low / width).floor(), (high / width).floor());
    if !((high - low).is_finite() && (high.abs().max(low.abs()) + 2.0 * width).is_finite()) {
        return Vec::new();
    }
    // Each edge is rounded by way of its decimal form, so that three times 0.1 is 0.3.
    let edge = |index: f64| format!("{:.14e}", index * width).parse().unwrap_or(index * width);
    let below = |edge: f64| numbers.partition_point(|&number| number < edge);
    let bin = |index: i32| {
        let (from, to) = (edge(first + f64::from(index)), edge(first + f64::from(index) + 1.0));
        Bin { from, to, probability: (below(to) - below(from)) as f64 / numbers.len() as f64 }
    };
    (0..=(last - first) as i32).map(bin).collect()
}
