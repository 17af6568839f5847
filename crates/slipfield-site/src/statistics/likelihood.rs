//! The restricted likelihood of a Markov field with a linear trend in y.
//!
//! Each value is conditioned on a few earlier neighbours in place of all (Vecchia, 1988), which makes
//! the cost linear in the number of values. Along a sounding most values have their neighbours in
//! the same pattern, and share one set of kriging weights.

use std::collections::HashMap;

use super::averaging::{Kernel, Window};
use super::neighbours::{self, LARGEST_SET, Member};
use super::profiles::{Reading, SpatialSample};

/// Vertical lags that differ by less than this share of the spacing are one.
const SAME_LAG: f64 = 1e-4;

pub struct Likelihood<'a> {
    sample: &'a SpatialSample,
    /// The distinct lags, horizontal and vertical.
    lags: Vec<[f64; 2]>,
    patterns: Vec<Pattern>,
    systems: Vec<System>,
    /// The elevation from which the trend is measured.
    middle: f64,
    has_trend: bool,
}

/// The conditioning sets that have their members in the same profiles and at the same lags.
struct Pattern {
    /// The index of the pattern's kriging system.
    system: usize,
    /// The members of every set that has this pattern, set after set.
    members: Vec<Reading>,
}

/// The correlation matrix of a conditioning set, which patterns in different profiles may share.
struct System {
    size: usize,
    /// The lag of each pair of members, by rows of the lower triangle without its diagonal.
    lags: Vec<u32>,
    /// The number of leading rows that equal those of the system before, whose factor is reused.
    inherited_rows: usize,
}

/// The rows of a lower Cholesky factor.
type Factor = [[f64; LARGEST_SET]; LARGEST_SET];

/// The solution of a kriging system.
struct Whitening {
    /// The weights that give the last member's error of prediction, in its standard deviations.
    weights: [f64; LARGEST_SET],
    sum: f64,
    /// The logarithm of the last member's weight.
    log_last: f64,
}

/// The parameters that are fitted, apart from the mean and the variance.
#[derive(Debug, Clone, Copy)]
pub struct Model {
    pub theta: [f64; 2],
    pub window: Window,
    /// The share of each value's variance that is noise.
    pub nugget: f64,
}

/// The best fit for one correlation.
#[derive(Clone, Copy)]
pub struct Evaluation {
    /// Minus twice the log-likelihood, but for a constant.
    pub deviance: f64,
    /// The mean's rise with y, and its standard error.
    pub slope: [f64; 2],
    /// The number of independent values that would fix the mean as well.
    pub independent: f64,
}

impl<'a> Likelihood<'a> {
    pub fn new(sample: &'a SpatialSample) -> Self {
        let profiles = &sample.profiles;
        let reading = |member: &Member| profiles[member.profile].readings[member.place];
        let mut lags = Vec::new();
        let mut lag_numbers: HashMap<[u64; 2], u32> = HashMap::new();
        let mut patterns: Vec<Pattern> = Vec::new();
        let mut pattern_numbers: HashMap<Vec<(usize, i64)>, usize> = HashMap::new();
        let mut systems: Vec<System> = Vec::new();
        let mut system_numbers: HashMap<Vec<u32>, usize> = HashMap::new();
        let quantum = sample.spacing.map(|spacing| SAME_LAG * spacing);
        let key = |up: f64| quantum.map_or(up.to_bits() as i64, |unit| (up / unit).round() as i64);
        let mut lag_number = |a: &Member, b: &Member| {
            let is_own = a.profile == b.profile;
            let across =
                if is_own { 0.0 } else { profiles[a.profile].distance(&profiles[b.profile]) };
            let up = (reading(a).y - reading(b).y).abs();
            *lag_numbers.entry([across.to_bits(), key(up) as u64]).or_insert_with(|| {
                lags.push([across, up]);
                lags.len() as u32 - 1
            })
        };
        for set in (0..profiles.len()).flat_map(|own| neighbours::sets(sample, own)) {
            let level = reading(&set[set.len() - 1]).y;
            let shape = set.iter().map(|member| (member.profile, key(reading(member).y - level)));
            let number = *pattern_numbers.entry(shape.collect()).or_insert_with(|| {
                let pairs =
                    (0..set.len()).flat_map(|row| (0..row).map(move |column| (row, column)));
                let lags = pairs.map(|(row, column)| lag_number(&set[row], &set[column])).collect();
                let system = *system_numbers.entry(lags).or_insert_with_key(|lags| {
                    systems.push(System::new(set.len(), lags.clone(), systems.last()));
                    systems.len() - 1
                });
                patterns.push(Pattern { system, members: Vec::new() });
                patterns.len() - 1
            });
            patterns[number].members.extend(set.iter().map(reading));
        }
        let levels = || profiles.iter().flat_map(|profile| &profile.readings).map(|each| each.y);
        let middle = levels().sum::<f64>() / sample.count() as f64;
        let has_trend = levels().any(|y| Some(y) != levels().next());
        Self { sample, lags, patterns, systems, middle, has_trend }
    }

    /// The likelihood of a model, for the value that `part` takes from each reading.
    pub fn evaluate(&self, model: Model, part: impl Fn(&Reading) -> f64) -> Evaluation {
        let kernel = match self.sample.grid {
            Some(grid) => Kernel::new(model.window, grid.step, grid.steps),
            None => Kernel::new(Window::NONE, 0.0, 1),
        };
        let scale = (1.0 - model.nugget) / kernel.covariance([0.0; 2], model.theta);
        let correlations: Vec<f64> =
            self.lags.iter().map(|&lag| scale * kernel.covariance(lag, model.theta)).collect();
        let mut factor = [[0.0; LARGEST_SET]; LARGEST_SET];
        let solved: Vec<Whitening> =
            self.systems.iter().map(|system| system.solve(&correlations, &mut factor)).collect();
        let mut log_determinant = 0.0;
        // The sums of the products of the whitened values, ones and elevations.
        let [mut values, mut with_one, mut with_y, mut ones, mut cross, mut ys] = [0.0; 6];
        for pattern in &self.patterns {
            let size = self.systems[pattern.system].size;
            let Whitening { ref weights, sum: one, log_last } = solved[pattern.system];
            log_determinant -= 2.0 * (pattern.members.len() / size) as f64 * log_last;
            for set in pattern.members.chunks_exact(size) {
                let [mut value, mut y] = [0.0; 2];
                for (weight, reading) in weights.iter().zip(set) {
                    value += weight * part(reading);
                    y += weight * (reading.y - self.middle);
                }
                values += value * value;
                with_one += value * one;
                with_y += value * y;
                ones += one * one;
                cross += one * y;
                ys += y * y;
            }
        }
        let (spread, covariation) = if self.has_trend {
            (ys - cross * cross / ones, with_y - cross * with_one / ones)
        } else {
            (1.0, 0.0)
        };
        let degrees_of_freedom = self.sample.count() as f64 - 1.0 - f64::from(self.has_trend);
        let variance = (values - with_one * with_one / ones - covariation * covariation / spread)
            .max(1e-300)
            / degrees_of_freedom;
        Evaluation {
            deviance: degrees_of_freedom * variance.ln() + log_determinant + (ones * spread).ln(),
            slope: [covariation / spread, (variance / spread).sqrt()],
            independent: ones,
        }
    }
}

impl System {
    fn new(size: usize, lags: Vec<u32>, before: Option<&Self>) -> Self {
        let is_shared = |&rows: &usize| {
            let pairs = rows * (rows - 1) / 2;
            before.is_some_and(|before| before.lags.starts_with(&lags[..pairs]))
        };
        let inherited_rows = (1..=size).take_while(is_shared).count();
        Self { size, lags, inherited_rows }
    }

    /// The weights are the last row of the inverse of a Cholesky factor, which is too small for a
    /// library's to pay. `lower` comes with the factor of the system before, and is left with this one's.
    fn solve(&self, correlations: &[f64], lower: &mut Factor) -> Whitening {
        let first = self.inherited_rows;
        let mut lags = self.lags[first * first.saturating_sub(1) / 2..].iter();
        for row in first..self.size {
            let mut variance = 1.0;
            for (column, &lag) in lags.by_ref().take(row).enumerate() {
                let known: f64 = (0..column).map(|k| lower[row][k] * lower[column][k]).sum();
                let entry = (correlations[lag as usize] - known) / lower[column][column];
                lower[row][column] = entry;
                variance -= entry * entry;
            }
            lower[row][row] = f64::max(variance, 1e-14).sqrt();
        }
        let mut weights = [0.0; LARGEST_SET];
        for row in (0..self.size).rev() {
            let later: f64 = (row + 1..self.size).map(|k| lower[k][row] * weights[k]).sum();
            weights[row] = (f64::from(row + 1 == self.size) - later) / lower[row][row];
        }
        let sum = weights[..self.size].iter().sum();
        Whitening { weights, sum, log_last: weights[self.size - 1].ln() }
    }
}
