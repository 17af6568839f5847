//! A circle is sought by its two ends, as distances along the ground, and by the level that it
//! touches. Creases in FS then lie along the axes: at the toe, and at the bottom of a level layer.

use slipfield_slope::Point;

use super::{descent, distinct_best};
use crate::evaluator::{Evaluator, Section};
use crate::{Method, Soil, Surface};

/// Slices for ranking the starting circles.
const ROUGH_SLICES: usize = 10;
const STARTS: usize = 8;
/// A start is dropped if its rough FS is this many times the best found.
const HOPELESS: f64 = 1.3;
/// Levels to start from, below the lower end, as shares of the chord. Negative ones mean a flatter
/// arc, whose lowest point lies beyond that end.
const DEPTHS: [f64; 6] = [-0.4, -0.04, 0.015, 0.08, 0.18, 0.32];

/// The circles at the best local minima, with their FS, the least first.
pub fn worst_circles(evaluator: &mut Evaluator<impl Soil>) -> Vec<(f64, Surface)> {
    let (section, height) = (evaluator.section, evaluator.section.slope.height());
    let is_rigorous = matches!(evaluator.method, Method::MorgensternPrice { .. });
    let rough_method = if is_rigorous { Method::Bishop } else { evaluator.method };
    let mut rough = |place: [f64; 3]| {
        circle(section, place)
            .map_or(f64::INFINITY, |circle| evaluator.fs_by(&circle, rough_method, ROUGH_SLICES))
    };
    let ranked = starting_places(section).into_iter().map(|place| (rough(place), place)).collect();
    let alike = |a: &[f64; 3], b: &[f64; 3]| {
        let reach = 0.2 * (a[1] - a[0]).min(b[1] - b[0]);
        (a[0] - b[0]).abs() < 1.5 * reach
            && (a[1] - b[1]).abs() < reach
            && (a[2] - b[2]).abs() < 0.4 * reach
    };
    let mut minima: Vec<(f64, [f64; 3])> = Vec::new();
    for (fs, start) in distinct_best(ranked, STARTS, alike) {
        if minima.iter().all(|least| fs < HOPELESS * least.0) {
            let size = 0.1 * (start[1] - start[0]);
            minima.push(descent::simplex(start, size, 0.15 * size, &mut rough));
        }
    }

    let mut found: Vec<(f64, Surface)> = Vec::new();
    let mut least_rough = f64::INFINITY;
    // With a free lambda, the least FS can lie along the edge past which no balance exists. A
    // descent stalls there, and a fresh one goes on.
    let descents = if is_rigorous { 4 } else { 1 };
    for (fs, start) in distinct_best(minima, STARTS, alike) {
        if fs > 1.1 * least_rough && !found.is_empty() {
            break;
        }
        let mut exact = |place: [f64; 3]| {
            circle(section, place).map_or(f64::INFINITY, |circle| evaluator.fs(&circle))
        };
        let size = 0.04 * (start[1] - start[0]);
        let (mut least, mut place) = (f64::INFINITY, start);
        for _ in 0..descents {
            let (before, near) = (least, descent::simplex(place, size, 0.1 * size, &mut exact));
            (least, place) =
                descent::compass(near, 0.2 * size, 2e-4 * height.min(25.0 * size), &mut exact);
            if least > (1.0 - 1e-4) * before {
                break;
            }
        }
        found.extend(
            circle(section, place).filter(|_| least.is_finite()).map(|circle| (least, circle)),
        );
        least_rough = least_rough.min(least.max(fs));
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
}

fn starting_places(section: &Section) -> Vec<[f64; 3]> {
    let (ground, height, mut places) = (&section.ground, section.slope.height(), Vec::new());
    let is_loaded = |[left, right]: [f64; 2]| {
        section.slope.conditions.surcharges.iter().any(|load| load.x[0] < right && load.x[1] > left)
    };
    for (index, &from) in ground.stations.iter().enumerate() {
        for &to in &ground.stations[index + 1..] {
            let (left, right) = (ground.at(from), ground.at(to));
            if (left[1] - right[1]).abs() < 0.02 * height && !is_loaded([left[0], right[0]]) {
                continue;
            }
            let (low, chord) =
                (left[1].min(right[1]), (right[0] - left[0]).hypot(right[1] - left[1]));
            let middle = if left[1] > right[1] {
                0.35 * left[0] + 0.65 * right[0]
            } else {
                0.65 * left[0] + 0.35 * right[0]
            };
            let strip = section.strata.strip(middle);
            let floors = strip
                .strata
                .iter()
                .map(|&(_, bottom)| strip.at(bottom, middle) + 1e-4 * height)
                .filter(|&floor| floor < low);
            let levels = DEPTHS
                .iter()
                .map(|share| low - share * chord)
                .filter(|&level| level > section.slope.base());
            places.extend(levels.chain(floors).map(|level| [from, to, level]));
        }
    }
    places
}

/// A level above the lower end stands for the one as far below it, touched beyond that end.
fn circle(section: &Section, [from, to, level]: [f64; 3]) -> Option<Surface> {
    let ground = &section.ground;
    let (left, right) = (ground.at(from), ground.at(to));
    let ([high, low], way): ([Point; 2], f64) =
        if left[1] >= right[1] { ([left, right], 1.0) } else { ([right, left], -1.0) };
    let (run, dip) = (right[0] - left[0], low[1] - level.max(section.slope.base()));
    let (under_low, under_high) =
        (dip.abs().max(1e-9 * run), high[1] - low[1] + dip.abs().max(1e-9 * run));
    let (root_low, root_high) = (under_low.sqrt().copysign(dip), under_high.sqrt());
    // Each end lies sqrt(2 R d - d^2) to the side of the point touched, where d is its height over it.
    let chord = run.hypot(high[1] - low[1]);
    let past_high = (under_high * run - root_high * root_low * chord) / (under_high - under_low);
    let past_high = if (under_high - under_low).abs() < 1e-9 * run { run / 2.0 } else { past_high };
    let radius = (past_high * past_high + under_high * under_high) / (2.0 * under_high);
    let centre = [high[0] + way * past_high, high[1] - under_high + radius];
    let surface = Surface::Circle { centre, radius, span: [left[0], right[0]] };
    let is_sound = run > 1e-3 * section.slope.height()
        && centre[1] >= high[1]
        && past_high > 0.0
        && radius < 1e4 * chord;
    (is_sound && ground.covers(&surface, [from, to])).then_some(surface)
}
