//! What the tabs show.

mod algorithm;
mod contexts;
mod distributions;
mod factors;
mod methods;
mod properties;
mod result;
mod rewrites;
mod sample;
mod sli;
mod step;
mod try_it;
mod why;

use pslice_core::link::View;
use yew::prelude::*;

use crate::answers::Answer;
use crate::model::Model;
use crate::panes::slice_text;
pub use contexts::contexts;
pub use result::verdict;
pub use sample::has_draws;
pub use step::course_class;
pub use try_it::has_painted;
pub use why::why_chain;

pub fn draw(model: &Model, view: View) -> Html {
    match view {
        View::Graph => html! {},
        View::Slice => html! { <div class="slice">{ slice_text(model) }</div> },
        View::Step => step::view(model),
        View::Why => dimmed_unless_current(&model.drawing, why::view(model)),
        View::Algorithm => dimmed_unless_current(&model.detail, algorithm::view(model)),
        View::Try => try_it::view(model),
        View::Stages => dimmed_unless_current(&model.detail, sli::view(model)),
        View::Rewrites => dimmed_unless_current(&model.detail, rewrites::view(model)),
        View::Compare => dimmed_unless_current(&model.detail, methods::view(model)),
        View::Factors => factors::view(model),
        View::Sample => sample::view(model),
        View::Contexts => dimmed_unless_current(&model.detail, contexts::view(model)),
        View::Properties => properties::view(model),
        View::Result => result::view(model),
    }
}

fn dimmed_unless_current(answer: &Answer, content: Html) -> Html {
    html! { <div class={classes!("flow", (!answer.is_current).then_some("stale"))}>{ content }</div> }
}

/// In place of a report that has never come.
fn awaited(model: &Model) -> Html {
    html! { <p class="aside">{ if model.fault().is_some() { "Mend the program to see this." } else { "Working…" } }</p> }
}
