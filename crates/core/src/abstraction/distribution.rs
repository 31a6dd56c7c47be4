//! The distribution of the property, in the original and in the program that is printed for its slice.

use std::collections::BTreeMap;

use pslice_eval::{Mass, Value};
use pslice_slice::abstraction::domains::Domain;
use pslice_syntax::print;

use super::asked::Asked;
use crate::compare::Comparison;
use crate::run::plan::Findings;
use crate::{Analysis, Fault, Method};

/// Each class is a value that sorts it, and its label.
type Classes = Vec<(Value, String)>;

impl Analysis<'_> {
    pub(crate) fn compare_properties(&self) -> Result<Comparison, Fault> {
        let asked = self.asked()?;
        let original = match self.original() {
            Err(fault) if !fault.needs_sampling => return Err(fault),
            original => original.map(|(found, _)| found),
        };
        let unmet = self.unmet(&asked);
        let mut slices = Vec::new();
        let mut note = None;
        if let Some(condition) = unmet {
            note = Some(format!(
                "The inputs’ values do not meet the assumption `{}`, so the slice promises nothing for them. To compare the two, give other values, as in `input x = 1;`.",
                print::expression(condition, self.cfg.variables())
            ));
        } else {
            let slice = self.slice();
            slices.push((Some(Method::Abstract), slice.size, self.evaluate_text(&slice.program)));
        }
        let is_borrowed = original.is_err();
        let mut original = match (original, slices.first()) {
            (Err(_), Some((.., Ok(slice)))) => {
                note = Some("The original has no exact result, but the slice has. So both columns come from the slice, and nothing is checked by comparing them.".into());
                let borrowed = Findings::of(slice.evaluation.clone(), Vec::new());
                Findings { unweighed: vec![self.cfg.end()], summed_stores: Some(0), ..borrowed }
            }
            (original, _) => original?,
        };
        let mut comparison = if self.settings.properties.is_empty() {
            self.comparison(&original, &slices)
        } else {
            let results = slices.iter_mut().filter_map(|(.., result)| result.as_mut().ok());
            let labels = classify(&asked, std::iter::once(&mut original).chain(results).collect());
            let mut comparison = self.comparison(&original, &slices);
            relabel(&mut comparison, &labels);
            Comparison { property: Some(self.subject(&asked)), ..comparison }
        };
        let others = comparison.original.note.take().filter(|_| !is_borrowed);
        comparison.original.note =
            note.into_iter().chain(others).reduce(|one, next| one + " " + &next);
        Ok(comparison)
    }
}

/// Puts a number in the place of each outcome, one for each class. Gives the classes' labels.
fn classify(asked: &Asked, mut findings: Vec<&mut Findings>) -> Vec<String> {
    let orders: Vec<Vec<_>> = (asked.parts.iter())
        .map(|domains| domains.iter().map(|domain| (&**domain, domain.classes())).collect())
        .collect();
    let class = |(domain, classes): &(&dyn Domain, Vec<_>), value: &Value| {
        let label = domain.class_of(value);
        let is_it = |class: &pslice_slice::abstraction::domains::Class| class.label == label;
        (
            classes.iter().position(is_it).map_or(value.clone(), |place| Value::Int(place as i64)),
            label,
        )
    };
    let classes = |value: &Value| -> Classes {
        let parts = match value.items() {
            _ if orders.len() == 1 => std::slice::from_ref(value),
            Some(items) => &items.values,
            // The criterion was never reached.
            None => return vec![(Value::Null, value.to_string())],
        };
        let each = orders.iter().zip(parts);
        each.flat_map(|(domains, part)| domains.iter().map(|domain| class(domain, part))).collect()
    };
    let tally = |found: &&mut Findings| {
        let mut masses = BTreeMap::<Classes, Mass>::new();
        for (value, mass) in &found.evaluation.outcomes {
            *masses.entry(classes(value)).or_default() += mass;
        }
        masses
    };
    let tallies: Vec<_> = findings.iter().map(tally).collect();
    let mut all: Vec<_> = tallies.iter().flat_map(BTreeMap::keys).collect();
    all.sort();
    all.dedup();
    for (found, masses) in findings.iter_mut().zip(&tallies) {
        let number = |classes| Value::Int(all.partition_point(|other| *other < classes) as i64);
        found.evaluation.outcomes =
            masses.iter().map(|(classes, mass)| (number(classes), mass.clone())).collect();
    }
    let label = |classes: &Classes| match &classes[..] {
        [(_, only)] => only.clone(),
        _ => format!(
            "({})",
            classes.iter().map(|(_, label)| &**label).collect::<Vec<_>>().join(", ")
        ),
    };
    all.into_iter().map(label).collect()
}

fn relabel(comparison: &mut Comparison, labels: &[String]) {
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
