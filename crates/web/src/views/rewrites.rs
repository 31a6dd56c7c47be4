//! The Rewrites view: what simplifying changes, and why it may.

use pslice_core::{Reply, Task};
use yew::prelude::*;

use super::{GraphMode, ViewInfo, dimmed_unless_current, placeholder};
use crate::model::Model;
use crate::widgets::{About, prose};

pub const INFO: ViewInfo = ViewInfo {
    label: "Rewrites",
    is_offered: |model| model.state.screen.settings().simplify,
    task: |_, _| Some(Task::Rewrites),
    draw: |model| dimmed_unless_current(&model.detail, view(model)),
    graph: GraphMode::Slice,
};

const MAX_LISTED: usize = 200;

fn view(model: &Model) -> Html {
    let Some(Reply::Rewrites(report)) = model.detail.reply() else { return placeholder(model) };
    let unlisted = report.rewrites.len().saturating_sub(MAX_LISTED);
    html! {
        <>
            <p class="callout">{ prose(&report.summary) }</p>
            <div class="reasons">
                for rewrite in report.rewrites.iter().take(MAX_LISTED) {
                    <About node={rewrite.node} class="reason rewrite">
                        <h3>{ format!("Line {}", rewrite.line) }</h3>
                        <pre class="stage"><del>{ &rewrite.before }</del>if !rewrite.after.is_empty() { <ins>{ &rewrite.after }</ins> }</pre>
                        <p>{ prose(&rewrite.reason) }</p>
                    </About>
                }
            </div>
            if unlisted > 0 { <p class="aside">{ format!("{unlisted} more rewrites are not listed.") }</p> }
        </>
    }
}
