//! Summaries (Reps, Horwitz, Sagiv and Rosay): for each output of a body, all in it that the output
//! depends on, and so which of its inputs.
//!
//! At a call the search goes straight from an output to the inputs of the same call. So it follows
//! only valid paths, and does each body once for each port, however often that is called.

use pslice_eval::Budget;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pdg::Vertex;
use super::sdg::Sdg;

/// The vertices of a body that one of its outputs depends on.
#[derive(Default)]
pub struct Summary {
    pub vertices: FxHashSet<usize>,
    /// The input ports among `vertices`, sorted.
    pub inputs: Vec<usize>,
    /// The searches that have come to a call for this output, each with that call's first vertex.
    callers: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Summaries {
    /// The position in `all` of the summary for each body and output port.
    index: FxHashMap<(usize, usize), usize>,
    all: Vec<(usize, Summary)>,
    pending: Vec<(usize, usize)>,
}

impl Summaries {
    /// Computes the summaries that the slice needs. `None` if the budget runs out.
    pub fn new(sdg: &Sdg, budget: &mut Budget) -> Option<Self> {
        let mut summaries = Self::default();
        for port in sdg.root_demand() {
            summaries.start(sdg, sdg.terminations.root, port);
        }
        while let Some((search, vertex)) = summaries.pending.pop() {
            budget.take(1).then_some(())?;
            if summaries.all[search].1.vertices.insert(vertex) {
                summaries.visit(sdg, search, vertex);
            }
        }
        summaries.all.iter_mut().for_each(|(_, summary)| summary.inputs.sort_unstable());
        Some(summaries)
    }

    pub fn of(&self, body: usize, port: usize) -> Option<&Summary> {
        self.index.get(&(body, port)).map(|&search| &self.all[search].1)
    }

    fn start(&mut self, sdg: &Sdg, body: usize, port: usize) -> usize {
        *self.index.entry((body, port)).or_insert_with(|| {
            let search = self.all.len();
            self.all.push((body, Summary::default()));
            let seeds = sdg.seeds(body, port).into_iter().chain([port]);
            self.pending.extend(seeds.map(|seed| (search, seed)));
            search
        })
    }

    fn visit(&mut self, sdg: &Sdg, search: usize, vertex: usize) {
        let body = &sdg.terminations.bodies[self.all[search].0];
        let pdg = &sdg.pdgs[body.unit];
        self.pending.extend(pdg.needs[vertex].iter().map(|&(needed, _)| (search, needed)));
        let Some(kind) = sdg.port(body.unit, vertex) else { return };
        match pdg.vertices[vertex] {
            Vertex::Formal(port) if kind.is_input() => {
                let summary = &mut self.all[search].1;
                summary.inputs.push(port);
                self.pending
                    .extend(summary.callers.iter().map(|&(caller, call)| (caller, call + port)));
            }
            Vertex::Actual { site, port } if !kind.is_input() => {
                let (inner, call) = (self.start(sdg, body.callees[site], port), vertex - port);
                let summary = &mut self.all[inner].1;
                summary.callers.push((search, call));
                self.pending.extend(summary.inputs.iter().map(|input| (search, call + input)));
            }
            _ => {}
        }
    }
}
