//! The mean and variance of a result, and Poisson draws in floating point.

use pslice_core::Settings;

use crate::support::{analyse, run, try_run};

fn moments(source: &str, settings: &Settings) -> Option<String> {
    let found = try_run(source, settings).unwrap();
    assert_eq!(found.mean.is_some(), found.variance.is_some());
    Some(format!("{} {}", found.mean?, found.variance?))
}

fn floats() -> Settings {
    Settings { float: true, ..Settings::default() }
}

#[test]
fn moments_are_those_of_the_runs_that_return() {
    for (source, expected) in [
        ("return UniformInt(1, 6);", "7/2 35/12"),
        ("return Binomial(10, 1/3) - 5;", "-5/3 20/9"),
        (
            "x ~ UniformInt(0, 3); observe(x != 0); while (x == 1) { skip; } return x / 2;",
            "5/4 1/16",
        ),
        ("return flip(1/3);", "1/3 2/9"),
    ] {
        assert_eq!(moments(source, &Settings::default()).as_deref(), Some(expected), "{source}");
    }
}

#[test]
fn moments_are_given_only_where_they_are_exact() {
    for source in [
        "return sqrt(UniformInt(1, 2));",
        "return (1, 2);",
        "return choice([1, null]);",
        "observe(false); return 1;",
        "return Geometric(1/2) ^ 2;",
    ] {
        assert_eq!(moments(source, &Settings::default()), None, "{source}");
    }
    assert_eq!(moments("return UniformInt(1, 6);", &floats()), None);
}

#[test]
fn people_are_shown_the_moments_of_numbers_and_not_of_booleans() {
    let dice = "return UniformInt(1, 6) + UniformInt(1, 6);";
    for (source, line) in
        [(dice, Some("mean 7, variance 35/6 ≈ 5.83333")), ("return flip(1/3);", None)]
    {
        assert_eq!(run(source).moments_line().as_deref(), line);
        assert_eq!(analyse(source, |it| it.result(None)).unwrap().moments.as_deref(), line);
    }
}

#[test]
fn a_thinned_poisson_is_bounded_as_a_poisson() {
    let found = try_run("n ~ Poisson(2); k ~ Binomial(n, 1/2); return k;", &floats()).unwrap();
    let mut expected = (-1f64).exp();
    for (outcome, k) in found.outcomes.iter().zip(1..8) {
        let (lower, upper) =
            (outcome.at_least().to_f64(), outcome.upper.as_ref().unwrap().to_f64());
        assert!(lower <= expected && expected <= upper && upper - lower < 1e-9, "{outcome:?}");
        expected /= f64::from(k);
    }
    assert!(found.outcomes.len() > 8);
}

#[test]
fn an_observed_poisson_weighs_a_run_however_unlikely_it_is() {
    // The odds are 2ᵏ/eʳ, for the count k and the rates r and 2r.
    for (rate, count) in [(1, 3), (5000, 7213), (1, 0)] {
        let source = format!(
            "b ~ flip(1/2); sample(\"k\", Poisson((1 + b) * {rate}), obs = {count}); sample(\"far\", Poisson(1), obs = 400); return b;"
        );
        let found = try_run(&source, &floats()).unwrap();
        let odds = (f64::from(count) * 2f64.ln() - f64::from(rate)).exp();
        let error = found.outcomes[1].at_least().to_f64() - odds / (1.0 + odds);
        assert!(found.exact && error.abs() < 1e-10, "{source}");
    }
}

#[test]
fn a_poisson_that_is_too_wide_to_list_is_left_to_the_sampler() {
    assert!(try_run("return Poisson(1e9);", &floats()).unwrap_err().needs_sampling);
    assert!(try_run("return Poisson(0);", &floats()).unwrap().exact);
}
