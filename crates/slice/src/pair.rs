//! The best slicing pair (Amtoft–Banerjee, Theorem 2) in near-linear time.
//!
//! Q grows as in BSP: first what End needs, then each essential node that needs something in Q,
//! with all that it needs in turn. But where BSP compares sets, this follows edges, each once.

use std::collections::VecDeque;

use pslice_cfg::{NodeId, NodeSet};
use rustc_hash::FxHashMap;

use crate::dependence::Vertex;
use crate::{Dependences, Link};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Q,
    Q0,
    Out,
}

/// Why a node is in Q or Q₀. Reasons lead from node to node, and end at End or, in Q₀, at an
/// essential node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// It is End, or an essential node that shares nothing with Q.
    Seed,
    /// The other node depends on this one.
    NeededBy(NodeId, Link),
    /// This one is essential or needed by an essential node, and depends on the other, which is in Q.
    Needs(NodeId, Link),
}

pub struct SlicingPair {
    pub q: NodeSet,
    pub q0: NodeSet,
    reasons: FxHashMap<NodeId, Reason>,
    /// For each node of Q ∪ Q₀, why it is in one of them at all.
    purposes: FxHashMap<NodeId, Reason>,
}

impl SlicingPair {
    /// With no `essential` nodes, Q is the textbook slice.
    pub fn best(dependences: &Dependences, essential: &NodeSet) -> Self {
        let end = dependences.cfg.end();
        let mut marked = Search::new(dependences);
        let mut dependents = FxHashMap::<Vertex, Vec<(Vertex, Link)>>::default();
        marked.close(essential.iter().chain([end]).map(|node| (Vertex::Node(node), Reason::Seed)));
        for &vertex in &marked.order {
            for (needed, link) in dependences.needs(vertex) {
                dependents.entry(needed).or_default().push((vertex, link));
            }
        }

        let mut kept = Search::new(dependences);
        kept.close([(Vertex::Node(end), Reason::Seed)]);
        let mut next = 0;
        while let Some(&vertex) = kept.order.get(next) {
            next += 1;
            let Vertex::Node(supplier) = vertex else { continue };
            let mut stack = dependents.remove(&vertex).unwrap_or_default();
            while let Some((dependent, link)) = stack.pop() {
                match dependent {
                    Vertex::Merge(_) => {
                        stack.extend(dependents.remove(&dependent).unwrap_or_default())
                    }
                    Vertex::Node(_) => kept.close([(dependent, Reason::Needs(supplier, link))]),
                }
            }
        }

        let (reasons, purposes) = (kept.node_reasons(), marked.node_reasons());
        let q0 = purposes.keys().copied().filter(|node| !reasons.contains_key(node)).collect();
        Self { q: reasons.keys().copied().collect(), q0, reasons, purposes }
    }

    pub fn side(&self, node: NodeId) -> Side {
        match (self.q.contains(node), self.q0.contains(node)) {
            (true, _) => Side::Q,
            (_, true) => Side::Q0,
            _ => Side::Out,
        }
    }

    /// `None` for a node that is in neither set.
    pub fn reason(&self, node: NodeId) -> Option<Reason> {
        self.reasons.get(&node).copied().or(self.purpose(node))
    }

    /// The first link towards the essential node, or End, that needs `node`.
    pub fn purpose(&self, node: NodeId) -> Option<Reason> {
        self.purposes.get(&node).copied()
    }
}

/// A backward closure that grows, breadth first so that its reasons are short.
struct Search<'a> {
    dependences: &'a Dependences<'a>,
    reasons: FxHashMap<Vertex, Reason>,
    order: Vec<Vertex>,
}

impl<'a> Search<'a> {
    fn new(dependences: &'a Dependences<'a>) -> Self {
        Self { dependences, reasons: FxHashMap::default(), order: Vec::new() }
    }

    fn close(&mut self, seeds: impl IntoIterator<Item = (Vertex, Reason)>) {
        let mut queue = VecDeque::from_iter(seeds);
        while let Some((vertex, reason)) = queue.pop_front() {
            if self.reasons.contains_key(&vertex) {
                continue;
            }
            self.reasons.insert(vertex, reason);
            self.order.push(vertex);
            queue.extend(self.dependences.needs(vertex).map(|(needed, link)| match vertex {
                Vertex::Node(node) => (needed, Reason::NeededBy(node, link)),
                Vertex::Merge(_) => (needed, reason),
            }));
        }
    }

    fn node_reasons(&self) -> FxHashMap<NodeId, Reason> {
        self.reasons.iter().filter_map(|(vertex, &reason)| Some((vertex.node()?, reason))).collect()
    }
}
