//! What a proof may assume of a draw.

use pslice_eval::{Mass, Value, known_outcomes};
use pslice_syntax::ast::{Distribution, DistributionKind, Expr};
use pslice_syntax::builtins::{Bound, Family, ListDraw, Support};

use super::linear::{Linear, Range, is_short};
use super::symbolic::{Store, Symbolic, SymbolicValue, known};

/// A range of integers with more values than this is not taken value by value.
const MAX_LISTED: u8 = 8;
/// How far out the tails of a wide draw begin.
const TAIL: u16 = 1000;

pub enum DrawModel {
    /// Values with fixed probabilities, each above 0.
    Listed(Vec<(SymbolicValue, Mass)>),
    /// A fixed distribution. Its range has a mean, and each of its tails a probability above 0.
    Wide { range: Range, tails: Box<[Range; 2]> },
    /// True or false, with probabilities that may change from round to round.
    Coin,
    /// A value of which all that is known is that each form in `facts` is at least 0.
    Any { value: Linear, facts: Vec<Linear> },
}

impl Symbolic<'_, '_> {
    /// Models a draw from `distribution` in `store`.
    pub fn draw_model(&mut self, distribution: &Distribution, store: &Store) -> DrawModel {
        let (family, parameters) = match &distribution.kind {
            DistributionKind::Named(family, parameters) => (*family, parameters),
            DistributionKind::Table(rows) => {
                return self.table(rows, store).unwrap_or_else(|| self.any(Range::default()));
            }
            DistributionKind::FromList(ListDraw::Choice, _) => {
                return self
                    .listed(distribution, store)
                    .unwrap_or_else(|| self.any(Range::default()));
            }
            DistributionKind::FromList(ListDraw::Shuffle, _) => return self.any(Range::default()),
        };
        let forms: Vec<_> = parameters.iter().map(|each| self.form(each, store)).collect();
        let numbers: Option<Vec<_>> = forms.iter().map(Linear::as_constant).collect();
        if let Some(wide) = numbers.as_ref().and_then(|numbers| wide(family, numbers)) {
            return wide;
        }
        if (numbers.is_some() || family.support() == Support::Indices)
            && let Some(listed) = self.listed(distribution, store)
        {
            return listed;
        }
        match family.support() {
            Support::Booleans => DrawModel::Coin,
            Support::Integers(Bound::Constant(0), Bound::Argument(high))
                if forms[high].as_constant() == Some(&Mass::ONE) =>
            {
                DrawModel::Coin
            }
            Support::Integers(Bound::Argument(low), Bound::Argument(high)) => {
                let value = self.unknown(Range::default());
                let facts =
                    vec![value.clone().minus(&forms[low]), forms[high].clone().minus(&value)];
                DrawModel::Any { value, facts }
            }
            Support::Integers(low, _) => self.any(Range::between(low.value(|_| None), None)),
            Support::Indices => self.any(Range::between(Some(Mass::ZERO), None)),
            Support::Reals(..) | Support::Simplex => self.any(Range::default()),
        }
    }

    /// Models a draw by its outcomes, if the store decides them.
    fn listed(&mut self, distribution: &Distribution, store: &Store) -> Option<DrawModel> {
        let listed = known_outcomes(distribution, &|v| known(v, store), self.budget)?;
        let model = |(value, p)| is_short(&p).then_some((SymbolicValue::Known(value), p));
        listed.into_iter().map(model).collect::<Option<_>>().map(DrawModel::Listed)
    }

    fn any(&mut self, range: Range) -> DrawModel {
        DrawModel::Any { value: self.unknown(range), facts: Vec::new() }
    }

    /// Models a draw from a table. Its values may be unknown, so long as their probabilities are
    /// not.
    fn table(&mut self, rows: &[(Expr, Expr)], store: &Store) -> Option<DrawModel> {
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
        total.is_one().then_some(DrawModel::Listed(listed))
    }
}

impl DrawModel {
    /// The bounds of the value drawn, where they are numbers. The range has no mean, as the value
    /// may be drawn only once.
    pub fn bounds(self) -> Option<Range> {
        match self {
            DrawModel::Wide { range, .. } => Some(Range::between(range.low, range.high)),
            DrawModel::Listed(listed) => {
                let number =
                    |(term, _): (SymbolicValue, _)| term.into_form()?.as_constant().cloned();
                let numbers: Vec<_> = listed.into_iter().map(number).collect::<Option<_>>()?;
                Some(Range::between(numbers.iter().min().cloned(), numbers.into_iter().max()))
            }
            DrawModel::Coin | DrawModel::Any { .. } => None,
        }
    }
}

pub fn boolean(holds: bool) -> SymbolicValue {
    SymbolicValue::Known(Value::Bool(holds))
}

/// Describes a draw by its range and mean. `None` if its family gives no mean, or if it has few
/// enough values to list.
fn wide(family: Family, parameters: &[&Mass]) -> Option<DrawModel> {
    let (mean, is_discrete) = (family.mean(parameters)?, family.support().is_discrete());
    let argument = |at: usize| parameters.get(at).map(|&number| number.clone());
    let [low, high] = family.support().bounds()?.map(|bound| bound.value(argument));
    let (low, high) = (low.as_ref(), high.as_ref());
    if is_discrete && low.zip(high).is_some_and(|(low, high)| high - low < Mass::from(MAX_LISTED)) {
        return None;
    }
    let inner_end = |end: Option<&Mass>, outwards: Mass| match end {
        Some(end) if is_discrete => end.clone(),
        Some(end) => end + (&mean - end) / Mass::from(TAIL),
        None => &mean + outwards * Mass::from(TAIL),
    };
    let tails = Box::new([
        Range::between(low.cloned(), Some(inner_end(low, Mass::NEG_ONE))),
        Range::between(Some(inner_end(high, Mass::ONE)), high.cloned()),
    ]);
    Some(DrawModel::Wide {
        range: Range { low: low.cloned(), high: high.cloned(), mean: Some(mean) },
        tails,
    })
}
