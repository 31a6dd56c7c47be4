//! Replays Amtoft and Banerjee's algorithms PNV?, LWS and BSP, one move at a time.

use pslice_cfg::NodeSet;
use pslice_slice::Proofs;
use pslice_slice::paper::{Move, NextVisibles, best_slicing_pair};
use serde::{Deserialize, Serialize};

use crate::program::LoadedProgram;

/// The most nodes of a program that is replayed. The paper's algorithm is cubic, and nobody follows
/// it through more.
pub const MAX_NODES: usize = 60;

/// The report of the Algorithm view: each move of the search for the best slicing pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Algorithm {
    /// The moves in order. Empty if the program has more than [`MAX_NODES`] nodes.
    pub moves: Vec<AlgorithmMove>,
}

/// The part of BSP, LWS or PNV? that a move belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    #[default]
    BspBegins,
    BspCallsLws,
    BspGrows,
    BspTests,
    BspReturns,
    LwsBegins,
    LwsAdds,
    LwsReturns,
    PnvBegins,
    PnvRound,
    PnvReturns,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct AlgorithmMove {
    pub stage: Stage,
    pub sentence: String,
    /// The routine's sets, by name, as text.
    pub sets: Vec<(String, String)>,
    /// The ids of the nodes to mark as Q on the graph. The next three fields are marks too.
    pub q: Vec<u32>,
    pub q0: Vec<u32>,
    pub frontier: Vec<u32>,
    pub conflicts: Vec<u32>,
    /// The table N of PNV?: the ids of nodes outside Q, each with the label of its next visible.
    pub next: Vec<(u32, String)>,
}

pub(crate) fn algorithm(program: &LoadedProgram) -> Algorithm {
    let mut moves = Vec::new();
    if program.cfg().node_count() <= MAX_NODES {
        let essential = program.loops(Proofs::All).essential(&program.dependences());
        best_slicing_pair(program.cfg(), &essential, &mut |step| {
            let follows_call =
                moves.last().is_some_and(|last: &AlgorithmMove| last.stage == Stage::BspCallsLws);
            moves.push(algorithm_move(program, step, follows_call));
        });
    }
    Algorithm { moves }
}

fn algorithm_move(program: &LoadedProgram, step: Move, follows_call: bool) -> AlgorithmMove {
    let text = |set: &NodeSet| program.set_text(set);
    let told = |stage, sentence: String, sets: &[(&str, &NodeSet)]| {
        let ids = |name| {
            sets.iter()
                .find(|(other, _)| *other == name)
                .map_or(Vec::new(), |(_, set)| program.ids(set))
        };
        let sets = sets.iter().map(|(name, set)| ((*name).to_owned(), text(set))).collect();
        AlgorithmMove {
            stage,
            sentence,
            sets,
            q: ids("Q"),
            q0: ids("Q₀"),
            frontier: ids("F"),
            conflicts: ids("C"),
            next: Vec::new(),
        }
    };
    let with_table = |step: AlgorithmMove, next: &NextVisibles| {
        let outside = next.iter().filter(|(node, visible)| node != visible);
        AlgorithmMove {
            next: outside
                .map(|(&node, &visible)| (program.id(node), program.label(visible)))
                .collect(),
            ..step
        }
    };
    match step {
        Move::BspBegins { essential } => {
            let sentence = format!(
                "The essential nodes, which are the observes and the loops not proved to end, are ESS = {}. Each waits in W to be placed.",
                text(essential)
            );
            AlgorithmMove {
                frontier: program.ids(essential),
                ..told(Stage::BspBegins, sentence, &[("W", essential)])
            }
        }
        Move::LwsBegins { seed } => {
            let sentence = format!(
                "BSP asks LWS for the least weak slice set that holds {}.",
                program.name(seed)
            );
            AlgorithmMove {
                frontier: vec![program.id(seed)],
                ..told(Stage::BspCallsLws, sentence, &[])
            }
        }
        Move::LwsCloses { added, q } => {
            let sentence = format!(
                "Adding {} and closing under data dependence gives Q = {}.",
                text(added),
                text(q)
            );
            told(
                if follows_call { Stage::LwsBegins } else { Stage::LwsAdds },
                sentence,
                &[("Q", q)],
            )
        }
        Move::PnvRound { round, q, frontier, next, conflicts } => {
            let (stage, sentence) = match (round, conflicts.is_empty(), frontier.is_empty()) {
                (0, ..) => (
                    Stage::PnvBegins,
                    format!("PNV? searches backwards from Q and End: F = {}.", text(frontier)),
                ),
                (_, false, _) => (
                    Stage::PnvRound,
                    format!(
                        "One edge further back, two different visible nodes are reached from {}: a conflict.",
                        text(conflicts)
                    ),
                ),
                (_, _, true) => {
                    (Stage::PnvRound, "No new node lies one edge further back: F = ∅.".to_owned())
                }
                _ => (
                    Stage::PnvRound,
                    format!(
                        "One edge further back is F = {}. Each takes its successor's next visible.",
                        text(frontier)
                    ),
                ),
            };
            with_table(told(stage, sentence, &[("Q", q), ("F", frontier), ("C", conflicts)]), next)
        }
        Move::PnvReturns { q, next, conflicts } => {
            let meaning = if conflicts.is_empty() {
                "Q provides next visibles"
            } else {
                "Q must grow before it provides next visibles"
            };
            let sentence = format!("PNV?({}) returns {}: {meaning}.", text(q), text(conflicts));
            with_table(told(Stage::PnvReturns, sentence, &[("Q", q), ("C", conflicts)]), next)
        }
        Move::LwsReturns { seed, q } => told(
            Stage::LwsReturns,
            format!("LWS({{{}}}) returns {}.", program.label(seed), text(q)),
            &[("Q", q)],
        ),
        Move::BspGrows { added, q, waiting } => {
            let sentence = format!("Q takes in F = {}, and is now {}.", text(added), text(q));
            told(Stage::BspGrows, sentence, &[("Q", q), ("W", waiting)])
        }
        Move::BspTests { node, its_set, shared, q, frontier, waiting } => {
            let (label, its_text) = (program.label(node), text(its_set));
            let sentence = if shared.is_empty() {
                format!(
                    "LWS({{{label}}}) = {its_text} shares no node with Q, so {label} stays in W."
                )
            } else {
                format!(
                    "LWS({{{label}}}) = {its_text} shares {} with Q, so it cannot go to Q₀. It joins F.",
                    text(shared)
                )
            };
            let step =
                told(Stage::BspTests, sentence, &[("Q", q), ("F", frontier), ("W", waiting)]);
            AlgorithmMove { frontier: program.ids(its_set), conflicts: program.ids(shared), ..step }
        }
        Move::BspReturns { q, q0, waiting } => {
            let sentence = format!(
                "F is empty. What the nodes left in W need becomes Q₀: BSP returns Q = {} and Q₀ = {}.",
                text(q),
                text(q0)
            );
            told(Stage::BspReturns, sentence, &[("Q", q), ("Q₀", q0), ("W", waiting)])
        }
    }
}
