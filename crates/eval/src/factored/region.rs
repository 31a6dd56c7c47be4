//! The parts of a program that each become one factor.

use pslice_cfg::{Liveness, NodeKind, Visible};
use pslice_syntax::VarId;
use pslice_syntax::ast::{Expr, ExprKind, Level};
use rustc_hash::FxHashSet;

use crate::runner::Runner;
use crate::sorting;

/// How a region is evaluated.
#[derive(Clone, Copy)]
pub enum RegionKind<'a> {
    /// No cycle, and no path with two draws: each store is simply run through.
    Flat,
    /// The region may pass several stops in a row, so it is solved as a Markov chain.
    Chain,
    /// One operand of the `&&` in an observe.
    Conjunct(&'a Expr),
}

/// The nodes from one node up to its first postdominator. The lists of variables are sorted.
pub struct Region<'a> {
    pub start: Visible,
    pub until: Visible,
    pub kind: RegionKind<'a>,
    pub nodes: usize,
    /// The variables whose values on entry matter.
    pub needs: Vec<VarId>,
    /// The variables that the region may set, and that are live afterwards.
    pub gives: Vec<VarId>,
    /// The variables in `needs` that the region may overwrite, or that are dead afterwards.
    pub uses_up: Vec<VarId>,
}

impl<'a> Region<'a> {
    /// The regions from `start` to `until`. There is one, except that `observe(a && b)` gives one
    /// for each operand, since they need not read the same variables.
    pub fn at(
        start: Visible,
        until: Visible,
        liveness: &Liveness,
        runner: &Runner<'a>,
    ) -> Vec<Self> {
        match runner.kind(start) {
            NodeKind::Observe(test @ Expr { kind: ExprKind::Chain(first, rest), .. })
                if test.level() == Level::And =>
            {
                let operands = std::iter::once(&**first).chain(rest.iter().map(|(_, next)| next));
                operands.map(|operand| Self::conjunct(start, until, operand)).collect()
            }
            _ => vec![Self::whole(start, until, liveness, runner)],
        }
    }

    fn conjunct(start: Visible, until: Visible, test: &'a Expr) -> Self {
        let mut needs = Vec::new();
        test.each_variable(&mut |variable, _| needs.push(variable));
        let (kind, needs) = (RegionKind::Conjunct(test), sorted(needs));
        Self { start, until, kind, nodes: 1, needs, gives: Vec::new(), uses_up: Vec::new() }
    }

    fn whole(start: Visible, until: Visible, liveness: &Liveness, runner: &Runner) -> Self {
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
        let kind = if after_stops.iter().any(|&at| runner.is_stop(at)) {
            RegionKind::Chain
        } else {
            RegionKind::Flat
        };

        let sets = sorted(nodes.iter().flat_map(|&at| program.defines(at)).copied().collect());
        let reads = nodes.iter().flat_map(|&at| program.uses(at));
        let mentioned = sorted(reads.chain(&sets).copied().collect());
        let (before, after) =
            (&liveness.by_node()[start.index()], liveness.on_arrival(start, until));
        let holds = |list: &[VarId], variable: &VarId| list.binary_search(variable).is_ok();
        let needs: Vec<_> = mentioned.into_iter().filter(|v| holds(before, v)).collect();
        Self {
            start,
            until,
            kind,
            nodes: nodes.len(),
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

fn sorted(variables: Vec<VarId>) -> Vec<VarId> {
    sorting::sorted(variables, |variable| variable.index() as u64)
}
