//! The search for a trace of positive density.
//!
//! Half of the work goes into plain runs from the prior. These would never pass a thousand
//! observes in a row, so the other half goes into runs that, at a failed observation, make again
//! only the draws since the last one.

use pslice_cfg::{NodeId, Visible};
use pslice_eval::{Budget, Stop, Value};
use pslice_syntax::{Diagnostic, VarId};

use super::runner::{Change, Extent, Halt, Runner};
use crate::limits::MAX_RUN_STEPS;

/// The most times that the draws before one observation are retried.
const PATIENCE: u32 = 20_000;

/// The steps that one run may spend on retries. This leaves it enough not to be taken for endless.
const MOST_RETRY_STEPS: u64 = MAX_RUN_STEPS / 4;

/// Why no trace of positive density was found to start a chain from.
#[derive(Debug)]
pub enum NoStart {
    Failure(Diagnostic),
    NotFound {
        tries: u64,
        /// The node that rejected the run which came furthest.
        rejected_at: Option<NodeId>,
        /// How many of the runs did not end.
        endless: u64,
    },
}

/// An undo log of the run since it last passed an observation.
#[derive(Default)]
struct Stretch {
    pieces: Vec<Visible>,
    overwritten: Vec<(VarId, Value)>,
    first_term: usize,
    retries: u32,
}

impl Runner<'_> {
    pub fn start(&mut self, budget: &mut Budget) -> Result<(), NoStart> {
        let (mut tries, mut endless, mut furthest) = (0, 0, None);
        let mut spent = [0, 0];
        self.change = Change::Whole;
        loop {
            self.state.forget_idle();
            let (is_patient, left) = (spent[1] < spent[0], budget.left());
            let ending = if is_patient {
                self.bounded(budget, Self::run_patiently)
            } else {
                self.run(budget)
            };
            spent[usize::from(is_patient)] += left - budget.left();
            tries += 1;
            match ending {
                Ok(()) => {
                    self.state.accept();
                    return Ok(());
                }
                Err(Halt::Stop(Stop::Failure(failure))) => return Err(NoStart::Failure(*failure)),
                Err(Halt::Stop(Stop::OutOfBudget)) => break,
                Err(Halt::Zero(node)) => furthest = furthest.max(Some((self.length, node))),
                Err(Halt::Endless | Halt::NeedsFullRun) => endless += 1,
            }
        }
        Err(NoStart::NotFound { tries, rejected_at: furthest.map(|(_, node)| node), endless })
    }

    fn run_patiently(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        let (mut next, mut stretch) = (Some(self.model.program.start()), Stretch::default());
        let mut patience_left = MOST_RETRY_STEPS;
        while let Some(at) = next {
            let (place, piece) = (self.enter(at)?, &self.model.pieces[at.index()]);
            stretch.pieces.push(at);
            let before = piece.writes.iter().map(|&set| (set, self.store.get(set).clone()));
            stretch.overwritten.extend(before);
            let left = budget.left();
            let ending = self.piece(place, Extent::All, budget);
            if stretch.retries > 0 {
                patience_left = patience_left.saturating_sub(left - budget.left());
            }
            let has_drawn =
                || self.state.put_in[stretch.first_term..].iter().any(|term| term.is_fresh);
            next = match ending {
                Err(Halt::Zero(_))
                    if stretch.retries < PATIENCE && patience_left > 0 && has_drawn() =>
                {
                    self.take_back(&mut stretch)
                }
                Ok(next) if piece.observes => {
                    stretch = Stretch { first_term: self.state.put_in.len(), ..Stretch::default() };
                    next
                }
                other => other?,
            };
        }
        Ok(())
    }

    /// Undoes the stretch, and returns the piece with which it began.
    fn take_back(&mut self, stretch: &mut Stretch) -> Option<Visible> {
        for (variable, value) in stretch.overwritten.drain(..).rev() {
            self.store.set(variable, value);
        }
        for term in self.state.put_in.drain(stretch.first_term..) {
            self.state.slots[term.slot as usize].reached = 0;
        }
        let first = stretch.pieces.first().copied();
        self.length -= stretch.pieces.len() as u32;
        stretch.pieces.drain(..).for_each(|at| self.visits[at.index()] -= 1);
        stretch.retries += 1;
        first
    }
}
