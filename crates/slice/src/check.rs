//! Whether two sets of nodes form a slicing pair (Amtoft–Banerjee, Definition 5.6).
//!
//! Condition 4 is read as in `docs/theory/slicing.md`: for loop-deciding nodes, and for runs from
//! Start.

use pslice_cfg::{NodeId, NodeSet, Set};
use pslice_syntax::VarId;

use crate::paper::conflicts_of_next_visibles;
use crate::termination::observes;
use crate::{Dependences, Loops, Verdict};

/// The first condition of a slicing pair that fails, in the definition's order.
#[derive(Clone, Debug)]
pub enum Violation {
    EndNotInQ,
    /// `reader` is in the set, and `setter`, which gives it `variable`, is not.
    NotClosed {
        set: Set,
        reader: NodeId,
        variable: VarId,
        setter: NodeId,
    },
    /// `branch` is outside the set, and leads to two different visible nodes first.
    NoNextVisible {
        set: Set,
        branch: NodeId,
        visibles: Vec<NodeId>,
    },
    InBoth(NodeId),
    ObserveLeftOut(NodeId),
    /// A loop-deciding node is in neither set, and its verdict is not that the loop terminates.
    LoopLeftOut(NodeId, Verdict),
}

/// Adds each reachable `Forever` node to one of the sets, since it has no number for a user to name
/// it by. It joins Q if it needs a node of Q or one needs it, and otherwise Q₀.
pub fn place_forever_nodes(dependences: &Dependences, q: &mut NodeSet, q0: &mut NodeSet) {
    let cfg = dependences.cfg;
    let needed_by_q = dependences.least_weak_slice_set(q.iter());
    for node in cfg.reachable().iter().filter(|&node| cfg[node].is_forever()) {
        let needs_q =
            dependences.least_weak_slice_set([node]).iter().any(|needed| q.contains(needed));
        let set = if needs_q || needed_by_q.contains(node) { &mut *q } else { &mut *q0 };
        *set = set.iter().chain([node]).collect();
    }
}

/// Checks that `q` and `q0` form a slicing pair. Both must hold only nodes that Start reaches.
pub fn check(
    dependences: &Dependences,
    loops: &Loops,
    q: &NodeSet,
    q0: &NodeSet,
) -> Result<(), Violation> {
    if !q.contains(dependences.cfg.end()) {
        return Err(Violation::EndNotInQ);
    }
    check_weak_slice_set(dependences, q, Set::Q)?;
    check_weak_slice_set(dependences, q0, Set::Q0)?;
    if let Some(node) = q.intersection(q0).iter().next() {
        return Err(Violation::InBoth(node));
    }
    let is_left_out = |node| !q.contains(node) && !q0.contains(node);
    if let Some(node) = observes(dependences).find(|&node| is_left_out(node)) {
        return Err(Violation::ObserveLeftOut(node));
    }
    // A loop that does diverge settles the question, where one that is unknown leaves it open.
    let left_out = loops.unproved().filter(|&(node, _)| is_left_out(node));
    match left_out.min_by_key(|(_, verdict)| verdict.is_open()) {
        Some((node, verdict)) => Err(Violation::LoopLeftOut(node, verdict.clone())),
        None => Ok(()),
    }
}

fn check_weak_slice_set(
    dependences: &Dependences,
    nodes: &NodeSet,
    set: Set,
) -> Result<(), Violation> {
    let cfg = dependences.cfg;
    for reader in nodes.iter() {
        let definitions = cfg.data_dependence().definitions(reader);
        if let Some(&(variable, setter)) =
            definitions.iter().find(|(_, setter)| !nodes.contains(*setter))
        {
            return Err(Violation::NotClosed { set, reader, variable, setter });
        }
    }
    let (conflicts, next) = conflicts_of_next_visibles(cfg, nodes, &mut |_| {});
    conflicts.iter().next().map_or(Ok(()), |branch| {
        let visibles = cfg.successors(branch).filter_map(|successor| next.get(&successor).copied());
        Err(Violation::NoNextVisible { set, branch, visibles: visibles.collect() })
    })
}
