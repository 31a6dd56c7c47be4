//! The drawing, in layers: halos, the core's own markup, overlays, tokens, and keyboard targets.

use pslice_core::draw::{Layout, Mark, Rect, STYLE, svg_body};
use pslice_core::link::View;
use pslice_core::picture::{Contents, Picture};
use wasm_bindgen::JsCast;
use web_sys::{Element, SvgElement};
use yew::prelude::*;

use super::{overlays, text, tokens};
use crate::model::{Model, ModelProps};
use crate::pointing::use_pointing;

/// Room at the sides for tokens and arcs, and below for what End returns.
const SIDE_ROOM: f32 = 48.0;
const BOTTOM_ROOM: f32 = 22.0;
const HALO: f32 = 5.0;

pub fn frame(layout: &Layout) -> Rect {
    Rect {
        x: -SIDE_ROOM,
        y: 0.0,
        width: layout.width + 2.0 * SIDE_ROOM,
        height: layout.height + BOTTOM_ROOM,
    }
}

pub fn box_of(picture: &Picture, id: u32) -> Option<Rect> {
    picture.layout.boxes.get(picture.box_of(id)?).copied()
}

fn node_in(contents: &Contents) -> u32 {
    match contents {
        Contents::Node(facts) => facts.id,
        Contents::Folded(first) => *first,
    }
}

#[component]
pub fn Canvas(ModelProps { model }: &ModelProps) -> Html {
    let (body, pointing) = (use_node_ref(), use_pointing());
    use_effect_with((model.drawing.identity(), marks(model)), {
        let (body, model) = (body.clone(), model.clone());
        move |(_, marks)| {
            let Some((body, picture)) = body.cast::<Element>().zip(model.picture()) else { return };
            let mut graph = picture.graph.clone();
            graph.nodes.iter_mut().zip(marks).for_each(|(node, &mark)| node.mark = mark);
            // The core escapes all text in its markup.
            body.set_inner_html(&svg_body(&graph, &picture.layout));
        }
    });
    let Some(picture) = model.picture() else { return html! {} };

    let under = {
        let model = model.clone();
        move |event: &MouseEvent| {
            let node = event.target_dyn_into::<Element>()?.closest("[data-index]").ok()??;
            Some(node_in(
                model
                    .picture()?
                    .boxes
                    .get(node.get_attribute("data-index")?.parse::<usize>().ok()?)?,
            ))
        }
    };
    let onpointerover = {
        let (under, pointing) = (under.clone(), pointing.clone());
        move |event: PointerEvent| pointing.set(under(&event))
    };
    let picking = model.clone();
    let onclick =
        move |event: MouseEvent| under(&event).into_iter().for_each(|id| picking.pick(id));

    // One target is in the tab order, and the arrow keys go to the others.
    let entry =
        model.focus().or(model.state.screen.node).and_then(|id| picture.box_of(id)).unwrap_or(0);
    let target = |(index, (contents, rect)): (usize, (&Contents, &Rect))| {
        let (id, model) = (node_in(contents), model.clone());
        let label = text::describe(&model, picture, index);
        let onkeydown = move |event: KeyboardEvent| {
            let target: Element = event.target_unchecked_into();
            let next = match event.key().as_str() {
                "ArrowDown" => target.next_element_sibling(),
                "ArrowUp" => target.previous_element_sibling(),
                "Enter" | " " => {
                    model.pick(id);
                    None
                }
                _ => return,
            };
            event.prevent_default();
            next.map(|next| next.unchecked_into::<SvgElement>().focus());
        };
        let [x, y, width, height] = around(*rect);
        let tabindex = if index == entry { "0" } else { "-1" };
        html! { <rect class="target" role="button" aria-label={label} {tabindex} {x} {y} {width} {height} rx="10" {onkeydown} onfocus={pointing.at(Some(id))} onblur={pointing.at(None)} /> }
    };
    let halo = |(id, class): (u32, &'static str)| {
        let [x, y, width, height] = around(box_of(picture, id)?);
        Some(html! { <rect class={classes!("halo", class)} {x} {y} {width} {height} rx="10" /> })
    };
    let halos = halos(model).into_iter().chain(pointing.node().map(|id| (id, "pointed")));
    let Rect { x, y, width, height } = frame(&picture.layout);
    html! {
        <svg class="drawing" viewBox={format!("{x} {y} {width} {height}")} role="group" aria-label="Nodes" {onclick} {onpointerover} onpointerleave={pointing.at(None)}>
            <style>{ STYLE }</style>
            <g aria-hidden="true">
                <g>{ for halos.filter_map(halo) }</g>
                <g class="over">{ overlays::arcs(model, picture, pointing.node()) }</g>
                <g ref={body} />
                <g class="over">{ overlays::tags(model, picture) }{ tokens::tokens(model, picture) }</g>
            </g>
            <g>{ for picture.boxes.iter().zip(&picture.layout.boxes).enumerate().map(target) }</g>
        </svg>
    }
}

fn around(rect: Rect) -> [String; 4] {
    [rect.x - HALO, rect.y - HALO, rect.width + 2.0 * HALO, rect.height + 2.0 * HALO]
        .map(|length| length.to_string())
}

fn marks(model: &Model) -> Vec<Mark> {
    let Some(picture) = model.picture() else { return Vec::new() };
    let mark = |(node, contents): (&pslice_core::draw::Node, &Contents)| match model.state.view() {
        View::Try | View::Algorithm => contents
            .facts()
            .and_then(|facts| model.set_of(facts.id))
            .map_or(Mark::Unmarked, Mark::from),
        _ => node.mark,
    };
    picture.graph.nodes.iter().zip(&picture.boxes).map(mark).collect()
}

fn halos(model: &Model) -> Vec<(u32, &'static str)> {
    let with = |nodes: &[u32], class| nodes.iter().map(move |&id| (id, class)).collect::<Vec<_>>();
    let chain = crate::views::why_chain(model).into_iter().skip(1).map(|facts| (facts.id, "chain"));
    let moved = model.current_move().into_iter().flat_map(|step| {
        [with(&step.frontier, "current"), with(&step.conflicts, "wrong")].concat()
    });
    let wrong = model
        .check()
        .filter(|_| crate::views::has_painted(model))
        .into_iter()
        .flat_map(|check| with(&check.nodes, "wrong"));
    chain.chain(moved).chain(wrong).chain(model.focus().map(|id| (id, "current"))).collect()
}
