//! Hooks that keep a report up to date with its question.

use std::cell::RefCell;
use std::rc::Rc;

use gloo::timers::callback::Timeout;
use pslice_core::result::ResultTable;
use pslice_core::{DEFAULT_BUDGET, Fault, Reply, Request, Settings, Task};
use yew::prelude::*;

use crate::engine::ask;

/// How long typing must pause before work starts.
const TYPING_PAUSE_MS: u32 = 120;

/// An evaluation is tried with a small budget first, and then with ones this many times larger.
const BUDGET_GROWTH: u64 = 4;
const LAST_ATTEMPT: u32 = 3;

/// When a new question is put to a worker.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Now,
    /// Once typing has paused.
    AfterPause,
    /// Not until the hook is called with another `Start`.
    Later,
}

/// A [`Request`] that is cheap to clone and to compare.
#[derive(Clone, PartialEq)]
pub struct Question {
    pub source: Rc<str>,
    pub settings: Settings,
    pub task: Task,
}

impl Question {
    pub fn request(&self) -> Request {
        Request {
            source: self.source.to_string(),
            settings: self.settings.clone(),
            task: self.task.clone(),
        }
    }
}

#[derive(Clone)]
pub struct Answer {
    /// The last reply that was no fault. It stays, so that nothing jumps while the user types.
    good: Option<Rc<Reply>>,
    pub fault: Option<Fault>,
    pub is_busy: bool,
    /// Whether the last good reply answers the present question.
    pub is_current: bool,
}

impl Answer {
    pub fn reply(&self) -> Option<&Reply> {
        self.good.as_deref()
    }

    /// A number that changes whenever the reply does.
    pub fn identity(&self) -> usize {
        self.good.as_ref().map_or(0, |reply| Rc::as_ptr(reply) as usize)
    }
}

#[derive(Default)]
struct Received {
    question: Option<Question>,
    good: Option<Rc<Reply>>,
    fault: Option<Fault>,
}

/// The answer to `question`. A new question cancels the work on the old one.
#[hook]
pub fn use_answer(question: Option<Question>, start: Start) -> Answer {
    let received = use_mut_ref(Received::default);
    let update = use_force_update();
    let is_answered = received.borrow().question == question;
    let store = received.clone();
    use_effect_with(question.clone().filter(|_| start != Start::Later), move |question| {
        let job = Rc::new(RefCell::new(None));
        let timer = question.clone().filter(|_| !is_answered).and_then(|question| {
            let job = job.clone();
            let send = move || {
                job.replace(Some(ask(&question.request(), move |reply| {
                    let mut received = store.borrow_mut();
                    received.question = Some(question.clone());
                    match reply {
                        Reply::Errors(faults) => received.fault = faults.into_iter().next(),
                        good => (received.good, received.fault) = (Some(Rc::new(good)), None),
                    }
                    drop(received);
                    update.force_update();
                })));
            };
            if start == Start::AfterPause {
                return Some(Timeout::new(TYPING_PAUSE_MS, send));
            }
            // Even a timer of 0 ms would wait for the page to be painted, with the worker idle.
            send();
            None
        });
        move || drop((timer, job))
    });
    let received = received.borrow();
    let is_asked = question.is_some();
    Answer {
        good: received.good.clone(),
        fault: received.fault.clone().filter(|_| is_asked),
        is_busy: is_asked && !is_answered,
        is_current: is_asked && is_answered && received.fault.is_none(),
    }
}

/// A comparison that gets tighter bounds for as long as it is left to run.
#[derive(Clone)]
pub struct Evaluation {
    pub answer: Answer,
    /// While a larger budget is being tried: the share of the attempts made, and a way to stop.
    pub refining: Option<(f64, Callback<()>)>,
}

impl Evaluation {
    pub fn comparison(&self) -> Option<&ResultTable> {
        if let Some(Reply::Result(comparison)) = self.answer.reply() {
            Some(comparison)
        } else {
            None
        }
    }
}

#[derive(Clone, Default, PartialEq)]
struct Attempt {
    question: Option<Question>,
    number: u32,
    is_stopped: bool,
}

#[hook]
pub fn use_evaluation(question: Option<Question>, start: Start) -> Evaluation {
    let last = use_state(Attempt::default);
    let attempt = if last.question == question {
        (*last).clone()
    } else {
        Attempt { question, ..Attempt::default() }
    };
    let budget = Some(DEFAULT_BUDGET / BUDGET_GROWTH.pow(LAST_ATTEMPT - attempt.number));
    let budgeted = attempt.question.clone().map(|question| Question {
        settings: Settings { budget, ..question.settings },
        ..question
    });
    let mut evaluation = Evaluation { answer: use_answer(budgeted, start), refining: None };

    let is_settled = evaluation.comparison().is_none_or(ResultTable::is_settled);
    let answer = &mut evaluation.answer;
    let goes_on =
        answer.is_current && !is_settled && !attempt.is_stopped && attempt.number < LAST_ATTEMPT;
    let next = Attempt { number: attempt.number + u32::from(goes_on), ..attempt };
    if goes_on || answer.is_busy && next.number > 0 {
        let stopped = Attempt { number: next.number - 1, is_stopped: true, ..next.clone() };
        let last = last.clone();
        let share = f64::from(next.number) / f64::from(LAST_ATTEMPT + 1);
        evaluation.refining = Some((share, Callback::from(move |()| last.set(stopped.clone()))));
        (answer.is_busy, answer.is_current) = (true, true);
    }
    use_effect_with(next, move |next| {
        if *last != *next {
            last.set(next.clone());
        }
    });
    evaluation
}
