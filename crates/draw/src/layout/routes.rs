//! The line of each edge, from its port along its column and tracks to its target.

use super::channels::{Channels, Run};
use super::flow::Flow;
use super::ports::Port;
use super::wiring::{Wire, Wiring};
use super::{MARGIN, Route};
use crate::figure::side_port;
use crate::geometry::{Point, Rect, Side, point, rounded_path};
use crate::graph::EdgeKind;

/// How far a label's centre is along its edge, and how far off it.
const LABEL_ALONG: f32 = 10.0;
const LABEL_OFF: f32 = 9.0;

pub(super) struct Router<'a> {
    pub flow: &'a Flow<'a>,
    pub wiring: &'a Wiring,
    pub channels: &'a Channels,
    /// The x of each column.
    pub xs: &'a [f32],
    pub boxes: &'a [Rect],
}

impl Router<'_> {
    pub fn routes(&self) -> Vec<Route> {
        let wires = self.wiring.wires.iter().enumerate();
        wires
            .map(|(edge, wire)| wire.map(|wire| self.route(edge, wire)).unwrap_or_default())
            .collect()
    }

    pub fn entry(&self) -> Route {
        let top = self.port(self.flow.order[0], Port::Top);
        Pen(vec![point(top.x, MARGIN), top]).into_route(None)
    }

    fn route(&self, edge: usize, wire: Wire) -> Route {
        let (source, target) = (self.flow.graph.edges[edge].from, self.flow.target(edge));
        let start = self.port(source, wire.port);
        let label = label_position(self.flow.kind(edge), wire.port, start);
        let mut pen = Pen(vec![start]);

        let is_level = self.boxes[source].centre().y == self.boxes[target].centre().y;
        if is_level && !self.flow.goes_back(edge) {
            pen.line_to(self.port(target, Port::Flank(Side::Right)));
            return pen.into_route(label);
        }

        self.follow(&mut pen, Run::Departure(edge), self.xs[wire.column]);
        let mut arrival = Port::Top;
        if self.flow.goes_back(edge)
            && let Some(lane) = self.wiring.lanes[target]
        {
            if lane.column != wire.column {
                self.follow(&mut pen, Run::LaneFoot(target), self.xs[lane.column]);
            }
            arrival = lane.port;
        }
        let end = self.port(target, arrival);
        match arrival {
            Port::Top => self.follow(&mut pen, Run::Join(target), end.x),
            Port::Flank(_) => pen.line_to(point(pen.at().x, end.y)),
            Port::Bottom | Port::Under(..) => self.follow(&mut pen, Run::LaneHead(target), end.x),
        }
        pen.line_to(end);
        pen.into_route(label)
    }

    /// Goes up or down to the run's track, if it has one, and then across to `x`.
    fn follow(&self, pen: &mut Pen, run: Run, x: f32) {
        let y = self.channels.run_y.get(&run).copied().unwrap_or(pen.at().y);
        pen.line_to(point(pen.at().x, y));
        pen.line_to(point(x, y));
    }

    fn port(&self, node: usize, port: Port) -> Point {
        let rect = self.boxes[node];
        match port {
            Port::Top => point(rect.centre().x, rect.y),
            Port::Bottom | Port::Under(..) => point(rect.centre().x + port.offset(), rect.bottom()),
            Port::Flank(side) => side_port(self.flow.graph.nodes[node].shape, rect, side),
        }
    }
}

fn label_position(kind: EdgeKind, port: Port, start: Point) -> Option<Point> {
    kind.label()?;
    let beside = |side: Side| point(start.x + side.sign() * LABEL_OFF, start.y + LABEL_ALONG);
    Some(match port {
        Port::Flank(side) => point(start.x + side.sign() * LABEL_ALONG, start.y - LABEL_OFF),
        Port::Under(side, _) => beside(side),
        _ => beside(if kind == EdgeKind::True { Side::Left } else { Side::Right }),
    })
}

/// A line of horizontal and vertical strokes that keeps only its ends and true corners. It always
/// has at least one point.
struct Pen(Vec<Point>);

impl Pen {
    fn at(&self) -> Point {
        self.0[self.0.len() - 1]
    }

    fn line_to(&mut self, next: Point) {
        if let &[.., before, at] = self.0.as_slice()
            && ((before.x == at.x && at.x == next.x) || (before.y == at.y && at.y == next.y))
        {
            self.0.pop();
        }
        if self.at() != next {
            self.0.push(next);
        }
    }

    fn into_route(self, label: Option<Point>) -> Route {
        Route { path: rounded_path(&self.0), points: self.0, label }
    }
}
