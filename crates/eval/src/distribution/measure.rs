//! Distributions in floating point, for densities and the sampler.

use std::mem::discriminant;
use std::rc::Rc;

use pslice_distributions::families::Categorical;
use pslice_distributions::{Generator, Parametric, SUM_TOLERANCE, Sampleable, Support, Variate};
use pslice_syntax::Span;
use pslice_syntax::ast::{Distribution, DistributionKind, Expr};

use super::arguments::ArgumentReader;
use crate::Value;
use crate::expression::Evaluator;
use crate::fault::{Stop, failure};

/// A distribution whose arguments have been evaluated and checked, in floating point. Its methods
/// are those of [`Sampleable`], on [`Value`]s.
#[derive(Clone, Debug)]
pub enum Measure {
    Named(Parametric),
    /// The values of a table's rows, and the distribution of the choice of a row.
    Table(Rc<Vec<Value>>, Categorical),
}

impl Evaluator<'_, '_> {
    pub fn measure(&mut self, distribution: &Distribution) -> Result<Measure, Stop> {
        let measure = match &distribution.kind {
            DistributionKind::Table(rows) => self.table_measure(rows, distribution.span)?,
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
        };
        log.filter(|log| log.is_finite()).unwrap_or(f64::NEG_INFINITY)
    }

    pub fn draw(&self, random: &mut Generator) -> Value {
        match self {
            Self::Named(named) => named.sampleable().draw(random).into(),
            Self::Table(values, choice) => values[choice.index(random)].clone(),
        }
    }

    pub fn nudge(&self, value: &Value, reach: f64, random: &mut Generator) -> Option<Value> {
        self.sampleable().nudge(self.variate(value)?, reach, random).map(Value::from)
    }

    pub fn steps(&self) -> usize {
        self.sampleable().steps()
    }

    #[inline]
    pub fn log_atom_width(&self, value: &Value) -> Option<f64> {
        // Only a continuous draw has atoms, and it gives a float or a list of them.
        let (Value::Float(_) | Value::List(_)) = value else { return None };
        self.sampleable().log_atom_width(&self.variate(value)?)
    }

    /// Whether floating-point rounding distorts the distribution near `value`, in a way that
    /// `log_atom_width` does not correct for.
    pub fn is_lost_at(&self, value: &Value) -> bool {
        let &Value::Float(x) = value else { return false };
        let is_clamped = x == f64::MIN_POSITIVE || x.abs() == f64::MAX;
        (is_clamped || self.sampleable().is_too_narrow_at(x))
            && self.log_atom_width(value).is_none()
    }

    /// Whether a value drawn from one measure can serve as a value of the other: both have the same
    /// family and dimension.
    pub fn is_like(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Named(one), Self::Named(other))
            if discriminant(one) == discriminant(other)
                && one.sampleable().dimension() == other.sampleable().dimension())
    }

    /// Whether its values are lists that sum to 1.
    pub fn is_on_simplex(&self) -> bool {
        matches!(self, Self::Named(named) if named.support() == Support::Simplex)
    }

    fn sampleable(&self) -> &dyn Sampleable {
        match self {
            Self::Named(named) => named.sampleable(),
            Self::Table(_, choice) => choice,
        }
    }

    /// The value as the family sees it. `None` for a value of the wrong kind, and for a table.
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
            // The list is flat, and as long as an argument, so it is within the limits on values.
            Variate::Shares(shares) => {
                let shares = shares.into_iter().map(Value::Float).collect();
                Value::list(shares, Span::default()).unwrap_or(Value::Null)
            }
        }
    }
}
