//! Counters as rewards and remainders, against closed forms and against keeping them in the states.

use proptest::prelude::*;
use pslice_cfg::Restriction;
use pslice_eval::{Budget, Evaluation, Machine, Mass, Moments, evaluate};

use super::graph;
use crate::random::config;
use crate::random::wide::counting_programs;

fn evaluated(source: &str, steps: u64) -> Evaluation {
    let cfg = graph(source);
    let program = Restriction::new(&cfg, &cfg.reachable());
    evaluate(&program, &mut Machine::without_inputs(&cfg), &mut Budget::new(steps)).unwrap()
}

#[test]
fn unbounded_results_have_their_closed_form_moments() {
    let six = "n = 1; while (UniformInt(1, 6) != 6) n++;";
    for (source, mean, variance) in [
        (format!("{six} return n;"), "6", "30"),
        (format!("{six} return 10 - n / 2;"), "7", "15/2"),
        (format!("cost = 2; {six} return cost * n;"), "12", "120"),
        ("return Geometric(1/6) + Geometric(1/2);".into(), "6", "32"),
        // Given that every roll was even, a six takes 3/2 rolls, and not 3.
        ("n = 0; do { d ~ UniformInt(1, 6); n++; observe(d % 2 == 0); } while (d != 6); return n;".into(), "3/2", "3/4"),
        // Wald's identities: a fair walk with a geometric number of steps.
        ("x = 0; while (flip(3/4)) x += choice([-1, 1]); return x;".into(), "0", "3"),
        // A fair walk from k to 0 or N has variance k(N − k)((N − k)² + k² − 2)/3.
        ("x = 2; t = 0; while (0 < x < 5) { x += choice([-1, 1]); t++; } return t;".into(), "6", "22"),
        ("n = 0; while (true) { n++; if (flip(1/2)) return n; }".into(), "2", "2"),
        ("n = 0; if (flip(1/2)) { while (choice([1, 2]) > 0) n++; } while (flip(1/2)) n++; return n;".into(), "1", "2"),
    ] {
        let found = evaluated(&source, 10_000_000);
        let expected = Moments { mean: mean.parse().unwrap(), variance: variance.parse().unwrap() };
        assert!(found.is_tight(), "{source}");
        assert_eq!(found.moments, Some(expected), "{source}");
    }
}

#[test]
fn a_long_wait_has_its_moments_although_the_bounds_are_loose() {
    let found = evaluated("n = 0; while (!flip(1/10000)) n++; return n;", 10_000_000);
    let expected = Moments { mean: 9_999.into(), variance: 99_990_000.into() };
    assert!(!found.is_tight() && !found.outcomes.is_empty());
    assert_eq!(found.moments, Some(expected));
}

#[test]
fn a_counter_that_only_mirrors_the_state_has_an_exact_distribution() {
    let source = "x = 1; gain = 0; while (0 < x < 4) { d = choice([-1, 1]); x += d; gain += d; } return gain;";
    assert!(evaluated(source, 1_000_000).is_exact());
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn agrees_with_counters_kept_in_the_states(source in counting_programs()) {
        // An item of a list is neither a reward nor a remainder.
        let hidden = source.replace("return ", "return [n, m, ");
        let hidden = format!("{}][2];", hidden.trim_end().trim_end_matches(';'));
        let (fast, plain) = (evaluated(&source, 10_000_000), evaluated(&hidden, 3_000_000));
        let losses = &fast.losses;
        prop_assert_eq!(fast.returned() + &losses.rejected + &losses.diverged + &losses.unexplored, Mass::ONE);
        for (one, other) in [(&fast, &plain), (&plain, &fast)] {
            let room = &other.losses.unexplored;
            prop_assert!(one.losses.rejected <= &other.losses.rejected + room);
            prop_assert!(one.losses.diverged <= &other.losses.diverged + room);
            for (value, mass) in &one.outcomes {
                let found = other.outcomes.iter().find(|(own, _)| own == value);
                prop_assert!(*mass <= found.map_or(room.clone(), |(_, own)| own + room), "{}", value);
            }
        }
        if let Some(Moments { mean, variance }) = &fast.moments && fast.is_tight() {
            let float = |number: &Mass| number.to_f64_fast();
            let average = |of: &dyn Fn(f64) -> f64| {
                let shares = fast.outcomes.iter().map(|(value, mass)| of(float(&value.as_number().unwrap())) * float(mass));
                shares.sum::<f64>() / float(&fast.returned())
            };
            prop_assert!((average(&|value| value) - float(mean)).abs() < 1e-9);
            prop_assert!((average(&|value| (value - float(mean)).powi(2)) - float(variance)).abs() < 1e-7);
        }
    }
}
