//! The tabs of the views, and on a narrow screen those of the panes.

use gloo::utils::document;
use pslice_core::link::View;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::estimates::needs_estimate;
use crate::model::Model;
use crate::state::Pane;
use crate::views;
use crate::widgets::{Menu, item};

pub fn switcher(model: &Model) -> Html {
    let tab = |(pane, label): (Pane, &str)| {
        let is_shown = (model.state.pane == pane).to_string();
        html! { <button type="button" class="tab" aria-pressed={is_shown} onclick={model.on(move |state| state.pane = pane)}>{ label }</button> }
    };
    let panes = [(Pane::Program, "Program"), (Pane::Graph, "Graph"), (Pane::Views, "Explore")];
    html! { if !model.is_embedded { <nav class="switcher" aria-label="Panes">{ for panes.map(tab) }</nav> } }
}

/// A view, with the label of its tab.
type Offer = (View, &'static str);

/// How many views get a tab when the rest go in the More menu.
const MOST_TABS: usize = 5;

/// The views to offer, the most relevant first. A view is offered where it has something to say
/// about the method, and while it is open.
fn offered(model: &Model) -> Vec<Offer> {
    let mut all = views::ALL.to_vec();
    if needs_estimate(&model.evaluation) {
        // Where the result is sampled, the views on sampling come before those on the slicing pair.
        let first = all.iter().position(|&view| view == View::Algorithm).unwrap_or(0);
        all[first..].sort_by_key(|view| !matches!(view, View::Factors | View::Sample));
    }
    let is_offered = |&view: &View| {
        let can_be_open = model.is_embedded || !matches!(view, View::Graph | View::Slice);
        ((views::info(view).is_offered)(model) || can_be_open && model.state.view() == view)
            && (view == View::Try || !model.state.hides_answer())
    };
    all.into_iter().filter(is_offered).map(|view| (view, views::info(view).label)).collect()
}

/// Splits the offered views into the tabs, which include the open view, and the More menu.
fn tabs_and_more(model: &Model) -> (Vec<Offer>, Vec<Offer>) {
    let mut tabs = offered(model);
    let mut more = tabs.split_off(if tabs.len() > MOST_TABS + 1 { MOST_TABS } else { tabs.len() });
    if let Some(open) = more.iter().position(|&(view, _)| view == model.state.view()) {
        let displaced = std::mem::replace(&mut tabs[MOST_TABS - 1], more.remove(open));
        more.insert(0, displaced);
    }
    (tabs, more)
}

pub fn views(model: &Model) -> Html {
    let (offered, more) = tabs_and_more(model);
    let other = |&(view, label): &Offer| item(label, model.on(move |state| state.show(view)));
    let place_of = |view| offered.iter().position(|&(other, _)| other == view);
    let current = place_of(model.state.view()).or(place_of(View::Result)).unwrap_or(0);
    let id = |place: usize| format!("tab-{place}");
    let tab = |(place, &(view, label)): (usize, &(View, &str))| {
        html! {
            <button
                type="button"
                role="tab"
                class="tab"
                id={id(place)}
                aria-selected={(place == current).to_string()}
                aria-controls="view"
                onclick={model.on(move |state| state.show(view))}
            >
                { label }
            </button>
        }
    };
    let count = offered.len();
    let onkeydown = move |event: KeyboardEvent| {
        let next = match event.key().as_str() {
            "ArrowRight" => (current + 1) % count,
            "ArrowLeft" => (current + count - 1) % count,
            _ => return,
        };
        if let Some(tab) =
            document().get_element_by_id(&id(next)).map(JsCast::unchecked_into::<HtmlElement>)
        {
            let _ = tab.focus();
            tab.click();
        }
    };
    html! {
        <section class="pane views" aria-label="Views">
            <div class="heading tabs">
                <div role="tablist" {onkeydown}>{ for offered.iter().enumerate().map(tab) }</div>
                if !more.is_empty() { <Menu label="More" class="more">{ for more.iter().map(other) }</Menu> }
            </div>
            <div id="view" class={classes!("view", model.trace().map(|_| "stepping"))} role="tabpanel" tabindex="0" aria-labelledby={id(current)}>
                { (views::info(offered[current].0).draw)(model) }
            </div>
        </section>
    }
}
