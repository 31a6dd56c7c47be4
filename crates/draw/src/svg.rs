//! The graph as SVG. The markup has classes and no ids, since several graphs may share a page.

use pslice_cfg::Set;

use crate::figure::{self, Caption, Outline, START_DOT_RADIUS};
use crate::geometry::{Point, Rect, Tenths, arrow, arrowhead, closed_path, point, rounded_path};
use crate::graph::{EdgeKind, Graph, Node, Shape};
use crate::layout::{Layout, Route};
use crate::regions::{self, FRAME_RADIUS};
use crate::text::printable;

/// The CSS for [`svg_body`]. It reads the page's variables, and falls back on the light colours.
pub const STYLE: &str = include_str!("style.css");

/// The markup that goes inside an `<svg>` whose view box is `0 0 width height`.
pub fn svg_body(graph: &Graph, layout: &Layout) -> String {
    svg_parts(graph, layout).concat()
}

/// The elements of [`svg_body`] one by one, so that a page can replace just a few. Frames come
/// first, then edges.
pub fn svg_parts(graph: &Graph, layout: &Layout) -> Vec<String> {
    let entry = layout.entry.points.first().map(|dot| {
        format!(
            "<g class=\"pcfg-entry\">{}<circle class=\"pcfg-head\" cx=\"{}\" cy=\"{}\" r=\"{START_DOT_RADIUS}\"/></g>\n",
            arrow_markup(&layout.entry),
            dot.x,
            dot.y,
        )
    });
    let edges = graph.edges.iter().zip(&layout.routes).enumerate();
    let edges = edges.map(|(index, (edge, route))| edge_markup(index, edge.kind, route));
    let nodes = graph.nodes.iter().zip(&layout.boxes).enumerate();
    let nodes = nodes.map(|(index, (node, &rect))| node_markup(index, node, rect));
    let frames = graph.regions.iter().zip(&layout.frames).enumerate();
    let frames = frames.map(|(index, (region, &frame))| {
        let [sign, title] = regions::title_origins(frame);
        let turn = if graph.is_folded(region) { "l4 4l-4 4" } else { "m-2 2l4 4l4-4" };
        format!(
            "<g class=\"pcfg-region\">{}<g class=\"pcfg-heading\" data-region=\"{index}\">{}{}{}</g></g>\n",
            rounded_rect("pcfg-frame", frame, FRAME_RADIUS),
            rounded_rect("pcfg-heading-shape", regions::heading(frame), FRAME_RADIUS),
            path("pcfg-chevron", &format!("M{}{turn}", sign.svg())),
            text("pcfg-title", title, &escape(&regions::title(region))),
        )
    });
    frames.chain(entry).chain(edges).chain(nodes).collect()
}

/// Writes the graph as a standalone SVG file, in the light colours on white.
pub fn svg(graph: &Graph, layout: &Layout) -> String {
    let size = format!("width=\"{}\" height=\"{}\"", layout.width, layout.height);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {} {}\" role=\"img\" \
         aria-label=\"Control-flow graph\">\n<style>\n{}</style>\n<rect {size} fill=\"#ffffff\"/>\n{}</svg>\n",
        layout.width,
        layout.height,
        with_fallbacks(STYLE),
        svg_body(graph, layout),
    )
}

/// Replaces each `var(--name, fallback)` by its fallback, for renderers that lack CSS variables.
fn with_fallbacks(css: &str) -> String {
    let mut pieces = css.split("var(");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let fallback_onwards = piece.split_once(", ").map_or(piece, |(_, rest)| rest);
        plain += &fallback_onwards.replacen(')', "", 1);
    }
    plain
}

fn edge_markup(index: usize, kind: EdgeKind, route: &Route) -> String {
    let class = match kind {
        EdgeKind::Never => " pcfg-never",
        EdgeKind::Over => " pcfg-over",
        EdgeKind::Call => " pcfg-call",
        EdgeKind::Return => " pcfg-call pcfg-return",
        _ => "",
    };
    let arrow = match route.points[..] {
        [_, _, tail, tip] if kind.is_curved() => {
            path("pcfg-line", &route.path) + &path("pcfg-head", &closed_path(&arrowhead(tail, tip)))
        }
        _ => arrow_markup(route),
    };
    let label = kind.label().zip(route.label);
    let label = label.map(|(label, at)| text("pcfg-label", point(at.x, at.y + 4.0), label));
    format!(
        "<g class=\"pcfg-edge{class}\" data-edge=\"{index}\">{arrow}{}</g>\n",
        label.unwrap_or_default(),
    )
}

fn arrow_markup(route: &Route) -> String {
    let Some((shaft, head)) = arrow(&route.points) else { return String::new() };
    path("pcfg-line", &rounded_path(&shaft)) + &path("pcfg-head", &closed_path(&head))
}

fn node_markup(index: usize, node: &Node, rect: Rect) -> String {
    let set_and_badge = match node.set {
        Some(Set::Q) => Some(("q", "Q")),
        Some(Set::Q0) => Some(("q0", "Q<tspan class=\"pcfg-subscript\" dy=\"2\">0</tspan>")),
        Some(Set::Out) => Some(("out", "–")),
        None => None,
    };
    let joint = if node.shape == Shape::Joint { " pcfg-joint" } else { "" };
    let mut markup = format!("<g class=\"pcfg-node{joint}\" data-index=\"{index}\"");
    if let Some(number) = node.number {
        markup += &format!(" data-node=\"{number}\"");
    }
    if let Some((set, _)) = set_and_badge {
        markup += &format!(" data-set=\"{set}\"");
    }
    markup += ">";

    let caption = Caption::of(node);
    if caption.text.is_cut {
        markup += &format!("<title>{}</title>", escape(&printable(&node.text)));
    }
    markup += &outline_markup(node.shape, rect);
    if let Some(number) = node.number {
        markup += &text("pcfg-number", caption.number_origin(rect), &number.to_string());
    }
    for (line, origin) in caption.lines(rect) {
        markup += &if node.shape == Shape::Forever {
            // At the size of the other text the sign is a speck.
            let middle = point(origin.x + caption.text_width / 2.0, origin.y + 2.0);
            text("pcfg-text pcfg-forever", middle, line)
        } else {
            text("pcfg-text", origin, &escape(line))
        };
    }
    if let Some((_, badge)) = set_and_badge.filter(|_| node.shape != Shape::Joint) {
        let pill = figure::badge(rect);
        markup += &format!(
            "<g class=\"pcfg-badge\">{}{}</g>",
            rounded_rect("pcfg-badge-shape", pill, pill.height / 2.0),
            text("pcfg-badge-text", point(pill.centre().x, pill.centre().y + 3.0), badge),
        );
    }
    markup + "</g>\n"
}

fn outline_markup(shape: Shape, rect: Rect) -> String {
    let mut markup = match figure::outline(shape, rect) {
        Outline::Rounded { radius } => rounded_rect("pcfg-shape", rect, radius),
        Outline::Polygon(corners) => path("pcfg-shape", &closed_path(&corners)),
    };
    if let Some(bars) = figure::bars(shape, rect) {
        markup += &path("pcfg-shape", &bars.map(|bar| rounded_path(&bar)).concat());
    }
    markup
}

fn path(class: &str, data: &str) -> String {
    format!("<path class=\"{class}\" d=\"{data}\"/>")
}

fn rounded_rect(class: &str, Rect { x, y, width, height }: Rect, radius: f32) -> String {
    format!(
        "<rect class=\"{class}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\"/>"
    )
}

fn text(class: &str, at: Point, markup: &str) -> String {
    format!("<text class=\"{class}\" x=\"{}\" y=\"{}\">{markup}</text>", Tenths(at.x), Tenths(at.y))
}

/// Escapes text for use between tags. User text never goes in an attribute, so quotes can stay.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
