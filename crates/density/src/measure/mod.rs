//! A *measure* is a distribution whose parameters have been evaluated and checked, in floating point.

mod draw;
mod log_density;
mod rounding;

use std::mem::discriminant;
use std::rc::Rc;

use pslice_cfg::NodeId;
use pslice_eval::{Budget, Mass, Stop, Value};
use pslice_syntax::ast::{Distribution, DistributionKind, Expr};
use pslice_syntax::builtins::Family;
use pslice_syntax::{Diagnostic, Span};

use crate::limits::MAX_PARAMETER;
use crate::store::Store;
pub use draw::{Generator, generator};

/// How far from 1 rounding may take a sum of probabilities.
const SUM_TOLERANCE: f64 = 1e-9;

/// Closer to 1 than this, a probability has its complement taken exactly.
const NEAR_ONE: f64 = 1e-3;

const MEASURE_STEPS: usize = 8;

/// A probability with its complement, which rounding a probability near 1 would lose.
#[derive(Clone, Copy, Debug)]
pub struct Chance {
    p: f64,
    q: f64,
}

impl From<f64> for Chance {
    fn from(p: f64) -> Self {
        Self { p, q: 1.0 - p }
    }
}

impl Chance {
    fn log_q(self) -> f64 {
        if self.p < 0.5 { libm::log1p(-self.p) } else { libm::log(self.q) }
    }
}

#[derive(Clone, Debug)]
pub enum Measure {
    Bernoulli(Chance),
    UniformInt(i64, i64),
    Binomial(i64, Chance),
    /// Probabilities, which sum to 1.
    Categorical(Rc<[f64]>),
    Table(Rc<Vec<Value>>, Rc<[f64]>),
    Geometric(Chance),
    Poisson(f64),
    Uniform(f64, f64),
    /// By its mean and its standard deviation.
    Normal(f64, f64),
    Beta(f64, f64),
    Gamma(f64, f64),
    InverseGamma(f64, f64),
    Exponential(f64),
    Dirichlet(Rc<[f64]>),
}

impl Measure {
    /// The `distribution` of `node`, in the store.
    pub(crate) fn at(
        store: &Store,
        node: NodeId,
        distribution: &Distribution,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let measure = Parameters { store, node, budget }.measure(distribution)?;
        if budget.take(measure.steps()) { Ok(measure) } else { Err(Stop::OutOfBudget) }
    }

    /// What a draw and its density cost.
    pub(crate) fn steps(&self) -> usize {
        match self {
            Measure::Categorical(items) | Measure::Table(_, items) => MEASURE_STEPS + items.len(),
            Measure::Dirichlet(items) => MEASURE_STEPS * items.len(),
            _ => MEASURE_STEPS,
        }
    }

    /// Whether both have densities by one measure, so that a value of one can serve the other.
    pub(crate) fn is_like(&self, other: &Measure) -> bool {
        match (self, other) {
            (Measure::Dirichlet(one), Measure::Dirichlet(other)) => one.len() == other.len(),
            _ => discriminant(self) == discriminant(other),
        }
    }
}

/// Evaluates parameters, and refuses those that make no distribution.
struct Parameters<'a, 'cfg, 'b> {
    store: &'a Store<'cfg>,
    node: NodeId,
    budget: &'a mut Budget<'b>,
}

impl Parameters<'_, '_, '_> {
    fn measure(&mut self, distribution: &Distribution) -> Result<Measure, Stop> {
        let span = distribution.span;
        let (family, parameters) = match &distribution.kind {
            DistributionKind::Table(rows) => return self.table(rows, span),
            DistributionKind::Named(family, parameters) => (family, &parameters[..]),
        };
        Ok(match (family, parameters) {
            (Family::Bernoulli, [p]) => Measure::Bernoulli(self.probability(p)?),
            (Family::UniformInt, [low, high]) => match (self.integer(low)?, self.integer(high)?) {
                (low, high) if low <= high => Measure::UniformInt(low, high),
                (low, high) => {
                    return Err(
                        self.fail(span, format!("there is no integer from {low} up to {high}"))
                    );
                }
            },
            (Family::Binomial, [trials, p]) => match self.integer(trials)? {
                ..0 => {
                    return Err(self.fail(trials.span, "the number of trials is negative".into()));
                }
                count => {
                    self.within_limit(count as f64, trials.span)?;
                    Measure::Binomial(count, self.probability(p)?)
                }
            },
            (Family::Categorical, [weights]) => Measure::Categorical(self.weights(weights)?),
            (Family::Geometric, [p]) => {
                let chance = self.probability(p)?;
                if chance.p == 0.0 {
                    return Err(self.fail(p.span, "`Geometric` needs a probability above 0".into()));
                }
                self.within_limit(1.0 / chance.p, p.span)?;
                Measure::Geometric(chance)
            }
            (Family::Poisson, [rate]) => {
                let mean = self.such_that(rate, |rate| rate >= 0.0, "a rate: it is negative")?;
                Measure::Poisson(self.within_limit(mean, rate.span)?)
            }
            (Family::Uniform, [low, high]) => match (self.real(low)?, self.real(high)?) {
                (low, high) if low < high && (high - low).is_finite() => {
                    Measure::Uniform(low, high)
                }
                (low, high) => {
                    let [low, high] = [low, high].map(|end| Value::Float(end).brief());
                    return Err(
                        self.fail(span, format!("`Uniform` cannot range from {low} up to {high}"))
                    );
                }
            },
            (Family::Normal, [mean, deviation]) => {
                Measure::Normal(self.real(mean)?, self.positive(deviation)?)
            }
            (Family::Gaussian, [mean, variance]) => {
                Measure::Normal(self.real(mean)?, self.positive(variance)?.sqrt())
            }
            (Family::Beta, [a, b]) => Measure::Beta(self.shape(a)?, self.shape(b)?),
            (Family::Gamma, [shape, scale]) => {
                Measure::Gamma(self.shape(shape)?, self.positive(scale)?)
            }
            (Family::InverseGamma, [shape, scale]) => {
                Measure::InverseGamma(self.shape(shape)?, self.positive(scale)?)
            }
            (Family::Exponential, [rate]) => Measure::Exponential(self.positive(rate)?),
            (Family::Dirichlet, [shapes]) => Measure::Dirichlet(self.concentrations(shapes)?),
            _ => return Err(self.fail(span, format!("write `{}`", family.builtin().signature()))),
        })
    }

    #[cold]
    fn fail(&self, span: Span, message: String) -> Stop {
        self.store.explain(self.node, Diagnostic::new(span, message).into())
    }

    fn value(&mut self, expression: &Expr) -> Result<Value, Stop> {
        self.store.value(self.node, expression, self.budget)
    }

    fn number(&self, value: &Value, span: Span) -> Result<f64, Stop> {
        match value.to_float() {
            Some(number) if number.is_finite() => Ok(number),
            _ if value.as_number().is_some() => {
                Err(self.fail(span, format!("{} is too large for floating point", value.brief())))
            }
            _ => Err(self.fail(span, format!("{} is not a number", value.brief()))),
        }
    }

    fn such_that(
        &mut self,
        expression: &Expr,
        holds: impl Fn(f64) -> bool,
        what: &str,
    ) -> Result<f64, Stop> {
        let value = self.value(expression)?;
        match self.number(&value, expression.span)? {
            number if holds(number) => Ok(number),
            _ => Err(self.fail(expression.span, format!("{} is not {what}", value.brief()))),
        }
    }

    fn real(&mut self, expression: &Expr) -> Result<f64, Stop> {
        self.such_that(expression, |_| true, "")
    }

    fn positive(&mut self, expression: &Expr) -> Result<f64, Stop> {
        self.such_that(expression, |number| number > 0.0, "above 0")
    }

    fn probability(&mut self, expression: &Expr) -> Result<Chance, Stop> {
        let value = self.value(expression)?;
        let mut chance = Chance::from(self.number(&value, expression.span)?);
        if let Some(exact) = value.as_number().filter(|_| chance.q < NEAR_ONE) {
            chance.q = (Mass::ONE - &*exact).to_f64_fast();
        }
        if chance.p >= 0.0 && chance.q >= 0.0 {
            return Ok(chance);
        }
        Err(self.fail(expression.span, format!("{} is not a probability", value.brief())))
    }

    fn shape(&mut self, expression: &Expr) -> Result<f64, Stop> {
        let shape = self.positive(expression)?;
        self.within_limit(shape, expression.span)
    }

    fn within_limit(&self, number: f64, span: Span) -> Result<f64, Stop> {
        if number <= MAX_PARAMETER {
            return Ok(number);
        }
        Err(self
            .fail(span, format!("this distribution passes the size limit of {MAX_PARAMETER:e}")))
    }

    fn integer(&mut self, expression: &Expr) -> Result<i64, Stop> {
        let value = self.value(expression)?;
        integer(&value).ok_or_else(|| {
            self.fail(expression.span, format!("{} is not an integer of 64 bits", value.brief()))
        })
    }

    /// A list of numbers, each of which is as `holds` demands.
    fn numbers(
        &mut self,
        list: &Expr,
        holds: impl Fn(f64) -> bool,
        complaint: impl Fn(String) -> String,
    ) -> Result<Rc<[f64]>, Stop> {
        let value = self.value(list)?;
        let Some(items) = items(&value) else {
            return Err(self.fail(list.span, format!("{} is not a list", value.brief())));
        };
        let numbers: Rc<[f64]> =
            items.iter().map(|item| item.to_float().unwrap_or(f64::NAN)).collect();
        match numbers.iter().position(|&number| !(number.is_finite() && holds(number))) {
            None => Ok(numbers),
            Some(at) => {
                self.number(&items[at], list.span)?;
                Err(self.fail(list.span, complaint(items[at].brief())))
            }
        }
    }

    fn weights(&mut self, list: &Expr) -> Result<Rc<[f64]>, Stop> {
        let negative = |weight| format!("the weight {weight} is negative");
        let mut weights = self.numbers(list, |weight| weight >= 0.0, negative)?;
        let total: f64 = weights.iter().sum();
        if total == 0.0 {
            return Err(self.fail(list.span, "no weight is above 0".into()));
        }
        if total.is_infinite() {
            return Err(self.fail(list.span, "the weights are too large for floating point".into()));
        }
        Rc::make_mut(&mut weights).iter_mut().for_each(|weight| *weight /= total);
        Ok(weights)
    }

    fn concentrations(&mut self, list: &Expr) -> Result<Rc<[f64]>, Stop> {
        let complaint = |shape| format!("the concentration {shape} is not above 0");
        let shapes = self.numbers(list, |shape| shape > 0.0, complaint)?;
        if shapes.is_empty() {
            return Err(self.fail(list.span, "`Dirichlet` needs at least one concentration".into()));
        }
        self.within_limit(shapes.iter().sum(), list.span)?;
        Ok(shapes)
    }

    fn table(&mut self, rows: &[(Expr, Expr)], span: Span) -> Result<Measure, Stop> {
        let (mut values, mut chances) = (Vec::new(), Vec::new());
        for (value, probability) in rows {
            values.push(self.value(value)?);
            chances.push(self.probability(probability)?.p);
        }
        let total: f64 = chances.iter().sum();
        if (total - 1.0).abs() > SUM_TOLERANCE {
            let total =
                Value::Float((total / SUM_TOLERANCE).round() / SUM_TOLERANCE.recip().round());
            return Err(self.fail(span, format!("the probabilities sum to {total}, not 1")));
        }
        Ok(Measure::Table(Rc::new(values), chances.into()))
    }
}

/// The parts of a list or tuple.
pub(crate) fn items(value: &Value) -> Option<&[Value]> {
    value.items().map(|items| &items.values[..])
}

fn integer(value: &Value) -> Option<i64> {
    match *value {
        Value::Int(number) => Some(number),
        Value::Bool(truth) => Some(truth.into()),
        Value::Float(number) if number.fract() == 0.0 && number.abs() < i64::MAX as f64 => {
            Some(number as i64)
        }
        _ => None,
    }
}
