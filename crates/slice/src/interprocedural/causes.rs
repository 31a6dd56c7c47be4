//! Why each node is where it is. A cause is told for the first call in which the node is there.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// It is the End of the main program.
    Result,
    /// It is the criterion, or a call that may visit it.
    Visited,
    /// It is an essential node, or a call that may reach one.
    Essential,
    /// The other depends on it.
    NeededBy(IcfgNode, Link),
    /// It gives a result that this node of a call takes.
    TakenBy(IcfgNode),
    /// It sets a global that is read after this call.
    ReadAfter(IcfgNode, VarId),
    /// It passes a value to its procedure, for the sake of the other node of the same call. Without
    /// one, that is for an essential node or the criterion inside.
    Passes(Input, Option<IcfgNode>),
    /// It is a call, and this other node of it is needed.
    Serves(IcfgNode),
    /// It is essential, or needed by what is, and depends on the other, which is in Q.
    Needs(IcfgNode, Link),
    /// Inside the procedure, a dependence joins it to this node of the same call, which is in Q.
    Meets(IcfgNode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// By its position.
    Parameter(usize),
    /// The caller's variable for it.
    Global(VarId),
}

impl InterproceduralSlice<'_> {
    /// A node has none if it is out, or is there only to make the set well formed.
    pub fn causes(&self) -> FxHashMap<IcfgNode, Cause> {
        let mut causes = FxHashMap::default();
        for version in &self.versions {
            let mut search = Search {
                slice: self,
                version,
                causes: vec![None; version.sides.len()],
                order: Vec::new(),
                queue: VecDeque::new(),
            };
            search.run();
            for &vertex in &search.order {
                let Some((spot, cause)) = search.spot(vertex).zip(search.causes[vertex]) else {
                    continue;
                };
                let is_formal = matches!(spot.place, UnitNode::Entry | UnitNode::Exit);
                if !is_formal && version.sides[vertex] == self.side(spot) {
                    causes.entry(spot).or_insert(cause);
                }
            }
        }
        causes
    }
}

struct Search<'a> {
    slice: &'a InterproceduralSlice<'a>,
    version: &'a Version,
    /// By vertex. A port or a merge holds the cause that it hands on.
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

    fn spot(&self, vertex: usize) -> Option<IcfgNode> {
        let unit = self.version.unit;
        Some(IcfgNode { unit, place: self.slice.sdg.place(unit, vertex)? })
    }

    /// The first caller's node for one of the unit's ports.
    fn outside(&self, port: usize) -> Option<IcfgNode> {
        let (sdg, (caller, site)) = (&self.slice.sdg, self.version.caller?);
        let unit = self.slice.versions[caller].unit;
        let vertex = sdg.pdgs[unit].actual(&sdg.calls.units[unit], site, port);
        Some(IcfgNode { unit, place: sdg.place(unit, vertex)? })
    }

    /// Values come before wishes, so that what the weak slice keeps is explained as it would be there.
    fn serve_outputs(&mut self, side: Set) {
        let (sdg, unit) = (&self.slice.sdg, self.version.unit);
        let request = &self.slice.uses[self.version.usage].request;
        for &port in request.outputs.iter().filter(|&&port| self.version.sides[port] == side) {
            let interface = &sdg.interfaces[unit];
            let cause = match (interface.ports[port], self.outside(port)) {
                (Port::GlobalOut(global), Some(call)) => {
                    Cause::ReadAfter(call, interface.variable_of[&global])
                }
                (Port::Result(_), Some(results)) => Cause::TakenBy(results),
                _ => Cause::Result,
            };
            if !interface.ports[port].is_wish() {
                self.close([(port, cause)], side);
                continue;
            }
            let record = sdg.calls.units[unit].record().map(UnitNode::Node);
            let is_visit = |&seed: &usize| {
                sdg.port(unit, seed) == Some(Port::Visits) || sdg.place(unit, seed) == record
            };
            let (visits, losses): (Vec<_>, Vec<_>) =
                sdg.seeds(request.body, port).into_iter().partition(is_visit);
            self.close(visits.into_iter().map(|seed| (seed, Cause::Visited)), side);
            self.close(losses.into_iter().map(|seed| (seed, Cause::Essential)), side);
        }
    }

    /// Takes in the rest of Q: what is joined to an input in Q, or to what is explained already.
    fn follow_dependents(&mut self) {
        let InterproceduralSlice { sdg, uses, .. } = self.slice;
        let (own, sides) = (&uses[self.version.usage], &self.version.sides);
        let in_q = || (0..sides.len()).filter(|&vertex| sides[vertex] == Set::Q);
        // Each with its link, or with none if they meet inside a call.
        let mut dependents = vec![Vec::new(); sides.len()];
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
            let supplier = if is_input(vertex) { self.outside(vertex) } else { self.spot(vertex) };
            let Some(supplier) = supplier else { continue };
            let mut stack = std::mem::take(&mut dependents[vertex]);
            while let Some((dependent, link)) = stack.pop() {
                if self.spot(dependent).is_none() {
                    stack.append(&mut dependents[dependent]);
                } else {
                    let cause =
                        link.map_or(Cause::Meets(supplier), |link| Cause::Needs(supplier, link));
                    self.close([(dependent, cause)], Set::Q);
                }
            }
        }
    }

    /// Breadth first, so that chains are short.
    fn close(&mut self, seeds: impl IntoIterator<Item = (usize, Cause)>, side: Set) {
        let (sdg, unit) = (&self.slice.sdg, self.version.unit);
        self.queue.extend(seeds);
        while let Some((vertex, cause)) = self.queue.pop_front() {
            if self.version.sides[vertex] != side || self.causes[vertex].is_some() {
                continue;
            }
            self.causes[vertex] = Some(cause);
            self.order.push(vertex);
            let kind = sdg.pdgs[unit].vertices[vertex];
            let own = self.spot(vertex).filter(|_| !matches!(kind, Vertex::Formal(_)));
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
        let is_wish = sdg.port(unit, vertex).is_some_and(Port::is_wish);
        let served = self.spot(vertex).filter(|_| !is_wish);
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
