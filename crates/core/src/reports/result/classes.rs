//! Sorts the values that runs return into the classes of the properties.

use std::collections::BTreeMap;

use pslice_eval::{Mass, Value};
use pslice_slice::abstraction::domains::{Class, Domain};

use super::ResultTable;
use crate::methods::abstraction::asked::AbstractCriterion;
use crate::run::Evaluated;

/// Splits a result into a part for each of the criterion's variables. `None` if the criterion was
/// never reached.
fn parts<'v>(asked: &AbstractCriterion, value: &'v Value) -> Option<&'v [Value]> {
    match asked.parts.len() {
        1 => Some(std::slice::from_ref(value)),
        _ => value.items().map(|items| &items.values[..]),
    }
}

/// Whether a part of the result whose exact value is kept may share objects with a part of which
/// only a property is kept. Objects that are reached twice are labelled over the whole result, so
/// the first part may then be written in terms of the second.
pub(super) fn is_entangled(asked: &AbstractCriterion, found: &Evaluated) -> bool {
    fn has_shape(value: &Value, wanted: fn(&str) -> bool) -> bool {
        match value {
            Value::ObjectGraph(graph) => wanted(&graph.text),
            _ => value
                .items()
                .is_some_and(|items| items.values.iter().any(|item| has_shape(item, wanted))),
        }
    }
    let is_exact: Vec<_> = asked
        .parts
        .iter()
        .map(|domains| domains.iter().any(|each| each.classes().is_empty()))
        .collect();
    found.evaluation.outcomes.iter().filter_map(|(value, _)| parts(asked, value)).any(|parts| {
        let some = |exact, wanted| {
            parts.iter().zip(&is_exact).any(|(part, &own)| own == exact && has_shape(part, wanted))
        };
        some(true, |text| text.contains('#')) && some(false, |_| true)
    })
}

/// Replaces each outcome by the index of its class, and adds up the masses in each class. Returns
/// the classes' labels, by index.
pub(super) fn classify(
    asked: &AbstractCriterion,
    mut evaluated: Vec<&mut Evaluated>,
) -> Vec<String> {
    let domains: Vec<Vec<_>> = (asked.parts.iter())
        .map(|domains| domains.iter().map(|domain| (&**domain, domain.classes())).collect())
        .collect();
    // A class is identified by its position in the domain, or else by the value itself.
    let class = |(domain, classes): &(&dyn Domain, Vec<Class>), value: &Value| {
        let label = domain.class_of(value);
        let place = classes.iter().position(|class| class.label == label);
        (place.map_or(value.clone(), |place| Value::Int(place as i64)), label)
    };
    let mut labels = BTreeMap::new();
    let mut tallies = vec![BTreeMap::<Vec<Value>, Mass>::new(); evaluated.len()];
    for (found, tally) in evaluated.iter().zip(&mut tallies) {
        for (value, mass) in &found.evaluation.outcomes {
            let each = domains.iter().zip(parts(asked, value).unwrap_or_default());
            let (key, words): (Vec<_>, Vec<_>) = each
                .flat_map(|(domains, part)| domains.iter().map(|domain| class(domain, part)))
                .unzip();
            labels.entry(key.clone()).or_insert_with(|| match &words[..] {
                [] => value.to_string(),
                [only] => only.clone(),
                _ => format!("({})", words.join(", ")),
            });
            *tally.entry(key).or_default() += mass;
        }
    }
    let (keys, labels): (Vec<_>, Vec<_>) = labels.into_iter().unzip();
    for (found, tally) in evaluated.iter_mut().zip(tallies) {
        let number = |key| Value::Int(keys.partition_point(|other| *other < key) as i64);
        found.evaluation.outcomes =
            tally.into_iter().map(|(key, mass)| (number(key), mass)).collect();
    }
    labels
}

/// Replaces the class indices that [`classify`] made by their labels.
pub(super) fn relabel(comparison: &mut ResultTable, labels: &[String]) {
    let slices = comparison.slices.iter_mut().filter_map(|slice| slice.result.as_mut().ok());
    let outcomes = slices
        .chain([&mut comparison.original])
        .flat_map(|column| column.outcomes.iter_mut().flatten());
    for text in outcomes.map(|outcome| &mut outcome.value).chain(&mut comparison.values) {
        if let Some(label) = text.parse().ok().and_then(|number: usize| labels.get(number)) {
            text.clone_from(label);
        }
    }
}
