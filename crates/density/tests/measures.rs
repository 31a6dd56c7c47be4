//! Each measure's density against that of statrs, and its draws against its distribution function.

use pslice_density::{Measure, generator};
use pslice_eval::Value;
use pslice_syntax::Span;
use statrs::distribution::{self as theirs, Continuous, ContinuousCDF, Discrete, DiscreteCDF};

const DRAWS: usize = 20_000;

/// A true sample of that size is this far from its distribution once in 10,000 times.
const LARGEST_GAP: f64 = 0.016;

fn draws(measure: &Measure) -> Vec<Value> {
    let mut random = generator(1, 0);
    (0..DRAWS).map(|_| measure.draw(&mut random)).collect()
}

fn assert_close(ours: f64, expected: f64, measure: &Measure) {
    assert!(
        ours == expected || (ours - expected).abs() < 1e-8,
        "{ours} for {expected} in {measure:?}"
    );
}

/// Kolmogorov's test.
fn assert_distributed(values: &[Value], cdf: impl Fn(f64) -> f64, measure: &Measure) {
    let mut numbers: Vec<_> = values.iter().map(|value| value.to_float().unwrap()).collect();
    numbers.sort_by(f64::total_cmp);
    for &x in numbers.iter().step_by(100) {
        let share = numbers.partition_point(|&other| other <= x) as f64 / DRAWS as f64;
        assert!((share - cdf(x)).abs() < LARGEST_GAP, "at {x} in {measure:?}");
    }
}

fn check_continuous(
    measure: Measure,
    expected: impl Continuous<f64, f64> + ContinuousCDF<f64, f64>,
) {
    let values = draws(&measure);
    for x in values.iter().take(50).filter_map(Value::to_float).chain([-7.5, 0.25, 3.5]) {
        assert_close(measure.log_density(&Value::Float(x)), expected.ln_pdf(x), &measure);
    }
    assert_distributed(&values, |x| expected.cdf(x), &measure);
}

/// `shift` is where `expected` starts to count.
fn check_discrete(
    measure: Measure,
    shift: u64,
    expected: impl Discrete<u64, f64> + DiscreteCDF<u64, f64>,
) {
    let values = draws(&measure);
    for count in values.iter().take(50).filter_map(Value::to_float).chain([0.0, 1.0, 60.0]) {
        assert_close(
            measure.log_density(&Value::Int(count as i64)),
            expected.ln_pmf(count as u64 + shift),
            &measure,
        );
    }
    for outside in [Value::Int(-1), Value::Float(0.5), Value::Null] {
        assert_eq!(measure.log_density(&outside), f64::NEG_INFINITY);
    }
    assert_distributed(&values, |count| expected.cdf(count as u64 + shift), &measure);
}

#[test]
fn continuous_measures() {
    check_continuous(Measure::Uniform(-1.0, 3.0), theirs::Uniform::new(-1.0, 3.0).unwrap());
    check_continuous(Measure::Normal(2.0, 3.0), theirs::Normal::new(2.0, 3.0).unwrap());
    check_continuous(Measure::Exponential(2.5), theirs::Exp::new(2.5).unwrap());
    for (a, b) in [(0.3, 0.6), (1.0, 1.0), (40.0, 2.5)] {
        check_continuous(Measure::Beta(a, b), theirs::Beta::new(a, b).unwrap());
        check_continuous(Measure::Gamma(a, b), theirs::Gamma::new(a, 1.0 / b).unwrap());
        check_continuous(Measure::InverseGamma(a, b), theirs::InverseGamma::new(a, b).unwrap());
    }
}

#[test]
fn discrete_measures() {
    check_discrete(Measure::Bernoulli(0.3.into()), 0, theirs::Binomial::new(0.3, 1).unwrap());
    check_discrete(Measure::UniformInt(0, 2), 0, theirs::Categorical::new(&[1.0; 3]).unwrap());
    let chances = [0.5, 0.0, 0.2, 0.3];
    check_discrete(
        Measure::Categorical(chances.into()),
        0,
        theirs::Categorical::new(&chances).unwrap(),
    );
    let rows = [1, 0, 1].map(Value::Int).to_vec();
    check_discrete(
        Measure::Table(rows.into(), [0.1, 0.6, 0.3].into()),
        0,
        theirs::Binomial::new(0.4, 1).unwrap(),
    );
    for (count, p) in [(5, 0.2), (400, 0.7), (3, 1.0)] {
        check_discrete(
            Measure::Binomial(count, p.into()),
            0,
            theirs::Binomial::new(p, count as u64).unwrap(),
        );
        check_discrete(Measure::Geometric(p.into()), 1, theirs::Geometric::new(p).unwrap());
        check_discrete(
            Measure::Poisson(count as f64 * p),
            0,
            theirs::Poisson::new(count as f64 * p).unwrap(),
        );
    }
}

#[test]
fn a_dirichlet_is_a_stick_broken_by_betas() {
    let measure = Measure::Dirichlet([0.5, 2.0, 3.0].into());
    let [first, second] = [(0.5, 5.0), (2.0, 3.0)].map(|(a, b)| theirs::Beta::new(a, b).unwrap());
    let list = |shares: &[f64]| {
        Value::list(shares.iter().map(|&x| Value::Float(x)).collect(), Span::default()).unwrap()
    };
    let expected = first.ln_pdf(0.2) + second.ln_pdf(0.5 / 0.8) - libm::log(0.8);
    assert_close(measure.log_density(&list(&[0.2, 0.5, 0.3])), expected, &measure);
    for outside in [&[0.2, 0.5, 0.4][..], &[0.5, 0.5], &[-0.1, 0.6, 0.5]] {
        assert_eq!(measure.log_density(&list(outside)), f64::NEG_INFINITY);
    }
    let firsts: Vec<_> =
        draws(&measure).iter().map(|shares| shares.items().unwrap().values[0].clone()).collect();
    assert_distributed(&firsts, |x| first.cdf(x), &measure);
}

#[test]
fn a_draw_never_rounds_to_a_value_of_density_0() {
    let dirichlet = Measure::Dirichlet([1e-4; 3].into());
    for measure in [
        Measure::Beta(1e-3, 1e-3),
        Measure::Gamma(1e-3, 1.0),
        Measure::InverseGamma(1e-3, 1.0),
        dirichlet,
        Measure::Poisson(0.0),
    ] {
        assert!(
            draws(&measure).iter().all(|value| measure.log_density(value).is_finite()),
            "{measure:?}"
        );
    }
}
