//! Each law's density against that of statrs, and its draws against its distribution function.

use pslice_density::{Law, generator};
use pslice_eval::Value;
use pslice_syntax::Span;
use statrs::distribution::{self as theirs, Continuous, ContinuousCDF, Discrete, DiscreteCDF};

const DRAWS: usize = 20_000;

/// A true sample of that size is this far from its distribution once in 10,000 times.
const LARGEST_GAP: f64 = 0.016;

fn draws(law: &Law) -> Vec<Value> {
    let mut random = generator(1, 0);
    (0..DRAWS).map(|_| law.draw(&mut random)).collect()
}

fn assert_close(ours: f64, expected: f64, law: &Law) {
    assert!(ours == expected || (ours - expected).abs() < 1e-8, "{ours} for {expected} in {law:?}");
}

/// Kolmogorov's test.
fn assert_distributed(values: &[Value], cdf: impl Fn(f64) -> f64, law: &Law) {
    let mut numbers: Vec<_> = values.iter().map(|value| value.to_float().unwrap()).collect();
    numbers.sort_by(f64::total_cmp);
    for &x in numbers.iter().step_by(100) {
        let share = numbers.partition_point(|&other| other <= x) as f64 / DRAWS as f64;
        assert!((share - cdf(x)).abs() < LARGEST_GAP, "at {x} in {law:?}");
    }
}

fn check_continuous(law: Law, expected: impl Continuous<f64, f64> + ContinuousCDF<f64, f64>) {
    let values = draws(&law);
    for x in values.iter().take(50).filter_map(Value::to_float).chain([-7.5, 0.25, 3.5]) {
        assert_close(law.log_density(&Value::Float(x)), expected.ln_pdf(x), &law);
    }
    assert_distributed(&values, |x| expected.cdf(x), &law);
}

/// `shift` is where `expected` starts to count.
fn check_discrete(law: Law, shift: u64, expected: impl Discrete<u64, f64> + DiscreteCDF<u64, f64>) {
    let values = draws(&law);
    for count in values.iter().take(50).filter_map(Value::to_float).chain([0.0, 1.0, 60.0]) {
        assert_close(
            law.log_density(&Value::Int(count as i64)),
            expected.ln_pmf(count as u64 + shift),
            &law,
        );
    }
    for outside in [Value::Int(-1), Value::Float(0.5), Value::Null] {
        assert_eq!(law.log_density(&outside), f64::NEG_INFINITY);
    }
    assert_distributed(&values, |count| expected.cdf(count as u64 + shift), &law);
}

#[test]
fn continuous_laws() {
    check_continuous(Law::Uniform(-1.0, 3.0), theirs::Uniform::new(-1.0, 3.0).unwrap());
    check_continuous(Law::Normal(2.0, 3.0), theirs::Normal::new(2.0, 3.0).unwrap());
    check_continuous(Law::Exponential(2.5), theirs::Exp::new(2.5).unwrap());
    for (a, b) in [(0.3, 0.6), (1.0, 1.0), (40.0, 2.5)] {
        check_continuous(Law::Beta(a, b), theirs::Beta::new(a, b).unwrap());
        check_continuous(Law::Gamma(a, b), theirs::Gamma::new(a, 1.0 / b).unwrap());
        check_continuous(Law::InverseGamma(a, b), theirs::InverseGamma::new(a, b).unwrap());
    }
}

#[test]
fn discrete_laws() {
    check_discrete(Law::Bernoulli(0.3.into()), 0, theirs::Binomial::new(0.3, 1).unwrap());
    check_discrete(Law::UniformInt(0, 2), 0, theirs::Categorical::new(&[1.0; 3]).unwrap());
    let chances = [0.5, 0.0, 0.2, 0.3];
    check_discrete(
        Law::Categorical(chances.into()),
        0,
        theirs::Categorical::new(&chances).unwrap(),
    );
    let rows = [1, 0, 1].map(Value::Int).to_vec();
    check_discrete(
        Law::Table(rows.into(), [0.1, 0.6, 0.3].into()),
        0,
        theirs::Binomial::new(0.4, 1).unwrap(),
    );
    for (count, p) in [(5, 0.2), (400, 0.7), (3, 1.0)] {
        check_discrete(
            Law::Binomial(count, p.into()),
            0,
            theirs::Binomial::new(p, count as u64).unwrap(),
        );
        check_discrete(Law::Geometric(p.into()), 1, theirs::Geometric::new(p).unwrap());
        check_discrete(
            Law::Poisson(count as f64 * p),
            0,
            theirs::Poisson::new(count as f64 * p).unwrap(),
        );
    }
}

#[test]
fn a_dirichlet_is_a_stick_broken_by_betas() {
    let law = Law::Dirichlet([0.5, 2.0, 3.0].into());
    let [first, second] = [(0.5, 5.0), (2.0, 3.0)].map(|(a, b)| theirs::Beta::new(a, b).unwrap());
    let list = |shares: &[f64]| {
        Value::list(shares.iter().map(|&x| Value::Float(x)).collect(), Span::default()).unwrap()
    };
    let expected = first.ln_pdf(0.2) + second.ln_pdf(0.5 / 0.8) - libm::log(0.8);
    assert_close(law.log_density(&list(&[0.2, 0.5, 0.3])), expected, &law);
    for outside in [&[0.2, 0.5, 0.4][..], &[0.5, 0.5], &[-0.1, 0.6, 0.5]] {
        assert_eq!(law.log_density(&list(outside)), f64::NEG_INFINITY);
    }
    let firsts: Vec<_> =
        draws(&law).iter().map(|shares| shares.items().unwrap().values[0].clone()).collect();
    assert_distributed(&firsts, |x| first.cdf(x), &law);
}

#[test]
fn a_draw_never_rounds_to_a_value_of_density_0() {
    let dirichlet = Law::Dirichlet([1e-4; 3].into());
    for law in [
        Law::Beta(1e-3, 1e-3),
        Law::Gamma(1e-3, 1.0),
        Law::InverseGamma(1e-3, 1.0),
        dirichlet,
        Law::Poisson(0.0),
    ] {
        assert!(draws(&law).iter().all(|value| law.log_density(value).is_finite()), "{law:?}");
    }
}
