//! Iterative deepening. The answer is exact where the stores are few enough. Otherwise ever less
//! likely paths are followed while the budget lasts, and the rest of the mass counts as unexplored.

use std::rc::Rc;

use pslice_cfg::Restriction;
use pslice_syntax::Diagnostic;

use crate::chain::{Entry, StateSpace};
use crate::evaluation::sum;
use crate::fault::Stop;
use crate::runner::{Depth, Runner};
use crate::solve::{Passage, pass};
use crate::{Arithmetic, Budget, Evaluation, Losses, Machine, Mass, Value};

const FIRST_DEPTH: u32 = 8;
const LAST_DEPTH: u32 = 1 << 20;

/// One way to find where the mass goes, at the runner's depth.
pub type Strategy<'a, Outcome = Value> =
    &'a dyn Fn(&mut Runner, &mut Budget) -> Result<Evaluation<Outcome>, Stop>;

/// The state of iterative deepening: the runner, and the best answer so far.
pub struct Deepening<'a, Outcome> {
    pub runner: Runner<'a>,
    pub best: Evaluation<Outcome>,
    /// The runner's visits for the best answer, or for the first try while there is none.
    pub visits: Vec<u64>,
    is_over: bool,
}

impl<'a, Outcome> Deepening<'a, Outcome> {
    pub fn new(runner: Runner<'a>, mass: Mass) -> Self {
        let losses = Losses { unexplored: mass, ..Losses::default() };
        Self {
            runner,
            best: Evaluation { outcomes: Vec::new(), losses, moments: None },
            visits: Vec::new(),
            is_over: false,
        }
    }

    /// Runs `strategy` at one depth with at most `steps`, and keeps its answer if that is better.
    /// Does nothing once the answer is good enough. Returns whether a greater depth may help.
    pub fn attempt(
        &mut self,
        strategy: Strategy<Outcome>,
        depth: Depth,
        steps: u64,
        budget: &mut Budget,
    ) -> Result<bool, Diagnostic> {
        if self.is_over {
            return Ok(false);
        }
        self.runner.restart(depth);
        let found = match budget.at_most(steps, |budget| strategy(&mut self.runner, budget)) {
            Ok(found) => Some(found),
            Err(Stop::OutOfBudget) => None,
            Err(Stop::Failure(failure)) => return Err(*failure),
        };
        let is_solved = found.is_some();
        let better = found.filter(|found| found.losses.unexplored < self.best.losses.unexplored);
        if better.is_some() || self.visits.is_empty() {
            self.visits.clone_from(&self.runner.visits);
        }
        let cuts = self.runner.cuts;
        let may_improve = is_solved && cuts.by_depth && (better.is_some() || !cuts.by_budget);
        if let Some(better) = better {
            self.is_over = better.is_exact() || better.is_tight();
            self.best = better;
        }
        Ok(may_improve)
    }

    /// Tries ever greater depths, each with a share of the budget that is left.
    pub fn deepen(
        &mut self,
        strategy: Strategy<Outcome>,
        budget: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let mut bits = FIRST_DEPTH;
        while self.attempt(strategy, Depth::Bits(bits), budget.left() / 4 * 3, budget)?
            && bits < LAST_DEPTH
        {
            bits *= 2;
        }
        Ok(())
    }
}

/// Finds where the mass of `entries` goes in one Markov chain, by iterative deepening if it cannot
/// be solved completely.
pub fn solve_by_deepening(
    program: &Restriction,
    space: &StateSpace,
    entries: &[Entry],
    machine: &mut Machine,
    budget: &mut Budget,
) -> Result<Evaluation<Rc<[Value]>>, Diagnostic> {
    let masses =
        entries.iter().filter_map(|entry| entry.mass.to_mass(&mut Budget::new(u64::MAX)).ok());
    let runner = Runner::new(program, machine, Arithmetic::Exact);
    let mut deepening = Deepening::new(runner, sum(Vec::from_iter(masses).iter()));
    let strategy: Strategy<_> = &|runner, budget| {
        let Passage { exits, lost } =
            pass(space, entries.to_vec(), budget.left() / 3, runner, budget)?;
        Evaluation::reduced(exits, lost, budget)
    };
    deepening.attempt(strategy, Depth::Complete, budget.left() / 4 * 3, budget)?;
    deepening.deepen(strategy, budget)?;
    Ok(deepening.best)
}
