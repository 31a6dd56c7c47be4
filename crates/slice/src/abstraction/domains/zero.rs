//! Zero or not: the paper's ρ_ZERO. It is also a value's truth as a condition.

use pslice_eval::Value;

use super::{Class, Domain, class_of_number, with_other_values};
use crate::abstraction::facts::{Fact, Signs};

pub struct Zero;

fn label(is_zero: bool) -> &'static str {
    if is_zero { "zero" } else { "not zero" }
}

impl Domain for Zero {
    fn name(&self) -> String {
        "zero".into()
    }

    fn noun(&self) -> String {
        "zeroness".into()
    }

    fn classes(&self) -> Vec<Class> {
        let class = |signs| Class::new(label(signs == Signs::ZERO), Fact::signed(signs));
        with_other_values([Signs::ZERO, Signs::NONZERO].map(class))
    }

    fn class_of(&self, value: &Value) -> String {
        class_of_number(value, |number| label(number.is_zero()).into())
    }
}
