//! A pCFG restricted to a set X of its nodes: the graph that H_X runs (Amtoft–Banerjee,
//! Definition 4.19). Control passes from a node outside X straight to its first postdominator.
//!
//! The cost follows the size of X and not that of the graph.

use pslice_syntax::VarId;

use crate::dominators::Nearest;
use crate::relevant::live_variables;
use crate::{Cfg, NodeId, NodeSet};

/// A node of X, or End, counted from 0 in source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Visible(u32);

impl Visible {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Restriction<'cfg> {
    cfg: &'cfg Cfg,
    nodes: Vec<NodeId>,
    /// Where each node leads on false and on true.
    successors: Vec<[Visible; 2]>,
    nearest: Nearest<Visible>,
    has_end: bool,
}

impl<'cfg> Restriction<'cfg> {
    pub fn new(cfg: &'cfg Cfg, set: &NodeSet) -> Self {
        let visible = set.iter().filter(|&node| cfg.is_reachable(node)).chain([cfg.end()]);
        let nodes: Vec<_> = visible.collect::<NodeSet>().iter().collect();
        let marks = nodes.iter().zip(0..).map(|(node, index)| (node.index(), Visible(index)));
        let nearest = cfg.postdominators.nearest(marks.collect(), Visible(0));
        let after =
            |node, outcome| nearest.at(&cfg.postdominators, cfg.successor(node, outcome).index());
        let successors =
            nodes.iter().map(|&node| [after(node, false), after(node, true)]).collect();
        Self { cfg, nodes, successors, nearest, has_end: set.contains(cfg.end()) }
    }

    pub fn cfg(&self) -> &'cfg Cfg {
        self.cfg
    }

    /// Whether X holds End, so that a run ends with a value.
    pub fn has_end(&self) -> bool {
        self.has_end
    }

    pub fn visibles(&self) -> impl ExactSizeIterator<Item = Visible> + use<> {
        (0..self.nodes.len() as u32).map(Visible)
    }

    pub fn node(&self, visible: Visible) -> NodeId {
        self.nodes[visible.index()]
    }

    /// The nearest postdominator of a reachable `node`, itself included, that is visible. Where X
    /// provides next visibles, this is the paper's next_X (Definition 5.1).
    pub fn next_visible(&self, node: NodeId) -> Visible {
        self.nearest.at(&self.cfg.postdominators, node.index())
    }

    pub fn successor(&self, visible: Visible, outcome: bool) -> Visible {
        self.successors[visible.index()][usize::from(outcome)]
    }

    /// For each visible node, the variables that a run from there may read before it sets them,
    /// with those of `always`. `None` if they come to more than `limit`.
    pub fn live_variables(&self, always: &[VarId], limit: usize) -> Option<Vec<Vec<VarId>>> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        let mut reads = Vec::new();
        for (index, &node) in self.nodes.iter().enumerate() {
            let is_end = node == self.cfg.end();
            let uses = if is_end && !self.has_end { &[] } else { self.cfg[node].uses() };
            reads.extend(uses.iter().chain(always).map(|&variable| (variable, index)));
            for next in self.successors[index].iter().filter(|_| !is_end) {
                predecessors[next.index()].push(index);
            }
        }
        let defines = |index: usize| self.cfg[self.nodes[index]].defines();
        live_variables(
            self.nodes.len(),
            reads,
            |index| predecessors[index].iter().copied(),
            defines,
            limit,
        )
    }
}
