//! What the SVG, DOT and TikZ say, and that user text stays text in each.

use pslice_cfg::Set;
use pslice_draw::{Graph, STYLE, Shape, dot, layout, svg, svg_body, tikz};

use crate::graphs::{NO_WAY_OUT, graph, node};

fn lone(text: &str) -> Graph {
    Graph { nodes: vec![node(0, text, Shape::Assign)], ..Graph::default() }
}

#[track_caller]
fn check(text: &str, in_svg: &str, in_dot: &str, in_tikz: &str) {
    let graph = lone(text);
    let layout = layout(&graph);
    let (svg, dot, tikz) = (svg(&graph, &layout), dot(&graph), tikz(&graph, &layout));
    assert!(svg.contains(&format!(">{in_svg}</text>")), "{svg}");
    assert!(dot.contains(&format!("label=\"1: {in_dot}  [Q]\"")), "{dot}");
    assert!(tikz.contains(&format!("{in_tikz}}}")), "{tikz}");
}

#[test]
fn markup_stays_text() {
    check("<script>&lt;", "&lt;script&gt;&amp;lt;", "<script>&amp;lt;", r"<script>\symbol{38}lt;");
    check(r#""\N'"#, r#""\N'"#, r#"\"\\N'"#, r"\symbol{34}\symbol{92}N\symbol{13}");
    check("=%_#", "=%_#", "=%_#", r"{=\symbol{37}\symbol{95}\symbol{35}");
    check(
        "^~{$}",
        "^~{$}",
        "^~{$}",
        r"\symbol{94}\makebox[0.5em]{$\sim$}\symbol{123}\symbol{36}\symbol{125}",
    );
}

#[test]
fn control_characters_are_replaced() {
    check("a\0\r\nb", "a\u{fffd} b", "a\u{fffd} b", "a[U+FFFD] b");
}

#[test]
fn other_scripts_are_kept_or_spelled_out() {
    check("ψ₄ ≥ δ", "ψ₄ ≥ δ", "ψ₄ ≥ δ", r"$\psi$$_4$ $\geq$ $\delta$");
    check("größe", "größe", "größe", "größe");
    check("確率", "確率", "確率", "[U+78BA][U+7387]");
}

#[test]
fn cut_text_is_whole_in_the_title() {
    let graph = lone(&"a < b ".repeat(30));
    let body = svg_body(&graph, &layout(&graph));
    assert!(body.contains(&format!("<title>{}</title>", "a &lt; b ".repeat(30).trim_end())));
    assert_eq!(body.matches("pcfg-text").count(), 3);
    assert!(body.contains("…</text>"));
}

#[test]
fn the_page_can_find_each_node_and_edge() {
    let mut graph = graph(NO_WAY_OUT);
    graph.nodes[1].set = Some(Set::Q0);
    graph.nodes[2].set = None;
    graph.nodes[3].set = Some(Set::Out);
    let body = svg_body(&graph, &layout(&graph));
    for expected in [
        r#"<g class="pcfg-node" data-index="0" data-node="1" data-set="q">"#,
        r#"<g class="pcfg-node" data-index="1" data-node="2" data-set="q0">"#,
        r#"<g class="pcfg-node" data-index="2">"#,
        r#"<g class="pcfg-node" data-index="3" data-node="4" data-set="out">"#,
        r#"<g class="pcfg-edge" data-edge="0">"#,
        r#"<g class="pcfg-edge pcfg-never" data-edge="4">"#,
    ] {
        assert!(body.contains(expected), "{expected}");
    }
    assert_eq!(body.matches("class=\"pcfg-badge\"").count(), 4);
    assert!(!body.contains(" id=") && !body.contains("style"));
}

#[test]
fn the_standalone_svg_needs_no_css_variables() {
    let graph = graph(NO_WAY_OUT);
    let layout = layout(&graph);
    let file = svg(&graph, &layout);
    assert!(STYLE.contains("stroke: var(--q, #1d5fbf);"));
    assert!(file.contains("stroke: #1d5fbf;") && !file.contains("var("));
    assert!(file.contains(&svg_body(&graph, &layout)));
}

#[test]
fn a_tall_picture_shrinks_to_a_page_that_tex_can_measure() {
    let graph = graph(&("x = 1\n".repeat(1000) + "return x"));
    assert!(tikz(&graph, &layout(&graph)).contains("paperheight=8000."));
}
