//! Reports a slice of the program as one graph in terms of the source's nodes.
//!
//! With procedures that graph has a copy of a statement for each inlined call. The statement gets
//! the first of Q, Q₀ and out that any copy has, and is explained by the first copy which has that
//! set.

use pslice_cfg::{NodeId, Role, Set};
use pslice_slice::interprocedural::IcfgNode;
use rustc_hash::FxHashMap;

use super::{Detail, Explanation, Slicing, Why};
use crate::program::{IcfgView, LoadedProgram};
use crate::text::capitalised;

/// Makes a [`Slicing`] with only its `sets` and `explanations` filled in. `set_of` and `why` take
/// nodes of [`LoadedProgram::cfg`].
pub(super) fn marked(
    program: &LoadedProgram,
    detail: Option<&Detail>,
    set_of: &dyn Fn(NodeId) -> Set,
    why: &dyn Fn(NodeId) -> Why,
) -> Slicing {
    let numbered = sets_by_number(program, set_of);
    let Some(&Detail { icfg, explained }) = detail else {
        return Slicing { sets: numbered, ..Slicing::default() };
    };
    let copies = first_copies(icfg, set_of);
    let of_statement = |unit, node| {
        let icfg_node = IcfgNode::of_node(unit, node);
        let copied = || copies.get(&icfg_node).map_or(Set::Out, |&copy| set_of(copy));
        icfg.number(icfg_node).map_or_else(copied, |number| numbered[number as usize - 1])
    };
    // The parts of a call go with the call, and an entry or exit goes with its procedure.
    let set = |&IcfgNode { unit, unit_node }: &IcfgNode| match unit_node.node() {
        Some(node) => of_statement(unit, node),
        None => {
            let nodes = icfg.unit(unit).cfg.nodes();
            nodes.map(|node| of_statement(unit, node)).min().unwrap_or(Set::Out)
        }
    };
    let explain = |icfg_node: &IcfgNode| {
        let own = icfg.unit(icfg_node.unit);
        let is_joint = icfg_node
            .unit_node
            .node()
            .is_none_or(|node| own.site_at(node).is_some() || own.is_exit(node));
        Explanation::from(match copies.get(icfg_node) {
            Some(&copy) if !is_joint => why(copy),
            _ => why_inlined(&capitalised(&icfg.name(*icfg_node)), set(icfg_node)).into(),
        })
    };
    let mut explanations: Vec<_> = explained.iter().map(explain).collect();
    cut_cycles(icfg, explained, &mut explanations);
    Slicing {
        sets: icfg.nodes_by_id().iter().map(set).collect(),
        explanations,
        ..Slicing::default()
    }
}

/// The set of each numbered node, indexed by its number less 1. A call and a procedure's exit get
/// the first of Q, Q₀ and out that any node inside them has.
fn sets_by_number(program: &LoadedProgram, set_of: &dyn Fn(NodeId) -> Set) -> Vec<Set> {
    let (cfg, flat) = (program.cfg(), program.flat());
    let mut sets = vec![Set::Out; program.size()];
    for &node in cfg.numbered() {
        let around = flat.into_iter().flat_map(|flat| flat.stack(node)).flat_map(|instance| {
            let own = program.source_graph(instance.procedure);
            let is_exit = instance.procedure.is_some() && own[own.end()].role == Role::HiddenEnd;
            [instance.caller.map(|(_, call)| call), own[own.end()].number.filter(|_| is_exit)]
        });
        let set = set_of(node);
        for number in around.chain([cfg[node].number]).flatten() {
            sets[number as usize - 1] = sets[number as usize - 1].min(set);
        }
    }
    sets
}

/// Picks the inlined copy that represents each node of the source: its first copy in Q, or else in
/// Q₀, or else its first copy of all.
fn first_copies(icfg: &IcfgView, set_of: &dyn Fn(NodeId) -> Set) -> FxHashMap<IcfgNode, NodeId> {
    let (program, mut copies) = (icfg.program, FxHashMap::default());
    let cfg = program.cfg();
    for node in cfg.nodes() {
        let Some(icfg_node) = icfg.with_id(program.id(node)) else { continue };
        // An endless cycle that only inlining makes has the id of a statement, but is no copy of
        // it.
        if !cfg[node].is_forever() || icfg.number(icfg_node).is_none() {
            let first = copies.entry(icfg_node).or_insert(node);
            if set_of(node) < set_of(*first) {
                *first = node;
            }
        }
    }
    copies
}

/// The sentence for a node that inlining does away with.
fn why_inlined(name: &str, set: Set) -> String {
    match set {
        Set::Q => format!(
            "{name} stays: this method inlines each call, and keeps a part of what comes of it."
        ),
        Set::Q0 => {
            format!(
                "{name} can go: once it is inlined, what comes of it scales every result alike."
            )
        }
        Set::Out => format!(
            "{name} goes: this method inlines each call, and keeps nothing that comes of it."
        ),
    }
}

/// Breaks the cycles in the chains of [`Why::next`]. A chain that passes through two copies of one
/// node would otherwise come back to that node.
fn cut_cycles(icfg: &IcfgView, explained: &[IcfgNode], explanations: &mut [Explanation]) {
    let indices: FxHashMap<_, _> = explained.iter().copied().zip(0..).collect();
    for index in 0..explanations.len() {
        let next = |&at: &usize| indices.get(&icfg.with_id(explanations[at].why.next?)?).copied();
        let mut chain = std::iter::successors(next(&index), next).take(explanations.len());
        if chain.any(|at| at == index) {
            explanations[index].why.next = None;
        }
    }
}
