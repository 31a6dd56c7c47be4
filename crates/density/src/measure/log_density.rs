//! The density of each measure: by length for a continuous one, and otherwise the probability.

use libm::{lgamma, log, log1p};
use pslice_eval::Value;

use super::{Measure, SUM_TOLERANCE, integer, items};

/// log √(2π)
const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

impl Measure {
    /// −∞ outside the support, which leaves out any end at which the density is infinite.
    pub fn log_density(&self, value: &Value) -> f64 {
        self.in_support(value).filter(|log| log.is_finite()).unwrap_or(f64::NEG_INFINITY)
    }

    fn in_support(&self, value: &Value) -> Option<f64> {
        let count = |most: i64| integer(value).filter(|count| (0..=most).contains(count));
        let real = |low: f64, high: f64| value.to_float().filter(|x| (low..=high).contains(x));
        Some(match *self {
            Measure::Bernoulli(chance) if count(1)? == 1 => log(chance.p),
            Measure::Bernoulli(chance) => chance.log_q(),
            Measure::UniformInt(low, high) => {
                integer(value).filter(|value| (low..=high).contains(value))?;
                -log(high.abs_diff(low) as f64 + 1.0)
            }
            Measure::Binomial(trials, chance) => {
                let successes = count(trials)?;
                let (k, rest) = (successes as f64, (trials - successes) as f64);
                let ways = lgamma(trials as f64 + 1.0) - lgamma(k + 1.0) - lgamma(rest + 1.0);
                ways + times(k, log(chance.p)) + times(rest, chance.log_q())
            }
            Measure::Categorical(ref chances) => {
                log(chances[count(chances.len() as i64 - 1)? as usize])
            }
            Measure::Table(ref values, ref chances) => {
                let rows = values.iter().zip(chances.iter()).filter(|(row, _)| row.equals(value));
                log(rows.map(|(_, chance)| chance).sum())
            }
            Measure::Geometric(chance) => {
                log(chance.p) + times(count(i64::MAX)? as f64, chance.log_q())
            }
            Measure::Poisson(rate) => {
                let k = count(i64::MAX)? as f64;
                times(k, log(rate)) - rate - lgamma(k + 1.0)
            }
            Measure::Uniform(low, high) => real(low, high).map(|_| -log(high - low))?,
            Measure::Normal(mean, deviation) => {
                let z = (value.to_float()? - mean) / deviation;
                -0.5 * z * z - log(deviation) - LOG_ROOT_TAU
            }
            Measure::Beta(a, b) => {
                let x = real(0.0, 1.0)?;
                let scale = lgamma(a + b) - lgamma(a) - lgamma(b);
                scale + times(a - 1.0, log(x)) + times(b - 1.0, log1p(-x))
            }
            Measure::Gamma(shape, scale) => {
                let x = real(0.0, f64::MAX)?;
                times(shape - 1.0, log(x)) - x / scale - lgamma(shape) - shape * log(scale)
            }
            Measure::InverseGamma(shape, scale) => {
                let x = real(0.0, f64::MAX)?;
                shape * log(scale) - lgamma(shape) - (shape + 1.0) * log(x) - scale / x
            }
            Measure::Exponential(rate) => log(rate) - rate * real(0.0, f64::MAX)?,
            Measure::Dirichlet(ref shapes) => dirichlet(shapes, items(value)?)?,
        })
    }
}

fn dirichlet(shapes: &[f64], shares: &[Value]) -> Option<f64> {
    let (mut total, mut sum) = (lgamma(shapes.iter().sum()), 0.0);
    for (&shape, share) in shapes.iter().zip(shares) {
        let share = share.to_float().filter(|&share| share >= 0.0)?;
        total += times(shape - 1.0, log(share)) - lgamma(shape);
        sum += share;
    }
    (shapes.len() == shares.len() && (sum - 1.0).abs() <= SUM_TOLERANCE).then_some(total)
}

/// The logarithm of a power, where 0⁰ is 1.
fn times(exponent: f64, log_base: f64) -> f64 {
    if exponent == 0.0 { 0.0 } else { exponent * log_base }
}
