//! The graph to draw, as plain data.

use pslice_cfg::Set;
use serde::{Deserialize, Serialize};

/// A control-flow graph to draw: its nodes, its edges, and a region for each procedure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Graph {
    /// The nodes in source order, which the picture follows where it can.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The index in `nodes` of the start node.
    pub start: usize,
    /// The procedures' regions, in the order of their nodes. The nodes before the first region are
    /// the main program's.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<Region>,
}

/// A frame around a procedure. It holds the nodes from `first`, its entry, up to the next region.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Region {
    pub title: String,
    pub first: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Node {
    pub number: Option<u32>,
    pub text: String,
    pub shape: Shape,
    /// The node's set in the slice, which decides its colour and badge. `None` gives a neutral look
    /// with no badge.
    pub set: Option<Set>,
}

/// The kind of a node, which decides its outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Assign,
    Draw,
    Observe,
    Branch,
    End,
    /// A small branch on a cycle that has no way out. It shows "∞" whatever its text.
    Forever,
    /// A box that stands for many nodes, and may have any number of edges.
    Folded,
    Call,
    /// A small box that joins a call to its procedure: an entry or exit, or a passing of values.
    Joint,
}

/// A directed edge, whose `from` and `to` are indices into [`Graph::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EdgeKind {
    Next,
    True,
    False,
    /// An edge to End that is never taken.
    Never,
    /// An edge within a caller that steps over the procedure that it calls.
    Over,
    /// An edge from a call to its procedure's entry. Only `Call` and `Return` may leave a region.
    Call,
    /// An edge from a procedure's exit back to the caller.
    Return,
}

impl Graph {
    /// The edges with their indices, less any that name a missing node.
    pub(crate) fn drawable_edges(&self) -> impl Iterator<Item = (usize, Edge)> {
        let edges = self.edges.iter().copied().enumerate();
        edges.filter(|(_, edge)| edge.from.max(edge.to) < self.nodes.len())
    }

    /// The index of the region that holds a node.
    pub fn region_of(&self, node: usize) -> Option<usize> {
        self.regions.partition_point(|region| region.first <= node).checked_sub(1)
    }

    /// The nodes of a region, or with `None` those of the main program.
    pub(crate) fn nodes_of(&self, region: Option<usize>) -> std::ops::Range<usize> {
        let first =
            |index: usize| self.regions.get(index).map_or(self.nodes.len(), |own| own.first);
        region.map_or(0, first)..first(region.map_or(0, |index| index + 1))
    }

    /// Whether a region is folded, so that one box stands for all its nodes.
    pub fn is_folded(&self, region: &Region) -> bool {
        self.nodes.get(region.first).is_some_and(|node| node.shape == Shape::Folded)
    }
}

impl EdgeKind {
    pub(crate) fn label(self) -> Option<&'static str> {
        match self {
            Self::True => Some("T"),
            Self::False => Some("F"),
            _ => None,
        }
    }

    /// Whether the edge is drawn as a curve. Its route then holds the four control points of a
    /// Bézier curve.
    pub(crate) fn is_curved(self) -> bool {
        matches!(self, Self::Call | Self::Return)
    }
}
