//! Counters that grow without bound. They would give a loop endlessly many states, so they are kept
//! out of the states: as a remainder, or as a reward whose mean and variance are solved for.

mod roles;

use std::cell::RefCell;

use pslice_cfg::NodeKind;
use pslice_distributions::Family;
use pslice_syntax::ast::DistributionKind;

use crate::chain::{Chain, Entry, Next, StateSpace};
use crate::evaluation::summed;
use crate::fault::Stop;
use crate::runner::Runner;
use crate::solve::RewardChain;
use crate::weight::Weight;
use crate::{Arithmetic, Budget, Evaluation};
pub use roles::{Role, Roles};

/// The result of taking the whole program as a Markov chain with rewards, once that has succeeded.
#[derive(Default)]
pub struct Counters(RefCell<Option<Unbounded>>);

/// A result that takes endlessly many values.
pub struct Unbounded {
    pub evaluation: Evaluation,
    /// How many stores each visible node gave.
    pub visits: Vec<u64>,
}

impl Counters {
    /// Evaluates the program if its result takes endlessly many values, and returns whether it has.
    pub fn solve(&self, runner: &Runner, budget: &mut Budget) -> bool {
        let solve = |budget: &mut Budget| unbounded(runner, budget).ok().flatten();
        self.0.replace(budget.at_most(budget.left() / 8 * 7, solve));
        self.is_solved()
    }

    pub fn is_solved(&self) -> bool {
        self.0.borrow().is_some()
    }

    pub fn take(&self) -> Option<Unbounded> {
        self.0.take()
    }
}

/// Whether the node draws from `Geometric`, which is a loop that counts its failures.
pub fn is_geometric(node: &NodeKind) -> bool {
    matches!(node, NodeKind::Draw { distribution, .. }
        if matches!(distribution.kind, DistributionKind::Named(Family::Geometric, _)))
}

fn unbounded(original: &Runner, budget: &mut Budget) -> Result<Option<Unbounded>, Stop> {
    let (program, mut machine) = (original.program, original.machine.clone());
    let runner = &mut Runner::new(program, &mut machine, original.arithmetic);
    (runner.roles, runner.collects_rewards) = (original.roles.clone(), true);
    let live = &program.live_variables(&[], budget.room()).ok_or(Stop::OutOfBudget)?;
    let space = StateSpace { live, until: program.end(), kept: program.uses(program.end()) };
    let start = vec![Entry::start(&space, runner)];
    let list = |budget: &mut Budget| Chain::explore(&space, start, runner, budget);
    let chain = budget.at_most(budget.left() / 8, list)?;
    if runner.cuts.any() {
        return Ok(None);
    }
    let mut returned = vec![None; chain.states.len()];
    for (exit, rest) in chain.states.iter().zip(&mut returned) {
        let Next::Exit = exit.next else { continue };
        runner.machine.load(space.kept, &exit.values);
        runner.visits[program.end().index()] += 1;
        let value = runner.machine.working.result(program.cfg(), budget)?;
        let Some(value) = value.as_number() else { return Ok(None) };
        *rest = Some(value.into_owned());
    }
    let chain = RewardChain::new(&chain, returned, budget)?;
    if !chain.is_unbounded(budget)? {
        return Ok(None);
    }
    let solve = |budget: &mut Budget| chain.moments(budget).ok();
    let is_exact = runner.arithmetic == Arithmetic::Exact;
    let moments = is_exact.then(|| budget.at_most(budget.left() / 2, solve)).flatten();
    let (results, lost) = chain.totals(budget)?;
    let evaluation = Evaluation { moments, ..summed(results, &Weight::ONE, lost, budget)? };
    Ok(Some(Unbounded { evaluation, visits: std::mem::take(&mut runner.visits) }))
}
