//! The page's state: all that the user can change.

use std::rc::Rc;

use pslice_core::gallery::{self, Example};
use pslice_core::import::is_foreign;
use pslice_core::link::{Presentation, Screen, View};
use pslice_core::slice::Set;
use pslice_core::{Method, Settings};
use yew::prelude::*;

use crate::answers::Start;

#[derive(Clone, PartialEq)]
pub struct State {
    pub source: Rc<str>,
    /// The rest of what a link holds. Its own `source` is empty, since the state is cloned often.
    pub screen: Screen,
    pub presentation: Presentation,
    /// Counts the programs opened, so that the editor knows when to replace its text.
    pub opening: u32,
    /// Whether the program has been edited since it was opened.
    pub is_edited: bool,
    /// Whether the last change was an edit, which more are likely to follow.
    pub is_typing: bool,
    /// The example that was opened. It outlasts edits, since a lesson may ask for one.
    pub example: Option<Example>,
    pub pane: Pane,
    pub is_playing: bool,
    pub speed: f64,
    /// Whether an exercise's answer has been revealed.
    pub is_revealed: bool,
    pub notice: Option<Notice>,
}

/// The one pane that a narrow screen shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Pane {
    Program,
    Graph,
    Views,
}

/// A message in the banner above the panes.
#[derive(Clone, PartialEq)]
pub enum Notice {
    BadLink(String),
    Problem(String),
    /// A link has taken the place of this draft.
    Draft(Rc<str>),
}

pub type Change = Box<dyn FnOnce(&mut State)>;

impl Reducible for State {
    type Action = Change;

    fn reduce(self: Rc<Self>, change: Change) -> Rc<Self> {
        let mut state = Rc::unwrap_or_clone(self);
        state.is_typing = false;
        change(&mut state);
        Rc::new(state)
    }
}

impl State {
    pub fn new(screen: Screen, presentation: Presentation) -> Self {
        let mut state = Self {
            source: "".into(),
            screen: Screen::default(),
            presentation,
            opening: 0,
            is_edited: false,
            is_typing: false,
            example: None,
            pane: Pane::Program,
            is_playing: false,
            speed: 1.0,
            is_revealed: false,
            notice: None,
        };
        state.open(screen);
        state
    }

    pub fn open(&mut self, mut screen: Screen) {
        self.source = std::mem::take(&mut screen.source).into();
        self.example = gallery::with_source(&self.source);
        self.pane = match screen.view {
            View::Graph => Pane::Graph,
            View::Result | View::Slice => Pane::Program,
            _ => Pane::Views,
        };
        self.screen = screen;
        self.opening += 1;
        (self.is_edited, self.is_playing, self.is_revealed, self.notice) =
            (false, false, false, None);
    }

    pub fn edit(&mut self, source: String) {
        if !is_foreign(&source) {
            self.clear_query();
        }
        // An example's note outlasts an edit, but not a whole new program.
        let has_line_of = |example: &Example| {
            example.source().lines().any(|line| line.len() > 1 && source.contains(line))
        };
        self.example = self.example.filter(has_line_of);
        self.source = source.into();
        (self.is_edited, self.is_typing, self.is_playing) = (true, true, false);
    }

    pub fn whole_screen(&self) -> Screen {
        Screen { source: self.source.to_string(), view: self.view(), ..self.screen.clone() }
    }

    /// When to start on a question that the last change has raised.
    pub fn start(&self) -> Start {
        if self.is_typing { Start::AfterPause } else { Start::Now }
    }

    pub fn hides_answer(&self) -> bool {
        self.presentation.exercise && !self.is_revealed
    }

    pub fn view(&self) -> View {
        if self.hides_answer() { View::Try } else { self.screen.view }
    }

    pub fn show(&mut self, view: View) {
        if view != self.screen.view {
            (self.screen.view, self.screen.step, self.is_playing) = (view, 0, false);
        }
    }

    /// Switches the slicing method. The abstract method opens the Properties view, since it must
    /// first be told what to keep.
    pub fn choose_method(&mut self, method: Method) {
        self.screen.method = method;
        match self.screen.view {
            _ if method == Method::Abstract => self.show(View::Properties),
            View::Properties => self.show(View::Result),
            _ => {}
        }
    }

    pub fn go_to_step(&mut self, step: u32) {
        (self.screen.step, self.is_playing) = (step, false);
    }

    /// The set that the user has put a node in, in the Try it view.
    pub fn painted(&self, node: u32) -> Set {
        match (self.screen.q.contains(&node), self.screen.q0.contains(&node)) {
            (true, _) => Set::Q,
            (_, true) => Set::Q0,
            _ => Set::Out,
        }
    }

    pub fn paint(&mut self, node: u32, set: Set) {
        for (nodes, colour) in [(&mut self.screen.q, Set::Q), (&mut self.screen.q0, Set::Q0)] {
            nodes.retain(|&other| other != node);
            nodes.extend((colour == set).then_some(node));
            nodes.sort_unstable();
        }
    }

    pub fn clear_query(&mut self) {
        (self.screen.query, self.screen.evidence) = Default::default();
    }

    pub fn has_criterion(&self) -> bool {
        self.screen.at.is_some() || !self.criterion_names().is_empty()
    }

    /// The variables that are sliced for, each with its property if it has one.
    pub fn criterion_names(&self) -> Vec<String> {
        let Settings { mut vars, properties, .. } = self.screen.settings();
        vars.retain(|name| !properties.iter().any(|each| each.split(':').next() == Some(name)));
        [vars, properties].concat()
    }

    pub fn clear_criterion(&mut self) {
        (self.screen.at, self.screen.vars, self.screen.properties) = Default::default();
    }
}

/// Adds `item`, or takes it out if it is there.
pub fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) {
    match items.iter().position(|other| *other == item) {
        Some(position) => drop(items.remove(position)),
        None => items.push(item),
    }
}
