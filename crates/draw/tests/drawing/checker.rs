//! `flaws` notices each kind of damage to a good layout.

use pslice_draw::{Layout, Point, flaws, layout};

use crate::graphs::{GAMBLERS_RUIN, graph};

#[track_caller]
fn check(damage: impl FnOnce(&mut Layout), expected: &str) {
    let graph = graph(GAMBLERS_RUIN);
    let mut layout = layout(&graph);
    damage(&mut layout);
    let found = flaws(&graph, &layout);
    assert!(found.iter().any(|flaw| flaw == expected), "{found:#?}");
}

#[test]
fn overlapping_nodes() {
    check(|layout| layout.boxes[3].y = layout.boxes[2].y + 10.0, "node 2 overlaps node 3");
}

#[test]
fn an_edge_through_a_node() {
    let straight_down = |layout: &mut Layout| {
        let end = *layout.routes[2].points.last().unwrap();
        layout.routes[2].points = vec![Point { x: end.x, y: layout.boxes[1].bottom() }, end];
    };
    check(straight_down, "edge 2 passes through node 3");
    check(straight_down, "edge 2 runs along edge 3");
}

#[test]
fn an_edge_that_misses_its_ends() {
    check(|layout| layout.routes[0].points[0].y += 3.0, "edge 0 does not touch its source");
    check(|layout| layout.routes[0].points[1].y += 14.0, "edge 0 does not touch its target");
    check(|layout| layout.routes[0].points[1].x += 5.0, "edge 0 has a slanted stretch");
}

#[test]
fn parts_outside_the_canvas() {
    check(|layout| layout.height -= 20.0, "node 4 is outside the canvas");
    check(|layout| layout.width -= 20.0, "edge 2 is outside the canvas");
    check(|layout| layout.boxes[0].x = f32::NAN, "node 0 is outside the canvas");
}

#[test]
fn text_wider_than_its_box() {
    check(|layout| layout.boxes[3].width = 100.0, "the text of node 3 does not fit its box");
}

#[test]
fn misplaced_labels() {
    check(|layout| layout.routes[1].label = None, "edge 1 has no label");
    check(
        |layout| layout.routes[1].label = Some(layout.boxes[0].centre()),
        "node 0 overlaps the label of edge 1",
    );
}

#[test]
fn the_layout_of_another_graph() {
    check(|layout| layout.boxes.truncate(2), "the layout is of a different graph");
}
