//! The graph and the slice. A wide screen always shows them, and an embed offers them as views.

use yew::prelude::*;

use super::{GraphMode, ViewInfo};
use crate::panes::slice_text;

pub const GRAPH: ViewInfo = ViewInfo {
    label: "Graph",
    is_offered: |_| false,
    task: |_, _| None,
    draw: |_| html! {},
    graph: GraphMode::Slice,
};

pub const SLICE: ViewInfo = ViewInfo {
    label: "Slice",
    is_offered: |model| model.is_embedded,
    task: |_, _| None,
    draw: |model| html! { <div class="slice">{ slice_text(model) }</div> },
    graph: GraphMode::Slice,
};
