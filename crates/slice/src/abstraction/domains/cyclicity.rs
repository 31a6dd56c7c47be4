//! Whether a value leads to a cycle of objects, through fields and items: the paper's ρ_CYC.
//! A value that leads to no object is acyclic.

use pslice_eval::Value;

use super::{Class, Domain};
use crate::abstraction::facts::Fact;

pub struct Cyclicity;

fn label(is_cyclic: bool) -> &'static str {
    if is_cyclic { "cyclic" } else { "acyclic" }
}

/// Whether a result leads to a cycle. Each object in a result is an object graph, which records
/// that.
fn is_cyclic(value: &Value) -> bool {
    match value {
        Value::ObjectGraph(graph) => graph.is_cyclic,
        _ => value.items().is_some_and(|items| items.values.iter().any(is_cyclic)),
    }
}

impl Domain for Cyclicity {
    fn name(&self) -> String {
        "cyclicity".into()
    }

    fn classes(&self) -> Vec<Class> {
        vec![Class::new(label(false), Fact::ANY), Class::new(label(true), Fact::REFERENCE)]
    }

    fn class_of(&self, value: &Value) -> String {
        label(is_cyclic(value)).into()
    }

    fn reads_heap(&self) -> bool {
        true
    }
}
