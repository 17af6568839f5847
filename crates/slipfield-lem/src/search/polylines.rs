//! A surface of straight pieces starts from a critical circle or from the bottom of a material,
//! and is then improved one vertex at a time, with more vertices as it settles.

use slipfield_slope::{Point, Polyline};

use super::bends::{could_slide, inclination};
use super::{distinct_best, worst_circles};
use crate::evaluator::{Evaluator, Section};
use crate::{Soil, Surface};

const FLOOR_STARTS: usize = 4;
/// The directions, as (run, rise), in which a start climbs from a material's bottom to the ground.
const CLIMBS: [[Point; 2]; 2] = [[[0.7, 0.7], [0.8, 0.6]], [[0.55, 0.83], [0.9, 0.42]]];
/// A circle's start has this many pieces of equal length.
const ARC_PIECES: usize = 9;
const MAX_PIECES: usize = 18;
const MAX_SWEEPS: usize = 120;

/// The ends are distances along the ground.
#[derive(Clone)]
struct Shape {
    ends: [f64; 2],
    inner: Vec<Point>,
}

pub fn worst_polyline(evaluator: &mut Evaluator<impl Soil>) -> Option<Surface> {
    let (section, height) = (evaluator.section, evaluator.section.slope.height());
    let circles = worst_circles(evaluator);
    evaluator.circular_fs = circles.first().map(|circle| circle.0);
    let mut fs = |shape: &Shape| {
        shape.surface(section).map_or(f64::INFINITY, |surface| evaluator.fs(&surface))
    };
    let alike = |a: &Shape, b: &Shape| {
        let lowest =
            |shape: &Shape| shape.inner.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
        (0..2).all(|end| (a.ends[end] - b.ends[end]).abs() < 0.6 * height)
            && (lowest(a) - lowest(b)).abs() < 0.15 * height
    };
    let along_floors = floor_shapes(section).into_iter().map(|shape| (fs(&shape), shape)).collect();
    let mut starts = distinct_best(along_floors, FLOOR_STARTS, alike);
    starts.extend(
        circles
            .iter()
            .map(|(_, circle)| Shape::of_circle(section, circle))
            .map(|shape| (fs(&shape), shape)),
    );
    let rough: Vec<_> = starts
        .into_iter()
        .map(|start| improve(section, start, [0.1 * height, 0.01 * height], &mut fs))
        .collect();
    let least = rough.iter().map(|found| found.0).fold(f64::INFINITY, f64::min);

    let mut best = circles.into_iter().next();
    for mut found in
        distinct_best(rough, 3, alike).into_iter().filter(|found| found.0 < 1.1 * least)
    {
        loop {
            found = improve(section, found, [0.03 * height, 5e-4 * height], &mut fs);
            if found.1.inner.len() + 1 >= MAX_PIECES {
                break;
            }
            let finer = found.1.subdivided(section);
            found = (fs(&finer), finer);
        }
        if best.as_ref().is_none_or(|best| found.0 < best.0) {
            best = found.1.surface(section).map(|surface| (found.0, surface));
        }
    }
    best.map(|best| best.1)
}

/// Moves each vertex up, down, and along the pieces on either side, which lets it slide in a seam.
fn improve(
    section: &Section,
    mut best: (f64, Shape),
    [mut step, finest]: [f64; 2],
    fs: &mut impl FnMut(&Shape) -> f64,
) -> (f64, Shape) {
    for _ in 0..MAX_SWEEPS {
        let (before, count) = (best.0, best.1.inner.len());
        for vertex in 0..count + 2 {
            let points = best.1.points(section);
            let toward = |other: Point| {
                let offset = [other[0] - points[vertex][0], other[1] - points[vertex][1]];
                offset.map(|part| part / offset[0].hypot(offset[1]))
            };
            let is_end = vertex == 0 || vertex > count;
            let directions = if is_end {
                vec![[1.0, 0.0]]
            } else {
                vec![[0.0, 1.0], toward(points[vertex - 1]), toward(points[vertex + 1])]
            };
            for direction in directions {
                for way in [step, -step] {
                    let mut shape = best.1.clone();
                    if is_end {
                        shape.ends[usize::from(vertex > 0)] += way;
                    } else {
                        let [x, y] = shape.inner[vertex - 1];
                        shape.inner[vertex - 1] = [
                            x + way * direction[0],
                            (y + way * direction[1]).max(section.slope.base()),
                        ];
                    }
                    let found = fs(&shape);
                    if found < best.0 {
                        best = (found, shape);
                        break;
                    }
                }
            }
        }
        step *= if best.0 < before * (1.0 - 5e-5) { 1.0 } else { 0.5 };
        if step < finest {
            break;
        }
    }
    best
}

/// Surfaces that run along the bottom of one material between two stations, and climb from there.
fn floor_shapes(section: &Section) -> Vec<Shape> {
    let (ground, slope, mut shapes) = (&section.ground, &section.slope, Vec::new());
    let mut materials: Vec<usize> = slope.materials().collect();
    materials.sort();
    materials.dedup();
    for material in materials {
        let floor_at = |x: f64| {
            let strip = section.strata.strip(x);
            let (_, bottom) = strip.strata.iter().rfind(|stratum| stratum.0 == material)?;
            Some([x, strip.at(*bottom, x) + 1e-4 * slope.height()])
        };
        let zones = slope
            .zones
            .iter()
            .filter(|zone| zone.material == material && zone.outline().len() < 20);
        let mut xs: Vec<f64> = ground
            .stations
            .iter()
            .map(|&station| ground.at(station)[0])
            .chain(zones.flat_map(|zone| zone.outline()).map(|point| point[0]))
            .collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup_by(|a, b| *a - *b < 0.02 * slope.height());
        let floor: Vec<Point> = xs.into_iter().filter_map(floor_at).collect();
        for (first, last) in (0..floor.len())
            .flat_map(|first| (first + 1..floor.len()).map(move |last| (first, last)))
        {
            let inner = lower_hull(&floor[first..=last]);
            let falls_right = slope.surface().elevation(floor[first][0])
                >= slope.surface().elevation(floor[last][0]);
            for [entry, exit] in CLIMBS {
                let [left, right] = if falls_right { [entry, exit] } else { [exit, entry] };
                let ends = ground
                    .hit(floor[first], [-left[0], left[1]])
                    .zip(ground.hit(floor[last], right));
                shapes.extend(
                    ends.map(|(from, to)| Shape { ends: [from, to], inner: inner.clone() }),
                );
            }
        }
    }
    shapes
}

fn lower_hull(points: &[Point]) -> Vec<Point> {
    let mut hull: Vec<Point> = Vec::new();
    for &point in points {
        while let [.., a, b] = hull[..]
            && inclination(a, b) > inclination(b, point) - 0.01
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

impl Shape {
    fn of_circle(section: &Section, circle: &Surface) -> Self {
        let (ground, [left, right]) = (&section.ground, circle.span());
        let mut chords = Vec::new();
        circle.divide(&[left, right], ARC_PIECES, &mut chords);
        let inner: Vec<Point> = chords[1..].iter().map(|chord| chord[0]).collect();
        let end = |x: f64, from: Point| {
            ground
                .hit(from, [x - from[0], circle.elevation(x) - from[1]])
                .unwrap_or(ground.distance_at(x))
        };
        Self { ends: [end(left, inner[0]), end(right, inner[inner.len() - 1])], inner }
    }

    fn points(&self, section: &Section) -> Vec<Point> {
        let [from, to] = self.ends.map(|distance| section.ground.at(distance));
        [from].into_iter().chain(self.inner.iter().copied()).chain([to]).collect()
    }

    fn surface(&self, section: &Section) -> Option<Surface> {
        let points = self.points(section);
        let surface = Surface::Polyline(Polyline::new(&points).ok()?);
        (could_slide(&points, &section.strata) && section.ground.covers(&surface, self.ends))
            .then_some(surface)
    }

    /// With a vertex in the middle of each piece, longest first, up to the limit.
    fn subdivided(&self, section: &Section) -> Self {
        let mut points = self.points(section);
        for _ in 0..(points.len() - 1).min(MAX_PIECES + 1 - points.len()) {
            let length = |k: &usize| {
                (points[k + 1][0] - points[*k][0]).hypot(points[k + 1][1] - points[*k][1])
            };
            let longest =
                (0..points.len() - 1).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
            points.insert(
                longest + 1,
                [0, 1].map(|axis| (points[longest][axis] + points[longest + 1][axis]) / 2.0),
            );
        }
        Self { ends: self.ends, inner: points[1..points.len() - 1].to_vec() }
    }
}
