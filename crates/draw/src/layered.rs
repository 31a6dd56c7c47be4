//! Lays a dependence graph out in rows, after Sugiyama, Tagawa and Toda.
//!
//! A flowchart's layout does not suit it, since it has many sources and no spine. An edge gets a
//! *waypoint* in each row that it passes, so it never crosses a box.

use crate::Rect;

const MARGIN: f32 = 12.0;
const BOX_HEIGHT: f32 = 26.0;
const ROW_HEIGHT: f32 = 64.0;
const LETTER_WIDTH: f32 = 8.0;
const PADDING: f32 = 26.0;
const GAP: f32 = 16.0;
const HEAD_LENGTH: f32 = 7.0;
const SWEEPS: usize = 12;

/// The layout of a dependence graph: its size, a box for each name and an arrow for each edge.
pub struct Placed {
    pub width: f32,
    pub height: f32,
    pub boxes: Vec<Rect>,
    /// For each edge, the path data of its line and of its head.
    pub arrows: Vec<(String, String)>,
}

/// A box, or a waypoint.
#[derive(Default)]
struct Vertex {
    row: usize,
    width: f32,
    x: f32,
    /// Its neighbours in the row above and in the row below.
    neighbours: [Vec<usize>; 2],
}

/// Lays out a graph with a box for each name. `edges` are pairs of indices into `names`, and none
/// may lead from a box to itself.
pub fn place(names: &[&str], edges: &[(usize, usize)]) -> Placed {
    let rows = rows(names.len(), edges);
    // A letter outside ASCII may be twice as wide.
    let columns = |name: &str| name.chars().map(|c| c.len_utf8().div_ceil(2)).sum::<usize>();
    let vertex = |(name, &row): (&&str, _)| {
        let width = PADDING + LETTER_WIDTH * columns(name) as f32;
        Vertex { row, width, ..Vertex::default() }
    };
    let mut vertices: Vec<_> = names.iter().zip(&rows).map(vertex).collect();
    let mut routes = Vec::new();
    for &(from, to) in edges {
        let (top, bottom) = if rows[from] < rows[to] { (from, to) } else { (to, from) };
        let first_waypoint = vertices.len();
        vertices
            .extend((rows[top] + 1..rows[bottom]).map(|row| Vertex { row, ..Vertex::default() }));
        let route: Vec<_> =
            [top].into_iter().chain(first_waypoint..vertices.len()).chain([bottom]).collect();
        for pair in route.windows(2) {
            vertices[pair[0]].neighbours[1].push(pair[1]);
            vertices[pair[1]].neighbours[0].push(pair[0]);
        }
        routes.push(route);
    }
    let row_count = rows.iter().max().map_or(0, |last| last + 1);
    let width = arrange(&mut vertices, row_count);
    let boxes = vertices[..names.len()].iter().map(|vertex| Rect {
        x: vertex.x - vertex.width / 2.0,
        y: top_of(vertex.row),
        width: vertex.width,
        height: BOX_HEIGHT,
    });
    let arrows = (0..edges.len()).map(|edge| arrow(&vertices, &routes, edge, edges[edge].0));
    let height = top_of(row_count.saturating_sub(1)) + BOX_HEIGHT + MARGIN;
    Placed { width, height, boxes: boxes.collect(), arrows: arrows.collect() }
}

fn top_of(row: usize) -> f32 {
    MARGIN + ROW_HEIGHT * row as f32
}

/// Gives each vertex a row, so that every edge goes down, except those that close a cycle, which go
/// up.
fn rows(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let children = |vertex| edges.iter().filter(move |edge| edge.0 == vertex).map(|edge| edge.1);
    let is_source = |vertex: &usize| edges.iter().all(|edge| edge.1 != *vertex);
    let roots = (0..count).filter(is_source).chain(0..count);
    let mut stack: Vec<_> = roots.rev().map(|root| (root, false)).collect();
    let (mut order, mut seen) = (Vec::new(), vec![false; count]);
    while let Some((vertex, is_finished)) = stack.pop() {
        if is_finished {
            order.push(vertex);
        } else if !std::mem::replace(&mut seen[vertex], true) {
            stack.push((vertex, true));
            stack.extend(children(vertex).map(|child| (child, false)));
        }
    }
    let mut rows = vec![None; count];
    for &vertex in order.iter().rev() {
        let touching = edges.iter().filter(|edge| edge.0 == vertex || edge.1 == vertex);
        let above = touching.filter_map(|edge| rows[edge.0 + edge.1 - vertex]).max();
        rows[vertex] = Some(above.map_or(0, |row: usize| row + 1));
    }
    let mut rows: Vec<_> = rows.into_iter().flatten().collect();
    for source in (0..count).filter(is_source) {
        rows[source] = children(source).map(|child| rows[child] - 1).min().unwrap_or(0);
    }
    rows
}

/// Sets each vertex's x by moving it to the mean of its neighbours, in sweeps down and up the rows.
/// Returns the width of the drawing.
fn arrange(vertices: &mut [Vertex], row_count: usize) -> f32 {
    let mut rows = vec![Vec::new(); row_count];
    vertices.iter().enumerate().for_each(|(index, vertex)| rows[vertex.row].push(index));
    for sweep in 0..=SWEEPS {
        let side = sweep % 2;
        for step in 0..row_count {
            let row = &mut rows[if side == 0 { step } else { row_count - 1 - step }];
            for &index in row.iter() {
                // The last sweeps heed both sides, which straightens the long edges.
                let sides = if sweep + 4 > SWEEPS { 0..2 } else { side..side + 1 };
                let near = vertices[index].neighbours[sides].concat();
                if !near.is_empty() {
                    vertices[index].x = near.iter().map(|&other| vertices[other].x).sum::<f32>()
                        / near.len() as f32;
                }
            }
            row.sort_by(|&one, &other| vertices[one].x.total_cmp(&vertices[other].x));
            separate(vertices, row);
        }
    }
    let left =
        vertices.iter().map(|vertex| vertex.x - vertex.width / 2.0).reduce(f32::min).unwrap_or(0.0);
    vertices.iter_mut().for_each(|vertex| vertex.x = (vertex.x - left + MARGIN).round());
    vertices.iter().map(|vertex| vertex.x + vertex.width / 2.0).fold(MARGIN, f32::max) + MARGIN
}

/// Moves a row's vertices apart so that none overlap. Each goes to the mean of where a push to the
/// right and a push to the left would put it.
fn separate(vertices: &mut [Vertex], row: &[usize]) {
    let distance = |at: usize| (vertices[row[at - 1]].width + vertices[row[at]].width) / 2.0 + GAP;
    let mut right: Vec<_> = row.iter().map(|&index| vertices[index].x).collect();
    let mut left = right.clone();
    for at in 1..row.len() {
        right[at] = right[at].max(right[at - 1] + distance(at));
        let back = row.len() - at;
        left[back - 1] = left[back - 1].min(left[back] - distance(back));
    }
    row.iter()
        .enumerate()
        .for_each(|(at, &index)| vertices[index].x = (left[at] + right[at]) / 2.0);
}

fn arrow(vertices: &[Vertex], routes: &[Vec<usize>], edge: usize, from: usize) -> (String, String) {
    // The edges at one side of a box are spread along it, in the order of their next vertices.
    let port = |end: fn(&[usize]) -> [usize; 2]| {
        let [own, next] = end(&routes[edge]);
        let sharing =
            routes.iter().map(|route| end(route)).enumerate().filter(|(_, e)| e[0] == own);
        let is_left = |(other, [_, its]): &(usize, [usize; 2])| {
            (vertices[*its].x, *other) < (vertices[next].x, edge)
        };
        let (before, count) = (sharing.clone().filter(is_left).count(), sharing.count());
        vertices[own].x + vertices[own].width * ((before + 1) as f32 / (count + 1) as f32 - 0.5)
    };
    let route = &routes[edge];
    let (top, bottom) = (&vertices[route[0]], &vertices[route[route.len() - 1]]);
    let mut points = vec![(port(|route| [route[0], route[1]]), top_of(top.row) + BOX_HEIGHT)];
    for waypoint in route[1..route.len() - 1].iter().map(|&index| &vertices[index]) {
        points.extend([0.0, BOX_HEIGHT].map(|down| (waypoint.x, top_of(waypoint.row) + down)));
    }
    points
        .push((port(|route| [route[route.len() - 1], route[route.len() - 2]]), top_of(bottom.row)));
    let length = if route[0] == from { HEAD_LENGTH } else { -HEAD_LENGTH };
    if route[0] != from {
        points.reverse();
    }
    let last = points.len() - 1;
    let (x, tip) = points[last];
    points[last].1 -= length;
    let mut path = format!("M{:.0} {:.0}", points[0].0, points[0].1);
    for pair in points.windows(2) {
        let [(x1, y1), (x2, y2)] = [pair[0], pair[1]];
        let middle = (y1 + y2) / 2.0;
        path += &format!("C{x1:.0} {middle:.0} {x2:.0} {middle:.0} {x2:.0} {y2:.0}");
    }
    (path, format!("M{x:.0} {tip:.0}l-3.5 {}h7z", -length))
}
