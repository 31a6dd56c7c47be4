//! The drawing, in layers: halos, the core's own markup, overlays, tokens, and keyboard targets.

use pslice_core::draw::{Layout, Rect, STYLE, heading, svg_parts};
use pslice_core::picture::{Contents, Picture};
use pslice_core::slice::Set;
use wasm_bindgen::JsCast;
use web_sys::{Element, SvgElement};
use yew::prelude::*;

use super::{overlays, text, tokens};
use crate::model::{Model, ModelProps};
use crate::pointing::use_pointing;
use crate::state::toggle;
use crate::views::GraphMode;

/// The room on each side of the graph, for tokens and arcs.
const SIDE_ROOM: f32 = 48.0;
/// The room below the graph, for the token of the mass that End returns.
const BOTTOM_ROOM: f32 = 22.0;
const HALO: f32 = 5.0;

/// The drawing's view box: the layout, with room around it.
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
    let (frames, body, pointing) = (use_node_ref(), use_node_ref(), use_pointing());
    let look = (model.drawing.identity(), marks(model));
    let drawn = use_mut_ref(Vec::new);
    use_effect_with(look.clone(), {
        let (frames, body, model) = (frames.clone(), body.clone(), model.clone());
        move |(_, marks)| {
            let Some((body, picture)) = body.cast::<Element>().zip(model.picture()) else { return };
            let mut graph = picture.graph.clone();
            graph.nodes.iter_mut().zip(marks).for_each(|(node, &mark)| node.set = mark);
            // The frames of regions come first, and lie under the halos and the overlays.
            let mut parts = svg_parts(&graph, &picture.layout);
            let regions: String = parts.drain(..picture.layout.frames.len()).collect();
            frames.cast::<Element>().into_iter().for_each(|frames| frames.set_inner_html(&regions));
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
            model.picture()?.boxes.get(index_under(event, "data-index")?).map(node_in)
        }
    };
    let point = Callback::from({
        let (under, pointing) = (under.clone(), pointing.clone());
        move |event: Event| pointing.set(under(&event))
    });
    let pick = Callback::from({
        let model = model.clone();
        move |event: Event| match (region_under(&model, &event), under(&event)) {
            (Some(region), _) => fold(&model, region),
            (_, Some(id)) => model.pick(id),
            _ => {}
        }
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
                <g ref={frames} />
                <g>{ for halos.filter_map(halo) }</g>
                <g class="over">{ overlays::arcs(model, picture, pointing.node()) }</g>
                <g ref={body} />
                <g class="over">{ overlays::tags(model, picture) }{ tokens::tokens(model, picture) }</g>
            </g>
            <g {onkeydown} onfocusin={point.reform(Event::from)} onfocusout={pointing.at(None)}>{ for (*targets).clone() }</g>
        </svg>
    }
}

fn index_under(event: &Event, attribute: &str) -> Option<usize> {
    let holder = event.target_dyn_into::<Element>()?.closest(&format!("[{attribute}]")).ok()??;
    holder.get_attribute(attribute)?.parse().ok()
}

/// The region that an event is on: either on its heading, or on the box that it is folded into.
fn region_under(model: &Model, event: &Event) -> Option<usize> {
    let graph = &model.picture()?.graph;
    let of_box = || {
        graph
            .region_of(index_under(event, "data-index")?)
            .filter(|&at| graph.is_folded(&graph.regions[at]))
    };
    index_under(event, "data-region").or_else(of_box)
}

/// Folds a region or opens it. One that is folded only for lack of room opens around its first node.
fn fold(model: &Model, region: usize) {
    let Some((picture, region)) =
        model.picture().and_then(|all| Some((all, all.graph.regions.get(region)?)))
    else {
        return;
    };
    let (title, is_folded) = (region.title.clone(), picture.graph.is_folded(region));
    let first = picture.boxes.get(region.first).map(node_in);
    model.change(move |state| match is_folded && !state.screen.folded.contains(&title) {
        true => state.screen.node = first,
        false => toggle(&mut state.screen.folded, title),
    });
}

/// Replaces the elements whose markup has changed, since laying out text is slow and most edits
/// move few nodes. The markup is safe to insert, because the core escapes all text in it.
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

/// The keyboard targets for the boxes and the regions' headings. Only the box at index `entry` is
/// in the tab order, and the arrow keys go to the others.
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
    let Picture { graph, layout, .. } = picture;
    let region = |first: usize| {
        let index = graph.region_of(first).filter(|&index| graph.regions[index].first == first)?;
        let (region, [x, y, width, height]) =
            (&graph.regions[index], lengths(heading(*layout.frames.get(index)?)));
        Some(html! {
            <rect
                class="target"
                role="button"
                aria-label={format!("Procedure {}", region.title)}
                aria-expanded={(!graph.is_folded(region)).to_string()}
                tabindex="-1"
                data-region={index.to_string()}
                {x} {y} {width} {height} rx="10"
            />
        })
    };
    // Keys keep the focus on a heading while the boxes before it come and go.
    let with_heading = |(index, rect)| {
        let heading = region(index).map(|heading| html! { <key={format!("region {:?}", graph.region_of(index))}>{ heading }</> });
        heading.into_iter().chain([html! { <key={index}>{ target((index, rect)) }</> }])
    };
    layout.boxes.iter().enumerate().flat_map(with_heading).collect()
}

fn around(rect: Rect) -> [String; 4] {
    let (width, height) = (rect.width + 2.0 * HALO, rect.height + 2.0 * HALO);
    lengths(Rect { x: rect.x - HALO, y: rect.y - HALO, width, height })
}

fn lengths(Rect { x, y, width, height }: Rect) -> [String; 4] {
    [x, y, width, height].map(|length| length.to_string())
}

/// The set that each box is coloured by in the present view.
fn marks(model: &Model) -> Vec<Option<Set>> {
    let Some(picture) = model.picture() else { return Vec::new() };
    let mark = |(node, contents): (&pslice_core::draw::Node, &Contents)| match model.graph_mode() {
        GraphMode::Painting | GraphMode::Moves => {
            contents.facts().and_then(|facts| model.set_of(facts.id))
        }
        // The procedure of the chosen context is marked as it is in that call.
        GraphMode::Slice | GraphMode::Selection | GraphMode::Steps => {
            (crate::views::contexts(model).zip(contents.facts()))
                .and_then(|(report, facts)| report.rows.iter().find(|row| row.id == facts.id))
                .map_or(node.set, |row| Some(row.set))
        }
    };
    picture.graph.nodes.iter().zip(&picture.boxes).map(mark).collect()
}

/// The nodes that the present view highlights, each with the CSS class of its halo.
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
    let trail = crate::views::contexts(model).into_iter().flat_map(|report| &report.trail);
    let chain = chain.chain(trail.map(|call| (call.id, "current")));
    chain.chain(moved).chain(wrong).chain(model.focus().map(|id| (id, "current"))).collect()
}
