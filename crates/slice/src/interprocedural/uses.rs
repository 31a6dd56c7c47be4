//! Marks what each call needs of its procedure. Calls that ask for the same outputs of the same
//! body share a *use*, and so everything that is worked out for it.
//!
//! For the slicing pair a use also knows its *components*: the parts of what it marks that no
//! dependence joins, even through the procedures that it calls.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use pslice_eval::Budget;
use rustc_hash::FxHashMap;

use super::Goal;
use super::pdg::Vertex;
use super::ports::{Grain, Port};
use super::sdg::Sdg;
use super::summary::Summaries;

/// What a call asks of a body. Calls with equal requests share a [`Use`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Request {
    pub body: usize,
    pub outputs: Vec<usize>,
    /// The inputs that no node supplies, and which so join nothing: the entry of a call that always
    /// runs, and a global that still has its starting value. Sorted.
    pub idle: Vec<usize>,
}

/// The vertices that a body needs for one [`Request`], and their components.
pub struct Use {
    pub request: Request,
    pub unit: usize,
    /// For each vertex, whether a requested output depends on it.
    pub marked: Vec<bool>,
    /// The use that each call site makes. `None` for a call of which nothing is asked.
    pub callees: Vec<Option<usize>>,
    /// For each vertex, the first vertex of its component. For a port, that is a port too.
    pub component: Vec<usize>,
}

impl Use {
    pub fn is_idle(&self, vertex: usize) -> bool {
        self.request.idle.binary_search(&vertex).is_ok()
    }
}

/// Finds all uses, the main program's first. `None` if the budget runs out.
pub fn uses(sdg: &Sdg, summaries: &Summaries, budget: &mut Budget) -> Option<Vec<Use>> {
    let root = sdg.terminations.root;
    let ports = &sdg.interfaces[sdg.terminations.bodies[root].unit].ports;
    let idle = (0..ports.len()).filter(|&port| ports[port].is_input()).collect();
    let mut requests = vec![Request { body: root, outputs: sdg.root_demand(), idle }];
    let (mut known, mut uses) = (FxHashMap::default(), Vec::new());
    while let Some(request) = requests.get(uses.len()).cloned() {
        let unit = sdg.terminations.bodies[request.body].unit;
        let mut marked = vec![false; sdg.pdgs[unit].vertices.len()];
        budget.take(marked.len()).then_some(())?;
        for summary in request.outputs.iter().filter_map(|&port| summaries.of(request.body, port)) {
            budget.take(summary.vertices.len()).then_some(())?;
            summary.vertices.iter().for_each(|&vertex| marked[vertex] = true);
        }
        let component = (0..marked.len()).collect();
        let mut made = Use { request, unit, marked, callees: Vec::new(), component };
        let callee = |site| {
            Some(*known.entry(request_at(sdg, &made, site)?).or_insert_with_key(|request| {
                requests.push(request.clone());
                requests.len() - 1
            }))
        };
        made.callees = (0..sdg.calls.units[unit].sites.len()).map(callee).collect();
        uses.push(made);
    }
    if sdg.goal == Goal::Pair {
        find_components(sdg, &mut uses, budget)?;
    }
    Some(uses)
}

fn request_at(sdg: &Sdg, caller: &Use, site: usize) -> Option<Request> {
    let (unit, pdg) = (&sdg.calls.units[caller.unit], &sdg.pdgs[caller.unit]);
    let (ports, call) = (&sdg.interfaces[unit.sites[site].callee].ports, pdg.actual(unit, site, 0));
    let marked = || (0..ports.len()).filter(|port| caller.marked[call + port]);
    let outputs: Vec<_> = marked().filter(|&port| !ports[port].is_input()).collect();
    let is_idle = |&port: &usize| {
        (sdg.goal == Goal::Pair && sdg.grain == Grain::Fine)
            && matches!(ports[port], Port::Entry | Port::GlobalIn(_))
            && pdg.needs[call + port].iter().all(|&(needed, _)| caller.is_idle(needed))
    };
    let body = sdg.terminations.bodies[caller.request.body].callees[site];
    (!outputs.is_empty()).then(|| Request {
        body,
        outputs,
        idle: marked().filter(is_idle).collect(),
    })
}

/// Computes the components of every use. They only grow together, so with recursion this ends at
/// the least fixed point.
fn find_components(sdg: &Sdg, uses: &mut [Use], budget: &mut Budget) -> Option<()> {
    let mut callers = vec![Vec::new(); uses.len()];
    let turns: Vec<_> = uses.iter().map(|each| sdg.calls.units[each.unit].group).zip(0..).collect();
    for (each, &turn) in uses.iter().zip(&turns) {
        each.callees.iter().flatten().for_each(|&callee| callers[callee].push(turn));
    }
    let mut pending = BTreeSet::from_iter(turns);
    while let Some((_, index)) = pending.pop_first() {
        budget.take(uses[index].marked.len()).then_some(())?;
        let component = components(sdg, uses, &uses[index]);
        let ports = sdg.interfaces[uses[index].unit].ports.len();
        if component[..ports] != uses[index].component[..ports] {
            pending.extend(&callers[index]);
        }
        uses[index].component = component;
    }
    Some(())
}

fn components(sdg: &Sdg, uses: &[Use], own: &Use) -> Vec<usize> {
    let mut sets = UnionFind::new(own.marked.len());
    for vertex in (0..own.marked.len()).filter(|&vertex| own.marked[vertex]) {
        for (needed, _) in joins(sdg, uses, own, vertex) {
            sets.union(vertex, needed);
        }
        if let Some(other) = partner(sdg, uses, own, vertex) {
            sets.union(vertex, other);
        }
    }
    let mut first = vec![None; own.marked.len()];
    (0..own.marked.len())
        .map(|vertex| *first[sets.find_mut(vertex)].get_or_insert(vertex))
        .collect()
}

/// The dependences of a vertex that stand for dependences of the inlined program.
pub fn joins<'a>(
    sdg: &'a Sdg,
    uses: &'a [Use],
    own: &'a Use,
    vertex: usize,
) -> impl Iterator<Item = (usize, Option<crate::Link>)> + 'a {
    let pdg = &sdg.pdgs[own.unit];
    let carries_no_value = sdg.port(own.unit, vertex).is_some_and(Port::carries_no_value);
    let is_idle = move |needed: usize| match pdg.vertices[needed] {
        Vertex::Actual { site, port } => {
            own.callees[site].is_some_and(|callee| uses[callee].is_idle(port))
        }
        _ => own.is_idle(needed),
    };
    pdg.needs[vertex]
        .iter()
        .copied()
        .filter(move |&(needed, _)| !carries_no_value && !is_idle(needed))
}

/// The first port of the same call to which the port at `vertex` is joined inside the procedure.
/// `None` if the vertex is no port of a call that is used.
pub fn partner(sdg: &Sdg, uses: &[Use], own: &Use, vertex: usize) -> Option<usize> {
    let Vertex::Actual { site, port } = sdg.pdgs[own.unit].vertices[vertex] else {
        return None;
    };
    Some(vertex - port + uses[own.callees[site]?].component[port])
}
