//! Which set each vertex is in, call by call. Calls that share a use, and have the same ports in Q,
//! share a *version* of their procedure.

use pslice_cfg::Set;
use pslice_eval::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Goal;
use super::calls::MAIN;
use super::pdg::Vertex;
use super::ports::Port;
use super::sdg::{Sdg, UnitNode};
use super::uses::Use;

/// A procedure's vertices, parted into Q, Q₀ and out for some of its calls.
pub struct Version {
    pub unit: usize,
    /// The version's [`Use`], as an index into the uses.
    pub usage: usize,
    /// The set that each vertex is in.
    pub sets: Vec<Set>,
    /// The version that each call site calls. `None` for a call of which nothing is asked.
    pub callees: Vec<Option<usize>>,
    /// The version and the site from which this version is first called.
    pub caller: Option<(usize, usize)>,
    node_sets: Vec<Set>,
}

impl Version {
    pub fn set_of(&self, unit_node: UnitNode) -> Set {
        self.node_sets[unit_node.index()]
    }
}

/// Finds all versions. The main program's comes first, and each other comes after its first caller.
/// `None` if the budget runs out.
pub fn versions(sdg: &Sdg, uses: &[Use], budget: &mut Budget) -> Option<Vec<Version>> {
    let result = Vec::from_iter(sdg.interfaces[MAIN].index(Port::Result(0)));
    let mut wanted = vec![((0, result), None)];
    let (mut known, mut versions) = (FxHashMap::default(), Vec::new());
    while let Some(((usage, ports), caller)) = wanted.get(versions.len()).cloned() {
        let own: &Use = &uses[usage];
        budget.take(own.marked.len()).then_some(())?;
        let kept: FxHashSet<_> = ports.iter().map(|&port: &usize| own.component[port]).collect();
        let set = |(&is_marked, component): (&bool, _)| match is_marked {
            false => Set::Out,
            true if sdg.goal != Goal::Pair || kept.contains(component) => Set::Q,
            true => Set::Q0,
        };
        let sets: Vec<_> = own.marked.iter().zip(&own.component).map(set).collect();
        let (unit, pdg) = (&sdg.calls.units[own.unit], &sdg.pdgs[own.unit]);
        let callee = |(site, &usage): (usize, &Option<usize>)| {
            let ports = 0..sdg.interfaces[unit.sites[site].callee].ports.len();
            let in_q = ports.filter(|&port| sets[pdg.actual(unit, site, port)] == Set::Q);
            Some(*known.entry((usage?, in_q.collect::<Vec<_>>())).or_insert_with_key(|key| {
                wanted.push((key.clone(), Some((versions.len(), site))));
                wanted.len() - 1
            }))
        };
        let callees = own.callees.iter().enumerate().map(callee).collect();
        let node_sets = node_sets(sdg, own.unit, &sets);
        versions.push(Version { unit: own.unit, usage, sets, callees, caller, node_sets });
    }
    Some(versions)
}

/// The earlier of two sets in the order Q, Q₀, out.
fn first_of(one: Set, other: Set) -> Set {
    if one as u8 <= other as u8 { one } else { other }
}

/// The set that each [`UnitNode`] is in, given the sets of the vertices. The result is well formed
/// (Masud–Lisper, Definition 5.10): with any part of a call it holds the call's Call and Ret nodes,
/// and with any part of a procedure its entry and exit.
fn node_sets(sdg: &Sdg, index: usize, sets: &[Set]) -> Vec<Set> {
    let unit = &sdg.calls.units[index];
    let mut node_sets = vec![Set::Out; UnitNode::count(unit)];
    let exit = Some(unit.cfg.end()).filter(|&end| unit.is_exit(end)).map(UnitNode::Node);
    for (vertex, &set) in sets.iter().enumerate().filter(|(_, set)| **set != Set::Out) {
        let around = match sdg.pdgs[index].vertices[vertex] {
            Vertex::Actual { site, .. } => [UnitNode::Node, UnitNode::Return]
                .map(|unit_node| Some(unit_node(unit.sites[site].node))),
            _ => [None; 2],
        };
        let always =
            [sdg.unit_node(index, vertex), Some(UnitNode::Entry), Some(UnitNode::Exit), exit];
        for unit_node in always.into_iter().chain(around).flatten() {
            node_sets[unit_node.index()] = first_of(node_sets[unit_node.index()], set);
        }
    }
    node_sets
}

/// For each unit and [`UnitNode`], the first and the last set that the node is in over all calls,
/// in the order Q, Q₀, out.
pub fn extremes(sdg: &Sdg, versions: &[Version]) -> Vec<Vec<[Set; 2]>> {
    let units = &sdg.calls.units;
    let mut extremes: Vec<Option<Vec<_>>> = vec![None; units.len()];
    let mut unasked = Vec::new();
    for version in versions {
        let known = extremes[version.unit]
            .get_or_insert_with(|| version.node_sets.iter().map(|&set| [set; 2]).collect());
        for ([first, last], &set) in known.iter_mut().zip(&version.node_sets) {
            *first = first_of(*first, set);
            *last = if first_of(*last, set) == set { *last } else { set };
        }
        let sites = units[version.unit].sites.iter().zip(&version.callees);
        unasked.extend(sites.filter(|(_, callee)| callee.is_none()).map(|(site, _)| site.callee));
    }
    let or_out =
        |(known, unit): (Option<_>, _)| known.unwrap_or(vec![[Set::Out; 2]; UnitNode::count(unit)]);
    let mut extremes: Vec<Vec<_>> = extremes.into_iter().zip(units).map(or_out).collect();
    let mut seen = FxHashSet::default();
    while let Some(unit) = unasked.pop() {
        if seen.insert(unit) {
            extremes[unit].iter_mut().for_each(|[_, last]| *last = Set::Out);
            unasked.extend(units[unit].sites.iter().map(|site| site.callee));
        }
    }
    extremes
}
