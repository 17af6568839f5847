//! Cuts the mass above a surface into slices.

use slipfield_slope::{Point, Slope};

use crate::strata::Strata;
use crate::{Rejection, Support, Surface};

/// How far, as a share of the slope's height, a given surface may miss the ground or the base.
const SLACK: f64 = 2e-3;

/// The slices' geometry, from left to right. It is reused from one surface to the next.
#[derive(Default, Clone)]
pub struct Mass {
    pub bases: Vec<Support>,
    /// The ground at each slice's left and right.
    pub tops: Vec<[f64; 2]>,
    /// The slices' centre lines, stratum by stratum.
    pub columns: Vec<Support>,
    /// 1 if the mass slides to the right, -1 if to the left.
    pub direction: f64,
    pub depth: f64,
    pub area: f64,
    cuts: Vec<f64>,
    lines: Vec<[Point; 2]>,
}

pub struct Slicer<'a> {
    pub slope: &'a Slope,
    pub strata: &'a Strata,
    pub count: usize,
}

impl Slicer<'_> {
    /// The widest range of x over which a given surface is under the ground.
    pub fn buried_span(&self, surface: &Surface) -> Result<[f64; 2], Rejection> {
        let (ground, [left, right], span) =
            (self.slope.surface(), self.slope.sides(), surface.span());
        let mut cuts = vec![span[0].max(left), span[1].min(right)];
        let within = cuts[0]..=cuts[1];
        ground
            .points()
            .windows(2)
            .for_each(|pair| surface.crossings([pair[0], pair[1]], &mut cuts));
        cuts.retain(|x| within.contains(x));
        cuts.sort_by(f64::total_cmp);
        let cover = |x: f64| ground.elevation(x) - surface.elevation(x);
        let bulk = |pair: &[f64; 2]| (pair[1] - pair[0]) * cover((pair[0] + pair[1]) / 2.0);
        let pairs = cuts.windows(2).map(|pair| [pair[0], pair[1]]);
        let widest = pairs
            .max_by(|a, b| bulk(a).total_cmp(&bulk(b)))
            .filter(|pair| bulk(pair) > 0.0)
            .ok_or(Rejection::MissesTheSoil)?;
        let (height, nudge) = (self.slope.height(), 1e-9 * (right - left));
        let crack = self.slope.conditions.crack.map_or(0.0, |crack| crack.depth);
        let is_buried = |x: f64| {
            ground.elevation(x - nudge).min(ground.elevation(x + nudge)) - surface.elevation(x)
                > crack + 10.0 * SLACK * height
        };
        let is_chosen =
            |x: f64| matches!(surface, Surface::Circle { span, .. } if span.contains(&x));
        let ends_upright = |x: f64| matches!(surface, Surface::Polyline(line) if line.points().iter().filter(|point| point[0] == x).count() > 1);
        if widest.iter().any(|&x| is_buried(x) && !is_chosen(x) && !ends_upright(x)) {
            Err(Rejection::EndsUnderground)
        } else {
            Ok(widest)
        }
    }

    pub fn slice(
        &self,
        surface: &Surface,
        span: [f64; 2],
        mass: &mut Mass,
    ) -> Result<(), Rejection> {
        self.cut(surface, span, mass)?;
        let pull = |(base, top): (&Support, &[f64; 2])| {
            let [left, right] = base.ends;
            (top[0] + top[1] - left[1] - right[1]) * (left[1] - right[1])
        };
        let fall = surface.elevation(span[0]) - surface.elevation(span[1]);
        let is_level = fall.abs() < SLACK * self.slope.height();
        mass.direction = if is_level {
            self.level_direction(span, mass.bases.iter().zip(&mass.tops).map(pull).sum())
        } else {
            fall.signum()
        };
        if let Some(crack) = self.slope.conditions.crack {
            let span = self
                .behind_crack(surface, span, mass.direction, crack.depth)
                .ok_or(Rejection::TooShallow)?;
            self.cut(surface, span, mass)?;
        }
        Ok(())
    }

    /// Under level ground a mass turns away from the load on it.
    fn level_direction(&self, [left, right]: [f64; 2], pull: f64) -> f64 {
        let moment = |load: &slipfield_slope::Surcharge| {
            let [from, to] = load.x.map(|x| x.clamp(left, right));
            (to - from) * load.pressure_at((from + to) / 2.0) * (left + right - from - to)
        };
        let turning: f64 = self.slope.conditions.surcharges.iter().map(moment).sum();
        if turning == 0.0 { pull.signum() } else { turning.signum() }
    }

    /// The span that is left once the upper end is cut off where it reaches the crack's depth.
    fn behind_crack(
        &self,
        surface: &Surface,
        mut span: [f64; 2],
        direction: f64,
        depth: f64,
    ) -> Option<[f64; 2]> {
        let (ground, upper) = (self.slope.surface(), usize::from(direction < 0.0));
        if ground.elevation(span[upper] + 1e-9 * direction) - surface.elevation(span[upper])
            >= depth
        {
            return Some(span);
        }
        let mut found = Vec::new();
        for pair in ground.points().windows(2) {
            surface.crossings([pair[0], pair[1]].map(|[x, y]| [x, y - depth]), &mut found);
        }
        span[upper] = found
            .into_iter()
            .filter(|&x| x > span[0] && x < span[1])
            .min_by(|a, b| (direction * a).total_cmp(&(direction * b)))?;
        Some(span)
    }

    fn cut(
        &self,
        surface: &Surface,
        [left, right]: [f64; 2],
        mass: &mut Mass,
    ) -> Result<(), Rejection> {
        let (height, Mass { cuts, lines, .. }) = (self.slope.height(), &mut *mass);
        cuts.clone_from(&self.strata.corners);
        let near = self
            .strata
            .boundaries
            .iter()
            .take_while(|segment| segment[0][0] < right)
            .filter(|segment| segment[1][0] > left);
        near.for_each(|&segment| surface.crossings(segment, cuts));
        let least = 1e-6 * (right - left);
        if let Surface::Polyline(line) = surface {
            let corners = line.points();
            cuts.retain(|x| corners.iter().all(|corner| (corner[0] - x).abs() > least));
            cuts.extend(corners.iter().map(|point| point[0]));
        }
        cuts.retain(|&x| x > left + least && x < right - least);
        cuts.extend([left, right]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < least);
        if cuts.len() < 2 {
            return Err(Rejection::MissesTheSoil);
        }
        lines.clear();
        surface.divide(cuts, self.count, lines);

        mass.bases.clear();
        mass.tops.clear();
        mass.columns.clear();
        (mass.depth, mass.area) = (0.0, 0.0);
        for (slice, &ends @ [from, to]) in mass.lines.iter().enumerate() {
            let [x, y] = [(from[0] + to[0]) / 2.0, (from[1] + to[1]) / 2.0];
            let strip = self.strata.strip(x);
            let ground = strip.at(strip.ground, x);
            if y < self.slope.base() - SLACK * height {
                return Err(Rejection::BelowBase);
            }
            if y > ground + SLACK * height {
                return Err(Rejection::MissesTheSoil);
            }
            // A base that lies on a boundary takes the material above it.
            let (mut top, mut material) = (ground, None);
            for &(stratum, bottom) in &strip.strata {
                let bottom = strip.at(bottom, x);
                mass.columns.push(Support {
                    slice,
                    material: stratum,
                    ends: [[x, bottom.max(y).min(top)], [x, top]],
                });
                (top, material) = (bottom, Some(stratum));
                if bottom < y + 1e-7 * height {
                    break;
                }
            }
            mass.bases.push(Support {
                slice,
                material: material.ok_or(Rejection::MissesTheSoil)?,
                ends,
            });
            mass.tops.push([from[0], to[0]].map(|edge| strip.at(strip.ground, edge)));
            mass.depth = mass.depth.max(ground - y);
            mass.area += (ground - y) * (to[0] - from[0]);
        }
        Ok(())
    }
}
