//! Each example is held to what its opening lines claim.

use pslice_core::link::Screen;
use pslice_core::result::Equivalence;
use pslice_core::{Method, Settings, gallery};
use pslice_eval::Mass;

use crate::support::{files, pair, probabilities, run, slice, with};

#[test]
fn the_gallery_lists_every_file_once() {
    let mut listed: Vec<_> = gallery::all().map(|example| example.name).collect();
    listed.sort_unstable();
    assert_eq!(
        listed,
        files("static/examples", "pslice").iter().map(|(name, _)| name).collect::<Vec<_>>()
    );
    for example in gallery::all() {
        assert_eq!(
            gallery::with_source(example.source()),
            Some(example),
            "two examples share a program"
        );
    }
}

#[test]
fn every_example_is_described_and_credited() {
    for example in gallery::all() {
        // A continuous model has no exact result. The tests of sampling check what it claims instead.
        let claim = ["mean", "network"].into_iter().find(|key| example.field(key).is_some());
        for key in ["title", "notice", "source", claim.unwrap_or("result"), "q"] {
            assert!(
                example.field(key).is_some_and(|value| !value.is_empty()),
                "{} lacks {key}",
                example.name
            );
        }
        let opens_plainly = example.screen() == Screen::of(example.source());
        assert_eq!(opens_plainly, example.field("opens").is_none(), "{}", example.name);
    }
}

#[test]
fn every_example_does_what_it_claims() {
    for example in gallery::all() {
        let (name, source, claim) = (example.name, example.source(), |key| example.field(key));
        let claimed_pair = format!("Q {}; Q0 {}", claim("q").unwrap(), claim("q0").unwrap());
        assert_eq!(pair(&slice(source)), claimed_pair.trim(), "{name}");
        if claim("result").is_none() {
            continue;
        }
        let result = run(source);
        if result.exact {
            assert_eq!(Some(probabilities(&result)), claim("result"), "{name}");
        } else {
            let claimed = claim("result").unwrap();
            assert_eq!(claimed.split("; ").count(), result.outcomes.len());
            for (claimed, outcome) in claimed.split("; ").zip(&result.outcomes) {
                let (value, probability) = claimed.split_once(" → ").unwrap();
                let [lower, exact, upper] = [
                    outcome.at_least().as_str(),
                    probability,
                    outcome.upper.as_ref().unwrap().as_str(),
                ]
                .map(|text| text.parse::<Mass>().unwrap());
                assert!(value == outcome.value && lower <= exact && exact <= upper, "{name}");
                assert!((upper - lower).to_f64_fast() < 1e-12, "{name}");
            }
        }
        for (key, mass) in result.mass.parts() {
            assert!(claim(key).is_none_or(|claimed| claimed == mass.as_str()), "{key} of {name}");
        }
        if let Some(claimed) = claim("textbook") {
            let settings = Settings { method: Method::Weak, ..Settings::default() };
            let comparison = with(source, &settings, |analysis| analysis.result(None).unwrap());
            let is_same = matches!(comparison.slices[0].equivalence, Equivalence::Scaled(_));
            assert_eq!(if is_same { "same" } else { "different" }, claimed, "{name}");
        }
    }
}

#[test]
fn every_lesson_on_a_method_shows_what_it_claims() {
    let mut checked = 0;
    for example in gallery::all() {
        for key in ["slice", "influencers", "proof", "assumes", "sizes"] {
            let Some(claimed) = example.field(key) else { continue };
            let screen = example.screen();
            let found = with(example.source(), &screen.settings(), |analysis| match key {
                "slice" => analysis.slice().program.split_whitespace().map(String::from).collect(),
                "influencers" => analysis.stages().unwrap().sets[2].names.clone(),
                "proof" => {
                    let picture = analysis.picture(None);
                    let why = &picture.facts(screen.node.unwrap()).unwrap().why;
                    vec![why.termination.clone().unwrap().reason]
                }
                "assumes" => {
                    analysis.slice().assumptions.iter().map(|a| a.node.to_string()).collect()
                }
                _ => (analysis.compare().methods.iter())
                    .map(|row| format!("{} {:?}", row.size, row.distribution).to_lowercase())
                    .collect(),
            });
            assert_eq!(found.join(" "), claimed, "{key} of {}", example.name);
            checked += 1;
        }
    }
    assert!(checked >= 7);
}
