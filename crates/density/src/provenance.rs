//! The *provenance* of a value is the set of sample statements whose addresses it is computed from
//! (Böck–Cito, Algorithm 1). It is a backward slice that stops at each draw: the value drawn is in
//! the trace, so it depends on the draw's address and on whether the draw runs, but not on its
//! parameters. Transitive control dependence stands for the paper's branch parents, which need
//! structured code.

use pslice_cfg::{Cfg, ControlDependence, NodeId, Source};
use pslice_eval::Budget;
use rustc_hash::FxHashSet;

use crate::address::Statement;

/// The budget steps that it costs to follow one dependence.
const EDGE_STEPS: usize = 4;

pub(crate) struct Provenance<'a> {
    cfg: &'a Cfg,
    control: ControlDependence,
}

impl<'a> Provenance<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        Self { cfg, control: ControlDependence::new(cfg) }
    }

    /// The nodes that decide what `node` reads and how often it runs, sorted. The sample statements
    /// among them are its provenance. `None` if the budget runs out.
    pub fn needed_by(&self, node: NodeId, budget: &mut Budget) -> Option<Vec<NodeId>> {
        let data = self.cfg.data_dependence();
        let deciders = |node| self.control.deciders(node).map(Source::Node);
        let reads = |node| data.reads(node).iter().map(|&(_, source)| source);
        let mut stack: Vec<_> = reads(node).chain(deciders(node)).collect();
        let (mut seen, mut needed) = (FxHashSet::default(), Vec::new());
        while let Some(source) = stack.pop() {
            budget.take(EDGE_STEPS).then_some(())?;
            match source {
                _ if !seen.insert(source) => {}
                Source::Initial => {}
                Source::Phi(phi) => stack.extend(data.phi(phi).1),
                Source::Node(other) => {
                    needed.push(other);
                    stack.extend(deciders(other));
                    match Statement::of(&self.cfg[other]) {
                        Some(statement) => self.push_value_sources(other, statement, &mut stack),
                        None => stack.extend(reads(other)),
                    }
                }
            }
        }
        needed.sort_unstable();
        Some(needed)
    }

    fn push_value_sources(&self, node: NodeId, statement: Statement, stack: &mut Vec<Source>) {
        let reads = self.cfg.data_dependence().reads(node);
        for expression in statement.address.into_iter().chain(statement.observed) {
            expression.each_variable(&mut |variable, _| {
                let place = reads.binary_search_by_key(&variable, |&(read, _)| read);
                stack.extend(place.map(|place| reads[place].1));
            });
        }
    }
}
