//! The graph to draw, as plain data.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Graph {
    /// In source order, which the picture follows where it can.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// An index into `nodes`.
    pub start: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Node {
    pub number: Option<u32>,
    pub text: String,
    pub shape: Shape,
    pub mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Assign,
    Draw,
    Observe,
    Branch,
    End,
    /// A small branch on a cycle that has no way out. It shows "∞" whatever its text.
    Forever,
    /// Stands for many nodes, and may have any number of edges.
    Folded,
}

/// Where a node stands in the slicing pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mark {
    Q,
    Q0,
    Out,
    /// A neutral look with no badge.
    Unmarked,
}

/// `from` and `to` are indices into [`Graph::nodes`].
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
}

impl Graph {
    /// The edges with their indices, less any that name a missing node.
    pub(crate) fn drawable_edges(&self) -> impl Iterator<Item = (usize, Edge)> {
        let edges = self.edges.iter().copied().enumerate();
        edges.filter(|(_, edge)| edge.from.max(edge.to) < self.nodes.len())
    }
}

impl EdgeKind {
    pub(crate) fn label(self) -> Option<&'static str> {
        match self {
            Self::True => Some("T"),
            Self::False => Some("F"),
            Self::Next | Self::Never => None,
        }
    }
}
