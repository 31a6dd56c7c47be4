//! The views that the tabs show, and the table that lists them.

mod algorithm;
mod compare;
mod contexts;
mod distributions;
mod factors;
mod panes;
mod properties;
mod result;
mod rewrites;
mod sample;
mod stages;
mod step;
mod try_it;
mod why;

use pslice_core::check::Painting;
use pslice_core::link::{Screen, View};
use pslice_core::{Method, Task};
use yew::prelude::*;

use crate::answers::Answer;
use crate::model::Model;
pub use contexts::contexts;
pub use result::verdict;
pub use step::course_class;
pub use try_it::has_painted;
pub use why::why_chain;

/// All that the rest of the page knows of a view.
pub struct ViewInfo {
    /// The text on its tab.
    pub label: &'static str,
    /// Whether it has something to say about the present program and method.
    pub is_offered: fn(&Model) -> bool,
    /// The report that it asks for, which arrives as the model's `detail`.
    pub task: fn(&Screen, &Painting) -> Option<Task>,
    pub draw: fn(&Model) -> Html,
    pub graph: GraphMode,
}

/// What the graph shows beside a view, and so what a click on a node does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GraphMode {
    /// The slice. A click opens the Why view on the node.
    Slice,
    /// The slice, with the selected node in focus.
    Selection,
    /// The slice, with the present step's node in focus. A click goes to the node's next step.
    Steps,
    /// The sets of the algorithm's present move.
    Moves,
    /// The user's own sets. A click paints the node.
    Painting,
}

/// Makes [`ALL`] and [`info`].
macro_rules! views {
    ($($view:ident => $info:path,)*) => {
        /// Every view, in the order of the tabs.
        pub const ALL: &[View] = &[$(View::$view),*];

        pub fn info(view: View) -> &'static ViewInfo {
            match view { $(View::$view => &$info,)* }
        }
    };
}

views! {
    Graph => panes::GRAPH,
    Slice => panes::SLICE,
    Result => result::INFO,
    Step => step::INFO,
    Why => why::INFO,
    Properties => properties::INFO,
    Contexts => contexts::INFO,
    Stages => stages::INFO,
    Rewrites => rewrites::INFO,
    Algorithm => algorithm::INFO,
    Try => try_it::INFO,
    Compare => compare::INFO,
    Factors => factors::INFO,
    Sample => sample::INFO,
}

fn has_calls(model: &Model) -> bool {
    model.picture().is_some_and(|picture| !picture.graph.regions.is_empty())
}

/// Whether the slice is the slicing pair of the program as written, with no rewrites.
fn is_plain_pair(model: &Model) -> bool {
    model.state.screen.method == Method::Pair && !model.state.screen.simplify
}

fn dimmed_unless_current(answer: &Answer, content: Html) -> Html {
    html! { <div class={classes!("flow", (!answer.is_current).then_some("stale"))}>{ content }</div> }
}

/// The placeholder that a view shows while it has no report.
fn placeholder(model: &Model) -> Html {
    html! { <p class="aside">{ if model.fault().is_some() { "Mend the program to see this." } else { "Working…" } }</p> }
}
