//! Starting surfaces for a non-circular search that no chord would give: along a mechanism that
//! finite elements found, and along each zone. They are ranked once, in the mean soil.

use slipfield_slope::geometry::{between, bounds};
use slipfield_slope::{Point, Slip, Zone};

use super::starts::Budget;
use super::trial_polyline::{TrialPolyline, lower_hull};
use crate::Soil;
use crate::evaluator::Evaluator;
use crate::section::Section;

/// A start along a zone begins and ends at any two of so many places, or under a toe.
const STATIONS: u32 = 8;
const MOST_TOES: usize = 12;
/// A mechanism is followed by so many straight pieces, and its corners are cut off up to so many times.
const PIECES: usize = 7;
const MOST_ROUNDINGS: usize = 2;
const KEPT: Budget = Budget { resolution: 0.15, for_each_part: 6, in_all: 12, cutoffs: [3.0, 2.0] };

/// The most promising starts, each from its entry to its exit.
pub fn choose(evaluator: &mut Evaluator<impl Soil>, slip: Option<&Slip>) -> Vec<Vec<Point>> {
    let section = evaluator.section;
    let of_slip = slip.map_or(Vec::new(), |slip| along_slip(section, slip));
    let of_zones = section.slope.zones.iter().flat_map(|zone| along_zone(section, zone)).collect();
    let mut best = |shapes: Vec<TrialPolyline>| {
        let rated = shapes.into_iter().map(|shape| (shape.fs(evaluator), shape)).collect();
        KEPT.descend(rated, TrialPolyline::extent, |start| start)
    };
    [best(of_slip), best(of_zones)]
        .into_iter()
        .flatten()
        .map(|(_, shape)| shape.points(section))
        .collect()
}

/// Starting surfaces along a mechanism. Its line is ragged, so it is tried more and more rounded.
fn along_slip(section: &Section, slip: &Slip) -> Vec<TrialPolyline> {
    let direction = (slip.exit_x - slip.entry_x).signum();
    let last = slip.line.len() - 1;
    let sampled = (0..=PIECES)
        .map(|k| slip.line[if direction > 0.0 { k } else { PIECES - k } * last / PIECES]);
    let first = lower_hull(sampled.map(|point| section.over_the_floor(point)), direction);
    let rounded = |line: &Vec<Point>| {
        let cuts = line
            .windows(2)
            .flat_map(|pair| [0.25, 0.75].map(|share| between(pair[0], pair[1], share)));
        let inner: Vec<Point> = cuts.collect();
        let kept = inner.get(1..inner.len().checked_sub(1)?)?;
        Some([&line[..1], kept, &line[line.len() - 1..]].concat())
    };
    let lines = std::iter::successors(Some(first), rounded).take(1 + MOST_ROUNDINGS);
    lines.filter_map(|line| TrialPolyline::through(section, &line)).collect()
}

fn along_zone(section: &Section, zone: &Zone) -> Vec<TrialPolyline> {
    let slope = &section.slope;
    let lift = 1e-4 * slope.height();
    let bottom_at = |x: f64| {
        let y = zone.crossings(x).reduce(f64::min)?.max(section.floor.elevation(x)) + lift;
        (slope.material_at([x, y]) == Some(zone.material)).then_some([x, y])
    };
    let [left, right] =
        bounds(zone.outline()).map(|[x, _]| x.clamp(slope.sides()[0], slope.sides()[1]));
    let fine = (0..8 * STATIONS)
        .map(|k| left + (right - left) * (f64::from(k) + 0.5) / f64::from(8 * STATIONS));
    let buried: Vec<Point> = fine.filter_map(bottom_at).collect();
    if buried.is_empty() || slope.rigid_materials.contains(&zone.material) {
        return Vec::new();
    }
    let step = buried.len().div_ceil(STATIONS as usize);
    let mut stations: Vec<Point> =
        buried.iter().step_by(step).chain(buried.last()).copied().collect();
    let is_a_toe = |three: &&[Point]| {
        between(three[0], three[2], (three[1][0] - three[0][0]) / (three[2][0] - three[0][0]))[1]
            > three[1][1]
    };
    let mut under_toes: Vec<(f64, Point)> = (slope.surface().points().windows(3).filter(is_a_toe))
        .filter_map(|three| bottom_at(three[1][0]).map(|floor| (three[1][1] - floor[1], floor)))
        .collect();
    under_toes.sort_by(|a, b| a.0.total_cmp(&b.0));
    stations.extend(under_toes.into_iter().take(MOST_TOES).map(|toe| toe.1));
    stations.sort_by(|a, b| a[0].total_cmp(&b[0]));
    stations.dedup();
    let spans = (0..stations.len())
        .flat_map(|first| (first + 1..stations.len()).map(move |last| (first, last)));
    let climbing = |(first, last): (usize, usize)| {
        let mut floor = stations[first..=last].to_vec();
        let falls_right =
            slope.surface().elevation(floor[0][0]) >= slope.surface().elevation(stations[last][0]);
        if !falls_right {
            floor.reverse();
        }
        let direction = if falls_right { 1.0 } else { -1.0 };
        TrialPolyline::climbing(section, lower_hull(floor.into_iter(), direction), direction)
    };
    spans.flat_map(climbing).collect()
}
