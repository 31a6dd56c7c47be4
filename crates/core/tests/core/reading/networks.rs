//! Bayesian networks in BIF.

use pslice_core::Settings;
use pslice_core::import::{import, is_foreign};

use super::result_with;
use crate::support::{probabilities, run, try_run, with};

const ODD_ROWS: &str = include_str!("../../../../../tests/cases/imports/odd-rows.bif");

pub fn asking(query: &[&str], evidence: &[(&str, &str)]) -> Settings {
    Settings {
        query: query.iter().map(|&name| name.into()).collect(),
        evidence: evidence.iter().map(|&(name, state)| (name.into(), state.into())).collect(),
        ..Settings::default()
    }
}

#[track_caller]
fn answer(network: &str, query: &str, evidence: &[(&str, &str)]) -> String {
    result_with(network, &asking(&[query], evidence))
}

#[test]
fn rows_and_blocks_come_in_any_order() {
    assert_eq!(answer(ODD_ROWS, "Größe", &[]), r#""12+" → 4/5; "<5" → 1/5"#);
    assert_eq!(
        answer(ODD_ROWS, "Wetter", &[("Größe", "12+")]),
        r#""Regen/Schnee" → 5/32; "klar" → 27/32"#
    );
}

#[test]
fn a_network_without_a_query_lists_its_variables() {
    let imported = import(ODD_ROWS, &Settings::default()).unwrap();
    assert!(is_foreign(ODD_ROWS));
    assert_eq!((imported.format.as_deref(), imported.program), (Some("BIF"), None));
    assert_eq!(imported.network.unwrap()[1].states, ["<5", "12+"]);
    assert!(try_run(ODD_ROWS, &Settings::default()).unwrap_err().in_settings);
}

#[test]
fn nodes_keep_the_lines_of_their_rows_and_a_link_holds_the_translation() {
    let settings = asking(&["Größe"], &[]);
    let (slice, screen) = with(ODD_ROWS, &settings, |it| (it.slice(), it.screen()));
    assert_eq!(slice.nodes.iter().map(|node| node.line).collect::<Vec<_>>(), [9, 4, 4, 5, 8]);
    assert_eq!(Some(screen.source), import(ODD_ROWS, &settings).unwrap().program);
}

#[test]
fn a_table_counts_the_child_slowest_and_the_last_parent_fastest() {
    let network = r#"network "Old style" { property "credal-set constant-density-bounded 1.1" ; }
        variable "if" { type discrete[2] { "a" "b" }; property position = (218, 195) ; }
        variable "dog-out" { type discrete[3] { "x" "y" "z" }; }
        variable "3rd" { type discrete[2] { "so so" "fine" }; }
        probability ( "if" ) { table .5 .5 ; }
        probability ( "dog-out" ) { table 0.25 0.25 0.5 ; }
        probability ( "3rd" "if" "dog-out" ) { table 0.1 0.2 0.3 0.4 0.5 1. 0.9 0.8 0.7 0.6 0.5 0; }"#;
    let given = [("if", "b"), ("dog-out", "x")];
    assert_eq!(answer(network, "3rd", &given), r#""fine" → 3/5; "so so" → 2/5"#);
}

#[test]
fn rows_that_miss_1_by_rounding_are_rescaled_with_one_note() {
    let network = "variable A { type discrete [ 3 ] { no way, f(x), >=7.5 }; }
        variable B { type discrete [ 2 ] { y, n }; }
        probability ( A ) { table 0.3333333, 0.3333333, 0.3333333; }
        probability ( B | A ) { (no way) 1, 0; (>=7.5) 0.50001, 0.50001; (f(x)) 1e+00, 0; }";
    assert_eq!(answer(network, "B", &[]), r#""n" → 1/6; "y" → 5/6"#);
    let notes = import(network, &Settings::default()).unwrap().notes;
    assert_eq!(notes, ["2 rows miss a sum of 1 by rounding, and are rescaled."]);
}

#[test]
fn saved_evidence_is_not_dropped_in_silence() {
    let network = r#"variable A { type discrete [ 2 ] { #1, #2 }; property "observed #1"; }
        probability ( A ) { table 0.5, 0.5; }"#;
    assert_eq!(answer(network, "A", &[]), r##""#1" → 1/2; "#2" → 1/2"##);
    assert!(import(network, &Settings::default()).unwrap().notes[0].contains("not used"));
}

#[test]
fn our_programs_may_use_the_formats_words_as_names() {
    for name in ["network", "variable", "probability", "variable_x"] {
        let source = format!("{name} = 1; return {name};");
        assert_eq!(probabilities(&run(&source)), "1 → 1");
        assert_eq!(import(&source, &Settings::default()).unwrap().format, None);
    }
}
