//! Points, rectangles, and the shapes of lines and arrowheads.

use std::fmt;

use serde::{Deserialize, Serialize};

pub(crate) const CORNER_RADIUS: f32 = 7.0;
const ARROW_LENGTH: f32 = 7.0;
const ARROW_HALF_WIDTH: f32 = 3.5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

/// A rectangle, whose top left corner is at `x` and `y`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rect {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    Left,
    Right,
}

pub(crate) fn point(x: f32, y: f32) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn distance(self, other: Self) -> f32 {
        (other.x - self.x).hypot(other.y - self.y)
    }

    /// The point `length` along the way to `other`.
    pub(crate) fn towards(self, other: Self, length: f32) -> Self {
        let whole = self.distance(other).max(f32::EPSILON);
        point(
            self.x + (other.x - self.x) / whole * length,
            self.y + (other.y - self.y) / whole * length,
        )
    }

    /// The point as SVG writes it, to a tenth of a pixel.
    pub(crate) fn svg(self) -> String {
        format!("{} {}", Tenths(self.x), Tenths(self.y))
    }
}

impl Rect {
    pub fn right(self) -> f32 {
        self.x + self.width
    }

    pub fn bottom(self) -> f32 {
        self.y + self.height
    }

    pub fn centre(self) -> Point {
        point(self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    /// The middle of the left or right side.
    pub fn side(self, side: Side) -> Point {
        point(self.centre().x + side.sign() * self.width / 2.0, self.centre().y)
    }

    pub(crate) fn around(centre: Point, width: f32, height: f32) -> Self {
        Self { x: centre.x - width / 2.0, y: centre.y - height / 2.0, width, height }
    }
}

impl Side {
    pub(crate) fn sign(self) -> f32 {
        match self {
            Self::Left => -1.0,
            Self::Right => 1.0,
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// A length that displays to a tenth of a pixel.
pub(crate) struct Tenths(pub f32);

impl fmt::Display for Tenths {
    /// Writes integers, since a drawing has thousands of lengths and floats are slow to write.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0.is_sign_negative() { "-" } else { "" };
        let tenths = (f64::from(self.0.abs()) * 10.0).round() as u64;
        match (tenths / 10, tenths % 10) {
            (whole, 0) => write!(out, "{sign}{whole}"),
            (whole, tenth) => write!(out, "{sign}{whole}.{tenth}"),
        }
    }
}

/// SVG path data for a line through `points` with its corners rounded.
pub(crate) fn rounded_path(points: &[Point]) -> String {
    let [first, .., last] = points else { return String::new() };
    let mut path = format!("M{}", first.svg());
    for bend in points.windows(3) {
        let (before, corner, after) = (bend[0], bend[1], bend[2]);
        let radius = CORNER_RADIUS.min(corner.distance(before).min(corner.distance(after)) / 2.0);
        let (enter, leave) = (corner.towards(before, radius), corner.towards(after, radius));
        path += &format!("L{}Q{} {}", enter.svg(), corner.svg(), leave.svg());
    }
    path + &format!("L{}", last.svg())
}

/// SVG path data for a polygon.
pub(crate) fn closed_path(corners: &[Point]) -> String {
    let corners: Vec<String> = corners.iter().map(|corner| corner.svg()).collect();
    format!("M{}Z", corners.join("L"))
}

/// The triangle at `tip` of a line that comes from `tail`.
pub(crate) fn arrowhead(tail: Point, tip: Point) -> [Point; 3] {
    let base = tip.towards(tail, ARROW_LENGTH);
    let spread = ARROW_HALF_WIDTH / ARROW_LENGTH;
    let (dx, dy) = ((tip.y - base.y) * spread, (base.x - tip.x) * spread);
    [tip, point(base.x + dx, base.y + dy), point(base.x - dx, base.y - dy)]
}

/// Splits a line into a shaft and an arrowhead. The shaft stops short, or it would blunt the tip.
pub(crate) fn arrow(points: &[Point]) -> Option<(Vec<Point>, [Point; 3])> {
    let &[.., tail, tip] = points else { return None };
    let mut shaft = points[..points.len() - 1].to_vec();
    shaft.push(tip.towards(tail, ARROW_LENGTH / 2.0));
    Some((shaft, arrowhead(tail, tip)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tenths_are_written_as_the_rounded_float_is() {
        for length in (-2000..2000).map(|step| step as f32 * 0.013).chain([0.25, 9.95, 123456.75]) {
            let rounded = (f64::from(length) * 10.0).round() / 10.0;
            assert_eq!(Tenths(length).to_string(), rounded.to_string());
        }
    }
}
