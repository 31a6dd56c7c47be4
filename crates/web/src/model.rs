//! The state together with the reports that it calls for: what every part of the page is drawn from.

use std::ops::Deref;
use std::rc::Rc;

use pslice_core::algorithm::AlgorithmMove;
use pslice_core::check::{Check, Painting};
use pslice_core::link::View;
use pslice_core::picture::Picture;
use pslice_core::slice::Set;
use pslice_core::trace::{Trace, TraceStep};
use pslice_core::{Fault, Reply, Task};
use yew::prelude::*;

use crate::answers::{Answer, Evaluation, Question, Start, use_answer, use_evaluation};
use crate::estimates::{needs_estimate, use_estimate};
use crate::state::{Pane, State};
use crate::views::{self, GraphMode};

/// The page's state and the engine's reports on it. It is cheap to clone, and compares by identity.
#[derive(Clone)]
pub struct Model(Rc<Parts>);

/// The contents of a [`Model`].
pub struct Parts {
    pub state: UseReducerHandle<State>,
    pub is_embedded: bool,
    /// The picture of the graph, which also holds the slice.
    pub drawing: Answer,
    /// The exact results of the program and its slices.
    pub evaluation: Evaluation,
    /// The report of the present view, if it has one of its own.
    pub detail: Answer,
    /// The result as estimated by sampling, if the present view needs it.
    pub estimation: Evaluation,
}

#[derive(Properties, PartialEq)]
pub struct ModelProps {
    pub model: Model,
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for Model {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

fn question(state: &State, task: Task) -> Question {
    Question { source: state.source.clone(), settings: state.screen.settings(), task }
}

fn picture_in(answer: &Answer) -> Option<&Picture> {
    if let Some(Reply::Picture(picture)) = answer.reply() { Some(picture) } else { None }
}

/// Asks the engine for the reports that the state calls for, and gathers them into a [`Model`].
#[hook]
pub fn use_model(state: UseReducerHandle<State>, is_embedded: bool) -> Model {
    let screen = &state.screen;
    // Only a folded graph changes with the selection, and only the last picture tells if it is folded.
    let is_folded = use_state_eq(|| false);
    let open = screen.node.filter(|_| *is_folded);
    let task = Task::Picture { open, folded: screen.folded.clone() };
    let drawing = use_answer(Some(question(&state, task)), state.start());
    // After an edit the other reports wait for the picture. It then has the processor to itself,
    // and the next report goes to the worker that has just parsed the program.
    let start = if state.is_typing && drawing.is_busy { Start::Later } else { Start::Now };
    let picture = picture_in(&drawing);
    use_effect_with(picture.is_some_and(Picture::is_folded), move |&folded| is_folded.set(folded));

    // An edit may have taken away nodes that were painted.
    let count = picture.map_or(0, |picture| picture.slice.nodes.len() as u32);
    let existing =
        |nodes: &[u32]| nodes.iter().copied().filter(|node| (1..=count).contains(node)).collect();
    let painting = Painting { q: existing(&screen.q), q0: existing(&screen.q0) };
    let compared =
        (state.view() == View::Try).then(|| Painting { q0: Vec::new(), ..painting.clone() });
    let evaluation =
        use_evaluation(Some(question(&state, Task::Result { painting: compared })), start);
    let task = (views::info(state.view()).task)(screen, &painting);
    let detail = use_answer(task.map(|task| question(&state, task)), start);
    let estimation = use_estimate(&state, needs_estimate(&evaluation), start);
    Model(Rc::new(Parts { state, is_embedded, drawing, evaluation, detail, estimation }))
}

impl Model {
    pub fn change(&self, change: impl FnOnce(&mut State) + 'static) {
        self.state.dispatch(Box::new(change));
    }

    /// A listener that makes a change, whatever its event.
    pub fn on<E>(&self, change: impl Fn(&mut State) + Clone + 'static) -> Callback<E> {
        let dispatcher = self.state.dispatcher();
        Callback::from(move |_| dispatcher.dispatch(Box::new(change.clone())))
    }

    pub fn question(&self, task: Task) -> Question {
        question(&self.state, task)
    }

    pub fn picture(&self) -> Option<&Picture> {
        picture_in(&self.drawing)
    }

    pub fn trace(&self) -> Option<&Trace> {
        match (self.state.view(), self.detail.reply()) {
            (View::Step, Some(Reply::Trace(trace))) => Some(trace),
            _ => None,
        }
    }

    pub fn moves(&self) -> Option<&[AlgorithmMove]> {
        match (self.state.view(), self.detail.reply()) {
            (View::Algorithm, Some(Reply::Algorithm(algorithm))) => Some(&algorithm.moves),
            _ => None,
        }
    }

    pub fn check(&self) -> Option<&Check> {
        match (self.state.view(), self.detail.reply()) {
            (View::Try, Some(Reply::Check(check))) => Some(check),
            _ => None,
        }
    }

    /// How many steps or moves the present view has.
    pub fn step_count(&self) -> Option<u32> {
        let count = self.trace().map(|trace| trace.steps.len()).or(self.moves().map(<[_]>::len));
        count.map(|count| count as u32)
    }

    pub fn steps_taken(&self) -> u32 {
        self.state.screen.step.min(self.step_count().unwrap_or(0))
    }

    pub fn current_step(&self) -> Option<&TraceStep> {
        self.trace()?.steps.get(self.steps_taken().checked_sub(1)? as usize)
    }

    pub fn current_move(&self) -> Option<&AlgorithmMove> {
        self.moves()?.get(self.steps_taken().checked_sub(1)? as usize)
    }

    pub fn fault(&self) -> Option<&Fault> {
        let exact = Some(&self.evaluation.answer).filter(|_| !needs_estimate(&self.evaluation));
        [Some(&self.drawing), exact, Some(&self.detail), Some(&self.estimation.answer)]
            .into_iter()
            .find_map(|answer| answer?.fault.as_ref())
    }

    /// The value of `data-pslice-state`.
    pub fn status(&self) -> &'static str {
        match (
            [&self.drawing, &self.evaluation.answer, &self.detail, &self.estimation.answer]
                .iter()
                .any(|answer| answer.is_busy),
            self.fault(),
        ) {
            (true, _) => "busy",
            (_, Some(_)) => "error",
            _ => "ready",
        }
    }

    pub fn graph_mode(&self) -> GraphMode {
        views::info(self.state.view()).graph
    }

    /// The set that the present view shows a node in, or `None` if the view has not put it in one.
    pub fn set_of(&self, id: u32) -> Option<Set> {
        match self.graph_mode() {
            GraphMode::Painting => Some(self.state.painted(id)).filter(|&set| set != Set::Out),
            GraphMode::Moves => {
                let step = self.current_move()?;
                step.q.contains(&id).then_some(Set::Q).or(step.q0.contains(&id).then_some(Set::Q0))
            }
            GraphMode::Slice | GraphMode::Selection | GraphMode::Steps => {
                Some(self.picture()?.slice.nodes.get((id as usize).checked_sub(1)?)?.set)
            }
        }
    }

    pub fn line_of(&self, id: u32) -> Option<u32> {
        Some(self.picture()?.slice.nodes.get((id as usize).checked_sub(1)?)?.line)
    }

    pub fn node_on(&self, line: u32) -> Option<u32> {
        self.picture()?.slice.nodes.iter().find(|node| node.line == line).map(|node| node.id)
    }

    /// The node that the present view is about.
    pub fn focus(&self) -> Option<u32> {
        match self.graph_mode() {
            GraphMode::Steps => self.current_step().map(|step| step.node),
            GraphMode::Selection => self.state.screen.node,
            GraphMode::Slice | GraphMode::Moves | GraphMode::Painting => None,
        }
    }

    /// Handles a click on a node: selects it, and does what the present [`GraphMode`] says.
    pub fn pick(&self, id: u32) {
        let is_hidden = self.picture().is_some_and(|picture| picture.facts(id).is_none());
        let later_visit = self.trace().and_then(|trace| {
            let visits =
                (1..).zip(&trace.steps).filter(|(_, step)| step.node == id).map(|(taken, _)| taken);
            visits.clone().find(|&taken| taken > self.steps_taken()).or(visits.min())
        });
        self.change(move |state| {
            state.screen.node = Some(id);
            match views::info(state.view()).graph {
                GraphMode::Steps => {
                    later_visit.into_iter().for_each(|taken| state.go_to_step(taken))
                }
                _ if is_hidden => {}
                GraphMode::Painting => {
                    let next = match state.painted(id) {
                        Set::Out => Set::Q,
                        Set::Q => Set::Q0,
                        Set::Q0 => Set::Out,
                    };
                    state.paint(id, next);
                }
                GraphMode::Moves => {}
                GraphMode::Slice | GraphMode::Selection => {
                    state.show(View::Why);
                    state.pane = Pane::Views;
                }
            }
        });
    }
}
