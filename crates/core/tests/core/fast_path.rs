//! The fast path against the stepper, which applies the paper's transfer functions to whole stores.

mod calls;
mod classics;
mod counters;
mod scale;
mod slicing;

use std::ops::ControlFlow;

use proptest::prelude::*;
use pslice_cfg::{Cfg, NodeSet, Restriction};
use pslice_core::run::Run;
use pslice_core::{Quantity, Settings};
use pslice_eval::{Budget, Ending, Evaluation, Machine, Mass, Value, evaluate, step_through};

use crate::random::models::{models, networks};
use crate::random::wide::list_programs;
use crate::random::{config, fallible_programs, programs};
use crate::support::{as_numbers, try_run};

const STEPS: u64 = 10_000_000_000;

fn graph(source: &str) -> Cfg {
    let program = pslice_syntax::parse(source).unwrap();
    Cfg::new(&program.body.statements, &program.variables, None).unwrap()
}

fn step(program: &Restriction) -> Evaluation {
    let (machine, budget) = (&mut Machine::without_inputs(program.cfg()), &mut Budget::new(STEPS));
    match step_through(&[program], None, &[], machine, budget, &mut |_| ControlFlow::Continue(())) {
        Ending::Finished(mut lanes) => lanes.remove(0),
        ending => panic!("{ending:?}"),
    }
}

#[test]
fn the_trial_of_a_branch_leaves_the_constants_alone() {
    let source = "c = 1; if (flip(1/3)) { n = 0; for (i in 0..2) n = n + c; c = n; } return c;";
    assert_agrees(source, &stepped(source));
}

fn stepped(source: &str) -> Evaluation {
    let cfg = graph(source);
    step(&Restriction::new(&cfg, &cfg.reachable()))
}

/// Each value with its mass, and then the four masses.
fn masses(run: &Run) -> Vec<(String, Quantity)> {
    let outcomes =
        run.outcomes.iter().map(|outcome| (as_numbers(&outcome.value), outcome.mass.clone()));
    outcomes.chain(run.mass.parts().map(|(name, mass)| (name.into(), mass.clone()))).collect()
}

fn assert_agrees(source: &str, twin: &Evaluation) {
    let outcomes = twin
        .outcomes
        .iter()
        .map(|(value, mass)| (value.without_booleans().to_string(), mass.into()));
    let (returned, losses) = (twin.returned(), &twin.losses);
    let account = [
        ("returned", &returned),
        ("rejected", &losses.rejected),
        ("diverged", &losses.diverged),
        ("unexplored", &losses.unexplored),
    ];
    let expected: Vec<(String, Quantity)> =
        outcomes.chain(account.map(|(name, mass)| (name.into(), mass.into()))).collect();
    for no_slice in [false, true] {
        let settings = Settings { no_slice, ..Settings::default() };
        assert_eq!(masses(&try_run(source, &settings).unwrap()), expected, "{source}");
        let floats = masses(&try_run(source, &Settings { float: true, ..settings }).unwrap());
        assert_eq!(floats.len(), expected.len(), "{source}");
        for ((name, float), (exact_name, exact)) in floats.iter().zip(&expected) {
            let is_near = float == exact || (float.share_of(exact) - 1.0).abs() < 1e-11;
            assert!(name == exact_name && is_near, "{name}: {float} for {exact} in\n{source}");
        }
    }
}

#[test]
fn a_search_through_a_wide_list_agrees() {
    let list = "xs = []; for (i in 0..13) xs = append(xs, flip((i + 1) / 20));";
    for search in [
        "i = 0; while (i < 13 && !xs[i]) i++; return i;",
        "for (i in 0..12) { if (xs[i]) { if (xs[i + 1]) return i; observe(flip(1/2)); } } return -1;",
        "k = 0; for (x in xs) { if (!x) continue; k++; if (k == 3) break; } return k;",
        "while (xs[0] != xs[12] && xs[3]) { if (xs[5]) xs[0] ~ flip(1/2); } return xs[0];",
    ] {
        let source = format!("{list} {search}");
        assert_agrees(&source, &stepped(&source));
    }
}

/// The program with each division guarded: where it would fail, it returns minus its line.
fn guarded(source: &str) -> String {
    let guard = |(line, number): (&str, u32)| match line.split_once(" = 2 / ") {
        Some((_, divisor)) => {
            format!("if ({} == 0) {{ return -{number}; }} {line}\n", divisor.trim_end_matches(';'))
        }
        None => format!("{line}\n"),
    };
    source.lines().zip(1..).map(guard).collect()
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn agrees_on_programs(source in programs()) {
        assert_agrees(&source, &stepped(&source));
    }

    #[test]
    fn agrees_on_networks(source in networks()) {
        assert_agrees(&source, &stepped(&source));
    }

    #[test]
    fn agrees_on_any_set_of_nodes(source in programs(), dropped in any::<u64>(), also in any::<u64>()) {
        let cfg = graph(&source);
        // A list that is never set reads as 0, which has no items.
        let is_kept = |&node: &_| cfg.text(node).starts_with("xs");
        let nodes: NodeSet = cfg.nodes().filter(|node| is_kept(node) || (dropped & also) >> (node.index() % 64) & 1 == 0).collect();
        // A counter whose test is dropped stays bounded only by luck.
        prop_assume!(!source.contains("for "));
        let program = Restriction::new(&cfg, &nodes.union(&[cfg.end()].into_iter().collect()));
        let fast = evaluate(&program, &mut Machine::without_inputs(&cfg), &mut Budget::new(STEPS));
        prop_assert_eq!(fast.unwrap(), step(&program));
    }
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn agrees_on_models(source in models(false)) {
        assert_agrees(&source, &stepped(&source));
    }

    #[test]
    fn agrees_on_lists(source in list_programs(false)) {
        assert_agrees(&source, &stepped(&source));
    }

    #[test]
    fn fails_exactly_where_a_failure_has_mass(source in prop_oneof![3 => fallible_programs(), 1 => models(true), 2 => list_programs(true)]) {
        let twin = stepped(&guarded(&source));
        let line = |(value, _): &(Value, Mass)| if let Value::Int(line @ ..0) = value { Some(-line as u32) } else { None };
        let lines: Vec<_> = twin.outcomes.iter().filter_map(line).collect();
        if lines.is_empty() {
            assert_agrees(&source, &twin);
            return Ok(());
        }
        for (no_slice, float) in [(false, false), (false, true), (true, false)] {
            let fault = try_run(&source, &Settings { no_slice, float, ..Settings::default() }).unwrap_err();
            prop_assert!(lines.contains(&fault.line), "{:?} is not in {:?}", fault, lines);
            prop_assert!(as_numbers(&fault.message).ends_with(" is 0"), "{:?}", fault);
        }
    }

    #[test]
    fn any_budget_gives_certain_bounds(source in prop_oneof![programs(), models(false), networks(), list_programs(false)], power in 6..20u32, more in 0..64u64) {
        let exact = try_run(&source, &Settings::default()).unwrap();
        let cut = try_run(&source, &Settings { budget: Some((64 + more) << power >> 6), ..Settings::default() }).unwrap();
        let number = |quantity: &Quantity| quantity.as_str().parse::<Mass>().unwrap();
        let total = cut.mass.parts().iter().fold(Mass::ZERO, |sum, (_, mass)| sum + number(mass));
        prop_assert_eq!(total, Mass::ONE);
        let exact = masses(&exact);
        for (name, mass) in masses(&cut).iter().filter(|(name, _)| name != "unexplored") {
            prop_assert!(exact.iter().any(|(other, most)| name == other && number(mass) <= number(most)), "{}", name);
        }
    }
}
