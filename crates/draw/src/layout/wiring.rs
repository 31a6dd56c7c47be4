//! A sweep down the rows that gives each node and edge a column.
//!
//! An edge that leaves sideways starts a column right next to its node, inside all earlier ones, so
//! nested constructs nest in the picture and never cross. If the next column over already leads to
//! the same place, the edge joins that one instead.

use super::Structure;
use super::columns::{Columns, SPINE, channel_level, row_level};
use super::ports::{self, Port};
use crate::geometry::Side;

/// The extra room beside a node, and beside a flank that has a label or an arrowhead.
const NODE_CLEARANCE: f32 = 3.0;
const PORT_CLEARANCE: f32 = 10.0;

/// The column of each node, edge and lane.
pub(super) struct Wiring {
    pub node_column: Vec<usize>,
    /// The wire of each edge, or `None` if the edge cannot be drawn.
    pub wires: Vec<Option<Wire>>,
    /// For each header, the lane that leads back up to it.
    pub lanes: Vec<Option<Wire>>,
    /// For each node, the columns that bring edges down to it.
    pub arrivals: Vec<Vec<usize>>,
    /// For each header, the columns that bring edges down to the foot of its lane.
    pub returns: Vec<Vec<usize>>,
}

/// The column that a line runs in, and the port that joins it to its node.
#[derive(Clone, Copy)]
pub(super) struct Wire {
    pub port: Port,
    pub column: usize,
}

/// What a column holds at the sweep's current row.
#[derive(Clone, Copy, Default, PartialEq)]
enum Load {
    #[default]
    Nothing,
    Node,
    DownTo(usize),
    DownToFootOf(usize),
    UpTo(usize),
}

#[derive(Clone, Copy, Default)]
struct Usage {
    load: Load,
    /// The level at which the load began.
    since: usize,
    /// The last row for which the column stays open even while it is empty.
    kept_until: usize,
}

struct Sweep<'a> {
    structure: &'a Structure<'a>,
    widths: &'a [f32],
    wiring: Wiring,
    columns: Columns,
    usage: Vec<Usage>,
    /// For each node, a column that it should return to if that is free.
    home: Vec<Option<usize>>,
    /// For each rung below a ladder's first, the columns of the test and the arm above it.
    rails: Vec<Option<(usize, usize)>>,
    /// For each row, the columns that may have fallen out of use by then.
    to_review: Vec<Vec<usize>>,
    row: usize,
}

pub(super) fn wire(structure: &Structure, widths: &[f32]) -> (Wiring, Columns) {
    let count = widths.len();
    let mut sweep = Sweep {
        structure,
        widths,
        wiring: Wiring {
            node_column: vec![SPINE; count],
            wires: vec![None; structure.flow.graph.edges.len()],
            lanes: vec![None; count],
            arrivals: vec![Vec::new(); count],
            returns: vec![Vec::new(); count],
        },
        columns: Columns::new(),
        usage: vec![Usage { kept_until: usize::MAX, ..Usage::default() }],
        home: vec![None; count],
        rails: vec![None; count],
        to_review: vec![Vec::new(); structure.rows.nodes.len() + 1],
        row: 0,
    };
    for (row, nodes) in structure.rows.nodes.iter().enumerate() {
        sweep.row = row;
        sweep.seat_row(nodes);
        nodes.iter().for_each(|&node| sweep.connect(node));
        sweep.finish_row(nodes);
    }
    (sweep.wiring, sweep.columns)
}

impl Sweep<'_> {
    fn seat_row(&mut self, nodes: &[usize]) {
        for &node in nodes.iter().filter(|&&node| !self.structure.ladders.starts_arm[node]) {
            let column = self.best_column(node);
            self.seat(node, column);
        }
        // Only now, so that no node takes a column that still brings an edge to another.
        for &node in nodes {
            for column in self.wiring.arrivals[node].clone() {
                if column != self.wiring.node_column[node] {
                    self.columns.extend(column, channel_level(self.row));
                    self.unload(column, self.row);
                }
            }
        }
        for column in std::mem::take(&mut self.to_review[self.row]) {
            let usage = self.usage[column];
            if usage.load == Load::Nothing && usage.kept_until < self.row {
                self.columns.close(column);
            }
        }
    }

    /// Picks a node's column: the least deeply nested of those that bring an edge to it, and of its
    /// home column if that is free. With none to pick from, it starts a new one on the far right.
    fn best_column(&mut self, node: usize) -> usize {
        let arrivals = &self.wiring.arrivals[node];
        let home = if arrivals.is_empty() { Some(SPINE) } else { self.home[node] };
        let home = home.filter(|&column| self.usage[column].load == Load::Nothing);
        let best = arrivals.iter().copied().chain(home).min_by_key(|&c| self.columns.depth(c));
        best.unwrap_or_else(|| {
            let outermost = self.columns.neighbours(SPINE, Side::Right).last().unwrap_or(SPINE);
            self.branch_off(outermost, Side::Right, channel_level(self.row), Load::Node)
        })
    }

    /// Puts a node in a column, and widens the column to hold it.
    fn seat(&mut self, node: usize, column: usize) {
        self.wiring.node_column[node] = column;
        self.usage[column].load = Load::Node;
        for side in [Side::Left, Side::Right] {
            self.make_room(node, row_level(self.row), side, NODE_CLEARANCE);
        }
    }

    /// Wires a node's outgoing edges and its lane, from the outside in.
    fn connect(&mut self, node: usize) {
        let departures = ports::departures(self.structure, node);
        let lane = self.structure.loops.by_header[node].map(|found| {
            if let Some(sequel) = found.sequel {
                self.offer_home(sequel, self.wiring.node_column[node]);
            }
            (found.lane_side, ports::lane_arrival(self.structure, found.lane_side, &departures))
        });
        if let Some((side, port @ (Port::Top | Port::Flank(_)))) = lane {
            self.start_lane(node, side, port);
        }
        for &(edge, port) in &departures {
            let shortcut = if departures.len() == 1 { self.shortcut(node, edge) } else { None };
            self.depart(node, edge, shortcut.unwrap_or(port));
        }
        if let Some((side, port @ Port::Under(..))) = lane {
            self.start_lane(node, side, port);
        }
    }

    /// The flank from which an edge back can step straight into its lane.
    fn shortcut(&self, node: usize, edge: usize) -> Option<Port> {
        let side = ports::lane_side(self.structure, edge)?;
        self.neighbour_to_join(node, edge, side)?;
        (!self.structure.ladders.ends_arm[node]).then_some(Port::Flank(side))
    }

    fn start_lane(&mut self, header: usize, side: Side, port: Port) {
        let level = self.open_port(header, port);
        let column =
            self.branch_off(self.wiring.node_column[header], side, level, Load::UpTo(header));
        self.wiring.lanes[header] = Some(Wire { port, column });
    }

    fn depart(&mut self, node: usize, edge: usize, port: Port) {
        let target = self.structure.flow.target(edge);
        let level = self.open_port(node, port);
        let column = if self.structure.ladders.starts_arm[target] {
            self.seat_arm(node, target)
        } else if let Port::Flank(side) = port
            && let Some(column) = self.neighbour_to_join(node, edge, side)
        {
            self.columns.extend(column, level);
            column
        } else {
            self.start_wire(node, edge, port, level)
        };
        self.wiring.wires[edge] = Some(Wire { port, column });
    }

    fn start_wire(&mut self, node: usize, edge: usize, port: Port, level: usize) -> usize {
        let flow = &self.structure.flow;
        let (target, goes_back) = (flow.target(edge), flow.goes_back(edge));
        let load = if goes_back { Load::DownToFootOf(target) } else { Load::DownTo(target) };
        let mut column = self.wiring.node_column[node];
        match port {
            Port::Flank(side) | Port::Under(side, _) => {
                column = self.branch_off(column, side, level, load);
            }
            _ => self.usage[column] = Usage { load, since: level, ..self.usage[column] },
        }
        let ends = if goes_back { &mut self.wiring.returns } else { &mut self.wiring.arrivals };
        ends[target].push(column);
        column
    }

    /// The next column to one side, if it passes this row on its way to the edge's target.
    fn neighbour_to_join(&self, node: usize, edge: usize, side: Side) -> Option<usize> {
        let flow = &self.structure.flow;
        let mut neighbours = self.columns.neighbours(self.wiring.node_column[node], side);
        let column = neighbours.find(|&column| !self.may_cross(edge, column))?;
        let Usage { load, since, .. } = self.usage[column];
        let target = flow.target(edge);
        let leads_there = if flow.goes_back(edge) {
            load == Load::UpTo(target) || load == Load::DownToFootOf(target)
        } else {
            load == Load::DownTo(target)
        };
        (leads_there && since < row_level(self.row)).then_some(column)
    }

    /// Whether an edge may cross a column on its way to join another. Any edge may cross an empty
    /// column. A back edge may also cross its loop's exit, which it would otherwise cross at the
    /// foot of the lane.
    fn may_cross(&self, edge: usize, column: usize) -> bool {
        let Structure { flow, loops, .. } = self.structure;
        let Usage { load, since, .. } = self.usage[column];
        match (load, loops.by_header[flow.target(edge)]) {
            (Load::DownTo(node), Some(found)) => {
                flow.goes_back(edge) && flow.place[node] > found.end && since < row_level(self.row)
            }
            _ => load == Load::Nothing,
        }
    }

    /// Seats an arm beside its test, in line with the arm above.
    fn seat_arm(&mut self, test: usize, arm: usize) -> usize {
        let (beside, level) = (self.wiring.node_column[test], row_level(self.row));
        let column = match self.rails[test] {
            Some((tests, arms)) if tests == beside => arms,
            _ => self.branch_off(beside, Side::Left, level, Load::Node),
        };
        self.seat(arm, column);
        self.make_room(arm, level, Side::Right, PORT_CLEARANCE);
        if let Some(next) = self.structure.ladders.rung[test].and_then(|rung| rung.next) {
            self.rails[next] = Some((beside, column));
            self.keep_for(column, next);
        }
        column
    }

    /// Clears the way for a line through a port, and tells the level at which it meets its column.
    fn open_port(&mut self, node: usize, port: Port) -> usize {
        let below = channel_level(self.row + 1);
        match port {
            Port::Top => channel_level(self.row),
            Port::Bottom => below,
            Port::Flank(side) => {
                self.make_room(node, row_level(self.row), side, PORT_CLEARANCE);
                row_level(self.row)
            }
            Port::Under(side, _) => {
                self.make_room(node, below, side, NODE_CLEARANCE);
                below
            }
        }
    }

    fn finish_row(&mut self, nodes: &[usize]) {
        let next = self.row + 1;
        for &node in nodes {
            let column = self.wiring.node_column[node];
            if self.usage[column].load == Load::Node {
                self.unload(column, next);
            }
        }
        for &header in &self.structure.rows.loops_ending[self.row] {
            let returns = self.wiring.returns[header].clone();
            let lane = self.wiring.lanes[header].map(|lane| lane.column);
            for &column in returns.iter().chain(&lane) {
                if !returns.is_empty() {
                    self.columns.extend(column, channel_level(next));
                }
                self.unload(column, next);
            }
        }
    }

    fn offer_home(&mut self, node: usize, column: usize) {
        if self.home[node].is_none_or(|home| self.columns.depth(column) < self.columns.depth(home))
        {
            self.home[node] = Some(column);
            self.keep_for(column, node);
        }
    }

    fn keep_for(&mut self, column: usize, node: usize) {
        let row = self.structure.rows.of_node[node];
        self.usage[column].kept_until = self.usage[column].kept_until.max(row);
        self.to_review[row + 1].push(column);
    }

    fn make_room(&mut self, node: usize, level: usize, side: Side, clearance: f32) {
        let reach = self.widths[node] / 2.0 + clearance;
        self.columns.widen(self.wiring.node_column[node], level, side, reach);
    }

    fn branch_off(&mut self, parent: usize, side: Side, level: usize, load: Load) -> usize {
        self.usage.push(Usage { load, since: level, kept_until: 0 });
        self.columns.branch_off(parent, side, level)
    }

    fn unload(&mut self, column: usize, review_row: usize) {
        self.usage[column].load = Load::Nothing;
        self.to_review[review_row].push(column);
    }
}
