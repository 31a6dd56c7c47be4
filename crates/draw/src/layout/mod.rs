//! Lays a graph out as a flowchart: a straight spine, T to the left of F, loops round the side.
//!
//! Nodes stand in *rows*. The gap above each row is its *channel*, where edges run sideways. Nodes
//! and the vertical parts of edges stand in *columns*. The stages are:
//!
//! 1. [`flow`] orders the nodes, which decides the edges that go back up.
//! 2. [`loops`] and [`ladders`] find loops and else-if chains.
//! 3. [`rows`] gives each node a row.
//! 4. [`wiring`] gives each node and edge a column, by the ports that [`ports`] picks.
//! 5. [`columns`] finds each x and [`channels`] each y.
//! 6. [`routes`] turns these into the line of each edge.
//!
//! Every choice follows from the graph's structure, and none from a search for fewer crossings, so
//! a small edit makes a small change. That is why this is not a general layered layout such as
//! dagre, which swaps a branch's sides freely and sets a loop's exit beside its body.
//!
//! The time taken grows with the number of rows times the number of edges that run side by side.

mod channels;
mod columns;
mod flow;
mod ladders;
mod loops;
mod ports;
mod routes;
mod rows;
mod wiring;

use serde::{Deserialize, Serialize};

use crate::figure::Caption;
use crate::geometry::{Point, Rect, point};
use crate::graph::Graph;
use channels::Channels;
use flow::Flow;
use ladders::Ladders;
use loops::Loops;
use rows::Rows;

/// The empty border of the canvas.
const MARGIN: f32 = 14.0;

/// Where each node, edge and region of a [`Graph`] is drawn.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub width: f32,
    pub height: f32,
    /// The box of each node.
    pub boxes: Vec<Rect>,
    /// The route of each edge. A route is empty if its edge names a missing node.
    pub routes: Vec<Route>,
    /// The arrow from a dot down to the start node.
    pub entry: Route,
    /// The frame of each region.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<Rect>,
}

/// The line that an edge is drawn along.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Route {
    /// The ends and corners, from source to target.
    pub points: Vec<Point>,
    /// The same line as SVG path data, with its corners rounded.
    pub path: String,
    /// The centre of the T or F, on edges that have one.
    pub label: Option<Point>,
}

/// What is known of the graph before anything has a size.
struct Structure<'a> {
    flow: Flow<'a>,
    loops: Loops,
    ladders: Ladders,
    rows: Rows,
}

/// Places every node and edge of a graph without regions. The nodes' sets play no part, so a change
/// of slice moves nothing.
pub fn layout(graph: &Graph) -> Layout {
    if graph.nodes.is_empty() {
        let routes = vec![Route::default(); graph.edges.len()];
        return Layout { width: 2.0 * MARGIN, height: 2.0 * MARGIN, routes, ..Layout::default() };
    }
    let flow = Flow::of(graph);
    let loops = Loops::of(&flow);
    let ladders = Ladders::of(&flow);
    let rows = Rows::of(&flow, &loops, &ladders);
    let structure = Structure { flow, loops, ladders, rows };

    let sizes = graph.nodes.iter().zip(&structure.flow.out).map(|(node, out)| {
        let (width, height) = Caption::of(node).box_size();
        (width.max(ports::width_for(out.len())), height)
    });
    let (widths, heights): (Vec<f32>, Vec<f32>) = sizes.unzip();

    let (wiring, columns) = wiring::wire(&structure, &widths);
    let (xs, width) = columns.positions();
    let channels = Channels::of(&structure, &wiring, &xs, &heights);
    let boxes: Vec<Rect> = (0..graph.nodes.len())
        .map(|node| {
            let y = channels.row_middle[structure.rows.of_node[node]];
            Rect::around(point(xs[wiring.node_column[node]], y), widths[node], heights[node])
        })
        .collect();

    let router = routes::Router {
        flow: &structure.flow,
        wiring: &wiring,
        channels: &channels,
        xs: &xs,
        boxes: &boxes,
    };
    let (routes, entry) = (router.routes(), router.entry());
    Layout { width, height: channels.height, boxes, routes, entry, frames: Vec::new() }
}
