//! The outcomes, in floating point, of a discrete draw whose probabilities are irrational.

use std::f64::consts::LN_2;

use dashu_int::UBig;
use libm::{exp, expm1, floor, log};
use pslice_distributions::{DRAW_STEPS, OUTCOME_STEPS};
use pslice_syntax::ast::Distribution;

use super::Outcomes;
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::inexact::needs_sampling;
use crate::limits::MAX_DRAW_WIDTH;
use crate::{Mass, Value};

impl Evaluator<'_, '_> {
    /// Lists the values that are at least 2^-`depth` times as likely as the likeliest. The two
    /// tails beyond them are the rest.
    pub(super) fn rounded_outcomes(
        &mut self,
        from: &Distribution,
        depth: u32,
    ) -> Result<Outcomes, Stop> {
        let measure = self.measure(from)?;
        let Some(mode) = measure.mode().filter(|mode| mode.unsigned_abs() <= MAX_DRAW_WIDTH as u64)
        else {
            let hint = "estimate it with `pslice sample`";
            return Err(needs_sampling(from.span, "this draw has too many values to list", hint));
        };
        let log_mass = |value: i64| measure.log_density(&Value::Int(value));
        let least = log_mass(mode) - f64::from(depth) * LN_2;
        let mut outcomes = Outcomes { is_rounded: true, ..Outcomes::default() };
        for (mut value, step) in [(mode, -1), (mode + 1, 1)] {
            while log_mass(value) >= least {
                outcomes.listed.push((Value::Int(value), self.exponential(log_mass(value))?));
                value += step;
            }
            // The tail is summed in units of its first term, so that it cannot underflow.
            let (first, mut term, mut tail) = (log_mass(value), 1.0, 0.0);
            while first.is_finite() && tail + term > tail {
                self.budget.spend(DRAW_STEPS as u64)?;
                (tail, value) = (tail + term, value + step);
                term = exp(log_mass(value) - first);
            }
            outcomes.rest += self.exponential(first + log(tail))?;
            if step < 0 {
                outcomes.listed.reverse();
            }
        }
        Ok(outcomes)
    }

    /// The outcomes of observing `value`.
    pub(super) fn rounded_observation(
        &mut self,
        value: Value,
        from: &Distribution,
    ) -> Result<Outcomes, Stop> {
        let log_mass = self.measure(from)?.log_density(&value);
        let mass = self.exponential(log_mass)?;
        Ok(Outcomes {
            listed: Vec::from_iter((!mass.is_zero()).then_some((value, mass))),
            rejected: Mass::try_from(-expm1(log_mass)).unwrap_or_default(),
            is_rounded: true,
            rest: Mass::ZERO,
        })
    }

    /// The probability that has this logarithm, to a float's digits but without underflow.
    fn exponential(&mut self, logarithm: f64) -> Result<Mass, Stop> {
        if !logarithm.is_finite() {
            return Ok(Mass::ZERO);
        }
        let halvings = floor(-logarithm / LN_2).max(0.0);
        self.budget.spend(4 * OUTCOME_STEPS + (halvings / 8.0) as u64)?;
        let shift = u32::try_from(halvings as u64).map_err(|_| Stop::OutOfBudget)?;
        let leading = Mass::try_from(exp(logarithm + halvings * LN_2)).unwrap_or_default();
        Ok(leading / Mass::from(UBig::ONE << shift as usize))
    }
}
