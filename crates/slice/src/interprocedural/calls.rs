//! The call graph. A *unit* is the main program or a procedure, and a *site* is a call that the
//! unit's Start reaches.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use pslice_cfg::{Cfg, NodeId, NodeKind, Role};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Call, Expr, ExprKind};
use rustc_hash::FxHashMap;

use crate::Dependences;

/// The index of the main program's unit. The procedures follow, in source order.
pub const MAIN: usize = 0;

pub struct CallGraph<'a> {
    pub units: Vec<Unit<'a>>,
    /// The groups of mutually recursive units (strongly connected components), callees before
    /// callers.
    pub groups: Vec<Vec<usize>>,
    /// The field variables that End reads, by name, since the result may hold an object.
    pub(super) fields_shown: Vec<&'a str>,
}

/// The main program or a procedure, with its graph and its call sites.
pub struct Unit<'a> {
    /// The procedure's name. Empty for the main program.
    pub name: &'a str,
    pub parameters: &'a [VarId],
    pub cfg: &'a Cfg,
    pub dependences: Dependences<'a>,
    /// The unit's call sites, in source order.
    pub sites: Vec<Site<'a>>,
    /// The unit's group, as an index into [`CallGraph::groups`].
    pub group: usize,
    /// Whether some chain of calls from the main program leads here.
    pub is_called: bool,
}

/// A call that its unit's Start reaches.
pub struct Site<'a> {
    pub node: NodeId,
    pub call: &'a Call,
    pub callee: usize,
}

impl<'a> CallGraph<'a> {
    /// Builds the call graph from the main program and each procedure's name, parameters and graph.
    pub fn new(
        main: &'a Cfg,
        procedures: impl Iterator<Item = (&'a str, &'a [VarId], &'a Cfg)> + Clone,
        fields_shown: Vec<&'a str>,
    ) -> Self {
        let by_name: FxHashMap<_, _> = procedures.clone().map(|(name, ..)| name).zip(1..).collect();
        let unit = |name, parameters, cfg: &'a Cfg| {
            let site = |node| match &cfg[node].kind {
                NodeKind::Call(call) if cfg.is_reachable(node) => {
                    Some(Site { node, call, callee: *by_name.get(&*call.procedure)? })
                }
                _ => None,
            };
            let (dependences, sites) =
                (Dependences::new(cfg), cfg.nodes().filter_map(site).collect());
            Unit { name, parameters, cfg, dependences, sites, group: 0, is_called: false }
        };
        let mut units = vec![unit("", &[][..], main)];
        units.extend(procedures.map(|(name, parameters, cfg)| unit(name, parameters, cfg)));

        let calls = units
            .iter()
            .enumerate()
            .flat_map(|(caller, unit)| unit.sites.iter().map(move |site| (caller, site.callee)));
        let groups = strongly_connected(units.len(), calls);
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&unit| units[unit].group = index);
        }
        let mut stack = vec![MAIN];
        while let Some(unit) = stack.pop() {
            if !std::mem::replace(&mut units[unit].is_called, true) {
                stack.extend(units[unit].sites.iter().map(|site| site.callee));
            }
        }
        Self { units, groups, fields_shown }
    }

    /// Whether the call may lead back to its own procedure.
    pub fn is_recursive(&self, caller: usize, site: &Site) -> bool {
        self.units[caller].group == self.units[site.callee].group
    }

    /// For each unit, the sorted union of `own` over that unit and all that it may call, directly
    /// or not.
    pub(super) fn gather(&self, own: impl Fn(usize) -> Vec<usize>) -> Vec<Vec<usize>> {
        let mut gathered = vec![Vec::new(); self.units.len()];
        for group in &self.groups {
            let sites = group.iter().flat_map(|&unit| &self.units[unit].sites);
            let mut all: Vec<_> = group.iter().flat_map(|&unit| own(unit)).collect();
            all.extend(sites.flat_map(|site| &gathered[site.callee]));
            all.sort_unstable();
            all.dedup();
            group.iter().for_each(|&unit| gathered[unit] = all.clone());
        }
        gathered
    }
}

impl<'a> Unit<'a> {
    pub fn is_main(&self) -> bool {
        self.name.is_empty()
    }

    pub fn with_number(&self, number: u32) -> Option<NodeId> {
        let numbered = self.cfg.numbered();
        let found = numbered.binary_search_by_key(&Some(number), |&node| self.cfg[node].number);
        Some(numbered[found.ok()?])
    }

    /// The call site at `node`, as an index into `sites`.
    pub fn site_at(&self, node: NodeId) -> Option<usize> {
        self.sites.binary_search_by_key(&node, |site| site.node).ok()
    }

    /// The node that records the criterion's values, if it is in this unit.
    pub fn record(&self) -> Option<NodeId> {
        self.cfg.nodes().find(|&node| self.cfg[node].role == Role::Record)
    }

    /// What a procedure returns at this node, if it is a `return`.
    pub fn returned(&self, node: NodeId) -> Option<&'a Expr> {
        match (&self.cfg[node].kind, self.cfg[node].role) {
            _ if self.is_main() => None,
            (NodeKind::End(value), Role::Plain)
            | (NodeKind::Assign { value, .. }, Role::Return) => Some(value),
            _ => None,
        }
    }

    /// How many parts a procedure's result has: the length of the tuples that are written after
    /// `return` if they agree, and otherwise 1.
    pub fn result_width(&self) -> usize {
        let mut lengths = self.cfg.nodes().filter_map(|node| match &self.returned(node)?.kind {
            ExprKind::Tuple(parts) => Some(parts.len()),
            _ => None,
        });
        let first = lengths.next().unwrap_or(1);
        if lengths.all(|length| length == first) { first.max(1) } else { 1 }
    }

    /// Whether the node is a procedure's End that stands for no `return`, and so is its exit.
    pub fn is_exit(&self, node: NodeId) -> bool {
        !self.is_main() && node == self.cfg.end() && self.returned(node).is_none()
    }
}

/// The strongly connected components of a graph on `0..count`. No edge leads to a later one.
pub(crate) fn strongly_connected(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::from_edges(edges.map(|(from, to)| (from as u32, to as u32)));
    while graph.node_count() < count {
        graph.add_node(());
    }
    let indices = |group: Vec<NodeId>| group.into_iter().map(NodeId::index).collect();
    kosaraju_scc(&graph).into_iter().map(indices).collect()
}
