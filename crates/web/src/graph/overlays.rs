//! Arrows and tags on the graph: the overlays, the chain of the Why view, and PNV?'s table.

use pslice_core::draw::{Rect, Shape, Side, arc};
use pslice_core::link::Overlay;
use pslice_core::picture::{Arrow, Contents, Picture};
use yew::prelude::*;

use super::canvas::box_of;
use crate::model::Model;
use crate::views::why_chain;

/// Every overlay, with its CSS class and its name in the menu.
pub const OVERLAYS: &[(Overlay, &str, &str)] = &[
    (Overlay::Data, "data", "Data dependence"),
    (Overlay::Control, "control", "Control dependence"),
    (Overlay::Postdominators, "postdominator", "First postdominators of branches"),
    (Overlay::Relevant, "relevant", "Relevant variables, of Q and Q₀"),
    (Overlay::Visibles, "visible", "Next visibles in Q"),
];

/// The most variables that a tag names.
const MAX_NAMES: usize = 4;

fn is_on(model: &Model, overlay: Overlay) -> bool {
    model.state.screen.overlays.contains(&overlay) && !model.state.hides_answer()
}

/// Draws the arcs of the overlays and of the Why view's chain. While a node is `pointed` at, the
/// overlays' arcs that do not touch it fade.
pub fn arcs(model: &Model, picture: &Picture, pointed: Option<u32>) -> Html {
    let draw = |from: u32,
                to: u32,
                class: &'static str,
                label: Option<&String>,
                is_strong: bool| {
        let (start, end) = (box_of(picture, from)?, box_of(picture, to)?);
        let side = if class == "data" { Side::Right } else { Side::Left };
        let arc = arc(start, end, side, &picture.layout.boxes);
        let is_faded =
            !is_strong && pointed.is_some_and(|pointed| pointed != from && pointed != to);
        Some(html! {
            <g class={classes!("arc", class, is_strong.then_some("strong"), is_faded.then_some("faded"))} data-arc={format!("{from} {to}")}>
                <path class="shaft" d={arc.shaft} />
                <path class="head" d={arc.head} />
                if let Some(label) = label { <text x={arc.label.x.to_string()} y={arc.label.y.to_string()}>{ label }</text> }
            </g>
        })
    };
    let dependence = |arrow: &Arrow, is_strong| {
        draw(
            arrow.from,
            arrow.to,
            if arrow.variable.is_some() { "data" } else { "control" },
            arrow.variable.as_ref(),
            is_strong,
        )
    };
    let nodes = || {
        picture
            .boxes
            .iter()
            .zip(&picture.graph.nodes)
            .filter_map(|(contents, node)| Some((contents.facts()?, node.shape)))
    };
    let is_wanted = |arrow: &&Arrow| {
        is_on(model, if arrow.variable.is_some() { Overlay::Data } else { Overlay::Control })
    };
    let dependences = nodes()
        .flat_map(|(facts, _)| &facts.depends_on)
        .filter(is_wanted)
        .filter_map(|arrow| dependence(arrow, false));
    let branches = nodes()
        .filter(|&(_, shape)| shape == Shape::Branch && is_on(model, Overlay::Postdominators));
    let postdominators = branches.filter_map(|(facts, _)| {
        draw(facts.id, facts.postdominator?, "postdominator", None, false)
    });
    let chain = why_chain(model)
        .into_iter()
        .filter_map(|facts| dependence(facts.why.arrow.as_ref()?, true));
    dependences.chain(postdominators).chain(chain).collect()
}

/// Draws the text beside the nodes: relevant variables, next visibles, and PNV?'s table N.
pub fn tags(model: &Model, picture: &Picture) -> Html {
    let below = |rect: Rect, text: String| {
        html! { <text class="tag visible" x={(rect.right() - 4.0).to_string()} y={(rect.bottom() + 11.0).to_string()}>{ text }</text> }
    };
    let names = |names: &Vec<String>| {
        let more = if names.len() > MAX_NAMES { ", …" } else { "" };
        names.iter().take(MAX_NAMES).map(String::as_str).collect::<Vec<_>>().join(", ") + more
    };
    let of_node = |(contents, &rect): (&Contents, &Rect)| {
        let Some(facts) = contents.facts() else { return html! {} };
        let [q, q0] = facts.relevant.each_ref().map(names);
        html! {
            <>
                if is_on(model, Overlay::Relevant) {
                    <text class="tag relevant" x={(rect.centre().x - 19.0).to_string()} y={(rect.y - 5.0).to_string()}>
                        <tspan class="q">{ q }</tspan><tspan class="q0" dx="5">{ q0 }</tspan>
                    </text>
                }
                if let Some(next) = facts.next_visible.filter(|_| is_on(model, Overlay::Visibles) && model.moves().is_none()) {
                    { below(rect, format!("next {next}")) }
                }
            </>
        }
    };
    let table = model.current_move().into_iter().flat_map(|step| &step.next);
    let table = table
        .filter_map(|(id, visible)| Some(below(box_of(picture, *id)?, format!("N = {visible}"))));
    picture.boxes.iter().zip(&picture.layout.boxes).map(of_node).chain(table).collect()
}
