//! What the distributions give.

use std::collections::BTreeMap;

use dashu_base::{Abs, Gcd};
use dashu_int::{IBig, UBig};
use pslice_syntax::ast::{Distribution, DistributionKind, Expr, ExprKind};
use pslice_syntax::builtins::Family;
use pslice_syntax::{Diagnostic, Span};

use crate::budget::{bits, words};
use crate::expression::Evaluator;
use crate::fault::{Stop, failure};
use crate::inexact::needs_sampling;
use crate::limits::MAX_DRAW_WIDTH;
use crate::{Mass, Value, functions};

/// The values of positive probability.
#[derive(Default)]
pub struct Outcomes {
    pub listed: Vec<(Value, Mass)>,
    /// The probability of the values left off an endless list.
    pub rest: Mass,
    /// That of the values which an observed sample rules out.
    pub rejected: Mass,
    /// Whether a float went into the probabilities.
    pub is_rounded: bool,
}

/// What it costs to hold one outcome.
const OUTCOME_STEPS: u64 = 16;

/// Floats that are meant to sum to 1 may miss it by 1 part in this many.
const ROUNDING: u32 = 1_000_000_000;

impl Outcomes {
    /// Fails if they would pass a float off as an exact fraction.
    pub fn exact(self, span: Span) -> Result<Self, Stop> {
        let hint = "work in floating point with `--float`, or estimate with `pslice sample`";
        if self.is_rounded {
            Err(needs_sampling(span, "a probability here is a float", hint))
        } else {
            Ok(self)
        }
    }
}

impl Evaluator<'_, '_> {
    /// An endless list of outcomes ends where the rest is below 2^-`depth`, or sooner if its
    /// fractions grow long.
    pub fn outcomes(&mut self, distribution: &Distribution, depth: u32) -> Result<Outcomes, Stop> {
        let (span, mut is_rounded) = (distribution.span, false);
        let rounds = &mut is_rounded;
        let mut listed = match &distribution.kind {
            DistributionKind::Table(rows) => self.table(rows, span, rounds)?,
            DistributionKind::Named(family, parameters) => match (family, &parameters[..]) {
                (Family::Bernoulli, [p]) => {
                    let p = self.probability(p, rounds)?;
                    vec![(Value::Bool(false), Mass::ONE - &p), (Value::Bool(true), p)]
                }
                (Family::UniformInt, [low, high]) => self.uniform(low, high, span)?,
                (Family::Binomial, [trials, p]) => self.binomial(trials, p, span, rounds)?,
                (Family::Categorical, [weights]) => self.categorical(weights, rounds)?,
                (Family::Geometric, [p]) => return self.geometric(p, depth),
                _ => return Err(inexact(*family, span)),
            },
        };
        listed.retain(|(_, probability)| !probability.is_zero());
        Ok(Outcomes { listed, is_rounded, ..Outcomes::default() })
    }

    pub fn probability(&mut self, expression: &Expr, is_rounded: &mut bool) -> Result<Mass, Stop> {
        let value = self.value(expression)?;
        *is_rounded |= value.is_float();
        let p = value.number(expression.span)?.into_owned();
        self.budget.spend_on(&p, &p)?;
        if p < Mass::ZERO || p > Mass::ONE {
            let message = format!("{} is not a probability", value.brief());
            return Err(Diagnostic::new(expression.span, message)
                .hint("it must lie from 0 to 1")
                .into());
        }
        Ok(p)
    }

    fn integer(&mut self, expression: &Expr) -> Result<IBig, Stop> {
        self.value(expression)?.integer(expression.span)
    }

    /// Those of `UniformInt`.
    pub fn bounds(&mut self, low: &Expr, high: &Expr, span: Span) -> Result<(IBig, IBig), Stop> {
        let (low, high) = (self.integer(low)?, self.integer(high)?);
        if high < low {
            let [low, high] = [low, high].map(|bound| Value::from(Mass::from(bound)).brief());
            return Err(failure(span, format!("there is no integer from {low} up to {high}")));
        }
        Ok((low, high))
    }

    /// That of `Binomial`.
    pub fn trials(&mut self, trials: &Expr) -> Result<IBig, Stop> {
        match self.integer(trials)? {
            count if count < IBig::ZERO => {
                Err(failure(trials.span, "the number of trials is negative"))
            }
            count => Ok(count),
        }
    }

    /// That of `Geometric`.
    pub fn success_chance(
        &mut self,
        parameter: &Expr,
        is_rounded: &mut bool,
    ) -> Result<Mass, Stop> {
        match self.probability(parameter, is_rounded)? {
            p if p.is_zero() => {
                Err(failure(parameter.span, "`Geometric` needs a probability above 0"))
            }
            p => Ok(p),
        }
    }

    fn uniform(&mut self, low: &Expr, high: &Expr, span: Span) -> Result<Vec<(Value, Mass)>, Stop> {
        let (low, high) = self.bounds(low, high, span)?;
        let width = checked_width(high - &low + IBig::ONE, span)?;
        self.budget.spend(width as u64 * (OUTCOME_STEPS + 2 * words(&low.clone().into())))?;
        let each = Mass::from_parts(IBig::ONE, width.into());
        Ok((0..width).map(|offset| (Mass::from(&low + offset).into(), each.clone())).collect())
    }

    fn binomial(
        &mut self,
        trials: &Expr,
        p: &Expr,
        span: Span,
        is_rounded: &mut bool,
    ) -> Result<Vec<(Value, Mass)>, Stop> {
        let count = checked_width(self.trials(trials)? + IBig::ONE, span)? - 1;
        let p = self.probability(p, is_rounded)?;
        let q = Mass::ONE - &p;
        if q.is_zero() {
            return Ok(vec![(Value::Int(count as i64), Mass::ONE)]);
        }
        let term_words = count as u64 * bits(&p) as u64 / 64;
        self.budget.spend((count as u64).saturating_mul(OUTCOME_STEPS + 2 * term_words))?;
        let (odds, mut term) = (&p / &q, q.pow(count as isize));
        let mut listed = Vec::new();
        for successes in 0..=count {
            let ways = Mass::from_parts((count - successes).into(), UBig::from(successes + 1));
            let next = self.budget.product(&term, &(&odds * ways))?;
            listed.push((Value::Int(successes as i64), std::mem::replace(&mut term, next)));
        }
        Ok(listed)
    }

    fn categorical(
        &mut self,
        weights: &Expr,
        is_rounded: &mut bool,
    ) -> Result<Vec<(Value, Mass)>, Stop> {
        let (span, list) = (weights.span, self.value(weights)?);
        let mut total = Mass::ZERO;
        let mut listed = Vec::new();
        for (index, value) in functions::items(&list, span)?.iter().enumerate() {
            let weight = value.number(span)?.into_owned();
            *is_rounded |= value.is_float();
            if weight < Mass::ZERO {
                return Err(failure(span, format!("the weight {} is negative", value.brief())));
            }
            self.budget.add(&mut total, weight.clone())?;
            listed.push((Value::Int(index as i64), weight));
        }
        if total.is_zero() {
            return Err(failure(span, "no weight is above 0"));
        }
        let scale = Mass::ONE / total;
        for (_, weight) in &mut listed {
            *weight = self.budget.product(weight, &scale)?;
        }
        Ok(listed)
    }

    fn table(
        &mut self,
        rows: &[(Expr, Expr)],
        span: Span,
        is_rounded: &mut bool,
    ) -> Result<Vec<(Value, Mass)>, Stop> {
        let is_checked = has_plain_probabilities(rows);
        let mut total = Mass::ZERO;
        let mut masses = BTreeMap::<Value, Mass>::new();
        for (value, probability) in rows {
            let value = self.value(value)?;
            let probability = match &probability.kind {
                ExprKind::Number(number) if is_checked => number.value.clone(),
                _ => {
                    let probability = self.probability(probability, is_rounded)?;
                    self.budget.add(&mut total, probability.clone())?;
                    probability
                }
            };
            self.budget.spend(OUTCOME_STEPS)?;
            self.budget.add(masses.entry(value).or_default(), probability)?;
        }
        if *is_rounded && (&total - Mass::ONE).abs() * Mass::from(ROUNDING) < Mass::ONE {
            masses.values_mut().for_each(|mass| *mass /= &total);
        } else if !is_checked && !total.is_one() {
            let message = format!("the probabilities sum to {}, not 1", as_written(total));
            let hint = "write exact fractions such as `1/3`, or use `Categorical` for weights";
            return Err(Diagnostic::new(span, message).hint(hint).into());
        }
        Ok(masses.into_iter().collect())
    }

    fn geometric(&mut self, parameter: &Expr, depth: u32) -> Result<Outcomes, Stop> {
        const BITS_PER_DEPTH: usize = 32;
        let mut outcomes = Outcomes { rest: Mass::ONE, ..Outcomes::default() };
        let p = self.success_chance(parameter, &mut outcomes.is_rounded)?;
        let q = Mass::ONE - &p;
        let negligible = Mass::from_parts(IBig::ONE, UBig::ONE << depth as usize);
        while outcomes.listed.is_empty()
            || outcomes.rest > negligible && bits(&outcomes.rest) < BITS_PER_DEPTH * depth as usize
        {
            let failures = Value::Int(outcomes.listed.len() as i64);
            outcomes.listed.push((failures, self.budget.product(&outcomes.rest, &p)?));
            outcomes.rest = self.budget.product(&outcomes.rest, &q)?;
        }
        Ok(outcomes)
    }
}

/// Whether it is continuous, or has irrational probabilities.
pub fn is_never_exact(distribution: &Distribution) -> bool {
    use Family::{Bernoulli, Binomial, Categorical, Geometric, UniformInt};
    !matches!(
        distribution.kind,
        DistributionKind::Table(_)
            | DistributionKind::Named(
                Bernoulli | UniformInt | Binomial | Categorical | Geometric,
                _
            )
    )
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

pub fn checked_width(width: IBig, span: Span) -> Result<usize, Stop> {
    usize::try_from(width).ok().filter(|&width| width <= MAX_DRAW_WIDTH).ok_or_else(|| {
        let message = format!("this draw passes the width limit of {MAX_DRAW_WIDTH} values");
        Diagnostic::new(span, message).hint("draw from a smaller range").into()
    })
}

fn inexact(family: Family, span: Span) -> Stop {
    let why =
        if family == Family::Poisson { "has irrational probabilities" } else { "is continuous" };
    let hint = match family {
        Family::Uniform => "estimate it with `pslice sample`; for integers, write `UniformInt`",
        _ => "estimate it with `pslice sample`",
    };
    needs_sampling(span, &format!("`{}` {why}", family.builtin().name), hint)
}

/// A sum of decimals reads best as a decimal.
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
