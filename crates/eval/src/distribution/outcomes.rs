//! The exact outcomes of a draw. An observed sample is a draw with one outcome, which rejects the
//! mass of all the others.

use std::collections::BTreeMap;

use dashu_base::{Abs, Gcd};
use dashu_int::UBig;
use pslice_cfg::NodeKind;
use pslice_distributions::{Family, Masses, OUTCOME_STEPS};
use pslice_syntax::ast::{Distribution, DistributionKind, Expr, ExprKind};
use pslice_syntax::builtins::ListDraw;
use pslice_syntax::{Diagnostic, Span};

use super::arguments::ArgumentReader;
use crate::expression::Evaluator;
use crate::fault::Stop;
use crate::inexact::needs_sampling;
use crate::{Arithmetic, Mass, Value};

/// The values that a draw gives with positive probability.
#[derive(Default)]
pub struct Outcomes {
    pub listed: Vec<(Value, Mass)>,
    /// The probability of the values cut off an infinite list.
    pub rest: Mass,
    /// The probability of the values that an observed sample rules out.
    pub rejected: Mass,
    /// Whether a float went into the probabilities.
    pub is_rounded: bool,
}

/// Floats that are meant to sum to 1 may miss it by 1 part in this many.
const ROUNDING: u32 = 1_000_000_000;

const FLOAT_HINT: &str = "work in floating point with `--float`, or estimate with `pslice sample`";

impl Outcomes {
    /// Returns the outcomes if they are exact. Fails if a float went into their probabilities.
    pub fn exact(self, span: Span) -> Result<Self, Stop> {
        if self.is_rounded {
            Err(needs_sampling(span, "a probability here is a float", FLOAT_HINT))
        } else {
            Ok(self)
        }
    }
}

impl Value {
    /// The value as an address. Fails unless it is a string.
    pub fn address(&self, span: Span) -> Result<&str, Stop> {
        let Value::Text(text) = self else {
            let message = format!("an address is a string, not {}", self.brief());
            return Err(Diagnostic::new(span, message).hint("write `\"x_\" + str(i)`").into());
        };
        Ok(text)
    }
}

impl Evaluator<'_, '_> {
    /// The outcomes of a draw or an observed sample. `depth` is as for [`Evaluator::outcomes`].
    /// Irrational probabilities need floating-point `arithmetic`.
    pub fn sampled(
        &mut self,
        node: &NodeKind,
        depth: u32,
        arithmetic: Arithmetic,
    ) -> Result<Outcomes, Stop> {
        let Some((distribution, address)) = node.sampled() else { return Ok(Outcomes::default()) };
        if let Some(address) = address {
            self.value(address)?.address(address.span)?;
        }
        let is_rounded = arithmetic == Arithmetic::Float
            && matches!(distribution.kind, DistributionKind::Named(family, _) if is_irrational(family));
        let observed =
            if let NodeKind::Observed(it) = node { Some(self.value(&it.value)?) } else { None };
        match (observed, is_rounded) {
            (None, false) => self.outcomes(distribution, depth),
            (None, true) => self.rounded_outcomes(distribution, depth),
            (Some(value), false) => self.observe(value, distribution),
            (Some(value), true) => self.rounded_observation(value, distribution),
        }
    }

    /// Lists the outcomes of a distribution. An infinite list is cut off where the remaining
    /// probability is below 2^-`depth`, or sooner if its fractions grow long.
    pub fn outcomes(&mut self, distribution: &Distribution, depth: u32) -> Result<Outcomes, Stop> {
        let span = distribution.span;
        match &distribution.kind {
            DistributionKind::Table(rows) => self.table(rows, span),
            DistributionKind::FromList(draw, list) => {
                Ok(Outcomes { listed: self.list_outcomes(*draw, list)?, ..Outcomes::default() })
            }
            DistributionKind::Named(family, arguments) => {
                let masses = family.masses().ok_or_else(|| inexact(*family, span))?;
                let mut draw = ArgumentReader::new(self, *family, arguments, span);
                draw.depth = depth;
                (masses.list)(&mut draw).map_err(|refused| draw.reason(refused))?;
                Ok(draw.outcomes)
            }
        }
    }

    /// The outcomes of observing `value`: its probability passes and the rest is rejected. Avoids
    /// listing the other values if the family allows that.
    pub fn observe(&mut self, value: Value, from: &Distribution) -> Result<Outcomes, Stop> {
        let (mass, is_rounded) = if let DistributionKind::Named(family, arguments) = &from.kind
            && let Some(Masses { of: Some(mass_of), .. }) = family.masses()
        {
            let mut draw = ArgumentReader::new(self, *family, arguments, from.span);
            let mass = mass_of(&mut draw, value.integer(from.span).ok());
            (mass.map_err(|refused| draw.reason(refused))?, draw.outcomes.is_rounded)
        } else if let DistributionKind::FromList(ListDraw::Shuffle, list) = &from.kind {
            (self.shuffle_mass(list, &value)?, false)
        } else {
            let all = self.outcomes(from, 0)?;
            let matching = all.listed.into_iter().filter(|(other, _)| other.equals(&value));
            (matching.fold(Mass::ZERO, |sum, (_, mass)| sum + mass), all.is_rounded)
        };
        let rejected = Mass::ONE - &mass;
        let listed = Vec::from_iter((!mass.is_zero()).then_some((value, mass)));
        Ok(Outcomes { listed, rejected, is_rounded, rest: Mass::ZERO })
    }

    fn table(&mut self, rows: &[(Expr, Expr)], span: Span) -> Result<Outcomes, Stop> {
        let is_checked = has_plain_probabilities(rows);
        let (mut total, mut is_rounded) = (Mass::ZERO, false);
        let mut masses = BTreeMap::<Value, Mass>::new();
        for (value, probability) in rows {
            let value = self.value(value)?;
            let probability = match &probability.kind {
                ExprKind::Number(number) if is_checked => number.value.clone(),
                _ => {
                    let written = self.value(probability)?;
                    is_rounded |= written.is_float();
                    let probability = self.probability(&written, probability.span)?;
                    self.budget.add(&mut total, probability.clone())?;
                    probability
                }
            };
            self.budget.spend(OUTCOME_STEPS)?;
            self.budget.add(masses.entry(value).or_default(), probability)?;
        }
        if is_rounded && (&total - Mass::ONE).abs() * Mass::from(ROUNDING) < Mass::ONE {
            masses.values_mut().for_each(|mass| *mass /= &total);
        } else if !is_checked && !total.is_one() {
            let message = format!("the probabilities sum to {}, not 1", as_written(total));
            let hint = "write exact fractions such as `1/3`, or use `Categorical` for weights";
            return Err(Diagnostic::new(span, message).hint(hint).into());
        }
        let listed = masses.into_iter().filter(|(_, mass)| !mass.is_zero()).collect();
        Ok(Outcomes { listed, is_rounded, ..Outcomes::default() })
    }
}

/// Whether the distribution is continuous, or has irrational probabilities.
pub fn is_never_exact(distribution: &Distribution) -> bool {
    matches!(distribution.kind, DistributionKind::Named(family, _) if !family.is_exact())
}

/// Whether the family is discrete, and yet has no exact masses.
fn is_irrational(family: Family) -> bool {
    !family.is_exact() && family.support().is_discrete()
}

/// Whether a table's probabilities are numerals that sum to 1, as far as machine words can tell.
pub fn has_plain_probabilities(rows: &[(Expr, Expr)]) -> bool {
    let add = |(sum, common): (u64, u64), (_, probability): &(Expr, Expr)| {
        let ExprKind::Number(number) = &probability.kind else { return None };
        let numerator = u64::try_from(number.value.numerator()).ok()?;
        let denominator = u64::try_from(number.value.denominator()).ok()?;
        let missing = denominator / denominator.gcd(common);
        let common = common.checked_mul(missing)?;
        let more = numerator.checked_mul(common / denominator)?;
        Some((sum.checked_mul(missing)?.checked_add(more)?, common))
    };
    rows.iter().try_fold((0, 1), add).is_some_and(|(sum, common)| sum == common)
}

/// The error for exact evaluation of a family that has no exact masses.
fn inexact(family: Family, span: Span) -> Stop {
    let (why, hint) = if is_irrational(family) {
        ("has irrational probabilities", FLOAT_HINT)
    } else if family == Family::Uniform {
        ("is continuous", "estimate it with `pslice sample`; for integers, write `UniformInt`")
    } else {
        ("is continuous", "estimate it with `pslice sample`")
    };
    needs_sampling(span, &format!("`{}` {why}", family.builtin().name), hint)
}

/// Formats a sum of probabilities, as a decimal if it has a short one, since a sum of decimals
/// reads best that way.
fn as_written(number: Mass) -> String {
    const MOST_PLACES: usize = 18;
    let scaled = |places| &number * Mass::from(UBig::from(10u8).pow(places));
    match (1..=MOST_PLACES).find(|&places| scaled(places).is_int()).filter(|_| !number.is_int()) {
        Some(places) => {
            let digits = format!("{:0>width$}", scaled(places).to_string(), width = places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            format!("{whole}.{fraction}")
        }
        None => Value::from(number).brief(),
    }
}
