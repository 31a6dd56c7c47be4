//! Slices a program, and still finds the result of the program as written.
//!
//! Q and Q₀ together lose the same mass in the same way as the whole program. What they leave out
//! matters only if it fails, so each such node is either shown to be safe or run on its own.

use pslice_cfg::{NodeId, NodeSet};
use pslice_eval::{Arithmetic, Budget, Machine, is_never_exact, may_fail};
use pslice_slice::{Dependences, PROOF_STEPS, Proofs, SlicingPair};

use super::Evaluated;
use crate::Fault;
use crate::program::LoadedProgram;

/// Which nodes to evaluate for the original's result: Q and Q₀, or all if slicing is off.
pub(crate) struct Plan<'a> {
    program: &'a LoadedProgram,
    machine: Machine,
    /// The nodes that decide the result.
    pub needed: NodeSet,
    /// What slicing found. `None` if the settings turn slicing off.
    sliced: Option<Sliced<'a>>,
}

struct Sliced<'a> {
    dependences: Dependences<'a>,
    essential: NodeSet,
    q: NodeSet,
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a LoadedProgram) -> Result<Self, Fault> {
        let machine = program.machine()?;
        if program.settings.no_slice {
            return Ok(Self { program, machine, needed: program.cfg().reachable(), sliced: None });
        }
        // Proofs have steps of their own, which would swamp a small budget.
        let proofs = if program.budget() < PROOF_STEPS { Proofs::None } else { Proofs::Decisive };
        let dependences = program.dependences();
        let essential = program.proved_loops(proofs).essential(&dependences);
        let SlicingPair { q, q0, .. } = SlicingPair::best(&dependences, &essential);
        let needed = q.union(&q0);
        Ok(Self { program, machine, needed, sliced: Some(Sliced { dependences, essential, q }) })
    }

    pub fn q(&self) -> Option<&NodeSet> {
        self.sliced.as_ref().map(|sliced| &sliced.q)
    }

    /// Evaluates Q and Q₀. Where only Q₀ needs sampling, the result is that of Q alone.
    pub fn evaluate(
        &mut self,
        arithmetic: Arithmetic,
        budget: &mut Budget,
    ) -> Result<Evaluated, Fault> {
        let fault = match self.evaluate_needed(arithmetic, budget) {
            Err(fault) if fault.needs_sampling => fault,
            found => return found,
        };
        let Some(q) = self.q().filter(|q| **q != self.needed).cloned() else { return Err(fault) };
        let inexact_q0 = self.needed.iter().filter(|&node| !q.contains(node)).collect();
        self.needed = q;
        let found = self.evaluate_needed(arithmetic, budget)?;
        let (inexact_q0, mut unchecked): (NodeSet, _) = (inexact_q0, found.unchecked);
        unchecked.retain(|&node| !inexact_q0.contains(node));
        Ok(Evaluated { inexact_q0: inexact_q0.iter().collect(), unchecked, ..found })
    }

    fn evaluate_needed(
        &mut self,
        arithmetic: Arithmetic,
        budget: &mut Budget,
    ) -> Result<Evaluated, Fault> {
        let Self { program, machine, needed, sliced } = self;
        let Some(Sliced { dependences, essential, .. }) = sliced else {
            return Evaluated::of_nodes(program, needed, arithmetic, machine, budget);
        };
        let (cfg, eighth) = (program.cfg(), budget.left() / 8);
        let dropped = cfg.nodes().filter(|&node| cfg.is_reachable(node) && !needed.contains(node));
        let doubtful = budget.at_most(eighth, |budget| may_fail(cfg, dropped, machine, budget));
        // What rests on a continuous draw cannot be run.
        let is_inexact =
            |&node: &NodeId| cfg[node].kind.sampled().is_some_and(|(from, _)| is_never_exact(from));
        let tainted = dependences.dependents(cfg.nodes().filter(is_inexact));
        let (unrunnable, doubtful): (Vec<_>, Vec<_>) =
            doubtful.into_iter().partition(|&node| tainted.contains(node));
        if doubtful.is_empty() {
            let found = Evaluated::of_nodes(program, needed, arithmetic, machine, budget)?;
            return Ok(Evaluated { unchecked: unrunnable, ..found });
        }
        let steps = budget.left() - eighth;
        let found = match budget.at_most(steps, |budget| {
            Evaluated::of_nodes(program, needed, arithmetic, machine, budget)
        }) {
            Err(fault) if fault.needs_sampling => return Err(fault),
            found => found,
        };

        // Floats are enough, since they have mass exactly where fractions do.
        let mut check = |with: &NodeSet| {
            let nodes = dependences.least_weak_slice_set(with.iter().chain(doubtful.clone()));
            let checked = budget.at_most(2 * eighth, |budget| {
                Evaluated::of_nodes(program, &nodes, Arithmetic::Float, machine, budget)
            });
            checked
                .map(Some)
                .or_else(|fault| if fault.needs_sampling { Ok(None) } else { Err(fault) })
        };
        // A dropped node may fail first, so that no mass gets to the failure found here.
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
