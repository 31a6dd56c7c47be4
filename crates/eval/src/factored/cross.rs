//! Multiplies a region into the network.
//!
//! The quick way runs the region on every combination of the values that it reads. Some of those
//! may have no mass, so it counts only if none fails, diverges or takes long. The careful way first
//! finds the combinations that have mass, and how much.

use super::FactoredRun;
use super::region::{Region, RegionKind};
use super::tabulate::{Given, Source, Tabulation};
use crate::Budget;
use crate::fault::Stop;
use crate::network::key::Projection;
use crate::network::{Factor, FactorId, SHORT_ROWS, Variable};
use crate::solve::Lost;
use crate::sorting::sorted;

/// The quick way is tried on up to `QUICK_ROWS` combinations, or `QUICK_ROWS_PER_NODE` for each
/// node if that is more: a table written as `if`s has as many combinations as nodes.
const QUICK_ROWS: usize = 256;
const QUICK_ROWS_PER_NODE: usize = 16;
/// The steps allowed for trying a method that may prove too slow.
pub const TRIAL_STEPS: u64 = 30_000;
const TRIAL_STEPS_PER_NODE: u64 = 500;
const REGION_STEPS: u64 = 60;

impl FactoredRun<'_, '_> {
    /// Multiplies the factor of `region` into the network, and accounts for the mass that it loses.
    pub(super) fn cross(&mut self, region: &Region, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(REGION_STEPS + region.needs.len() as u64)?;
        let given: Vec<_> = region.needs.iter().map(|&variable| self.given(variable)).collect();
        let inputs = random_among(&given);
        if let Some(table) = self.quickly(region, &given, &inputs, budget) {
            return self.enter(region, table, true, budget);
        }

        self.forget_dead(region.start, region.start, budget)?;
        let (mut ids, live) = self.network.component(&inputs, budget)?;
        let before = budget.left();
        let margin = self.network.marginal(&ids, &inputs, budget)?;
        let joint = match live == inputs {
            true => None,
            false => self.joint(&ids, &live, &margin, before - budget.left(), budget),
        };
        let whole = if live == inputs { Some(&margin) } else { joint.as_ref() };

        // Where the whole component is one table, it can pass through the region all at once.
        let used_up = random_among(&Vec::from_iter(region.uses_up.iter().map(|&v| self.given(v))));
        let carried: Vec<_> = live.iter().copied().filter(|v| !used_up.contains(v)).collect();
        let passes =
            whole.filter(|whole| !ids.is_empty() && groups(whole, &carried) <= margin.rows.len());
        let source = Source {
            given: &given,
            factor: passes.unwrap_or(&margin),
            carried: passes.map(|_| &carried[..]),
        };
        let scale = &source.factor.scale;
        let table = self.tabulate(region, source, budget)?;
        if self.must_weigh(&table.lost) {
            let others = self.network.marginal_outside(&ids, &[], budget)?.scalar(budget)?;
            self.lost.add_scaled(&table.lost, &others.times(scale, budget)?, budget)?;
        }
        let (has_passed, has_loss) = (passes.is_some(), self.must_weigh(&table.lost));
        if has_passed || joint.is_some() {
            self.network.discard(&std::mem::take(&mut ids));
        }
        if let Some(joint) = joint.filter(|_| !has_passed) {
            self.network.add(joint, None, budget)?;
        }
        self.enter(region, table, !has_passed, budget)?;
        // Weighing a loss sums over the whole network, so dead variables should not pile up in it.
        if has_loss { self.network.sum_out_dead(TRIAL_STEPS, budget) } else { Ok(()) }
    }

    /// Tabulates the region on every combination of its `inputs`. `None` if that is too costly,
    /// fails, or loses mass that must be weighed.
    fn quickly(
        &mut self,
        region: &Region,
        given: &[Given],
        inputs: &[Variable],
        budget: &mut Budget,
    ) -> Option<Tabulation> {
        let most = match inputs {
            [] => return None,
            [_] => usize::MAX,
            _ => QUICK_ROWS.max(QUICK_ROWS_PER_NODE * region.nodes),
        };
        let factor = &self.network.combinations(inputs, most)?;
        let tries = if let RegionKind::Chain = region.kind { 1 } else { factor.rows.len() as u64 };
        let steps = TRIAL_STEPS * tries + TRIAL_STEPS_PER_NODE * region.nodes as u64;
        let (cuts, source) = (self.runner.cuts, Source { given, factor, carried: None });
        let table = budget.at_most(steps, |budget| self.tabulate(region, source, budget));
        self.runner.cuts = cuts;
        table.ok().filter(|table| !self.must_weigh(&table.lost))
    }

    /// Computes a component as one table over its `live` variables, if that is about as cheap as
    /// its marginal `margin`.
    fn joint(
        &self,
        ids: &[FactorId],
        live: &[Variable],
        margin: &Factor,
        margin_steps: u64,
        budget: &mut Budget,
    ) -> Option<Factor> {
        let steps = TRIAL_STEPS + 2 * margin_steps;
        let joint =
            budget.at_most(steps, |budget| self.network.marginal(ids, live, budget)).ok()?;
        let most = SHORT_ROWS.max(self.network.rows(ids)).max(4 * margin.rows.len());
        (joint.rows.len() <= most).then_some(joint)
    }

    /// Whether `lost` has mass that must be weighed now. Unless `weighs_rejections` is set,
    /// rejected mass is found last, as what is missing from 1.
    fn must_weigh(&self, lost: &Lost) -> bool {
        !lost.diverged.is_zero()
            || !lost.unexplored.is_zero()
            || self.weighs_rejections && !lost.rejected.is_zero()
    }

    /// Adds the region's factor to the network, and binds the program variables in its `gives` to
    /// their new network variables.
    fn enter(
        &mut self,
        region: &Region,
        table: Tabulation,
        is_conditional: bool,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let rejects = !table.lost.rejected.is_zero();
        self.may_reject |= rejects;
        let keeps_mass = is_conditional && !rejects && !self.must_weigh(&table.lost);
        let (factor, outputs) = table.into_factor(&mut self.network, budget)?;
        region.uses_up.iter().chain(&region.gives).for_each(|&variable| self.forget(variable));
        self.random.extend(region.gives.iter().copied().zip(outputs.iter().copied()));
        self.network.add(factor, keeps_mass.then_some(outputs), budget)
    }
}

/// The network variables among `given`, sorted.
pub fn random_among(given: &[Given]) -> Vec<Variable> {
    let random = |given: &Given| if let Given::Random(own) = given { Some(*own) } else { None };
    sorted(given.iter().filter_map(random).collect(), |variable| variable.id)
}

/// How many combinations of `variables` the factor has.
fn groups(factor: &Factor, variables: &[Variable]) -> usize {
    let projection = Projection::new(&factor.variables, variables);
    sorted(factor.rows.iter().map(|&(key, _)| projection.apply(key)).collect(), |&key| key).len()
}
