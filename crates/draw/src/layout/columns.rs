//! Columns: rigid vertical strips in a fixed left-to-right order, packed against the spine.
//!
//! Heights are counted in *levels*, of which each row has two: its channel, then the row itself.

use super::MARGIN;
use crate::geometry::Side;

/// The least distance between the contents of two columns.
const GAP: f32 = 14.0;

/// The column of the start node.
pub(super) const SPINE: usize = 0;

pub(super) fn channel_level(row: usize) -> usize {
    2 * row
}

pub(super) fn row_level(row: usize) -> usize {
    2 * row + 1
}

#[derive(Default)]
struct Column {
    /// The side of its parent that it branched off on.
    side: Option<Side>,
    /// How many branchings it is from the spine.
    depth: usize,
    first_level: usize,
    last_level: usize,
    /// Where the column is wider than a line: the level, the side, and how far it reaches.
    bulges: Vec<(usize, Side, f32)>,
}

impl Column {
    /// How far the column reaches to one side, at each of its levels.
    fn profile(&self, side: Side) -> impl Iterator<Item = (usize, f32)> {
        let line = (self.first_level..=self.last_level).map(|level| (level, 0.0));
        let bulges = self.bulges.iter().filter(move |bulge| bulge.1 == side);
        line.chain(bulges.map(|&(level, _, reach)| (level, reach)))
    }

    /// The nearest position at which the column clears `skyline`, which holds how far the columns
    /// placed so far reach at each level. Both are measured towards `side`.
    fn rest_on(&self, skyline: &[f32], side: Side) -> f32 {
        let needs =
            self.profile(side.opposite()).map(|(level, reach)| skyline[level] + GAP + reach);
        needs.fold(f32::NEG_INFINITY, f32::max)
    }

    fn raise(&self, skyline: &mut [f32], side: Side, at: f32) {
        for (level, reach) in self.profile(side) {
            skyline[level] = skyline[level].max(at + reach);
        }
    }
}

/// A doubly linked list of columns.
struct Chain(Vec<[Option<usize>; 2]>);

impl Chain {
    fn next(&self, column: usize, side: Side) -> Option<usize> {
        self.0[column][side as usize]
    }

    fn walk(&self, from: usize, side: Side) -> impl Iterator<Item = usize> {
        std::iter::successors(self.next(from, side), move |&column| self.next(column, side))
    }

    /// Adds the next column number, right beside `parent`.
    fn push_beside(&mut self, parent: usize, side: Side) {
        let (new, beyond) = (self.0.len(), self.next(parent, side));
        self.0.push([None; 2]);
        self.link(Some(parent), side, Some(new));
        self.link(Some(new), side, beyond);
    }

    fn remove(&mut self, column: usize) {
        let [left, right] = std::mem::take(&mut self.0[column]);
        self.link(left, Side::Right, right);
    }

    fn link(&mut self, from: Option<usize>, side: Side, to: Option<usize>) {
        if let Some(from) = from {
            self.0[from][side as usize] = to;
        }
        if let Some(to) = to {
            self.0[to][side.opposite() as usize] = from;
        }
    }
}

pub(super) struct Columns {
    columns: Vec<Column>,
    all: Chain,
    /// The columns that are not yet closed, so that finding a neighbour need not pass over the
    /// rest.
    open: Chain,
}

impl Columns {
    pub fn new() -> Self {
        let just_the_spine = || Chain(vec![[None; 2]]);
        Self { columns: vec![Column::default()], all: just_the_spine(), open: just_the_spine() }
    }

    /// Starts a column between `parent` and everything on that side of it.
    pub fn branch_off(&mut self, parent: usize, side: Side, level: usize) -> usize {
        self.columns.push(Column {
            side: Some(side),
            depth: self.depth(parent) + 1,
            first_level: level,
            last_level: level,
            bulges: Vec::new(),
        });
        self.all.push_beside(parent, side);
        self.open.push_beside(parent, side);
        self.columns.len() - 1
    }

    pub fn depth(&self, column: usize) -> usize {
        self.columns[column].depth
    }

    /// The open columns on one side of an open column, nearest first.
    pub fn neighbours(&self, column: usize, side: Side) -> impl Iterator<Item = usize> {
        self.open.walk(column, side)
    }

    pub fn close(&mut self, column: usize) {
        self.open.remove(column);
    }

    pub fn extend(&mut self, column: usize, level: usize) {
        let column = &mut self.columns[column];
        column.last_level = column.last_level.max(level);
    }

    pub fn widen(&mut self, column: usize, level: usize, side: Side, reach: f32) {
        self.extend(column, level);
        self.columns[column].bulges.push((level, side, reach));
    }

    /// The x of each column, and the width of the canvas.
    pub fn positions(&self) -> (Vec<f32>, f32) {
        let mut xs = vec![0.0; self.columns.len()];
        let left = self.pack(Side::Left, &mut xs);
        let right = self.pack(Side::Right, &mut xs);
        xs.iter_mut().for_each(|x| *x += MARGIN + left);
        (xs, left + right + 2.0 * MARGIN)
    }

    /// Places the columns on one side of the spine, and tells how far they reach.
    fn pack(&self, side: Side, xs: &mut [f32]) -> f32 {
        let levels = self.columns.iter().map(|column| column.last_level + 1).max().unwrap_or(0);
        let outwards: Vec<usize> = self.all.walk(SPINE, side).collect();
        let mut skyline = vec![0.0; levels];
        self.columns[SPINE].raise(&mut skyline, side, 0.0);
        for &index in &outwards {
            xs[index] = self.columns[index].rest_on(&skyline, side);
            self.columns[index].raise(&mut skyline, side, xs[index]);
        }
        let reach = skyline.iter().copied().fold(0.0, f32::max);

        // A column that branched off inwards belongs next to its parent, not next to the spine.
        let inwards = side.opposite();
        skyline.fill(-reach - GAP);
        for &index in outwards.iter().rev() {
            let column = &self.columns[index];
            if column.side == Some(inwards) {
                xs[index] = -column.rest_on(&skyline, inwards);
            }
            column.raise(&mut skyline, inwards, -xs[index]);
            xs[index] *= side.sign();
        }
        reach
    }
}
