//! Checks all that each family declares against statrs. This file does not compile until
//! [`examples`] has an arm for a new family.

use pslice_distributions::{Family, Support, generator};
use pslice_syntax::ast::{Distribution, DistributionKind, NodeKind, StmtKind};
use pslice_syntax::{Span, parse};
use statrs::distribution::{self as theirs, Continuous, ContinuousCDF, Discrete, DiscreteCDF};
use statrs::statistics::{Distribution as Moments, Max};

use super::Measure;
use crate::expression::Evaluator;
use crate::{Budget, Mass, Value, constant};

/// Example arguments of a family as a program writes them, each with the distribution that they
/// should give.
fn examples(family: Family) -> Vec<(&'static str, Oracle)> {
    match family {
        Family::Bernoulli => vec![("0.3", discrete(theirs::Binomial::new(0.3, 1), 0))],
        Family::UniformInt => vec![("-1, 1", discrete(theirs::Categorical::new(&[1.0; 3]), -1))],
        Family::Binomial => vec![
            ("5, 0.2", discrete(theirs::Binomial::new(0.2, 5), 0)),
            ("400, 0.7", discrete(theirs::Binomial::new(0.7, 400), 0)),
            ("3, 1", discrete(theirs::Binomial::new(1.0, 3), 0)),
        ],
        Family::Categorical => {
            vec![("[5, 0, 2, 3]", discrete(theirs::Categorical::new(&[0.5, 0.0, 0.2, 0.3]), 0))]
        }
        Family::Geometric => vec![
            ("0.2", discrete(theirs::Geometric::new(0.2), -1)),
            ("0.7", discrete(theirs::Geometric::new(0.7), -1)),
            ("1", discrete(theirs::Geometric::new(1.0), -1)),
        ],
        Family::Poisson => vec![
            ("1", discrete(theirs::Poisson::new(1.0), 0)),
            ("280", discrete(theirs::Poisson::new(280.0), 0)),
        ],
        Family::Uniform => vec![("-1, 3", continuous(theirs::Uniform::new(-1.0, 3.0)))],
        Family::Normal => vec![("2, 3", continuous(theirs::Normal::new(2.0, 3.0)))],
        Family::Gaussian => vec![("2, 9", continuous(theirs::Normal::new(2.0, 3.0)))],
        Family::Beta => vec![
            ("0.3, 0.6", continuous(theirs::Beta::new(0.3, 0.6))),
            ("1, 1", continuous(theirs::Beta::new(1.0, 1.0))),
            ("40, 2.5", continuous(theirs::Beta::new(40.0, 2.5))),
        ],
        Family::Gamma => vec![
            ("0.3, 0.5", continuous(theirs::Gamma::new(0.3, 2.0))),
            ("1, 1", continuous(theirs::Gamma::new(1.0, 1.0))),
            ("40, 2.5", continuous(theirs::Gamma::new(40.0, 0.4))),
        ],
        Family::InverseGamma => vec![
            ("0.3, 0.6", continuous(theirs::InverseGamma::new(0.3, 0.6))),
            ("1, 1", continuous(theirs::InverseGamma::new(1.0, 1.0))),
            ("40, 2.5", continuous(theirs::InverseGamma::new(40.0, 2.5))),
        ],
        Family::Exponential => vec![("2.5", continuous(theirs::Exp::new(2.5)))],
        Family::Dirichlet => vec![("[0.5, 2]", continuous(theirs::Beta::new(0.5, 2.0)))],
    }
}

/// An independent implementation of a distribution. For lists of two shares, it describes the
/// first.
struct Oracle {
    log_density: Box<dyn Fn(f64) -> f64>,
    cdf: Box<dyn Fn(f64) -> f64>,
    /// The mean, or `None` unless the variance is finite.
    mean: Option<f64>,
    is_discrete: bool,
}

fn continuous<D>(made: Result<D, impl std::fmt::Debug>) -> Oracle
where
    D: Continuous<f64, f64> + ContinuousCDF<f64, f64> + Moments<f64> + Copy + 'static,
{
    let twin = made.unwrap();
    Oracle {
        log_density: Box::new(move |x| twin.ln_pdf(x)),
        cdf: Box::new(move |x| twin.cdf(x)),
        mean: twin.variance().filter(|variance| variance.is_finite()).and(twin.mean()),
        is_discrete: false,
    }
}

/// The oracle for a discrete distribution whose values are those of statrs plus `shift`.
fn discrete<D>(made: Result<D, impl std::fmt::Debug>, shift: i64) -> Oracle
where
    D: Discrete<u64, f64> + DiscreteCDF<u64, f64> + Moments<f64> + Max<u64> + Clone + 'static,
{
    let twin = made.unwrap();
    let (masses, sums) = (twin.clone(), twin.clone());
    let count = move |x: f64| u64::try_from(x as i64 - shift).ok().filter(|_| x.fract() == 0.0);
    Oracle {
        log_density: Box::new(move |x| {
            // Some of statrs's distributions panic above their greatest value.
            let inside = count(x).filter(|&k| k <= masses.max());
            inside.map_or(f64::NEG_INFINITY, |k| masses.ln_pmf(k))
        }),
        cdf: Box::new(move |x| count(x).map_or(0.0, |k| sums.cdf(k))),
        mean: twin.variance().and(twin.mean()).map(|mean| mean + shift as f64),
        is_discrete: true,
    }
}

/// Visits each example of each family, and a table.
fn each_example(check: impl Fn(&str, &Distribution, &Oracle)) {
    for &family in Family::ALL {
        assert!(!examples(family).is_empty(), "{family:?} has no example");
        for (arguments, oracle) in examples(family) {
            let text = format!("{}({arguments})", family.builtin().name);
            check(&text, &written(&text), &oracle);
        }
    }
    let table = "{1: 0.1, 0: 0.6, 1: 0.3}";
    check(table, &written(table), &discrete(theirs::Binomial::new(0.4, 1), 0));
}

fn written(text: &str) -> Distribution {
    match parse(&format!("x ~ {text};")).unwrap().body.statements.remove(0).kind {
        StmtKind::Simple(NodeKind::Draw { distribution, .. }) => distribution,
        other => panic!("{other:?} is no draw"),
    }
}

fn evaluated<T>(work: impl FnOnce(&mut Evaluator) -> T) -> T {
    work(&mut Evaluator { read: &|_| Value::Unset, budget: &mut Budget::new(u64::MAX) })
}

fn measure(distribution: &Distribution) -> Measure {
    evaluated(|evaluator| evaluator.measure(distribution)).unwrap()
}

fn draws(measure: &Measure) -> Vec<Value> {
    let mut random = generator(1, 0);
    (0..20_000).map(|_| measure.draw(&mut random)).collect()
}

/// A number, or the first of a list of shares.
fn number(value: &Value) -> f64 {
    value.items().map_or(value, |shares| &shares.values[0]).to_float().unwrap()
}

fn shares(shares: &[f64]) -> Value {
    Value::list(shares.iter().map(|&x| Value::Float(x)).collect(), Span::default()).unwrap()
}

fn assert_close(ours: f64, expected: f64, text: &str) {
    assert!(ours == expected || (ours - expected).abs() < 1e-8, "{text}: {ours} for {expected}");
}

#[test]
fn densities_are_the_oracles() {
    each_example(|text, distribution, oracle| {
        let measure = measure(distribution);
        let whole: &[f64] = if oracle.is_discrete { &[-2.0, -1.0, 0.0, 1.0, 60.0] } else { &[] };
        let fixed = [-7.5, 0.25, 3.5].iter().chain(whole).map(|&x| {
            if measure.is_on_simplex() { shares(&[x, 1.0 - x]) } else { Value::Float(x) }
        });
        for value in draws(&measure).into_iter().take(50).chain(fixed) {
            assert_close(measure.log_density(&value), (oracle.log_density)(number(&value)), text);
        }
        assert_eq!(measure.log_density(&Value::Null), f64::NEG_INFINITY);
    });
}

#[test]
fn draws_pass_kolmogorovs_test() {
    // A true sample of this size is so far from its distribution once in 10,000 times.
    const LARGEST_GAP: f64 = 0.016;
    each_example(|text, distribution, oracle| {
        let mut numbers: Vec<_> = draws(&measure(distribution)).iter().map(number).collect();
        numbers.sort_by(f64::total_cmp);
        for &x in numbers.iter().step_by(100) {
            let share = numbers.partition_point(|&other| other <= x) as f64 / numbers.len() as f64;
            assert!((share - (oracle.cdf)(x)).abs() < LARGEST_GAP, "{text} at {x}");
        }
    });
}

#[test]
fn exact_masses_are_the_oracles() {
    each_example(|text, distribution, oracle| {
        if super::is_never_exact(distribution) {
            return;
        }
        let outcomes = evaluated(|evaluator| evaluator.outcomes(distribution, 20)).unwrap();
        let total = outcomes.listed.iter().fold(outcomes.rest.clone(), |sum, (_, p)| sum + p);
        assert!(total.is_one() && outcomes.rest.to_f64_fast() < 1e-6, "{text}");
        for (value, mass) in outcomes.listed.into_iter().chain([(Value::Int(-2), Mass::ZERO)]) {
            assert_close(mass.to_f64_fast().ln(), (oracle.log_density)(number(&value)), text);
            let observed = evaluated(|evaluator| evaluator.observe(value, distribution)).unwrap();
            assert_eq!(Mass::ONE - observed.rejected, mass, "{text}");
        }
    });
}

#[test]
fn irrational_masses_are_the_oracles_and_sum_to_1() {
    let mut checked = 0;
    for &family in Family::ALL.iter().filter(|it| !it.is_exact() && it.support().is_discrete()) {
        for (arguments, oracle) in examples(family) {
            let text = format!("{}({arguments})", family.builtin().name);
            for depth in [0, 4, 60] {
                let found = evaluated(|it| it.rounded_outcomes(&written(&text), depth)).unwrap();
                let total = found.listed.iter().fold(found.rest, |sum, (_, mass)| sum + mass);
                assert!((total.to_f64_fast() - 1.0).abs() < 1e-13, "{text} at depth {depth}");
                for (value, mass) in found.listed {
                    let expected = (oracle.log_density)(number(&value));
                    assert_close(mass.to_f64_fast().ln(), expected, &text);
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 100);
}

#[test]
fn a_poisson_of_a_large_rate_keeps_its_digits() {
    let found = evaluated(|it| it.rounded_outcomes(&written("Poisson(999999.5)"), 2)).unwrap();
    let total = found.listed.iter().fold(found.rest, |sum, (_, mass)| sum + mass);
    assert!((total.to_f64_fast() - 1.0).abs() < 1e-12);
}

#[test]
fn supports_and_means_are_as_declared() {
    each_example(|text, distribution, oracle| {
        let DistributionKind::Named(family, arguments) = &distribution.kind else { return };
        let arguments: Vec<_> = arguments.iter().map(|each| constant(each).unwrap()).collect();
        let numbers: Vec<_> = arguments.iter().filter_map(Value::as_number).collect();
        let numbers: Vec<&Mass> = numbers.iter().map(|number| &**number).collect();
        let support = family.support();
        let [low, high] = support.bounds().map_or([None, None], |bounds| {
            bounds.map(|bound| Some(bound.value(|at| Some(numbers[at].clone()))?.to_f64_fast()))
        });
        assert_eq!(support.is_discrete(), oracle.is_discrete, "{text}");
        for value in draws(&measure(distribution)) {
            let is_of_its_kind = match support {
                Support::Booleans => matches!(value, Value::Bool(_)),
                Support::Integers(..) | Support::Indices => matches!(value, Value::Int(_)),
                Support::Reals(..) => value.is_float(),
                Support::Simplex => value.items().is_some(),
            };
            let x = number(&value);
            let is_inside = low.is_none_or(|low| low <= x) && high.is_none_or(|high| x <= high);
            assert!(is_of_its_kind && is_inside, "{text} gave {value}");
        }
        let Some(mean) = family.mean(&numbers) else { return };
        assert_close(mean.to_f64_fast(), oracle.mean.expect(text), text);
        // A mean promises values near both ends of the support.
        let inset = if oracle.is_discrete { 0.0 } else { 1e-3 };
        let [low, high] =
            [low.map_or(-1e3, |end| end + inset), high.map_or(1e3, |end| end - inset)];
        for x in [low, high] {
            // The density is our own, since statrs's can underflow so far out.
            let density = measure(distribution).log_density(&Value::Float(x));
            assert!(density.is_finite(), "{text} declares a mean, but never gives {x}");
        }
    });
}

#[test]
fn a_dirichlet_is_a_stick_broken_by_betas() {
    let measure = measure(&written("Dirichlet([0.5, 2, 3])"));
    let [first, second] = [(0.5, 5.0), (2.0, 3.0)].map(|(a, b)| theirs::Beta::new(a, b).unwrap());
    let expected = first.ln_pdf(0.2) + second.ln_pdf(0.5 / 0.8) - libm::log(0.8);
    assert_close(measure.log_density(&shares(&[0.2, 0.5, 0.3])), expected, "Dirichlet");
    for outside in [&[0.2, 0.5, 0.4][..], &[0.5, 0.5], &[-0.1, 0.6, 0.5]] {
        assert_eq!(measure.log_density(&shares(outside)), f64::NEG_INFINITY);
    }
}

#[test]
fn a_draw_never_rounds_to_a_value_of_density_0() {
    for text in [
        "Beta(1e-3, 1e-3)",
        "Gamma(1e-3, 1)",
        "InverseGamma(1e-3, 1)",
        "Dirichlet([1e-4, 1e-4, 1e-4])",
        "Poisson(0)",
    ] {
        let measure = measure(&written(text));
        assert!(draws(&measure).iter().all(|x| measure.log_density(x).is_finite()), "{text}");
    }
}
