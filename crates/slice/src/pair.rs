//! The best slicing pair (Amtoft–Banerjee, Theorem 2) in near-linear time.
//!
//! Q grows as in BSP: first what End needs, then each essential node that needs something in Q,
//! with all that it needs in turn. But where BSP compares sets, this follows edges, each once.

use pslice_cfg::{NodeId, NodeSet, Set};

use crate::dependence::Vertex;
use crate::{Dependences, Link};

/// Why a node is in Q or Q₀. Reasons lead from node to node, and end at End or, in Q₀, at an
/// essential node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The node is End, or an essential node that shares nothing with Q.
    Seed,
    /// The other node depends on this one.
    NeededBy(NodeId, Link),
    /// This one is essential or needed by an essential node, and depends on the other, which is in Q.
    Needs(NodeId, Link),
}

/// A slicing pair: Q is the slice, and Q₀ holds the other essential nodes and what they need.
pub struct SlicingPair {
    pub q: NodeSet,
    pub q0: NodeSet,
    /// Why each node is in Q, indexed by node.
    reasons: Vec<Option<Reason>>,
    /// Why each node is in Q ∪ Q₀ at all, indexed by node.
    purposes: Vec<Option<Reason>>,
}

impl SlicingPair {
    /// Computes the best slicing pair. With no `essential` nodes, Q is the textbook slice.
    pub fn best(dependences: &Dependences, essential: &NodeSet) -> Self {
        let cfg = dependences.cfg;
        let mut marked = Search::new(dependences);
        marked.close(
            essential.iter().chain([cfg.end()]).map(|node| (Vertex::Node(node), Reason::Seed)),
        );
        let mut kept = Search::new(dependences);
        kept.close([(Vertex::Node(cfg.end()), Reason::Seed)]);

        // A node that End needs is in Q already, so no edge has to lead to it.
        let mut dependents = vec![Vec::new(); dependences.vertex_count()];
        for &vertex in
            marked.order.iter().filter(|&&vertex| vertex.node().is_none() || !kept.has(vertex))
        {
            for (needed, link) in dependences.needs(vertex) {
                dependents[dependences.index(needed)].push((vertex, link));
            }
        }
        let mut take_dependents =
            |vertex| std::mem::take(&mut dependents[dependences.index(vertex)]);
        let mut next = 0;
        while let Some(&vertex) = kept.order.get(next) {
            next += 1;
            let Vertex::Node(supplier) = vertex else { continue };
            let mut stack = take_dependents(vertex);
            while let Some((dependent, link)) = stack.pop() {
                match dependent {
                    Vertex::Phi(_) => stack.extend(take_dependents(dependent)),
                    Vertex::Node(_) => kept.close([(dependent, Reason::Needs(supplier, link))]),
                }
            }
        }

        let in_q = |&node: &NodeId| kept.has(Vertex::Node(node));
        let q = cfg.nodes().filter(in_q).collect();
        let q0 =
            cfg.nodes().filter(|node| marked.has(Vertex::Node(*node)) && !in_q(node)).collect();
        Self { q, q0, reasons: kept.reasons, purposes: marked.reasons }
    }

    pub fn set_of(&self, node: NodeId) -> Set {
        Set::of(self.q.contains(node), self.q0.contains(node))
    }

    /// Why `node` is in Q or Q₀. `None` if it is in neither.
    pub fn reason(&self, node: NodeId) -> Option<Reason> {
        self.reasons[node.index()].or(self.purpose(node))
    }

    /// The first link towards the essential node, or End, that needs `node`.
    pub fn purpose(&self, node: NodeId) -> Option<Reason> {
        self.purposes[node.index()]
    }
}

/// A backward closure that grows, breadth first so that its reasons are short.
struct Search<'a> {
    dependences: &'a Dependences<'a>,
    /// Why each vertex was first reached, indexed by [`Dependences::index`].
    reasons: Vec<Option<Reason>>,
    /// The vertices in the order found. Its tail is the queue, so none is queued twice.
    order: Vec<Vertex>,
}

impl<'a> Search<'a> {
    fn new(dependences: &'a Dependences<'a>) -> Self {
        let reasons = vec![None; dependences.vertex_count()];
        Self { dependences, reasons, order: Vec::new() }
    }

    fn has(&self, vertex: Vertex) -> bool {
        self.reasons[self.dependences.index(vertex)].is_some()
    }

    fn close(&mut self, seeds: impl IntoIterator<Item = (Vertex, Reason)>) {
        let (dependences, mut next) = (self.dependences, self.order.len());
        seeds.into_iter().for_each(|(vertex, reason)| self.reach(vertex, reason));
        while let Some(&vertex) = self.order.get(next) {
            next += 1;
            let Some(reason) = self.reasons[dependences.index(vertex)] else { continue };
            for (needed, link) in dependences.needs(vertex) {
                self.reach(
                    needed,
                    vertex.node().map_or(reason, |node| Reason::NeededBy(node, link)),
                );
            }
        }
    }

    fn reach(&mut self, vertex: Vertex, reason: Reason) {
        if !self.has(vertex) {
            self.reasons[self.dependences.index(vertex)] = Some(reason);
            self.order.push(vertex);
        }
    }
}
