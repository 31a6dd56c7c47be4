//! The programs in `tests/cases`. Each opens with what must hold of it, as `//! key: value` lines
//! whose figures come from a separate implementation of the paper's definitions, or from reasoning.

use pslice_core::{LoopPolicy, Settings};

use crate::support::{as_numbers, files, pair, probabilities, run, slice, with};

#[test]
fn every_case_gives_what_it_states() {
    for (name, source) in files("tests/cases", "pslice") {
        let result = std::cell::LazyCell::new(|| run(&source));
        let facts: Vec<_> =
            source.lines().filter_map(|line| line.strip_prefix("//! ")?.split_once(':')).collect();
        assert!(!facts.is_empty(), "{name} states nothing");
        for (key, expected) in facts {
            let pair_under = |loops| {
                pair(&with(&source, &Settings { loops, ..Settings::default() }, |analysis| {
                    analysis.slice()
                }))
            };
            let found = match key {
                "masses" => {
                    let masses = result.outcomes.iter().map(|outcome| {
                        format!("{} → {}", as_numbers(&outcome.value), outcome.mass)
                    });
                    masses.collect::<Vec<_>>().join("; ")
                }
                "rejected" => result.mass.rejected.to_string(),
                "diverged" => result.mass.diverged.to_string(),
                "keep" => pair_under(LoopPolicy::Keep),
                "prove" => pair_under(LoopPolicy::Prove),
                _ => panic!("{name} has the unknown key {key}"),
            };
            assert_eq!(found, expected.trim(), "{key} of {name}");
        }
    }
}

#[test]
fn every_case_with_a_result_has_a_slice_with_the_same_probabilities() {
    for (name, source) in
        files("tests/cases", "pslice").iter().filter(|(_, source)| source.contains("//! masses: "))
    {
        assert_eq!(
            probabilities(&run(&slice(source).program)),
            probabilities(&run(source)),
            "{name}"
        );
    }
}
