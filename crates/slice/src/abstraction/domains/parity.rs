//! Even or odd: the paper's ρ_PAR. A fraction is neither.

use pslice_eval::Value;

use super::{Class, Domain, Remainder};

pub struct Parity;

fn renamed(label: String) -> String {
    match label.as_str() {
        "0 mod 2" => "even".into(),
        "1 mod 2" => "odd".into(),
        _ => label,
    }
}

impl Domain for Parity {
    fn name(&self) -> String {
        "parity".into()
    }

    fn classes(&self) -> Vec<Class> {
        let classes = Remainder::OF_TWO.classes().into_iter();
        classes.map(|class| Class::new(renamed(class.label), class.fact)).collect()
    }

    fn class_of(&self, value: &Value) -> String {
        renamed(Remainder::OF_TWO.class_of(value))
    }
}
