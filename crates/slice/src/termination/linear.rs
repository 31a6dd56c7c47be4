//! Linear forms over the values that a proof does not know, and what is known of their size.

use dashu_base::BitTest;
use pslice_eval::Mass;
use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

/// A form with more terms or longer numbers counts as unknown, so each operation is cheap.
const MAX_TERMS: usize = 12;
const MAX_BITS: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A variable's value when the round begins.
    Start(VarId),
    /// A value that arises during the round.
    Fresh(u32),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    pub constant: Mass,
    /// Each symbol with its factor, sorted by symbol. No factor is 0.
    pub terms: Vec<(Symbol, Mass)>,
}

/// The bounds of an unknown value, both inclusive. `None` is no bound.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub low: Option<Mass>,
    pub high: Option<Mass>,
    /// The mean, which is given only for a draw of finite variance from a distribution that is the
    /// same in every round.
    pub mean: Option<Mass>,
}

#[derive(Default)]
pub struct Ranges {
    known: FxHashMap<Symbol, Range>,
    fresh: u32,
}

pub fn is_short(number: &Mass) -> bool {
    number.numerator().bit_len().max(number.denominator().bit_len()) <= MAX_BITS
}

impl From<Mass> for Linear {
    fn from(constant: Mass) -> Self {
        Self { constant, terms: Vec::new() }
    }
}

impl From<Symbol> for Linear {
    fn from(symbol: Symbol) -> Self {
        Self { constant: Mass::ZERO, terms: vec![(symbol, Mass::ONE)] }
    }
}

impl Linear {
    /// `self + factor · other`
    pub fn plus(mut self, factor: &Mass, other: &Linear) -> Self {
        self.constant += factor * &other.constant;
        for (symbol, more) in &other.terms {
            match self.terms.binary_search_by_key(symbol, |(own, _)| *own) {
                Ok(index) => self.terms[index].1 += factor * more,
                Err(index) => self.terms.insert(index, (*symbol, factor * more)),
            }
        }
        self.terms.retain(|(_, factor)| !factor.is_zero());
        self
    }

    pub fn minus(self, other: &Linear) -> Self {
        self.plus(&Mass::NEG_ONE, other)
    }

    pub fn times(&self, factor: &Mass) -> Self {
        Self::default().plus(factor, self)
    }

    pub fn negated(&self) -> Self {
        self.times(&Mass::NEG_ONE)
    }

    pub fn factor_of(&self, symbol: Symbol) -> Option<&Mass> {
        self.terms.iter().find(|(own, _)| *own == symbol).map(|(_, factor)| factor)
    }

    pub fn as_constant(&self) -> Option<&Mass> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn is_small(&self) -> bool {
        self.terms.len() <= MAX_TERMS
            && is_short(&self.constant)
            && self.terms.iter().all(|(_, factor)| is_short(factor))
    }
}

impl Range {
    pub fn between(low: Option<Mass>, high: Option<Mass>) -> Self {
        Self { low, high, mean: None }
    }
}

impl Ranges {
    pub fn fresh(&mut self, range: Range) -> Symbol {
        self.fresh += 1;
        self.set(Symbol::Fresh(self.fresh), range);
        Symbol::Fresh(self.fresh)
    }

    pub fn set(&mut self, symbol: Symbol, range: Range) {
        self.known.insert(symbol, range);
    }

    pub fn mean(&self, symbol: Symbol) -> Option<&Mass> {
        self.known.get(&symbol)?.mean.as_ref()
    }

    /// The most that `factor · symbol` can be.
    pub fn most_of(&self, symbol: Symbol, factor: &Mass) -> Option<Mass> {
        let range = self.known.get(&symbol)?;
        Some(if *factor > Mass::ZERO { &range.high } else { &range.low }.as_ref()? * factor)
    }

    pub fn most(&self, form: &Linear) -> Option<Mass> {
        form.terms.iter().try_fold(form.constant.clone(), |most, (symbol, factor)| {
            Some(most + self.most_of(*symbol, factor)?)
        })
    }

    pub fn least(&self, form: &Linear) -> Option<Mass> {
        self.most(&form.negated()).map(|most| -most)
    }
}
