//! Curved arrows between two boxes, for overlays such as data dependence.

use crate::geometry::{Point, Rect, Side, arrowhead, closed_path, point};

/// The ends keep this far from the middle of a side, where edges of the graph attach.
const END_OFFSET: f32 = 6.0;
/// Longer arcs swing wider, so that nested ones stay apart, but never by more than the two sum to.
const LEAST_SWING: f32 = 24.0;
const EXTRA_SWING: f32 = 72.0;
/// The height of an arc that gets half the extra swing.
const HALF_SWING_HEIGHT: f32 = 220.0;

/// The SVG path data of a curve from one box to another or to itself, bowing out to `side`, and a
/// point halfway along it for a label. It may leave the canvas, by less than 96 px.
pub fn arc(from: Rect, to: Rect, side: Side) -> (String, Point) {
    let [a, b, c, d] = curve(from, to, side);
    let halfway =
        point((a.x + 3.0 * (b.x + c.x) + d.x) / 8.0, (a.y + 3.0 * (b.y + c.y) + d.y) / 8.0);
    (format!("M{}C{} {} {}", a.svg(), b.svg(), c.svg(), d.svg()), halfway)
}

/// The SVG path data of the arrowhead that ends the same [`arc`].
pub fn arc_head(from: Rect, to: Rect, side: Side) -> String {
    let [.., control, end] = curve(from, to, side);
    closed_path(&arrowhead(control, end))
}

/// The four points of a cubic Bézier curve.
fn curve(from: Rect, to: Rect, side: Side) -> [Point; 4] {
    let (mut start, mut end) = (from.side(side), to.side(side));
    if from != to && start.y == end.y {
        return over_the_top(from, to, side);
    }
    let downwards = if end.y > start.y { 1.0 } else { -1.0 };
    let flare = if from == to { 2.0 * END_OFFSET } else { 0.0 };
    let offset = if from == to { END_OFFSET } else { downwards * END_OFFSET };
    start.y += offset;
    end.y -= offset;
    let height = (end.y - start.y).abs();
    let swing = LEAST_SWING + flare + EXTRA_SWING * height / (height + HALF_SWING_HEIGHT);
    let x = side.sign() * ((side.sign() * start.x).max(side.sign() * end.x) + swing);
    [start, point(x, start.y + flare), point(x, end.y - flare), end]
}

/// Between boxes in one row a sideways bow would pass through one of them, so Left bows over the
/// row and Right under it.
fn over_the_top(from: Rect, to: Rect, side: Side) -> [Point; 4] {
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

    #[test]
    fn an_arc_joins_the_chosen_sides() {
        let (path, label) = arc(UPPER, LOWER, Side::Right);
        assert!(path.starts_with("M200 20C") && path.ends_with(" 250 208"), "{path}");
        assert!(label.x > LOWER.right());
        assert!(arc(LOWER, UPPER, Side::Left).1.x < LOWER.x);
        assert!(arc_head(UPPER, LOWER, Side::Right).starts_with("M250 208L257"));
    }

    #[test]
    fn an_arc_to_the_same_box_is_an_open_loop() {
        let [start, .., end] = curve(UPPER, UPPER, Side::Left);
        assert_eq!((start, end), (point(100.0, 20.0), point(100.0, 8.0)));
        assert!(arc(UPPER, UPPER, Side::Left).1.x < 80.0);
    }

    #[test]
    fn an_arc_within_a_row_clears_the_row() {
        let beside = Rect { x: 300.0, ..UPPER };
        assert!(arc(UPPER, beside, Side::Left).1.y < UPPER.y);
        assert!(arc(UPPER, beside, Side::Right).1.y > UPPER.bottom());
    }
}
