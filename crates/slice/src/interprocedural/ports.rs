//! What passes between a call and its procedure. Each *port* is one thing that goes in or comes out.
//!
//! The language has no global variables, but the analysis has: the field variables, and the record
//! of a criterion that stands inside a procedure. They pass as hidden parameters and results.

use pslice_cfg::{Cfg, Initial, NodeId, NodeKind};
use pslice_syntax::ast::{Expr, ExprKind};
use pslice_syntax::{VarId, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{CallGraph, MAIN, Unit};

/// The record's number among the globals. The fields follow.
pub const RECORD: usize = 0;

/// The index of [`Port::Entry`] in every unit.
pub const ENTRY: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Port {
    /// Whether the call runs.
    Entry,
    Parameter(usize),
    GlobalIn(usize),
    /// One part of a tuple that is returned, or else the whole result.
    Result(usize),
    GlobalOut(usize),
    /// Each visit to the criterion during the call.
    Visits,
    /// Whether the call is rejected or never returns.
    Losses,
}

/// How finely a call is taken apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    Fine,
    /// A result is one port, and so are all fields. No two parts of a call are independent.
    Coarse,
}

/// The ports of one unit, and the variables that stand for its globals.
pub struct Interface {
    /// The unit's ports, sorted, so that the inputs come first.
    pub ports: Vec<Port>,
    /// How many parts the result has.
    pub width: usize,
    /// The unit's own variables, and one for each global that only passes through it.
    pub variables: Variables,
    pub variable_of: FxHashMap<usize, VarId>,
    pub global_of: FxHashMap<VarId, usize>,
    /// What the main program's End reads. Empty for a procedure.
    pub read_at_end: Vec<VarId>,
}

impl Port {
    pub fn is_input(self) -> bool {
        self < Port::Result(0)
    }

    /// Whether the port is `Visits` or `Losses`, which carry no value and only ask for some nodes
    /// to be kept.
    pub fn carries_no_value(self) -> bool {
        self >= Port::Visits
    }
}

impl Interface {
    /// The variables that a node reads, for one that is a single PDG vertex.
    pub fn reads<'a>(&'a self, cfg: &'a Cfg, node: NodeId) -> &'a [VarId] {
        if node == cfg.end() { &self.read_at_end } else { cfg[node].uses() }
    }

    pub fn index(&self, port: Port) -> Option<usize> {
        self.ports.binary_search(&port).ok()
    }
}

pub fn interfaces(calls: &CallGraph, grain: Grain) -> Vec<Interface> {
    let units = &calls.units;
    let mut names = vec![""];
    let mut by_name = FxHashMap::default();
    for name in updated_fields(units) {
        by_name.entry(name).or_insert_with(|| {
            match grain {
                Grain::Fine => names.push(name),
                Grain::Coarse => names.resize(2, "*"),
            }
            names.len() - 1
        });
    }
    let is_record_global = units[1..].iter().any(|unit| unit.record().is_some());
    let mentioned = |unit: &Unit| -> FxHashMap<_, _> {
        let variables = unit.cfg.variables();
        let field = |field| Some((field, *by_name.get(variables.field_name(field))?));
        let record = record_variable(unit).filter(|_| is_record_global);
        variables.fields().filter_map(field).chain(record.map(|own| (own, RECORD))).collect()
    };
    let mentioned: Vec<_> = units.iter().map(mentioned).collect();
    let touched = calls.gather(|unit| mentioned[unit].values().copied().collect());
    let written = calls.gather(|unit| {
        let cfg = units[unit].cfg;
        let reached = cfg.nodes().filter(|&node| cfg.is_reachable(node));
        let set = reached.flat_map(|node| cfg[node].defines());
        set.filter_map(|variable| mentioned[unit].get(variable).copied()).collect()
    });

    let interface = |(index, mut global_of): (usize, FxHashMap<VarId, usize>)| {
        let unit = &units[index];
        let mut variables = unit.cfg.variables().clone();
        let mut variable = |global| match (global, record_variable(unit)) {
            (RECORD, Some(own)) => own,
            (RECORD, None) => variables.temporary("record"),
            _ => variables.field(names[global]),
        };
        let variable_of: FxHashMap<_, _> =
            touched[index].iter().map(|&g| (g, variable(g))).collect();
        global_of.extend(variable_of.iter().map(|(&global, &variable)| (variable, global)));
        let width = if grain == Grain::Fine && index != MAIN { unit.result_width() } else { 1 };
        let mut ports = vec![Port::Entry];
        ports.extend((0..unit.parameters.len()).map(Port::Parameter));
        ports.extend(touched[index].iter().copied().map(Port::GlobalIn));
        ports.extend((0..width).map(Port::Result));
        ports.extend(written[index].iter().copied().map(Port::GlobalOut));
        ports.extend([Port::Visits, Port::Losses]);
        let mut read_at_end = Vec::new();
        if let (MAIN, NodeKind::End(value)) = (index, &unit.cfg[unit.cfg.end()].kind) {
            value.each_variable(&mut |read, _| read_at_end.push(read));
            read_at_end.extend(calls.fields_shown.iter().filter_map(|&name| {
                let global = by_name.get(name.trim_start_matches('.'));
                global
                    .map_or_else(|| variables.find(name), |global| variable_of.get(global).copied())
            }));
        }
        Interface { ports, width, variables, variable_of, global_of, read_at_end }
    };
    mentioned.into_iter().enumerate().map(interface).collect()
}

/// Roughly the most vertices that fine ports can add to the PDGs: one for each field at each node,
/// and one for each part of a result at each call.
pub fn fine_size(calls: &CallGraph) -> u64 {
    let units = &calls.units;
    let fields: FxHashSet<_> = updated_fields(units).collect();
    let widths: Vec<_> = units.iter().map(Unit::result_width).collect();
    let size = |unit: &Unit| {
        let parts: u64 = unit.sites.iter().map(|site| widths[site.callee] as u64).sum();
        parts + fields.len() as u64 * unit.cfg.node_count() as u64
    };
    units.iter().map(size).sum()
}

/// The names of the fields that are updated, with repeats. Empty for a program without procedures,
/// as the graph's own data dependence covers them.
fn updated_fields<'a>(units: &'a [Unit]) -> impl Iterator<Item = &'a str> {
    units.iter().filter(|_| units.len() > 1).flat_map(|unit| {
        unit.cfg.nodes().filter_map(|node| match &unit.cfg[node].kind {
            NodeKind::Update(update) => Some(unit.cfg.variables().field_name(update.field)),
            _ => None,
        })
    })
}

/// The expressions that give the `width` parts of a result, where the text has them apart.
pub fn result_parts(value: &Expr, width: usize) -> &[Expr] {
    match &value.kind {
        ExprKind::Tuple(parts) if width > 1 && parts.len() == width => parts,
        _ => std::slice::from_ref(value),
    }
}

fn record_variable(unit: &Unit) -> Option<VarId> {
    let cfg = unit.cfg;
    if unit.is_main() {
        let mut read = cfg[cfg.end()].uses().iter().copied();
        return read.find(|&variable| matches!(cfg.initial(variable), Some(Initial::Null)));
    }
    cfg[unit.record()?].defines().first().copied()
}
