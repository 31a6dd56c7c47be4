//! Checks a layout against what a reader would object to. It looks only at the finished geometry,
//! so it shares no reasoning with the layout.

use std::fmt;

use crate::figure::{self, Caption, LABEL_SIZE};
use crate::geometry::{Point, Rect};
use crate::graph::{Edge, Graph};
use crate::layout::{Layout, Route};
use crate::regions::heading;

/// How far inside its box a slanted outline may be where an edge meets it.
const OUTLINE_SLACK: f32 = 4.5;
/// Parallel lines nearer than this read as one.
const LINE_CLEARANCE: f32 = 3.0;

#[derive(Clone, Copy)]
enum Part {
    Node(usize),
    Badge(usize),
    Label(usize),
    /// One straight stretch of an edge.
    Stroke(usize),
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Node(node) => write!(f, "node {node}"),
            Self::Badge(node) => write!(f, "the badge of node {node}"),
            Self::Label(edge) => write!(f, "the label of edge {edge}"),
            Self::Stroke(edge) => write!(f, "edge {edge}"),
        }
    }
}

/// Checks a layout, and returns one sentence for each thing wrong with it, naming nodes and edges
/// by index. Edges that cross are no flaw, since some graphs need them to.
pub fn flaws(graph: &Graph, layout: &Layout) -> Vec<String> {
    if layout.boxes.len() != graph.nodes.len() || layout.routes.len() != graph.edges.len() {
        return vec!["the layout is of a different graph".to_owned()];
    }
    let mut flaws = Vec::new();
    let mut parts = Vec::new();
    for (index, (node, &rect)) in graph.nodes.iter().zip(&layout.boxes).enumerate() {
        let caption = Caption::of(node);
        if caption.width() > rect.width || caption.height() > rect.height {
            flaws.push(format!("the text of node {index} does not fit its box"));
        }
        parts.extend([(Part::Node(index), rect), (Part::Badge(index), figure::badge(rect))]);
        for (region, &frame) in layout.frames.iter().enumerate() {
            let is_inside = overlap(rect, frame) && !overlap(rect, heading(frame));
            if (graph.region_of(index) == Some(region)) != is_inside {
                flaws.push(format!("node {index} is on the wrong side of frame {region}"));
            }
        }
    }
    for (index, (edge, route)) in graph.edges.iter().zip(&layout.routes).enumerate() {
        flaws.extend(route_flaws(edge, route, layout).map(|flaw| format!("edge {index} {flaw}")));
        if edge.kind.is_curved() {
            continue;
        }
        let strokes = route.points.windows(2).map(|ends| bounds(ends[0], ends[1]));
        parts.extend(strokes.map(|rect| (Part::Stroke(index), rect)));
        let label = route.label.map(|at| Rect::around(at, LABEL_SIZE, LABEL_SIZE));
        parts.extend(label.map(|rect| (Part::Label(index), rect)));
    }

    // Sweeping downwards compares only parts that are level with each other.
    parts.sort_by(|a, b| a.1.y.total_cmp(&b.1.y));
    let mut level: Vec<(Part, Rect)> = Vec::new();
    for (part, rect) in parts {
        let is_inside = rect.x >= 0.0
            && rect.y >= 0.0
            && rect.right() <= layout.width
            && rect.bottom() <= layout.height;
        if !is_inside {
            flaws.push(format!("{part} is outside the canvas"));
        }
        level.retain(|(_, other)| other.bottom() + LINE_CLEARANCE > rect.y);
        flaws.extend(level.iter().filter_map(|&other| clash(graph, other, (part, rect))));
        level.push((part, rect));
    }
    flaws
}

fn route_flaws(edge: &Edge, route: &Route, layout: &Layout) -> impl Iterator<Item = &'static str> {
    let touches = |end: Option<&Point>, node: usize| {
        end.zip(layout.boxes.get(node)).is_some_and(|(end, rect)| {
            let across = (end.x - rect.x).min(rect.right() - end.x);
            let down = (end.y - rect.y).min(rect.bottom() - end.y);
            (0.0..=OUTLINE_SLACK).contains(&across.min(down))
        })
    };
    let is_slanted =
        route.points.windows(2).any(|ends| ends[0].x != ends[1].x && ends[0].y != ends[1].y);
    [
        (!touches(route.points.first(), edge.from), "does not touch its source"),
        (!touches(route.points.last(), edge.to), "does not touch its target"),
        (is_slanted && !edge.kind.is_curved(), "has a slanted stretch"),
        (edge.kind.label().is_some() && route.label.is_none(), "has no label"),
    ]
    .into_iter()
    .filter_map(|(holds, flaw)| holds.then_some(flaw))
}

fn clash(graph: &Graph, (a, a_rect): (Part, Rect), (b, b_rect): (Part, Rect)) -> Option<String> {
    match (a, b) {
        (Part::Stroke(one), Part::Stroke(other)) => {
            let may_merge = graph.edges[one].to == graph.edges[other].to;
            (!may_merge && run_together(a_rect, b_rect)).then(|| format!("{a} runs along {b}"))
        }
        (Part::Stroke(edge), Part::Node(node)) => {
            let Edge { from, to, .. } = graph.edges[edge];
            let slack = if node == from || node == to { 2.0 * OUTLINE_SLACK } else { 0.0 };
            let inside = Rect::around(b_rect.centre(), b_rect.width - slack, b_rect.height);
            overlap(a_rect, inside).then(|| format!("{a} passes through {b}"))
        }
        (Part::Node(_), Part::Stroke(_)) => clash(graph, (b, b_rect), (a, a_rect)),
        (Part::Node(one), Part::Badge(other)) | (Part::Badge(one), Part::Node(other))
            if one == other =>
        {
            None
        }
        _ => overlap(a_rect, b_rect).then(|| format!("{a} overlaps {b}")),
    }
}

fn bounds(a: Point, b: Point) -> Rect {
    Rect { x: a.x.min(b.x), y: a.y.min(b.y), width: (a.x - b.x).abs(), height: (a.y - b.y).abs() }
}

fn overlap(a: Rect, b: Rect) -> bool {
    a.x < b.right() && b.x < a.right() && a.y < b.bottom() && b.y < a.bottom()
}

/// Whether two strokes are parallel and meet or nearly meet.
fn run_together(a: Rect, b: Rect) -> bool {
    let are_parallel = (a.width == 0.0) == (b.width == 0.0);
    let halo = 2.0 * LINE_CLEARANCE;
    are_parallel && overlap(Rect::around(a.centre(), a.width + halo, a.height + halo), b)
}
