//! Multiplies a piece into the network.
//!
//! The quick way runs the piece on every combination of the values that it reads. Some of those may
//! have no mass, so it counts only if none fails, diverges or takes long. The careful way first
//! finds the combinations that have mass, and how much.

use super::FactoredRun;
use super::guard::Reduced;
use super::symbolic::Symbolic;
use super::tabulate::{Piece, Source, Tabulation};
use crate::fault::Stop;
use crate::network::key::{Projection, width};
use crate::network::{Factor, FactorId, Handle, SHORT_ROWS, Variable};
use crate::solve::Lost;
use crate::sorting::sorted;
use crate::{Budget, Value};

/// The quick way is tried on up to `QUICK_ROWS` combinations, or `QUICK_ROWS_PER_NODE` for each
/// node if that is more: a table written as `if`s has as many combinations as nodes.
pub const QUICK_ROWS: usize = 256;
pub const QUICK_ROWS_PER_NODE: usize = 16;
/// With more live variables than this beside the inputs, a component will not become one table, and
/// its marginals are slow. The quick way then takes `QUICK_ROWS_PER_VALUE` combinations for each
/// value of the widest input.
const FEW_VARIABLES: usize = 12;
const QUICK_ROWS_PER_VALUE: usize = 40;
/// The steps allowed for trying a method that may prove too slow.
pub const TRIAL_STEPS: u64 = 30_000;
const TRIAL_STEPS_PER_NODE: u64 = 500;
const PIECE_STEPS: u64 = 60;

/// A function of the values of a piece's arguments.
pub type Function<'a> = &'a dyn Fn(&[Value], &mut Budget) -> Result<Value, Stop>;

impl FactoredRun<'_, '_> {
    /// Applies `function` to `arguments` in the runs where the guard holds.
    pub(super) fn apply(
        &mut self,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
        function: Function,
    ) -> Result<Symbolic, Stop> {
        let constants: Option<Vec<_>> =
            arguments.iter().map(|own| own.constant().cloned()).collect();
        match constants {
            Some(values) => function(&values, budget).map(Symbolic::Constant),
            None => Ok(self.cross(Piece::Value(function), arguments, budget)?.remove(0)),
        }
    }

    /// Applies a `function` that cannot fail to `arguments` in all runs.
    pub(super) fn apply_unguarded(
        &mut self,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
        function: Function,
    ) -> Result<Symbolic, Stop> {
        let guard = std::mem::take(&mut self.guard);
        let value = self.apply(arguments, budget, function);
        self.guard = guard;
        value
    }

    /// Multiplies the factor of `piece` into the network, and accounts for the mass that it loses.
    /// Returns the piece's outputs.
    pub(super) fn cross(
        &mut self,
        piece: Piece,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let mut arguments = self.fitted(arguments, budget)?;
        let guard = match self.reduce_guard(budget)? {
            Reduced::When(condition) => Some(condition),
            Reduced::Always if !self.network.is_empty() => None,
            Reduced::Always | Reduced::Never => return Ok(vec![Symbolic::FALSE; piece.outputs()]),
        };
        let given: Vec<_> = arguments.iter().map(|argument| self.given(argument)).collect();
        arguments.extend(guard.iter().map(|own| Symbolic::Random(own.test.clone())));
        let inputs = self.random_among(&arguments);
        let mut handles = Vec::new();
        arguments.into_iter().for_each(|own| own.each_handle(&mut |own| handles.push(own.clone())));
        budget.spend(PIECE_STEPS + (given.len() + handles.len()) as u64)?;
        let handles = sorted(handles, |handle| handle.variable().id);
        let source = Source { piece, given: &given, guard: guard.as_ref(), inputs: &inputs };
        self.multiply(source, &handles, budget).inspect_err(|_| {
            let mut table = self.network.unfinished.borrow_mut();
            if table.is_empty() {
                table.clone_from(&inputs);
            }
        })
    }

    fn multiply(
        &mut self,
        source: Source,
        handles: &[Handle],
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let inputs = source.inputs;
        let rows = self.network.count_combinations(inputs);
        let is_small =
            inputs.len() == 1 || rows <= QUICK_ROWS.max(QUICK_ROWS_PER_NODE * source.piece.nodes());
        if is_small && let Some(table) = self.quickly(source, budget) {
            return self.enter(table, true, budget);
        }

        self.forget_dead(self.liveness.mentioned(self.at), [self.at; 2], budget)?;
        let (mut ids, live) = self.network.component(inputs, budget)?;
        let widest = inputs.iter().map(|&own| self.network.possible(own).len()).max().unwrap_or(0);
        if !is_small
            && live.len() > inputs.len() + FEW_VARIABLES
            && rows <= QUICK_ROWS_PER_VALUE * widest
            && let Some(table) = self.quickly(source, budget)
        {
            return self.enter(table, true, budget);
        }
        let before = budget.left();
        let margin = self.network.marginal(&ids, inputs, budget)?;
        let joint = match live == inputs {
            true => None,
            false => self.joint(&ids, &live, &margin, before - budget.left(), budget),
        };
        let whole = if live == inputs { Some(&margin) } else { joint.as_ref() };

        // Where the whole component is one table, it can pass through the piece all at once.
        let is_used_up = |own| handles.iter().any(|it| it.variable() == own && it.is_last());
        let carried: Vec<_> = live.iter().copied().filter(|&own| !is_used_up(own)).collect();
        let passes =
            whole.filter(|whole| !ids.is_empty() && groups(whole, &carried) <= margin.rows.len());
        let factor = passes.unwrap_or(&margin);
        let table = self.tabulate(source, factor, passes.map(|_| &carried[..]), budget)?;
        let has_loss = self.must_weigh(&table.lost);
        if has_loss {
            let others = self.network.marginal_outside(&ids, &[], budget)?.scalar(budget)?;
            self.lost.add_scaled(&table.lost, &others.times(&factor.scale, budget)?, budget)?;
        }
        let has_passed = passes.is_some();
        if has_passed || joint.is_some() {
            self.network.discard(&std::mem::take(&mut ids));
        }
        if let Some(joint) = joint.filter(|_| !has_passed) {
            self.network.add(joint, None, budget)?;
        }
        let outputs = self.enter(table, !has_passed, budget)?;
        // Weighing a loss sums over the whole network, so dead variables should not pile up in it.
        if has_loss {
            self.network.sum_out_dead(TRIAL_STEPS, budget)?;
        }
        Ok(outputs)
    }

    /// Tabulates a piece on every combination of its inputs. `None` if that is too costly, fails,
    /// or loses mass that must be weighed.
    fn quickly(&mut self, source: Source, budget: &mut Budget) -> Option<Tabulation> {
        if source.inputs.is_empty() {
            return None;
        }
        let factor = &self.network.combinations(source.inputs).ok()?;
        let tries = if source.piece.is_chain() { 1 } else { factor.rows.len() as u64 };
        let steps = TRIAL_STEPS * tries + TRIAL_STEPS_PER_NODE * source.piece.nodes() as u64;
        let cuts = self.runner.cuts;
        let table = budget.at_most(steps, |budget| self.tabulate(source, factor, None, budget));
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
        let joint = budget.at_most(steps, |budget| self.network.marginal(ids, live, budget));
        self.network.unfinished.take();
        let most = SHORT_ROWS.max(self.network.rows(ids)).max(4 * margin.rows.len());
        joint.ok().filter(|joint| joint.rows.len() <= most)
    }

    /// Whether `lost` has mass that must be weighed now. Unless `weighs_rejections` is set,
    /// rejected mass is found last, as what is missing from 1.
    fn must_weigh(&self, lost: &Lost) -> bool {
        !lost.diverged.is_zero()
            || !lost.unexplored.is_zero()
            || self.weighs_rejections && !lost.rejected.is_zero()
    }

    /// Adds a piece's factor to the network, and returns its outputs.
    fn enter(
        &mut self,
        table: Tabulation,
        is_conditional: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let rejects = !table.lost.rejected.is_zero();
        self.may_reject |= rejects;
        let keeps_mass = is_conditional && !rejects && !self.must_weigh(&table.lost);
        let (factor, outputs) = self.factor(table, budget)?;
        let conditional_of = keeps_mass.then(|| self.random_among(&outputs));
        self.network.add(factor, conditional_of, budget).map(|()| outputs)
    }

    /// Returns `arguments`, with each list as one variable if their items do not fit in one key.
    pub(super) fn fitted(
        &mut self,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        /// The bits of a key that are left for a guard and for outputs.
        const SPARE_BITS: u32 = 32;
        let is_sequence = |own: &Symbolic| matches!(own, Symbolic::Sequence(_));
        let fits = |bits| bits + SPARE_BITS < u128::BITS;
        if !arguments.iter().any(is_sequence)
            || width(&self.random_among(&arguments)).is_ok_and(fits)
        {
            return Ok(arguments);
        }
        arguments.into_iter().map(|argument| self.joined(argument, budget)).collect()
    }
}

/// How many combinations of `variables` the factor has.
fn groups(factor: &Factor, variables: &[Variable]) -> usize {
    let projection = Projection::new(&factor.variables, variables);
    sorted(factor.rows.iter().map(|&(key, _)| projection.apply(key)).collect(), |&key| key).len()
}
