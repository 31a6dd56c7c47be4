//! Where edges leave a node, and where a loop's lane comes back into it. T is always left of F:
//! either T goes left or F goes right, and the other carries the column on down.

use std::cmp::Reverse;

use super::Structure;
use crate::geometry::Side;
use crate::graph::EdgeKind;

const UNDER_PORT_SPACING: f32 = 18.0;

/// A place on a node's outline.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Port {
    Top,
    Bottom,
    Flank(Side),
    /// On the bottom edge, this many steps to one side of the middle.
    Under(Side, usize),
}

impl Port {
    /// How far right of the node's middle a port on its top or bottom edge lies.
    pub fn offset(self) -> f32 {
        match self {
            Self::Under(side, steps) => side.sign() * steps as f32 * UNDER_PORT_SPACING,
            _ => 0.0,
        }
    }
}

/// The least width of a node with this many outgoing edges.
pub(super) fn width_for(edges: usize) -> f32 {
    if edges > 2 { 2.0 * UNDER_PORT_SPACING * (edges / 2 + 1) as f32 } else { 0.0 }
}

/// Each outgoing edge with its port. On either side the outermost comes first.
pub(super) fn departures(structure: &Structure, node: usize) -> Vec<(usize, Port)> {
    let (left, right) = (Port::Flank(Side::Left), Port::Flank(Side::Right));
    match *structure.flow.out[node].as_slice() {
        [] => Vec::new(),
        [only] if structure.ladders.ends_arm[node] => vec![(only, left)],
        [only] => vec![(only, Port::Bottom)],
        [first, second] => {
            let straight = straight_of_two(structure, first, second);
            let port = |edge, flank| if straight == Some(edge) { Port::Bottom } else { flank };
            vec![(first, port(first, left)), (second, port(second, right))]
        }
        ref many => fan(structure, many),
    }
}

/// The side of the lane that an edge goes back by.
pub(super) fn lane_side(structure: &Structure, edge: usize) -> Option<Side> {
    let found = structure.loops.by_header[structure.flow.target(edge)]?;
    structure.flow.goes_back(edge).then_some(found.lane_side)
}

/// Picks which of a node's two outgoing edges leaves straight down, if either does.
fn straight_of_two(structure: &Structure, first: usize, second: usize) -> Option<usize> {
    let Structure { flow, loops, ladders, rows } = structure;
    let onward = [second, first].into_iter().filter(|&edge| {
        !flow.goes_back(edge)
            && flow.kind(edge) != EdgeKind::Never
            && !ladders.starts_arm[flow.target(edge)]
    });
    let nearest = onward.min_by_key(|&edge| (loops.is_exit[edge], rows.of_node[flow.target(edge)]));
    // Failing that, spare an edge back the trip round the node from the flank opposite its lane.
    nearest
        .or_else(|| (lane_side(structure, second) == Some(Side::Left)).then_some(second))
        .or_else(|| {
            let is_free = !ladders.starts_arm[flow.target(first)];
            (is_free && lane_side(structure, first) == Some(Side::Right)).then_some(first)
        })
}

/// Spreads the edges along the bottom, with those that go furthest on the outside.
fn fan(structure: &Structure, edges: &[usize]) -> Vec<(usize, Port)> {
    let Structure { flow, rows, .. } = structure;
    let mut edges = edges.to_vec();
    edges.sort_by_key(|&edge| Reverse((flow.goes_back(edge), rows.of_node[flow.target(edge)])));
    let port = |from_middle: usize| match from_middle {
        0 => Port::Bottom,
        n if n % 2 == 1 => Port::Under(Side::Right, n.div_ceil(2)),
        n => Port::Under(Side::Left, n / 2),
    };
    edges.iter().copied().zip((0..edges.len()).rev().map(port)).collect()
}

/// Where the lane on `side` enters a header whose edges leave by `departures`.
pub(super) fn lane_arrival(
    structure: &Structure,
    side: Side,
    departures: &[(usize, Port)],
) -> Port {
    let goes_on_down = departures
        .iter()
        .any(|&(edge, port)| port == Port::Bottom && !structure.loops.is_exit[edge]);
    match departures.iter().find(|(_, port)| *port == Port::Flank(side)) {
        None => Port::Flank(side),
        // Staying inside the exit saves crossing it.
        Some(&(edge, _)) if structure.loops.is_exit[edge] && goes_on_down => Port::Under(side, 1),
        Some(_) => Port::Top,
    }
}
