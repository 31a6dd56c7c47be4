//! The program, and its slice as text.

use pslice_core::link::View;
use pslice_core::slice::Set;
use yew::prelude::*;

use super::editor::SourceEditor;
use crate::model::Model;
use crate::state::State;
use crate::widgets::{button, prose};

/// The most lines of a slice that the page shows. A longer slice can still be saved whole.
const MAX_SLICE_LINES: usize = 2_000;
const MAX_ASSUMPTIONS: usize = 3;

pub fn program(model: &Model) -> Html {
    html! {
        <section class="pane program" aria-label="Program and slice">
            <div class="heading"><h2>{ "Program" }</h2></div>
            <SourceEditor model={model.clone()} />
            if !model.is_embedded { <div class="slice">{ slice_text(model) }</div> }
        </section>
    }
}

pub fn slice_text(model: &Model) -> Html {
    let slice =
        model.picture().map(|picture| &picture.slice).filter(|_| model.state.view() != View::Try);
    let count = slice.map(|slice| match slice.ids(Set::Q).len() {
        kept if kept == slice.size => format!("{kept} of {} nodes", slice.nodes.len()),
        _ => format!("{} nodes, from {}", slice.size, slice.nodes.len()),
    });
    let text = slice.map(|slice| match slice.program.match_indices('\n').nth(MAX_SLICE_LINES) {
        Some((end, _)) => format!(
            "{}\n// … and more: save the slice from the Export menu to see it all",
            &slice.program[..end]
        ),
        None => slice.program.clone(),
    });
    html! {
        <>
            <div class="heading"><h2>{ "Slice" }</h2><span class="count">{ count.unwrap_or_default() }</span></div>
            { criterion(model) }
            for assumption in slice.iter().flat_map(|slice| &slice.assumptions).take(MAX_ASSUMPTIONS) {
                <p class="assumption">{ prose(&assumption.sentence) }</p>
            }
            if let Some(text) = text {
                <pre class={classes!("slice-text", (!model.drawing.is_current).then_some("stale"))} tabindex="0">{ text }</pre>
            } else if model.state.view() == View::Try {
                <p class="aside">{ "Hidden while you try to find it." }</p>
            }
        </>
    }
}

fn criterion(model: &Model) -> Html {
    let screen = &model.state.screen;
    if !model.state.has_criterion() {
        return html! {};
    }
    let place = screen.at.map_or(" at End".into(), |node| format!(" just before node {node}"));
    html! {
        <p class="criterion">
            <span>{ "For " }<code>{ model.state.criterion_names().join(", ") }</code>{ place }</span>
            { button("Slice for the result", model.on(State::clear_criterion)) }
        </p>
    }
}
