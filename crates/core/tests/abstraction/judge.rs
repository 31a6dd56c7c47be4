//! Judges a slice by running its text, and sorts the outcomes without the slicer's domains.

use std::collections::BTreeMap;

use pslice_core::run::Run;
use pslice_core::{Method, Settings};
use pslice_eval::Mass;

use crate::support::{as_numbers, try_run};

const STEPS: u64 = 400_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    /// The original fails or returns nothing, so nothing is promised.
    Void,
    WithinBounds,
    Same,
}

/// A label that is mentioned inside the object that it labels.
fn is_cyclic(value: &str) -> bool {
    let (mut open, mut label) = (Vec::new(), None);
    for word in value.split_inclusive(['(', ')', ' ', ',']) {
        if word.starts_with('#') {
            let own = word.trim_end_matches([')', ' ', ',']);
            if open.contains(&Some(own)) {
                return true;
            }
            label = word.ends_with(' ').then_some(own);
        }
        if word.ends_with('(') {
            open.push(label.take());
        } else if word.ends_with(')') {
            open.pop();
        }
    }
    false
}

fn class(value: &str, domain: &str) -> String {
    let number = value.parse::<Mass>().ok();
    let remainder = |number: &Mass, k: i64| match number.is_int() {
        true => (number.numerator() % k).rem_euclid(k).to_string(),
        false => "fraction".into(),
    };
    match (domain, number) {
        ("value", _) => value.into(),
        ("nullity", _) => (value == "null").to_string(),
        ("cyclicity", _) => is_cyclic(value).to_string(),
        (_, None) => (value == "null").to_string(),
        ("parity", Some(number)) => remainder(&number, 2),
        ("sign", Some(number)) => format!("{:?}", number.cmp(&Mass::ZERO)),
        ("zero", Some(number)) => format!("zero {}", number.is_zero()),
        ("parity-sign", _) => class(value, "parity") + &class(value, "sign"),
        (_, Some(number)) => remainder(&number, domain[3..].parse().unwrap()),
    }
}

/// Where there are several variables, they hold numbers.
fn masses(run: &Run, names: &[String], properties: &[(&str, &str)]) -> BTreeMap<Vec<String>, Mass> {
    let mut masses = BTreeMap::<_, Mass>::new();
    for outcome in &run.outcomes {
        let value = as_numbers(&outcome.value);
        let parts: Vec<_> = value.trim_matches(['(', ')']).split(", ").collect();
        let of = |&(name, domain): &(&str, &str)| match names.iter().position(|own| own == name) {
            Some(place) if parts.len() == names.len() && names.len() > 1 => {
                class(parts[place], domain)
            }
            _ => class(&value, domain),
        };
        let classes = if properties.is_empty() {
            vec![value.clone()]
        } else {
            properties.iter().map(of).collect()
        };
        *masses.entry(classes).or_default() += outcome.mass.as_str().parse::<Mass>().unwrap();
    }
    masses
}

/// Panics unless `slice` has the original's distribution of the properties, on these inputs.
pub fn judge(source: &str, settings: &Settings, slice: &str, inputs: &[(&str, String)]) -> Finding {
    let properties: Vec<_> =
        settings.properties.iter().map(|each| each.split_once(':').unwrap()).collect();
    let mut names: Vec<String> = properties.iter().map(|(name, _)| name.to_string()).collect();
    names.dedup();
    let plain = |program: &str| {
        let lines = program.split([';', '\n']).filter(|line| line.trim().starts_with("input "));
        let words: Vec<_> = lines.flat_map(|line| line.split([' ', ','])).collect();
        let used = inputs.iter().filter(|(name, _)| words.contains(name));
        let inputs = used.map(|(name, value)| (name.to_string(), value.clone())).collect();
        Settings {
            method: Method::Pair,
            no_slice: true,
            budget: Some(STEPS),
            inputs,
            ..Settings::default()
        }
    };
    let recording = Settings {
        vars: names.clone(),
        at_node: settings.at_node,
        at: settings.at,
        ..plain(source)
    };
    let original = match try_run(source, &recording) {
        Ok(run) if !run.outcomes.is_empty() => run,
        _ => return Finding::Void,
    };
    let case = format!("{settings:?}\n{inputs:?}\n{source}\nslice:\n{slice}");
    let sliced = match try_run(slice, &plain(slice)) {
        Ok(run) => run,
        // The original may yet fail among the stores that were not visited.
        Err(_) if !original.exact => return Finding::Void,
        Err(fault) => panic!("{fault:?}\n{case}"),
    };
    let [one, other] = [&original, &sliced].map(|run| {
        let masses = masses(run, &names, &properties);
        let open: Mass = run.mass.unexplored.as_str().parse().unwrap();
        let most = masses.values().fold(open.clone(), |sum, mass| sum + mass);
        assert!(!most.is_zero(), "the slice returns nothing\n{case}");
        (masses, open, most)
    });
    for ((masses, _, most), (others, open, other_most)) in [(&one, &other), (&other, &one)] {
        for (class, mass) in masses {
            let upper = others.get(class).unwrap_or(&Mass::ZERO) + open;
            assert!(mass / most <= upper / other_most, "{:?} against {:?}\n{case}", one.0, other.0);
        }
    }
    if original.exact && sliced.exact { Finding::Same } else { Finding::WithinBounds }
}

#[test]
fn the_judge_tells_cycles_from_sharing() {
    assert!(is_cyclic("new N(next = #1 new N(next = new N(next = #1)))"));
    assert!(!is_cyclic("new N(left = #1 new N(), next = #1)"));
}

#[test]
#[should_panic(expected = "against")]
fn the_judge_refuses_a_wrong_slice() {
    let source = "x ~ UniformInt(0, 2); x = x + 1; return x;";
    judge(source, &crate::asking("x:parity", &[]), "x ~ UniformInt(0, 2); return x;", &[]);
}
