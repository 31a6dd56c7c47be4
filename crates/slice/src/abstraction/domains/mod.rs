//! A *domain* sorts all values into classes, such as even and odd. It is a partitioning closure in
//! the sense of Mastroeni–Zanardini, section 2.3, and the classes are its atoms.
//!
//! To add one, write a file like `parity.rs` and list it in [`standard`].

mod cyclicity;
mod nullity;
mod parity;
mod parity_sign;
mod remainder;
mod sign;
mod value;
mod zero;

use std::rc::Rc;

use pslice_eval::{Mass, Value};

use super::facts::Fact;
pub use remainder::{MAX_MODULUS, Remainder};
pub(super) use value::Exactly;
pub(super) use zero::Zero;

pub trait Domain {
    /// The domain's name as the user writes it: `parity`.
    fn name(&self) -> String;

    /// The domain's name as it stands in a sentence, after “the”.
    fn noun(&self) -> String {
        self.name()
    }

    /// The domain's classes. Empty if each value is a class of its own.
    fn classes(&self) -> Vec<Class>;

    /// The label of the class of a value, as a run returns it.
    fn class_of(&self, value: &Value) -> String;

    /// Whether a field update can move a value to another class.
    fn reads_heap(&self) -> bool {
        false
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    pub label: String,
    /// A fact that holds every member of the class. Where facts cannot tell classes apart, as with
    /// even floats, it holds more.
    pub fact: Fact,
}

impl Class {
    fn new(label: impl Into<String>, fact: Fact) -> Self {
        Self { label: label.into(), fact }
    }
}

/// Every domain but those of remainders.
pub fn standard() -> Vec<Rc<dyn Domain>> {
    vec![
        Rc::new(Exactly),
        Rc::new(parity::Parity),
        Rc::new(sign::Sign),
        Rc::new(parity_sign::ParitySign),
        Rc::new(Zero),
        Rc::new(nullity::Nullity),
        Rc::new(cyclicity::Cyclicity),
    ]
}

pub fn named(name: &str) -> Option<Rc<dyn Domain>> {
    match name.strip_prefix("mod") {
        Some(modulus) => Some(Rc::new(Remainder::new(modulus.trim().parse().ok()?)?)),
        None => standard().into_iter().find(|domain| domain.name() == name),
    }
}

const NULL: &str = "null";
const NO_NUMBER: &str = "not a number";
const NOT_WHOLE: &str = "not whole";

/// Adds to the classes of a numeric domain the two for other values: null, and not a number.
fn with_other_values(numbers: impl IntoIterator<Item = Class>) -> Vec<Class> {
    let others = [(NULL, Fact::NULL), (NO_NUMBER, Fact::TEXT.join(Fact::REFERENCE))];
    numbers.into_iter().chain(others.map(|(label, fact)| Class::new(label, fact))).collect()
}

/// The label of a value's class in a numeric domain. A float counts as the number that it is
/// exactly.
fn class_of_number(value: &Value, label: impl FnOnce(&Mass) -> String) -> String {
    let number = match value {
        Value::Null => return NULL.into(),
        Value::Float(float) => Mass::try_from(*float).ok(),
        _ => value.as_number().map(std::borrow::Cow::into_owned),
    };
    number.map_or(NO_NUMBER.into(), |number| label(&number))
}
