//! What a proof may assume of a draw.

use pslice_eval::{Mass, Value, known_outcomes};
use pslice_syntax::ast::{Distribution, DistributionKind, Expr};
use pslice_syntax::builtins::Family;

use super::linear::{Linear, Range, is_short};
use super::symbolic::{Store, Symbolic, Term, known};

/// A range of integers with more values than this is not taken value by value.
const MAX_LISTED: u8 = 8;
/// How far out the tails of a wide draw begin.
const TAIL: u16 = 1000;

pub enum Law {
    /// Values with fixed probabilities, each above 0.
    Listed(Vec<(Term, Mass)>),
    /// A fixed distribution. Its range has a mean, and each of its tails a probability above 0.
    Wide { range: Range, tails: Box<[Range; 2]> },
    /// True or false, with probabilities that may change from round to round.
    Coin,
    /// A value of which only `facts`, forms that are at least 0, are known.
    Any { value: Linear, facts: Vec<Linear> },
}

impl Symbolic<'_, '_> {
    pub fn law(&mut self, distribution: &Distribution, store: &Store) -> Law {
        let (family, parameters) = match &distribution.kind {
            DistributionKind::Named(family, parameters) => (*family, parameters),
            DistributionKind::Table(rows) => {
                return self.table(rows, store).unwrap_or_else(|| self.any(Range::default()));
            }
        };
        let forms: Vec<_> = parameters.iter().map(|each| self.form(each, store)).collect();
        let numbers: Option<Vec<_>> = forms.iter().map(Linear::as_constant).collect();
        if let Some(wide) = numbers.as_ref().and_then(|numbers| wide(family, numbers)) {
            return wide;
        }
        let listed = (numbers.is_some() || family == Family::Categorical)
            .then(|| known_outcomes(distribution, &|v| known(v, store), self.budget))
            .flatten()
            .filter(|listed| listed.iter().all(|(_, probability)| is_short(probability)));
        match (listed, family, &forms[..]) {
            (Some(listed), ..) => {
                Law::Listed(listed.into_iter().map(|(value, p)| (Term::Known(value), p)).collect())
            }
            (_, Family::Bernoulli, _) => Law::Coin,
            (_, Family::Binomial, [trials, _]) if trials.as_constant() == Some(&Mass::ONE) => {
                Law::Coin
            }
            (_, Family::UniformInt, [low, high]) => {
                let value = self.unknown(Range::default());
                let facts = vec![value.clone().minus(low), high.clone().minus(&value)];
                Law::Any { value, facts }
            }
            (
                _,
                Family::Binomial | Family::Categorical | Family::Geometric | Family::Poisson,
                _,
            ) => self.any(Range::between(Some(Mass::ZERO), None)),
            _ => self.any(Range::default()),
        }
    }

    fn any(&mut self, range: Range) -> Law {
        Law::Any { value: self.unknown(range), facts: Vec::new() }
    }

    /// The values may be unknown, so long as their probabilities are not.
    fn table(&mut self, rows: &[(Expr, Expr)], store: &Store) -> Option<Law> {
        let (mut listed, mut total) = (Vec::new(), Mass::ZERO);
        for (value, probability) in rows {
            let probability = self.form(probability, store).as_constant()?.clone();
            total += &probability;
            if probability < Mass::ZERO || !is_short(&total) {
                return None;
            }
            if !probability.is_zero() {
                listed.push((self.term(value, store), probability));
            }
        }
        total.is_one().then_some(Law::Listed(listed))
    }
}

impl Law {
    /// The bounds of the value, where they are numbers. It has no mean, as it may be drawn only once.
    pub fn bounds(self) -> Option<Range> {
        match self {
            Law::Wide { range, .. } => Some(Range::between(range.low, range.high)),
            Law::Listed(listed) => {
                let number = |(term, _): (Term, _)| term.into_form()?.as_constant().cloned();
                let numbers: Vec<_> = listed.into_iter().map(number).collect::<Option<_>>()?;
                Some(Range::between(numbers.iter().min().cloned(), numbers.into_iter().max()))
            }
            Law::Coin | Law::Any { .. } => None,
        }
    }
}

pub fn boolean(holds: bool) -> Term {
    Term::Known(Value::Bool(holds))
}

/// `None` for parameters that make the draw narrow, or a single point.
fn wide(family: Family, parameters: &[&Mass]) -> Option<Law> {
    use Family::*;
    let (zero, one, many) = (&Mass::ZERO, &Mass::ONE, &Mass::from(MAX_LISTED));
    let middle = |low: &Mass, high: &Mass| (low + high) / Mass::from(2u8);
    let (low, high, mean) = match (family, parameters) {
        (UniformInt, &[a, b]) if b - a >= *many => (Some(a), Some(b), middle(a, b)),
        (Binomial, &[n, p]) if n >= many && zero < p && p < one => (Some(zero), Some(n), n * p),
        (Geometric, &[p]) if zero < p && p < one => (Some(zero), None, (one - p) / p),
        (Poisson, &[rate]) if rate > zero => (Some(zero), None, rate.clone()),
        (Uniform, &[a, b]) if a < b => (Some(a), Some(b), middle(a, b)),
        (Normal | Gaussian, &[mean, spread]) if spread > zero => (None, None, mean.clone()),
        (Beta, &[a, b]) if a > zero && b > zero => (Some(zero), Some(one), a / (a + b)),
        (Gamma, &[shape, scale]) if shape > zero && scale > zero => {
            (Some(zero), None, shape * scale)
        }
        (Exponential, &[rate]) if rate > zero => (Some(zero), None, one / rate),
        _ => return None,
    };
    let is_discrete = matches!(family, UniformInt | Binomial | Geometric | Poisson);
    let inner_end = |end: Option<&Mass>, outwards: Mass| match end {
        Some(end) if is_discrete => end.clone(),
        Some(end) => end + (&mean - end) / Mass::from(TAIL),
        None => &mean + outwards * Mass::from(TAIL),
    };
    let tails = Box::new([
        Range::between(low.cloned(), Some(inner_end(low, Mass::NEG_ONE))),
        Range::between(Some(inner_end(high, Mass::ONE)), high.cloned()),
    ]);
    Some(Law::Wide {
        range: Range { low: low.cloned(), high: high.cloned(), mean: Some(mean) },
        tails,
    })
}
