//! `slice` by each method, run as a user runs it.

use std::process::{Command, Output};

use serde_json::Value;

/// The first word after the command names an example.
fn pslice(call: &str) -> Output {
    let mut words: Vec<_> = call.split(' ').map(String::from).collect();
    words[1] = format!("{}/../../static/examples/{}.pslice", env!("CARGO_MANIFEST_DIR"), words[1]);
    Command::new(env!("CARGO_BIN_EXE_pslice")).args(words).env("NO_COLOR", "1").output().unwrap()
}

fn printed(call: &str) -> String {
    let output = pslice(call);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_methods_for_people() {
    let calls = [
        "slice sli-stages --method sli",
        "slice simplify-pin --simplify",
        "slice ends-on-trust",
        "slice methods-compared --method all",
    ];
    insta::assert_snapshot!(calls.map(|call| format!("$ {call}\n{}", printed(call))).join("\n"));
}

#[test]
fn json_has_the_originals_nodes_and_the_methods_program() {
    let answer = |call| serde_json::from_str::<Value>(&printed(call)).unwrap();
    let simplified = answer("slice hur-5 --simplify --json");
    assert_eq!(simplified["program"], "l ~ Bernoulli(0.1);\nreturn l;\n");
    let sli = answer("slice hur-5 --method sli --json");
    assert_eq!(sli["method"], "sli");
    assert_eq!([simplified, sli].map(|slice| slice["nodes"].as_array().unwrap().len()), [17, 17]);
    assert_eq!(
        answer("slice hur-5 --method all --json")["methods"][3]["distribution"],
        "different"
    );
}

#[test]
fn a_link_holds_the_method_the_switch_and_the_view() {
    let opened = |flags| {
        let link = printed(&format!("link hur-5 --base x {flags}"));
        pslice_core::link::Screen::from_fragment(&link.trim()[1..]).unwrap().unwrap().0
    };
    assert!(opened("--simplify").simplify);
    assert_eq!(opened("--method sli").method, pslice_core::Method::Sli);
    assert_eq!(opened("--method all").view, pslice_core::link::View::Compare);
}

#[test]
fn flags_that_do_not_go_together_are_a_wrong_call() {
    for call in ["slice hur-5 --method sli --simplify", "graph hur-5 --method all"] {
        assert_eq!(pslice(call).status.code(), Some(2), "{call}");
    }
}
