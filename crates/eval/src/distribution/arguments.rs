//! Evaluates and checks the arguments of a draw, for its family to read.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu_int::{IBig, UBig};
use pslice_distributions::{
    At, Chance, Condition, DrawArguments, ExactArguments, Family, FloatArguments, Refused, Support,
};
use pslice_syntax::ast::{Expr, Operator};
use pslice_syntax::{Diagnostic, Span};

use super::Outcomes;
use crate::arithmetic::{calculate, power};
use crate::budget::bits;
use crate::expression::Evaluator;
use crate::fault::{Stop, failure};
use crate::limits::{MAX_DRAW_WIDTH, MAX_PARAMETER};
use crate::{Mass, Value, functions};

/// Closer to 1 than this, a probability has its complement taken exactly.
const NEAR_ONE: f64 = 1e-3;

/// Reads the arguments of one draw from a named family, in one store.
pub struct ArgumentReader<'e, 'a, 'b> {
    evaluator: &'e mut Evaluator<'a, 'b>,
    family: Family,
    arguments: &'e [Expr],
    span: Span,
    /// The reason for the last [`Refused`].
    stop: Option<Stop>,
    /// Where an infinite list of outcomes is cut off: see [`Evaluator::outcomes`].
    pub depth: u32,
    pub outcomes: Outcomes,
}

impl<'e, 'a, 'b> ArgumentReader<'e, 'a, 'b> {
    pub fn new(
        evaluator: &'e mut Evaluator<'a, 'b>,
        family: Family,
        arguments: &'e [Expr],
        span: Span,
    ) -> Self {
        let outcomes = Outcomes::default();
        Self { evaluator, family, arguments, span, stop: None, depth: 0, outcomes }
    }

    /// Gives the reason why the family refused the draw.
    pub fn reason(&mut self, _: Refused) -> Stop {
        self.stop.take().unwrap_or_else(|| self.miswritten())
    }

    fn miswritten(&self) -> Stop {
        failure(self.span, format!("write `{}`", self.family.builtin().signature()))
    }

    fn span(&self, at: At) -> Span {
        match at {
            At::Draw => self.span,
            At::Argument(at) => self.arguments.get(at).map_or(self.span, |each| each.span),
        }
    }

    /// Runs `work`, and keeps the reason if it fails.
    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Refused> {
        work(self).map_err(|stop| {
            self.stop = Some(stop);
            Refused
        })
    }

    fn argument(&mut self, at: usize) -> Result<Argument, Stop> {
        let (Some(expression), Some(&condition)) =
            (self.arguments.get(at), self.family.conditions().get(at))
        else {
            return Err(self.miswritten());
        };
        let value = self.evaluator.value(expression)?;
        Ok(Argument { value, span: expression.span, condition })
    }
}

struct Argument {
    value: Value,
    span: Span,
    condition: Condition,
}

impl Argument {
    /// Checks the condition on `value`, which is the argument or an item of it. `sign` is how that
    /// compares with 0.
    fn check(&self, value: &Value, sign: Ordering) -> Result<(), Stop> {
        match self.condition.complaint(sign) {
            Some(message) => Err(failure(self.span, message.replace("{}", &value.brief()))),
            None => Ok(()),
        }
    }
}

impl DrawArguments for ArgumentReader<'_, '_, '_> {
    fn refuse(&mut self, at: At, message: &str) -> Refused {
        self.stop = Some(failure(self.span(at), message));
        Refused
    }

    fn brief(&self, number: IBig) -> String {
        Value::from(Mass::from(number)).brief()
    }
}

impl ExactArguments for ArgumentReader<'_, '_, '_> {
    fn integer(&mut self, at: usize) -> Result<IBig, Refused> {
        self.attempt(|draw| {
            let argument = draw.argument(at)?;
            let integer = argument.value.integer(argument.span)?;
            argument.check(&argument.value, integer.cmp(&IBig::ZERO)).map(|()| integer)
        })
    }

    fn probability(&mut self, at: usize) -> Result<Mass, Refused> {
        self.attempt(|draw| {
            let argument = draw.argument(at)?;
            draw.outcomes.is_rounded |= argument.value.is_float();
            let p = draw.evaluator.probability(&argument.value, argument.span)?;
            argument.check(&argument.value, p.numerator().cmp(&IBig::ZERO)).map(|()| p)
        })
    }

    fn fractions(&mut self, at: usize) -> Result<Vec<Mass>, Refused> {
        self.attempt(|draw| {
            let list = draw.argument(at)?;
            let fraction = |item: &Value| {
                draw.outcomes.is_rounded |= item.is_float();
                let number = item.number(list.span)?.into_owned();
                list.check(item, number.numerator().cmp(&IBig::ZERO)).map(|()| number)
            };
            functions::items(&list.value, list.span)?.iter().map(fraction).collect()
        })
    }

    fn outcome(&mut self, value: IBig, probability: Mass) {
        let value = match i64::try_from(&value) {
            Ok(bit) if self.family.support() == Support::Booleans => Value::Bool(bit != 0),
            Ok(small) => Value::Int(small),
            Err(_) => Mass::from(value).into(),
        };
        if !probability.is_zero() {
            self.outcomes.listed.push((value, probability));
        }
    }

    fn stops_at(&mut self, rest: &Mass) -> bool {
        const BITS_PER_DEPTH: usize = 32;
        let depth = self.depth as usize;
        let is_negligible = rest.numerator() << depth <= *rest.denominator().as_ibig();
        let stops = is_negligible || bits(rest) >= BITS_PER_DEPTH * depth;
        if stops {
            self.outcomes.rest = rest.clone();
        }
        stops
    }

    fn width(&mut self, values: IBig, at: At) -> Result<usize, Refused> {
        self.attempt(|draw| {
            usize::try_from(values).ok().filter(|&width| width <= MAX_DRAW_WIDTH).ok_or_else(|| {
                let message =
                    format!("this draw passes the width limit of {MAX_DRAW_WIDTH} values");
                Diagnostic::new(draw.span(at), message).hint("draw from a smaller range").into()
            })
        })
    }

    fn spend(&mut self, steps: u64) -> Result<(), Refused> {
        self.attempt(|draw| draw.evaluator.budget.spend(steps))
    }

    fn bits(&self, number: &Mass) -> u64 {
        bits(number) as u64
    }

    fn add(&mut self, total: &mut Mass, more: Mass) -> Result<(), Refused> {
        self.attempt(|draw| draw.evaluator.budget.add(total, more))
    }

    fn product(&mut self, left: &Mass, right: &Mass) -> Result<Mass, Refused> {
        self.attempt(|draw| draw.evaluator.budget.product(left, right))
    }

    fn sequence(&mut self, p: &Mass, s: UBig, f: UBig, at: At) -> Result<Mass, Refused> {
        self.attempt(|draw| {
            let (span, budget) = (draw.span(at), &mut *draw.evaluator.budget);
            let won = power(&p.into(), &Mass::from(s).into(), span, budget)?;
            let lost = power(&(Mass::ONE - p).into(), &Mass::from(f).into(), span, budget)?;
            Ok(calculate(&won, Operator::Multiply, &lost, span, budget)?.number(span)?.into_owned())
        })
    }
}

impl FloatArguments for ArgumentReader<'_, '_, '_> {
    fn small_integer(&mut self, at: usize) -> Result<i64, Refused> {
        self.attempt(|draw| {
            let argument @ Argument { value, span, .. } = &draw.argument(at)?;
            let integer = value.to_small_integer().ok_or_else(|| {
                failure(*span, format!("{} is not an integer of 64 bits", value.brief()))
            })?;
            argument.check(value, integer.cmp(&0)).map(|()| integer)
        })
    }

    fn real(&mut self, at: usize) -> Result<f64, Refused> {
        self.attempt(|draw| {
            let argument = draw.argument(at)?;
            let real = argument.value.finite(argument.span)?;
            argument.check(&argument.value, sign(real)).map(|()| real)
        })
    }

    fn chance(&mut self, at: usize) -> Result<Chance, Refused> {
        self.attempt(|draw| {
            let argument = draw.argument(at)?;
            let chance = argument.value.chance(argument.span)?;
            argument.check(&argument.value, sign(chance.p)).map(|()| chance)
        })
    }

    fn reals(&mut self, at: usize) -> Result<Rc<[f64]>, Refused> {
        self.attempt(|draw| {
            let list = draw.argument(at)?;
            let items = functions::items(&list.value, list.span)?;
            // Collecting before checking takes one allocation and not two.
            let reals: Rc<[f64]> =
                items.iter().map(|item| item.to_float().unwrap_or(f64::NAN)).collect();
            for (item, &real) in items.iter().zip(reals.iter()) {
                let real = if real.is_finite() { real } else { item.finite(list.span)? };
                list.check(item, sign(real))?;
            }
            Ok(reals)
        })
    }

    fn limit(&mut self, size: f64, at: usize) -> Result<(), Refused> {
        if size <= MAX_PARAMETER {
            return Ok(());
        }
        let message = format!("this distribution passes the size limit of {MAX_PARAMETER:e}");
        Err(self.refuse(At::Argument(at), &message))
    }
}

fn sign(real: f64) -> Ordering {
    real.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

fn not_a_probability(value: &Value, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("{} is not a probability", value.brief()))
}

impl Evaluator<'_, '_> {
    /// The value as an exact probability.
    pub(super) fn probability(&mut self, value: &Value, span: Span) -> Result<Mass, Stop> {
        let p = value.number(span)?.into_owned();
        self.budget.spend_on(&p, &p)?;
        if p < Mass::ZERO || p > Mass::ONE {
            return Err(not_a_probability(value, span).hint("it must lie from 0 to 1").into());
        }
        Ok(p)
    }
}

impl Value {
    /// The value as a probability in floating point.
    pub(super) fn chance(&self, span: Span) -> Result<Chance, Stop> {
        let mut chance = Chance::from(self.finite(span)?);
        if let Some(exact) = self.as_number().filter(|_| chance.q < NEAR_ONE) {
            chance.q = (Mass::ONE - &*exact).to_f64_fast();
        }
        if chance.p >= 0.0 && chance.q >= 0.0 {
            return Ok(chance);
        }
        Err(not_a_probability(self, span).into())
    }

    fn finite(&self, span: Span) -> Result<f64, Stop> {
        match self.real(span)? {
            real if real.is_finite() => Ok(real),
            _ => Err(failure(span, format!("{} is too large for floating point", self.brief()))),
        }
    }

    /// The value as an integer of 64 bits, which a whole float is too.
    pub(super) fn to_small_integer(&self) -> Option<i64> {
        match *self {
            Value::Float(x) if x.fract() == 0.0 && x.abs() < i64::MAX as f64 => Some(x as i64),
            _ => self.small(),
        }
    }
}
