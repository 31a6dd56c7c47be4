//! pGCL.

use pslice_core::Settings;
use pslice_core::import::import;

use super::{case, format_of, result, result_with};
use crate::support::{run, slice, try_run};

#[test]
fn the_sample_is_told_by_its_content() {
    let duel = case("imports/duel.pgcl");
    assert_eq!(format_of(&duel).as_deref(), Some("pGCL"));
    assert_eq!(result(&duel), "0 → 1/3; 1 → 2/3");
}

#[test]
fn only_natural_numbers_stop_at_0() {
    for (expression, value) in [
        ("x - 7 + 7", "7"),
        ("2 - k", "0"),
        ("r - 1", "-1"),
        ("1/2 - x", "-9/2"),
        ("x / 2", "5/2"),
        ("2 ^ k ^ 2 % 10", "2"),
        ("[x > 1 & not b] * 3", "3"),
    ] {
        let source =
            format!("nat x [0, 9]; real r; bool b; const k := 3; x := 5; ?Ex[{expression}]");
        assert_eq!(result(&source), format!("{value} → 1"), "{expression}");
    }
}

#[test]
fn draws() {
    for (draw, expected) in [
        ("unif_d(1, 2)", "1 → 1/2; 2 → 1/2"),
        ("binomial(1, .25)", "0 → 3/4; 1 → 1/4"),
        ("x + bernoulli(1/2)", "2 → 1/2; 3 → 1/2"),
        ("x : 1/3 + 2 * x : 2/3", "2 → 1/3; 4 → 2/3"),
        ("iid(bernoulli(1/2), x)", "0 → 1/4; 1 → 1/2; 2 → 1/4"),
        ("iid(unif(1, x), x)", "2 → 1/4; 3 → 1/2; 4 → 1/4"),
        ("iid(iid(unif(3, 3), x), x)", "12 → 1"),
    ] {
        assert_eq!(result(&format!("nat x\nx := 2\nx := {draw}\n?Pr[x]")), expected, "{draw}");
    }
    let open =
        slice("nat x; real y; x := poisson(2); y := unif_c(0, 1); x := geometric(1/2) !Print");
    assert_eq!(
        open.program,
        "int x, y;\ny ~ Uniform(0, 1);\nx ~ Geometric(1/2);\nreturn (x, y);\n"
    );
}

#[test]
fn statements() {
    assert_eq!(result("nat do; loop(3) { do := do + 2; tick(1) };;"), "6 → 1");
    assert_eq!(result("bool b\nif (b) { b := false } { b := true }"), "1 → 1");
    assert_eq!(result("nat x\nif (x = 0) { x := 1 } { x := 2 }"), "1 → 1");
    let lossy = run("nat x; {abort} [1/4] { {observe(false)} [1/3] {skip} }");
    assert_eq!([&lossy.mass.diverged, &lossy.mass.rejected].map(ToString::to_string), ["1/4"; 2]);
}

#[test]
fn queries_say_what_to_return() {
    for (queries, expected) in [
        ("", "(1, 2)"),
        ("!Print", "(1, 2)"),
        ("!Plot[y, \\infty]", "2"),
        ("!Plot[y, x, 10]", "(2, 1)"),
        ("?Pr[x = 1]; ?Ex[y] !Print", "(1, 2)"),
        ("?Opt[y, p, MAX]", "2"),
    ] {
        let source = format!("nat x; nat y; rparam p; x := 1; y := 2; {queries}");
        assert_eq!(result(&source), format!("{expected} → 1"), "{queries}");
    }
}

#[test]
fn a_parameter_needs_a_value_also_in_the_translation_and_its_slice() {
    let source = "nat x; rparam p; x := bernoulli(1 - p) ?Pr[x = 0]";
    let printed = import(source, &Settings::default()).unwrap().program.unwrap();
    for text in [source, &printed, &slice(source).program] {
        let fault = try_run(text, &Settings::default()).unwrap_err();
        assert_eq!(fault.message, "the input `p` needs a value");
    }
    let given = Settings { inputs: [("p".into(), "1/3".into())].into(), ..Settings::default() };
    assert_eq!(result_with(source, &given), "0 → 2/3; 1 → 1/3");
}

#[test]
fn else_blocks_that_hold_only_an_if_are_flat() {
    let arms: String = (0..2000).map(|n| format!("if (x = {n}) {{ x := 0 }} else {{\n")).collect();
    assert_eq!(result(&format!("nat x; x := 1999; {arms} skip {}", "}".repeat(2000))), "0 → 1");
}

#[test]
fn our_programs_may_use_its_words() {
    for source in ["nat = 1\nx := nat\nreturn x", "bool b; b := flip(1/2)", "bool b; b := true"] {
        assert_eq!(format_of(source), None, "{source}");
    }
}
