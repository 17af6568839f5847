//! Thins a densely surveyed line to what the mesh can follow, keeping the area under it.

use slipfield_slope::Point;

use slipfield_slope::geometry::{area, between, distance, distance_to_segment, minus};

/// Segments shorter than this, in element sizes, are candidates for removal.
const SHORT: f64 = 0.9;
/// The furthest, in element sizes, that one removal may move the line.
const SHIFT: f64 = 0.12;

/// Gives the element size at a point.
type SizeAt<'a> = &'a dyn Fn(Point) -> f64;

pub fn thin(line: Vec<Point>, size_at: SizeAt) -> Vec<Point> {
    let mut line = without_straight_joints(line);
    // Doubling the length removes short segments first, which keeps the rest even.
    for halvings in (0..12).rev() {
        line = collapse_segments(line, SHORT / f64::from(1 << halvings), size_at);
    }
    collapse_segments(line, SHORT, size_at)
}

fn without_straight_joints(line: Vec<Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::with_capacity(line.len());
    for point in line {
        if let [.., a, b] = kept[..]
            && distance_to_segment(b, [a, point]) < 1e-6
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

fn collapse_segments(line: Vec<Point>, shorter_than: f64, size_at: SizeAt) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::with_capacity(line.len());
    for d in line {
        if let [.., a, b, c] = kept[..]
            && distance(b, c) < shorter_than
            && let size = size_at(b).min(size_at(c))
            && distance(b, c) < shorter_than * size
            && let Some(joint) = replacement([a, b, c, d], SHIFT * size)
        {
            kept.truncate(kept.len() - 2);
            kept.push(joint);
        }
        kept.push(d);
    }
    kept
}

/// The point nearest the middle of b-c that can stand for both and enclose the same area.
fn replacement([a, b, c, d]: [Point; 4], shift: f64) -> Option<Point> {
    let middle = between(b, c, 0.5);
    let chord = minus(d, a);
    let offset = 2.0 * (area(&[a, b, c, d]) - area(&[a, middle, d])) / distance(a, d).powi(2);
    let joint = [middle[0] + offset * chord[1], middle[1] - offset * chord[0]];
    let near = |point: Point| {
        distance_to_segment(point, [a, joint]).min(distance_to_segment(point, [joint, d])) < shift
    };
    let in_order = (joint[0] - a[0]) * (d[0] - joint[0]) >= 0.0;
    (in_order && distance(joint, middle) < 2.0 * shift && near(b) && near(c)).then_some(joint)
}
