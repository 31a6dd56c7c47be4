//! PNV?, LWS and BSP as Amtoft–Banerjee print them (Figures 3 to 5), in cubic time.
//!
//! They are the plain twin of [`SlicingPair::best`](crate::SlicingPair::best), and tell an observer
//! of each move so that it can be shown. Nothing here uses the sparse dependence graph.

use std::collections::BTreeMap;

use pslice_cfg::{Cfg, NodeId, NodeSet};

/// The paper's table N, for the nodes that have an entry.
pub type NextVisibles = BTreeMap<NodeId, NodeId>;

/// One step of PNV?, LWS or BSP, as it is reported to the observer.
pub enum Move<'a> {
    BspBegins {
        essential: &'a NodeSet,
    },
    LwsBegins {
        seed: NodeId,
    },
    /// Q ← DD^close(Q, added)
    LwsCloses {
        added: &'a NodeSet,
        q: &'a NodeSet,
    },
    /// The state of PNV? before its first round, and after each.
    PnvRound {
        round: usize,
        q: &'a NodeSet,
        frontier: &'a NodeSet,
        next: &'a NextVisibles,
        conflicts: &'a NodeSet,
    },
    PnvReturns {
        q: &'a NodeSet,
        next: &'a NextVisibles,
        conflicts: &'a NodeSet,
    },
    LwsReturns {
        seed: NodeId,
        q: &'a NodeSet,
    },
    /// Q ← Q ∪ F
    BspGrows {
        added: &'a NodeSet,
        q: &'a NodeSet,
        waiting: &'a NodeSet,
    },
    /// BSP tests whether Q_v meets Q. F and W are given as they stand afterwards.
    BspTests {
        node: NodeId,
        its_set: &'a NodeSet,
        shared: &'a NodeSet,
        q: &'a NodeSet,
        frontier: &'a NodeSet,
        waiting: &'a NodeSet,
    },
    BspReturns {
        q: &'a NodeSet,
        q0: &'a NodeSet,
        waiting: &'a NodeSet,
    },
}

pub type Observer<'a> = &'a mut dyn FnMut(Move);

/// BSP (Figure 5): computes the best slicing pair, Q and Q₀.
pub fn best_slicing_pair(cfg: &Cfg, essential: &NodeSet, observer: Observer) -> (NodeSet, NodeSet) {
    observer(Move::BspBegins { essential });
    let dependences = data_dependences(cfg);
    let mut waiting = essential.clone();
    let mut sets = BTreeMap::new();
    for seed in std::iter::once(cfg.end()).chain(waiting.iter()) {
        sets.insert(seed, least_weak_slice_set(cfg, &dependences, seed, observer));
    }
    let mut q = NodeSet::default();
    let mut frontier = sets[&cfg.end()].clone();
    while !frontier.is_empty() {
        q = q.union(&frontier);
        observer(Move::BspGrows {
            added: &std::mem::take(&mut frontier),
            q: &q,
            waiting: &waiting,
        });
        for node in waiting.clone().iter() {
            let shared = sets[&node].intersection(&q);
            if !shared.is_empty() {
                waiting = waiting.iter().filter(|&other| other != node).collect();
                frontier = frontier.union(&sets[&node]);
            }
            observer(Move::BspTests {
                node,
                its_set: &sets[&node],
                shared: &shared,
                q: &q,
                frontier: &frontier,
                waiting: &waiting,
            });
        }
    }
    let q0 = waiting.iter().flat_map(|node| sets[&node].iter()).collect();
    observer(Move::BspReturns { q: &q, q0: &q0, waiting: &waiting });
    (q, q0)
}

/// LWS (Figure 4): the least weak slice set that holds `seed`.
fn least_weak_slice_set(
    cfg: &Cfg,
    dependences: &[Vec<NodeId>],
    seed: NodeId,
    observer: Observer,
) -> NodeSet {
    observer(Move::LwsBegins { seed });
    let mut q = NodeSet::default();
    let mut added = NodeSet::from_iter([seed]);
    while !added.is_empty() {
        q = close_under_data_dependence(dependences, &q, &added);
        observer(Move::LwsCloses { added: &added, q: &q });
        added = conflicts_of_next_visibles(cfg, &q, observer).0;
    }
    observer(Move::LwsReturns { seed, q: &q });
    q
}

/// PNV? (Figure 3): nodes that `q` must gain before it provides next visibles, and the table N.
pub fn conflicts_of_next_visibles(
    cfg: &Cfg,
    q: &NodeSet,
    observer: Observer,
) -> (NodeSet, NextVisibles) {
    let mut frontier: NodeSet = q.iter().chain([cfg.end()]).collect();
    let mut conflicts = NodeSet::default();
    let mut next: NextVisibles = frontier.iter().map(|node| (node, node)).collect();
    for round in 0.. {
        observer(Move::PnvRound {
            round,
            q,
            frontier: &frontier,
            next: &next,
            conflicts: &conflicts,
        });
        if frontier.is_empty() || !conflicts.is_empty() {
            break;
        }
        let (mut found, mut clashing) = (Vec::new(), Vec::new());
        for later in frontier.iter() {
            for node in cfg.predecessors(later).filter(|&node| !q.contains(node)) {
                let visible = next[&later];
                match next.get(&node) {
                    None => {
                        next.insert(node, visible);
                        found.push(node);
                    }
                    Some(&other) if other != visible => clashing.push(node),
                    Some(_) => {}
                }
            }
        }
        (frontier, conflicts) = (found.into_iter().collect(), clashing.into_iter().collect());
    }
    observer(Move::PnvReturns { q, next: &next, conflicts: &conflicts });
    (conflicts, next)
}

/// For each node, the nodes that it is data dependent on, by the search in the proof of Lemma 7.4.
pub fn data_dependences(cfg: &Cfg) -> Vec<Vec<NodeId>> {
    let mut dependences = vec![Vec::new(); cfg.node_count()];
    for setter in cfg.reachable().iter() {
        for variable in cfg[setter].defines() {
            let mut seen = vec![false; cfg.node_count()];
            let mut stack: Vec<_> = cfg.successors(setter).collect();
            while let Some(node) = stack.pop() {
                if std::mem::replace(&mut seen[node.index()], true) {
                    continue;
                }
                if cfg[node].uses().contains(variable) {
                    dependences[node.index()].push(setter);
                }
                if !cfg[node].defines().contains(variable) {
                    stack.extend(cfg.successors(node));
                }
            }
        }
    }
    dependences
}

/// DD^close (Lemma 7.5): the closure of `closed` ∪ `added` under data dependence, where `closed` is
/// closed already.
fn close_under_data_dependence(
    dependences: &[Vec<NodeId>],
    closed: &NodeSet,
    added: &NodeSet,
) -> NodeSet {
    let mut is_in = vec![false; dependences.len()];
    closed.iter().for_each(|node| is_in[node.index()] = true);
    let mut stack: Vec<_> = added.iter().collect();
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut is_in[node.index()], true) {
            stack.extend(&dependences[node.index()]);
        }
    }
    (0..is_in.len()).filter(|&index| is_in[index]).map(NodeId::new).collect()
}
