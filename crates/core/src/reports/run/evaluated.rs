//! An evaluation of a program, with the work that it took and what it left unchecked.

use pslice_cfg::{NodeId, NodeSet, Restriction};
use pslice_eval::{Arithmetic, Budget, Evaluation, Machine, Mass, Obstacles, Visits, evaluate_in};

use crate::Fault;
use crate::program::LoadedProgram;

/// An [`Evaluation`], with the work that it took and what it left unchecked.
#[derive(Clone)]
pub(crate) struct Evaluated {
    pub evaluation: Evaluation,
    /// The nodes that decided the result. Empty if calls were evaluated by summaries.
    pub nodes: NodeSet,
    /// Q among those nodes, if the program was sliced first.
    pub q: Option<NodeSet>,
    /// How many stores each node gave. A node may be listed several times.
    pub visits: Visits,
    pub obstacles: Obstacles,
    /// The nodes outside the slice that might fail for all that is known.
    pub unchecked: Vec<NodeId>,
    /// The sample statements whose address a run might reach twice.
    pub may_repeat: Vec<NodeId>,
    /// The nodes of Q₀ if it has no exact mass, and otherwise empty. If there are any, the
    /// evaluation is the slice's.
    pub inexact_q0: Vec<NodeId>,
    /// The stores visited, if calls were evaluated by summaries. There are then no `visits`.
    pub summed_stores: Option<u64>,
}

impl Evaluated {
    pub fn new(evaluation: Evaluation, visits: Visits) -> Self {
        let ([unchecked, may_repeat, inexact_q0], nodes, q, summed_stores) = Default::default();
        let obstacles = Obstacles::default();
        Self {
            evaluation,
            nodes,
            q,
            visits,
            obstacles,
            unchecked,
            may_repeat,
            inexact_q0,
            summed_stores,
        }
    }

    /// Evaluates the program restricted to `nodes`.
    pub fn of_nodes(
        program: &LoadedProgram,
        nodes: &NodeSet,
        arithmetic: Arithmetic,
        machine: &mut Machine,
        budget: &mut Budget,
    ) -> Result<Self, Fault> {
        let restriction = Restriction::new(program.cfg(), nodes);
        let (evaluation, visits, obstacles) =
            evaluate_in(arithmetic, &restriction, machine, budget)
                .map_err(|failure| program.fault(failure))?;
        Ok(Self { nodes: nodes.clone(), obstacles, ..Self::new(evaluation, visits) })
    }

    pub fn unexplored(&self) -> &Mass {
        &self.evaluation.losses.unexplored
    }

    pub fn stores(&self) -> u64 {
        self.summed_stores.unwrap_or_else(|| self.visits.iter().map(|&(_, stores)| stores).sum())
    }

    /// How many of the nodes that Start reaches were never run.
    pub fn skipped(&self, program: &LoadedProgram) -> usize {
        if self.summed_stores.is_some() {
            return 0;
        }
        let cfg = program.cfg();
        let is_reached = |&node: &NodeId| cfg.is_reachable(node);
        let visited = self.visits.iter().map(|&(node, _)| node);
        program.count(cfg.nodes().filter(is_reached)) - program.count(visited.filter(is_reached))
    }
}
