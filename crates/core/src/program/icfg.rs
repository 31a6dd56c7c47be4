//! The interprocedural CFG (Masud–Lisper, Definition 2.1) as reports show it: each node with its
//! id, name and text. A program without procedures is the case of one unit.

use std::cell::OnceCell;

use pslice_cfg::NodeId;
use pslice_slice::interprocedural::{
    CallGraph, IcfgNode, InlinedLoop, MAIN, Terminations, Unit, UnitNode, result_parts,
};
use pslice_slice::{Proofs, Verdict};
use pslice_syntax::ast::ExprKind;
use pslice_syntax::print;
use rustc_hash::FxHashMap;

use super::LoadedProgram;
use super::names::{node_label, node_name};

/// A program's interprocedural CFG, with the id, name and text that reports give each node.
pub(crate) struct IcfgView<'a> {
    pub program: &'a LoadedProgram,
    /// The call graph of the main program and the procedures. Their graphs record the criterion.
    pub calls: CallGraph<'a>,
    ids: OnceCell<Ids>,
}

/// The mapping between ICFG nodes and the ids that reports use.
struct Ids {
    /// For each unit, its nodes in source order.
    of_unit: Vec<Vec<UnitNode>>,
    by_node: FxHashMap<IcfgNode, u32>,
    /// The ICFG nodes, indexed by id less 1. The id of a node that only the flat graph has leads to
    /// the nearest ICFG node.
    nodes: Vec<IcfgNode>,
}

impl<'a> IcfgView<'a> {
    pub fn new(program: &'a LoadedProgram) -> Self {
        let graph = |procedure| program.graphs.unit(&program.source, procedure);
        let procedures = program.procedures().map_or(&[][..], |icfg| &icfg.procedures);
        let procedures = (procedures.iter().enumerate())
            .map(|(index, each)| (&*each.name, &each.parameters[..], graph(Some(index))));
        let calls = CallGraph::new(graph(None), procedures, fields_shown(program));
        Self { program, calls, ids: OnceCell::new() }
    }

    /// The termination verdicts on loops and recursion, unit by unit. No proof is tried unless
    /// `needs_proofs` is set.
    pub fn terminations(&self, needs_proofs: bool) -> &'a Terminations {
        let program = self.program;
        let proofs = program.allowed(if needs_proofs { Proofs::All } else { Proofs::None });
        program.graphs.terminations[usize::from(proofs == Proofs::All)].get_or_init(
            || match program.procedures() {
                Some(_) => Terminations::new(&self.calls, proofs, &|| inlined_loops(program)),
                None => {
                    Terminations::of_loops(&self.calls, &[program.loops(proofs)], proofs, &Vec::new)
                }
            },
        )
    }

    pub fn unit(&self, index: usize) -> &Unit<'a> {
        &self.calls.units[index]
    }

    /// The index of the unit that a node calls, if it is a call.
    pub fn callee(&self, unit: usize, node: NodeId) -> Option<usize> {
        Some(self.unit(unit).sites[self.unit(unit).site_at(node)?].callee)
    }

    fn ids(&self) -> &Ids {
        self.ids.get_or_init(|| Ids::new(self))
    }

    /// For each unit, its nodes in source order.
    pub fn nodes_by_unit(&self) -> &[Vec<UnitNode>] {
        &self.ids().of_unit
    }

    /// The ICFG nodes, indexed by id less 1.
    pub fn nodes_by_id(&self) -> &[IcfgNode] {
        &self.ids().nodes
    }

    /// The id of an ICFG node. `None` for one that is not drawn, such as the parameter node of a
    /// call without arguments.
    pub fn id(&self, icfg_node: IcfgNode) -> Option<u32> {
        self.ids().by_node.get(&icfg_node).copied()
    }

    pub fn with_id(&self, id: u32) -> Option<IcfgNode> {
        self.nodes_by_id().get((id as usize).checked_sub(1)?).copied()
    }

    pub fn number(&self, IcfgNode { unit, unit_node }: IcfgNode) -> Option<u32> {
        if let UnitNode::Node(node) = unit_node { self.unit(unit).cfg[node].number } else { None }
    }

    pub fn line(&self, IcfgNode { unit, unit_node }: IcfgNode) -> u32 {
        let cfg = self.unit(unit).cfg;
        let head = self.program.procedures().zip(unit.checked_sub(1));
        let head = head
            .filter(|_| unit_node == UnitNode::Entry)
            .map(|(icfg, index)| icfg.procedures[index].head);
        self.program.line_at(head.unwrap_or(cfg[unit_node.node().unwrap_or(cfg.end())].span))
    }

    /// A node's name in a sentence: `call 3`, or `the result node of call 3`.
    pub fn name(&self, IcfgNode { unit, unit_node }: IcfgNode) -> String {
        let own = self.unit(unit);
        let call = |node: NodeId| format!("call {}", node_label(&own.cfg[node]));
        match unit_node {
            UnitNode::Entry => format!("the entry of `{}`", own.name),
            UnitNode::Node(node) if own.cfg[node].is_call() => call(node),
            UnitNode::Node(node) if !own.is_exit(node) => node_name(&own.cfg[node]),
            UnitNode::Node(_) | UnitNode::Exit => format!("the exit of `{}`", own.name),
            UnitNode::Parameters(node) => format!("the parameter node of {}", call(node)),
            UnitNode::Results(node) => format!("the result node of {}", call(node)),
            UnitNode::Return(node) => format!("the return node of {}", call(node)),
        }
    }

    /// A node in a few characters, as seen from the unit `from`: `6`, `6 in` or `exit of f`.
    pub fn label(&self, IcfgNode { unit, unit_node }: IcfgNode, from: usize) -> String {
        let own = self.unit(unit);
        let within = if unit == from { String::new() } else { format!(" of {}", own.name) };
        let label = |node: NodeId| node_label(&own.cfg[node]);
        match unit_node {
            UnitNode::Entry => format!("entry{within}"),
            UnitNode::Exit => format!("exit{within}"),
            UnitNode::Node(node) => label(node),
            UnitNode::Parameters(node) => format!("{} in", label(node)),
            UnitNode::Results(node) => format!("{} out", label(node)),
            UnitNode::Return(node) => format!("{} back", label(node)),
        }
    }

    /// What is written in a node's box.
    pub fn text(&self, IcfgNode { unit, unit_node }: IcfgNode) -> String {
        let own = self.unit(unit);
        let variables = own.cfg.variables().as_written();
        let site = unit_node.node().and_then(|node| own.site_at(node)).map(|site| &own.sites[site]);
        let assignments = |pairs: Vec<(&str, String)>| {
            Vec::from_iter(pairs.iter().map(|(name, value)| format!("{name} = {value}"))).join(", ")
        };
        match (unit_node, site) {
            (UnitNode::Entry, _) => "entry".into(),
            (UnitNode::Node(node), _) if !own.is_exit(node) => own.cfg.text(node),
            (UnitNode::Parameters(_), Some(site)) => {
                let callee = self.unit(site.callee);
                let inner = callee.cfg.variables().as_written();
                let names = callee.parameters.iter().map(|&each| inner.name(each));
                let values = site.call.arguments.iter().map(|it| print::expression(it, variables));
                assignments(names.zip(values).collect())
            }
            (UnitNode::Results(_), Some(site)) => {
                let targets = site.call.targets.iter().map(|&target| variables.name(target));
                let results = self.result_names(site.callee, self.unit(site.callee).result_width());
                if targets.len() == results.len() {
                    return assignments(targets.zip(results).collect());
                }
                format!("{} = {}", tuple(targets.map(String::from).collect()), tuple(results))
            }
            (UnitNode::Return(_), Some(site)) => format!("back from {}", site.call.procedure),
            _ => "exit".into(),
        }
    }

    /// A name for each of the `width` parts of a procedure's result: the variable that its only
    /// `return` has there, or else `result`.
    pub fn result_names(&self, unit: usize, width: usize) -> Vec<String> {
        let own = self.unit(unit);
        let parts = own.returned(own.cfg.end()).map(|value| result_parts(value, width));
        let parts = parts.filter(|parts| parts.len() == width).unwrap_or_default();
        let name = |at: usize| match parts.get(at).map(|part| &part.kind) {
            Some(ExprKind::Variable(variable)) => {
                own.cfg.variables().as_written().name(*variable).into()
            }
            _ if width == 1 => "result".into(),
            _ => format!("result[{at}]"),
        };
        (0..width).map(name).collect()
    }
}

impl Ids {
    /// Assigns the ids. The steps of a trace name the flat graph's unnumbered nodes, so those keep
    /// their ids. The other unnumbered nodes count on from there.
    fn new(icfg: &IcfgView) -> Self {
        let (program, units) = (icfg.program, &icfg.calls.units);
        let only_flat = if program.procedures().is_some() { program.unnumbered() } else { &[] };
        let of_unit: Vec<_> = units.iter().map(nodes_of).collect();
        let end = |unit: usize| IcfgNode { unit, unit_node: UnitNode::Node(units[unit].cfg.end()) };
        let mut nodes = vec![end(MAIN); program.size() + only_flat.len()];
        let (mut by_node, mut by_text) = (FxHashMap::default(), FxHashMap::default());
        for (unit, unit_nodes) in of_unit.iter().enumerate() {
            let cfg = units[unit].cfg;
            for icfg_node in unit_nodes.iter().map(|&unit_node| IcfgNode { unit, unit_node }) {
                match icfg.number(icfg_node) {
                    Some(number) => nodes[number as usize - 1] = icfg_node,
                    None => nodes.push(icfg_node),
                }
                by_node.insert(icfg_node, icfg.number(icfg_node).unwrap_or(nodes.len() as u32));
                if let (UnitNode::Node(node), None) = (icfg_node.unit_node, icfg.number(icfg_node))
                {
                    by_text.insert((cfg[node].span.start, cfg[node].is_forever()), icfg_node);
                }
            }
            if units[unit].is_exit(cfg.end()) {
                by_node.insert(IcfgNode { unit, unit_node: UnitNode::Exit }, by_node[&end(unit)]);
            }
        }
        for (index, &node) in (program.size()..).zip(only_flat) {
            let flat = program.cfg();
            let next =
                flat[flat.successor(node, true)].number.map(|number| nodes[number as usize - 1]);
            let same = by_text.get(&(flat[node].span.start, flat[node].is_forever())).copied();
            nodes[index] = same.or(next).unwrap_or(nodes[index]);
        }
        if program.procedures().is_none() {
            // Stored links to a strong slice select its unnumbered nodes by a second id, which
            // counts on from the last of the first ids.
            nodes.extend_from_within(program.size()..);
        }
        Self { of_unit, by_node, nodes }
    }
}

fn nodes_of(unit: &Unit) -> Vec<UnitNode> {
    let mut unit_nodes = Vec::from_iter((!unit.is_main()).then_some(UnitNode::Entry));
    unit_nodes.extend(unit.cfg.nodes().flat_map(|node| parts_of(unit, node)));
    unit_nodes.extend((!unit.is_main() && !unit.is_exit(unit.cfg.end())).then_some(UnitNode::Exit));
    unit_nodes
}

/// The nodes that one statement has, in the order in which they run. Only a call has several.
pub(crate) fn parts_of(unit: &Unit, node: NodeId) -> Vec<UnitNode> {
    let mut parts = vec![UnitNode::Node(node)];
    if let Some(call) = unit.site_at(node).map(|site| unit.sites[site].call) {
        parts.extend((!call.arguments.is_empty()).then_some(UnitNode::Parameters(node)));
        parts.extend((!call.targets.is_empty()).then_some(UnitNode::Results(node)));
        parts.push(UnitNode::Return(node));
    }
    parts
}

fn tuple(parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

/// The field variables that End reads. Only the flat graph can tell whether a call's result may
/// hold an object, whose fields then show.
fn fields_shown(program: &LoadedProgram) -> Vec<&str> {
    if program.source.tree.variables.fields().next().is_none() {
        return Vec::new();
    }
    let cfg = program.cfg();
    let (variables, read) = (cfg.variables(), cfg[cfg.end()].uses().iter());
    read.filter(|&&each| variables.is_field(each)).map(|&field| variables.name(field)).collect()
}

/// The verdict on each copy of a loop in the inlined program. Empty if calls cannot be inlined.
fn inlined_loops(program: &LoadedProgram) -> Vec<InlinedLoop> {
    let Some(flat) = program.is_inlined().then(|| program.flat()).flatten() else {
        return Vec::new();
    };
    let copy = |(node, verdict): (NodeId, &Verdict)| {
        let mut context: Vec<_> =
            flat.stack(node).filter_map(|each| Some(each.caller?.1)).collect();
        context.reverse();
        Some(InlinedLoop { context, number: flat.cfg[node].number?, verdict: verdict.clone() })
    };
    program.loops(Proofs::All).all().filter_map(copy).collect()
}
