//! Explains why each node is in Q or Q₀. A node's cause comes from the first call in which it is in
//! that set.
//!
//! Within a version the search goes as in [`SlicingPair`](crate::SlicingPair), and steps over each
//! call by its summary. So a chain of causes never enters by one call and leaves by another.

use std::collections::VecDeque;

use pslice_cfg::Set;
use pslice_syntax::VarId;
use rustc_hash::FxHashMap;

use super::pdg::Vertex;
use super::ports::Port;
use super::uses::{joins, partner};
use super::versions::Version;
use super::{Goal, IcfgNode, InterproceduralSlice, UnitNode};
use crate::Link;

/// Why a node of an interprocedural slice is in Q or Q₀.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The node is the End of the main program.
    Result,
    /// The node is the criterion, or a call that may visit it.
    Visited,
    /// The node is essential, or is a call that may reach an essential node.
    Essential,
    /// The given node depends on this one.
    NeededBy(IcfgNode, Link),
    /// The node computes a result that the given node of a call receives.
    TakenBy(IcfgNode),
    /// The node sets a global that is read after the given call.
    ReadAfter(IcfgNode, VarId),
    /// The node passes a value to its procedure, for the sake of the given node of the same call.
    /// If none is given, the value is for an essential node or the criterion inside.
    Passes(Input, Option<IcfgNode>),
    /// The node is a call, and the given node of the same call is needed.
    Serves(IcfgNode),
    /// The node is essential or needed by an essential node, and depends on the given node, which
    /// is in Q.
    Needs(IcfgNode, Link),
    /// A dependence inside the callee joins this node to the given node of the same call, which is
    /// in Q.
    Meets(IcfgNode),
}

/// A value that a call passes to its procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// A parameter, by its position.
    Parameter(usize),
    /// A global, by the caller's variable for it.
    Global(VarId),
}

impl InterproceduralSlice<'_> {
    /// The cause of each node in Q or Q₀. A node that is there only to make the set well formed has
    /// none.
    pub fn causes(&self) -> FxHashMap<IcfgNode, Cause> {
        let mut causes = FxHashMap::default();
        for version in &self.versions {
            let mut search = Search {
                slice: self,
                version,
                causes: vec![None; version.sets.len()],
                order: Vec::new(),
                queue: VecDeque::new(),
            };
            search.run();
            for &vertex in &search.order {
                let Some((icfg_node, cause)) = search.icfg_node(vertex).zip(search.causes[vertex])
                else {
                    continue;
                };
                let is_formal = matches!(icfg_node.unit_node, UnitNode::Entry | UnitNode::Exit);
                if !is_formal && version.sets[vertex] == self.set_of(icfg_node) {
                    causes.entry(icfg_node).or_insert(cause);
                }
            }
        }
        causes
    }
}

struct Search<'a> {
    slice: &'a InterproceduralSlice<'a>,
    version: &'a Version,
    /// The cause of each vertex. A port or a φ holds the cause that it hands on.
    causes: Vec<Option<Cause>>,
    order: Vec<usize>,
    queue: VecDeque<(usize, Cause)>,
}

impl Search<'_> {
    fn run(&mut self) {
        self.serve_outputs(Set::Q);
        if self.slice.goal() == Goal::Pair {
            self.follow_dependents();
            self.serve_outputs(Set::Q0);
        }
    }

    fn icfg_node(&self, vertex: usize) -> Option<IcfgNode> {
        let unit = self.version.unit;
        Some(IcfgNode { unit, unit_node: self.slice.sdg.unit_node(unit, vertex)? })
    }

    /// The first caller's node for one of the unit's ports.
    fn outside(&self, port: usize) -> Option<IcfgNode> {
        let (sdg, (caller, site)) = (&self.slice.sdg, self.version.caller?);
        let unit = self.slice.versions[caller].unit;
        let vertex = sdg.pdgs[unit].actual(&sdg.calls.units[unit], site, port);
        Some(IcfgNode { unit, unit_node: sdg.unit_node(unit, vertex)? })
    }

    /// Explains what the requested outputs in one set need. Outputs that carry values come before
    /// `Visits` and `Losses`, so that what the weak slice keeps is explained as it would be there.
    fn serve_outputs(&mut self, set: Set) {
        let (sdg, unit) = (&self.slice.sdg, self.version.unit);
        let request = &self.slice.uses[self.version.usage].request;
        for &port in request.outputs.iter().filter(|&&port| self.version.sets[port] == set) {
            let interface = &sdg.interfaces[unit];
            let cause = match (interface.ports[port], self.outside(port)) {
                (Port::GlobalOut(global), Some(call)) => {
                    Cause::ReadAfter(call, interface.variable_of[&global])
                }
                (Port::Result(_), Some(results)) => Cause::TakenBy(results),
                _ => Cause::Result,
            };
            if !interface.ports[port].carries_no_value() {
                self.close([(port, cause)], set);
                continue;
            }
            let record = sdg.calls.units[unit].record().map(UnitNode::Node);
            let is_visit = |&seed: &usize| {
                sdg.port(unit, seed) == Some(Port::Visits) || sdg.unit_node(unit, seed) == record
            };
            let (visits, losses): (Vec<_>, Vec<_>) =
                sdg.seeds(request.body, port).into_iter().partition(is_visit);
            self.close(visits.into_iter().map(|seed| (seed, Cause::Visited)), set);
            self.close(losses.into_iter().map(|seed| (seed, Cause::Essential)), set);
        }
    }

    /// Explains the rest of Q: what is joined to an input in Q, or to what is explained already.
    fn follow_dependents(&mut self) {
        let InterproceduralSlice { sdg, uses, .. } = self.slice;
        let (own, sets) = (&uses[self.version.usage], &self.version.sets);
        let in_q = || (0..sets.len()).filter(|&vertex| sets[vertex] == Set::Q);
        // Each vertex's dependents, with the link, or with none if they are joined inside a call.
        let mut dependents = vec![Vec::new(); sets.len()];
        for vertex in in_q() {
            for (needed, link) in joins(sdg, uses, own, vertex) {
                dependents[needed].push((vertex, Some(link.unwrap_or(Link::Control))));
            }
            if let Some(other) = partner(sdg, uses, own, vertex) {
                dependents[other].push((vertex, None));
                dependents[vertex].push((other, None));
            }
        }
        let is_input = |vertex| {
            sdg.interfaces[own.unit].ports.get(vertex).is_some_and(|port: &Port| port.is_input())
        };
        self.order.extend(in_q().filter(|&vertex| is_input(vertex)));
        let mut next = 0;
        while let Some(&vertex) = self.order.get(next) {
            next += 1;
            let supplier =
                if is_input(vertex) { self.outside(vertex) } else { self.icfg_node(vertex) };
            let Some(supplier) = supplier else { continue };
            let mut stack = std::mem::take(&mut dependents[vertex]);
            while let Some((dependent, link)) = stack.pop() {
                if self.icfg_node(dependent).is_none() {
                    stack.append(&mut dependents[dependent]);
                } else {
                    let cause =
                        link.map_or(Cause::Meets(supplier), |link| Cause::Needs(supplier, link));
                    self.close([(dependent, cause)], Set::Q);
                }
            }
        }
    }

    /// Gives a cause to `seeds` and all that they need within one set. The search is breadth first,
    /// so that chains of causes are short.
    fn close(&mut self, seeds: impl IntoIterator<Item = (usize, Cause)>, set: Set) {
        let (sdg, unit) = (&self.slice.sdg, self.version.unit);
        self.queue.extend(seeds);
        while let Some((vertex, cause)) = self.queue.pop_front() {
            if self.version.sets[vertex] != set || self.causes[vertex].is_some() {
                continue;
            }
            self.causes[vertex] = Some(cause);
            self.order.push(vertex);
            let kind = sdg.pdgs[unit].vertices[vertex];
            let own = self.icfg_node(vertex).filter(|_| !matches!(kind, Vertex::Formal(_)));
            for &(needed, link) in &sdg.pdgs[unit].needs[vertex] {
                let handed = own.map_or(cause, |own| {
                    link.map_or(Cause::Serves(own), |link| Cause::NeededBy(own, link))
                });
                self.queue.push_back((needed, handed));
            }
            if let Vertex::Actual { site, port } = kind {
                self.pass_inputs(site, port, vertex);
            }
        }
    }

    fn pass_inputs(&mut self, site: usize, output: usize, vertex: usize) {
        let (sdg, unit) = (&self.slice.sdg, self.version.unit);
        let body = &sdg.terminations.bodies[self.slice.uses[self.version.usage].request.body];
        let Some(summary) = self.slice.summaries.of(body.callees[site], output) else { return };
        let carries_no_value = sdg.port(unit, vertex).is_some_and(Port::carries_no_value);
        let served = self.icfg_node(vertex).filter(|_| !carries_no_value);
        for needed in summary.inputs.iter().map(|input| vertex - output + input) {
            let input = match sdg.port(unit, needed) {
                Some(Port::Parameter(position)) => Input::Parameter(position),
                Some(Port::GlobalIn(global)) => {
                    Input::Global(sdg.interfaces[unit].variable_of[&global])
                }
                _ => continue,
            };
            self.queue.push_back((needed, Cause::Passes(input, served)));
        }
    }
}
