//! A *fact* is a set of values, as far as it can be told by kind, sign, range and remainder. Facts
//! are what every domain describes its classes with, and what expressions are evaluated on.

mod integers;
mod operations;
mod signs;

use pslice_eval::{Mass, Value};

pub use integers::Integers;
pub use operations::Operation;
pub use signs::Signs;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    /// The integers, among which Booleans count as 0 and 1.
    integers: Option<Integers>,
    /// The signs of the exact numbers that are not whole.
    fractions: Signs,
    floats: Signs,
    /// One bit for each kind of value that is no number.
    others: u8,
}

impl Fact {
    pub const NOTHING: Self =
        Self { integers: None, fractions: Signs::NONE, floats: Signs::NONE, others: 0 };
    pub const INTEGER: Self = Self { integers: Some(Integers::ALL), ..Self::NOTHING };
    pub const FRACTION: Self = Self { fractions: Signs::NONZERO, ..Self::NOTHING };
    pub const FLOAT: Self = Self { floats: Signs::ALL, ..Self::NOTHING };
    pub const EXACT: Self = Self { fractions: Signs::NONZERO, ..Self::INTEGER };
    pub const NUMBER: Self = Self { floats: Signs::ALL, ..Self::EXACT };
    pub const NULL: Self = Self { others: 1, ..Self::NOTHING };
    pub const TEXT: Self = Self { others: 2, ..Self::NOTHING };
    /// Lists and tuples.
    pub const ITEMS: Self = Self { others: 4, ..Self::NOTHING };
    pub const OBJECT: Self = Self { others: 8, ..Self::NOTHING };
    /// The values that may lead to an object.
    pub const REFERENCE: Self = Self { others: 4 | 8, ..Self::NOTHING };
    pub const ANY: Self = Self { others: 15, ..Self::NUMBER };

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::NULL,
            Value::Text(_) => Self::TEXT,
            Value::Tuple(_) | Value::List(_) => Self::ITEMS,
            Value::Object(_) | Value::ObjectGraph(_) => Self::OBJECT,
            Value::Float(float) => {
                let floats = float.partial_cmp(&0.0).map_or(Signs::ALL, Signs::of);
                Self { floats, ..Self::NOTHING }
            }
            _ => value.as_number().map_or(Self::ANY, |number| Self::of_number(&number)),
        }
    }

    pub fn of_number(number: &Mass) -> Self {
        match number.is_int() {
            true => Integers::of(number).into(),
            false => Self { fractions: Signs::of(number.cmp(&Mass::ZERO)), ..Self::NOTHING },
        }
    }

    pub fn integer(value: i64) -> Self {
        Integers::congruent(value, 0).into()
    }

    /// The truth values of a condition: with 1 if it `may_hold`, and with 0 if it `may_not`.
    pub fn boolean(may_hold: bool, may_not: bool) -> Self {
        Integers::range(Some((!may_not).into()), Some(may_hold.into())).into()
    }

    /// All numbers of these signs.
    pub fn signed(signs: Signs) -> Self {
        Self { floats: signs, ..Self::exact(signs) }
    }

    fn exact(signs: Signs) -> Self {
        Self { fractions: signs & Signs::NONZERO, ..Integers::with_signs(signs).into() }
    }

    pub fn integers(self) -> Option<Integers> {
        self.integers
    }

    /// The integer that this is, if it is just one.
    pub fn single(self) -> Option<i64> {
        self.integers.filter(|_| self == self.integers.into())?.single()
    }

    pub fn is_empty(self) -> bool {
        self == Self::NOTHING
    }

    pub fn meets(self, other: Self) -> bool {
        !self.meet(other).is_empty()
    }

    /// Whether the fact holds only numbers on which algebra is exact.
    pub fn is_exact(self) -> bool {
        self.others == 0 && self.floats.is_empty()
    }

    pub fn join(self, other: Self) -> Self {
        self.merge(other, Integers::join)
    }

    /// A join that can only grow finitely often.
    pub fn widen(self, other: Self) -> Self {
        self.merge(other, Integers::widen)
    }

    fn merge(self, other: Self, both: fn(Integers, Integers) -> Option<Integers>) -> Self {
        Self {
            integers: match (self.integers, other.integers) {
                (Some(one), Some(two)) if one != two => both(one, two),
                (one, two) => one.or(two),
            },
            fractions: self.fractions | other.fractions,
            floats: self.floats | other.floats,
            others: self.others | other.others,
        }
    }

    pub fn meet(self, other: Self) -> Self {
        Self {
            integers: self.integers.zip(other.integers).and_then(|(one, two)| one.meet(two)),
            fractions: self.fractions & other.fractions,
            floats: self.floats & other.floats,
            others: self.others & other.others,
        }
    }

    /// The fact's *type*: what is left once signs, ranges and remainders are forgotten.
    pub fn general(self) -> Self {
        let numbers = match self {
            _ if !self.floats.is_empty() => Self::NUMBER,
            _ if !self.fractions.is_empty() => Self::EXACT,
            _ if self.integers.is_some() => Self::INTEGER,
            _ => Self::NOTHING,
        };
        Self { others: self.others, ..numbers }
    }

    /// Splits the fact by kind and sign, and its integers also below, at and above each of `cuts`.
    pub fn pieces(self, cuts: impl IntoIterator<Item = i64>) -> Vec<Self> {
        let mut cuts: Vec<_> = cuts.into_iter().chain([0]).collect();
        cuts.sort_unstable();
        let mut pieces = Vec::new();
        let mut low = None;
        for cut in cuts {
            pieces.extend([Integers::range(low, Some(cut - 1)).into(), Self::integer(cut)]);
            low = Some(cut + 1);
        }
        pieces.push(Integers::range(low, None).into());
        pieces.extend(self.fractions.each().map(|fractions| Self { fractions, ..Self::NOTHING }));
        pieces.extend(self.floats.each().map(|floats| Self { floats, ..Self::NOTHING }));
        pieces.extend([Self::NULL, Self::TEXT, Self::ITEMS, Self::OBJECT]);
        pieces.into_iter().map(|piece| piece.meet(self)).filter(|piece| !piece.is_empty()).collect()
    }
}

impl From<Option<Integers>> for Fact {
    fn from(integers: Option<Integers>) -> Self {
        Self { integers, ..Self::NOTHING }
    }
}

/// Collecting facts gives their join.
impl FromIterator<Fact> for Fact {
    fn from_iter<I: IntoIterator<Item = Fact>>(facts: I) -> Self {
        facts.into_iter().fold(Self::NOTHING, Self::join)
    }
}
