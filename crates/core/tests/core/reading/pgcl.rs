//! pGCL.

use pslice_core::Settings;
use pslice_core::import::import;

use super::{case, format_of, result, result_with};
use crate::support::{probabilities, run, slice, try_run};

#[test]
fn the_sample_is_told_by_its_content() {
    let duel = case("imports/duel.pgcl");
    assert_eq!(format_of(&duel).as_deref(), Some("pGCL"));
    assert_eq!(result(&duel), "0 → 1/3; 1 → 2/3");
}

#[test]
fn in_an_assignment_only_natural_numbers_stop_at_0() {
    for (expression, value) in [
        ("x - 7 + 7", "7"),
        ("2 - k", "0"),
        ("r - 1", "-1"),
        ("1/2 - x", "-9/2"),
        ("x / 2", "5/2"),
        ("2 ^ k ^ 2 % 10", "2"),
        ("[x > 1 & not b] * 3", "3"),
        ("-x", "-5"),
        ("-x - 1", "-6"),
        ("-k ^ 2", "-9"),
        ("2 ^ -k * - -x", "5/8"),
        ("1 - -x", "6"),
        ("unif(k, k) - x", "0"),
        ("unif(-2, -2) - 1", "-3"),
        ("iid(unif(-1, -1), 2) - 1", "-3"),
    ] {
        let source =
            format!("nat x [0, 9]; real r; bool b; const k := 3; x := 5; r := {expression} ?Ex[r]");
        assert_eq!(result(&source), format!("{value} → 1"), "{expression}");
    }
}

#[test]
fn conditions_and_queries_subtract_exactly() {
    let dice = "nat a; nat b; a := unif(1, 6); b := unif(1, 6);";
    for (rest, expected) in [
        ("?Pr[a - b = 0]", "0 → 5/6; 1 → 1/6"),
        ("observe(a - b = 0) ?Pr[a = b]", "1 → 1"),
        ("if (a - b < 0) { a := 1 } else { a := 0 } ?Pr[a]", "0 → 7/12; 1 → 5/12"),
        ("b := 7; while (a - b < 0) { a := a + 1 } ?Pr[a]", "7 → 1"),
        ("a := 2; b := 3 ?Ex[a - b]", "-1 → 1"),
        ("a := 2; b := 3 ?Opt[a - b, p, MAX]", "-1 → 1"),
        ("if (a - 7 < 0) { a := a - 7 } else { skip } ?Pr[a]", "0 → 1"),
    ] {
        assert_eq!(result(&format!("{dice} {rest}")), expected, "{rest}");
    }
}

/// The twin is the same condition in an assignment, where subtraction stops at 0.
#[test]
fn a_condition_has_a_note_exactly_where_stopping_at_0_would_change_it() {
    let declarations = "nat a; nat b; bool c; a := unif(0, 4); b := unif(0, 4);";
    for side in ["a - b", "a - b - 1", "a + 1 - b", "3 - 1", "a - 1/2", "a + b"] {
        for (operator, bound) in ["=", "<", "<=", ">", ">="].iter().flat_map(|o| [(o, 0), (o, 1)]) {
            for condition in
                [format!("{side} {operator} {bound}"), format!("{bound} {operator} {side}")]
            {
                let asked = format!("{declarations} ?Pr[{condition}]");
                let assigned = format!("{declarations} c := {condition} ?Pr[c]");
                let notes = import(&asked, &Settings::default()).unwrap().notes;
                assert_eq!(!notes.is_empty(), result(&asked) != result(&assigned), "{condition}");
            }
        }
    }
    for condition in
        ["a - b + 2 > 1", "a - (b - 2) > 1", "(a - b) ^ 2 > 0", "a - b > 0 & a - 1 = 0"]
    {
        let imported = import(&format!("{declarations} ?Pr[{condition}]"), &Settings::default());
        assert_eq!(imported.unwrap().notes.len(), 1, "{condition}");
    }
}

#[test]
fn an_nparam_is_a_natural_number() {
    let source = "nparam n; nat x; x := n - 5; ?Pr[x]";
    let given =
        |n: &str| Settings { inputs: [("n".into(), n.into())].into(), ..Settings::default() };
    for (n, x) in [("0", 0), ("2", 0), ("14/2", 2)] {
        assert_eq!(result_with(source, &given(n)), format!("{x} → 1"));
    }
    for n in ["-1", "1/2", "2.5", "sqrt(2)", "\"two\"", "null"] {
        let fault = try_run(source, &given(n)).unwrap_err();
        assert!(fault.message.ends_with("is not a natural number"), "{n}: {fault:?}");
    }
    assert_eq!(result_with(&source.replace("nparam", "rparam"), &given("2")), "-3 → 1");
}

#[test]
fn only_a_bool_holds_false_and_true() {
    for (assignment, expected) in [
        ("x := bernoulli(1/3) ?Pr[x]", "0 → 2/3; 1 → 1/3"),
        ("b := bernoulli(1/3) ?Pr[b]", "false → 2/3; true → 1/3"),
        ("b := bernoulli(1/3); x := b ?Pr[x]", "0 → 2/3; 1 → 1/3"),
        ("x := x < 1 ?Pr[x]", "1 → 1"),
    ] {
        assert_eq!(probabilities(&run(&format!("nat x; bool b; {assignment}"))), expected);
    }
}

#[test]
fn where_mass_diverges_the_note_gives_prodigys_figures() {
    let note = |body: &str| run(&format!("nat x; nat y; {body}")).note.unwrap_or_default();
    for (body, figures) in [
        ("{abort} [1/2] {x := bernoulli(1/2)} ?Pr[x = 1]", "1/4 for `false` and 1/4 for `true`."),
        // 1/2 is rejected, 1/4 diverges and 1/4 returns.
        ("x := unif(0, 3); observe(x < 2); while (x = 0) {skip} ?Pr[x]", "1/2 for `1`."),
        ("{abort} [2/3] {skip} x := 4 ?Pr[x]", "1/3 for `4`."),
        ("abort ?Pr[x]", "0 for every value."),
        ("{abort} [1/2] {x := unif(1, 20)} ?Pr[x]", "1/40 for `8` and so on."),
        ("{abort} [1/2] {x := geometric(1/2)} ?Pr[x]", "≈0.25 for `0`, ≈0.125 for `1`"),
        ("y := poisson(1); while (y = 0) {skip} ?Pr[x]", "Prodigy's figures are lower"),
    ] {
        assert!(note(body).contains(figures), "{body}: {}", note(body));
    }
    assert_eq!(note("x := unif(0, 3); observe(x < 2); while (x = 0) {x := 1} ?Pr[x]"), "");
    assert_eq!(run("x ~ Bernoulli(1/2); while (x) skip; return x;").note, None);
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
