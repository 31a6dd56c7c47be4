//! Control dependence: a node depends on a branch if one side of the branch must lead to it and
//! the other need not.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::lists::Lists;
use crate::{Cfg, NodeId, NodeSet};

/// For each node, the branches that it is control dependent on.
pub struct ControlDependence {
    deciders: Lists,
}

impl ControlDependence {
    pub fn new(cfg: &Cfg) -> Self {
        let tree = &cfg.postdominators;
        // Calls within calls make loops that nest deeper than any text can.
        Self {
            deciders: if cfg.has_call_jumps { tree.sparse_frontiers() } else { tree.frontiers() },
        }
    }

    /// The branches that `node` is control dependent on. Where calls are jumps, some are left out
    /// that follow from the others by transitivity.
    pub fn deciders(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.deciders[node.index()].iter().map(|&branch| NodeId::new(branch))
    }

    /// The *loop-deciding* branches: those on a cycle that avoids their first proper postdominator.
    /// They are the nodes that depend on themselves, and come here in groups that depend on each
    /// other.
    ///
    /// They stand in for the cycle-inducing nodes of Amtoft–Banerjee, Definition 3.6. They include
    /// all of those (Lemma 3.8), and need no longest paths: see `docs/theory/slicing.md`.
    pub fn loop_deciders(&self) -> Vec<NodeSet> {
        let edges = (0..self.deciders.count()).flat_map(|node| {
            self.deciders[node].iter().map(move |&branch| (node as u32, branch as u32))
        });
        let mut groups = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges));
        groups.retain(|group| {
            group.len() > 1 || self.deciders(group[0]).any(|branch| branch == group[0])
        });
        groups.sort_by_key(|group| group.iter().min().copied());
        groups.into_iter().map(NodeSet::from_iter).collect()
    }
}
