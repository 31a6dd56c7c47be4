//! Slicing comes first, and the answer is still that of the program as written.

use std::sync::atomic::AtomicBool;

use pslice_core::result::ResultTable;
use pslice_core::run::{SliceWork, Work};
use pslice_core::{DEFAULT_BUDGET, Quantity, Settings};

use crate::support::{analyse, example, files, probabilities, run, try_run, with};

const COUNTS_TOSSES: &str = "n = 0;\nwhile (flip(1/2)) n = n + 1;\n";

fn within(budget: u64) -> Settings {
    Settings { budget: Some(budget), ..Settings::default() }
}

fn floats() -> Settings {
    Settings { float: true, ..Settings::default() }
}

fn compare(source: &str, budget: u64) -> ResultTable {
    with(source, &within(budget), |analysis| analysis.result(None)).unwrap()
}

#[test]
fn a_counter_that_nothing_reads_leaves_the_answer_exact() {
    let result = run(&format!("{COUNTS_TOSSES}return flip(1/3);"));
    assert_eq!((probabilities(&result).as_str(), result.note), ("false → 2/3; true → 1/3", None));
}

#[test]
fn a_failure_in_a_dropped_part_is_reported_with_its_store() {
    let fault =
        try_run(&format!("{COUNTS_TOSSES}y = 1 / (n - 20);\nreturn 1;"), &within(4_000_000));
    let fault = fault.unwrap_err();
    assert_eq!((fault.line, fault.message.as_str()), (3, "division by zero, where n is 20"));
}

#[test]
fn dropped_nodes_of_every_fallible_kind_are_run() {
    let statements = [
        "y = s + 1;",
        "y = -s;",
        "y = s < 1;",
        "y = x % 0;",
        "y = [1][x];",
        "y = 0 ^ -x;",
        "y = abs(s);",
        "y = len(x);",
        "(y, z) = x;",
        "if (s) y = 1;",
        "y = s ? 1 : 2;",
        "t = x; t = s; y = t * 2;",
        "y ~ Bernoulli(2 * x);",
        "y ~ Bernoulli(2);",
        "y ~ UniformInt(1, 0);",
        "y ~ UniformInt(0, 0.5);",
        "y ~ {0: 0.5, 1: 0.4};",
        "y ~ {1 / x: 1};",
        "y ~ Geometric(0);",
        "y ~ Categorical([0]);",
    ];
    for statement in statements {
        let source = format!("input s = \"a\"; x ~ Bernoulli(1/2);\n{statement}\nreturn 1;");
        assert_eq!(try_run(&source, &Settings::default()).unwrap_err().line, 2, "{statement}");
    }
}

#[test]
fn a_dropped_part_that_cannot_be_checked_is_named() {
    let source = format!("{COUNTS_TOSSES}y = 1 / (n + 1);\nz = 1 / y;\nreturn 1;");
    let result = try_run(&source, &within(400_000)).unwrap();
    assert_eq!(
        result.note.unwrap(),
        "Lines 3 and 4 were sliced away and not checked in every store. The result holds unless one fails."
    );
    assert!(!compare(&source, DEFAULT_BUDGET / 16).is_settled());
}

#[test]
fn the_authors_word_is_not_taken() {
    let result = run("c ~ Bernoulli(1/4);\n@terminates\nwhile (c) skip;\nreturn 1;");
    assert_eq!(result.mass.diverged.as_str(), "1/4");
}

#[test]
fn a_failure_names_only_the_values_that_its_conjunct_reads() {
    let source =
        "a ~ UniformInt(0, 5); b ~ UniformInt(0, 1); observe(a < 3 && 1 / b > 0); return a;";
    let fault = try_run(source, &Settings::default()).unwrap_err();
    assert_eq!(fault.message, "division by zero, where b is 0");
}

#[test]
fn floats_keep_tiny_masses() {
    let cases = files("tests/cases", "pslice");
    let (_, source) = cases.iter().find(|(name, _)| name == "tiny-evidence").unwrap();
    let result = try_run(source, &floats()).unwrap();
    assert_eq!(probabilities(&result), "false → 0.25; true → 0.75");
    assert_eq!(result.mass.returned.as_str(), "3.68107591451e-332");

    // One side falls behind by far more than an `f64` can span, and then catches up.
    let swing = "for (i in 0..500) observe(flip(x ? 1/2 : 1/1000));";
    let source = format!("x ~ Bernoulli(1/4); {swing} x = !x; {swing} return x;");
    assert_eq!(probabilities(&try_run(&source, &floats()).unwrap()), "false → 0.25; true → 0.75");

    let rare = try_run("x ~ Bernoulli(1e-30); observe(!x); return flip(0.3);", &floats()).unwrap();
    assert_eq!(rare.mass.rejected.as_str(), "1e-30");
}

#[test]
fn bounds_in_floats_still_hold_the_truth() {
    let result = try_run("n ~ Geometric(1/2); return n % 2;", &floats()).unwrap();
    let even = &result.outcomes[0];
    let [lower, upper] =
        [&even.lower, &even.upper].map(|bound| bound.as_ref().map(Quantity::to_f64));
    assert!(lower < Some(2.0 / 3.0) && Some(2.0 / 3.0) < upper && upper < Some(0.666_666_667));
}

#[test]
fn a_stop_leaves_bounds() {
    let source = "at = 1; while (at > 0) at = at + 2 * flip(1/2) - 1; return at;";
    let mut shares = Vec::new();
    let result =
        analyse(source, |a| a.run_until(&AtomicBool::new(true), &mut |share| shares.push(share)));
    let result = result.unwrap();
    assert!(matches!(shares[..], [share] if share < 0.01));
    assert!(result.outcomes[0].at_least().to_f64() > 0.99);
    assert!(result.note.unwrap().starts_with("The evaluation was stopped."));
}

#[test]
fn the_work_is_counted_for_the_original_and_the_slice() {
    let source =
        "x ~ UniformInt(0, 3); y ~ UniformInt(0, 3); observe(y >= 2); z = x + y; return x;";
    let slice = Some(SliceWork { nodes: 2, stores: 8 });
    assert_eq!(run(source).work, Work { nodes: 5, stores: 16, skipped: 1, slice });
    let whole = try_run(source, &Settings { no_slice: true, ..Settings::default() }).unwrap();
    assert_eq!(whole.work, Work { nodes: 5, stores: 24, skipped: 0, slice: None });

    let ResultTable { original, slices, .. } = compare(source, DEFAULT_BUDGET);
    assert_eq!((original.stores, original.skipped), (24, 0));
    assert_eq!(slices[0].result.as_ref().unwrap().stores, 8);
}

#[test]
fn a_comparison_settles_when_more_budget_would_show_nothing() {
    assert!(compare(example("gamblers-ruin"), 1_000_000).is_settled());
    let endless = format!("{COUNTS_TOSSES}return n * n % 2;");
    assert!(!compare(&endless, 100_000).is_settled());
    let tight = compare(&endless, DEFAULT_BUDGET / 16);
    assert!(tight.is_settled() && !tight.original.mass.unexplored.is_zero());
}
