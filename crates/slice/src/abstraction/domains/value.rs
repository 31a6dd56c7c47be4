//! The value itself: the paper's ρ_ID. An object's value includes all that its fields lead to.

use pslice_eval::Value;

use super::{Class, Domain};

pub struct Exactly;

impl Domain for Exactly {
    fn name(&self) -> String {
        "value".into()
    }

    fn classes(&self) -> Vec<Class> {
        Vec::new()
    }

    fn class_of(&self, value: &Value) -> String {
        value.without_booleans().to_string()
    }

    fn reads_heap(&self) -> bool {
        true
    }
}
