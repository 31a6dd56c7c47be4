//! `factor` and `sample`, run as a user runs them.

use std::process::{Command, Output};

use serde_json::{Value, json};

fn path(case: &str) -> String {
    format!("{}/../../tests/cases/addresses/{case}.pslice", env!("CARGO_MANIFEST_DIR"))
}

/// The first word after the command names a case.
fn pslice(call: &str) -> Output {
    let mut words: Vec<_> = call.split(' ').map(String::from).collect();
    words[1] = path(&words[1]);
    Command::new(env!("CARGO_BIN_EXE_pslice")).args(words).env("NO_COLOR", "1").output().unwrap()
}

fn printed(call: &str) -> String {
    let output = pslice(call);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn parsed(call: &str) -> Value {
    serde_json::from_str(&printed(&format!("{call} --json"))).unwrap()
}

#[test]
fn factors_and_estimates_for_people() {
    let calls = [
        "factor provenance --trace b=1 --trace s=2 --trace \"mu\"=0.2 --trace x=3 --trace y=0",
        "factor listing-6 --trace F=0",
        "factor listing-9 --unroll --input K=2 --input N=2 --seed 1",
        "sample normal-mean --samples 20000",
        "sample listing-4 --samples 300",
    ];
    insta::assert_snapshot!(calls.map(|call| format!("$ {call}\n{}", printed(call))).join("\n"));
}

#[test]
fn the_json_has_the_promised_fields() {
    let factors = parsed("factor provenance");
    let last = &factors["factors"][3];
    assert_eq!(
        json!([factors["network"], last["line"], last["address"], last["depends_on"]]),
        json!(["bayesian", 9, "\"x\"", [2, 3, 5]])
    );
    let sample = parsed("sample normal-mean --samples 30001 --seed 3");
    assert_eq!(sample["samples"], 30001);
    assert!((sample["mean"].as_f64().unwrap() - 1.5).abs() < 0.04);
    assert!((sample["variance"].as_f64().unwrap() - 0.25).abs() < 0.03);
}

#[test]
fn only_the_seed_and_slicing_change_the_samples() {
    let mean =
        |flags: &str| parsed(&format!("sample normal-mean --samples 2000 {flags}"))["mean"].clone();
    assert_eq!(mean("--seed 1"), mean("--no-factor"));
    assert_ne!(mean("--seed 1"), mean("--seed 2"));
    assert_ne!(mean("--seed 1"), mean("--no-slice"));
}

#[test]
fn a_seed_gives_the_same_chain_as_in_the_page() {
    let source = std::fs::read_to_string(path("every-family")).unwrap();
    let expected = source.lines().next().unwrap().rsplit(' ').next().unwrap();
    assert!(printed("sample every-family").contains(&format!("effective samples  {expected}\n")));
}

#[test]
fn faults_and_wrong_calls_have_their_statuses() {
    let calls = [
        "sample listing-3",
        "sample listing-1 --samples 0",
        "factor listing-1 --trace p",
        "factor listing-1 --trace p=(",
        "factor listing-1 --input n=1",
    ];
    assert_eq!(calls.map(|call| pslice(call).status.code().unwrap()), [1, 2, 2, 2, 2]);
}
