//! The Algorithm view against Amtoft–Banerjee's Examples 7.6 to 7.13.

use pslice_cfg::{Cfg, NodeSet};
use pslice_core::algorithm::Stage;
use pslice_core::{LoopPolicy, Settings};
use pslice_slice::paper::{Move, conflicts_of_next_visibles};

use crate::support::{example, with};

/// The values of F in turn, and what PNV? returns.
fn pnv(name: &str, q: &[u32]) -> (Vec<Vec<u32>>, Vec<u32>) {
    let program = pslice_syntax::parse(example(name)).unwrap();
    let cfg = Cfg::new(&program.body.statements, &program.variables, None).unwrap();
    let numbers =
        |set: &NodeSet| set.iter().map(|node| cfg[node].number.unwrap()).collect::<Vec<_>>();
    let mut frontiers = Vec::new();
    let q = q.iter().map(|&number| cfg.with_number(number).unwrap()).collect();
    let (conflicts, _) = conflicts_of_next_visibles(&cfg, &q, &mut |step| {
        if let Move::PnvRound { frontier, .. } = step {
            frontiers.push(numbers(frontier));
        }
    });
    (frontiers, numbers(&conflicts))
}

fn sentences(name: &str, loops: LoopPolicy, stages: &[Stage]) -> Vec<String> {
    let moves = with(example(name), &Settings { loops, ..Settings::default() }, |analysis| {
        analysis.algorithm()
    })
    .moves;
    moves
        .into_iter()
        .filter(|step| stages.contains(&step.stage))
        .map(|step| step.sentence)
        .collect()
}

const LWS: &[Stage] = &[Stage::LwsBegins, Stage::LwsAdds, Stage::LwsReturns];
const BSP: &[Stage] = &[Stage::BspGrows, Stage::BspTests, Stage::BspReturns];

#[test]
fn example_7_6() {
    assert_eq!(pnv("ab-p1", &[1, 4]), (vec![vec![1, 4], vec![3], vec![2], vec![]], vec![]));
    // The paper leaves out the first F here, which is Q with End.
    assert_eq!(pnv("ab-p1", &[2, 3]), (vec![vec![2, 3, 4], vec![1], vec![]], vec![]));
}

#[test]
fn example_7_7() {
    assert_eq!(
        pnv("ab-p4-count", &[1, 6]),
        (vec![vec![1, 6], vec![3, 4], vec![2, 5], vec![]], vec![])
    );
    let (frontiers, conflicts) = pnv("ab-p4-count", &[2, 4, 5]);
    assert_eq!((&frontiers[0], frontiers.len(), conflicts), (&vec![2, 4, 5, 6], 2, vec![3]));
}

#[test]
fn example_7_9() {
    assert_eq!(
        sentences("ab-p1", LoopPolicy::Prove, LWS),
        [
            "Adding {4} and closing under data dependence gives Q = {1, 4}.",
            "LWS({4}) returns {1, 4}.",
            "Adding {3} and closing under data dependence gives Q = {2, 3}.",
            "LWS({3}) returns {2, 3}.",
        ]
    );
}

#[test]
fn example_7_10() {
    assert_eq!(
        sentences("ab-p4-count", LoopPolicy::Keep, LWS),
        [
            "Adding {6} and closing under data dependence gives Q = {1, 6}.",
            "LWS({6}) returns {1, 6}.",
            "Adding {4} and closing under data dependence gives Q = {2, 4, 5}.",
            "Adding {3} and closing under data dependence gives Q = {1, 2, 3, 4, 5}.",
            "LWS({4}) returns {1, 2, 3, 4, 5}.",
        ]
    );
}

#[test]
fn example_7_12() {
    assert_eq!(
        sentences("ab-p1", LoopPolicy::Prove, BSP),
        [
            "Q takes in F = {1, 4}, and is now {1, 4}.",
            "LWS({3}) = {2, 3} shares no node with Q, so 3 stays in W.",
            "F is empty. What the nodes left in W need becomes Q₀: BSP returns Q = {1, 4} and Q₀ = {2, 3}.",
        ]
    );
}

#[test]
fn example_7_13() {
    assert_eq!(
        sentences("ab-p4-count", LoopPolicy::Prove, BSP),
        [
            "Q takes in F = {1, 6}, and is now {1, 6}.",
            "F is empty. What the nodes left in W need becomes Q₀: BSP returns Q = {1, 6} and Q₀ = ∅.",
        ]
    );
    assert_eq!(
        sentences("ab-p4-stuck", LoopPolicy::Prove, BSP),
        [
            "Q takes in F = {1, 6}, and is now {1, 6}.",
            "LWS({4}) = {1, 2, 3, 4, 5} shares {1} with Q, so it cannot go to Q₀. It joins F.",
            "Q takes in F = {1, 2, 3, 4, 5}, and is now {1, 2, 3, 4, 5, 6}.",
            "F is empty. What the nodes left in W need becomes Q₀: BSP returns Q = {1, 2, 3, 4, 5, 6} and Q₀ = ∅.",
        ]
    );
}
