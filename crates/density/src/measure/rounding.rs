//! Where floats cannot follow a continuous measure.
//!
//! A small shape puts much of a measure's mass nearer to an end of its support than any float. Every
//! such draw becomes the one float next to that end, an *atom*. A chain must weigh an atom by that
//! mass, and not by the density there.

use libm::log;
use pslice_eval::Value;

use super::{Measure, items};

const LEAST: f64 = f64::MIN_POSITIVE;

/// The greatest float below 1.
pub(super) const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// A measure narrower than this share of its values lies on only a few hundred floats.
const FINEST: f64 = 1e-13;

impl Measure {
    /// For an atom, the logarithm of its mass over its density. Near the end a density is a power
    /// x^(a − 1), whose integral up to m is m/a times its value at m.
    pub(crate) fn log_atom_width(&self, value: &Value) -> Option<f64> {
        let width = |distance: f64, shape: f64| log(distance) - log(shape);
        match (self, value) {
            (&(Measure::Gamma(shape, _) | Measure::Beta(shape, _)), &Value::Float(LEAST)) => {
                Some(width(LEAST, shape))
            }
            (&Measure::Beta(_, shape), &Value::Float(ALMOST_ONE)) => {
                Some(width(1.0 - ALMOST_ONE, shape))
            }
            (&Measure::InverseGamma(shape, _), &Value::Float(f64::MAX)) => {
                Some(width(f64::MAX, shape))
            }
            (Measure::Dirichlet(shapes), _) => {
                let shares = shapes.iter().zip(items(value)?);
                let atoms = shares.filter(|(_, share)| matches!(share, Value::Float(LEAST)));
                atoms.map(|(&shape, _)| width(LEAST, shape)).reduce(|sum, next| sum + next)
            }
            _ => None,
        }
    }

    /// Whether rounding has changed the measure near this value in a way that no atom allows for.
    pub(crate) fn is_lost_at(&self, value: &Value) -> bool {
        let &Value::Float(x) = value else { return false };
        let is_cut = x == LEAST || x.abs() == f64::MAX;
        self.log_atom_width(value).is_none()
            && (is_cut
                || !matches!(self, Measure::InverseGamma(..)) && self.spread() < FINEST * x.abs())
    }
}
