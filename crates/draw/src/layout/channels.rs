//! Finds the y coordinates. Each sideways *run* in a channel gets a track clear of the others, and
//! each channel is as tall as its tracks need.

use std::collections::BTreeMap;

use super::ports::Port;
use super::wiring::{Wire, Wiring};
use super::{MARGIN, Structure};

/// The height of a channel with no runs.
const PLAIN_HEIGHT: f32 = 24.0;
const TRACK_SPACING: f32 = 10.0;
const ABOVE_TRACKS: f32 = 12.0;
/// The room above a channel's first track, where a label or an arrowhead hangs under the row above.
const ABOVE_TRACKS_CROWDED: f32 = 21.0;
const BELOW_TRACKS: f32 = 18.0;

/// A horizontal stretch of line in a channel.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Run {
    /// Takes this edge from under its node out to its column.
    Departure(usize),
    /// Takes this header's lane in under the header.
    LaneHead(usize),
    /// Gathers the edges back to this header into its lane.
    LaneFoot(usize),
    /// Gathers the edges into this node's top.
    Join(usize),
}

struct Span {
    run: Run,
    left: f32,
    right: f32,
}

/// The y coordinates of a layout's rows and runs.
pub(super) struct Channels {
    pub row_middle: Vec<f32>,
    /// The y of each run that has any length.
    pub run_y: BTreeMap<Run, f32>,
    /// The height of the canvas.
    pub height: f32,
}

impl Channels {
    pub fn of(structure: &Structure, wiring: &Wiring, xs: &[f32], heights: &[f32]) -> Self {
        let rows = &structure.rows.nodes;
        let mut channels = Self { row_middle: Vec::new(), run_y: BTreeMap::new(), height: 0.0 };
        let mut y = MARGIN;
        for row in 0..=rows.len() {
            let spans = spans_above(row, structure, wiring, xs);
            let is_crowded =
                row > 0 && rows[row - 1].iter().any(|&node| hangs_below(node, structure, wiring));
            let first_track = y + if is_crowded { ABOVE_TRACKS_CROWDED } else { ABOVE_TRACKS };
            let last_track = channels.lay_tracks(&spans, first_track);
            if let Some(nodes) = rows.get(row) {
                let top = last_track.map_or(y + PLAIN_HEIGHT, |track| track + BELOW_TRACKS);
                let tallest = nodes.iter().map(|&node| heights[node]).fold(0.0, f32::max);
                channels.row_middle.push(top + tallest / 2.0);
                y = top + tallest;
            } else {
                channels.height = last_track.unwrap_or(y) + MARGIN;
            }
        }
        channels
    }

    /// Lays each span below the earlier ones that it touches, and tells the lowest y used.
    fn lay_tracks(&mut self, spans: &[Span], first_track: f32) -> Option<f32> {
        let mut ys: Vec<f32> = Vec::with_capacity(spans.len());
        for span in spans {
            let earlier = spans.iter().zip(&ys);
            let touched =
                earlier.filter(|(other, _)| other.left <= span.right && span.left <= other.right);
            let y = touched.map(|(_, y)| y + TRACK_SPACING).fold(first_track, f32::max);
            self.run_y.insert(span.run, y);
            ys.push(y);
        }
        ys.into_iter().reduce(f32::max)
    }
}

/// Whether a node has a label or an arrowhead under it.
fn hangs_below(node: usize, structure: &Structure, wiring: &Wiring) -> bool {
    let is_below = |wire: Option<Wire>| {
        wire.is_some_and(|wire| matches!(wire.port, Port::Bottom | Port::Under(..)))
    };
    let flow = &structure.flow;
    let mut labelled = flow.out[node].iter().filter(|&&edge| flow.kind(edge).label().is_some());
    is_below(wiring.lanes[node]) || labelled.any(|&edge| is_below(wiring.wires[edge]))
}

/// The runs in the channel above `row`, from the top down. Runs that start a column come before
/// runs that end one, and those before runs into a node, which may take the column over.
fn spans_above(row: usize, structure: &Structure, wiring: &Wiring, xs: &[f32]) -> Vec<Span> {
    let Structure { flow, rows, .. } = structure;
    let node_x = |node: usize| xs[wiring.node_column[node]];
    let span = |run, x: f32, columns: &mut dyn Iterator<Item = usize>| {
        let (left, right) = columns.fold((x, x), |(l, r), c| (l.min(xs[c]), r.max(xs[c])));
        (left < right).then_some(Span { run, left, right })
    };
    let mut spans = Vec::new();
    if let Some(above) = row.checked_sub(1) {
        for &node in &rows.nodes[above] {
            let edges =
                flow.out[node].iter().map(|&edge| (Run::Departure(edge), wiring.wires[edge]));
            let mut under: Vec<(usize, Run, Wire)> = edges
                .chain([(Run::LaneHead(node), wiring.lanes[node])])
                .filter_map(|(run, wire)| match wire?.port {
                    Port::Under(_, steps) => Some((steps, run, wire?)),
                    _ => None,
                })
                .collect();
            under.sort_by_key(|&(steps, ..)| steps);
            for (_, run, wire) in under.into_iter().rev() {
                let port_x = node_x(node) + wire.port.offset();
                spans.extend(span(run, port_x, &mut [wire.column].into_iter()));
            }
        }
        let mut headers = rows.loops_ending[above].clone();
        headers.sort_by_key(|&header| flow.place[header]);
        for &header in headers.iter().rev() {
            let mut returns = wiring.returns[header].iter().copied();
            let lane = wiring.lanes[header];
            spans
                .extend(lane.and_then(|l| span(Run::LaneFoot(header), xs[l.column], &mut returns)));
        }
    }
    for &node in rows.nodes.get(row).into_iter().flatten() {
        let lane = wiring.lanes[node].filter(|lane| lane.port == Port::Top).map(|lane| lane.column);
        let mut columns = wiring.arrivals[node].iter().copied().chain(lane);
        spans.extend(span(Run::Join(node), node_x(node), &mut columns));
    }
    spans
}
