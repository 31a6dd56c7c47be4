//! Loops, as the picture sees them. A *header* is a node that an edge goes back to. Its loop is the
//! stretch of the reading order from there to the last such edge, which needs no dominators and so
//! serves for irreducible graphs too. The edges back share one *lane* up the loop's side.

use super::flow::Flow;
use crate::geometry::Side;

// What it costs to put the lane on the side where an edge leaves the loop.
/// The cost of an exit from the header: the lane must come in under the header.
const EXIT_FROM_HEADER: usize = 1;
/// The cost of an exit from the body: the lane crosses the exit.
const EXIT_FROM_BODY: usize = 2;
/// The cost of an exit from a latch: its back edge leaves on the wrong side, and must curl round
/// across the exit.
const EXIT_FROM_LATCH: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Loop {
    /// The index of the loop's last node in the reading order.
    pub end: usize,
    pub lane_side: Side,
    /// The first node after the loop that it leads to.
    pub sequel: Option<usize>,
}

pub(super) struct Loops {
    pub by_header: Vec<Option<Loop>>,
    /// For each edge, whether taking it leaves some loop for good.
    pub is_exit: Vec<bool>,
}

impl Loops {
    pub fn of(flow: &Flow) -> Self {
        let count = flow.order.len();
        let mut last_latch = vec![None; count];
        for (index, edge) in flow.graph.drawable_edges() {
            if flow.goes_back(index) {
                last_latch[edge.to] = last_latch[edge.to].max(Some(flow.place[edge.from]));
            }
        }
        let mut loops =
            Self { by_header: vec![None; count], is_exit: vec![false; flow.graph.edges.len()] };
        let mut can_repeat = vec![false; count];
        for &header in flow.order.iter().rev() {
            if let Some(latch) = last_latch[header] {
                let end = loops.end_with_inner_loops(flow, header, latch);
                loops.by_header[header] = Some(loops.survey(flow, header, end, &mut can_repeat));
            }
        }
        loops
    }

    fn end_with_inner_loops(&self, flow: &Flow, header: usize, latch: usize) -> usize {
        let mut place = flow.place[header];
        while place < latch {
            place += 1;
            place = self.by_header[flow.order[place]].map_or(place, |inner| inner.end);
        }
        place
    }

    /// Marks the loop's exits and picks the side that they use least. `can_repeat` is scratch space.
    fn survey(&mut self, flow: &Flow, header: usize, end: usize, can_repeat: &mut [bool]) -> Loop {
        let span = flow.place[header]..=end;
        let (mut cost_left, mut cost_right) = (0, 0);
        let mut sequel_place = usize::MAX;
        for &node in flow.order[span.clone()].iter().rev() {
            let out = &flow.out[node];
            let stays = |edge: usize| {
                let target = flow.target(edge);
                span.contains(&flow.place[target]) && (flow.goes_back(edge) || can_repeat[target])
            };
            let repeats = out.iter().any(|&edge| stays(edge));
            let cost = if out.iter().any(|&edge| flow.target(edge) == header) {
                EXIT_FROM_LATCH
            } else if node == header {
                EXIT_FROM_HEADER
            } else {
                EXIT_FROM_BODY
            };
            for (position, &edge) in out.iter().enumerate() {
                if repeats && !stays(edge) {
                    self.is_exit[edge] = true;
                    *(if position == 0 { &mut cost_left } else { &mut cost_right }) += cost;
                }
                let place = flow.place[flow.target(edge)];
                if place > end {
                    sequel_place = sequel_place.min(place);
                }
            }
            can_repeat[node] = repeats;
        }
        let lane_side = if cost_left <= cost_right { Side::Left } else { Side::Right };
        Loop { end, lane_side, sequel: flow.order.get(sequel_place).copied() }
    }
}
