//! What expressions, distributions and statements mean.

use pslice_core::Settings;
use pslice_eval::Mass;

use crate::support::{probabilities, run, try_run};

fn check(source: &str, expected: &str) {
    assert_eq!(probabilities(&run(source)), expected, "{source}");
}

#[test]
fn expressions() {
    let cases = [
        ("0.1 + 1e-3", "101/1000"),
        ("7 / 2", "7/2"),
        ("(7 % 3, -7 % 3, 7 % -3, -7 % -3, 7/2 % 1, -1/2 % 3)", "(1, 2, -2, -1, 1/2, 5/2)"),
        (
            "(floor(-7 / 2), ceil(7 / 2), abs(-1/3), min(3, 1, 2), max(1/2, true))",
            "(-4, 4, 1/3, 1, 1)",
        ),
        ("(-2 ^ 2, 2 ^ -1, 2 ^ 3 ^ 2, 0 ^ 0, (-1) ^ (10 ^ 30 + 1))", "(-4, 1/2, 512, 1, -1)"),
        ("(10 - 3 - 2, 12 / 3 / 2, 2 + 3 * 4, 10 - (3 - 2))", "(5, 2, 14, 9)"),
        ("(-9223372036854775807 - 1) / -1", "9223372036854775808"),
        ("(-9223372036854775807 - 1) % -1", "0"),
        (
            "(true + true, true == 1, 2 && 1/2, !2, not 1 == 2, !1 == 2)",
            "(2, true, true, false, true, false)",
        ),
        ("(0 < 1 < 3, 3 > 2 > 1, 0 < 5 < 3, 1 < 2 == 2 < 3)", "(true, true, false, true)"),
        ("(false && 1 / 0, true || 1 / 0, true ? 1 : 1 / 0)", "(false, true, 1)"),
        (
            "(false ? 1 : false ? 2 : 3, true ? false ? 1 : 2 : 3, if 0 then 1 else if 1 then 2 else 3)",
            "(3, 2, 2)",
        ),
        (r#""z_" + str(true) + str(1/2)"#, r#""z_11/2""#),
        (r#"(len("größe"), "a\"b\\", "a" == 1, null == null)"#, r#"(5, "a\"b\\", false, true)"#),
        (
            "(append(list(), 1), get([5, 6], 1), fill(0, 2), [[1, 2]][0][1], len([]))",
            "([1], 6, [0, 0], 2, 0)",
        ),
    ];
    for (expression, value) in cases {
        check(&format!("return {expression};"), &format!("{value} → 1"));
    }
}

#[test]
fn distributions() {
    check("return Binomial(3, 1/3);", "0 → 8/27; 1 → 4/9; 2 → 2/9; 3 → 1/27");
    check("return (Binomial(2, 0), Binomial(2, 1), Geometric(1));", "(0, 2, 0) → 1");
    check("return Categorical([1, 0, 3]);", "0 → 1/4; 2 → 3/4");
    check("x ~ {0: 1/4, 5: 1/2, 0: 1/4, 7: 0}; return x;", "0 → 1/2; 5 → 1/2");
    check("x := Random(ψ₂); y := Random(psi2); return x + y;", "0 → 1/4; 1 → 1/2; 2 → 1/4");
}

#[test]
fn statements() {
    check("n = 3; t = 0; for (i in 0..n) { n = 10; t = t + i; } return (t, i);", "(3, 3) → 1");
    check(
        "t = 0; for (i in 0..5) { if (i == 1) continue; if (i == 3) break; t = t + 1; } return t;",
        "2 → 1",
    );
    check("a = 1; b = 2; (a, b) = (b, a); return (a, b);", "(2, 1) → 1");
    check(
        "bool seen; int total; input n = 3; input m; return (seen, total, n, m);",
        "(false, 0, 3, 0) → 1",
    );
    check("while (true) { x ~ UniformInt(0, 2); if (x > 0) break; } return x;", "1 → 1/2; 2 → 1/2");
    check("{ x = 1; } [1/3] { x = 2; } return x;", "1 → 1/3; 2 → 2/3");
}

#[test]
fn without_return_the_result_is_the_variables_set_on_every_path() {
    check("a = 1; if (flip(1/2)) { b = 2; c = 3; } else { c = 4; }", "(1, 3) → 1/2; (1, 4) → 1/2");
}

#[test]
fn true_and_1_are_one_outcome() {
    check("c ~ UniformInt(0, 2); return c == 0 ? true : c == 1 ? 1 : 0;", "0 → 1/3; 1 → 2/3");
}

#[test]
fn inputs_can_be_given() {
    let inputs = [("n".to_owned(), "-7/2".to_owned())].into();
    let result = try_run("input n = 3; return 2 * n;", &Settings { inputs, ..Settings::default() });
    assert_eq!(probabilities(&result.unwrap()), "-7 → 1");
}

#[test]
fn unbounded_programs_get_tight_and_certain_bounds() {
    let cases = [
        (
            "n = 0; go ~ Bernoulli(1/2); while (go) { n = n + 1; go ~ Bernoulli(1/2); } return n * n % 2 == 0;",
            "2/3",
        ),
        ("n ~ Geometric(1/3); return n % 2 == 0;", "3/5"),
        ("n ~ Geometric(1/2); observe(n >= 200); return n == 200;", "1/2"),
        ("at = 1; while (at > 0) { at = at + 2 * flip(1/3) - 1; } return flip(1/4) > at;", "1/4"),
    ];
    for (source, truth) in cases {
        let result =
            try_run(source, &Settings { budget: Some(40_000_000), ..Settings::default() }).unwrap();
        let outcome = result.outcomes.iter().find(|outcome| outcome.value == "true").unwrap();
        let bounds = [&outcome.lower, &outcome.upper]
            .map(|bound| bound.as_ref().unwrap().as_str().parse::<Mass>().unwrap());
        assert!(!result.exact && outcome.probability.is_none());
        assert!((&bounds[0]..=&bounds[1]).contains(&&truth.parse().unwrap()), "{source}");
        assert!((&bounds[1] - &bounds[0]).to_f64_fast() < 1e-12, "{source}");
    }
}

#[test]
fn a_runaway_part_leaves_the_rest_of_the_mass_accounted_for() {
    let source = "c ~ Bernoulli(1/4); x = 0; while (c) { x = x + 1; } return x;";
    let result =
        try_run(source, &Settings { budget: Some(1_000_000), ..Settings::default() }).unwrap();
    assert_eq!(result.mass.parts().map(|(_, mass)| mass.as_str()), ["3/4", "0", "0", "1/4"]);
}

#[test]
fn a_result_of_no_mass_says_why() {
    assert_eq!(
        run("observe(false); return 1;").note.unwrap(),
        "No run returns: every run is rejected by an observe."
    );
    assert_eq!(
        run("spin: goto spin; return 1;").note.unwrap(),
        "No run returns: every run loops for ever."
    );
}

#[test]
fn csv_keeps_strings_as_text() {
    let csv = run(r#"x ~ {"=1+1": 1/4, "a,<script>": 3/4}; return x;"#).to_csv();
    let expected = [
        "value,probability,mass,mass_numerator,mass_denominator",
        r#""""=1+1""",0.25,0.25,1,4"#,
        r#""""a,<script>""",0.75,0.75,3,4"#,
    ];
    assert_eq!(csv.lines().collect::<Vec<_>>(), expected);
}
