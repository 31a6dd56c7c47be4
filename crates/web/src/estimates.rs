//! Keeps a sampled estimate up to date, and refines it round by round until it is done or stopped.

use pslice_core::link::{Screen, View};
use pslice_core::sample::{DEFAULT_SEED, Estimate, EstimateOptions, ROUNDS};
use pslice_core::{Reply, Task};
use yew::prelude::*;

use crate::answers::{Evaluation, Question, Start, use_answer};
use crate::state::State;

/// Whether the program has no exact result, and can be sampled instead.
pub fn needs_estimate(exact: &Evaluation) -> bool {
    exact.answer.fault.as_ref().is_some_and(|fault| fault.needs_sampling)
}

pub fn seed(screen: &Screen) -> u32 {
    screen.reseeded.wrapping_add(DEFAULT_SEED as u32)
}

impl Evaluation {
    pub fn estimate(&self) -> Option<&Estimate> {
        if let Some(Reply::Estimate(estimate)) = self.answer.reply() {
            Some(estimate)
        } else {
            None
        }
    }
}

#[derive(Clone, Default, PartialEq)]
struct Progress {
    /// The first round's question. The rounds start again when it changes.
    question: Option<Question>,
    round: u32,
    is_stopped: bool,
}

/// Asks for an estimate and refines it. The Sample view always has one, and the Result view has one
/// if it `is_needed`.
#[hook]
pub fn use_estimate(state: &State, is_needed: bool, start: Start) -> Evaluation {
    let in_depth = state.view() == View::Sample;
    let question = |round| {
        (in_depth || is_needed && state.view() == View::Result).then(|| Question {
            source: state.source.clone(),
            settings: state.screen.settings(),
            task: Task::Estimate(EstimateOptions { round, seed: seed(&state.screen), in_depth }),
        })
    };
    let last = use_state(Progress::default);
    let mut progress = (*last).clone();
    if progress.question != question(0) {
        progress = Progress { question: question(0), ..Progress::default() };
    }
    let answer = use_answer(question(progress.round), start);
    let mut estimation = Evaluation { answer, refining: None };

    let is_last = progress.is_stopped || estimation.estimate().is_none_or(|found| found.is_last);
    let answer = &mut estimation.answer;
    let goes_on = answer.is_current && !is_last;
    progress.round += u32::from(goes_on);
    if goes_on || answer.is_busy && progress.round > 0 {
        let stopped = Progress { round: progress.round - 1, is_stopped: true, ..progress.clone() };
        let (last, share) = (last.clone(), f64::from(progress.round) / f64::from(ROUNDS));
        estimation.refining = Some((share, Callback::from(move |()| last.set(stopped.clone()))));
        (answer.is_busy, answer.is_current) = (true, true);
    }
    use_effect_with(progress, move |progress| {
        if *last != *progress {
            last.set(progress.clone());
        }
    });
    estimation
}
