//! Curved arrows between two boxes, for overlays such as data dependence.

use crate::geometry::{Point, Rect, Side, arrowhead, closed_path, point};

/// How far an arc's ends keep from the middle of a box's side, where the graph's edges attach.
const END_OFFSET: f32 = 6.0;
/// The least distance by which an arc swings out. Longer arcs swing wider, so that nested ones stay
/// apart.
const LEAST_SWING: f32 = 24.0;
/// The most that an arc's height adds to its swing.
const EXTRA_SWING: f32 = 56.0;
/// The height of an arc that gets half the extra swing.
const HALF_SWING_HEIGHT: f32 = 220.0;
/// At how many points a curve is tested against the boxes.
const SAMPLES: u16 = 24;

/// The four control points of a cubic Bézier curve.
pub(crate) type Curve = [Point; 4];

/// A curved arrow, with its shaft and its head as SVG path data.
#[derive(Clone, Debug, PartialEq)]
pub struct Arc {
    pub shaft: String,
    pub head: String,
    /// A point halfway along.
    pub label: Point,
}

/// An arrow from one box to another or to itself. Of a few shapes it takes the one that passes
/// behind the least of `boxes`, bowing out to `side` where that is as good as any. It may leave the
/// canvas, by less than 60 px.
pub fn arc(from: Rect, to: Rect, side: Side, boxes: &[Rect]) -> Arc {
    let best = curve(from, to, side, boxes);
    Arc {
        shaft: path(&best),
        head: closed_path(&arrowhead(best[2], best[3])),
        label: at(&best, 0.5),
    }
}

pub(crate) fn path(curve: &Curve) -> String {
    let [a, b, c, d] = curve.map(Point::svg);
    format!("M{a}C{b} {c} {d}")
}

pub(crate) fn curve(from: Rect, to: Rect, side: Side, boxes: &[Rect]) -> Curve {
    let (top, bottom) =
        (from.y.min(to.y) - LEAST_SWING, from.bottom().max(to.bottom()) + LEAST_SWING);
    let near: Vec<_> =
        boxes.iter().copied().filter(|rect| rect.y < bottom && rect.bottom() > top).collect();
    let sides = [side, if side == Side::Left { Side::Right } else { Side::Left }];
    let curves: Vec<Curve> = if from != to && from.centre().y == to.centre().y {
        sides.map(|side| over_the_top(from, to, side)).into()
    } else {
        let beside = |side: Side| {
            side.sign()
                * near.iter().map(|rect| side.sign() * rect.side(side).x).fold(f32::MIN, f32::max)
        };
        let bows = sides
            .into_iter()
            .flat_map(|side| [bow(from, to, side, None), bow(from, to, side, Some(beside(side)))]);
        across(from, to).into_iter().chain(bows).collect()
    };
    let hidden = |curve: &Curve| {
        let points = (1..SAMPLES).map(|sample| at(curve, f32::from(sample) / f32::from(SAMPLES)));
        points
            .filter(|p| {
                near.iter().any(|rect| {
                    (rect.x..rect.right()).contains(&p.x) && (rect.y..rect.bottom()).contains(&p.y)
                })
            })
            .count()
    };
    curves.into_iter().min_by_key(hidden).unwrap_or_default()
}

/// The point of a curve at the parameter `t`, which runs from 0 to 1.
pub(crate) fn at([a, b, c, d]: &Curve, t: f32) -> Point {
    let u = 1.0 - t;
    let mix = |a: f32, b: f32, c: f32, d: f32| {
        u * u * u * a + 3.0 * u * t * (u * b + t * c) + t * t * t * d
    };
    point(mix(a.x, b.x, c.x, d.x), mix(a.y, b.y, c.y, d.y))
}

/// A curve out of one side of a box and into the same side of the other, swinging past the x
/// coordinate `beyond`.
fn bow(from: Rect, to: Rect, side: Side, beyond: Option<f32>) -> Curve {
    let [start, end] = ends(from, side, to, side);
    let flare = if from == to { 2.0 * END_OFFSET } else { 0.0 };
    let height = (end.y - start.y).abs();
    let swing = LEAST_SWING + flare + EXTRA_SWING * height / (height + HALF_SWING_HEIGHT);
    let outermost = [start.x, end.x]
        .into_iter()
        .chain(beyond)
        .map(|x| side.sign() * x)
        .fold(f32::MIN, f32::max);
    let x = side.sign() * (outermost + swing);
    [start, point(x, start.y + flare), point(x, end.y - flare), end]
}

/// A curve between the facing sides of two boxes, if one lies wholly to the left of the other.
fn across(from: Rect, to: Rect) -> Option<Curve> {
    let [start, end] = match (from.right() < to.x, to.right() < from.x) {
        (true, _) => ends(from, Side::Right, to, Side::Left),
        (_, true) => ends(from, Side::Left, to, Side::Right),
        _ => return None,
    };
    let middle = start.x.midpoint(end.x);
    Some([start, point(middle, start.y), point(middle, end.y), end])
}

fn ends(from: Rect, from_side: Side, to: Rect, to_side: Side) -> [Point; 2] {
    let (start, end) = (from.side(from_side), to.side(to_side));
    let offset = if end.y < start.y { -END_OFFSET } else { END_OFFSET };
    [point(start.x, start.y + offset), point(end.x, end.y - offset)]
}

/// A curve between two boxes in one row. A sideways bow would pass through one of them, so `Left`
/// bows over the row and `Right` under it.
fn over_the_top(from: Rect, to: Rect, side: Side) -> Curve {
    let end_on = |rect: Rect, other: Rect| {
        let inwards = (other.centre().x - rect.centre().x).signum() * rect.width / 8.0;
        point(rect.centre().x + inwards, rect.centre().y + side.sign() * rect.height / 2.0)
    };
    let (start, end) = (end_on(from, to), end_on(to, from));
    let y = from.centre().y + side.sign() * (from.height.max(to.height) / 2.0 + LEAST_SWING);
    let lean = (end.x - start.x) / 6.0;
    [start, point(start.x + lean, y), point(end.x - lean, y), end]
}

#[cfg(test)]
mod tests {
    use super::*;

    const UPPER: Rect = Rect { x: 100.0, y: 0.0, width: 100.0, height: 28.0 };
    const LOWER: Rect = Rect { x: 50.0, y: 200.0, width: 200.0, height: 28.0 };
    const BOTH: &[Rect] = &[UPPER, LOWER];

    #[test]
    fn an_arc_joins_the_chosen_sides() {
        let Arc { shaft, head, label } = arc(UPPER, LOWER, Side::Right, BOTH);
        assert!(shaft.starts_with("M200 20C") && shaft.ends_with(" 250 208"), "{shaft}");
        assert!(label.x > LOWER.right());
        assert!(arc(LOWER, UPPER, Side::Left, BOTH).label.x < LOWER.x);
        assert!(head.starts_with("M250 208L257"));
    }

    #[test]
    fn an_arc_takes_the_other_side_where_a_box_is_in_its_way() {
        let in_the_way = Rect { x: 220.0, ..UPPER };
        assert!(arc(UPPER, LOWER, Side::Right, &[UPPER, LOWER, in_the_way]).label.x < LOWER.x);
    }

    #[test]
    fn an_arc_to_the_same_box_is_an_open_loop() {
        let Arc { shaft, label, .. } = arc(UPPER, UPPER, Side::Left, BOTH);
        assert!(shaft.starts_with("M100 20C") && shaft.ends_with(" 100 8"), "{shaft}");
        assert!(label.x < 80.0);
    }

    #[test]
    fn an_arc_within_a_row_clears_the_row() {
        let beside = Rect { x: 300.0, ..UPPER };
        assert!(arc(UPPER, beside, Side::Left, BOTH).label.y < UPPER.y);
        assert!(arc(UPPER, beside, Side::Right, BOTH).label.y > UPPER.bottom());
    }
}
