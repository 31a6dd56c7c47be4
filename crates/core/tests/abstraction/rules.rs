//! One program for each way in which a rule applies, and for each in which it must not.

use pslice_core::{LoopPolicy, Settings};

use crate::judge::{Finding, judge};
use crate::support::{pair, probabilities, run, with};
use crate::{annotated, asking, sliced};

/// The slice, after it is judged on the inputs' own values.
fn checked(source: &str, property: &str) -> String {
    let settings = asking(property, &[]);
    let slice = sliced(source, &settings);
    assert_ne!(judge(source, &settings, &slice, &[]), Finding::Void);
    slice
}

fn sets(source: &str, property: &str) -> String {
    checked(source, property);
    pair(&with(source, &asking(property, &[]), |analysis| analysis.slice()))
}

#[test]
fn an_assumption_erases_what_it_decides() {
    let source = "input y; x = y; x = x + 1; if (y < 0) { x = 0; } return x;";
    assert_eq!(sliced(source, &asking("x:sign", &["y > 0"])), "input y; x = y; return x;");
    assert!(sliced(source, &asking("x:sign", &[])).contains("x = x + 1; if"));
}

#[test]
fn an_input_has_the_type_of_its_value() {
    let with_input = |input: &str| format!("input y{input}; x = 1; x = x + 2 * y; return x;");
    assert_eq!(checked(&with_input(" = 3"), "x:parity"), "x = 1; return x;");
    assert!(checked(&with_input(" = 1/2"), "x:parity").contains("2 * y"));
    let given = Settings { inputs: [("y".into(), "1/2".into())].into(), ..asking("x:parity", &[]) };
    assert!(sliced(&with_input(""), &given).contains("2 * y"));
}

#[test]
fn algebra_is_not_done_on_floats() {
    assert_eq!(
        checked("a = 1; b = 10^20; x = (a + b) - b; return x;", ""),
        "int b; a = 1; x = (a + b) - b; return x;"
    );
    assert!(checked("a = sqrt(2); b = 10^20; x = (a + b) - b; return x;", "").contains("b = 10"));
    assert!(checked("x = exp(-745); x = x / 4; return x;", "x:sign").contains("x / 4"));
}

#[test]
fn algebra_is_not_done_on_lists() {
    for (made, used) in [("a + b", "c * 0"), ("a * 2", "0 * c"), ("2 * b", "c + a == a + c")] {
        let source = format!("a = [1]; b = [2]; c = {made}; x = {used}; return x;");
        assert!(checked(&source, "x:value").contains(&format!("c = {made};")), "{source}");
    }
    let drawn = "a = [[1], [2]]; c ~ choice(a); x = c * 0; return x;";
    assert!(checked(drawn, "x:value").contains("choice(a)"));
}

#[test]
fn what_keeps_an_expression_from_failing_stays() {
    assert!(checked("a = 2; x = 1 / a - 1 / a + 3; return x;", "x:value").contains("a = 2;"));
    assert!(checked("s = \"ab\"; x = 2 * len(s); return x;", "x:parity").contains("s = \"ab\";"));
    assert!(
        checked("p = new C(v = 1); x = 2 * floor(p.v); return x;", "x:parity").contains("p = new")
    );
}

#[test]
fn making_a_boolean_a_number_preserves_its_value() {
    assert!(!checked("a = true; b = true; a = a + 0; return a ^ b;", "").contains("a = a + 0;"));
}

#[test]
fn a_loop_that_squares_keeps_what_holds_it_down() {
    let source = "x = 3; for (i in 0..40) { x = x * x + 1; x = x % 10; } return x;";
    assert!(checked(source, "x:parity").contains("x % 10"));
}

#[test]
fn a_branch_whose_sides_agree_needs_nothing_of_its_test() {
    let source = "c ~ UniformInt(0, 5); if (c > 2) { x = 2; } else { x = 4; } return x;";
    assert_eq!(
        checked(source, "x:parity"),
        "int c; if (c > 2) { x = 2; } else { x = 4; } return x;"
    );
    assert_eq!(annotated(source, &asking("x:parity", &[]))[1], "Q if (c > 2) {} G-IF1");
    assert!(checked(source, "x:mod3").contains("c ~"));
}

#[test]
fn an_observe_that_bears_only_on_the_value_moves_to_q0() {
    let source =
        "b ~ UniformInt(0, 2); c ~ UniformInt(1, 6); observe(c > 2); d = 2 * c + b; return d;";
    assert_eq!(sets(source, "d:parity"), "Q 1 4 5; Q0 2 3");
    assert_eq!(sets(source, "d:mod3"), "Q 1 2 3 4 5; Q0");
    assert_eq!(sets(&source.replace("c > 2", "c > b"), "d:parity"), "Q 1 2 3 4 5; Q0");
    let weighed = source.replace("observe(c > 2)", "sample(\"o\", Bernoulli(c / 7), obs = true)");
    assert_eq!(sets(&weighed, "d:parity"), "Q 1 4 5; Q0 2 3");
    assert_eq!(sets(&weighed.replace("c / 7", "b / 7"), "d:parity"), "Q 1 3 4 5; Q0");
}

#[test]
fn the_guard_of_an_observe_serves_the_original_and_never_the_slice() {
    let start = "x ~ UniformInt(-2, 3); y ~ UniformInt(0, 2);";
    assert_eq!(
        sets(&format!("{start} observe(x % 2 == 0); y = y + x; return y;"), "y:parity"),
        "Q 2 5; Q0 1 3"
    );
    assert_eq!(
        sets(&format!("{start} observe(x > 0); y = x; return y;"), "y:sign"),
        "Q 1 3 4 5; Q0"
    );
}

#[test]
fn a_loop_goes_only_if_it_is_proved_to_end() {
    let source = "x ~ UniformInt(0, 2); n = 3; while (n > 0) { x = x + 2; n = n - 1; } return x;";
    assert_eq!(sets(source, "x:parity"), "Q 1 6; Q0");
    let keeping = Settings { loops: LoopPolicy::Keep, ..asking("x:parity", &[]) };
    assert_eq!(pair(&with(source, &keeping, |analysis| analysis.slice())), "Q 1 6; Q0 2 3 5");
    assert_eq!(
        sets("x ~ UniformInt(0, 2); while (x == 2) { x = x * 1; } return x;", "x:parity"),
        "Q 1 2 4; Q0"
    );
}

#[test]
fn a_loop_that_stays_keeps_what_ends_it() {
    let source = "x = 0; n = 0; while (x < 5) { x = x + 2; n = n + 1; } return (x, n);";
    assert!(checked(source, "x:parity n:parity").contains("x = x + 2;"));
}

#[test]
fn a_slice_that_trusts_a_loop_says_so() {
    let source = "input n = 6; x = 1; @terminates while (n != 1) { n = n % 2 ? 3 * n + 1 : n / 2; x = x + 2; } return x;";
    let slice = with(source, &asking("x:parity", &[]), |analysis| analysis.slice());
    assert_eq!((slice.program.as_str(), slice.assumptions.len()), ("x = 1;\nreturn x;\n", 1));
}

#[test]
fn a_property_is_read_at_end_or_at_the_criterion() {
    let source =
        "x ~ UniformInt(0, 3);\nif (x == 0) { return 9; }\nx = x + 2;\nx = x + 1;\nreturn 7;";
    assert!(!checked(source, "x:parity").contains("x + 2"));
    let settings = Settings { at: Some(4), ..asking("x:parity", &[]) };
    let slice = sliced(source, &settings);
    assert!(slice.contains("record = x;") && !slice.contains("x + "), "{slice}");
    assert_eq!(judge(source, &settings, &slice, &[]), Finding::Same);
}

#[test]
fn calls_are_inlined() {
    let source =
        "proc add(x, k) { x = x + k; return x; } a ~ UniformInt(0, 2); b ~ UniformInt(0, 2);
        a = add(a, 2 * b); return a;";
    assert!(!checked(source, "a:parity").contains("b ~"));
}

#[test]
fn an_update_stays_only_if_it_may_reach_what_matters() {
    let start = "p = new C(v = 1); q = new C(v = 2);";
    assert!(!checked(&format!("{start} q.v = 5; return p.v;"), "").contains("q.v"));
    assert!(
        checked(&format!("{start} if (flip(1/2)) {{ q = p; }} q.v = 5; return p.v;"), "")
            .contains("q.v = 5")
    );
    assert!(
        checked(&format!("{start} p.next = q; q.v = 5; return p;"), "p:value").contains("q.v = 5")
    );
    let overwritten = checked(&format!("{start} q = p; p.v = 4; q.v = 5; return p.v;"), "");
    assert!(overwritten.contains("q.v = 5") && !overwritten.contains("p.v = 4"));
}

#[test]
fn an_update_that_stays_must_not_close_a_cycle_in_the_slice_alone() {
    let source = "p = new N(); q = p; p = new N(); q.next = q; return p;";
    let settings = asking("p:cyclicity q:cyclicity", &[]);
    let slice = sliced(source, &settings);
    assert_eq!(probabilities(&run(&slice)), "(new N(), #1 new N(next = #1)) → 1");
}

#[test]
fn walking_a_list_keeps_its_cyclicity_if_one_field_links_it() {
    let source = "x = new N(); y = new N(); x.next = y; if (flip(1/3)) { y.next = y; } x = x.next; return x;";
    assert!(!checked(source, "x:cyclicity").contains("x = x.next"));
    assert!(
        checked(&source.replace("x.next = y;", "x.next = y; x.left = x;"), "x:cyclicity")
            .contains("x = x.next")
    );
}
