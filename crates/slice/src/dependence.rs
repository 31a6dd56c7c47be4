//! Data and control dependence as one sparse graph.

use pslice_cfg::{Cfg, ControlDependence, NodeId, NodeSet, PhiId, Source};
use pslice_syntax::VarId;
use rustc_hash::FxHashSet;

/// The data and control dependences of one control-flow graph.
pub struct Dependences<'cfg> {
    pub cfg: &'cfg Cfg,
    pub control: &'cfg ControlDependence,
}

/// How one node depends on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Data(VarId),
    Control,
}

/// A vertex of the dependence graph: a node, or a φ that joins reaching definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Vertex {
    Node(NodeId),
    Phi(PhiId),
}

impl Vertex {
    pub fn node(self) -> Option<NodeId> {
        if let Vertex::Node(node) = self { Some(node) } else { None }
    }
}

impl<'cfg> Dependences<'cfg> {
    pub fn new(cfg: &'cfg Cfg) -> Self {
        Self { cfg, control: cfg.control_dependence() }
    }

    /// The dense index of a vertex. Nodes come first, from 0, and then the φs.
    pub(crate) fn index(&self, vertex: Vertex) -> usize {
        match vertex {
            Vertex::Node(node) => node.index(),
            Vertex::Phi(phi) => self.cfg.node_count() + phi.index(),
        }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.cfg.node_count() + self.cfg.data_dependence().phi_count()
    }

    /// The paper's LWS: the least weak slice set that holds `seeds`, found as their backward closure.
    pub fn least_weak_slice_set(&self, seeds: impl IntoIterator<Item = NodeId>) -> NodeSet {
        self.closure(seeds).filter_map(Vertex::node).collect()
    }

    /// The forward closure of `seeds`: the nodes whose least weak slice sets hold one of them.
    pub fn dependents(&self, seeds: impl IntoIterator<Item = NodeId>) -> NodeSet {
        let mut pending: Vec<_> = seeds.into_iter().map(Vertex::Node).collect();
        if pending.is_empty() {
            return NodeSet::default();
        }
        let mut needed_by = vec![Vec::new(); self.vertex_count()];
        for vertex in self.closure(self.cfg.reachable().iter()) {
            self.needs(vertex).for_each(|(needed, _)| needed_by[self.index(needed)].push(vertex));
        }
        let mut found = Vec::new();
        while let Some(vertex) = pending.pop() {
            found.extend(vertex.node());
            pending.append(&mut needed_by[self.index(vertex)]);
        }
        found.into_iter().collect()
    }

    /// The backward closure of `seeds`, computed lazily.
    pub(crate) fn closure(
        &self,
        seeds: impl IntoIterator<Item = NodeId>,
    ) -> impl Iterator<Item = Vertex> {
        let mut stack: Vec<_> = seeds.into_iter().map(Vertex::Node).collect();
        let mut seen: FxHashSet<_> = stack.iter().copied().collect();
        std::iter::from_fn(move || {
            let vertex = stack.pop()?;
            stack.extend(
                self.needs(vertex).map(|(needed, _)| needed).filter(|&needed| seen.insert(needed)),
            );
            Some(vertex)
        })
    }

    /// What `vertex` depends on directly. Starting values are constants, so they are no vertices.
    pub(crate) fn needs(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, Link)> + '_ {
        let data = self.cfg.data_dependence();
        let (node, phi) = match vertex {
            Vertex::Node(node) => (Some(node), None),
            Vertex::Phi(phi) => (None, Some(data.phi(phi))),
        };
        let reads = node.into_iter().flat_map(|node| data.reads(node).iter().copied());
        let joined = phi
            .into_iter()
            .flat_map(|(variable, sources)| sources.iter().map(move |&s| (variable, s)));
        let values = reads.chain(joined).filter_map(|(variable, source)| match source {
            Source::Initial => None,
            Source::Node(setter) => Some((Vertex::Node(setter), Link::Data(variable))),
            Source::Phi(phi) => Some((Vertex::Phi(phi), Link::Data(variable))),
        });
        let deciders = node.into_iter().flat_map(|node| self.control.deciders(node));
        values.chain(deciders.map(|branch| (Vertex::Node(branch), Link::Control)))
    }
}
