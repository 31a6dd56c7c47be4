//! One Markov chain over traces.
//!
//! A move picks one of the n *sites* (drawn addresses) of the trace, gives it a new value, and runs
//! on. Draws that the new run shares with the old keep their values, and the others are made
//! afresh, so their densities cancel with those of proposing them. With n′ sites in the new trace,
//! the move is accepted with probability n/n′ times the ratio of the remaining factors.
//!
//! Under hard observes, single changes may never lead from one part of the posterior to another.
//! So about once in n moves a whole trace is proposed from the prior.

use libm::{exp, log};
use pslice_cfg::NodeId;
use pslice_eval::{Budget, Stop, Value};
use rand::RngExt;

use super::record::Record;
use super::runner::{Change, Counts, Halt, Runner};
use super::state::{Choice, SlotId, score};
use super::{Model, NoStart};
use crate::Generator;
use crate::limits::MAX_RUN_STEPS;
use crate::store::is_same;

/// The share of single-site moves that redraw the site from its measure. The others nudge its value
/// by a random-walk step.
const FRESH_SHARE: f64 = 0.25;

/// The best share of accepted moves for a random walk in one dimension.
const TARGET_ACCEPTANCE: f32 = 0.44;
const TUNING_RATE: f32 = 2.0;
const LOG_REACHES: (f32, f32) = (-40.0, 3.0);

/// A move that loses more log-density than this is as good as impossible.
const LEAST_GAIN_IN_REACH: f64 = -25.0;

/// A value more probable than this is nearly certain: a whole-trace proposal seldom changes two
/// such draws at once.
const NEARLY_CERTAIN: f64 = 0.95;

/// The budget steps that a move costs, apart from the pieces that it runs.
const MOVE_STEPS: usize = 10;

/// One Metropolis–Hastings chain over the traces of a [`Model`].
pub struct Chain<'a> {
    runner: Runner<'a>,
    /// The recorded current run. `None` for a chain that runs the whole program at each move.
    record: Option<Record>,
    is_recorded: bool,
    /// On average, one move in this many proposes a whole trace. It must not depend on the chain's
    /// current state.
    sweep: u64,
}

impl<'a> Chain<'a> {
    /// Creates a chain, searching for a first trace until the budget runs out. `is_factored`
    /// changes only the chain's cost, not its samples.
    pub fn new(
        model: &'a Model<'a>,
        random: Generator,
        is_factored: bool,
        budget: &mut Budget,
    ) -> Result<Self, NoStart> {
        let mut runner = Runner::new(model, random);
        runner.start(budget)?;
        runner.counts.factors = 0;
        let sweep = runner.state.sites.len() as u64 + 1;
        Ok(Self { runner, record: is_factored.then(Record::default), is_recorded: false, sweep })
    }

    /// What the program returns on the current trace.
    pub fn result(&self) -> &Value {
        &self.runner.state.result
    }

    /// The values drawn in the current trace. A draw from a table or a list gives indices into it.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let state = &self.runner.state;
        state.sites.iter().filter_map(|&site| Some(&state.choice(site)?.value))
    }

    /// The draws that no single-site move has been able to change, and whose other values are too
    /// rare for whole-trace proposals to try. Those values may be impossible, or may hold most of
    /// the posterior.
    pub fn stuck(&self) -> impl Iterator<Item = NodeId> {
        let state = &self.runner.state;
        let slots = state.sites.iter().map(|&site| &state.slots[site as usize]);
        let choices =
            slots.filter(|slot| slot.is_tried && !slot.is_free).flat_map(|slot| &slot.choice);
        let is_nearly_certain = |choice: &&Choice| {
            matches!(choice.value, Value::Bool(_) | Value::Int(_))
                && exp(choice.measure.log_density(&choice.value)) > NEARLY_CERTAIN
        };
        choices.filter(is_nearly_certain).map(|choice| choice.node)
    }

    /// The first draw, if any, that took a value at which floating point distorts its measure.
    pub fn rounded(&self) -> Option<NodeId> {
        self.runner.state.rounded
    }

    pub fn counts(&self) -> Counts {
        self.runner.counts
    }

    /// Makes one move. While `is_tuning`, the chain learns how far to nudge each address, and its
    /// states must not be used as samples.
    pub fn step(&mut self, is_tuning: bool, budget: &mut Budget) -> Result<(), Stop> {
        if !budget.take(MOVE_STEPS) {
            return Err(Stop::OutOfBudget);
        }
        let Runner { state, random, .. } = &mut self.runner;
        state.forget_idle();
        let is_accepted = if state.sites.is_empty() {
            // A run without a draw is the only one that the program has.
            true
        } else if random.random_range(0..self.sweep) == 0 {
            self.runner.change = Change::Whole;
            self.try_in_full(budget)?
        } else {
            let site = state.sites[random.random_range(0..state.sites.len() as u64) as usize];
            let is_fresh = random.random::<f64>() < FRESH_SHARE;
            let is_accepted = self.try_site(site, is_fresh, budget)?;
            if is_tuning && !is_fresh {
                self.tune(site, is_accepted);
            }
            is_accepted
        };
        self.runner.counts.proposals += 1;
        self.runner.counts.accepted += u64::from(is_accepted);
        Ok(())
    }

    fn tune(&mut self, site: SlotId, is_accepted: bool) {
        let slot = self.runner.state.slot(site);
        slot.nudges = slot.nudges.saturating_add(1);
        let error = f32::from(u8::from(is_accepted)) - TARGET_ACCEPTANCE;
        let tuned = slot.log_reach + TUNING_RATE * error / (slot.nudges as f32).sqrt();
        slot.log_reach = tuned.clamp(LOG_REACHES.0, LOG_REACHES.1);
    }

    fn try_site(
        &mut self,
        site: SlotId,
        is_fresh: bool,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let Runner { state, random, .. } = &mut self.runner;
        let slot = &state.slots[site as usize];
        let Some(old) = &slot.choice else { return Ok(false) };
        budget.take(old.measure.steps());
        let is_smooth = |value: &Value| old.measure.log_atom_width(value).is_none();
        let value = match is_fresh {
            true => Some(old.measure.draw(random)),
            // No nudge could lead back to an atom.
            false if !is_smooth(&old.value) => None,
            false => {
                old.measure.nudge(&old.value, exp(slot.log_reach.into()), random).filter(is_smooth)
            }
        };
        let Some(value) = value.filter(|value| score(&old.measure, value, false).is_some()) else {
            return Ok(false);
        };
        if is_same(&value, &old.value) {
            return Ok(true);
        }
        state.slot(site).is_tried = true;
        if let Some(record) = self.record.as_mut().filter(|_| !self.is_recorded) {
            // Where this fails, so will the full run below, which then says why.
            self.is_recorded = record.take(&mut self.runner, budget).is_ok();
        }
        self.runner.change = Change::Site { slot: site, value, is_fresh };
        match self.try_in_part(site, budget) {
            Some(outcome) => outcome,
            None => self.try_in_full(budget),
        }
    }

    /// Tries the change by rerunning only the pieces that it affects. Returns whether it was
    /// accepted, or `None` if it needs a full run.
    fn try_in_part(&mut self, site: SlotId, budget: &mut Budget) -> Option<Result<bool, Stop>> {
        let record = self.record.as_mut().filter(|_| self.is_recorded)?;
        let (step, random) = (self.runner.state.choice(site)?.step, self.runner.random.clone());
        let ending =
            budget.at_most(MAX_RUN_STEPS, |budget| record.follow(step, &mut self.runner, budget));
        let outcome = match ending {
            // The full run can tell whether this run was too long or the whole budget ran out.
            Err(Halt::NeedsFullRun | Halt::Stop(Stop::OutOfBudget)) => {
                self.runner.random = random;
                None
            }
            ending => Some(self.runner.decide(ending)),
        };
        match outcome {
            Some(Ok(true)) => record.accept(&mut self.runner),
            _ => record.undo(),
        }
        outcome
    }

    fn try_in_full(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let ending = self.runner.run(budget);
        let is_accepted = self.runner.decide(ending)?;
        if is_accepted {
            self.runner.state.accept();
            self.is_recorded = false;
        }
        Ok(is_accepted)
    }
}

impl Runner<'_> {
    /// Decides whether to accept the proposal, given how its run ended.
    fn decide(&mut self, ending: Result<(), Halt>) -> Result<bool, Stop> {
        match ending {
            Ok(()) => {}
            Err(Halt::Stop(stop)) => return Err(stop),
            Err(Halt::Zero(_) | Halt::Endless | Halt::NeedsFullRun) => return Ok(false),
        }
        let ((mut gain, sites), before) = (self.state.gain(), self.state.sites.len());
        if sites != before && !matches!(self.change, Change::Whole) {
            gain += log(before as f64 / sites as f64);
        }
        if let Change::Site { slot, .. } = self.change {
            self.state.slot(slot).is_free |= gain > LEAST_GAIN_IN_REACH;
        }
        Ok(gain >= 0.0 || self.random.random::<f64>() < exp(gain))
    }
}
