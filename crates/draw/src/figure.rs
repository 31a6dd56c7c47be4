//! The parts of one node: its outline, number, text and badge. Every output format places them
//! from here, so they all agree.

use crate::geometry::{Point, Rect, Side, point};
use crate::graph::{Node, Shape};
use crate::text::{Wrapped, columns, wrap};

const MAX_LINES: usize = 3;
/// The width of a character of a node's text: 0.6 em at 13 px.
const COLUMN_WIDTH: f32 = 7.8;
/// The width of a digit of a node's number: 0.6 em at 10 px.
const DIGIT_WIDTH: f32 = 6.0;
const NUMBER_GAP: f32 = 9.0;
const LINE_HEIGHT: f32 = 16.0;
const VERTICAL_PADDING: f32 = 6.0;
/// The distance from the middle of a line of text down to its baseline.
const BASELINE_DROP: f32 = 4.5;
/// The least width of a node. It leaves room for the badge beside the incoming arrow.
const MIN_WIDTH: f32 = 72.0;
const FOREVER_WIDTH: f32 = 56.0;
const HEXAGON_TIP: f32 = 10.0;
const FUNNEL_SLANT: f32 = 8.0;
const FOLD_BAR_INSET: f32 = 5.0;
/// The size of the text in a [`Shape::Joint`], relative to that in other nodes.
pub(crate) const JOINT_SCALE: f32 = 11.0 / 13.0;
const JOINT_PADDING: f32 = 2.0;
const BADGE_WIDTH: f32 = 22.0;
const BADGE_HEIGHT: f32 = 14.0;

/// The width and height of an edge's T or F label.
pub(crate) const LABEL_SIZE: f32 = 10.0;
pub(crate) const START_DOT_RADIUS: f32 = 3.5;

pub(crate) enum Outline {
    Rounded { radius: f32 },
    Polygon(Vec<Point>),
}

pub(crate) fn outline(shape: Shape, rect: Rect) -> Outline {
    let (left, right, top, bottom) = (rect.x, rect.right(), rect.y, rect.bottom());
    match shape {
        Shape::Assign | Shape::Draw => Outline::Rounded { radius: 5.0 },
        Shape::Folded | Shape::Call => Outline::Rounded { radius: 2.0 },
        Shape::Joint => Outline::Rounded { radius: LINE_HEIGHT / 2.0 + JOINT_PADDING },
        Shape::End => Outline::Rounded { radius: LINE_HEIGHT / 2.0 + VERTICAL_PADDING },
        // A funnel, since an observe lets only some of the mass through.
        Shape::Observe => Outline::Polygon(vec![
            point(left, top),
            point(right, top),
            point(right - FUNNEL_SLANT, bottom),
            point(left + FUNNEL_SLANT, bottom),
        ]),
        Shape::Branch | Shape::Forever => Outline::Polygon(vec![
            rect.side(Side::Left),
            point(left + HEXAGON_TIP, top),
            point(right - HEXAGON_TIP, top),
            rect.side(Side::Right),
            point(right - HEXAGON_TIP, bottom),
            point(left + HEXAGON_TIP, bottom),
        ]),
    }
}

/// The inner bars that flowcharts give to a step that is spelled out elsewhere.
pub(crate) fn bars(shape: Shape, rect: Rect) -> Option<[[Point; 2]; 2]> {
    let xs = [rect.x + FOLD_BAR_INSET, rect.right() - FOLD_BAR_INSET];
    let has_bars = matches!(shape, Shape::Folded | Shape::Call);
    has_bars.then(|| xs.map(|x| [point(x, rect.y), point(x, rect.bottom())]))
}

/// Where a horizontal edge meets the outline.
pub(crate) fn side_port(shape: Shape, rect: Rect, side: Side) -> Point {
    let inset = if shape == Shape::Observe { FUNNEL_SLANT / 2.0 } else { 0.0 };
    rect.side(side).towards(rect.centre(), inset)
}

/// The box of the badge that shows a node's set. It sits astride the top edge, so a node is the
/// same size with or without one.
pub(crate) fn badge(rect: Rect) -> Rect {
    let x = (rect.right() - 16.0).max(rect.centre().x + 19.0);
    Rect::around(point(x, rect.y - 2.0), BADGE_WIDTH, BADGE_HEIGHT)
}

/// What is written inside a node.
pub(crate) struct Caption {
    pub text: Wrapped,
    pub text_width: f32,
    number_width: f32,
    shape: Shape,
}

impl Caption {
    pub fn of(node: &Node) -> Self {
        let text = wrap(if node.shape == Shape::Forever { "∞" } else { &node.text }, MAX_LINES);
        let widest = text.lines.iter().map(|line| columns(line)).max().unwrap_or(0);
        let digits = node.number.map(|number| number.checked_ilog10().unwrap_or(0) + 1);
        let scale = if node.shape == Shape::Joint { JOINT_SCALE } else { 1.0 };
        Self {
            text,
            text_width: widest as f32 * COLUMN_WIDTH * scale,
            number_width: digits.map_or(0.0, |digits| digits as f32 * DIGIT_WIDTH + NUMBER_GAP),
            shape: node.shape,
        }
    }

    pub fn width(&self) -> f32 {
        self.number_width + self.text_width
    }

    pub fn height(&self) -> f32 {
        self.text.lines.len() as f32 * LINE_HEIGHT
    }

    /// The width and height of a box that holds the caption. Both are even, which keeps every
    /// coordinate of a layout whole.
    pub fn box_size(&self) -> (f32, f32) {
        let (padding, least) = match self.shape {
            Shape::Assign | Shape::Draw | Shape::Joint => (10.0, MIN_WIDTH),
            Shape::End => (14.0, MIN_WIDTH),
            Shape::Observe | Shape::Branch | Shape::Folded | Shape::Call => (16.0, MIN_WIDTH),
            Shape::Forever => (16.0, FOREVER_WIDTH),
        };
        let width = ((self.width() / 2.0).ceil() + padding) * 2.0;
        let above = if self.shape == Shape::Joint { JOINT_PADDING } else { VERTICAL_PADDING };
        (width.max(least), self.height() + 2.0 * above)
    }

    /// The left end of the number's baseline.
    pub fn number_origin(&self, rect: Rect) -> Point {
        let top = rect.centre().y - self.height() / 2.0;
        let drop =
            if self.shape == Shape::Joint { BASELINE_DROP * JOINT_SCALE } else { BASELINE_DROP };
        point(rect.centre().x - self.width() / 2.0, top + LINE_HEIGHT / 2.0 + drop)
    }

    /// Each line, with the left end of its baseline.
    pub fn lines(&self, rect: Rect) -> impl Iterator<Item = (&str, Point)> {
        let Point { x, y } = self.number_origin(rect);
        self.text.lines.iter().enumerate().map(move |(index, line)| {
            (line.as_str(), point(x + self.number_width, y + index as f32 * LINE_HEIGHT))
        })
    }
}
