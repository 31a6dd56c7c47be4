//! Loops as the graph has them, whatever statements made them.
//!
//! A *loop* is a strongly connected set of nodes. Without its *header*, which is its first node,
//! it falls into its inner loops. A run that never ends stays in some loop and passes its header
//! again and again.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use pslice_cfg::{Cfg, NodeId, NodeSet};
use pslice_eval::Budget;
use rustc_hash::FxHashSet;

/// The steps that looking at one node of a loop costs.
pub const NODE_STEPS: usize = 10;

pub struct Loop {
    pub nodes: NodeSet,
    pub header: NodeId,
    /// The nodes of its inner loops.
    pub inner: NodeSet,
}

/// The loops that hold a node of `group` and not the first postdominator that the group shares,
/// outer ones first. `None` if the budget ends.
pub fn loops_of(cfg: &Cfg, group: &NodeSet, budget: &mut Budget) -> Option<Vec<Loop>> {
    let exit = cfg.first_postdominator(group.iter().next()?)?;
    let mut stack: Vec<_> = group.iter().collect();
    let mut region: FxHashSet<_> = group.iter().collect();
    while let Some(node) = stack.pop() {
        budget.take(NODE_STEPS).then_some(())?;
        stack.extend(cfg.successors(node).filter(|&next| next != exit && region.insert(next)));
    }
    let mut pending = cycles(cfg, region.into_iter().collect());
    let mut loops = Vec::new();
    while let Some(nodes) = pending.pop() {
        if nodes.iter().any(|node| group.contains(node)) {
            budget.take(NODE_STEPS * nodes.len()).then_some(())?;
            let header = nodes.iter().min_by_key(|&node| cfg.rank(node))?;
            let inner = cycles(cfg, nodes.iter().filter(|&node| node != header).collect());
            loops.push(Loop {
                nodes,
                header,
                inner: inner.iter().flat_map(NodeSet::iter).collect(),
            });
            pending.extend(inner);
        }
    }
    Some(loops)
}

/// The strongly connected parts of `nodes` that have an edge.
fn cycles(cfg: &Cfg, nodes: NodeSet) -> Vec<NodeSet> {
    let nodes: Vec<_> = nodes.iter().collect();
    let edges = || {
        nodes.iter().zip(0u32..).flat_map(|(&node, from)| {
            let inside = cfg.successors(node).filter_map(|next| nodes.binary_search(&next).ok());
            inside.map(move |to| (from, to as u32))
        })
    };
    let rank = |index: u32| cfg.rank(nodes[index as usize]);
    if edges().all(|(from, to)| rank(from) < rank(to)) {
        return Vec::new();
    }
    let graph = DiGraph::<(), ()>::from_edges(edges());
    let parts = kosaraju_scc(&graph).into_iter();
    parts
        .filter(|part| part.len() > 1 || graph.contains_edge(part[0], part[0]))
        .map(|part| part.iter().map(|index| nodes[index.index()]).collect())
        .collect()
}
