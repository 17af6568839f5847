//! Cuts the mass above a surface into slices.

use slipfield_slope::{Point, Slope};

use crate::ground::Ground;
use crate::mass::Mass;
use crate::strata::{Strata, Strip};
use crate::surface::SurfaceGeometry;
use crate::{Rejection, Segment, Surface};

/// How far, as a share of the slope's height, a given surface may miss the ground or the base.
const SLACK: f64 = 2e-3;
/// However few the slices, they are cut at up to so many corners of the ground.
const LEAST_CORNERS: usize = 12;
/// A mass whose ends differ by less than this share of its width may turn toward the higher one.
const NEARLY_LEVEL: f64 = 0.1;

pub struct Slicer<'a> {
    pub slope: &'a Slope,
    pub strata: &'a Strata,
    pub ground: &'a Ground,
    pub count: usize,
    /// A typical unit weight, to weigh soil against loads.
    pub unit_weight: f64,
}

impl Slicer<'_> {
    /// The widest range of x over which a given surface is under the ground.
    pub fn buried_span(&self, surface: &Surface) -> Result<[f64; 2], Rejection> {
        let ground = self.slope.surface();
        let [left, right] = self.slope.sides();
        let span = surface.span();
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
            .clone()
            .max_by(|a, b| bulk(a).total_cmp(&bulk(b)))
            .filter(|pair| bulk(pair) > 0.0)
            .ok_or(Rejection::MissesTheSoil)?;
        // A search's surface may just touch a corner of the ground, and goes on past it.
        let whole = [cuts[0], cuts[cuts.len() - 1]];
        let slack = 1e-6 * (whole[1] - whole[0]);
        let is_whole = match surface {
            Surface::Circle { span, .. } => span.iter().all(|x| x.is_finite()),
            Surface::Polyline(_) => true,
        };
        let stays_under = pairs
            .into_iter()
            .all(|pair| cover((pair[0] + pair[1]) / 2.0) > -slack || pair[1] - pair[0] < slack);
        let widest = if is_whole && stays_under { whole } else { widest };
        let height = self.slope.height();
        let nudge = 1e-9 * (right - left);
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
        mass.direction = self.direction(surface, span, mass);
        if let Some(crack) = self.slope.conditions.crack {
            let span = self
                .behind_crack(surface, span, mass.direction, crack.depth)
                .ok_or(Rejection::TooShallow)?;
            self.cut(surface, span, mass)?;
        }
        Ok(())
    }

    /// The direction of sliding, which is toward the lower end. Between nearly level ends, the
    /// weight and the loads decide.
    fn direction(&self, surface: &Surface, [left, right]: [f64; 2], mass: &Mass) -> f64 {
        let fall = self.daylight(surface, left) - self.daylight(surface, right);
        if fall.abs() > NEARLY_LEVEL * (right - left) {
            return fall.signum();
        }
        let pull = |(base, top): (&Segment, &[f64; 2])| {
            let [left, right] = base.ends;
            let run = right[0] - left[0];
            let drop = left[1] - right[1];
            let x = (left[0] + right[0]) / 2.0;
            let height = (top[0] + top[1] - left[1] - right[1]) / 2.0;
            let loads = mass.loads_on(base.slice, &self.slope.conditions.external);
            let pressure =
                self.unit_weight * height + loads.map(|load| load.downward_at(x)).sum::<f64>();
            pressure * run * drop / (run * run + drop * drop).sqrt()
        };
        let pull = mass.bases.iter().zip(&mass.tops).map(pull).sum::<f64>()
            + self.horizontal_load(surface, mass);
        // Only on a circle is that sum the whole of what drives the mass.
        let is_decisive = match surface {
            Surface::Circle { .. } => true,
            Surface::Polyline(_) => {
                let mut loads = self.slope.conditions.external.surcharges.iter();
                fall.abs() < SLACK * self.slope.height().min(right - left)
                    || loads.any(|load| load.x[0] < right && load.x[1] > left)
            }
        };
        if is_decisive { pull.signum() } else { fall.signum() }
    }

    /// The force along a surface, to the right, from the horizontal components of the loads.
    fn horizontal_load(&self, surface: &Surface, mass: &Mass) -> f64 {
        let mut horizontal_load = 0.0;
        for slice in 0..mass.bases.len() {
            let loads = mass.loads_on(slice, &self.slope.conditions.external);
            let others = loads.filter(|load| !load.is_only_weight());
            for (load, piece) in
                others.flat_map(|load| mass.outline(slice).map(|piece| (load, piece)))
            {
                let leverage = match surface {
                    Surface::Circle { centre, radius, .. } => (centre[1] - piece[0][1]) / radius,
                    Surface::Polyline(_) => 1.0,
                };
                horizontal_load += leverage * load.resultant(piece, piece[0]).0[0];
            }
        }
        horizontal_load
    }

    /// The level at which a surface's end meets the ground, by way of a crack if it stops short.
    fn daylight(&self, surface: &Surface, x: f64) -> f64 {
        if self.slope.conditions.crack.is_none() {
            return surface.elevation(x);
        }
        let ground = self.slope.surface();
        let nudge = 1e-9 * self.slope.height();
        ground.elevation(x - nudge).min(ground.elevation(x + nudge)).max(surface.elevation(x))
    }

    /// The span that is left once the upper end is cut off where it reaches the crack's depth.
    fn behind_crack(
        &self,
        surface: &Surface,
        mut span: [f64; 2],
        direction: f64,
        depth: f64,
    ) -> Option<[f64; 2]> {
        let ground = self.slope.surface();
        let upper = usize::from(direction < 0.0);
        if ground.elevation(span[upper] + 1e-9 * direction) - surface.elevation(span[upper])
            >= (1.0 - 1e-6) * depth
        {
            return Some(span);
        }
        let mut found = Vec::new();
        for (piece, _) in self.ground.pieces_over(span) {
            surface.crossings(piece.map(|[x, y]| [x, y - depth]), &mut found);
        }
        span[upper] = found
            .into_iter()
            .filter(|&x| x > span[0] && x < span[1])
            .min_by(|a, b| (direction * a).total_cmp(&(direction * b)))?;
        Some(span)
    }

    /// The material in which a surface slides along the top or the bottom of a rigid one.
    fn beside_rigid(&self, strip: &Strip, [x, y]: Point) -> Option<usize> {
        let slack = SLACK * self.slope.height();
        let mut top = strip.at(strip.ground, x);
        let touched = strip.strata.iter().find(|&&(material, bottom)| {
            let bottom = strip.at(bottom, x);
            let is_near =
                (bottom - slack..std::mem::replace(&mut top, bottom) + slack).contains(&y);
            is_near && !self.slope.rigid_materials.contains(&material)
        });
        touched.map(|stratum| stratum.0)
    }

    fn cut(
        &self,
        surface: &Surface,
        [left, right]: [f64; 2],
        mass: &mut Mass,
    ) -> Result<(), Rejection> {
        let height = self.slope.height();
        let Mass { cuts, lines, .. } = &mut *mass;
        let corners = self.strata.corners.within([left, right], self.count.max(LEAST_CORNERS));
        cuts.clear();
        cuts.extend(corners.iter().map(|corner| corner.x));
        cuts.extend(self.slope.conditions.external.surcharges.iter().flat_map(|load| load.x));
        surface.corners_on_floor(cuts);
        self.strata
            .boundaries_over([left, right])
            .for_each(|&segment| surface.crossings(segment, cuts));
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
        mass.depth = 0.0;
        mass.area = 0.0;
        for (slice, &ends @ [from, to]) in mass.lines.iter().enumerate() {
            let [x, y] = [(from[0] + to[0]) / 2.0, (from[1] + to[1]) / 2.0];
            let strip = self.strata.strip(x);
            let ground = strip.at(strip.ground, x);
            if y < strip.strata.last().map_or(ground, |last| strip.at(last.1, x)) - SLACK * height {
                return Err(Rejection::BelowBase);
            }
            if y > ground + SLACK * height {
                return Err(Rejection::MissesTheSoil);
            }
            // A base that lies on a boundary takes the material above it. An arc that dips under a
            // boundary has such a chord, so the arc itself decides.
            let lowest =
                if matches!(surface, Surface::Circle { .. }) { surface.elevation(x) } else { y };
            let mut top = ground;
            let mut material = None;
            for &(stratum, bottom) in &strip.strata {
                let bottom = strip.at(bottom, x);
                mass.columns.push(Segment {
                    slice,
                    material: stratum,
                    ends: [[x, bottom.max(y).min(top)], [x, top]],
                });
                top = bottom;
                material = Some(stratum);
                if bottom < lowest + 1e-7 * height {
                    break;
                }
            }
            let mut material = material.ok_or(Rejection::MissesTheSoil)?;
            if self.slope.rigid_materials.contains(&material) {
                material = self.beside_rigid(strip, [x, lowest]).ok_or(Rejection::ThroughRigid)?;
            }
            mass.bases.push(Segment { slice, material, ends });
            let top = |edge: f64| {
                let inside = edge + 1e-6 * (x - edge);
                let is_here = (strip.left..=strip.right).contains(&inside);
                let strip = if is_here { strip } else { self.strata.strip(inside) };
                strip.at(strip.ground, edge)
            };
            let tops = [top(from[0]), top(to[0])];
            mass.tops.push(tops);
            mass.depth = mass.depth.max(ground - y).max(tops[0] - from[1]).max(tops[1] - to[1]);
            mass.area += (ground - y) * (to[0] - from[0]);
        }
        mass.place_loads(&self.slope.conditions.external.surcharges, SLACK * height);
        Ok(())
    }
}
