//! The Contexts view: what the slice needs in one chain of calls, and how strong differs from weak.

use pslice_core::contexts::{ContextRow, Contexts};
use pslice_core::link::View;
use pslice_core::{Keeps, Reply, Task};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, has_calls, is_plain_pair, placeholder};
use crate::model::Model;
use crate::widgets::{About, badge, chip, prose};

pub const INFO: ViewInfo = ViewInfo {
    label: "Contexts",
    is_offered: |model| match model.state.screen.method.info().keeps {
        Keeps::Values | Keeps::Masses => true,
        Keeps::Distribution | Keeps::Property => is_plain_pair(model) && has_calls(model),
    },
    task: |screen, _| Some(Task::Contexts(screen.context.clone())),
    draw: |model| dimmed_unless_current(&model.detail, view(model)),
    graph: GraphMode::Slice,
};

/// The report of the Contexts view, or `None` while another view is open.
pub fn contexts(model: &Model) -> Option<&Contexts> {
    match (model.state.view(), model.detail.reply()) {
        (View::Contexts, Some(Reply::Contexts(report))) => Some(report),
        _ => None,
    }
}

fn view(model: &Model) -> Html {
    let Some(report) = contexts(model) else { return placeholder(model) };
    let calls: Vec<_> = report.trail.iter().map(|call| call.id).collect();
    let go_to = |calls: Vec<u32>| model.on(move |state| state.screen.context.clone_from(&calls));
    let step = |depth: usize, label: Html| {
        chip(label, depth == calls.len(), go_to(calls[..depth].to_vec()))
    };
    let row = |row: &ContextRow| {
        let statement = html! { <code>{ &row.text }</code> };
        html! {
            <tr class={classes!((row.label != row.id.to_string()).then_some("joint"))}>
                <td>{ badge(row.set) }</td>
                <td class="number">{ &row.label }</td>
                <th scope="row">
                    if row.enters {
                        <button type="button" class="enter" title="Open this call" onclick={go_to([&calls[..], &[row.id]].concat())}>{ statement }</button>
                    } else {
                        { statement }
                    }
                </th>
                <td class="relevant">{ &row.relevant }</td>
                <td class="next">{ &row.note }</td>
            </tr>
        }
    };
    html! {
        <>
            if !calls.is_empty() || report.rows.iter().any(|row| row.enters) {
                <div class="group trail" role="group" aria-label="Calling context">
                    { step(0, html! { "Main program" }) }
                    for (depth, call) in (1..).zip(&report.trail) {
                        { step(depth, html! { <><code>{ &call.note }</code>{ format!("\u{a0}at {}", call.label) }</> }) }
                    }
                </div>
            }
            <p class="aside" aria-live="polite">{ prose(&report.summary) }</p>
            <table class="context">
                <thead>
                    <tr><th scope="col" colspan="3">{ "Node" }</th><th scope="col">{ "Relevant" }</th><th scope="col">{ "Next observable" }</th></tr>
                </thead>
                <tbody>{ for report.rows.iter().map(row) }</tbody>
            </table>
            if !report.contrast.is_empty() {
                <section>
                    <h3>{ "Weak against strong" }</h3>
                    <p class="aside">{ &report.contrast }</p>
                    <div class="reasons">
                        for row in &report.strong_only {
                            <About node={row.id} class="reason">
                                <div class="statement">{ badge(row.set) }<span class="number">{ &row.label }</span><code>{ &row.text }</code></div>
                                <p>{ prose(&row.note) }</p>
                            </About>
                        }
                    </div>
                </section>
            }
        </>
    }
}
