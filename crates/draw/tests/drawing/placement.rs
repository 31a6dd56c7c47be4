//! Where things land in particular graphs.

use pslice_cfg::Set;
use pslice_draw::{Edge, EdgeKind, Graph, Layout, dot, flaws, layout, svg, tikz};

use crate::graphs::*;
use crate::random::crossings;

fn flawless(graph: &Graph) -> Layout {
    let layout = layout(graph);
    assert_eq!(flaws(graph, &layout), [""; 0]);
    layout
}

fn are_in_line(layout: &Layout, numbers: &[usize]) -> bool {
    let x = |number: usize| layout.boxes[number - 1].centre().x;
    numbers.iter().all(|&number| x(number) == x(numbers[0]))
}

#[test]
fn a_four_arm_chain_fits_the_pane() {
    let layout = flawless(&graph(STUDENT));
    assert!(
        layout.width <= 520.0 && layout.height <= 700.0,
        "{} × {}",
        layout.width,
        layout.height
    );
    assert!(are_in_line(&layout, &[1, 2, 3, 5, 7, 9, 10, 11, 14, 17]));
    assert!(are_in_line(&layout, &[4, 6, 8]));
}

#[test]
fn a_loop_and_its_exit_stay_on_the_spine() {
    let layout = flawless(&graph(GAMBLERS_RUIN));
    assert!(are_in_line(&layout, &[1, 2, 3, 4, 5]));
    assert!(layout.boxes[4].y > layout.boxes[3].bottom());
}

#[test]
fn typical_programs_have_no_crossings() {
    for source in [STUDENT, LOOP_IN_A_BRANCH, GAMBLERS_RUIN, DIE_FROM_COINS, NO_WAY_OUT] {
        let graph = graph(source);
        assert_eq!(crossings(&graph, &flawless(&graph)), 0, "{source}");
    }
}

#[test]
fn an_irreducible_loop_keeps_source_order() {
    let graph = graph(TWO_ENTRIES);
    let layout = flawless(&graph);
    assert_eq!(crossings(&graph, &layout), 2);
    assert!(layout.boxes.is_sorted_by(|upper, lower| upper.bottom() < lower.y));
}

#[test]
fn repainting_moves_nothing() {
    let mut graph = graph(STUDENT);
    let before = layout(&graph);
    for (node, mark) in graph.nodes.iter_mut().zip([Some(Set::Q0), Some(Set::Out), None]) {
        node.set = mark;
    }
    assert_eq!(layout(&graph), before);
}

#[test]
fn an_empty_graph_has_an_empty_picture() {
    let graph = Graph::default();
    let layout = flawless(&graph);
    assert!(!svg(&graph, &layout).contains("<path"));
    assert!(!tikz(&graph, &layout).contains(r"\draw"));
    assert!(!dot(&graph).contains("->"));
}

#[test]
fn indices_that_name_no_node_are_left_out() {
    let mut graph = graph("return 1");
    graph.start = 7;
    graph.edges.push(Edge { from: 0, to: 9, kind: EdgeKind::Next });
    let layout = layout(&graph);
    assert!(layout.routes[0].points.is_empty());
    assert!(flaws(&graph, &layout).contains(&"edge 0 does not touch its target".to_owned()));
    assert!(svg(&graph, &layout).contains("return 1"));
    assert!(!dot(&graph).contains("n9"));
}

#[test]
fn a_very_long_program_stays_narrow_and_needs_no_deep_stack() {
    let loops = (0..15_000).map(|n| 2 * n + 1);
    let source: String =
        loops.map(|n| format!("c -> {} {}\nx = 1 -> {n}\n", n + 1, n + 2)).collect();
    assert!(flawless(&graph(&(source + "return x"))).width < 200.0);
}
