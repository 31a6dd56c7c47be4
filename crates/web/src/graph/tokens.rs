//! Mass on the graph: tokens that travel the edges in a step, and those that rest after it.

use pslice_core::draw::{EdgeKind, Point, Rect};
use pslice_core::picture::Picture;
use pslice_core::trace::{Course, Resting, Travel};
use yew::prelude::*;

use super::canvas::box_of;
use crate::model::Model;
use crate::views::course_class;

const CHAR_WIDTH: f32 = 6.6;
const HEIGHT: f32 = 17.0;
/// Between a token and the arrow or node beside it.
const GAP: f32 = 8.0;

fn width(text: &str) -> f32 {
    (text.chars().count() as f32 * CHAR_WIDTH + 11.0).max(HEIGHT + 3.0)
}

/// A token centred on the origin.
fn pill(text: &str) -> Html {
    let [x, y, width, height, rx] =
        [-width(text) / 2.0, -HEIGHT / 2.0, width(text), HEIGHT, HEIGHT / 2.0]
            .map(|length| length.to_string());
    html! { <><rect {x} {y} {width} {height} {rx} /><text>{ text }</text></> }
}

pub fn tokens(model: &Model, picture: &Picture) -> Html {
    if model.trace().is_none() || !model.detail.is_current {
        return html! {};
    }
    let Some((step, scene)) =
        model.current_step().and_then(|step| Some((step, step.scene.as_ref()?)))
    else {
        return picture
            .layout
            .boxes
            .get(picture.graph.start)
            .map(|&start| at_rest(start, "1", false))
            .unwrap_or_default();
    };
    let resting = |Resting { node, mass, waits }: &Resting| {
        let arrives = scene.travels.iter().any(|travel| travel.to == Some(*node));
        Some(
            html! { <g class={classes!(arrives.then_some("arriving"))}>{ at_rest(box_of(picture, *node)?, &mass.short(), *waits) }</g> },
        )
    };
    // A new key makes new elements, whose animations start afresh.
    html! {
        <g key={model.steps_taken()}>
            { for scene.resting.iter().filter_map(resting) }
            { for scene.travels.iter().filter_map(|travel| travelling(picture, step.node, travel)) }
        </g>
    }
}

/// Draws a resting token above a node: on the node's incoming arrow, or beside that and hollow
/// while its mass waits to be merged.
fn at_rest(rect: Rect, text: &str, waits: bool) -> Html {
    let x = rect.centre().x - if waits { GAP + width(text) / 2.0 } else { 0.0 };
    let transform = format!("translate({x} {})", rect.y - HEIGHT / 2.0 - 2.0);
    html! { <g class={classes!("token", if waits { "waiting" } else { "resting" })} {transform}>{ pill(text) }</g> }
}

fn travelling(picture: &Picture, node: u32, travel: &Travel) -> Option<Html> {
    let sign = if travel.course == Course::Rejected { "−" } else { "" };
    let (from, text) = (box_of(picture, node)?, format!("{sign}{}", travel.mass.short()));
    let centre = from.centre();
    let way = match (travel.to, travel.course) {
        (Some(to), course) => route(picture, node, to, course)?,
        (None, Course::Returned) => {
            vec![Point { x: centre.x, y: from.bottom() + GAP + HEIGHT / 2.0 }]
        }
        (None, _) => vec![Point { x: from.right() + GAP + width(&text) / 2.0, y: centre.y }],
    };
    let path: String = way.iter().map(|point| format!(" L{} {}", point.x, point.y)).collect();
    let style = format!("offset-path: path('M{} {}{path}')", centre.x, centre.y);
    let class = classes!(
        "token",
        if travel.to.is_some() { "passing" } else { "leaving" },
        course_class(travel.course)
    );
    Some(html! { <g {class} {style}>{ pill(&text) }</g> })
}

/// The points that a token travels through. It follows the edge if there is one, and otherwise goes
/// straight, as for the limit of a loop or a step between procedures.
fn route(picture: &Picture, from: u32, to: u32, course: Course) -> Option<Vec<Point>> {
    let (source, target) = (picture.box_of(from)?, picture.box_of(to)?);
    let edges = picture
        .graph
        .edges
        .iter()
        .zip(&picture.layout.routes)
        .filter(|(edge, _)| (edge.from, edge.to) == (source, target));
    let best =
        edges.min_by_key(|(edge, _)| (edge.kind == EdgeKind::False) != (course == Course::False));
    let end = picture.layout.boxes.get(target)?;
    // The route of a curve holds its control points, which are not on it.
    let best = best.filter(|(edge, _)| !matches!(edge.kind, EdgeKind::Call | EdgeKind::Return));
    Some(
        best.map_or(vec![Point { x: end.centre().x, y: end.y }], |(_, route)| route.points.clone()),
    )
}
