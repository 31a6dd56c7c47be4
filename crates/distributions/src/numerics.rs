//! Floating-point helpers that several families share.

use libm::{log, log1p};
use rand::RngExt;
use rand_distr::{Exp1, Gamma, StandardNormal};

use crate::Generator;

/// How far from 1 rounding may take a sum of probabilities.
pub const SUM_TOLERANCE: f64 = 1e-9;

/// The least positive normal float: the least that has all its digits.
pub const LEAST: f64 = f64::MIN_POSITIVE;

/// A probability with its complement, which rounding a probability near 1 would lose.
#[derive(Clone, Copy, Debug)]
pub struct Chance {
    pub p: f64,
    pub q: f64,
}

impl From<f64> for Chance {
    fn from(p: f64) -> Self {
        Self { p, q: 1.0 - p }
    }
}

impl Chance {
    pub(crate) fn log_q(self) -> f64 {
        if self.p < 0.5 { log1p(-self.p) } else { log(self.q) }
    }
}

/// The logarithm of a power, where 0⁰ is 1.
pub fn log_power(exponent: f64, log_base: f64) -> f64 {
    if exponent == 0.0 { 0.0 } else { exponent * log_base }
}

/// The logarithm of an [atom](crate::Sampleable::log_atom_width)'s mass over its density, at
/// `distance` from an end of the support. The density there is a power x^(a − 1), whose integral up
/// to m is m/a times its value at m.
pub fn log_width(distance: f64, shape: f64) -> f64 {
    log(distance) - log(shape)
}

/// The nearest float that is above 0 and finite.
pub fn positive(x: f64) -> f64 {
    x.clamp(LEAST, f64::MAX)
}

/// A draw from Normal(0, 1).
pub fn normal(random: &mut Generator) -> f64 {
    random.sample(StandardNormal)
}

/// A draw from Exponential(1).
pub fn exponential(random: &mut Generator) -> f64 {
    random.sample(Exp1)
}

/// The logarithm of a draw from Gamma(`shape`, 1), which a small shape would round to 0.
pub fn log_gamma_draw(shape: f64, random: &mut Generator) -> f64 {
    // Marsaglia and Tsang's boost: a Gamma(a + 1) draw times U^(1/a) is a Gamma(a) draw.
    let boosted = Gamma::new(shape + 1.0, 1.0).map_or(1.0, |gamma| random.sample(gamma));
    (log(boosted) - exponential(random) / shape).max(f64::MIN / 2.0)
}

/// A random index below `count` that is not `index`.
pub fn other_than(index: usize, count: usize, random: &mut Generator) -> Option<usize> {
    (count > 1).then(|| (index + random.random_range(1..count as u64) as usize) % count)
}

/// Puts `items` in a uniformly random order (Fisher–Yates).
pub fn permute<T>(items: &mut [T], random: &mut Generator) {
    for last in 1..items.len() {
        items.swap(last, random.random_range(0..=last as u64) as usize);
    }
}

/// Two different random indices below `count`. `None` if there are not that many.
pub fn two_indices(count: usize, random: &mut Generator) -> Option<(usize, usize)> {
    let first = (count > 0).then(|| random.random_range(0..count as u64) as usize)?;
    Some((first, other_than(first, count, random)?))
}
