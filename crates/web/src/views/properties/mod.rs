//! The Properties view: what the abstract slice is asked to keep, and the agreement after each node.

mod explorer;
mod form;

use pslice_core::properties::Row;
use pslice_core::slice::{Set, SliceNode};
use pslice_core::{Method, Reply, Task};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::model::Model;
use crate::widgets::{About, badge, button, prose};
use explorer::Explorer;

pub const INFO: ViewInfo = ViewInfo {
    label: "Properties",
    is_offered: |model| model.state.screen.method == Method::Abstract,
    task: |screen, _| (screen.method == Method::Abstract).then_some(Task::Properties),
    draw: view,
    graph: GraphMode::Slice,
};

const MAX_ROWS: usize = 300;

fn view(model: &Model) -> Html {
    html! {
        <div class="flow properties">
            if model.state.screen.method == Method::Abstract {
                { form::properties(model) }
                { dimmed_unless_current(&model.detail, agreements(model)) }
            } else {
                <div class="group">{ button("Slice for a property", model.on(|state| state.screen.method = Method::Abstract)) }</div>
            }
            <Explorer model={model.clone()} />
        </div>
    }
}

fn agreements(model: &Model) -> Html {
    let (Some(Reply::Properties(report)), Some(picture)) = (model.detail.reply(), model.picture())
    else {
        return placeholder(model);
    };
    let unlisted = report.rows.len().saturating_sub(MAX_ROWS);
    html! {
        <>
            <p class="callout">{ prose(&report.summary) }</p>
            <section>
                <h3>{ "Agreements" }</h3>
                <p class="aside">{ "After each line: what the original and the slice must have in common there. A line that leaves it as it was can go." }</p>
                <div class="reasons">
                    <div class="reason agreed"><span class="aside">{ "At Start" }</span>{ agreement(&report.start) }</div>
                    { for picture.slice.nodes.iter().zip(&report.rows).take(MAX_ROWS).map(|(node, row)| line(node, row)) }
                </div>
                if unlisted > 0 { <p class="aside">{ format!("{unlisted} more nodes are not listed.") }</p> }
            </section>
        </>
    }
}

fn line(node: &SliceNode, row: &Row) -> Html {
    html! {
        <About node={node.id} class="reason agreed">
            <span class="statement">{ badge(node.set) }<code>{ &node.text }</code></span>
            { agreement(&row.after) }
            if node.set != Set::Q {
                <p class="aside">if !row.rule.is_empty() { <strong>{ &row.rule }</strong>{ " " } }{ prose(&row.reason) }</p>
            }
        </About>
    }
}

fn agreement(entries: &[String]) -> Html {
    html! { <code class="entries">{ format!("{{{}}}", entries.join(", ")) }</code> }
}
