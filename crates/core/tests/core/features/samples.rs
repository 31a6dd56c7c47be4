use proptest::prelude::*;
use pslice_core::Settings;
use pslice_core::result::Equivalence;
use pslice_core::trace::TraceOptions;

use super::{assert_formats_to_itself, assert_slicers_keep_the_distribution, failure};
use crate::random::{Tape, config, tapes};
use crate::support::{analyse, pair, probabilities, run, slice, try_run};

/// A program with observed samples, and its twin with a draw and an observe for each.
fn twins(mut tape: Tape) -> [String; 2] {
    let mut both = [(); 2]
        .map(|()| "a ~ UniformInt(0, 2); b ~ UniformInt(0, 2); c ~ UniformInt(0, 2);\n".to_owned());
    for site in 0..5 {
        let [x, y, z] = [(); 3].map(|()| tape.pick(&["a", "b", "c", "1"]));
        let from = tape.pick(&[
            "Bernoulli(@ / 3)",
            "UniformInt(@ - 1, 2)",
            "Binomial(2, @ / 2)",
            "Categorical([1, @, 2])",
            "{0: 1/4, @: 3/4}",
        ]);
        let from = from.replace('@', x);
        let head =
            tape.pick(&["skip; ", "skip; ", "if (@ > 0) ", "for (i in 0..@) "]).replace('@', z);
        let address = format!("\"s{site}_\"{}", if head.starts_with("for") { " + i" } else { "" });
        let target = tape.pick(&["", "", "a = ", "b = "]);
        both[0] += &format!("{head}{{ {target}sample({address}, {from}, obs = {y}); }}\n");
        let kept = if target.is_empty() { String::new() } else { format!("{target}{y};") };
        both[1] += &format!("{head}{{ seen ~ {from}; observe(seen == {y}); {kept} }}\n");
    }
    both.map(|text| text + "return a;")
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn an_observed_sample_is_a_draw_and_an_observe(tape in tapes(30..200)) {
        let [observed, twin] = twins(tape);
        let (found, expected) = (run(&observed), run(&twin));
        prop_assert_eq!((&found.outcomes, &found.mass, &found.note), (&expected.outcomes, &expected.mass, &expected.note));
        let trace = analyse(&observed, |analysis| analysis.trace(&TraceOptions::default())).unwrap();
        prop_assert_eq!(&trace.steps.last().unwrap().mass, &found.mass);
        assert_slicers_keep_the_distribution(&observed);
        assert_formats_to_itself(&observed);
    }
}

#[test]
fn wide_and_endless_distributions_can_be_observed() {
    let source = "p = flip(1/2) ? 1/2 : 1/4; sample(\"g\", Geometric(p), obs = 2); sample(\"u\", UniformInt(1, 10 ^ 9), obs = 7); return p;";
    // 1/8 against 9/64
    assert_eq!(probabilities(&run(source)), "1/4 → 9/17; 1/2 → 8/17");
}

#[test]
fn an_observed_sample_is_essential() {
    let source = "x ~ Normal(0, 1); y ~ Normal(0, 1); z ~ Normal(0, 1);
        sample(\"a\", Normal(x, 1), obs = 2); sample(\"b\", Normal(y, 1), obs = 2); return x;";
    assert_eq!(pair(&slice(source)), "Q 1 4 6; Q0 2 5");
}

#[test]
fn a_continuous_draw_that_slices_away_leaves_an_exact_result() {
    let dropped = run("c ~ Bernoulli(1/3);\nx ~ Normal(0, 1);\ny = x + 1;\nreturn c;");
    assert_eq!(probabilities(&dropped), "false → 2/3; true → 1/3");
    assert!(
        !dropped.masses_of_slice && dropped.note.unwrap().starts_with("Line 2 was sliced away")
    );

    let source =
        "c ~ UniformInt(0, 2);\nobserve(c > 0);\nx ~ Normal(0, 1);\nobserve(x > 0);\nreturn c;";
    let in_q0 = run(source);
    assert_eq!(probabilities(&in_q0), "1 → 1/2; 2 → 1/2");
    assert!(
        in_q0.masses_of_slice
            && in_q0.note.unwrap().starts_with("Q₀, on lines 3 and 4, has no exact mass")
    );
    let comparison = analyse(source, |analysis| analysis.result(None)).unwrap();
    assert_eq!(comparison.slices[0].equivalence, Equivalence::ByIndependence);
}

#[test]
fn what_can_be_checked_beside_a_continuous_draw_still_is() {
    let source = "x ~ Normal(0, 1);\nd ~ UniformInt(0, 1);\ny = 1 / d;\nreturn 1;";
    assert_eq!(failure(source), "3: division by zero, where d is 0");
    // Whether the observe guards the division cannot be told.
    let guarded =
        "x ~ Normal(0, 1);\nd ~ UniformInt(0, 1);\nobserve(d * x > 0);\ny = 1 / d;\nreturn 1;";
    assert!(run(guarded).note.unwrap().contains("Line 4 was sliced away"));
}

#[test]
fn a_continuous_draw_that_the_result_needs_is_named() {
    let fault = try_run(
        "c ~ Bernoulli(1/2);\nx ~ Normal(c, 1);\nobserve(x > 0);\nreturn c;",
        &Settings::default(),
    )
    .unwrap_err();
    assert_eq!((fault.line, fault.needs_sampling), (2, true));
    assert_eq!(fault.message, "`Normal` is continuous, so there is no exact result");
}

#[test]
fn an_address_reached_twice_is_a_failure() {
    let twice = "1: one run reaches the address \"x\" twice";
    assert_eq!(
        failure("a = sample(\"x\", flip(1/2)); b = sample(\"x\", flip(1/2)); return a;"),
        twice
    );
    assert_eq!(failure("for (i in 0..2) { sample(\"x\", Normal(0, 1)); } return 1;"), twice);
    assert_eq!(failure("proc f() { return sample(\"x\", flip(1/2)); } return f() + f();"), twice);
    let nested = "for (j in 0..2) { for (i in 0..2) { sample(\"x\" + i, flip(1/2)); } } return 1;";
    assert_eq!(failure(nested), twice.replace("\"x\"", "\"x0\""));
    let by_chance =
        "n ~ UniformInt(0, 2); sample(\"x\" + n, flip(1/2)); sample(\"x2\", flip(1/2)); return 1;";
    assert_eq!(failure(by_chance), twice.replace("\"x\"", "\"x2\""));

    let fine = [
        by_chance.replacen("; ", "; observe(n < 2); ", 1),
        "if (flip(1/2)) { x = sample(\"x\", flip(1/2)); } else { x = sample(\"x\", flip(1/4)); } return x;".into(),
        "i = 0; while (sample(\"b_\" + i, flip(1/2))) { i = i + 1; } return 1;".into(),
    ];
    for source in &fine {
        assert_eq!(run(source).note, None, "{source}");
    }
    assert_eq!(failure("x = sample(3, flip(1/2)); return x;"), "1: an address is a string, not 3");
}

#[test]
fn floats_spread_through_arithmetic() {
    let value = |expression: &str| run(&format!("return {expression};")).outcomes[0].value.clone();
    let expected = [
        ("sqrt(2)", "1.4142135623730951"),
        ("sqrt(4) / 3", "0.6666666666666666"),
        ("[sqrt(9), 4 ^ (1/2), exp(0), log(1), cos(0), sin(0)]", "[3, 2, 1, 0, 1, 0]"),
        ("(floor(-sqrt(2)), ceil(sqrt(2)), -sqrt(49) % 4, 0.)", "(-2, 2, 1, 0)"),
        ("(sqrt(1/4), [sqrt(4)]) == (1/2, [2])", "true"),
        ("1 < sqrt(2) < 3/2", "true"),
    ];
    for (expression, result) in expected {
        assert_eq!(value(expression), result, "{expression}");
    }
    assert_eq!(failure("return sqrt(-1);"), "1: -1 has no square root");
    assert_eq!(failure("return log(0);"), "1: 0 has no logarithm");
    assert_eq!(failure("return exp(1000);"), "1: this number is too large for a float");
}

#[test]
fn a_float_is_never_passed_off_as_an_exact_probability() {
    let source = "return flip(exp(-1));";
    assert!(try_run(source, &Settings::default()).unwrap_err().needs_sampling);
    let found = try_run(source, &Settings { float: true, ..Settings::default() }).unwrap();
    assert!((found.outcomes[1].at_least().to_f64() - (-1f64).exp()).abs() < 1e-12);
}

#[test]
fn no_proof_does_algebra_on_a_float() {
    // Taking 1 from so large a float leaves it as it is.
    let looping = "c ~ flip(1/2); if (c) { x = exp(40); while (x > 0) x = x - 1; } return c;";
    let passed =
        "proc f(x) { while (x > 0) x = x - 1; } c ~ flip(1/2); if (c) f(2 ^ 99.5); return c;";
    let recursing =
        "proc f(x) { if (x > 0) f(x - 1); } c ~ flip(1/2); if (c) f(exp(40)); return c;";
    for source in [looping, passed, recursing] {
        assert_eq!(run(source).mass.diverged.as_str(), "1/2", "{source}");
        assert_eq!(run(&slice(source).program).mass.diverged.as_str(), "1/2", "{source}");
    }
    assert_eq!(slice(&looping.replace("exp(40)", "floor(exp(40))")).size, 2);
    assert_eq!(slice(&recursing.replace("exp(40)", "2 ^ 99")).size, 2);

    let counter =
        "i = exp(40); for (k in 0..2) { sample(\"a\" + i, flip(1/2)); i = i + 1; } return 1;";
    assert!(failure(counter).ends_with("twice"));
    assert!(failure("x = 2 ^ 1023.5; y = x * x; return 1;").contains("too large for a float"));
    let inputs = [("n".into(), "exp(40)".into())].into();
    let fault =
        try_run("input n; return n;", &Settings { inputs, ..Settings::default() }).unwrap_err();
    assert!(fault.message.ends_with("it is a float"));
}

#[test]
fn no_rewrite_puts_a_number_for_the_float_that_equals_it() {
    assert_slicers_keep_the_distribution(
        "input n = 1; x = sqrt(n); observe(x == 1); return x / 10 + x / 5 == 3/10;",
    );
    assert_slicers_keep_the_distribution(
        "x ~ UniformInt(0, 1); observe(x == sqrt(1)); return str(x);",
    );
}
