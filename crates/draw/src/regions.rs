//! Lays out a program with procedures: the main program on the left, and a column of framed regions
//! on its right. Each is a flowchart of its own, and curves join the calls to their procedures.

use crate::arc::{self, Curve};
use crate::geometry::{Point, Rect, Side, point, rounded_path};
use crate::graph::{Edge, EdgeKind, Graph, Region};
use crate::layout::{Layout, Route, layout};
use crate::text::{columns, wrap};

pub(crate) const FRAME_RADIUS: f32 = 9.0;
const HEADING_HEIGHT: f32 = 28.0;
/// How far a region's flowchart is moved down. Its own room for the starting dot holds the heading.
const BELOW_HEADING: f32 = 2.0;
/// The distance from a frame's left side to its title.
const TITLE_INSET: f32 = 26.0;
/// The least distance from a frame's title to its right side.
const TITLE_ROOM: f32 = 12.0;
/// The width of a character of a title: 0.6 em at 12 px.
const TITLE_COLUMN: f32 = 7.2;
/// The gap between the main program and the frames, where the curves run.
const GUTTER: f32 = 30.0;
const FRAME_GAP: f32 = 16.0;
const MARGIN: f32 = 14.0;

/// The strip at the top of a frame that holds its title.
pub fn heading(frame: Rect) -> Rect {
    Rect { height: HEADING_HEIGHT, ..frame }
}

pub(crate) fn title(region: &Region) -> String {
    wrap(&region.title, 1).lines.concat()
}

/// The start of the chevron that folds a frame, and the left end of its title's baseline.
pub(crate) fn title_origins(frame: Rect) -> [Point; 2] {
    [point(frame.x + 13.0, frame.y + 11.0), point(frame.x + TITLE_INSET, frame.y + 19.0)]
}

/// Places every node, edge and frame of a graph. For a graph without regions, the result is that of
/// [`layout`].
pub fn layout_with_regions(graph: &Graph) -> Layout {
    let mut whole =
        Layout { routes: vec![Route::default(); graph.edges.len()], ..Layout::default() };
    let mut edges = vec![Vec::new(); graph.regions.len() + 1];
    for (index, edge) in graph.drawable_edges().filter(|(_, edge)| !edge.kind.is_curved()) {
        edges[graph.region_of(edge.from).map_or(0, |region| region + 1)].push(index);
    }
    let main = part(graph, None, &edges[0]);
    let parts: Vec<_> =
        (0..graph.regions.len()).map(|at| part(graph, Some(at), &edges[at + 1])).collect();
    let titles = graph
        .regions
        .iter()
        .map(|region| TITLE_INSET + columns(&title(region)) as f32 * TITLE_COLUMN + TITLE_ROOM);
    let widest = parts.iter().map(|part| part.width).chain(titles).fold(0.0, f32::max);
    let (x, width) = (main.width + GUTTER, (widest / 2.0).ceil() * 2.0);

    let mut rest: f32 = parts.iter().map(|part| part.height + BELOW_HEADING + FRAME_GAP).sum();
    let (main_height, levels) = (main.height, call_levels(graph, &main));
    (whole.width, whole.height, whole.entry) = (main.width, main.height, main.entry.clone());
    add(&mut whole, main, &edges[0], Point::default());
    let mut y = MARGIN;
    for ((part, edges), level) in parts.into_iter().zip(&edges[1..]).zip(levels) {
        let height = part.height + BELOW_HEADING;
        // Level with its calls, as long as that makes the picture no taller.
        y = y.max(level.map_or(0.0, |level| level - height / 2.0).min(main_height - rest).round());
        whole.frames.push(Rect { x, y, width, height });
        let corner = point(x + ((width - part.width) / 2.0).round(), y + BELOW_HEADING);
        add(&mut whole, part, edges, corner);
        (whole.width, whole.height) = (x + width + MARGIN, whole.height.max(y + height + MARGIN));
        y += height + FRAME_GAP;
        rest -= height + FRAME_GAP;
    }
    add_curves(graph, &mut whole);
    whole
}

/// The layout of one region, or of the main program, as a graph of its own with these edges.
fn part(graph: &Graph, region: Option<usize>, edges: &[usize]) -> Layout {
    let nodes = graph.nodes_of(region);
    let own = |node: usize| node.wrapping_sub(nodes.start);
    let edges = edges.iter().map(|&index| graph.edges[index]);
    layout(&Graph {
        edges: edges.map(|edge| Edge { from: own(edge.from), to: own(edge.to), ..edge }).collect(),
        start: if region.is_some() { 0 } else { graph.start },
        nodes: graph.nodes.get(nodes).unwrap_or_default().to_vec(),
        regions: Vec::new(),
    })
}

/// For each region, the mean height of the main program's calls to it.
fn call_levels(graph: &Graph, main: &Layout) -> Vec<Option<f32>> {
    let mut sums = vec![(0.0, 0.0); graph.regions.len()];
    for edge in graph.edges.iter().filter(|edge| edge.kind == EdgeKind::Call) {
        if let Some((call, region)) = main.boxes.get(edge.from).zip(graph.region_of(edge.to)) {
            sums[region] = (sums[region].0 + call.bottom(), sums[region].1 + 1.0);
        }
    }
    sums.into_iter().map(|(sum, count)| (count > 0.0).then(|| sum / count)).collect()
}

/// Copies the layout of one part into the whole, with its top left corner at `corner`.
fn add(whole: &mut Layout, part: Layout, edges: &[usize], corner: Point) {
    let moved = |at: Point| point(at.x + corner.x, at.y + corner.y);
    whole.boxes.extend(part.boxes.iter().map(|&rect| Rect {
        x: rect.x + corner.x,
        y: rect.y + corner.y,
        ..rect
    }));
    for (&index, route) in edges.iter().zip(part.routes) {
        let points: Vec<_> = route.points.into_iter().map(moved).collect();
        whole.routes[index] =
            Route { path: rounded_path(&points), points, label: route.label.map(moved) };
    }
}

fn add_curves(graph: &Graph, whole: &mut Layout) {
    for (index, edge) in graph.drawable_edges().filter(|(_, edge)| edge.kind.is_curved()) {
        let (from, to) = (whole.boxes[edge.from], whole.boxes[edge.to]);
        let is_with_main = graph.region_of(edge.from.min(edge.to)).is_none();
        let curve = match is_with_main {
            true => across_gutter(from, to, whole.frames.first().map_or(0.0, |frame| frame.x)),
            false => {
                let near = [edge.from, edge.to].map(|end| graph.nodes_of(graph.region_of(end)));
                let near: Vec<_> =
                    near.into_iter().flatten().map(|node| whole.boxes[node]).collect();
                arc::curve(from, to, Side::Right, &near)
            }
        };
        whole.width = whole.width.max((arc::at(&curve, 0.5).x + MARGIN).ceil());
        whole.routes[index] =
            Route { points: curve.to_vec(), path: arc::path(&curve), label: None };
    }
}

/// A curve between the facing sides of a box of the main program and a box in a frame. It turns in
/// the gutter, whose right side is at the x coordinate `frames`.
fn across_gutter(from: Rect, to: Rect, frames: f32) -> Curve {
    let side = if from.x < to.x { Side::Right } else { Side::Left };
    let (start, end) = (from.side(side), to.side(side.opposite()));
    let turn =
        |end: Point| point(if end.x < frames { frames } else { frames - GUTTER - MARGIN }, end.y);
    [start, turn(start), turn(end), end]
}
