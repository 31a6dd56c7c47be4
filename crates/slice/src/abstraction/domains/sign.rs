//! Negative, zero or positive: the paper's ρ_SIGN.

use pslice_eval::{Mass, Value};

use super::{Class, Domain, class_of_number, with_other_values};
use crate::abstraction::facts::{Fact, Signs};

pub struct Sign;

fn label(sign: Signs) -> &'static str {
    match sign {
        Signs::NEGATIVE => "negative",
        Signs::ZERO => "zero",
        _ => "positive",
    }
}

impl Domain for Sign {
    fn name(&self) -> String {
        "sign".into()
    }

    fn classes(&self) -> Vec<Class> {
        with_other_values(Signs::ALL.each().map(|sign| Class::new(label(sign), Fact::signed(sign))))
    }

    fn class_of(&self, value: &Value) -> String {
        class_of_number(value, |number| label(Signs::of(number.cmp(&Mass::ZERO))).into())
    }
}
