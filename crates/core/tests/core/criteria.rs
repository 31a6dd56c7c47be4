//! Slices for other criteria than the result.

use pslice_core::{Analysis, Method, Settings};

use crate::support::{example, pair, probabilities, run, with};

fn at(line: Option<u32>, vars: &[&str]) -> Settings {
    Settings {
        at: line,
        vars: vars.iter().map(|&name| name.into()).collect(),
        ..Settings::default()
    }
}

fn check(source: &str, settings: &Settings, expected_pair: &str, expected_result: &str) {
    let slice = with(source, settings, |analysis| analysis.slice());
    assert_eq!(
        (pair(&slice).as_str(), probabilities(&run(&slice.program)).as_str()),
        (expected_pair, expected_result)
    );
}

#[test]
fn later_observes_count_for_the_pair_but_not_for_the_textbook_slice() {
    let settings = at(Some(2), &["x"]);
    check(example("ab-p2"), &settings, "Q 1 2 3 4; Q0", "2 → 1/3; 3 → 2/3");
    check(
        example("ab-p2"),
        &Settings { method: Method::Weak, ..settings },
        "Q 1 4; Q0",
        "0 → 1/4; 1 → 1/4; 2 → 1/4; 3 → 1/4",
    );
}

#[test]
fn the_last_visit_counts_and_no_visit_gives_null() {
    check(example("ab-p4-count"), &at(Some(4), &["y"]), "Q 1 2 3 4 5 6; Q0", "3 → 1/2; null → 1/2");
    check(example("ab-p4-count"), &at(Some(5), &[]), "Q 1 2 3 4 5 6; Q0", "2 → 1/2; null → 1/2");
}

#[test]
fn variables_alone_are_taken_at_end() {
    check(example("ab-p1"), &at(None, &["y"]), "Q 2 3 4; Q0", "2 → 1/2; 3 → 1/2");
}

#[test]
fn a_criterion_that_does_not_fit_is_a_fault_in_the_settings() {
    let cases = [
        (at(Some(9), &["x"]), "no statement starts on line 9"),
        (at(Some(2), &["z"]), "the program has no variable `z`"),
        (at(Some(2), &["y"]), "`y` is not set yet"),
        (at(Some(1), &[]), "the statement there reads no variable"),
    ];
    for (settings, message) in cases {
        let fault = Analysis::new(example("ab-p1"), &settings).err().unwrap();
        assert_eq!((fault.message.as_str(), fault.in_settings), (message, true));
    }
}
