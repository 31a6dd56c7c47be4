//! Runs the program towards a proposal. A draw keeps the value that its address has in the current
//! trace where it can, and is otherwise made afresh.

use pslice_cfg::{NodeId, Visible};
use pslice_eval::addresses::reached_twice;
use pslice_eval::{Budget, Stop, Value};
use pslice_syntax::VarId;

use super::Model;
use super::state::{Choice, Key, ProposedChoice, SlotId, State, score};
use crate::address::Statement;
use crate::limits::MAX_RUN_STEPS;
use crate::store::Store;
use crate::{Generator, Measure};

/// The budget steps that it costs to remember a new address.
const ADDRESS_STEPS: usize = 50;

/// What a proposal does to the current trace.
pub(super) enum Change {
    /// Draws every value afresh.
    Whole,
    Site {
        slot: SlotId,
        value: Value,
        is_fresh: bool,
    },
    Nothing,
}

/// Why a run gives no proposal.
pub(super) enum Halt {
    /// This node's factor is 0.
    Zero(NodeId),
    /// The run never ends, or is cut off and treated as endless.
    Endless,
    /// A partial rerun departs from the recorded run, so a full run is needed.
    NeedsFullRun,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stop(stop)
    }
}

/// Statistics on the work that a chain has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub proposals: u64,
    pub accepted: u64,
    /// How often a sample statement's density was computed, or an observe tested.
    pub factors: u64,
    /// The number of runs that were cut off at the [limit](Model::limit).
    pub cut_off: u64,
}

/// The position of one execution of a piece within a run.
#[derive(Clone, Copy)]
pub(super) struct PiecePosition {
    pub at: Visible,
    /// How many pieces ran before this one. `visit` counts only those that start at the same node.
    pub step: u32,
    pub visit: u32,
}

/// How much of the current run a proposal reruns.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    All,
    /// Only some pieces are rerun. Holds the slot of this piece's address, if that cannot have
    /// changed.
    Part(Option<SlotId>),
}

/// Runs pieces of the model to build a proposal.
pub(super) struct Runner<'a> {
    pub model: &'a Model<'a>,
    pub store: Store<'a>,
    pub state: State,
    pub random: Generator,
    pub change: Change,
    pub counts: Counts,
    /// How often the piece at each visible node has run in this run.
    pub visits: Vec<u32>,
    /// How many pieces have run in this run.
    pub length: u32,
    initial: Vec<(VarId, Value)>,
}

impl<'a> Runner<'a> {
    pub fn new(model: &'a Model<'a>, random: Generator) -> Self {
        let store = Store::new(model.program.cfg(), model.machine);
        Self {
            initial: model.written.iter().map(|&set| (set, store.get(set).clone())).collect(),
            visits: vec![0; model.pieces.len()],
            length: 0,
            model,
            store,
            state: State::default(),
            random,
            change: Change::Whole,
            counts: Counts::default(),
        }
    }

    /// Runs the whole program.
    pub fn run(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        self.bounded(budget, |runner, budget| {
            let mut next = Some(runner.model.program.start());
            while let Some(at) = next {
                let place = runner.enter(at)?;
                next = runner.piece(place, Extent::All, budget)?;
            }
            Ok(())
        })
    }

    /// Resets the store and calls `run` to make a whole run from Start, within the limits on a
    /// run's length and steps.
    pub fn bounded(
        &mut self,
        budget: &mut Budget,
        run: impl FnOnce(&mut Self, &mut Budget) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        self.state.begin();
        self.state.take_all_out();
        self.initial.iter().for_each(|(variable, value)| self.store.set(*variable, value.clone()));
        self.visits.fill(0);
        self.length = 0;
        let ending = budget.at_most(MAX_RUN_STEPS, |budget| {
            budget.take(1 + self.initial.len() / 4);
            run(self, budget)
        });
        match ending {
            Err(Halt::Stop(Stop::OutOfBudget)) if budget.left() == 0 => return ending,
            Err(Halt::Stop(Stop::OutOfBudget)) => {}
            _ if self.length > self.model.limit() => {}
            _ => {
                self.model.note_end(self.length);
                return ending;
            }
        }
        self.counts.cut_off += 1;
        self.model.note_cut(self.length);
        Err(Halt::Endless)
    }

    /// Counts the piece at `at` as the next of a whole run, and returns its position. Fails past
    /// the limit on a run's length.
    pub fn enter(&mut self, at: Visible) -> Result<PiecePosition, Halt> {
        let place = PiecePosition { at, step: self.length, visit: self.visits[at.index()] };
        self.visits[at.index()] += 1;
        self.length += 1;
        if self.length > self.model.limit() { Err(Halt::Endless) } else { Ok(place) }
    }

    /// Runs one piece. Returns the start of the next, or `None` if this one is End.
    pub fn piece(
        &mut self,
        place: PiecePosition,
        extent: Extent,
        budget: &mut Budget,
    ) -> Result<Option<Visible>, Halt> {
        let program = &self.model.program;
        if place.at == program.end() {
            self.state.new_result = Some(self.store.result(budget)?);
            return Ok(None);
        }
        let (join, mut at) = (self.model.pieces[place.at.index()].join, place.at);
        loop {
            let id = program.node(at);
            let (node, mut outcome) = (&program.cfg()[id], true);
            if let Some(statement) = Statement::of(node) {
                self.sample(at, statement, place, extent, budget)?;
            } else if node.is_forever() {
                return Err(Halt::Endless);
            } else {
                outcome = self.store.execute(id, budget)?;
                self.counts.factors += u64::from(node.is_observe());
                if !outcome && node.is_observe() {
                    return Err(Halt::Zero(id));
                }
            }
            at = program.successor(at, outcome);
            if join.is_none_or(|join| at == join) {
                return Ok(Some(at));
            }
        }
    }

    fn sample(
        &mut self,
        at: Visible,
        statement: Statement,
        place: PiecePosition,
        extent: Extent,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let node = self.model.program.node(at);
        let slot = match extent {
            Extent::Part(Some(known)) => known,
            _ => self.address(at, statement, place, extent, budget)?,
        };
        let (measure, is_observed) =
            (self.measure(at, statement, budget)?, statement.observed.is_some());
        // The trace keeps indices into a table or a list, so the values there are free to change.
        let (measure, rows) = if is_observed { (measure, None) } else { measure.by_index() };
        let (value, is_fresh) = match statement.observed {
            Some(observed) => (self.store.value(node, observed, budget)?, false),
            None => self.propose(slot, &measure),
        };
        self.counts.factors += 1;
        let score = score(&measure, &value, is_observed).ok_or(Halt::Zero(node))?;
        if let Some(target) = statement.target {
            self.store
                .set(target, rows.map_or_else(|| value.clone(), |rows| value.picked_from(&rows)));
        }
        self.state.slot(slot).reached = self.state.epoch;
        let choice = Choice { measure, value, score, is_observed, node, step: place.step };
        self.state.put_in.push(ProposedChoice { slot, choice, is_fresh });
        Ok(())
    }

    fn address(
        &mut self,
        at: Visible,
        statement: Statement,
        place: PiecePosition,
        extent: Extent,
        budget: &mut Budget,
    ) -> Result<SlotId, Halt> {
        let node = self.model.program.node(at);
        let name = statement
            .address
            .map(|address| self.store.address(node, address, budget))
            .transpose()?;
        let key = name.clone().map_or(Key::Own(at, place.at, place.visit), Key::Named);
        let (id, is_new) = self.state.intern(key);
        let length = name.as_ref().map_or(0, |name| name.len());
        if !budget.take(length / 8 + if is_new { ADDRESS_STEPS + length } else { 0 }) {
            return Err(Stop::OutOfBudget.into());
        }
        let (epoch, slot) = (self.state.epoch, self.state.slot(id));
        if let (Some(address), Some(name), true) = (statement.address, name, slot.reached == epoch)
        {
            return Err(Halt::Stop(reached_twice(&Value::Text(name).brief(), address.span).into()));
        }
        // Another piece has the address now, and may or may not keep it.
        let is_taken = slot.choice.is_some() && slot.released != epoch;
        if is_taken && matches!(extent, Extent::Part(_)) { Err(Halt::NeedsFullRun) } else { Ok(id) }
    }

    fn measure(
        &self,
        at: Visible,
        statement: Statement,
        budget: &mut Budget,
    ) -> Result<Measure, Stop> {
        let fixed = self.model.fixed_measures[at.index()].as_ref();
        if let Some(measure) = fixed.and_then(|fixed| fixed.get()) {
            return if budget.take(measure.steps()) {
                Ok(measure.clone())
            } else {
                Err(Stop::OutOfBudget)
            };
        }
        let measure =
            self.store.measure(self.model.program.node(at), statement.distribution, budget)?;
        fixed.inspect(|fixed| drop(fixed.set(measure.clone())));
        Ok(measure)
    }

    /// Chooses a draw's value in the proposal. Also returns whether it was drawn afresh.
    fn propose(&mut self, id: SlotId, measure: &Measure) -> (Value, bool) {
        match (&self.change, self.state.choice(id)) {
            (Change::Site { slot, value, is_fresh }, _) if *slot == id => {
                (value.clone(), *is_fresh)
            }
            (Change::Site { .. } | Change::Nothing, Some(old))
                if !old.is_observed && old.measure.is_like(measure) =>
            {
                (old.value.clone(), false)
            }
            _ => (measure.draw(&mut self.random), true),
        }
    }
}
