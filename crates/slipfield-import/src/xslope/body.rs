//! The region that one profile line or polygon fills, cut into vertical strips.

use slipfield_slope::geometry::y_at;
use slipfield_slope::{Point, Polyline};

/// A strip that is thinner than this share of its width is only rounding.
const SLIVER: f64 = 1e-7;

pub struct Body {
    /// The material's place on the sheet `mat`, from 1.
    pub material: usize,
    /// The cell that names the material.
    pub place: String,
    pub outline: Vec<Point>,
}

/// The elevations of a trapezium's corners, left and right.
#[derive(Clone, Copy)]
pub struct Strip {
    pub bottom: [f64; 2],
    pub top: [f64; 2],
}

/// How far some soil reaches under and over a line. Each distance is zero if the soil does not
/// reach that side.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub under: f64,
    pub over: f64,
}

/// The intervals between neighbouring values of x.
pub fn spans(xs: impl IntoIterator<Item = f64>) -> Vec<[f64; 2]> {
    let mut xs: Vec<f64> = xs.into_iter().collect();
    xs.sort_by(f64::total_cmp);
    xs.windows(2).filter(|pair| pair[0] < pair[1]).map(|pair| [pair[0], pair[1]]).collect()
}

pub fn xs_of(points: &[Point]) -> impl Iterator<Item = f64> {
    points.iter().map(|point| point[0])
}

impl Body {
    /// The body's strips from the bottom up, over a span that holds no corner.
    pub fn strips(&self, span: [f64; 2]) -> Vec<Strip> {
        let edges = self.outline.iter().zip(self.outline.iter().cycle().skip(1));
        let mut cuts: Vec<[f64; 2]> = edges
            .filter(|(a, b)| a[0].min(b[0]) <= span[0] && span[1] <= a[0].max(b[0]))
            .map(|(&a, &b)| span.map(|x| y_at([a, b], x)))
            .collect();
        cuts.sort_by(|a, b| (a[0] + a[1]).total_cmp(&(b[0] + b[1])));
        let least = SLIVER * (span[1] - span[0]).max(1.0);
        cuts.chunks_exact(2)
            .map(|pair| Strip { bottom: pair[0], top: pair[1] })
            .filter(|strip| (0..2).any(|side| strip.top[side] - strip.bottom[side] > least))
            .collect()
    }

    pub fn is_empty(&self) -> bool {
        spans(xs_of(&self.outline)).into_iter().all(|span| self.strips(span).is_empty())
    }

    /// A `reach` from a line, widened to include this body.
    pub fn extend(&self, mut reach: Reach, line: &Polyline) -> Reach {
        for span in spans(xs_of(&self.outline).chain(xs_of(line.points()))) {
            let levels = line.elevations(span);
            for strip in self.strips(span) {
                for (side, level) in levels.into_iter().enumerate() {
                    reach.under = reach.under.max(level - strip.bottom[side]);
                    reach.over = reach.over.max(strip.top[side] - level);
                }
            }
        }
        reach
    }
}
