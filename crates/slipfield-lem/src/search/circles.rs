//! A circle is sought by its two ends, as distances along the ground, and by the level that it
//! touches. Creases in FS then lie along the axes: at the toe, and at the bottom of a level layer.

use slipfield_slope::geometry::distance;

use super::arc::Arc;
use super::descent;
use super::starts::{Budget, Extent, Screen};
use crate::chords::DEEPEST;
use crate::evaluator::Evaluator;
use crate::section::Section;
use crate::{Method, Soil, Surface};

/// The number of slices with which the starting circles are ranked.
const ROUGH_SLICES: usize = 10;
/// Levels to start from, below the lower end, as shares of the chord. Negative ones mean a flatter
/// arc, whose lowest point lies beyond that end. A shallow and a deep one are tried first.
const FIRST_DEPTHS: [f64; 2] = [-0.04, 0.18];
/// The further shallow depths are passed over if the first shallow one has this many times the FS
/// of the first deep one, and the other way round.
const WRONG_SIDE: f64 = 1.3;
const OTHER_DEPTHS: [[f64; 2]; 2] = [[-0.4, 0.015], [0.08, 0.32]];
/// All the further depths are passed over if the first ones have this many times the least FS so
/// far.
const FAR_SAFER: f64 = 2.5;
/// An end is near a corner if it is within this share of the slip surface's length.
const NEAR_A_CORNER: f64 = 0.005;
const ROUGH: Budget =
    Budget { resolution: 0.2, for_each_part: 6, in_all: 200, cutoffs: [1.6, 1.3] };
const EXACT: Budget =
    Budget { resolution: 0.15, for_each_part: 6, in_all: 24, cutoffs: [1.1, 1.1] };

/// A circle at a local minimum of FS.
pub struct LocalMinimum {
    pub fs: f64,
    pub circle: Surface,
    pub extent: Extent,
}

/// The local minima by a few slices and a simple method, from which exact searches start.
pub struct Circles(Vec<(f64, Extent)>);

impl Circles {
    pub fn rough(evaluator: &mut Evaluator<impl Soil>) -> Self {
        Self::within(evaluator, 1.0)
    }

    /// The rough local minima, including those in other parts of the slope or of other sizes whose
    /// FS is up to `times` the least.
    pub fn within(evaluator: &mut Evaluator<impl Soil>, times: f64) -> Self {
        let section = evaluator.section;
        let screen = Screen::new(section, evaluator.soil);
        let method = if evaluator.is_rigorous() { Method::Bishop } else { evaluator.method };
        let mut rough = |extent| {
            let arc = Arc::new(section, extent)?;
            Some((evaluator.fs_by(&arc.circle, method, ROUGH_SLICES), arc.extent))
        };
        let mut starts = Vec::new();
        let mut least = f64::INFINITY;
        for chord in &section.chords {
            if !screen.could_be_under(times * least, chord) {
                continue;
            }
            let levels = Levels::new(section, chord.ends);
            let mut try_level = |level: Option<f64>| {
                let found = level.and_then(|level| rough(Extent { ends: chord.ends, level }));
                starts.extend(found.filter(|found| found.0 <= FAR_SAFER * times * least));
                found.map_or(f64::INFINITY, |found| found.0)
            };
            let first = FIRST_DEPTHS.map(|share| try_level(levels.at(share)));
            let bottoms = levels.bottoms().map(|floor| try_level(Some(floor)));
            let mut here = bottoms.fold(first[0].min(first[1]), f64::min);
            if here.is_infinite() || here <= FAR_SAFER * times * least {
                for side in (0..2).filter(|&side| {
                    first[side].is_infinite() || first[side] <= WRONG_SIDE * first[1 - side]
                }) {
                    let others = OTHER_DEPTHS[side].map(|share| try_level(levels.at(share)));
                    here = here.min(others[0]).min(others[1]);
                }
            }
            least = least.min(here);
        }
        let descend = |(_, start): (f64, Extent)| {
            let axes = Axes::along(start);
            let size = 0.1 * start.length();
            let value =
                |place| rough(axes.extent(section, place)).map_or(f64::INFINITY, |found| found.0);
            let (fs, place) = descent::simplex(axes.place(start), size, 0.15 * size, value);
            (fs, axes.settled(section, place))
        };
        let budget = Budget { cutoffs: [times * ROUGH.cutoffs[0], ROUGH.cutoffs[1]], ..ROUGH };
        Self(budget.descend(starts, |extent| *extent, descend))
    }

    pub fn only(found: &LocalMinimum) -> Self {
        Self(vec![(found.fs, found.extent)])
    }

    /// The best of the minima, refined by the evaluator's method with all its slices. The least
    /// safe comes first.
    pub fn exact(&self, evaluator: &mut Evaluator<impl Soil>) -> Vec<LocalMinimum> {
        let section = evaluator.section;
        // With a free lambda, the least FS can lie along the edge past which no balance exists. A
        // descent stalls there, and a fresh one goes on.
        let descents = if evaluator.is_rigorous() { 4 } else { 3 };
        let descend = |(_, start): (f64, Extent)| {
            let axes = Axes::along(start);
            let mut exact = |place| {
                Arc::new(section, axes.extent(section, place))
                    .map_or(f64::INFINITY, |arc| evaluator.fs(&arc.circle))
            };
            let mut least = f64::INFINITY;
            let mut extent = start;
            for round in 0..descents {
                let mut from = (least, axes.place(axes.settled(section, axes.place(extent))));
                if round > 0 {
                    from = descent::scan_axes(from, extent.length(), &mut exact);
                    for other in variants(section, axes.extent(section, from.1)) {
                        let other = (exact(axes.place(other)), axes.place(other));
                        from = if other.0 < (1.0 + 1e-4) * from.0 { other } else { from };
                    }
                }
                let size = 0.04 * axes.extent(section, from.1).length();
                let near = descent::simplex(from.1, size, 0.1 * size, &mut exact);
                let (fs, place) = descent::compass(near, 0.2 * size, 2e-3 * size, &mut exact);
                let has_gained = fs < (1.0 - 1e-4) * least;
                if fs < least {
                    least = fs;
                    extent = axes.extent(section, place);
                }
                if !has_gained {
                    break;
                }
            }
            (least, extent)
        };
        let mut ends = EXACT.descend(self.0.clone(), |extent| *extent, descend);
        if let Some(best) =
            ends.first_mut().filter(|_| evaluator.is_rigorous() && evaluator.unconverged > 0)
        {
            *best = clear_of_the_edge(evaluator, *best).unwrap_or(*best);
        }
        let found = |(fs, extent)| {
            Some(LocalMinimum { fs, circle: Arc::new(section, extent)?.circle, extent })
        };
        ends.into_iter().filter_map(found).collect()
    }

    /// Every minimum, with its rough FS.
    pub fn iter(&self, section: &Section) -> impl Iterator<Item = LocalMinimum> {
        let found = |&(fs, extent)| {
            Some(LocalMinimum { fs, circle: Arc::new(section, extent)?.circle, extent })
        };
        self.0.iter().filter_map(found)
    }
}

/// A descent's coordinates. They run the way the mass slides, so a mirror image takes the same steps.
#[derive(Clone, Copy)]
struct Axes(f64);

impl Axes {
    fn along(start: Extent) -> Self {
        Self((start.ends[1] - start.ends[0]).signum())
    }

    fn place(self, Extent { ends, level }: Extent) -> [f64; 3] {
        [self.0 * ends[0], self.0 * ends[1], level]
    }

    /// The extent at these coordinates, with a level that has strayed past a limit brought back to
    /// it.
    fn settled(self, section: &Section, place: [f64; 3]) -> Extent {
        let extent = self.extent(section, place);
        Arc::new(section, extent).map_or(extent, |arc| arc.extent)
    }

    fn extent(self, section: &Section, [entry, exit, level]: [f64; 3]) -> Extent {
        let ends = [self.0 * entry, self.0 * exit];
        Extent { ends: section.ground.confined(&section.settings.scope, ends), level }
    }
}

/// The nearest circle that still has a solution with many slices, if its FS is about the same. A
/// circle on the very edge of the region that has solutions may lose its own when it is sliced more
/// finely.
fn clear_of_the_edge(
    evaluator: &mut Evaluator<impl Soil>,
    (least, start): (f64, Extent),
) -> Option<(f64, Extent)> {
    const MANY_SLICES: usize = 1000;
    const SHIFTS: [f64; 4] = [5e-4, 2e-3, 6e-3, 0.02];
    const GREATEST_RISE: f64 = 1.005;
    let section = evaluator.section;
    let axes = Axes::along(start);
    let shifts = SHIFTS
        .into_iter()
        .flat_map(|share| (0..3).flat_map(move |axis| [(axis, share), (axis, -share)]));
    [(0, 0.0)].into_iter().chain(shifts).find_map(|(axis, share)| {
        let mut place = axes.place(start);
        place[axis] += share * start.length();
        let extent = axes.extent(section, place);
        let circle = Arc::new(section, extent)?.circle;
        let fs = evaluator.fs(&circle);
        let holds = fs < GREATEST_RISE * least
            && evaluator.fs_by(&circle, evaluator.method, MANY_SLICES).is_finite();
        holds.then_some((fs, extent))
    })
}

/// Other circles to try, which no descent would reach. An end that has stopped just past a corner
/// holds the arc under that corner, so it is put on it. A slip at the edge of a load may be least
/// safe when it is smallest.
fn variants(section: &Section, extent: Extent) -> Vec<Extent> {
    let ground = &section.ground;
    let reach = NEAR_A_CORNER * extent.length();
    let ends = extent.ends.map(|end| ground.vertex_near(end, reach).unwrap_or(end));
    let mut variants = vec![Extent { ends, ..extent }];
    let is_within = |edge: &&f64| (**edge - ends[0]) * (**edge - ends[1]) <= 0.0;
    for &edge in section.load_edges.iter().filter(is_within).take(2) {
        let top = ground.at(edge)[1];
        variants.extend([0.3, 0.1, 0.03, 0.01].map(|scale| Extent {
            ends: ends.map(|end| edge + scale * (end - edge)),
            level: top + scale * (extent.level - top),
        }));
    }
    variants
}

/// The levels that circles on one chord might touch.
struct Levels<'a> {
    section: &'a Section,
    /// The elevation of the chord's lower end.
    low: f64,
    chord: f64,
    /// The x at which a circle on the chord is about lowest.
    x: f64,
}

impl<'a> Levels<'a> {
    fn new(section: &'a Section, ends: [f64; 2]) -> Self {
        let [entry, exit] = ends.map(|end| section.ground.at(end));
        let low = entry[1].min(exit[1]);
        let x = 0.35 * entry[0] + 0.65 * exit[0];
        Self { section, low, chord: distance(entry, exit), x }
    }

    /// The level that is a `share` of the chord under its lower end. `None` if that is too deep.
    fn at(&self, share: f64) -> Option<f64> {
        Some(self.low - share * self.chord).filter(|&level| level > self.section.lowest_level())
    }

    /// A level just over the bottom of each stratum within reach.
    fn bottoms(&self) -> impl Iterator<Item = f64> {
        let strip = self.section.strata.strip(self.x);
        let bottoms =
            strip.strata.iter().map(|&(_, bottom)| strip.at(bottom, self.x) + 3e-5 * self.chord);
        bottoms.filter(|floor| (self.low - DEEPEST * self.chord..self.low).contains(floor))
    }
}
