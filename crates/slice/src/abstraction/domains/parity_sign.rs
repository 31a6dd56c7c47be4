//! Parity and sign together: the paper's ρ_PARSIGN, their reduced product.

use pslice_eval::Value;

use super::parity::Parity;
use super::sign::Sign;
use super::{Class, Domain};
use crate::abstraction::facts::Fact;

pub struct ParitySign;

fn label(sign: &str, parity: &str) -> String {
    if sign == parity || sign == "zero" { sign.into() } else { format!("{sign} {parity}") }
}

impl Domain for ParitySign {
    fn name(&self) -> String {
        "parity-sign".into()
    }

    fn noun(&self) -> String {
        "parity and sign".into()
    }

    fn classes(&self) -> Vec<Class> {
        let mut classes = Vec::new();
        for sign in Sign.classes() {
            for parity in Parity.classes() {
                // Floats alone are in every parity's fact, and do not show that a class exists.
                let fact = sign.fact.meet(parity.fact);
                if fact != fact.meet(Fact::FLOAT) {
                    classes.push(Class::new(label(&sign.label, &parity.label), fact));
                }
            }
        }
        classes
    }

    fn class_of(&self, value: &Value) -> String {
        label(&Sign.class_of(value), &Parity.class_of(value))
    }
}
