//! The Why view: the chain of reasons that put a node in its set. A slicing criterion is chosen
//! here too.

use pslice_core::link::View;
use pslice_core::picture::{Facts, Picture};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::graph::set_of;
use crate::model::Model;
use crate::state::toggle;
use crate::widgets::{About, badge, button, chip, prose};

pub const INFO: ViewInfo = ViewInfo {
    label: "Why",
    is_offered: |_| true,
    task: |_, _| None,
    draw: |model| dimmed_unless_current(&model.drawing, view(model)),
    graph: GraphMode::Selection,
};

const MAX_LINKS: usize = 12;
/// The most variables that are offered for a criterion. With more in scope, only those that the
/// node reads, or that are relevant there, are offered.
const MAX_VARIABLES: usize = 24;

/// The selected node, followed by the nodes that its reason leads through. It is empty outside the
/// Why view.
pub fn why_chain(model: &Model) -> Vec<&Facts> {
    let Some(picture) = model.picture().filter(|_| model.state.view() == View::Why) else {
        return Vec::new();
    };
    let first = model.state.screen.node.and_then(|id| picture.facts(id));
    std::iter::successors(first, |facts| picture.facts(facts.why.next?)).take(MAX_LINKS).collect()
}

fn view(model: &Model) -> Html {
    let Some(picture) = model.picture() else { return placeholder(model) };
    let chain = why_chain(model);
    let Some((selected, rest)) = chain.split_first() else {
        return html! {
            <>
                <p class="aside">{ "Click a node, here or in the graph, to follow its reason back to the result." }</p>
                <div class="reasons">{ for picture.boxes.iter().filter_map(|contents| contents.facts()).map(|facts| reason(model, picture, facts, false)) }</div>
            </>
        };
    };
    let goes_on = chain.last().and_then(|last| last.why.next);
    html! {
        <>
            <div class="reasons chain">
                { reason(model, picture, selected, true) }
                { for rest.iter().map(|facts| reason(model, picture, facts, false)) }
            </div>
            <div class="group">
                if let Some(next) = goes_on { { button("Follow the chain further", model.on(move |state| state.screen.node = Some(next))) } }
                { button("Show every node", model.on(|state| state.screen.node = None)) }
            </div>
            if selected.id as usize <= picture.slice.nodes.len() { { criterion(model, picture, selected) } }
        </>
    }
}

fn reason(model: &Model, picture: &Picture, facts: &Facts, is_selected: bool) -> Html {
    let id = facts.id;
    let index = picture.box_of(id);
    let node = index.and_then(|index| picture.graph.nodes.get(index));
    html! {
        <About node={id} class={classes!("reason", is_selected.then_some("selected"))}>
            <button type="button" class="statement" onclick={model.on(move |state| state.screen.node = Some(id))}>
                { for index.and_then(|index| set_of(model, picture, index)).map(badge) }<span class="number">{ node.and_then(|node| node.number).map(|number| number.to_string()).unwrap_or_default() }</span><code>{ node.map_or("", |node| &node.text) }</code>
            </button>
            <p>{ prose(&facts.why.sentence) }</p>
            if let Some(ends) = &facts.why.termination {
                <p class="termination"><strong>{ &ends.verdict }</strong>{ " " }{ prose(&ends.reason) }</p>
            }
        </About>
    }
}

fn criterion(model: &Model, picture: &Picture, facts: &Facts) -> Html {
    let (id, screen) = (facts.id, &model.state.screen);
    let is_near = |name: &&String| {
        facts.reads.contains(name) || facts.relevant.iter().any(|relevant| relevant.contains(name))
    };
    let region = picture.box_of(id).and_then(|index| picture.graph.region_of(index));
    let in_scope =
        region.and_then(|region| picture.locals.get(region)).unwrap_or(&picture.variables);
    let offered = in_scope.iter().filter(|name| in_scope.len() <= MAX_VARIABLES || is_near(name));
    let variable = |name: &String| {
        let (is_on, chosen) = (screen.at == Some(id) && screen.vars.contains(name), name.clone());
        let switch = model.on(move |state| {
            if state.screen.at != Some(id) {
                state.screen.vars.clear();
            }
            toggle(&mut state.screen.vars, chosen.clone());
            state.screen.at = (!state.screen.vars.is_empty()).then_some(id);
        });
        chip(html! { <code>{ name }</code> }, is_on, switch)
    };
    html! {
        <section>
            <h3>{ "Slice for something else" }</h3>
            <p class="aside">{ format!("Pick variables, to keep what decides their values just before {}.", facts.name) }</p>
            <div class="group" role="group" aria-label="Variables to slice for">{ for offered.take(MAX_VARIABLES).map(variable) }</div>
        </section>
    }
}
