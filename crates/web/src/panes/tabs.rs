//! The tabs of the views, and on a narrow screen those of the panes.

use gloo::utils::document;
use pslice_core::Method;
use pslice_core::link::View;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::model::Model;
use crate::state::Pane;
use crate::views;

pub fn switcher(model: &Model) -> Html {
    let tab = |(pane, label): (Pane, &str)| {
        let is_shown = (model.state.pane == pane).to_string();
        html! { <button type="button" class="tab" aria-pressed={is_shown} onclick={model.on(move |state| state.pane = pane)}>{ label }</button> }
    };
    let panes = [(Pane::Program, "Program"), (Pane::Graph, "Graph"), (Pane::Views, "Explore")];
    html! { if !model.is_embedded { <nav class="switcher" aria-label="Panes">{ for panes.map(tab) }</nav> } }
}

/// A view is offered where it has something to say about the method, and while it is open.
fn offered(model: &Model) -> Vec<(View, &'static str)> {
    let settings = model.state.screen.settings();
    let is_open = |view| model.state.view() == view;
    let has_calls = model.picture().is_some_and(|picture| !picture.graph.regions.is_empty());
    let is_pair = settings.method == Method::Pair && !settings.simplify;
    let is_plain_pair = is_pair && !has_calls;
    let has_contexts =
        matches!(settings.method, Method::Weak | Method::Strong) || is_pair && has_calls;
    let views = [
        (View::Graph, "Graph", model.is_embedded && is_open(View::Graph)),
        (View::Slice, "Slice", model.is_embedded),
        (View::Result, "Result", true),
        (
            View::Properties,
            "Properties",
            settings.method == Method::Abstract || is_open(View::Properties),
        ),
        (View::Step, "Step", true),
        (View::Why, "Why", true),
        (View::Contexts, "Contexts", has_contexts || is_open(View::Contexts)),
        (View::Sli, "Stages", settings.method == Method::Sli || is_open(View::Sli)),
        (View::Rewrites, "Rewrites", settings.simplify || is_open(View::Rewrites)),
        (View::Algorithm, "Algorithm", is_plain_pair || is_open(View::Algorithm)),
        (View::Try, "Try it", is_plain_pair || is_open(View::Try)),
        (View::Methods, "Compare", true),
        (View::Factors, "Factors", views::has_draws(model) || is_open(View::Factors)),
        (View::Sample, "Sample", views::has_draws(model) || is_open(View::Sample)),
    ];
    let is_offered = |&(view, _, has_point): &(View, _, bool)| {
        has_point && (view == View::Try || !model.state.hides_answer())
    };
    views.into_iter().filter(is_offered).map(|(view, label, _)| (view, label)).collect()
}

pub fn views(model: &Model) -> Html {
    let offered = offered(model);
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
            <div class="heading" role="tablist" {onkeydown}>{ for offered.iter().enumerate().map(tab) }</div>
            <div id="view" class="view" role="tabpanel" tabindex="0" aria-labelledby={id(current)}>
                { views::draw(model, offered[current].0) }
            </div>
        </section>
    }
}
