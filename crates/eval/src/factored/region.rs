//! The parts of a program that can be tabulated whole.

use pslice_cfg::{Liveness, Visible};
use pslice_syntax::VarId;
use rustc_hash::FxHashSet;

use crate::runner::Runner;
use crate::sorting;

/// The nodes from one node up to a postdominator. The lists of variables are sorted.
pub struct Region {
    pub start: Visible,
    pub until: Visible,
    pub nodes: usize,
    /// Whether a path may pass several stops, so that the region is solved as a Markov chain. In
    /// any other region each store is simply run through.
    pub is_chain: bool,
    /// Whether `start` is on a cycle inside the region.
    pub is_loop: bool,
    /// Whether the region may add to the result without bound.
    pub has_counter: bool,
    /// The variables whose values on entry matter.
    pub needs: Vec<VarId>,
    /// The variables that the region may set, and that are live afterwards.
    pub gives: Vec<VarId>,
    /// The variables in `needs` that the region may overwrite, or that are dead afterwards.
    pub uses_up: Vec<VarId>,
}

impl Region {
    pub fn new(start: Visible, until: Visible, liveness: &Liveness, runner: &Runner) -> Self {
        let program = runner.program;
        let reached = |mut stack: Vec<Visible>| {
            let (mut seen, mut nodes) = (FxHashSet::default(), Vec::new());
            while let Some(at) = stack.pop() {
                if at != until && seen.insert(at) {
                    nodes.push(at);
                    stack.extend(program.successors(at));
                }
            }
            nodes
        };
        let nodes = reached(vec![start]);
        let stops = nodes.iter().filter(|&&at| runner.is_stop(at));
        let after_stops = reached(stops.flat_map(|&at| program.successors(at)).collect());

        let sets = sorted(nodes.iter().flat_map(|&at| program.defines(at)).copied().collect());
        let reads = nodes.iter().flat_map(|&at| program.uses(at));
        let mentioned = sorted(reads.chain(&sets).copied().collect());
        let (before, after) =
            (&liveness.by_node()[start.index()], liveness.on_arrival(start, until));
        let holds = |list: &[VarId], variable: &VarId| list.binary_search(variable).is_ok();
        let needs: Vec<_> = mentioned.into_iter().filter(|v| holds(before, v)).collect();
        let is_loop = nodes.iter().any(|&at| program.successors(at).any(|next| next == start));
        let roles = &runner.roles;
        Self {
            start,
            until,
            nodes: nodes.len(),
            is_chain: after_stops.iter().any(|&at| runner.is_stop(at)),
            is_loop,
            has_counter: is_loop && sets.iter().any(|&own| roles.reward(start, own).is_some())
                || nodes.iter().any(|&at| roles.for_each_failure(program, at).is_some()),
            uses_up: needs
                .iter()
                .copied()
                .filter(|v| holds(&sets, v) || !holds(after, v))
                .collect(),
            gives: sets.into_iter().filter(|v| holds(after, v)).collect(),
            needs,
        }
    }
}

pub fn sorted(variables: Vec<VarId>) -> Vec<VarId> {
    sorting::sorted(variables, |variable| variable.index() as u64)
}
