//! Random values of each measure: drawn afresh, or near a given one.

use libm::{exp, log};
use pslice_eval::Value;
use pslice_syntax::Span;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Exp1, Gamma, Poisson, StandardNormal};

use super::rounding::ALMOST_ONE;
use super::{Chance, Measure, integer, items};

/// Its stream is the same on every platform, and fixed across releases of its crate.
pub type Generator = rand_pcg::Pcg64Mcg;

/// One of the many generators that come of one seed.
pub fn generator(seed: u64, stream: u64) -> Generator {
    let base: u64 = Generator::seed_from_u64(seed).random();
    Generator::seed_from_u64(base.wrapping_add(stream))
}

impl Measure {
    /// A value that rounds to an end of the support is moved just inside it.
    pub fn draw(&self, random: &mut Generator) -> Value {
        let positive = |x: f64| Value::Float(x.clamp(f64::MIN_POSITIVE, f64::MAX));
        match *self {
            Measure::Bernoulli(Chance { p, .. }) => Value::Bool(random.random::<f64>() < p),
            Measure::UniformInt(low, high) => Value::Int(random.random_range(low..=high)),
            Measure::Binomial(trials, Chance { p, .. }) => Value::Int(
                Binomial::new(trials as u64, p).map_or(0, |measure| random.sample(measure) as i64),
            ),
            Measure::Categorical(ref chances) => Value::Int(row(chances, random) as i64),
            Measure::Table(ref values, ref chances) => values[row(chances, random)].clone(),
            Measure::Geometric(chance) => {
                Value::Int((random.sample::<f64, _>(Exp1) / -chance.log_q()) as i64)
            }
            // The library refuses a rate of 0.
            Measure::Poisson(rate) => {
                Value::Int(Poisson::new(rate).map_or(0.0, |measure| random.sample(measure)) as i64)
            }
            Measure::Uniform(low, high) => {
                Value::Float((low + (high - low) * random.random::<f64>()).min(high))
            }
            Measure::Normal(mean, deviation) => {
                Value::Float((mean + deviation * normal(random)).clamp(f64::MIN, f64::MAX))
            }
            Measure::Beta(a, b) => {
                let odds = log_gamma(a, random) - log_gamma(b, random);
                positive((1.0 / (1.0 + exp(-odds))).min(ALMOST_ONE))
            }
            Measure::Gamma(shape, scale) => positive(exp(log(scale) + log_gamma(shape, random))),
            Measure::InverseGamma(shape, scale) => {
                positive(exp(log(scale) - log_gamma(shape, random)))
            }
            Measure::Exponential(rate) => positive(random.sample::<f64, _>(Exp1) / rate),
            Measure::Dirichlet(ref shapes) => {
                let logs: Vec<_> = shapes.iter().map(|&shape| log_gamma(shape, random)).collect();
                let most = logs.iter().copied().fold(f64::MIN, f64::max);
                let total: f64 = logs.iter().map(|log| exp(log - most)).sum();
                list(logs.iter().map(|log| positive(exp(log - most) / total)).collect())
            }
        }
    }

    /// A value near `value`, from which `value` is just as likely to be proposed. Steps are about
    /// `reach` times the measure's own spread. `None` where there is no other value.
    pub(crate) fn nudge(&self, value: &Value, reach: f64, random: &mut Generator) -> Option<Value> {
        let step = |random: &mut Generator| reach * self.spread() * normal(random);
        match self {
            Measure::Bernoulli(_) => Some(Value::Bool(integer(value)? == 0)),
            Measure::Categorical(chances) => {
                Some(
                    Value::Int(other_than(integer(value)? as usize, chances.len(), random)? as i64),
                )
            }
            Measure::Table(..) => None,
            Measure::UniformInt(..)
            | Measure::Binomial(..)
            | Measure::Geometric(_)
            | Measure::Poisson(_) => {
                let step = step(random);
                integer(value)?.checked_add((step.trunc() + step.signum()) as i64).map(Value::Int)
            }
            Measure::Dirichlet(shapes) => {
                let from = random.random_range(0..shapes.len() as u64) as usize;
                let (to, step) = (other_than(from, shapes.len(), random)?, step(random));
                let mut shares = items(value)?.to_vec();
                shares[from] = Value::Float(shares[from].to_float()? - step);
                shares[to] = Value::Float(shares[to].to_float()? + step);
                Some(list(shares))
            }
            _ => Some(value.to_float()? + step(random)).filter(|x| x.is_finite()).map(Value::Float),
        }
    }

    /// About how far apart its values lie.
    pub(super) fn spread(&self) -> f64 {
        match *self {
            Measure::UniformInt(low, high) => high.abs_diff(low) as f64 / 2.0,
            Measure::Binomial(trials, Chance { p, q }) => (trials as f64 * p * q).sqrt(),
            Measure::Geometric(chance) => 1.0 / chance.p,
            Measure::Poisson(rate) => rate.sqrt(),
            Measure::Uniform(low, high) => (high - low) / 2.0,
            Measure::Normal(_, deviation) => deviation,
            Measure::Beta(a, b) => 0.5 / (a + b + 1.0).sqrt(),
            Measure::Gamma(shape, scale) => shape.sqrt() * scale,
            Measure::InverseGamma(shape, scale) => scale / (shape + 1.0),
            Measure::Exponential(rate) => 1.0 / rate,
            Measure::Dirichlet(ref shapes) => 0.5 / (shapes.iter().sum::<f64>() + 1.0).sqrt(),
            Measure::Bernoulli(_) | Measure::Categorical(_) | Measure::Table(..) => 1.0,
        }
    }
}

fn normal(random: &mut Generator) -> f64 {
    random.sample(StandardNormal)
}

/// The logarithm of a draw from Gamma(`shape`, 1), which a small shape would round to 0.
fn log_gamma(shape: f64, random: &mut Generator) -> f64 {
    // Marsaglia and Tsang's boost: a Gamma(a + 1) draw times U^(1/a) is a Gamma(a) draw.
    let boosted = Gamma::new(shape + 1.0, 1.0).map_or(1.0, |measure| random.sample(measure));
    (log(boosted) - random.sample::<f64, _>(Exp1) / shape).max(f64::MIN / 2.0)
}

fn row(chances: &[f64], random: &mut Generator) -> usize {
    let mut left: f64 = random.random();
    let reached = chances.iter().position(|chance| {
        left -= chance;
        left < 0.0
    });
    reached.or_else(|| chances.iter().rposition(|&chance| chance > 0.0)).unwrap_or(0)
}

fn other_than(index: usize, count: usize, random: &mut Generator) -> Option<usize> {
    (count > 1).then(|| (index + random.random_range(1..count as u64) as usize) % count)
}

/// It is flat, and as long as the list of its parameters, so it is within the limits on values.
fn list(shares: Vec<Value>) -> Value {
    Value::list(shares, Span::default()).unwrap_or(Value::Null)
}
