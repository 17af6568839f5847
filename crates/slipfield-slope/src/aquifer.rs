//! Aquifers, which are soils with their own piezometric line, and the pore pressure that they cause
//! in the soil over them.

use serde::Serialize;

use crate::{Point, Polyline};

/// The section is sampled on so many evenly spaced verticals, and at each of its corners.
const SAMPLES: u32 = 400;

/// The positions of the soils that have their own piezometric line.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Aquifers {
    ground: Polyline,
    /// Vertical strips of the section, from left to right.
    strips: Vec<Strip>,
    /// For each material, whether the head of an aquifer under it reaches up into it.
    is_reached: Vec<bool>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct Strip {
    x: [f64; 2],
    /// Each aquifer's material, with the elevation of its top at both edges of the strip.
    tops: Vec<(usize, [f64; 2])>,
    /// The material at the ground.
    outcrop: Option<usize>,
}

impl Aquifers {
    /// Locates the aquifers from a slope's [`boundaries`](crate::Slope::boundaries) and
    /// [`column`](crate::Slope::column). `has_own_line` and `is_reached` have an entry for each
    /// material.
    pub fn new(
        ground: &Polyline,
        boundaries: &[Vec<Point>],
        column: impl Fn(f64) -> Vec<(usize, f64)>,
        has_own_line: &[bool],
        is_reached: Vec<bool>,
    ) -> Self {
        let [left, right] = ground.ends().map(|[x, _]| x);
        let even = (0..=SAMPLES).map(|k| left + (right - left) * f64::from(k) / f64::from(SAMPLES));
        let corners = boundaries.concat().into_iter().chain(ground.points().iter().copied());
        let mut edges: Vec<f64> = corners.map(|[x, _]| x.clamp(left, right)).chain(even).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|a, b| *a - *b < 1e-6 * (right - left));
        let tops_at = |x: f64| -> Vec<(usize, f64)> {
            let column = column(x);
            let covered =
                column.windows(2).filter(|pair| pair[0].0 != pair[1].0 && has_own_line[pair[1].0]);
            covered.map(|pair| (pair[1].0, pair[0].1)).collect()
        };
        let strip = |pair: &[f64]| {
            let [near, far] =
                [0.25, 0.75].map(|share| tops_at(pair[0] + share * (pair[1] - pair[0])));
            let top = |(place, &(material, y)): (usize, &(usize, f64))| {
                let onward =
                    far.get(place).filter(|other| other.0 == material && far.len() == near.len());
                let rise = onward.map_or(0.0, |other| other.1 - y);
                (material, [y - rise / 2.0, y + 1.5 * rise])
            };
            Strip {
                x: [pair[0], pair[1]],
                tops: near.iter().enumerate().map(top).collect(),
                outcrop: column((pair[0] + pair[1]) / 2.0).first().map(|stratum| stratum.0),
            }
        };
        Self { ground: ground.clone(), strips: edges.windows(2).map(strip).collect(), is_reached }
    }

    /// The pressure head at a point of a material, if it runs straight from the head of an aquifer
    /// under it to the water `table`, or to the ground if the table is lower than that aquifer.
    /// Minus infinity unless some aquifer's head, which `line_of` gives, is above the table.
    #[inline]
    pub(crate) fn pressure_head(
        &self,
        material: usize,
        [x, y]: Point,
        table: f64,
        line_of: impl Fn(usize) -> f64,
    ) -> f64 {
        if !self.is_reached[material] {
            return f64::NEG_INFINITY;
        }
        let place = self.strips.partition_point(|strip| strip.x[1] < x).min(self.strips.len() - 1);
        let Strip { x: [from, to], tops, .. } = &self.strips[place];
        let share = ((x - from) / (to - from)).clamp(0.0, 1.0);
        let over = |&(aquifer, [first, last]): &(usize, [f64; 2])| {
            let top = first + share * (last - first);
            let head = line_of(aquifer);
            let ground = self.ground.elevation(x);
            let end = if table > top { table.min(ground) } else { ground };
            let at_end = (table - end).max(0.0);
            // A slip along the aquifer's top lies in the soil over it, but for rounding.
            let is_between = y > top - 1e-3 * (end - top) && y < end;
            (head > table.max(top) && is_between)
                .then(|| at_end + (head - top - at_end) * (end - y) / (end - top))
        };
        tops.iter().filter_map(over).fold(f64::NEG_INFINITY, f64::max)
    }

    /// A material's own piezometric line, raised by `rise`. Where that soil crops out, the line
    /// stops at the `ceiling` as a water table does. Under a cover, nothing stops it.
    pub(crate) fn risen(
        &self,
        material: usize,
        line: &Polyline,
        rise: f64,
        ceiling: &Polyline,
    ) -> Polyline {
        let raised = line.raised(rise);
        let open = raised.combined(&ceiling.combined(line, f64::max), f64::min);
        let is_open = |strip: &Strip| strip.outcrop == Some(material);
        let stretch = |strips: &[Strip]| {
            let own = if is_open(&strips[0]) { &open } else { &raised };
            own.between([strips[0].x[0], strips[strips.len() - 1].x[1]]).points().to_vec()
        };
        let points: Vec<Point> =
            self.strips.chunk_by(|a, b| is_open(a) == is_open(b)).flat_map(stretch).collect();
        Polyline::new(&points).unwrap_or(raised)
    }
}
