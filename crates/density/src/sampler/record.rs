//! The current run, with which piece read which value: the path that it takes through Böck and
//! Cito's unrolled graph (section 4.1), and the dependences along it.
//!
//! A change is followed from the piece that draws it to the readers of each value that it alters,
//! in the order of the run. So each round of a loop has factors of its own, and no loop needs to be
//! unrolled in the text.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pslice_eval::{Budget, Value};

use super::runner::{Change, Extent, Halt, PiecePosition, Runner};
use super::state::SlotId;
use crate::store::is_same;

const NONE: u32 = u32::MAX;

/// The steps of the current run, with the def-use links between them.
#[derive(Default)]
pub(super) struct Record {
    steps: Vec<Step>,
    /// Each value that a piece wrote to a variable, and each initial value that one read.
    cells: Vec<Cell>,
    reads: Vec<Read>,
    /// The addresses of each step: one entry for each sample statement of its piece.
    slots: Vec<SlotId>,
    /// The latest cell of each variable, while the run is being recorded.
    latest: Vec<u32>,

    waiting: BinaryHeap<Reverse<u32>>,
    /// The steps that the proposal has rerun. `overwritten` has the old values of the cells that it
    /// changed.
    redone: Vec<u32>,
    overwritten: Vec<(u32, Value)>,
}

/// One execution of a piece.
struct Step {
    place: PiecePosition,
    /// The index of this step's first entry in the record's `reads`. Likewise `cells` and `slots`.
    reads: u32,
    cells: u32,
    slots: u32,
    is_waiting: bool,
    address_may_change: bool,
}

struct Cell {
    value: Value,
    /// The head of the linked list of this cell's reads, which continues through [`Read::earlier`].
    last_read: u32,
}

struct Read {
    cell: u32,
    step: u32,
    earlier: u32,
    is_in_address: bool,
}

impl Record {
    /// Replays the current run and records it.
    pub fn take(&mut self, runner: &mut Runner, budget: &mut Budget) -> Result<(), Halt> {
        let model = runner.model;
        self.steps.clear();
        self.cells.clear();
        self.reads.clear();
        self.slots.clear();
        self.latest.clear();
        self.latest.resize(model.program.cfg().variables().count(), NONE);
        runner.change = Change::Nothing;
        runner.bounded(budget, |runner, budget| {
            let mut next = Some(model.program.start());
            while let Some(at) = next {
                let (place, piece) = (runner.enter(at)?, &model.pieces[at.index()]);
                budget.take(piece.reads.len() + piece.writes.len());
                self.add_step(runner, place);
                next = runner.piece(place, Extent::All, budget)?;
                for &variable in &piece.writes {
                    self.latest[variable.index()] = self.add_cell(runner.store.get(variable));
                }
            }
            Ok(())
        })?;
        self.accept(runner);
        Ok(())
    }

    fn add_step(&mut self, runner: &Runner, place: PiecePosition) {
        let (piece, reads) = (&runner.model.pieces[place.at.index()], self.reads.len() as u32);
        for &(variable, is_in_address) in &piece.reads {
            if self.latest[variable.index()] == NONE {
                self.latest[variable.index()] = self.add_cell(runner.store.get(variable));
            }
            let cell = self.latest[variable.index()];
            let earlier = std::mem::replace(
                &mut self.cells[cell as usize].last_read,
                self.reads.len() as u32,
            );
            self.reads.push(Read { cell, step: place.step, earlier, is_in_address });
        }
        let (cells, slots) = (self.cells.len() as u32, self.slots.len() as u32);
        self.steps.push(Step {
            place,
            reads,
            cells,
            slots,
            is_waiting: false,
            address_may_change: false,
        });
        self.slots.resize(self.slots.len() + piece.samples, NONE);
    }

    fn add_cell(&mut self, value: &Value) -> u32 {
        self.cells.push(Cell { value: value.clone(), last_read: NONE });
        self.cells.len() as u32 - 1
    }

    /// Builds a proposal by propagating the runner's change from `step` to the steps that depend on
    /// it. The caller then accepts or undoes it.
    pub fn follow(
        &mut self,
        step: u32,
        runner: &mut Runner,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        runner.state.begin();
        self.wake(step, false);
        while let Some(Reverse(step)) = self.waiting.pop() {
            self.redo(step, runner, budget)?;
        }
        Ok(())
    }

    fn wake(&mut self, index: u32, is_in_address: bool) {
        let step = &mut self.steps[index as usize];
        if !std::mem::replace(&mut step.is_waiting, true) {
            step.address_may_change = false;
            self.waiting.push(Reverse(index));
        }
        step.address_may_change |= is_in_address;
    }

    fn redo(&mut self, index: u32, runner: &mut Runner, budget: &mut Budget) -> Result<(), Halt> {
        self.steps[index as usize].is_waiting = false;
        let Step { place, reads, cells, slots, address_may_change, .. } =
            self.steps[index as usize];
        let piece = &runner.model.pieces[place.at.index()];
        self.redone.push(index);
        for (&(variable, _), read) in piece.reads.iter().zip(&self.reads[reads as usize..]) {
            runner.store.set(variable, self.cells[read.cell as usize].value.clone());
        }
        let slots = &self.slots[slots as usize..][..piece.samples];
        slots.iter().filter(|&&slot| slot != NONE).for_each(|&slot| runner.state.take_out(slot));
        let known = slots.first().copied().filter(|_| piece.join.is_none() && !address_may_change);
        let next = runner.piece(place, Extent::Part(known), budget)?;
        if next != self.steps.get(index as usize + 1).map(|step| step.place.at) {
            return Err(Halt::NeedsFullRun);
        }
        for (&variable, cell) in piece.writes.iter().zip(cells..) {
            let (value, Cell { value: old, last_read }) =
                (runner.store.get(variable), &mut self.cells[cell as usize]);
            if is_same(value, old) {
                continue;
            }
            self.overwritten.push((cell, std::mem::replace(old, value.clone())));
            let mut next = *last_read;
            while let Some(&Read { step, earlier, is_in_address, .. }) =
                self.reads.get(next as usize)
            {
                self.wake(step, is_in_address);
                budget.take(1);
                next = earlier;
            }
        }
        Ok(())
    }

    pub fn accept(&mut self, runner: &mut Runner) {
        for index in self.redone.drain(..) {
            let step = &self.steps[index as usize];
            let samples = runner.model.pieces[step.place.at.index()].samples;
            self.slots[step.slots as usize..][..samples].fill(NONE);
        }
        for of_step in runner.state.put_in.chunk_by(|one, next| one.choice.step == next.choice.step)
        {
            let first = self.steps[of_step[0].choice.step as usize].slots as usize;
            self.slots[first..].iter_mut().zip(of_step).for_each(|(slot, term)| *slot = term.slot);
        }
        self.overwritten.clear();
        runner.state.accept();
    }

    pub fn undo(&mut self) {
        self.overwritten.drain(..).for_each(|(cell, old)| self.cells[cell as usize].value = old);
        self.waiting.drain().for_each(|Reverse(step)| self.steps[step as usize].is_waiting = false);
        self.redone.clear();
    }
}
