//! A slice as one calling context sees it: relevant variables (Masud–Lisper, Definition 4.7) and
//! next observables (Definition 4.9).

use pslice_cfg::{NodeId, NodeSet, Restriction, Set, live_variables};
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;

use super::pdg::Vertex;
use super::ports::Port;
use super::versions::Version;
use super::{IcfgNode, InterproceduralSlice, MAIN, UnitNode};

/// A calling context, which is a chain of calls from the main program, with the slice as seen
/// there.
pub struct Context<'a> {
    slice: &'a InterproceduralSlice<'a>,
    pub unit: usize,
    /// The version of the unit that runs in this context. `None` if nothing is asked of the call.
    version: Option<&'a Version>,
    /// If no node of this context is in Q, the first node of Q after the call has returned.
    after: Option<IcfgNode>,
    kept: Restriction<'a>,
}

impl<'a> InterproceduralSlice<'a> {
    /// The empty context.
    pub fn main_context(&'a self) -> Context<'a> {
        Context::new(self, MAIN, self.versions.first(), None)
    }

    /// The variables that are relevant to one set before each node of `unit`, in any call. `None`
    /// if they come to more than `limit`.
    pub fn relevant(&self, unit: usize, set: Set, limit: usize) -> Option<Vec<Vec<VarId>>> {
        self.live(unit, self.versions.iter().filter(|version| version.unit == unit), set, limit)
    }

    fn live<'v>(
        &self,
        index: usize,
        versions: impl Iterator<Item = &'v Version>,
        set: Set,
        limit: usize,
    ) -> Option<Vec<Vec<VarId>>> {
        let (unit, interface) = (&self.calls().units[index], &self.sdg.interfaces[index]);
        let mut reads = Vec::new();
        for version in versions {
            for vertex in (0..version.sets.len()).filter(|&vertex| version.sets[vertex] == set) {
                self.each_read(index, vertex, &mut |variable, node| {
                    reads.push((variable, node.index()))
                });
            }
        }
        let mut defines: Vec<_> =
            unit.cfg.nodes().map(|node| unit.cfg[node].defines().to_vec()).collect();
        for site in &unit.sites {
            let written =
                self.sdg.interfaces[site.callee].ports.iter().filter_map(|port| match port {
                    Port::GlobalOut(global) => interface.variable_of.get(global),
                    _ => None,
                });
            defines[site.node.index()].extend(written);
        }
        let predecessors = |node| unit.cfg.predecessors(NodeId::new(node)).map(NodeId::index);
        live_variables(defines.len(), reads, predecessors, |node| &defines[node], limit)
    }

    fn each_read(&self, index: usize, vertex: usize, visit: &mut dyn FnMut(VarId, NodeId)) {
        let (unit, interface) = (&self.calls().units[index], &self.sdg.interfaces[index]);
        let mut all = |value: Option<&Expr>, node| {
            value
                .into_iter()
                .for_each(|value| value.each_variable(&mut |read, _| visit(read, node)));
        };
        match (self.sdg.pdgs[index].vertices[vertex], self.sdg.port(index, vertex)) {
            (Vertex::Part(node, part), _) => {
                all(unit.returned(node).and_then(|value| self.parts(index, value).get(part)), node);
            }
            (Vertex::Actual { site, .. }, Some(Port::Parameter(position))) => {
                all(unit.sites[site].call.arguments.get(position), unit.sites[site].node);
            }
            (Vertex::Node(node), _) => {
                interface.reads(unit.cfg, node).iter().for_each(|&read| visit(read, node))
            }
            (Vertex::Actual { site, .. }, Some(Port::GlobalIn(global))) => {
                visit(interface.variable_of[&global], unit.sites[site].node);
            }
            (Vertex::Formal(_), Some(Port::GlobalOut(global))) => {
                visit(interface.variable_of[&global], unit.cfg.end());
            }
            _ => {}
        }
    }
}

impl<'a> Context<'a> {
    fn new(
        slice: &'a InterproceduralSlice<'a>,
        unit: usize,
        version: Option<&'a Version>,
        after: Option<IcfgNode>,
    ) -> Self {
        let cfg = slice.calls().units[unit].cfg;
        let is_kept =
            |&node: &NodeId| version.is_some_and(|own| own.set_of(UnitNode::Node(node)) == Set::Q);
        let kept = Restriction::new(cfg, &cfg.nodes().filter(is_kept).collect::<NodeSet>());
        Self { slice, unit, version, after, kept }
    }

    /// This context with one more call. `None` if the node is no call that a run can reach.
    pub fn enter(&self, call: NodeId) -> Option<Self> {
        let unit = &self.slice.calls().units[self.unit];
        let site = unit.site_at(call)?;
        let version =
            self.version.and_then(|own| own.callees[site]).map(|index| &self.slice.versions[index]);
        let is_kept = self.set_of(UnitNode::Node(call)) == Set::Q;
        let after = if is_kept { None } else { self.next_observable(UnitNode::Node(call)) };
        Some(Self::new(self.slice, unit.sites[site].callee, version, after))
    }

    pub fn set_of(&self, unit_node: UnitNode) -> Set {
        self.version.map_or(Set::Out, |version| version.set_of(unit_node))
    }

    /// The first node of Q that a run comes to from here. `None` if no run gets here.
    pub fn next_observable(&self, unit_node: UnitNode) -> Option<IcfgNode> {
        let units = &self.slice.calls().units;
        let (unit, here) =
            (&units[self.unit], |unit_node| Some(IcfgNode { unit: self.unit, unit_node }));
        let is_kept = |unit_node| self.set_of(unit_node) == Set::Q;
        match unit_node {
            _ if unit_node.node().is_some_and(|node| !unit.cfg.is_reachable(node)) => None,
            _ if is_kept(unit_node) => here(unit_node),
            _ if !is_kept(UnitNode::Entry) => self.after,
            UnitNode::Parameters(call) if is_kept(UnitNode::Node(call)) => Some(IcfgNode {
                unit: unit.sites[unit.site_at(call)?].callee,
                unit_node: UnitNode::Entry,
            }),
            UnitNode::Results(call) if is_kept(UnitNode::Node(call)) => {
                here(UnitNode::Return(call))
            }
            _ => {
                let next =
                    UnitNode::Node(self.kept.node(self.kept.next_visible(unit_node.node()?)));
                here(if is_kept(next) { next } else { UnitNode::Exit })
            }
        }
    }

    /// The variables that are relevant to Q before each node. `None` if they come to more than
    /// `limit`.
    pub fn relevant(&self, limit: usize) -> Option<Vec<Vec<VarId>>> {
        self.slice.live(self.unit, self.version.into_iter(), Set::Q, limit)
    }

    /// The positions of the parameters that Q needs.
    pub fn parameters(&self) -> Vec<usize> {
        self.kept_ports(|port| if let Port::Parameter(at) = port { Some(at) } else { None })
    }

    /// The positions of the parts of the result that Q needs.
    pub fn results(&self) -> Vec<usize> {
        self.kept_ports(|port| if let Port::Result(at) = port { Some(at) } else { None })
    }

    fn kept_ports(&self, position: impl Fn(Port) -> Option<usize>) -> Vec<usize> {
        let sets = self.version.map_or(&[][..], |version| &version.sets);
        let ports = self.slice.sdg.interfaces[self.unit].ports.iter().zip(sets);
        ports.filter(|(_, set)| **set == Set::Q).filter_map(|(&port, _)| position(port)).collect()
    }
}
