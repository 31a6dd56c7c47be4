//! The graph in Graphviz's DOT language, which does its own layout.

use pslice_cfg::Set;

use crate::graph::{EdgeKind, Graph, Node, Shape};
use crate::palette::{BORDER, LINE, MUTED, RAISED, paint};
use crate::regions::title;
use crate::text::wrap;

/// Writes the graph as a Graphviz `digraph`, with a cluster for each procedure.
pub fn dot(graph: &Graph) -> String {
    let mut out = format!(
        "digraph pcfg {{\n  graph [ordering=out, ranksep=0.3];\n  \
         node [fontname=\"monospace\", fontsize=11, height=0.35];\n  \
         edge [fontname=\"monospace\", fontsize=10, arrowsize=0.7, color=\"#{LINE}\", fontcolor=\"#{MUTED}\"];\n"
    );
    // Graphviz breaks cycles in the order it meets nodes, so the entry comes first.
    if graph.start < graph.nodes.len() {
        out += &format!("  entry [shape=point, width=0.08, height=0.08, color=\"#{LINE}\"];\n");
        out += &format!("  entry -> n{};\n", graph.start);
    }
    for (index, node) in graph.nodes.iter().enumerate() {
        out += &format!("  n{index} [{}];\n", attributes(node));
    }
    for (index, region) in graph.regions.iter().enumerate() {
        let nodes: String = graph.nodes_of(Some(index)).map(|node| format!(" n{node};")).collect();
        out += &format!(
            "  subgraph cluster{index} {{ label=\"{}\"; labeljust=l; fontname=\"monospace\"; fontsize=11; \
             style=\"filled,rounded\"; color=\"#{BORDER}\"; fillcolor=\"#{RAISED}\";{nodes} }}\n",
            escape(&title(region)),
        );
    }
    // With `ordering=out`, this keeps T on the left.
    let mut edges: Vec<_> = graph.drawable_edges().map(|(_, edge)| edge).collect();
    edges.sort_by_key(|edge| (edge.from, edge.kind != EdgeKind::True));
    for edge in edges {
        let attributes = match edge.kind {
            EdgeKind::Next => "",
            EdgeKind::True => " [label=\" T\"]",
            EdgeKind::False => " [label=\" F\"]",
            EdgeKind::Never => " [style=dashed, penwidth=0.6]",
            EdgeKind::Over => " [style=dotted]",
            EdgeKind::Call => " [penwidth=0.6, constraint=false]",
            EdgeKind::Return => " [style=dashed, penwidth=0.6, constraint=false]",
        };
        out += &format!("  n{} -> n{}{attributes};\n", edge.from, edge.to);
    }
    out + "}\n"
}

fn attributes(node: &Node) -> String {
    let shape = match node.shape {
        Shape::Assign | Shape::Draw | Shape::End | Shape::Call | Shape::Joint => "box",
        Shape::Observe => "invtrapezium",
        Shape::Branch | Shape::Forever => "hexagon",
        Shape::Folded => "box3d",
    };
    let (line, badge) = match node.set {
        Some(Set::Q) => ("solid", "  [Q]"),
        Some(Set::Q0) => ("dashed", "  [Q₀]"),
        Some(Set::Out) => ("dotted", "  [–]"),
        None => ("solid", ""),
    };
    let rounded = if matches!(node.shape, Shape::End | Shape::Joint) { ",rounded" } else { "" };
    let more = match node.shape {
        Shape::Call => ", peripheries=2",
        Shape::Joint => ", fontsize=9, height=0.25",
        _ => "",
    };
    let number = node.number.map(|number| format!("{number}: ")).unwrap_or_default();
    let text = if node.shape == Shape::Forever { "∞" } else { &node.text };
    let lines: Vec<String> = wrap(text, usize::MAX).lines.iter().map(|line| escape(line)).collect();
    let paint = paint(node.set);
    // A string for each line, because Graphviz limits the length of one.
    format!(
        "label=\"{number}{}{badge}\", shape={shape}, style=\"filled,{line}{rounded}\", \
         color=\"#{}\", fillcolor=\"#{}\", fontcolor=\"#{}\"{more}",
        lines.join("\\n\" + \""),
        paint.outline,
        paint.fill,
        paint.text,
    )
}

/// Escapes text for a quoted label. That includes `&`, since Graphviz expands HTML entities even in
/// plain labels.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
