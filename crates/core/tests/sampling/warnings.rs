//! What the sampler says where its estimate cannot be trusted, or there is none.

use pslice_core::sample::{EstimateOptions, ROUNDS, SampleOptions};
use pslice_core::{Engine, Settings};

use crate::engine::{case, sample, try_sample};
use crate::support::{analyse, example, with};

fn warns(source: &str, samples: u64, words: &str) -> bool {
    sample(source, samples).warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn chains_that_are_stuck_apart_are_said_to_disagree() {
    let source = "a ~ Normal(0, 1); b ~ Normal(0, 1); observe(abs(a - b) < 0.0001); return a;";
    assert!(warns(source, 4_000, "The chains disagree"));
}

#[test]
fn few_samples_heavy_tails_and_a_constant_result_are_flagged() {
    assert!(warns("x ~ Normal(0, 1); return x;", 5, "too few samples"));
    assert!(warns("x ~ Normal(0, 1); return x;", 300, "worth only"));
    assert!(warns(&case("addresses/provenance"), 40_000, "may not exist"));
    assert!(warns("x ~ Bernoulli(1e-12); return x;", 1_000, "the same result"));
    assert!(warns("n ~ Poisson(3); x ~ Normal(0, 1); return fill(x, n);", 1_000, "too varied"));
    assert!(sample("return 3;", 1_000).warnings.is_empty());
}

#[test]
fn impossible_evidence_is_reported_even_where_the_slice_drops_it() {
    for no_slice in [false, true] {
        let fault = try_sample(&case("impossible-evidence"), 100, no_slice).unwrap_err();
        assert!(
            fault.line == 8 && fault.message.starts_with("no start of positive density"),
            "{fault:?}"
        );
    }
    let beyond_proof = "x ~ Normal(0, 1);\ny ~ Normal(0, 1);\nobserve(y == 1);\nreturn x;";
    assert!(warns(beyond_proof, 4_000, "if that lets no mass through"));
}

#[test]
fn a_start_is_found_past_a_thousand_observes() {
    assert!(try_sample(&case("tiny-evidence"), 8, true).is_ok());
}

#[test]
fn runs_that_never_end_are_cut_off_and_counted() {
    let source = "x ~ UniformInt(0, 2); n = 0; while (x == 2) { n = n + 1; } return x;";
    let found = sample(source, 8_000);
    assert!(found.warnings[0].contains("runs were cut off"));
    assert!(found.outcomes.len() == 2 && (found.moments.unwrap().mean - 0.5).abs() < 0.05);
    let fault =
        try_sample("x ~ Bernoulli(1/2); while (x < 2) { skip; } return x;", 8, false).unwrap_err();
    assert!(fault.message.ends_with("they did not end"), "{fault:?}");
}

#[test]
fn the_word_of_the_author_does_not_drop_a_loop() {
    let source = "x ~ Bernoulli(1/2);\n@terminates\nwhile (x) { skip; }\nreturn x;";
    assert_eq!(sample(source, 400).moments.unwrap().mean, 0.0);
}

#[test]
fn failures_have_their_place_in_the_slice_and_outside_it() {
    let failure = |source: &str| {
        let fault = try_sample(source, 4_000, false).unwrap_err();
        format!("{}:{} {}", fault.line, fault.column, fault.message)
    };
    assert!(failure("s ~ Normal(2, 1);\nx ~ Normal(0, s);\nreturn x;").starts_with("2:15 -"));
    assert_eq!(
        failure("x = sample(\"a\", Normal(0, 1));\ny = sample(\"a\", Normal(0, 1));\nreturn x;"),
        "2:12 one run reaches the address \"a\" twice"
    );
    let unchecked = "x ~ Normal(0, 1);\nn ~ Poisson(20);\ny = 1 / n;\nreturn x;";
    assert!(sample(unchecked, 100).note.contains("sliced away and not checked"));
    let rare = "x = sample(\"a\", Normal(0, 1));\nif (flip(1e-9)) { y = sample(\"a\", Bernoulli(1/2)); }\nreturn x;";
    assert!(sample(rare, 100).note.contains("Line 2 was sliced away and not checked"));
    for law in [
        "Uniform(1, 1)",
        "Normal(0, 0)",
        "Beta(1e13, 1)",
        "Poisson(-1)",
        "Dirichlet([])",
        "Dirichlet([1, \"a\"])",
        "Geometric(0)",
        "UniformInt(0, 1e30)",
        "Binomial(-1, 1/2)",
        "Categorical([0])",
        "Normal(1e400, 1)",
        "{0: 0.3, 1: 0.3}",
    ] {
        assert!(failure(&format!("x = 0;\nx ~ {law};\nreturn x;")).starts_with("2:"), "{law}");
    }
}

#[test]
fn extreme_results_give_a_report_that_the_page_can_read() {
    let laws = [
        "Normal(0, 1e308)",
        "Normal(1e300, 1e-300)",
        "Gamma(1e-300, 1)",
        "InverseGamma(1e-3, 1)",
        "Beta(1e-9, 1e-9)",
        "Dirichlet([1e-300, 1e-300])",
        "Dirichlet([2])",
        "UniformInt(-9e18, 9e18)",
        "Binomial(1e12, 1e-3)",
        "Poisson(1e12)",
        "Geometric(1)",
        "{1e400: 1/2, 0: 1/2}",
        "{\"a\": 1/2, null: 1/2}",
    ];
    for law in laws {
        let source = format!("x ~ {law}; return x;");
        for task in [
            r#"{"estimate": {"round": 0, "seed": 1, "in_depth": true}}"#,
            r#"{"factors": {"seed": 1}}"#,
        ] {
            let reply = Engine::default()
                .answer_json(&format!(r#"{{"source": {source:?}, "task": {task}}}"#));
            let read = serde_json::from_str::<pslice_core::Reply>(&reply);
            assert!(
                read.is_ok() && !reply.starts_with("{\"errors") && !reply.contains("NaN"),
                "{law}: {reply}"
            );
        }
    }
}

#[test]
fn a_budget_that_ends_leaves_the_samples_so_far() {
    let settings = Settings { budget: Some(300_000), ..Settings::default() };
    let options = SampleOptions { samples: 9_000, ..SampleOptions::default() };
    let found = with("x ~ Normal(0, 1); return x;", &settings, |analysis| {
        analysis.sample(&options).unwrap()
    });
    assert!(
        found.samples < 9_000 && found.warnings.concat().contains("Sampling stopped after"),
        "{found:?}"
    );
}

#[test]
fn the_page_compares_original_and_slice_only_where_there_is_an_exact_result() {
    let options = EstimateOptions { round: ROUNDS - 4, seed: 1, in_depth: true };
    let plots =
        |source: &str| analyse(source, |analysis| analysis.estimate(options).unwrap().plots);
    let exact = plots(example("hur-3"));
    assert!(exact[1].svg.contains("curve original") && exact[1].svg.contains("curve slice"));
    assert_eq!(plots(&case("addresses/normal-mean")).len(), 1);
}

#[test]
fn a_draw_or_a_part_that_never_moves_is_flagged() {
    let trap = "a ~ flip(1e-4); b ~ flip(1e-4); observe(a == b);\ny ~ Normal(0, 1); sample(\"o\", Normal(10 * a + y, 1), obs = 12);";
    assert!(warns(&format!("{trap} return y;"), 8_000, "A draw on line 1 never changed"));
    assert!(warns(&format!("{trap} return (y, a);"), 8_000, "Part 2 of the result never changed"));
    let merely_rare = "a ~ flip(1e-7); y ~ Normal(a, 1); return y;";
    assert_eq!(sample(merely_rare, 8_000).warnings, [""; 0]);
}

#[test]
fn a_measure_that_floats_cannot_follow_is_flagged() {
    let source = "s ~ {1e-20: 1/2, 2e-20: 1/2};\nx ~ Normal(1, s); observe(x > 0); return s;";
    assert!(warns(source, 1_000, "line 2 is too narrow"));
}
