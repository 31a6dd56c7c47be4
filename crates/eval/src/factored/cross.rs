//! Multiplies a piece into the network.
//!
//! The quick way runs the piece on every combination of the values that it reads. Some of those may
//! have no mass, so it counts only if none fails, diverges or takes long. The careful way first
//! finds the combinations that have mass, and how much.

use std::rc::Rc;

use super::FactoredRun;
use super::guard::{Condition, Reduced};
use super::memo::{Known, Name};
use super::symbolic::Symbolic;
use super::tabulate::{Given, Piece, Source, Table};
use crate::fault::Stop;
use crate::network::key::{Projection, width};
use crate::network::{Factor, FactorId, Handle, SHORT_ROWS, Variable};
use crate::runner::Depth;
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
/// A piece that a loop repeats takes the quick way, so that its table is remembered, unless fewer
/// than one combination in this many has mass.
const SPARSEST: usize = 32;
/// The steps allowed for trying a method that may prove too slow.
pub const TRIAL_STEPS: u64 = 30_000;
const TRIAL_STEPS_PER_NODE: u64 = 500;
const TRIAL_STEPS_PER_CHAIN: u64 = 3_000;
const PIECE_STEPS: u64 = 60;

/// A function of the values of a piece's arguments.
pub type Function<'a> = &'a dyn Fn(&[Value], &mut Budget) -> Result<Value, Stop>;

/// The arguments of a piece and its guard, as in [`Source`].
struct Reads {
    given: Vec<Given>,
    guard: Option<Condition>,
    inputs: Vec<Variable>,
    /// One handle for each variable that is read, which keeps it alive until the piece is done.
    handles: Vec<Handle>,
}

impl Reads {
    fn of<'a>(&'a self, piece: Piece<'a>, name: Option<Name>) -> Source<'a> {
        Source { piece, name, given: &self.given, guard: self.guard.as_ref(), inputs: &self.inputs }
    }
}

impl FactoredRun<'_, '_> {
    /// Applies `function` to `arguments` in the runs where the guard holds.
    pub(super) fn apply(
        &mut self,
        name: Option<Name>,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
        function: Function,
    ) -> Result<Symbolic, Stop> {
        match arguments.iter().map(|own| own.constant().cloned()).collect::<Option<Vec<_>>>() {
            Some(values) => function(&values, budget).map(Symbolic::Constant),
            None => Ok(self.cross(Piece::Value(function), name, arguments, budget)?.remove(0)),
        }
    }

    /// Applies a `function` that cannot fail to `arguments` in all runs.
    pub(super) fn apply_unguarded(
        &mut self,
        name: Option<Name>,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
        function: Function,
    ) -> Result<Symbolic, Stop> {
        let guard = std::mem::take(&mut self.guard);
        let value = self.apply(name, arguments, budget, function);
        self.guard = guard;
        value
    }

    /// Multiplies the factor of `piece` into the network, and accounts for the mass that it loses.
    /// Returns the piece's outputs.
    pub(super) fn cross(
        &mut self,
        piece: Piece,
        name: Option<Name>,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let Some(reads) = self.reads(arguments, budget)? else {
            return Ok(vec![Symbolic::FALSE; piece.outputs()]);
        };
        self.multiply(reads.of(piece, name), &reads.handles, budget).inspect_err(|_| {
            let mut table = self.network.unfinished.borrow_mut();
            if table.is_empty() {
                table.clone_from(&reads.inputs);
            }
        })
    }

    /// Whether the quick way can tabulate `piece`.
    pub(super) fn is_quick(
        &mut self,
        piece: Piece,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let Some(reads) = self.reads(arguments, budget)? else { return Ok(true) };
        let is_small = self.network.count_combinations(&reads.inputs) <= SHORT_ROWS;
        Ok(is_small && self.quickly(reads.of(piece, None), budget).is_some())
    }

    /// What a piece with these arguments reads. `None` if no run comes to it.
    fn reads(
        &mut self,
        arguments: Vec<Symbolic>,
        budget: &mut Budget,
    ) -> Result<Option<Reads>, Stop> {
        let mut arguments = self.fit_in_key(arguments, budget)?;
        let guard = match self.reduce_guard(budget)? {
            Reduced::When(condition) => Some(condition),
            Reduced::Always if !self.network.is_empty() => None,
            Reduced::Always | Reduced::Never => return Ok(None),
        };
        let given: Vec<_> = arguments.iter().map(|argument| self.given(argument)).collect();
        arguments.extend(guard.iter().map(|own| Symbolic::Random(own.test.clone())));
        let (inputs, mut handles) = (self.random_among(&arguments), Vec::new());
        arguments.iter().for_each(|own| own.each_handle(&mut |own| handles.push(own.clone())));
        budget.spend(PIECE_STEPS + (given.len() + handles.len()) as u64)?;
        let handles = sorted(handles, |handle| handle.variable().id);
        Ok(Some(Reads { given, guard, inputs, handles }))
    }

    fn multiply(
        &mut self,
        source: Source,
        handles: &[Handle],
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        let inputs = source.inputs;
        let rows = self.network.count_combinations(inputs);
        let key = self.key(source, rows, budget);
        let is_small = match self.memo.get(key.as_ref()) {
            Some(Known::Table(table)) => {
                budget.spend(2 * table.rows() as u64)?;
                return self.enter(Table::clone(table), inputs, true, budget);
            }
            Some(Known::WorthTabulating) => true,
            None => {
                inputs.len() == 1
                    || rows <= QUICK_ROWS.max(QUICK_ROWS_PER_NODE * source.piece.nodes())
            }
        };
        if is_small && let Some(table) = self.quickly(source, budget) {
            if key.is_some() {
                self.memo.insert(key, Known::Table(Rc::new(table.clone())));
            }
            return self.enter(table, inputs, true, budget);
        }

        self.forget_dead(self.liveness.mentioned(self.at), [self.at; 2], budget)?;
        let (mut ids, live) = self.network.component(inputs, budget)?;
        let widest = inputs.iter().map(|&own| self.network.possible(own).len()).max().unwrap_or(0);
        if !is_small
            && live.len() > inputs.len() + FEW_VARIABLES
            && rows <= QUICK_ROWS_PER_VALUE * widest
            && let Some(table) = self.quickly(source, budget)
        {
            return self.enter(table, inputs, true, budget);
        }
        let before = budget.left();
        let margin = self.network.marginal(&ids, inputs, budget)?;
        if !is_small && SPARSEST * margin.rows.len() >= rows {
            self.memo.insert(key, Known::WorthTabulating);
        }
        let joint = match live == inputs {
            true => None,
            false => self.joint(&ids, &live, &margin, before - budget.left(), budget),
        };
        let whole = if live == inputs { Some(&margin) } else { joint.as_ref() };

        // Where the whole component is one table, it can pass through the piece all at once.
        let is_used_up = |own| handles.iter().any(|it| it.variable() == own && it.is_last());
        let carried: Vec<_> = live.iter().copied().filter(|&own| !is_used_up(own)).collect();
        let is_short = |whole: &&Factor| {
            whole.rows.len() <= margin.rows.len() || groups(whole, &carried) <= margin.rows.len()
        };
        let passes = whole.filter(|_| !ids.is_empty()).filter(is_short);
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
        let kept = if has_passed { &carried } else { inputs };
        let outputs = self.enter(table.finish(budget)?, kept, !has_passed && !has_loss, budget)?;
        // Weighing a loss sums over the whole network, so dead variables should not pile up in it.
        if has_loss {
            self.network.sum_out_dead(TRIAL_STEPS, budget)?;
        }
        Ok(outputs)
    }

    /// Tabulates a piece on every combination of its inputs. `None` if that is too costly, fails,
    /// or loses mass that must be weighed.
    fn quickly(&mut self, source: Source, budget: &mut Budget) -> Option<Table> {
        // With no inputs the careful way costs no more, and can weigh what is left unexplored.
        let may_be_cut = source.piece.is_chain() || self.runner.depth() != Depth::Complete;
        if source.inputs.is_empty() && may_be_cut {
            return None;
        }
        let factor = &self.network.combinations(source.inputs).ok()?;
        let steps_per_row = match source.piece {
            // The careful way lets many rows share a loop's chain.
            Piece::Region(region) if region.is_loop => 0,
            Piece::Region(region) if region.is_chain => TRIAL_STEPS_PER_CHAIN,
            _ => TRIAL_STEPS,
        };
        let steps = TRIAL_STEPS
            + steps_per_row * factor.rows.len() as u64
            + TRIAL_STEPS_PER_NODE * source.piece.nodes() as u64;
        let cuts = self.runner.cuts;
        let table = budget.at_most(steps, |budget| self.tabulate(source, factor, None, budget));
        self.runner.cuts = cuts;
        table.ok().filter(|table| !self.must_weigh(&table.lost))?.finish(budget).ok()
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

    /// Adds a piece's table over the variables `kept` to the network, and returns its outputs. It
    /// `is_conditional` if, but for what it rejects, it is a distribution of the outputs.
    fn enter(
        &mut self,
        Table { mut factor, outputs, rejects }: Table,
        kept: &[Variable],
        is_conditional: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Symbolic>, Stop> {
        self.may_reject |= rejects;
        let (mut values, mut made) = (Vec::new(), Vec::new());
        for mut output in outputs {
            values.push(if output.len() > 1 {
                let handle = self.new_variable(output, budget)?;
                made.push(handle.variable());
                Symbolic::Random(handle)
            } else {
                output.pop().map_or(Symbolic::FALSE, Symbolic::Constant)
            });
        }
        factor.variables = [kept, &made].concat();
        self.network.add(factor, (is_conditional && !rejects).then_some(made), budget)?;
        Ok(values)
    }

    /// Returns `arguments`, with each list as one variable if their items do not fit in one key.
    pub(super) fn fit_in_key(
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
