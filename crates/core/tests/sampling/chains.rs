//! The factored chain against its plain twin.

use pslice_density::{Chain, Model, generator};
use pslice_eval::Budget;

use crate::engine::{addressed_cases, case, graph};
use crate::random::{fallible_programs, programs, some};

/// Each state of a chain, up to any failure, and the number of factors that it computed.
fn course(source: &str, moves: usize, is_factored: bool) -> (Vec<String>, u64) {
    let (cfg, machine) = graph(source);
    let model = Model::new(&cfg, &cfg.reachable(), &machine);
    let mut chain =
        match Chain::new(&model, generator(7, 0), is_factored, &mut Budget::new(100_000)) {
            Ok(chain) => chain,
            Err(reason) => return (vec![format!("{reason:?}")], 0),
        };
    let (mut states, budget) = (Vec::new(), &mut Budget::new(u64::MAX));
    for turn in 0..moves {
        if let Err(stop) = chain.step(turn < moves / 2, budget) {
            states.push(format!("{stop:?}"));
            break;
        }
        let values: Vec<_> = chain.values().map(ToString::to_string).collect();
        states.push(format!("{} {values:?} {}", chain.result(), chain.counts().accepted));
    }
    (states, chain.counts().factors)
}

/// Whether the chain moved.
fn assert_same_chain(source: &str, moves: usize) -> bool {
    let ((plain, _), (factored, _)) = (course(source, moves, false), course(source, moves, true));
    assert_eq!(plain.len(), factored.len(), "{source}");
    for (turn, (plain, factored)) in plain.iter().zip(&factored).enumerate() {
        assert_eq!(plain, factored, "after move {turn} of\n{source}");
    }
    let trace = |state: &String| state.rsplit_once(' ').map(|(trace, _)| trace.to_owned());
    plain.iter().any(|state| trace(state) != trace(&plain[0]))
}

#[test]
fn factored_and_plain_moves_make_the_same_chain() {
    let examples = pslice_core::gallery::all().map(|example| example.source().to_owned());
    let sources = addressed_cases().chain(examples.filter(|source| !source.contains("(*)")));
    assert!(sources.filter(|source| assert_same_chain(source, 1_000)).count() > 45);
}

#[test]
fn they_do_on_random_programs_and_fail_alike() {
    let sources = some(150, programs()).chain(some(100, fallible_programs()));
    assert!(sources.filter(|source| assert_same_chain(source, 200)).count() > 80);
}

#[test]
fn a_factored_move_computes_no_more_factors_as_the_mixture_grows() {
    const MOVES: usize = 3_000;
    let per_move = |points: usize, is_factored| {
        let source = case("addresses/listing-9")
            .replace("N = 5", &format!("N = {points}"))
            .replace("sqrt(get(vars, z))))", "sqrt(get(vars, z))), obs = i % 4)");
        course(&source, MOVES, is_factored).1 as f64 / MOVES as f64
    };
    let [small, large] = [50, 200].map(|points| per_move(points, true));
    assert!(small < 16.0 && large < 16.0, "{small} {large}");
    assert!(per_move(50, false) > 80.0);
}
