//! Slices a program, and still finds the result of the program as written.
//!
//! Q and Q₀ together lose the same mass in the same way as the whole program. What they leave out
//! matters only if it fails, so each such node is either shown to be safe or run on its own.

use pslice_cfg::{NodeId, NodeSet, Restriction};
use pslice_eval::{Arithmetic, Budget, Evaluation, Machine, Visits, evaluate_in, may_fail};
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
}

impl Findings {
    pub fn stores(&self) -> u64 {
        self.visits.iter().map(|&(_, stores)| stores).sum()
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

    pub fn evaluate(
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
        if doubtful.is_empty() {
            return analysis.findings(needed, arithmetic, machine, budget);
        }
        let steps = budget.left() - eighth;
        let found =
            budget.at_most(steps, |budget| analysis.findings(needed, arithmetic, machine, budget));

        // Floats are enough, since they have mass exactly where fractions do.
        let mut check = |with: &NodeSet| {
            let nodes = dependences.least_weak_slice_set(with.iter().chain(doubtful.clone()));
            budget.at_most(2 * eighth, |budget| {
                analysis.findings(&nodes, Arithmetic::Float, machine, budget)
            })
        };
        // A failure among the dropped nodes may come first, and leave the other one no mass.
        let mut found = found.map_err(|failure| check(needed).err().unwrap_or(failure))?;
        // Alone, the doubtful nodes meet more stores than in the program, but cost less.
        let checked = match check(&NodeSet::default()) {
            Ok(alone) if alone.evaluation.is_exact() || essential.is_empty() => alone,
            _ => check(essential)?,
        };
        found.visits.extend(checked.visits);
        if !checked.evaluation.is_exact() {
            found.unchecked = doubtful;
        }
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
        Ok(Findings { evaluation, visits, unchecked: Vec::new() })
    }

    /// How many of the nodes that Start reaches were never run.
    pub(crate) fn skipped(&self, findings: &Findings) -> usize {
        let mut was_run = vec![false; self.cfg.node_count()];
        findings.visits.iter().for_each(|(node, _)| was_run[node.index()] = true);
        let reached = self.cfg.numbered().iter().filter(|&&node| self.cfg.is_reachable(node));
        reached.filter(|&&node| !was_run[node.index()]).count()
    }
}
