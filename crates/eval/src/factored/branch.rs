//! Passes a branch on a random variable, by a fork or as one region.

use std::rc::Rc;

use pslice_cfg::Visible;
use pslice_syntax::VarId;
use pslice_syntax::ast::Expr;

use super::cross::QUICK_ROWS;
use super::memo::Name;
use super::region::Region;
use super::symbolic::Symbolic;
use super::tabulate::Piece;
use super::{FactoredRun, Grain, Step};
use crate::Budget;
use crate::fault::Stop;
use crate::network::SHORT_ROWS;

/// Branches fork this many deep, which bounds the recursion. A deeper one is a region.
const MOST_NESTED: usize = 64;

/// A branch forks if its region reads more combinations than this for each of its nodes. A table
/// written as `if`s has about as many combinations as nodes, and is best left whole.
const FORK_ROWS_PER_NODE: usize = 64;

impl FactoredRun<'_, '_> {
    /// Passes a branch that reads a random variable: as one region if that is small, and otherwise
    /// by a fork.
    pub(super) fn branch(
        &mut self,
        test: &Expr,
        join: Visible,
        budget: &mut Budget,
    ) -> Result<Step, Stop> {
        let (program, at) = (self.runner.program, self.at);
        let region = self.region(join, budget)?;
        let reads_sequence = program.uses(at).iter().any(|&variable| self.is_sequence(variable));
        let mut truth = if reads_sequence { Some(self.truth(test, budget)?) } else { None };
        let is_random = truth.as_ref().is_none_or(|truth| truth.constant().is_none());
        if is_random && !self.should_fork(&region, budget)? {
            drop(truth);
            self.cross_region(&region, budget)?;
            return Ok(Step::To(join));
        }
        Ok(match truth.take().map_or_else(|| self.truth(test, budget), Ok)? {
            Symbolic::Random(test) => Step::Fork(test),
            known => Step::To(program.successor(at, known.is_same(&Symbolic::TRUE))),
        })
    }

    /// Whether to follow both sides of the branch that starts `region`, and not to tabulate it whole.
    fn should_fork(&mut self, region: &Region, budget: &mut Budget) -> Result<bool, Stop> {
        if self.nesting >= MOST_NESTED || self.grain == Grain::Coarse {
            return Ok(false);
        }
        let has_items = |own: &VarId| {
            let is_list = || self.runner.machine.get(*own).items().is_some();
            let is_set = region.gives.contains(own) && !self.random.contains_key(own);
            self.is_sequence(*own) || is_set && is_list()
        };
        if !region.is_loop && region.needs.iter().any(has_items) {
            return Ok(true);
        }
        let needs: Vec<_> = region.needs.iter().map(|&variable| self.get(variable)).collect();
        budget.spend(
            needs.iter().filter(|own| own.constant().is_none()).map(|own| own.size() as u64).sum(),
        )?;
        if !region.is_loop {
            if !self.is_narrow(&needs, QUICK_ROWS.max(FORK_ROWS_PER_NODE * region.nodes)) {
                return Ok(true);
            }
            // A chain's states hold all that is live inside the region, which only a trial can tell.
            if region.is_chain && !self.trials.contains_key(&region.start) {
                let is_quick = self.is_quick(Piece::Region(region), needs.clone(), budget)?;
                // The trial ran in the working store, which holds the constants.
                region.needs.iter().zip(needs).for_each(|(&own, value)| self.set(own, value));
                self.trials.insert(region.start, is_quick);
            }
            return Ok(self.trials.get(&region.start) == Some(&false));
        }
        if self.is_narrow(&needs, SHORT_ROWS) {
            return Ok(false);
        }
        // A search through the inputs, or through their pairs, ends within this many rounds.
        let most_rounds = self.random_among(&needs).len().saturating_pow(2);
        let forks = self.forks.entry(region.start).or_default();
        *forks += 1;
        Ok(*forks <= most_rounds)
    }

    /// The region from the current node to `join`.
    pub(super) fn region(
        &mut self,
        join: Visible,
        budget: &mut Budget,
    ) -> Result<Rc<Region>, Stop> {
        if let Some(known) = self.regions.get(&self.at) {
            return Ok(known.clone());
        }
        let region = Rc::new(Region::new(self.at, join, self.liveness, self.runner));
        budget.spend(30 + 8 * region.nodes as u64)?;
        Ok(self.regions.entry(self.at).or_insert(region).clone())
    }

    /// Multiplies a region into the network as one piece.
    pub(super) fn cross_region(
        &mut self,
        region: &Region,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if region.has_counter
            && self.counters.take().is_some_and(|own| own.solve(self.runner, budget))
        {
            // The caller takes the result from the counters, so this run is over.
            return Err(Stop::OutOfBudget);
        }
        self.at = region.start;
        let arguments = region.needs.iter().map(|&variable| self.get(variable)).collect();
        region.uses_up.iter().chain(&region.gives).for_each(|&variable| self.forget(variable));
        let values = self.cross(
            Piece::Region(region),
            Some(Name::Region(region.start, region.until)),
            arguments,
            budget,
        )?;
        region.gives.iter().zip(values).for_each(|(&target, value)| self.assign(target, value));
        Ok(())
    }
}
