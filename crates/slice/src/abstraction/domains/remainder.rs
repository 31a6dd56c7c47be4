//! The remainder modulo k. Only whole numbers have one.

use pslice_eval::Value;

use super::{Class, Domain, NOT_WHOLE, class_of_number, with_other_values};
use crate::abstraction::facts::{Fact, Integers};

/// The largest modulus. An operator is checked on every pair of classes, so they must be few.
pub const MAX_MODULUS: i64 = 100;

pub struct Remainder(i64);

impl Remainder {
    pub const OF_TWO: Self = Self(2);

    pub fn new(modulus: i64) -> Option<Self> {
        (2..=MAX_MODULUS).contains(&modulus).then_some(Self(modulus))
    }

    fn label(&self, residue: i64) -> String {
        format!("{} mod {}", residue.rem_euclid(self.0), self.0)
    }
}

impl Domain for Remainder {
    fn name(&self) -> String {
        format!("mod{}", self.0)
    }

    fn noun(&self) -> String {
        format!("remainder modulo {}", self.0)
    }

    fn classes(&self) -> Vec<Class> {
        let whole = (0..self.0).map(|r| (self.label(r), Integers::congruent(r, self.0).into()));
        let numbers = whole.chain([(NOT_WHOLE.into(), Fact::FRACTION)]);
        with_other_values(numbers.map(|(label, exact)| Class::new(label, Fact::FLOAT.join(exact))))
    }

    fn class_of(&self, value: &Value) -> String {
        class_of_number(value, |number| match number.is_int() {
            true => self.label(number.numerator() % self.0),
            false => NOT_WHOLE.into(),
        })
    }
}
