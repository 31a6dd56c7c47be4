//! What the sampler needs of one distribution: its density, and random values.

use rand::{RngExt, SeedableRng};

use crate::numerics::{normal, two_indices};

/// What one draw and its density cost, in steps of the evaluator's budget.
pub const DRAW_STEPS: usize = 8;

/// The source of random numbers. Its stream is the same on every platform, and fixed across
/// releases of its crate.
pub type Generator = rand_pcg::Pcg64Mcg;

/// Makes the generator for one of the many streams of a seed.
pub fn generator(seed: u64, stream: u64) -> Generator {
    let base: u64 = Generator::seed_from_u64(seed).random();
    Generator::seed_from_u64(base.wrapping_add(stream))
}

/// A value of the kind that a family's [`Support`](crate::Support) holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Variate {
    Boolean(bool),
    Integer(i64),
    Real(f64),
    Shares(Vec<f64>),
}

impl Variate {
    /// The integer, if it is one from `low` to `high`.
    pub(crate) fn integer(&self, low: i64, high: i64) -> Option<i64> {
        if let Self::Integer(k) = *self { (low..=high).contains(&k).then_some(k) } else { None }
    }

    /// The real number, if it is one from `low` to `high`.
    pub(crate) fn real(&self, low: f64, high: f64) -> Option<f64> {
        if let Self::Real(x) = *self { (low..=high).contains(&x).then_some(x) } else { None }
    }
}

/// One member of a family, with checked parameters in floating point. It must calculate with
/// `libm` and not with the methods of `f64`, so that a seed gives one chain on every platform.
pub trait Sampleable {
    /// The logarithm of the density, or of the probability if the distribution is discrete. `None`
    /// outside the support.
    fn log_density(&self, value: &Variate) -> Option<f64>;

    /// Draws a value. Its log-density must be finite, so a value that rounds to an end of the
    /// support is moved just inside it.
    fn draw(&self, random: &mut Generator) -> Variate;

    /// The scale of the distribution's values, such as its standard deviation.
    fn spread(&self) -> f64;

    /// Proposes a value near `value`, symmetrically: `value` is just as likely to be proposed from
    /// there. Steps are about `reach` times the [spread](Self::spread). `None` if there is no other
    /// value.
    fn nudge(&self, value: Variate, reach: f64, random: &mut Generator) -> Option<Variate> {
        random_walk(value, reach * self.spread(), random)
    }

    /// What one draw and its density cost. Override it if that work grows with the parameters.
    fn steps(&self) -> usize {
        DRAW_STEPS
    }

    /// The likeliest value of a distribution on the integers that has no exact masses. With it, the
    /// evaluator lists the values in floating point. It promises that the probabilities fall ever
    /// faster away from there, and that `log_density` keeps its digits for large parameters.
    fn mode(&self) -> Option<i64> {
        None
    }

    /// How many numbers make up one value.
    fn dimension(&self) -> usize {
        1
    }

    /// If `value` is an *atom*, the logarithm of its mass over its density.
    ///
    /// A small shape puts much of the mass nearer to an end of the support than any float. Every
    /// such draw becomes the one float next to that end, the atom. A chain must weigh an atom by
    /// that mass, and not by the density there.
    fn log_atom_width(&self, _value: &Variate) -> Option<f64> {
        None
    }

    /// Whether the distribution lies on only a few hundred floats, if they are as large as `x`.
    fn is_too_narrow_at(&self, x: f64) -> bool {
        self.spread() < 1e-13 * x.abs()
    }
}

fn random_walk(value: Variate, deviation: f64, random: &mut Generator) -> Option<Variate> {
    let step = |random: &mut Generator| deviation * normal(random);
    match value {
        Variate::Boolean(truth) => Some(Variate::Boolean(!truth)),
        Variate::Integer(k) => {
            let step = step(random);
            k.checked_add((step.trunc() + step.signum()) as i64).map(Variate::Integer)
        }
        Variate::Real(x) => Some(x + step(random)).filter(|x| x.is_finite()).map(Variate::Real),
        Variate::Shares(mut shares) => {
            let ((from, to), step) = (two_indices(shares.len(), random)?, step(random));
            shares[from] -= step;
            shares[to] += step;
            Some(Variate::Shares(shares))
        }
    }
}
