//! A pCFG restricted to a set X of its nodes: the graph that H_X runs (Amtoft–Banerjee,
//! Definition 4.19). Control passes from a node outside X straight to its first postdominator.
//!
//! The cost follows the size of X and not that of the graph.

use pslice_syntax::VarId;

use crate::dominators::Nearest;
use crate::relevant::live_variables;
use crate::{Cfg, NodeId, NodeSet};

/// A *visible* node of a [`Restriction`]: a node of its set X, or End. They are counted from 0 in
/// source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Visible(u32);

impl Visible {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A pCFG in which only the nodes of a set X run.
///
/// With every node in X, its meaning is the original program's, ω
/// (Amtoft–Banerjee, Definition 4.23). With a slice set as X, its meaning is the sliced program's,
/// φ (Amtoft–Banerjee, Definition 4.24).
pub struct Restriction<'cfg> {
    cfg: &'cfg Cfg,
    nodes: Vec<NodeId>,
    /// Where each node leads on false and on true.
    successors: Vec<[Visible; 2]>,
    nearest: Nearest<Visible>,
    end: Visible,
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
        let end = nearest.at(&cfg.postdominators, cfg.end().index());
        Self { cfg, nodes, successors, nearest, end, has_end: set.contains(cfg.end()) }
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
    /// provides next visibles, this is the paper's next_X (Definition 5.1), and `node` stays
    /// outside X until it (Amtoft–Banerjee, Definition 3.15), so the nodes between them can be
    /// skipped.
    pub fn next_visible(&self, node: NodeId) -> Visible {
        self.nearest.at(&self.cfg.postdominators, node.index())
    }

    pub fn successor(&self, visible: Visible, outcome: bool) -> Visible {
        self.successors[visible.index()][usize::from(outcome)]
    }

    /// The nodes that can come next, each once. End has none.
    pub fn successors(&self, visible: Visible) -> impl Iterator<Item = Visible> + use<> {
        let [on_false, on_true] = self.successors[visible.index()];
        let count = if visible == self.end() { 0 } else { 1 + usize::from(on_true != on_false) };
        [on_true, on_false].into_iter().take(count)
    }

    /// The first visible node of every run.
    pub fn start(&self) -> Visible {
        self.next_visible(self.cfg.start())
    }

    pub fn end(&self) -> Visible {
        self.end
    }

    /// The next visible node that every path from `visible` to End passes. End has none.
    pub fn join(&self, visible: Visible) -> Option<Visible> {
        self.cfg.first_postdominator(self.node(visible)).map(|join| self.next_visible(join))
    }

    /// What the node reads. An End outside X reads nothing.
    pub fn uses(&self, visible: Visible) -> &'cfg [VarId] {
        if visible == self.end && !self.has_end { &[] } else { self.cfg[self.node(visible)].uses() }
    }

    pub fn defines(&self, visible: Visible) -> &'cfg [VarId] {
        self.cfg[self.node(visible)].defines()
    }

    /// For each visible node, the variables that a run from there may read before it sets them, and
    /// those of `always`. Returns `None` if the lists have more than `limit` entries in all.
    pub fn live_variables(&self, always: &[VarId], limit: usize) -> Option<Vec<Vec<VarId>>> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        let mut reads = Vec::new();
        for at in self.visibles() {
            reads.extend(self.uses(at).iter().chain(always).map(|&read| (read, at.index())));
            self.successors(at).for_each(|next| predecessors[next.index()].push(at.index()));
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
