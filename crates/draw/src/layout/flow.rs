//! The reading order of the nodes: as near to source order as lets every edge run forwards, but
//! for those that close a cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{EdgeKind, Graph};

/// A graph with its adjacency lists and the reading order of its nodes.
pub(super) struct Flow<'a> {
    pub graph: &'a Graph,
    /// Each node's outgoing edges, from left to right.
    pub out: Vec<Vec<usize>>,
    pub in_degree: Vec<usize>,
    /// The nodes in reading order, the start first.
    pub order: Vec<usize>,
    /// Each node's index in `order`.
    pub place: Vec<usize>,
}

impl<'a> Flow<'a> {
    /// Finds the reading order of a graph, which must have at least one node.
    pub fn of(graph: &'a Graph) -> Self {
        let count = graph.nodes.len();
        let mut out = vec![Vec::new(); count];
        let mut in_degree = vec![0; count];
        for (index, edge) in graph.drawable_edges() {
            out[edge.from].push(index);
            in_degree[edge.to] += 1;
        }
        // Searching the earliest target first makes the backward goto the one that closes a cycle.
        for edges in &mut out {
            edges.sort_by_key(|&edge| graph.edges[edge].to);
        }
        let start = if graph.start < count { graph.start } else { 0 };
        let order = reading_order(graph, &out, start);
        let mut place = vec![0; count];
        for (index, &node) in order.iter().enumerate() {
            place[node] = index;
        }
        for edges in &mut out {
            edges.sort_by_key(|&edge| match graph.edges[edge].kind {
                EdgeKind::True => 0,
                EdgeKind::Next | EdgeKind::Over | EdgeKind::Call | EdgeKind::Return => 1,
                EdgeKind::False => 2,
                EdgeKind::Never => 3,
            });
        }
        Self { graph, out, in_degree, order, place }
    }

    pub fn target(&self, edge: usize) -> usize {
        self.graph.edges[edge].to
    }

    pub fn kind(&self, edge: usize) -> EdgeKind {
        self.graph.edges[edge].kind
    }

    pub fn goes_back(&self, edge: usize) -> bool {
        self.place[self.target(edge)] <= self.place[self.graph.edges[edge].from]
    }
}

/// A topological order of the graph without its cycle-closing edges, earliest in the source first.
fn reading_order(graph: &Graph, out: &[Vec<usize>], start: usize) -> Vec<usize> {
    let successors = forward_successors(graph, out, start);
    let mut waiting_for = vec![0_usize; out.len()];
    for &node in successors.iter().flatten() {
        waiting_for[node] += 1;
    }
    let priority = |node: usize| Reverse((node != start, node));
    let mut ready: BinaryHeap<_> =
        (0..out.len()).filter(|&node| waiting_for[node] == 0).map(priority).collect();
    let mut order = Vec::with_capacity(out.len());
    while let Some(Reverse((_, node))) = ready.pop() {
        order.push(node);
        for &next in &successors[node] {
            waiting_for[next] -= 1;
            if waiting_for[next] == 0 {
                ready.push(priority(next));
            }
        }
    }
    order
}

/// Each node's successors, less the start and the node's ancestors in a depth-first search.
fn forward_successors(graph: &Graph, out: &[Vec<usize>], start: usize) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); out.len()];
    let mut seen = vec![false; out.len()];
    let mut finished = vec![false; out.len()];
    for root in std::iter::once(start).chain(0..out.len()) {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut stack = vec![(root, out[root].iter())];
        while let Some((node, edges)) = stack.last_mut() {
            let Some(&edge) = edges.next() else {
                finished[*node] = true;
                stack.pop();
                continue;
            };
            let next = graph.edges[edge].to;
            if next != start && (finished[next] || !seen[next]) {
                successors[*node].push(next);
            }
            if !std::mem::replace(&mut seen[next], true) {
                stack.push((next, out[next].iter()));
            }
        }
    }
    successors
}
