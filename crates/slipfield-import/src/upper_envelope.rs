//! The outline of several lines taken together.

use slipfield_slope::Point;
use slipfield_slope::geometry::{turn, y_at};

use crate::rounding::to_nine_decimals;

/// The highest of some lines at each x from side to side, or `floor` where there is none.
pub fn upper_envelope(lines: &[&[Point]], [left, right]: [f64; 2], floor: f64) -> Vec<Point> {
    let pieces =
        lines.iter().flat_map(|line| line.windows(2)).filter(|pair| pair[0][0] != pair[1][0]);
    let segments: Vec<[Point; 2]> = pieces
        .map(|pair| if pair[0][0] < pair[1][0] { [pair[0], pair[1]] } else { [pair[1], pair[0]] })
        .collect();
    let mut xs: Vec<f64> =
        segments.iter().flatten().map(|point| point[0]).chain([left, right]).collect();
    for (index, &first) in segments.iter().enumerate() {
        for &second in &segments[..index] {
            let span = [first[0][0].max(second[0][0]), first[1][0].min(second[1][0])];
            let [start, end] = span.map(|x| y_at(first, x) - y_at(second, x));
            xs.extend(
                (span[0] < span[1] && start * end < 0.0)
                    .then(|| span[0] + (span[1] - span[0]) * start / (start - end)),
            );
        }
    }
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|a, b| *a - *b < 1e-9 * (right - left));
    let mut outline: Vec<Point> = Vec::new();
    for pair in xs.windows(2) {
        let middle = (pair[0] + pair[1]) / 2.0;
        let highest = segments
            .iter()
            .filter(|[a, b]| a[0] < middle && middle < b[0])
            .max_by(|a, b| y_at(**a, middle).total_cmp(&y_at(**b, middle)));
        for point in pair
            .iter()
            .map(|&x| [x, highest.map_or(floor, |&segment| y_at(segment, x))].map(to_nine_decimals))
        {
            if let [.., a, b] = outline[..]
                && turn(a, b, point).abs() < 1e-9 * (right - left)
            {
                outline.pop();
            }
            outline.extend((outline.last() != Some(&point)).then_some(point));
        }
    }
    outline
}
