//! The system dependence graph (SDG): the PDGs of all units, and the vertices that a slice starts
//! from.

use pslice_cfg::NodeId;

use super::Goal;
use super::calls::{CallGraph, MAIN, Unit};
use super::pdg::{Pdg, Vertex};
use super::ports::{Grain, Interface, Port, interfaces};
use super::termination::Terminations;

/// A node of Masud–Lisper's interprocedural control-flow graph (ICFG), within its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnitNode {
    /// A node of the unit's own graph. For a call, the paper's Call node.
    Node(NodeId),
    /// A call's CAssign, RAssign and Ret nodes.
    Parameters(NodeId),
    Results(NodeId),
    Return(NodeId),
    Entry,
    Exit,
}

/// A node of the interprocedural control-flow graph: a unit, and a node of that unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IcfgNode {
    pub unit: usize,
    pub unit_node: UnitNode,
}

impl IcfgNode {
    pub fn of_node(unit: usize, node: NodeId) -> Self {
        Self { unit, unit_node: UnitNode::Node(node) }
    }
}

impl UnitNode {
    /// The statement that this node belongs to. `None` for an entry or exit.
    pub fn node(self) -> Option<NodeId> {
        match self {
            UnitNode::Node(node) | UnitNode::Return(node) => Some(node),
            UnitNode::Parameters(node) | UnitNode::Results(node) => Some(node),
            UnitNode::Entry | UnitNode::Exit => None,
        }
    }

    /// The dense index of this node within its unit.
    pub(super) fn index(self) -> usize {
        match self {
            UnitNode::Entry => 0,
            UnitNode::Exit => 1,
            UnitNode::Node(node) => 2 + 4 * node.index(),
            UnitNode::Parameters(node) => 3 + 4 * node.index(),
            UnitNode::Results(node) => 4 + 4 * node.index(),
            UnitNode::Return(node) => 5 + 4 * node.index(),
        }
    }

    pub(super) fn count(unit: &Unit) -> usize {
        2 + 4 * unit.cfg.node_count()
    }
}

pub struct Sdg<'a> {
    pub calls: &'a CallGraph<'a>,
    pub terminations: &'a Terminations,
    pub goal: Goal,
    pub grain: Grain,
    /// Each unit's interface. `pdgs` and `visits` are indexed by unit too.
    pub interfaces: Vec<Interface>,
    pub pdgs: Vec<Pdg>,
    /// Whether a call of each unit may visit the criterion.
    visits: Vec<bool>,
}

impl<'a> Sdg<'a> {
    pub fn new(
        calls: &'a CallGraph<'a>,
        terminations: &'a Terminations,
        goal: Goal,
        grain: Grain,
    ) -> Self {
        let interfaces = interfaces(calls, grain);
        let pdg = |(unit, own)| Pdg::new(unit, own, &interfaces);
        let pdgs = calls.units.iter().zip(&interfaces).map(pdg).collect();
        let records = calls.gather(|unit| {
            let unit = &calls.units[unit];
            unit.record()
                .filter(|&node| unit.cfg.is_reachable(node))
                .map_or(Vec::new(), |_| vec![0])
        });
        let visits = records.iter().map(|found| !found.is_empty()).collect();
        Self { calls, terminations, goal, grain, interfaces, pdgs, visits }
    }

    /// The ports of the main program that the slice is for.
    pub fn root_demand(&self) -> Vec<usize> {
        let has_record = self.calls.units.iter().any(|unit| unit.record().is_some());
        let wish = match self.goal {
            Goal::Pair => Port::Losses,
            Goal::Strong if !has_record => Port::Losses,
            Goal::Weak | Goal::Strong => Port::Visits,
        };
        [Port::Result(0), wish]
            .iter()
            .filter_map(|&port| self.interfaces[MAIN].index(port))
            .collect()
    }

    pub fn port(&self, unit: usize, vertex: usize) -> Option<Port> {
        match self.pdgs[unit].vertices[vertex] {
            Vertex::Formal(port) => Some(self.interfaces[unit].ports[port]),
            Vertex::Actual { site, port } => {
                Some(self.interfaces[self.calls.units[unit].sites[site].callee].ports[port])
            }
            _ => None,
        }
    }

    /// The node of the unit that a PDG vertex belongs to. `None` for a φ.
    pub fn unit_node(&self, unit: usize, vertex: usize) -> Option<UnitNode> {
        let port = self.port(unit, vertex);
        Some(match self.pdgs[unit].vertices[vertex] {
            Vertex::Phi => return None,
            Vertex::Node(node) | Vertex::Part(node, _) => UnitNode::Node(node),
            Vertex::Formal(_) if port.is_some_and(Port::is_input) => UnitNode::Entry,
            Vertex::Formal(_) => UnitNode::Exit,
            Vertex::Actual { site, .. } => {
                let node = self.calls.units[unit].sites[site].node;
                match port {
                    Some(Port::Parameter(_)) => UnitNode::Parameters(node),
                    Some(Port::Result(_)) => UnitNode::Results(node),
                    _ => UnitNode::Node(node),
                }
            }
        })
    }

    /// The vertices that a body's `Visits` or `Losses` port asks to keep. Empty for any other port.
    ///
    /// For a strong slice, `Visits` also asks for each essential node that may come before a visit.
    /// This is what makes the slice strongly control-closed (Masud–Lisper, Definition 5.8), loops
    /// and recursions that are taken to end aside.
    pub fn seeds(&self, body: usize, port: usize) -> Vec<usize> {
        let body = &self.terminations.bodies[body];
        let (unit, pdg) = (&self.calls.units[body.unit], &self.pdgs[body.unit]);
        let at_sites = |wish, holds: &dyn Fn(usize) -> bool| -> Vec<usize> {
            let actual = |site: usize| {
                Some(pdg.actual(unit, site, self.interfaces[unit.sites[site].callee].index(wish)?))
            };
            (0..unit.sites.len()).filter(|&site| holds(site)).filter_map(actual).collect()
        };
        let losses = |counts: &dyn Fn(NodeId) -> bool| {
            let own = body.essential.iter().filter(|&&node| counts(node));
            let loses = |site: usize| {
                self.terminations.loses[body.callees[site]] && counts(unit.sites[site].node)
            };
            own.map(|node| pdg.of_node[node.index()])
                .chain(at_sites(Port::Losses, &loses))
                .collect()
        };
        match self.interfaces[body.unit].ports[port] {
            Port::Losses => losses(&|_| true),
            Port::Visits => {
                let record = unit.record().filter(|&node| unit.cfg.is_reachable(node));
                let mut seeds = Vec::from_iter(record.map(|node| pdg.of_node[node.index()]));
                seeds.extend(at_sites(Port::Visits, &|site| self.visits[unit.sites[site].callee]));
                if self.goal == Goal::Strong {
                    let precedes = self.before_a_visit(unit, record);
                    seeds.extend(losses(&|node| precedes[node.index()]));
                }
                seeds
            }
            _ => Vec::new(),
        }
    }

    /// For each node, whether the criterion may be visited after it and before its unit returns.
    fn before_a_visit(&self, unit: &Unit, record: Option<NodeId>) -> Vec<bool> {
        let calls = unit.sites.iter().filter(|site| self.visits[site.callee]).map(|site| site.node);
        let mut stack: Vec<_> =
            calls.chain(record).flat_map(|node| unit.cfg.predecessors(node)).collect();
        let mut precedes = vec![false; unit.cfg.node_count()];
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut precedes[node.index()], true) {
                stack.extend(unit.cfg.predecessors(node));
            }
        }
        precedes
    }
}
