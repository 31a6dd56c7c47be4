//! Samples against the exact evaluator, and against posteriors that are known in closed form.

use pslice_core::Settings;
use pslice_core::run::Run;
use pslice_core::sample::{Moments, Sample};

use crate::engine::{case, sample, try_sample};
use crate::random::{programs, some};
use crate::support::{as_numbers, example, run, try_run};

/// How many standard errors an estimate may be off.
const LEEWAY: f64 = 5.0;

fn assert_agrees(found: &Sample, exact: &Run, source: &str) {
    let is = |value: &str, other: &str| as_numbers(value) == as_numbers(other);
    for share in &found.outcomes {
        assert!(exact.outcomes.iter().any(|outcome| is(&outcome.value, &share.value)), "{source}");
    }
    let effective = found.ess.unwrap_or(found.samples as f64);
    for outcome in &exact.outcomes {
        let share = found.outcomes.iter().find(|share| is(&share.value, &outcome.value));
        let (share, expected) =
            (share.map_or(0.0, |share| share.probability), outcome.at_least().to_f64());
        let error = (expected * (1.0 - expected) / effective).sqrt() + 1.0 / effective;
        assert!((share - expected).abs() < LEEWAY * error, "{share} for {expected} in\n{source}");
    }
}

#[test]
fn samples_agree_with_the_exact_evaluator_with_and_without_slicing() {
    let files = [
        "hur-2",
        "hur-4",
        "hur-5",
        "hur-6",
        "ab-p3",
        "die-from-coins",
        "loop-with-two-entries",
        "early-return",
        "guarded-division",
    ];
    let addressed = [
        "objects",
        "moving-addresses",
        "recursive-flip",
        "two-calls",
        "unbounded-count",
        "listing-5",
        "listing-6",
    ];
    let sources =
        files.map(case).into_iter().chain(addressed.map(|name| case(&format!("addresses/{name}"))));
    for source in sources.chain([example("burglar-alarm").into()]) {
        let exact =
            try_run(&source, &Settings { budget: Some(5_000_000), ..Settings::default() }).unwrap();
        for no_slice in [false, true] {
            let found = try_sample(&source, 60_000, no_slice).unwrap();
            assert!(
                found.ess.unwrap() > 1_000.0 && found.warnings.is_empty(),
                "{found:?} in\n{source}"
            );
            assert_agrees(&found, &exact, &source);
        }
    }
}

#[test]
fn they_agree_on_draws_from_lists() {
    for source in [
        "n ~ UniformInt(1, 4); x ~ choice(range(n) + [0]); observe(x != 1); return (n, x);",
        "a ~ UniformInt(0, 2); p ~ shuffle([a, 1, 2]); observe(p[0] <= p[1]); return p;",
        "n ~ UniformInt(0, 3); p ~ shuffle(range(n)); observe(p == sorted(p)); return n;",
        "a ~ UniformInt(0, 2); sample(\"s\", shuffle([a, 1, 2]), obs = [2, a, 1]); return a;",
        "a ~ UniformInt(0, 2); sample(\"c\", choice([a, 1, 2]), obs = 1); return a;",
    ] {
        assert_agrees(&sample(source, 20_000), &run(source), source);
    }
}

#[test]
fn they_agree_on_random_programs() {
    let mut compared = 0;
    for (source, index) in some(300, programs()).zip(0..) {
        let exact = run(&source);
        if exact.outcomes.len() > 1 && exact.mass.diverged.is_zero() {
            assert_agrees(&try_sample(&source, 12_000, index % 2 == 0).unwrap(), &exact, &source);
            compared += 1;
        }
    }
    assert!(compared > 50, "{compared}");
}

fn assert_moments(Moments { mean, variance, error }: Moments, expected: (f64, f64), source: &str) {
    let error = error.unwrap();
    assert!(error < 0.03 * expected.1.sqrt(), "the error is {error} in\n{source}");
    assert!((mean - expected.0).abs() < LEEWAY * error, "{mean} for {} in\n{source}", expected.0);
    assert!(
        (variance / expected.1 - 1.0).abs() < 0.1,
        "{variance} for {} in\n{source}",
        expected.1
    );
}

#[test]
fn samples_agree_with_conjugate_posteriors() {
    let beta = |a: f64, b: f64| (a / (a + b), a * b / (a + b).powi(2) / (a + b + 1.0));
    let gamma = |shape: f64, rate: f64| (shape / rate, shape / rate / rate);
    let seeing = |prior: &str, law: &str, data: &str| {
        format!(
            "x ~ {prior}; data = {data}; for (i in 0..len(data)) {{ sample(str(i), {law}, obs = data[i]); }} return x"
        )
    };
    let posteriors = [
        (case("addresses/normal-mean"), (1.5, 0.25)),
        (seeing("Normal(0, 1000)", "Normal(x, 0.01)", "[7, 7.02]"), (7.01, 0.00005)),
        (seeing("Beta(2, 3)", "Binomial(10, x)", "[7, 9]"), beta(18.0, 7.0)),
        (seeing("Uniform(0, 1)", "Geometric(x)", "[3, 0, 5]"), beta(4.0, 9.0)),
        (seeing("Beta(1/2, 1/2)", "Bernoulli(x)", "[true, 1, false]"), beta(2.5, 1.5)),
        (seeing("Gamma(3, 2)", "Poisson(x)", "[1, 4, 0]"), gamma(8.0, 3.5)),
        (seeing("Exponential(2)", "Exponential(x)", "[0.5, 1.5]"), gamma(3.0, 4.0)),
        // InverseGamma(12, 11)
        (seeing("InverseGamma(10, 4)", "Gaussian(0, x)", "[1, -2, 3, 0]"), (1.0, 0.1)),
        (seeing("Dirichlet([1, 2, 3])", "Categorical(x)", "[0, 0, 2, 0]") + "[0]", beta(4.0, 6.0)),
        // Those that were not seen are Poisson(12).
        (seeing("Poisson(30)", "Binomial(x, 0.6)", "[5]"), (17.0, 12.0)),
    ];
    for (source, expected) in posteriors {
        let found = sample(&source, 80_000);
        assert_eq!(found.warnings, [""; 0], "{source}");
        assert_moments(found.moments.unwrap(), expected, &source);
    }
}

#[test]
fn the_number_of_addresses_may_change() {
    // Given n, the observation is Normal(0, n + 1).
    let weight = |n: f64| (-4.5 / (n + 1.0)).exp() / (n + 1.0).sqrt();
    let moment = |power| (0..=6).map(|n| weight(n.into()) * f64::from(n).powi(power)).sum::<f64>();
    let mean = moment(1) / moment(0);
    for draw in [
        "x ~ Normal(0, 1)",
        "x = sample(str(i), Normal(0, 1))",
        "x = sample(str(10 * n + i), Normal(0, 1))",
    ] {
        let source = format!(
            "n ~ UniformInt(0, 6); sum = 0; for (i in 0..n) {{ {draw}; sum = sum + x; }} sample(\"y\", Normal(sum, 1), obs = 3); return n;"
        );
        assert_moments(
            sample(&source, 100_000).moments.unwrap(),
            (mean, moment(2) / moment(0) - mean * mean),
            &source,
        );
    }
}

#[test]
fn an_address_may_change_from_a_count_to_a_real() {
    let source = "b ~ Bernoulli(1/4); if (b) { x = sample(\"x\", Poisson(1)); } else { x = sample(\"x\", Normal(0, 1/100)); } return b;";
    assert_moments(sample(source, 60_000).moments.unwrap(), (0.25, 0.1875), source);
}

#[test]
fn a_tuple_has_an_estimate_for_each_part() {
    let source = "a ~ Normal(1, 2); b ~ Uniform(0, 6); z ~ {a: 1/2, b: 1/2}; return (a, b, z);";
    let found = sample(source, 40_000);
    assert!(found.moments.is_none() && found.outcomes.is_empty() && found.parts.len() == 3);
    for (part, expected) in found.parts.into_iter().zip([(1.0, 4.0), (3.0, 3.0), (2.0, 4.5)]) {
        assert_moments(part, expected, source);
    }
}

#[test]
fn the_bins_of_a_histogram_have_the_shares_of_the_distribution() {
    let found = sample("x ~ Exponential(1); return x;", 100_000);
    assert!((12..=32).contains(&found.histogram.len()));
    for bin in found.histogram {
        assert!((bin.probability - ((-bin.from).exp() - (-bin.to).exp())).abs() < 0.01, "{bin:?}");
    }
}

#[test]
fn draws_that_round_to_an_end_of_their_support_do_not_bias_their_parameters() {
    let draws = [
        ("Beta(1, 10 * a)", "x"),
        ("Beta(a, 1)", "x"),
        ("Gamma(a, 1)", "x"),
        ("InverseGamma(a, 1)", "min(x, 1)"),
        ("Dirichlet([a, 1, a])", "x[0]"),
    ];
    for (law, number) in draws {
        let source = format!(
            "a ~ {{0.001: 1/2, 0.002: 1/2}}; for (i in 0..3) {{ x ~ {law}; observe({number} >= 0); }} return a == 0.001;"
        );
        let found = sample(&source, 60_000);
        assert_eq!(found.warnings, [""; 0], "{source}");
        assert_moments(found.moments.unwrap(), (0.5, 0.25), &source);
    }
}
