//! Distributions in floating point, for densities and the sampler.

use std::mem::discriminant;
use std::rc::Rc;

use pslice_distributions::families::Categorical;
use pslice_distributions::{
    DRAW_STEPS, Generator, Parametric, SUM_TOLERANCE, Sampleable, Support, Variate, permute,
    two_indices,
};
use pslice_syntax::Span;
use pslice_syntax::ast::{Distribution, DistributionKind, Expr};

use super::arguments::ArgumentReader;
use super::lists::shuffle_log_mass;
use crate::Value;
use crate::expression::Evaluator;
use crate::fault::{Stop, failure};
use crate::functions::sorting_steps;

/// A distribution whose arguments have been evaluated and checked, in floating point. Its methods
/// are those of [`Sampleable`], on [`Value`]s.
#[derive(Clone, Debug)]
pub enum Measure {
    Named(Parametric),
    /// The values of a table's rows, and the distribution of the choice of a row.
    Table(Rc<Vec<Value>>, Categorical),
    /// Every order of these items is as likely as any other.
    Shuffle(Rc<Vec<Value>>),
}

impl Evaluator<'_, '_> {
    pub fn measure(&mut self, distribution: &Distribution) -> Result<Measure, Stop> {
        let measure = match &distribution.kind {
            DistributionKind::Table(rows) => self.table_measure(rows, distribution.span)?,
            DistributionKind::FromList(draw, list) => self.list_measure(*draw, list)?,
            DistributionKind::Named(family, arguments) => {
                let draw = &mut ArgumentReader::new(self, *family, arguments, distribution.span);
                Measure::Named(family.read(draw).map_err(|refused| draw.reason(refused))?)
            }
        };
        self.budget.spend(measure.steps() as u64).map(|()| measure)
    }

    fn table_measure(&mut self, rows: &[(Expr, Expr)], span: Span) -> Result<Measure, Stop> {
        let (mut values, mut probabilities) = (Vec::new(), Vec::new());
        for (value, probability) in rows {
            values.push(self.value(value)?);
            probabilities.push(self.value(probability)?.chance(probability.span)?.p);
        }
        let total: f64 = probabilities.iter().sum();
        if (total - 1.0).abs() > SUM_TOLERANCE {
            let total = (total / SUM_TOLERANCE).round() / SUM_TOLERANCE.recip().round();
            return Err(failure(span, format!("the probabilities sum to {total:?}, not 1")));
        }
        Ok(Measure::Table(Rc::new(values), Categorical { probabilities: probabilities.into() }))
    }
}

impl Measure {
    /// The logarithm of the density at `value`. It is −∞ outside the support, which excludes any
    /// endpoint at which the density is infinite.
    pub fn log_density(&self, value: &Value) -> f64 {
        let log = match self {
            Self::Named(named) => {
                self.variate(value).and_then(|at| named.sampleable().log_density(&at))
            }
            Self::Table(values, choice) => {
                let rows = values.iter().zip(choice.probabilities.iter());
                Some(libm::log(rows.filter(|(row, _)| row.equals(value)).map(|(_, p)| p).sum()))
            }
            Self::Shuffle(items) => shuffle_log_mass(items, value),
        };
        log.filter(|log| log.is_finite()).unwrap_or(f64::NEG_INFINITY)
    }

    pub fn draw(&self, random: &mut Generator) -> Value {
        match self {
            Self::Named(named) => named.sampleable().draw(random).into(),
            Self::Table(values, choice) => values[choice.index(random)].clone(),
            Self::Shuffle(items) => {
                let mut order = items.to_vec();
                permute(&mut order, random);
                within_limits(order)
            }
        }
    }

    /// Splits a draw among given values into a draw of their indices, and those values.
    /// [`Value::picked_from`] puts the two together again.
    pub fn by_index(self) -> (Self, Option<Rc<Vec<Value>>>) {
        match self {
            Self::Named(_) => (self, None),
            Self::Table(rows, choice) => (Self::Named(Parametric::Categorical(choice)), Some(rows)),
            Self::Shuffle(items) => {
                let indices = (0..items.len() as i64).map(Value::Int).collect();
                (Self::Shuffle(Rc::new(indices)), Some(items))
            }
        }
    }

    pub fn nudge(&self, value: &Value, reach: f64, random: &mut Generator) -> Option<Value> {
        if let Self::Shuffle(_) = self {
            let mut order = value.items()?.values.clone();
            let (one, other) = two_indices(order.len(), random)?;
            order.swap(one, other);
            return Some(within_limits(order));
        }
        self.named()?.nudge(self.variate(value)?, reach, random).map(Value::from)
    }

    pub fn mode(&self) -> Option<i64> {
        self.named()?.mode()
    }

    pub fn steps(&self) -> usize {
        match self {
            Self::Named(named) => named.sampleable().steps(),
            Self::Table(_, choice) => choice.steps(),
            Self::Shuffle(items) => DRAW_STEPS + sorting_steps(items.len()),
        }
    }

    #[inline]
    pub fn log_atom_width(&self, value: &Value) -> Option<f64> {
        // Only a continuous draw has atoms, and it gives a float or a list of them.
        let (Value::Float(_) | Value::List(_)) = value else { return None };
        self.named()?.log_atom_width(&self.variate(value)?)
    }

    /// Whether floating-point rounding distorts the distribution near `value`, in a way that
    /// `log_atom_width` does not correct for.
    pub fn is_lost_at(&self, value: &Value) -> bool {
        let &Value::Float(x) = value else { return false };
        let is_clamped = x == f64::MIN_POSITIVE || x.abs() == f64::MAX;
        (is_clamped || self.named().is_some_and(|named| named.is_too_narrow_at(x)))
            && self.log_atom_width(value).is_none()
    }

    /// Whether a value drawn from one measure can serve as a value of the other: both have the same
    /// family and dimension.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Named(one), Self::Named(other)) => {
                discriminant(one) == discriminant(other)
                    && one.sampleable().dimension() == other.sampleable().dimension()
            }
            (Self::Shuffle(one), Self::Shuffle(other)) => one == other,
            _ => false,
        }
    }

    /// Whether its values are lists that sum to 1.
    pub fn is_on_simplex(&self) -> bool {
        matches!(self, Self::Named(named) if named.support() == Support::Simplex)
    }

    fn named(&self) -> Option<&dyn Sampleable> {
        if let Self::Named(named) = self { Some(named.sampleable()) } else { None }
    }

    /// The value as the family sees it. `None` for a value of the wrong kind, and without a family.
    #[inline(always)]
    fn variate(&self, value: &Value) -> Option<Variate> {
        let Self::Named(named) = self else { return None };
        Some(match named.support() {
            Support::Booleans => {
                Variate::Boolean(value.to_small_integer().filter(|bit| (0..=1).contains(bit))? == 1)
            }
            Support::Integers(..) | Support::Indices => Variate::Integer(value.to_small_integer()?),
            Support::Reals(..) => Variate::Real(value.to_float()?),
            Support::Simplex => Variate::Shares(
                value.items()?.values.iter().map(Value::to_float).collect::<Option<_>>()?,
            ),
        })
    }
}

impl From<Variate> for Value {
    fn from(point: Variate) -> Self {
        match point {
            Variate::Boolean(truth) => Value::Bool(truth),
            Variate::Integer(integer) => Value::Int(integer),
            Variate::Real(real) => Value::Float(real),
            Variate::Shares(shares) => {
                within_limits(shares.into_iter().map(Value::Float).collect())
            }
        }
    }
}

impl Value {
    /// The one of `values` at this index, or the list of those at this list of indices.
    pub fn picked_from(&self, values: &[Value]) -> Value {
        match self {
            Value::List(indices) => {
                within_limits(indices.values.iter().map(|at| at.picked_from(values)).collect())
            }
            index => {
                index.small().and_then(|at| values.get(at as usize)).cloned().unwrap_or_default()
            }
        }
    }
}

/// Makes a list that is no larger than an argument of its draw, and so within the limits on values.
fn within_limits(items: Vec<Value>) -> Value {
    Value::list(items, Span::default()).unwrap_or(Value::Null)
}
