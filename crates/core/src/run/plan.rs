//! Slices a program, and still finds the result of the program as written.
//!
//! Q and Q₀ together lose the same mass in the same way as the whole program. What they leave out
//! matters only if it fails, so each such node is either shown to be safe or run on its own.

use pslice_cfg::{NodeId, NodeSet, Restriction};
use pslice_eval::{
    Arithmetic, Budget, Evaluation, Machine, Mass, Visits, evaluate_in, is_never_exact, may_fail,
};
use pslice_slice::{Dependences, Loops, PROOF_STEPS, Proofs, SlicingPair};

use crate::{Analysis, Fault};

pub(crate) struct Plan<'a> {
    analysis: &'a Analysis<'a>,
    machine: Machine,
    /// The nodes that decide the result.
    pub needed: NodeSet,
    /// `None` where nothing is sliced.
    sliced: Option<Sliced<'a>>,
}

struct Sliced<'a> {
    dependences: Dependences<'a>,
    essential: NodeSet,
    q: NodeSet,
}

/// An evaluation, and what it took.
#[derive(Clone)]
pub(crate) struct Findings {
    pub evaluation: Evaluation,
    /// A node may come several times.
    pub visits: Visits,
    /// The nodes outside the slice that might fail for all that is known.
    pub unchecked: Vec<NodeId>,
    /// The sample statements whose address a run might reach twice.
    pub may_repeat: Vec<NodeId>,
    /// Q₀, if it has no exact mass. The evaluation is then the slice's.
    pub unweighed: Vec<NodeId>,
    /// The stores visited, if calls were evaluated by summaries. There are then no `visits`.
    pub summed_stores: Option<u64>,
}

impl Findings {
    pub fn of(evaluation: Evaluation, visits: Visits) -> Self {
        let [unchecked, may_repeat, unweighed] = Default::default();
        Self { evaluation, visits, unchecked, may_repeat, unweighed, summed_stores: None }
    }

    pub fn unexplored(&self) -> &Mass {
        &self.evaluation.losses.unexplored
    }

    pub fn stores(&self) -> u64 {
        self.summed_stores.unwrap_or_else(|| self.visits.iter().map(|&(_, stores)| stores).sum())
    }
}

impl<'a> Plan<'a> {
    pub fn new(analysis: &'a Analysis) -> Result<Self, Fault> {
        let machine = analysis.machine()?;
        if analysis.settings.no_slice {
            return Ok(Self { analysis, machine, needed: analysis.cfg.reachable(), sliced: None });
        }
        // Proofs have steps of their own, which would swamp a small budget.
        let proofs = if analysis.budget() < PROOF_STEPS { Proofs::None } else { Proofs::Decisive };
        let dependences = Dependences::new(&analysis.cfg);
        let cfg = &analysis.cfg;
        let essential = if cfg.has_cycle() {
            Loops::new(&dependences, proofs).essential(&dependences)
        } else {
            cfg.reachable().iter().filter(|&node| cfg[node].is_observe()).collect()
        };
        let SlicingPair { q, q0, .. } = SlicingPair::best(&dependences, &essential);
        let needed = q.union(&q0);
        Ok(Self { analysis, machine, needed, sliced: Some(Sliced { dependences, essential, q }) })
    }

    pub fn q(&self) -> Option<&NodeSet> {
        self.sliced.as_ref().map(|sliced| &sliced.q)
    }

    /// Where only Q₀ needs sampling, the result is Q's.
    pub fn evaluate(
        &mut self,
        arithmetic: Arithmetic,
        budget: &mut Budget,
    ) -> Result<Findings, Fault> {
        let fault = match self.evaluate_needed(arithmetic, budget) {
            Err(fault) if fault.needs_sampling => fault,
            found => return found,
        };
        let Some(q) = self.q().filter(|q| **q != self.needed).cloned() else { return Err(fault) };
        let unweighed = self.needed.iter().filter(|&node| !q.contains(node)).collect();
        self.needed = q;
        let found = self.evaluate_needed(arithmetic, budget)?;
        let (unweighed, mut unchecked): (NodeSet, _) = (unweighed, found.unchecked);
        unchecked.retain(|&node| !unweighed.contains(node));
        Ok(Findings { unweighed: unweighed.iter().collect(), unchecked, ..found })
    }

    fn evaluate_needed(
        &mut self,
        arithmetic: Arithmetic,
        budget: &mut Budget,
    ) -> Result<Findings, Fault> {
        let Self { analysis, machine, needed, sliced } = self;
        let Some(Sliced { dependences, essential, .. }) = sliced else {
            return analysis.findings(needed, arithmetic, machine, budget);
        };
        let (cfg, eighth) = (&analysis.cfg, budget.left() / 8);
        let dropped = cfg.nodes().filter(|&node| cfg.is_reachable(node) && !needed.contains(node));
        let doubtful = budget.at_most(eighth, |budget| may_fail(cfg, dropped, machine, budget));
        // What rests on a continuous draw cannot be run.
        let is_inexact =
            |&node: &NodeId| cfg[node].kind.sampled().is_some_and(|(from, _)| is_never_exact(from));
        let tainted = dependences.dependents(cfg.nodes().filter(is_inexact));
        let (unrunnable, doubtful): (Vec<_>, Vec<_>) =
            doubtful.into_iter().partition(|&node| tainted.contains(node));
        if doubtful.is_empty() {
            let found = analysis.findings(needed, arithmetic, machine, budget)?;
            return Ok(Findings { unchecked: unrunnable, ..found });
        }
        let steps = budget.left() - eighth;
        let found = match budget
            .at_most(steps, |budget| analysis.findings(needed, arithmetic, machine, budget))
        {
            Err(fault) if fault.needs_sampling => return Err(fault),
            found => found,
        };

        // Floats are enough, since they have mass exactly where fractions do.
        let mut check = |with: &NodeSet| {
            let nodes = dependences.least_weak_slice_set(with.iter().chain(doubtful.clone()));
            let checked = budget.at_most(2 * eighth, |budget| {
                analysis.findings(&nodes, Arithmetic::Float, machine, budget)
            });
            checked
                .map(Some)
                .or_else(|fault| if fault.needs_sampling { Ok(None) } else { Err(fault) })
        };
        // A failure among the dropped nodes may come first, and leave the other one no mass.
        let mut found = found.map_err(|failure| check(needed).err().unwrap_or(failure))?;
        // Alone, the doubtful nodes meet more stores than in the program, but cost less.
        let checked = match check(&NodeSet::default()) {
            Ok(Some(alone)) if alone.evaluation.is_exact() || essential.is_empty() => Some(alone),
            _ => check(essential)?,
        };
        found.unchecked = unrunnable;
        if !checked.as_ref().is_some_and(|checked| checked.evaluation.is_exact()) {
            found.unchecked.extend(doubtful);
        }
        found.visits.extend(checked.into_iter().flat_map(|checked| checked.visits));
        Ok(found)
    }
}

impl Analysis<'_> {
    /// Evaluates the program restricted to `nodes`.
    pub(crate) fn findings(
        &self,
        nodes: &NodeSet,
        arithmetic: Arithmetic,
        machine: &mut Machine,
        budget: &mut Budget,
    ) -> Result<Findings, Fault> {
        let program = Restriction::new(&self.cfg, nodes);
        let (evaluation, visits) = evaluate_in(arithmetic, &program, machine, budget)
            .map_err(|failure| self.fault(failure))?;
        Ok(Findings::of(evaluation, visits))
    }

    /// How many of the nodes that Start reaches were never run.
    pub(crate) fn skipped(&self, findings: &Findings) -> usize {
        if findings.summed_stores.is_some() {
            return 0;
        }
        let reached = self.cfg.nodes().filter(|&node| self.cfg.is_reachable(node));
        self.count(reached)
            - self.count(
                findings
                    .visits
                    .iter()
                    .map(|&(node, _)| node)
                    .filter(|&node| self.cfg.is_reachable(node)),
            )
    }
}
