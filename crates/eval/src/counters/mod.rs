//! Counters that grow without bound. They would give a loop endlessly many states, so they are kept
//! out of the states: as a remainder, or as a reward whose mean and variance are solved for.

mod roles;

use std::cell::OnceCell;

use crate::chain::{Chain, Entry, StateSpace};
use crate::fault::Stop;
use crate::runner::Runner;
use crate::solve::RewardChain;
use crate::{Arithmetic, Budget, Moments};
pub use roles::{Role, Roles};

/// What is known of the result from taking the whole program as a Markov chain with rewards.
#[derive(Default)]
pub struct Counters(OnceCell<Option<Unbounded>>);

/// A result that takes endlessly many values.
struct Unbounded {
    moments: Option<Moments>,
}

impl Counters {
    /// Whether the result is shown to take endlessly many values. The first call does the work.
    pub fn are_unbounded(&self, runner: &Runner, budget: &mut Budget) -> bool {
        let solve = |budget: &mut Budget| unbounded(runner, budget).ok().flatten();
        self.0.get_or_init(|| budget.at_most(budget.left() / 3, solve)).is_some()
    }

    /// The mean and variance of a result that was shown to be unbounded.
    pub fn into_moments(self) -> Option<Moments> {
        self.0.into_inner()??.moments
    }
}

fn unbounded(original: &Runner, budget: &mut Budget) -> Result<Option<Unbounded>, Stop> {
    let (program, mut machine) = (original.program, original.machine.clone());
    let runner = &mut Runner::new(program, &mut machine, original.arithmetic);
    (runner.roles, runner.collects_rewards) = (original.roles.clone(), true);
    let live = &program.live_variables(&[], budget.room()).ok_or(Stop::OutOfBudget)?;
    let space = StateSpace { live, until: program.end(), kept: program.uses(program.end()) };
    let start = vec![Entry::start(&space, runner)];
    let list = |budget: &mut Budget| Chain::explore(&space, start, runner, budget);
    let chain = budget.at_most(budget.left() / 4, list)?;
    if runner.cuts.any() {
        return Ok(None);
    }
    let chain = RewardChain::new(&chain, budget)?;
    if !chain.is_unbounded(budget)? {
        return Ok(None);
    }
    let is_exact = runner.arithmetic == Arithmetic::Exact;
    let mut result = |values: &[_], budget: &mut Budget| {
        runner.machine.load(space.kept, values);
        runner.machine.working.result(program.cfg(), budget)
    };
    let moments = is_exact.then(|| chain.moments(&mut result, budget).ok().flatten());
    Ok(Some(Unbounded { moments: moments.flatten() }))
}
