//! Which chords are worth trying in one soil, and which of the tried surfaces to descend from.

use crate::Soil;
use crate::chords::Chord;
use crate::section::Section;

/// No slope fails at less than 3.8 c over the weight of its height. The rest is a margin for
/// methods that err low, and for a chord that has less relief than the slip that it leads to.
const LEAST_STABILITY_NUMBER: f64 = 3.0;
/// A load at the top of a vertical face crushes it at 2 c, so it counts for twice its weight of soil.
const LOAD_WEIGHT: f64 = 2.0;
/// Two slip surfaces compete for the same part of the slope if they overlap by this share of the
/// longer one.
const SHARED: f64 = 0.4;
/// A descent that ends above this share of its start has gained nothing, and starts whose FS is the same
/// to within rounding are not tried after it.
const NO_GAIN: f64 = 0.99;
const SAME_FS: f64 = 1e-5;

/// A bound, from cohesion alone, that rules out chords on which no slip surface could be critical.
pub struct Screen {
    /// The least cohesion for each bit of [`Chord::materials`].
    least_cohesion: [f64; 64],
    greatest_unit_weight: f64,
    /// The greatest ratio of a load or of kh to the mean value with which the chords were measured.
    load_ratio: f64,
}

impl Screen {
    pub fn new(section: &Section, soil: &impl Soil) -> Self {
        let mut screen = Self {
            least_cohesion: [f64::INFINITY; 64],
            greatest_unit_weight: 0.0,
            load_ratio: 1.0,
        };
        let mean = &section.slope.conditions.external;
        let own = soil.external().unwrap_or(mean);
        let pressed = 1.0 + own.seismic.vertical.max(0.0);
        let loads = own.surcharges.iter().zip(&mean.surcharges);
        let ratios = loads.map(|(own, mean)| {
            (own.pressure[0] + own.pressure[1]) / (mean.pressure[0] + mean.pressure[1])
        });
        screen.load_ratio =
            ratios.chain([own.seismic.horizontal / mean.seismic.horizontal]).fold(1.0, f64::max);
        for &material in &section.materials {
            let extremes = soil.extremes(material);
            let least = &mut screen.least_cohesion[material % 64];
            *least = least.min(extremes.least_cohesion);
            screen.greatest_unit_weight =
                screen.greatest_unit_weight.max(pressed * extremes.greatest_unit_weight);
        }
        screen
    }

    pub fn could_be_under(&self, fs: f64, chord: &Chord) -> bool {
        let drive =
            self.greatest_unit_weight * chord.driving_depth + LOAD_WEIGHT * chord.driving_pressure;
        let mut rest = chord.materials;
        while rest != 0 {
            if LEAST_STABILITY_NUMBER * self.least_cohesion[rest.trailing_zeros() as usize]
                <= fs * drive * self.load_ratio
            {
                return true;
            }
            rest &= rest - 1;
        }
        false
    }
}

/// The ends and the depth of a slip surface, by which a search tells one from another.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The distances along the ground of the entry and the exit.
    pub ends: [f64; 2],
    /// The elevation of the surface's bottom.
    pub level: f64,
}

impl Extent {
    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).abs()
    }

    /// Whether two extents differ by less than about a `share` of their length.
    pub fn is_like(&self, other: &Self, share: f64) -> bool {
        let reach = share * self.length().min(other.length());
        (self.ends[0] - other.ends[0]).abs() < 1.5 * reach
            && (self.ends[1] - other.ends[1]).abs() < reach
            && (self.level - other.level).abs() < 0.4 * reach
    }

    fn competes_with(&self, other: &Self) -> bool {
        let [a, b] =
            [self, other].map(|Self { ends: [from, to], .. }| [from.min(*to), from.max(*to)]);
        a[1].min(b[1]) - a[0].max(b[0]) > SHARED * self.length().max(other.length())
    }
}

/// How a search shares its descents among the parts of a section.
pub struct Budget {
    /// Starts that differ by less than this share of their length count as one.
    pub resolution: f64,
    /// The most descents for one part of the slope. `in_all` is the most for the whole section.
    pub for_each_part: usize,
    pub in_all: usize,
    /// A start is dropped if its FS is so many times the least found. The first ratio is for the
    /// first start in a part of the slope, and the second for later ones.
    pub cutoffs: [f64; 2],
}

impl Budget {
    /// Descends from the most promising starts. Returns where each ended, the least safe first.
    pub fn descend<T>(
        &self,
        mut starts: Vec<(f64, T)>,
        extent: impl Fn(&T) -> Extent,
        mut descent: impl FnMut((f64, T)) -> (f64, T),
    ) -> Vec<(f64, T)> {
        starts.retain(|start| start.0.is_finite());
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut taken = Vec::<Extent>::new();
        let mut ends = Vec::new();
        let mut least = f64::INFINITY;
        let mut latest_fruitless = f64::NAN;
        for start in starts {
            if start.0 > self.cutoffs[0] * least || taken.len() == self.in_all {
                break;
            }
            let own = extent(&start.1);
            let competitors = taken.iter().filter(|other| other.competes_with(&own)).count();
            if competitors < self.for_each_part
                && start.0 <= self.cutoffs[competitors.min(1)] * least
                && !taken.iter().any(|other| other.is_like(&own, self.resolution))
            {
                taken.push(own);
                // On a plain face of sand, slips of one shape have the same FS at every place and size.
                if (start.0 / latest_fruitless - 1.0).abs() < SAME_FS {
                    continue;
                }
                let before = start.0;
                let end = descent(start);
                if end.0 > least && end.0 > NO_GAIN * before {
                    latest_fruitless = before;
                }
                if end.0.is_finite() {
                    least = least.min(end.0);
                    ends.push(end);
                }
            }
        }
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        ends
    }
}
