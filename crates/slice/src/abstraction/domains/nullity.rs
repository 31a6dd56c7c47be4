//! Null or not: the paper's ρ_NULL. Numbers, strings, lists and tuples are not null.

use pslice_eval::Value;

use super::{Class, Domain, NULL};
use crate::abstraction::facts::Fact;

pub struct Nullity;

const NOT_NULL: &str = "not null";

impl Domain for Nullity {
    fn name(&self) -> String {
        "nullity".into()
    }

    fn classes(&self) -> Vec<Class> {
        let others = Fact::from_iter([Fact::NUMBER, Fact::TEXT, Fact::REFERENCE]);
        vec![Class::new(NULL, Fact::NULL), Class::new(NOT_NULL, others)]
    }

    fn class_of(&self, value: &Value) -> String {
        if matches!(value, Value::Null) { NULL } else { NOT_NULL }.into()
    }
}
