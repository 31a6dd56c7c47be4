//! The Factors view: the network, a trace to edit, and each factor's value on it.

use pslice_core::factor::{FactorOptions, FactorView, Row, Vertex};
use pslice_core::{Reply, Task};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::sample::has_draws;
use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::estimates::seed;
use crate::model::{Model, ModelProps};
use crate::pointing::use_pointing;
use crate::widgets::{About, button, checkbox, named_box, prose, variable_graph};

pub const INFO: ViewInfo = ViewInfo {
    label: "Factors",
    is_offered: has_draws,
    task: |screen, _| {
        Some(Task::Factors(FactorOptions {
            unroll: screen.unroll,
            trace: screen.trace.clone(),
            seed: Some(seed(screen).into()),
        }))
    },
    draw: view,
    graph: GraphMode::Slice,
};

fn report(model: &Model) -> Option<&FactorView> {
    if let Some(Reply::Factors(report)) = model.detail.reply() { Some(report) } else { None }
}

fn view(model: &Model) -> Html {
    if let Some(fault) = model.detail.fault.as_ref().filter(|_| model.drawing.fault.is_none()) {
        return html! { <div class="flow"><p class="callout bad">{ prose(&fault.message) }</p>{ unroll_switch(model, false) }</div> };
    }
    let Some(report) = report(model) else { return placeholder(model) };
    let redraw = model.on(|state| {
        state.screen.reseeded = state.screen.reseeded.wrapping_add(1);
        state.screen.trace.clear();
    });
    let content = html! {
        <>
            <section>
                <Network model={model.clone()} />
                <p class="aside">{ &report.note }</p>
                { unroll_switch(model, report.can_unroll) }
            </section>
            <section>
                <h3>{ "A trace, drawn from the prior for you to edit" }</h3>
                <div class="trace">{ for report.trace.iter().map(|entry| address(model, entry)) }</div>
                <div class="group">
                    { button("Draw another", redraw) }
                    if !model.state.screen.trace.is_empty() { { button("Undo my edits", model.on(|state| state.screen.trace.clear())) } }
                </div>
            </section>
            <section>
                <h3>{ "The factors, with their addresses" }</h3>
                <div class="factors">{ for report.factors.iter().map(factor) }</div>
                <p class="density" role="status">{ prose(&report.density) }</p>
                if !report.unlisted.is_empty() { <p class="aside">{ &report.unlisted }</p> }
            </section>
        </>
    };
    dimmed_unless_current(&model.detail, content)
}

fn unroll_switch(model: &Model, can_unroll: bool) -> Html {
    let is_on = model.state.screen.unroll;
    let flip = model.on(|state| state.screen.unroll ^= true);
    html! { if can_unroll || is_on { { checkbox(html! { "Unroll loops of a fixed count" }, is_on, flip) } } }
}

fn address(model: &Model, entry: &Row) -> Html {
    let oninput = {
        let (model, address) = (model.clone(), entry.label.clone());
        move |event: InputEvent| {
            let (address, text) =
                (address.clone(), event.target_unchecked_into::<HtmlInputElement>().value());
            model.change(move |state| drop(state.screen.trace.insert(address, text)));
        }
    };
    // The report lags behind the typing.
    let value = model.state.screen.trace.get(&entry.label).unwrap_or(&entry.value).clone();
    let size = value.len().clamp(5, 28).to_string();
    html! {
        <About node={entry.node} class={classes!(entry.changed.then_some("changed"))}>
            <label><code>{ &entry.label }</code><input {value} {size} {oninput} spellcheck="false" autocapitalize="off" /></label>
        </About>
    }
}

fn factor(factor: &Row) -> Html {
    html! {
        <About node={factor.node} class={classes!("factor", factor.changed.then_some("changed"))}>
            <span class="number">{ factor.node }</span>
            <code>{ &factor.label }<small>{ &factor.detail }</small></code>
            <span class="amount">{ &factor.value }</span>
        </About>
    }
}

#[component]
fn Network(ModelProps { model }: &ModelProps) -> Html {
    let pointing = use_pointing();
    let Some(report) = report(model).filter(|report| !report.vertices.is_empty()) else {
        return html! {};
    };
    let vertex = |Vertex { name, node, place, observed }: &Vertex| {
        let is_lit = pointing.node() == Some(*node);
        html! {
            <g
                class={classes!("address", observed.then_some("seen"), is_lit.then_some("lit"))}
                onpointerenter={pointing.at(Some(*node))}
                onpointerleave={pointing.at(None)}
            >
                { named_box(name, *place) }
            </g>
        }
    };
    let content = html! {
        <>
            for (line, head) in &report.edges {
                <g class="dependence"><path class="shaft" d={line.clone()} /><path class="head" d={head.clone()} /></g>
            }
            { for report.vertices.iter().map(vertex) }
        </>
    };
    let label = "The network of the addresses. The factors below say the same in words.";
    variable_graph(label, report.width, report.height, content)
}
