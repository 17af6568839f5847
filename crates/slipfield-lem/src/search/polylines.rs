//! A surface of straight pieces starts from a critical circle, the bottom of a material or a guide,
//! and is then improved one vertex at a time, with more vertices as it settles.

use slipfield_slope::Point;
use slipfield_slope::geometry::{distance, minus};

use super::Circles;
use super::starts::{Budget, Screen};
use super::trial_polyline::{MAX_PIECES, TrialPolyline};
use crate::evaluator::Evaluator;
use crate::section::Section;
use crate::{Soil, Surface};

const MAX_SWEEPS: usize = 120;
const FROM_BOTTOMS: Budget =
    Budget { resolution: 0.3, for_each_part: 4, in_all: 24, cutoffs: [1.8, 1.5] };
const FROM_CIRCLES: Budget =
    Budget { resolution: 0.15, for_each_part: 4, in_all: 24, cutoffs: [1.5, 1.3] };
const FROM_GUIDES: Budget =
    Budget { resolution: 0.1, for_each_part: 8, in_all: 16, cutoffs: [2.5, 2.0] };
const FINE: Budget = Budget { resolution: 0.15, for_each_part: 3, in_all: 8, cutoffs: [1.15, 1.1] };
/// The first and the last step of each stage, as shares of a surface's length.
const ROUGH_STEPS: [f64; 2] = [0.04, 0.004];
const FINE_STEPS: [f64; 2] = [0.012, 2e-4];

pub fn worst_polyline(evaluator: &mut Evaluator<impl Soil>, rough: &Circles) -> Option<Surface> {
    let section = evaluator.section;
    let screen = Screen::new(section, evaluator.soil);
    let circles = rough.exact(evaluator);
    evaluator.circular_fs = circles.first().map(|found| found.fs);
    let least = evaluator.circular_fs.unwrap_or(f64::INFINITY);
    let mut fs = |shape: &TrialPolyline| shape.fs(evaluator);
    let arcs = circles.iter().map(TrialPolyline::of_circle);
    let arcs = arcs.chain(rough.iter(section).map(|found| TrialPolyline::of_circle(&found)));
    let arcs: Vec<_> = arcs.map(|shape| (fs(&shape), shape)).collect();
    let chords = section.chords.iter().filter(|chord| screen.could_be_under(least, chord));
    let bottoms = chords.flat_map(|chord| TrialPolyline::along_bottoms(section, chord.ends));
    let bottoms: Vec<_> = bottoms.map(|shape| (fs(&shape), shape)).collect();

    let guided = section.guides.iter().filter_map(|line| TrialPolyline::through(section, line));
    let guided: Vec<_> = guided.map(|shape| (fs(&shape), shape)).collect();
    let mut settled = Vec::new();
    for (budget, starts) in [(FROM_CIRCLES, arcs), (FROM_BOTTOMS, bottoms), (FROM_GUIDES, guided)] {
        let descent = |start| improve(section, start, ROUGH_STEPS, &mut fs);
        settled.extend(budget.descend(starts, TrialPolyline::extent, descent));
    }
    let refine = |mut found| loop {
        found = improve(section, found, FINE_STEPS, &mut fs);
        if found.1.inner.len() + 1 >= MAX_PIECES {
            return found;
        }
        let finer = found.1.subdivided(section);
        let finer_fs = fs(&finer);
        if finer_fs.is_infinite() {
            return found;
        }
        found = (finer_fs, finer);
    };
    let lower = FINE
        .descend(settled, TrialPolyline::extent, refine)
        .into_iter()
        .filter(|found| found.0 < least);
    let polyline = lower
        .filter_map(|found| found.1.surface(section))
        .find(|surface| evaluator.pushes_downhill(surface));
    polyline.or(circles.into_iter().next().map(|found| found.circle))
}

fn keep_if_lower(
    best: &mut (f64, TrialPolyline),
    shape: TrialPolyline,
    fs: &mut impl FnMut(&TrialPolyline) -> f64,
) -> bool {
    let found = fs(&shape);
    let is_lower = found < best.0;
    if is_lower {
        *best = (found, shape);
    }
    is_lower
}

/// Stretches the whole surface. Then moves each vertex up, down, and along the pieces on either side,
/// which lets it slide in a seam.
fn improve(
    section: &Section,
    mut best: (f64, TrialPolyline),
    steps: [f64; 2],
    fs: &mut impl FnMut(&TrialPolyline) -> f64,
) -> (f64, TrialPolyline) {
    let [mut step, finest] = steps.map(|share| share * best.1.extent().length());
    for _ in 0..MAX_SWEEPS {
        let before = best.clone();
        let count = best.1.inner.len();
        for change in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [1.0, 1.0, 0.0]] {
            [step, -step].into_iter().any(|by| {
                let shape = best.1.stretched(section, change.map(|part| part * by));
                keep_if_lower(&mut best, shape, fs)
            });
        }
        for vertex in 0..count + 2 {
            let points = best.1.points(section);
            let toward = |other: Point| {
                minus(other, points[vertex]).map(|part| part / distance(other, points[vertex]))
            };
            let is_end = vertex == 0 || vertex > count;
            let directions = if is_end {
                vec![[1.0, 0.0]]
            } else {
                vec![[0.0, 1.0], toward(points[vertex - 1]), toward(points[vertex + 1])]
            };
            for direction in directions {
                for by in [step, -step] {
                    let mut shape = best.1.clone();
                    if is_end {
                        shape.ends[usize::from(vertex > 0)] += by * shape.direction();
                        shape.ends = section.ground.confined(&section.settings.scope, shape.ends);
                    } else {
                        let [x, y] = shape.inner[vertex - 1];
                        shape.inner[vertex - 1] =
                            section.over_the_floor([x + by * direction[0], y + by * direction[1]]);
                    }
                    if keep_if_lower(&mut best, shape, fs) {
                        break;
                    }
                }
            }
        }
        // Going on the way that the whole sweep went follows a valley faster than single moves do.
        while best.0 < before.0 {
            let further = best.1.away_from(section, &before.1);
            if !keep_if_lower(&mut best, further, fs) {
                break;
            }
        }
        step *= if best.0 < before.0 * (1.0 - 5e-5) { 1.0 } else { 0.5 };
        if step < finest {
            break;
        }
    }
    best
}
