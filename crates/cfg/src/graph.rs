//! The control-flow graph, [`Cfg`], and what can be asked of it.

use std::cell::OnceCell;

use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use pslice_syntax::ast::DeclarationKind;
use pslice_syntax::{Span, VarId, Variables};

use crate::dominators::DominatorTree;
use crate::outline::Item;
use crate::{ControlDependence, DataDependence, Node, NodeSet, Precision, Precisions};

pub type NodeId = NodeIndex;

pub(crate) type Graph = DiGraph<Node, EdgeKind>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    Next,
    True,
    False,
    /// An edge that no run takes, from a [`Forever`](crate::NodeKind::Forever) node to End.
    Never,
}

/// The value that a variable has at Start without any node setting it.
#[derive(Clone, Debug)]
pub enum Initial {
    Declared(DeclarationKind, Span),
    /// The record of a [`Criterion`](crate::Criterion) is `null` until its first visit.
    Null,
    /// The argument that the caller passes, in the graph of a procedure.
    Parameter,
}

/// A pCFG in which End can be reached from every node that Start reaches.
///
/// Nodes that Start does not reach keep their numbers and edges, but take no part in any analysis.
pub struct Cfg {
    pub(crate) graph: Graph,
    pub(crate) start: NodeId,
    pub(crate) end: NodeId,
    pub(crate) variables: Variables,
    pub(crate) initial: Vec<Option<Initial>>,
    pub(crate) outline: Vec<Item>,
    pub(crate) numbered: Vec<NodeId>,
    /// For each node that Start reaches, its position in reverse postorder.
    pub(crate) order: Vec<Option<u32>>,
    pub(crate) postdominators: DominatorTree,
    pub(crate) data: DataDependence,
    /// Whether it is a flat graph whose calls are jumps.
    pub(crate) has_call_jumps: bool,
    /// The precision of the values that come from other procedures.
    pub(crate) outside_precision: Precision,
    pub(crate) precisions: OnceCell<Precisions>,
    pub(crate) control: OnceCell<ControlDependence>,
}

impl Cfg {
    pub fn start(&self) -> NodeId {
        self.start
    }

    pub fn end(&self) -> NodeId {
        self.end
    }

    pub fn variables(&self) -> &Variables {
        &self.variables
    }

    pub fn initial(&self, variable: VarId) -> Option<&Initial> {
        self.initial[variable.index()].as_ref()
    }

    /// Whether the variable's initial value is unknown to analyses: it is an input or a procedure's
    /// parameter.
    pub fn is_input(&self, variable: VarId) -> bool {
        matches!(
            self.initial(variable),
            Some(Initial::Declared(DeclarationKind::Input(_), _) | Initial::Parameter)
        )
    }

    pub fn outline(&self) -> &[Item] {
        &self.outline
    }

    pub fn data_dependence(&self) -> &DataDependence {
        &self.data
    }

    pub fn control_dependence(&self) -> &ControlDependence {
        self.control.get_or_init(|| ControlDependence::new(self))
    }

    /// Computes data dependence without the [`EdgeKind::Never`] edges. Returns `None` if the graph
    /// has no `Forever` node, and so no such edge.
    pub fn data_dependence_of_runs(&self) -> Option<DataDependence> {
        let taken = |node| self.edges(node).filter(|&(kind, _)| kind != EdgeKind::Never);
        (self.graph.node_weights().any(Node::is_forever))
            .then(|| DataDependence::new(&self.graph, self.start, self.variables.count(), taken))
    }

    pub fn precisions(&self) -> &Precisions {
        self.precisions.get_or_init(|| Precisions::new(self, self.outside_precision))
    }

    pub fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    /// Every node, in source order.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        self.graph.node_indices()
    }

    /// The nodes that have numbers. Without procedures, those are node 1, node 2, ….
    pub fn numbered(&self) -> &[NodeId] {
        &self.numbered
    }

    /// The node that has this number, or the first such node if there are several.
    pub fn with_number(&self, number: u32) -> Option<NodeId> {
        let has_it = |node: &NodeId| self[*node].number == Some(number);
        let in_place = self.numbered.get((number as usize).checked_sub(1)?).copied();
        in_place.filter(has_it).or_else(|| self.numbered.iter().copied().find(has_it))
    }

    /// Replaces the numbers of the numbered nodes with `numbers`, in order.
    pub(crate) fn renumber(&mut self, numbers: impl IntoIterator<Item = u32>) {
        for (&node, number) in self.numbered.iter().zip(numbers) {
            self.graph[node].number = Some(number);
        }
    }

    pub fn text(&self, node: NodeId) -> String {
        self[node].text(&self.variables)
    }

    pub fn is_reachable(&self, node: NodeId) -> bool {
        self.order[node.index()].is_some()
    }

    pub fn reachable(&self) -> NodeSet {
        self.nodes().filter(|&node| self.is_reachable(node)).collect()
    }

    /// The node's rank in reverse postorder. Every edge goes to a higher rank, apart from those
    /// that close a cycle. The true side of a branch comes before its false side.
    pub fn rank(&self, node: NodeId) -> u32 {
        self.order[node.index()].unwrap_or(u32::MAX)
    }

    /// Whether Start reaches a cycle.
    pub fn has_cycle(&self) -> bool {
        has_cycle(&self.graph, &self.order)
    }

    /// The edges that leave `node`, the true one first.
    pub fn edges(&self, node: NodeId) -> impl Iterator<Item = (EdgeKind, NodeId)> + '_ {
        edges(&self.graph, node)
    }

    pub fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        self.edges(node).map(|(_, target)| target)
    }

    /// Where control goes from `node`, given how its test came out if it has one. End stays put.
    pub fn successor(&self, node: NodeId, outcome: bool) -> NodeId {
        let taken = if outcome { EdgeKind::True } else { EdgeKind::False };
        let edge = self.edges(node).find(|&(kind, _)| kind == taken || kind == EdgeKind::Next);
        edge.map_or(node, |(_, target)| target)
    }

    /// The predecessors of `node` that Start reaches.
    pub fn predecessors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let all = self.graph.neighbors_directed(node, Direction::Incoming);
        all.filter(|&source| self.is_reachable(source))
    }

    /// The first proper postdominator of `node`: the paper's 1PPD (Lemma 3.2). End and unreachable
    /// nodes have none.
    pub fn first_postdominator(&self, node: NodeId) -> Option<NodeId> {
        self.postdominators.parent(node.index()).map(NodeId::new)
    }
}

impl std::ops::Index<NodeId> for Cfg {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.graph[node]
    }
}

pub(crate) fn has_cycle(graph: &Graph, order: &[Option<u32>]) -> bool {
    let rank = |node: NodeId| order[node.index()];
    graph
        .edge_references()
        .any(|edge| rank(edge.source()).is_some() && rank(edge.target()) <= rank(edge.source()))
}

pub(crate) fn edges(graph: &Graph, node: NodeId) -> impl Iterator<Item = (EdgeKind, NodeId)> + '_ {
    let mut pair = [None, None];
    for edge in graph.edges(node) {
        let is_second = matches!(edge.weight(), EdgeKind::False | EdgeKind::Never);
        pair[usize::from(is_second)] = Some((*edge.weight(), edge.target()));
    }
    pair.into_iter().flatten()
}

/// The edges from `node` that a run can take, as far as the text shows: `while (true)` never fails.
pub(crate) fn takeable_edges(
    graph: &Graph,
    node: NodeId,
) -> impl Iterator<Item = (EdgeKind, NodeId)> + '_ {
    edges(graph, node).filter(move |&(kind, _)| match kind {
        EdgeKind::Never => false,
        EdgeKind::False => !graph[node].tests_true(),
        EdgeKind::Next | EdgeKind::True => true,
    })
}
