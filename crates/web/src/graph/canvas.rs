//! The drawing, in layers: halos, the core's own markup, overlays, tokens, and keyboard targets.

use pslice_core::draw::{Layout, Mark, Rect, STYLE, svg_parts};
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
    let look = (model.drawing.identity(), marks(model));
    let drawn = use_mut_ref(Vec::new);
    use_effect_with(look.clone(), {
        let (body, model) = (body.clone(), model.clone());
        move |(_, marks)| {
            let Some((body, picture)) = body.cast::<Element>().zip(model.picture()) else { return };
            let mut graph = picture.graph.clone();
            graph.nodes.iter_mut().zip(marks).for_each(|(node, &mark)| node.mark = mark);
            let parts = svg_parts(&graph, &picture.layout);
            redraw(&body, &drawn.borrow(), &parts);
            drawn.replace(parts);
        }
    });
    let entry =
        model.focus().or(model.state.screen.node).and_then(|id| model.picture()?.box_of(id));
    let targets = use_memo((look, entry), |_| {
        model.picture().map(|picture| targets(model, picture, entry.unwrap_or(0)))
    });
    let Some(picture) = model.picture() else { return html! {} };

    // Both a drawn node and its keyboard target know the index of their box.
    let under = {
        let model = model.clone();
        move |event: &Event| {
            let node = event.target_dyn_into::<Element>()?.closest("[data-index]").ok()??;
            let index: usize = node.get_attribute("data-index")?.parse().ok()?;
            model.picture()?.boxes.get(index).map(node_in)
        }
    };
    let point = Callback::from({
        let (under, pointing) = (under.clone(), pointing.clone());
        move |event: Event| pointing.set(under(&event))
    });
    let pick = Callback::from({
        let model = model.clone();
        move |event: Event| under(&event).into_iter().for_each(|id| model.pick(id))
    });
    let onclick = pick.reform(Event::from);
    let onkeydown = move |event: KeyboardEvent| {
        let target: Element = event.target_unchecked_into();
        let next = match event.key().as_str() {
            "ArrowDown" => target.next_element_sibling(),
            "ArrowUp" => target.previous_element_sibling(),
            "Enter" | " " => {
                pick.emit(event.clone().into());
                None
            }
            _ => return,
        };
        event.prevent_default();
        next.map(|next| next.unchecked_into::<SvgElement>().focus());
    };
    let halo = |(id, class): (u32, &'static str)| {
        let [x, y, width, height] = around(box_of(picture, id)?);
        Some(html! { <rect class={classes!("halo", class)} {x} {y} {width} {height} rx="10" /> })
    };
    let halos = halos(model).into_iter().chain(pointing.node().map(|id| (id, "pointed")));
    let Rect { x, y, width, height } = frame(&picture.layout);
    html! {
        <svg class="drawing" viewBox={format!("{x} {y} {width} {height}")} role="group" aria-label="Nodes" {onclick} onpointerover={point.reform(Event::from)} onpointerleave={pointing.at(None)}>
            <style>{ STYLE }</style>
            <g aria-hidden="true">
                <g>{ for halos.filter_map(halo) }</g>
                <g class="over">{ overlays::arcs(model, picture, pointing.node()) }</g>
                <g ref={body} />
                <g class="over">{ overlays::tags(model, picture) }{ tokens::tokens(model, picture) }</g>
            </g>
            <g {onkeydown} onfocusin={point.reform(Event::from)} onfocusout={pointing.at(None)}>{ for (*targets).clone() }</g>
        </svg>
    }
}

/// Laying out text is slow, and most edits move few nodes. The core escapes all text in its markup.
fn redraw(body: &Element, before: &[String], parts: &[String]) {
    if before.len() != parts.len() {
        return body.set_inner_html(&parts.concat());
    }
    let elements = std::iter::successors(body.first_element_child(), Element::next_element_sibling);
    for (element, (old, new)) in Vec::from_iter(elements).iter().zip(before.iter().zip(parts)) {
        if old != new {
            element.set_outer_html(new.trim_end());
        }
    }
}

/// Only the one at `entry` is in the tab order, and the arrow keys go to the others.
fn targets(model: &Model, picture: &Picture, entry: usize) -> Html {
    let target = |(index, rect): (usize, &Rect)| {
        let [x, y, width, height] = around(*rect);
        html! {
            <rect
                class="target"
                role="button"
                aria-label={text::describe(model, picture, index)}
                tabindex={if index == entry { "0" } else { "-1" }}
                data-index={index.to_string()}
                {x} {y} {width} {height} rx="10"
            />
        }
    };
    picture.layout.boxes.iter().enumerate().map(target).collect()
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
