//! A surface of straight pieces, as a search holds it.

use slipfield_slope::geometry::{between, distance};
use slipfield_slope::{Point, Polyline};

use super::LocalMinimum;
use super::admissibility::{inclination, is_admissible};
use super::starts::Extent;
use crate::evaluator::Evaluator;
use crate::section::Section;
use crate::surface::SurfaceGeometry;
use crate::{Soil, Surface};

/// A polyline that starts from a circle has this many pieces of equal length.
const ARC_PIECES: usize = 9;
pub const MAX_PIECES: usize = 18;
/// The directions, as (run, rise), in which a start climbs from a material's bottom to its entry and
/// to its exit.
const CLIMBS: [[Point; 2]; 2] = [[[0.7, 0.7], [0.8, 0.6]], [[0.55, 0.83], [0.9, 0.42]]];
/// A start follows a material's bottom through so many points.
const BOTTOM_POINTS: usize = 7;
/// A start along a material's bottom lies no deeper than so many times the length that it follows.
const DEEPEST_BOTTOM: f64 = 2.5;

#[derive(Clone)]
pub struct TrialPolyline {
    /// The distances along the ground of the entry and the exit.
    pub ends: [f64; 2],
    /// The vertices between the ends, from the entry to the exit.
    pub inner: Vec<Point>,
}

impl TrialPolyline {
    pub fn of_circle(found: &LocalMinimum) -> Self {
        let mut chords = Vec::new();
        found.circle.divide(&found.circle.span(), ARC_PIECES, &mut chords);
        let mut inner: Vec<Point> = chords[1..].iter().map(|chord| chord[0]).collect();
        if found.extent.ends[0] > found.extent.ends[1] {
            inner.reverse();
        }
        Self { ends: found.extent.ends, inner }
    }

    /// The polylines that run along the bottom of each material under a chord, and climb from there
    /// to the ground.
    pub fn along_bottoms(section: &Section, ends: [f64; 2]) -> Vec<Self> {
        let ground = &section.ground;
        let mut shapes = Vec::new();
        let [from, to] = ends.map(|end| ground.at(end)[0]);
        let direction = (to - from).signum();
        let length = (to - from).abs();
        for &material in &section.materials {
            let bottom_at = |step: usize| {
                let x = from + (to - from) * step as f64 / (BOTTOM_POINTS - 1) as f64;
                let strip = section.strata.strip(x);
                let (_, bottom) = strip.strata.iter().rfind(|stratum| stratum.0 == material)?;
                let depth = strip.at(strip.ground, x) - strip.at(*bottom, x);
                (depth < DEEPEST_BOTTOM * length).then(|| [x, strip.at(*bottom, x) + 3e-5 * length])
            };
            let inner = lower_hull((0..BOTTOM_POINTS).filter_map(bottom_at), direction);
            shapes.extend(Self::climbing(section, inner, direction));
        }
        shapes
    }

    /// The polylines that climb to the ground from both ends of a line, which runs in the
    /// `direction` of sliding.
    pub fn climbing(section: &Section, inner: Vec<Point>, direction: f64) -> Vec<Self> {
        let [first, .., last] = inner[..] else { return Vec::new() };
        let ground = &section.ground;
        let climb = |[entry, exit]: [Point; 2]| {
            let hits = [
                ground.hit(first, [-direction * entry[0], entry[1]])?,
                ground.hit(last, [direction * exit[0], exit[1]])?,
            ];
            Some(Self {
                ends: ground.confined(&section.settings.scope, hits),
                inner: inner.clone(),
            })
        };
        CLIMBS.into_iter().filter_map(climb).collect()
    }

    /// The polyline along a line that runs from entry to exit, with its ends moved to the nearest
    /// ground.
    pub fn through(section: &Section, line: &[Point]) -> Option<Self> {
        let [entry, inner @ .., exit] = line else { return None };
        let ends = [entry, exit].map(|&end| section.ground.distance_to(end));
        let ends = section.ground.confined(&section.settings.scope, ends);
        (!inner.is_empty()).then(|| Self { ends, inner: inner.into() })
    }

    /// The FS that a search minimises. It is infinite if the polyline is not admissible.
    pub fn fs(&self, evaluator: &mut Evaluator<impl Soil>) -> f64 {
        self.surface(evaluator.section).map_or(f64::INFINITY, |surface| evaluator.fs(&surface))
    }

    /// The direction of sliding: 1 to the right, and -1 to the left.
    pub fn direction(&self) -> f64 {
        (self.ends[1] - self.ends[0]).signum()
    }

    pub fn extent(&self) -> Extent {
        let level = self.inner.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
        Extent { ends: self.ends, level }
    }

    /// All the vertices, from the entry to the exit.
    pub fn points(&self, section: &Section) -> Vec<Point> {
        let [entry, exit] = section.ends(self.ends);
        [entry].into_iter().chain(self.inner.iter().copied()).chain([exit]).collect()
    }

    pub fn surface(&self, section: &Section) -> Option<Surface> {
        let line = Polyline::new(&self.points(section)).ok()?;
        let surface =
            is_admissible(line.points(), &section.strata).then_some(Surface::Polyline(line))?;
        section.ground.covers(&surface, self.ends).then_some(surface)
    }

    /// The polyline with its ends moved along the ground and its bottom lowered. The other vertices
    /// follow in proportion.
    pub fn stretched(&self, section: &Section, [entry, exit, deeper]: [f64; 3]) -> Self {
        let ends =
            [self.ends[0] + self.direction() * entry, self.ends[1] + self.direction() * exit];
        let ends = section.ground.confined(&section.settings.scope, ends);
        let old = section.ends(self.ends);
        let new = section.ends(ends);
        let share = |point: &Point| (point[0] - old[0][0]) / (old[1][0] - old[0][0]);
        let sag = |point: &Point| between(old[0], old[1], share(point))[1] - point[1];
        let growth = deeper / self.inner.iter().map(sag).fold(f64::MIN_POSITIVE, f64::max);
        let moved = |point: &Point| {
            let y = point[1] - growth * sag(point);
            section.over_the_floor([between(new[0], new[1], share(point))[0], y])
        };
        Self { ends, inner: self.inner.iter().map(moved).collect() }
    }

    /// The polyline that repeats the change from an `earlier` one to this one.
    pub fn away_from(&self, section: &Section, earlier: &Self) -> Self {
        let ends = between(earlier.ends, self.ends, 2.0);
        let inner =
            earlier.inner.iter().zip(&self.inner).map(|(&from, &to)| between(from, to, 2.0));
        Self {
            ends: section.ground.confined(&section.settings.scope, ends),
            inner: inner.map(|point| section.over_the_floor(point)).collect(),
        }
    }

    /// The polyline with a vertex added in the middle of each piece, longest first, up to
    /// [`MAX_PIECES`].
    pub fn subdivided(&self, section: &Section) -> Self {
        let mut points = self.points(section);
        for _ in 0..(points.len() - 1).min(MAX_PIECES + 1 - points.len()) {
            let length = |k: &usize| distance(points[*k], points[k + 1]);
            let longest =
                (0..points.len() - 1).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
            points.insert(longest + 1, between(points[longest], points[longest + 1], 0.5));
        }
        Self { ends: self.ends, inner: points[1..points.len() - 1].to_vec() }
    }
}

/// The lower convex hull of points that run to the right if `direction` is 1, and to the left if it
/// is -1.
pub fn lower_hull(points: impl Iterator<Item = Point>, direction: f64) -> Vec<Point> {
    let rise = |from: Point, to: Point| {
        inclination([direction * from[0], from[1]], [direction * to[0], to[1]])
    };
    let mut hull: Vec<Point> = Vec::new();
    for point in points {
        while let [.., a, b] = hull[..]
            && rise(a, b) > rise(b, point) - 0.01
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}
