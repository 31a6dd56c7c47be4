//! The current trace of a chain, and a proposal: some of its terms taken out, and others put in.
//!
//! A plain run replaces every term and a factored one only those that it touches. The rest cancel
//! exactly, since scores are integers, so the two accept the same proposals.

use std::cmp::Reverse;
use std::rc::Rc;

use pslice_cfg::{NodeId, Visible};
use pslice_eval::Value;
use rustc_hash::FxHashMap;

use crate::Measure;
use crate::store::is_same;

/// A log-density in fixed point.
pub(super) type Score = i128;

const SCORE_UNIT: f64 = (1u64 << 32) as f64;

/// A log-density below this counts as a density of 0, so that no sum of scores overflows.
const LEAST_LOG: f64 = -1e20;

/// How many addresses that are out of use may be remembered.
const MOST_IDLE_SLOTS: usize = 100_000;

/// The log-density of `value` as a [`Score`], or `None` for a density of 0.
pub(super) fn score(measure: &Measure, value: &Value, is_observed: bool) -> Option<Score> {
    let atom = if is_observed { None } else { measure.log_atom_width(value) };
    let log = measure.log_density(value) + atom.unwrap_or(0.0);
    let units = log * SCORE_UNIT;
    // Conversion to `i64` is done in hardware, and gives the same result where the number fits.
    let is_narrow = units.abs() < i64::MAX as f64;
    (log > LEAST_LOG).then(|| if is_narrow { (units as i64).into() } else { units as Score })
}

/// An interned address: the index of its [`Slot`].
pub(super) type SlotId = u32;

/// An address, as the sampler looks it up.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Named(Rc<String>),
    /// A draw without an address, the piece that it runs in, and how often that has run before.
    Own(Visible, Visible, u32),
}

/// What the chain knows about one address.
#[derive(Default)]
pub(super) struct Slot {
    /// The choice at this address. `None` unless the current run reaches it.
    pub choice: Option<Choice>,
    /// The slot's index in the list of sites or of observations.
    place: u32,
    /// The epoch of the last proposal that took this slot's term out. `reached` is that of the last
    /// to put one in.
    pub released: u64,
    pub reached: u64,
    /// The logarithm of the size of nudges. `nudges` counts the moves that have tuned it.
    pub log_reach: f32,
    pub nudges: u32,
    /// Whether another value has been proposed. `is_free` tells whether one has had a real chance
    /// of being accepted.
    pub is_tried: bool,
    pub is_free: bool,
}

/// The value drawn or observed at one address, with its measure and score.
pub(super) struct Choice {
    pub measure: Measure,
    pub value: Value,
    pub score: Score,
    pub is_observed: bool,
    /// The statement that made the choice. `step` is the position of its piece in the run.
    pub node: NodeId,
    pub step: u32,
}

pub(super) struct ProposedChoice {
    pub slot: SlotId,
    pub choice: Choice,
    /// Whether the value was drawn from its measure, so that its density cancels with that of
    /// proposing it.
    pub is_fresh: bool,
}

#[derive(Default)]
pub(super) struct State {
    ids: FxHashMap<Key, SlotId>,
    pub slots: Vec<Slot>,
    free: Vec<SlotId>,
    /// The addresses drawn in the current run. `observations` has those that are observed.
    pub sites: Vec<SlotId>,
    observations: Vec<SlotId>,
    pub result: Value,
    /// The first draw, if any, that took a value at which floating point distorts its measure.
    pub rounded: Option<NodeId>,

    /// The number of the current proposal.
    pub epoch: u64,
    taken_out: Vec<SlotId>,
    pub put_in: Vec<ProposedChoice>,
    pub new_result: Option<Value>,
}

impl State {
    pub fn slot(&mut self, id: SlotId) -> &mut Slot {
        &mut self.slots[id as usize]
    }

    pub fn choice(&self, id: SlotId) -> Option<&Choice> {
        self.slots[id as usize].choice.as_ref()
    }

    /// The slot of an address, and whether it is a new one.
    pub fn intern(&mut self, key: Key) -> (SlotId, bool) {
        let mut is_new = false;
        let id = *self.ids.entry(key).or_insert_with(|| {
            is_new = true;
            self.free.pop().unwrap_or_else(|| {
                self.slots.push(Slot::default());
                self.slots.len() as SlotId - 1
            })
        });
        (id, is_new)
    }

    /// Begins a proposal that changes nothing.
    pub fn begin(&mut self) {
        self.epoch += 1;
        self.taken_out.clear();
        self.put_in.clear();
        self.new_result = None;
    }

    /// Frees the slots of unused addresses once there are too many, since a computed address may
    /// never recur.
    pub fn forget_idle(&mut self) {
        if self.ids.len() > MOST_IDLE_SLOTS + 2 * (self.sites.len() + self.observations.len()) {
            self.ids.retain(|_, &mut id| {
                let is_used = self.slots[id as usize].choice.is_some();
                if !is_used {
                    self.slots[id as usize] = Slot::default();
                    self.free.push(id);
                }
                is_used
            });
            self.ids.shrink_to_fit();
        }
    }

    pub fn take_out(&mut self, id: SlotId) {
        self.slot(id).released = self.epoch;
        self.taken_out.push(id);
    }

    pub fn take_all_out(&mut self) {
        self.taken_out.extend(self.sites.iter().chain(&self.observations));
    }

    /// Returns the log-ratio of the proposal's density to the current trace's, leaving out the
    /// values that either draws afresh. Also returns the number of sites in the proposal.
    pub fn gain(&self) -> (f64, usize) {
        let (mut gain, mut sites) = (0, self.sites.len());
        for ProposedChoice { slot, choice, is_fresh } in &self.put_in {
            sites += usize::from(!choice.is_observed);
            if choice.is_observed {
                gain += choice.score;
            } else if !is_fresh {
                gain += choice.score - self.choice(*slot).map_or(0, |old| old.score);
            }
        }
        for old in self.taken_out.iter().filter_map(|&id| self.choice(id)) {
            sites -= usize::from(!old.is_observed);
            gain -= if old.is_observed { old.score } else { 0 };
        }
        (gain as f64 / SCORE_UNIT, sites)
    }

    /// Makes the proposal current. The order of the sites depends only on which come and go.
    pub fn accept(&mut self) {
        let (mut gone, mut terms) =
            (std::mem::take(&mut self.taken_out), std::mem::take(&mut self.put_in));
        gone.retain(|&id| self.slots[id as usize].reached != self.epoch);
        let changes_side = |term: &&ProposedChoice| {
            self.choice(term.slot).is_some_and(|old| old.is_observed != term.choice.is_observed)
        };
        gone.extend(terms.iter().filter(changes_side).map(|term| term.slot));
        gone.sort_unstable_by_key(|&id| Reverse(self.slots[id as usize].place));
        gone.drain(..).for_each(|id| self.remove(id));
        for ProposedChoice { slot: id, choice, .. } in terms.drain(..) {
            let list = if choice.is_observed { &mut self.observations } else { &mut self.sites };
            let slot = &mut self.slots[id as usize];
            if !choice.is_observed
                && self.rounded.is_none()
                && choice.measure.is_lost_at(&choice.value)
            {
                self.rounded = Some(choice.node);
            }
            slot.is_free |=
                slot.choice.as_ref().is_some_and(|old| !is_same(&old.value, &choice.value));
            if slot.choice.replace(choice).is_none() {
                slot.place = list.len() as u32;
                list.push(id);
            }
        }
        (self.taken_out, self.put_in) = (gone, terms);
        if let Some(result) = self.new_result.take() {
            self.result = result;
        }
    }

    fn remove(&mut self, id: SlotId) {
        let slot = self.slot(id);
        let (Some(old), place) = (slot.choice.take(), slot.place) else { return };
        let list = if old.is_observed { &mut self.observations } else { &mut self.sites };
        list.swap_remove(place as usize);
        if let Some(&moved) = list.get(place as usize) {
            self.slots[moved as usize].place = place;
        }
    }
}
