//! Proofs that read a loop's text and list no stores, so that they hold for unbounded state and
//! for every input.

use pslice_cfg::{NodeId, NodeSet};
use pslice_eval::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::{Loop, NODE_STEPS, loops_of};
use super::round::{Tree, explore};
use super::{Proof, ranking};
use crate::Dependences;

/// How many of a loop's exits are tried on their own.
const MAX_SINGLE_EXITS: usize = 4;
/// The steps that one execution tree may take, beyond those allowed for the size of its loop.
const TREE_STEPS: u64 = 200_000;

/// A proof for each node of `group`, in order: that of the innermost loop around it. `None` unless
/// every loop through the group has one.
pub fn argue(
    dependences: &Dependences,
    group: &NodeSet,
    budget: &mut Budget,
) -> Option<Vec<Proof>> {
    let mut proofs = FxHashMap::default();
    for cycle in loops_of(dependences.cfg, group, budget)? {
        let proof = prove(dependences, &cycle, budget)?;
        let own = cycle.nodes.iter().filter(|&node| group.contains(node));
        proofs.extend(own.map(|node| (node, proof.clone())));
    }
    group.iter().map(|node| proofs.remove(&node)).collect()
}

/// Looks for a proof that one loop ends. It starts with the smallest trees, since a counter needs
/// only its own test and steps.
fn prove(dependences: &Dependences, cycle: &Loop, budget: &mut Budget) -> Option<Proof> {
    let cfg = dependences.cfg;
    let leaves = |&node: &NodeId| cfg.successors(node).any(|next| !cycle.nodes.contains(next));
    let exits: Vec<_> = cycle.nodes.iter().filter(leaves).collect();
    let alone = exits.chunks(1).take(MAX_SINGLE_EXITS).map(|exit| (exit, false, 1));
    // A second round shows what the first has left for the test.
    let mut attempts = alone.chain([(&exits[..], true, 1), (&exits[..], true, 2)]);
    let mut last = None;
    attempts.find_map(|(tests, with_control, rounds)| {
        budget.take(NODE_STEPS * cycle.nodes.len()).then_some(())?;
        let attempt = (watched(dependences, cycle, tests, with_control), rounds);
        if last.as_ref() == Some(&attempt) {
            return None;
        }
        let (watched, _) = last.insert(attempt);
        let share = TREE_STEPS + (10 * NODE_STEPS * cycle.nodes.len()) as u64;
        budget.at_most(share, |budget| {
            let round = explore(cfg, cycle, watched, rounds, budget)?;
            Some(match round.tree {
                Tree::Leaves(chance) => Proof::WayOut { chance, rounds },
                _ => Proof::Ranking { ranking: ranking::find(&round, budget)?, rounds },
            })
        })
    })
}

/// The nodes to execute symbolically: `tests`, and the nodes of the loop that set what they read
/// or, `with_control`, decide whether they run; and so on. Inner loops are never watched.
fn watched(
    dependences: &Dependences,
    cycle: &Loop,
    tests: &[NodeId],
    with_control: bool,
) -> NodeSet {
    let cfg = dependences.cfg;
    let is_own = |&node: &NodeId| cycle.nodes.contains(node) && !cycle.inner.contains(node);
    let mut setters = FxHashMap::<_, Vec<_>>::default();
    for node in cycle.nodes.iter().filter(is_own) {
        cfg[node].defines().iter().for_each(|set| setters.entry(set).or_default().push(node));
    }
    let (mut watched, mut stack) = (FxHashSet::default(), tests.to_vec());
    while let Some(node) = stack.pop() {
        if is_own(&node) && watched.insert(node) {
            stack.extend(cfg[node].uses().iter().filter_map(|read| setters.remove(read)).flatten());
            stack.extend(dependences.control.deciders(node).filter(|_| with_control));
        }
    }
    watched.into_iter().collect()
}
