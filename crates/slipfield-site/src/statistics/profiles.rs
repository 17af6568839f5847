//! Readings by sounding, and their averages over blocks.
//!
//! A cone averages over 5 to 20 cm. Readings 2 cm apart tell mostly the shape of that window, and a
//! likelihood would bend theta to match it. In blocks of half its width the shape hardly matters.

use slipfield_field::Point;
use slipfield_numerics::median;

/// The spacing beyond which a cone's averaging no longer affects theta. Lengths are in metres.
const SPARSE: f64 = 0.5;
/// The longest step at which a window is sampled.
const LONGEST_STEP: f64 = 0.025;
const STEPS_PER_BLOCK: usize = 5;
/// A short record gets shorter blocks, so as to have this many.
const FEWEST_BLOCKS: f64 = 30.0;
/// Even readings span one spacing less than their block, and uneven ones a little less still.
const SPACINGS_SHORT: f64 = 1.6;
/// A reading this share of a block under an edge is on it, but for rounding.
const ON_AN_EDGE: f64 = 1e-6;

/// One measurement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    /// The elevation.
    pub y: f64,
    /// The value as it was measured.
    pub value: f64,
    /// The value on the scale on which it is nearest to normal.
    pub gaussian: f64,
}

/// The readings on one vertical.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// The position along the section and off it. A profile without one is taken as independent of
    /// the rest.
    pub plan: Option<Point>,
    /// The readings from the bottom up, each at a different elevation.
    pub readings: Vec<Reading>,
}

/// Profiles that are ready for the likelihood.
pub struct SpatialSample {
    /// The profiles, in order along the section.
    pub profiles: Vec<Profile>,
    /// How many readings were too far from their neighbours to make up a block.
    pub unused: usize,
    /// The usual distance between values on a vertical, if most values have such neighbours.
    pub(super) spacing: Option<f64>,
    /// The vertical grid, if the readings are close enough for a cone's averaging to matter.
    pub(super) grid: Option<Grid>,
    /// A metre, in the units of the elevations.
    pub(super) metre: f64,
}

/// The elevations are multiples of `step`, and each value is an average over `steps` of them.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub step: f64,
    pub steps: usize,
}

impl Profile {
    /// The distance in plan between two profiles. It is infinite if either has no position.
    pub fn distance(&self, other: &Self) -> f64 {
        self.plan.zip(other.plan).map_or(f64::INFINITY, |(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]))
    }

    fn length(&self) -> f64 {
        self.readings
            .last()
            .zip(self.readings.first())
            .map_or(0.0, |(top, bottom)| top.y - bottom.y)
    }

    /// The mean of the readings in each block that they cover. No reading counts in two blocks, since its
    /// noise would then pass for correlation and shorten theta.
    fn in_blocks(&self, block: f64, spacing: f64) -> Self {
        let number = |reading: &Reading| (reading.y / block + ON_AN_EDGE).floor();
        let is_covered =
            |own: &&[Reading]| own[own.len() - 1].y - own[0].y + SPACINGS_SHORT * spacing > block;
        let blocks = self.readings.chunk_by(|a, b| number(a) == number(b)).filter(is_covered);
        let readings = blocks.map(|own| mean(own, (number(&own[0]) + 0.5) * block)).collect();
        Self { plan: self.plan, readings }
    }

    /// The profile with its elevations moved to multiples of `step`, so that soundings share their
    /// lags. Evenly spaced readings keep their spacing.
    fn snapped(&self, step: f64) -> Self {
        let origin = self.readings.first().map_or(0.0, |bottom| bottom.y);
        let snap = |y: f64| step * ((origin / step).round() + ((y - origin) / step).round());
        let merge = |same: &[Reading]| mean(same, snap(same[0].y));
        let groups = self.readings.chunk_by(|a, b| snap(a.y) == snap(b.y));
        Self { plan: self.plan, readings: groups.map(merge).collect() }
    }
}

/// The mean of some readings, as one reading at the elevation `y`.
fn mean(readings: &[Reading], y: f64) -> Reading {
    let of =
        |part: fn(&Reading) -> f64| readings.iter().map(part).sum::<f64>() / readings.len() as f64;
    Reading { y, value: of(|reading| reading.value), gaussian: of(|reading| reading.gaussian) }
}

impl SpatialSample {
    /// Prepares profiles, averaging close readings over blocks of about `block` metres. `metre` is
    /// the length of a metre in the units of the elevations.
    pub fn new(mut profiles: Vec<Profile>, metre: f64, block: f64) -> Self {
        let along = |profile: &Profile| profile.plan.map_or(f64::INFINITY, |plan| plan[0]);
        profiles.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let spacing = usual_spacing(&profiles);
        let mut sample = Self { profiles, unused: 0, spacing, grid: None, metre };
        let Some(spacing) = spacing.filter(|&spacing| spacing < SPARSE * metre) else {
            return sample;
        };
        if let Some(blocks) = sample.in_blocks(spacing, block) {
            return blocks;
        }
        let step = spacing / (spacing / (LONGEST_STEP * metre) - 1e-6).ceil().max(1.0);
        sample.profiles = sample.profiles.iter().map(|profile| profile.snapped(step)).collect();
        Self { grid: Some(Grid { step, steps: 1 }), ..sample }
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.profiles.iter().map(|profile| profile.readings.len()).sum()
    }

    /// The length that each value is an average over, if they are averages.
    pub fn block(&self) -> Option<f64> {
        self.spacing.filter(|_| self.grid.is_some_and(|grid| grid.steps > 1))
    }

    /// The sample averaged over blocks. `None` unless the readings are close enough, and most of
    /// them fall in whole blocks.
    fn in_blocks(&self, spacing: f64, wanted: f64) -> Option<Self> {
        let longest = self.profiles.iter().map(Profile::length).fold(0.0, f64::max);
        let each = ((wanted * self.metre).min(longest / FEWEST_BLOCKS) / spacing).round();
        if each < 2.0 {
            return None;
        }
        let block = each * spacing;
        let mut profiles: Vec<Profile> =
            self.profiles.iter().map(|profile| profile.in_blocks(block, spacing)).collect();
        let unused = self.profiles.iter().zip(&profiles).filter(|(_, own)| own.readings.is_empty());
        let unused = unused.map(|(profile, _)| profile.readings.len()).sum();
        profiles.retain(|profile| !profile.readings.is_empty());
        let grid = Grid { step: block / STEPS_PER_BLOCK as f64, steps: STEPS_PER_BLOCK };
        let sample = Self { profiles, unused, spacing: Some(block), grid: Some(grid), ..*self };
        (2.0 * each * sample.count() as f64 > self.count() as f64).then_some(sample)
    }
}

fn usual_spacing(profiles: &[Profile]) -> Option<f64> {
    let pairs = profiles.iter().flat_map(|profile| profile.readings.windows(2));
    let gaps: Vec<f64> = pairs.map(|pair| pair[1].y - pair[0].y).collect();
    if gaps.len() >= 2 * profiles.len() { median(gaps) } else { None }
}
