//! `slice --method abstract`, run as a user runs it.

use std::process::{Command, Output};

use serde_json::{Value, json};

fn pslice(command: &str, example: &str, flags: &[&str]) -> Output {
    let file = format!("{}/../../static/examples/{example}.pslice", env!("CARGO_MANIFEST_DIR"));
    let mut call = Command::new(env!("CARGO_BIN_EXE_pslice"));
    call.args([command, &file, "--method", "abstract"])
        .args(flags)
        .env("NO_COLOR", "1")
        .output()
        .unwrap()
}

fn printed(command: &str, example: &str, flags: &[&str]) -> String {
    let output = pslice(command, example, flags);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

const SIGN: [&str; 4] = ["--property", "debt:sign", "--assume", "rate > 0"];

#[test]
fn agreements_for_people() {
    let parity = printed("slice", "abstract-parity", &["--property", "d:parity"]);
    let table = parity.split("\n\n").next().unwrap();
    assert!(include_str!("../../../docs/theory/abstraction.md").contains(table), "{table}");
    assert!(parity.contains("Node 3 goes. The agreement after it says nothing of `c`.\n"));
    let sign = printed("slice", "abstract-sign", &SIGN);
    let end = "inputs with `rate > 0`.\n\nSlice: 2 of 6 nodes\ndebt = 100;\nreturn debt;\n";
    assert!(sign.ends_with(end), "{sign}");
}

#[test]
fn json_has_the_slice_and_its_agreements() {
    let flags = ["--property", "d:parity", "--property", "e:sign", "--json"];
    let slice: Value = serde_json::from_str(&printed("slice", "abstract-parity", &flags)).unwrap();
    assert_eq!((&slice["method"], &slice["size"]), (&json!("abstract"), &json!(4)));
    assert_eq!(slice["agreements"]["start"], json!(["b:parity", "e:value"]));
    assert_eq!(slice["agreements"]["rows"][2]["rule"], "PP-ASSIGN");
}

#[test]
fn a_link_holds_the_property_and_the_assumption() {
    let link = printed("link", "abstract-sign", &[&SIGN[..], &["--base", "x"]].concat());
    let (screen, _) = pslice_core::link::Screen::from_fragment(&link.trim()[1..]).unwrap().unwrap();
    assert_eq!([screen.properties, screen.assume], [["debt:sign"], ["rate > 0"]]);
}

#[test]
fn a_property_that_cannot_be_used_is_a_wrong_call() {
    for flags in [["--property", "d:colour"], ["--property", "z:sign"], ["--assume", "d > 0"]] {
        assert_eq!(pslice("slice", "abstract-parity", &flags).status.code(), Some(2), "{flags:?}");
    }
}
