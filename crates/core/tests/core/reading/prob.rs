//! prob-slicer's language.

use pslice_core::Settings;
use pslice_core::import::import;

use super::{case, format_of, named, result, result_with};
use crate::support::{probabilities, slice, try_run};

#[track_caller]
fn prob(source: &str) -> String {
    result_with(source, &named("prob"))
}

#[test]
fn the_sample_is_told_by_its_content_and_keeps_its_lines() {
    let halves = case("imports/halves.prob");
    assert_eq!(format_of(&halves).as_deref(), Some("prob-slicer"));
    assert_eq!(result(&halves), "0 → 1/5; 1 → 2/5; 2 → 2/5");
    let lines: Vec<_> = slice(&halves).nodes.iter().map(|node| node.line).collect();
    assert_eq!(lines, [2, 3, 3, 3, 4, 5, 6, 8]);
}

#[test]
fn arithmetic_is_theirs() {
    for (expression, value) in [
        ("-7 / 2", "-4"),
        ("2 * 7 / 4 * 3", "9"),
        ("7 / 2 / 2", "1"),
        ("1 - (2 - 3) - 4", "-2"),
        ("2 * (7 % 4)", "6"),
        ("-7 % 3", "2"),
        ("7.5 / 2", "3"),
        ("7 / zero + 7 % zero + 7 / 0", "0"),
        ("7 / (5 / (zero + 2))", "3"),
        ("False + True + null", "0"),
    ] {
        assert_eq!(prob(&format!("skip; return {expression};")), format!("{value} → 1"));
    }
}

#[test]
fn negation_takes_a_whole_comparison() {
    let source = "x :~ unif[0, 3]; observe(!x = 1 && !(x > 2 || (x + 1) < 2)); return x;";
    assert_eq!(prob(source), "2 → 1");
}

#[test]
fn bernoulli_gives_0_and_1() {
    let run = try_run("x :~ bernoulli(0.25); return x;", &named("prob")).unwrap();
    assert_eq!(probabilities(&run), "0 → 3/4; 1 → 1/4");
}

#[test]
fn a_loop_on_bernoulli_with_any_bias_is_still_proved_to_end() {
    let source = "// @METADATA:name = x
        while i < 9 do c :~ bernoulli(p); i := i + 2 - c; end
        x := 1; return x;";
    assert_eq!(slice(source).program, "x = 1;\nreturn x;\n");
}

#[test]
fn weights_need_not_sum_to_1() {
    assert_eq!(prob("x :~ distr{1 -> 0.25, -2 -> 0.5, 1 -> 0.25}; return x;"), "-2 → 1/2; 1 → 1/2");
    let weighted = "pick := 3; x := 5; x :~ distr{x -> 1, x + 1 -> pick}; return x;";
    assert_eq!(prob(weighted), "5 → 1/4; 6 → 3/4");
}

#[test]
fn a_gaussian_is_rounded_and_slices() {
    let source = "x :~ gaussian(0, 2); y :~ unif[0, 1]; return x;";
    assert_eq!(slice(source).program, "x ~ Normal(0, 2);\nx = floor(x + 1/2);\nreturn x;\n");
}

#[test]
fn else_blocks_that_hold_only_an_if_are_flat() {
    let arms: String = (0..2000).map(|n| format!("if x = {n} then y := {n}; else\n")).collect();
    let source = format!("x := 1999; {arms} skip; {} return y;", "end ".repeat(2000));
    assert_eq!(result(&source), "1999 → 1");
}

#[test]
fn statements_after_an_inner_if_stay_in_their_else_block() {
    let source = "x :~ unif[0, 3];
        if x = 0 then y := 0; else
            if x = 1 then y := 1; else if x = 2 then y := 2; else y := 3; end; y := y + 10; end
            y := y + 100;
        end
        return y";
    assert_eq!(result(source), "0 → 1/4; 101 → 1/4; 112 → 1/4; 113 → 1/4");
}

#[test]
fn a_text_with_two_meanings_is_not_read_in_silence() {
    let drawing = "x :~ bernoulli(0.5); return (x + 1) / 2;";
    assert!(try_run(drawing, &Settings::default()).unwrap_err().message.contains("rounds down"));
    assert_eq!(prob(drawing), "0 → 1/2; 1 → 1/2");
    assert_eq!(result(&format!("// @METADATA:name = x\n{drawing}")), "0 → 1/2; 1 → 1/2");
    assert_eq!(result_with(drawing, &named("pslice")), "1/2 → 1/2; 1 → 1/2");

    let plain = import("x := 7; return x / 2;", &Settings::default()).unwrap();
    assert_eq!((plain.format, plain.notes.len()), (None, 1));
}

#[test]
fn a_text_with_one_meaning_is_ours() {
    for source in ["x :~ bernoulli(0.5); return x;", "x :~ Bernoulli(1/2); return x / 2;"] {
        let imported = import(source, &Settings::default()).unwrap();
        assert_eq!((imported.format, imported.notes), (None, vec![]));
    }
}
