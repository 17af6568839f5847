//! The scale of fluctuation by restricted maximum likelihood, with a profile-likelihood interval.

use super::averaging::{Shape, Window};
use super::likelihood::{Likelihood, Model};
use super::marginal::students_t;
use super::minimum::{Free, Minimum, minimise};
use super::profiles::SpatialSample;

/// The 95% point of chi-squared with one degree of freedom.
const CRITICAL: f64 = 3.841;
/// The greatest share of the variance that may be noise. Noise is always allowed for. Sparse
/// readings cannot tell it from a short theta, and to leave it out unless it is proved would make
/// the interval err short.
const MOST_NUGGET: f64 = 0.9;
/// The greatest width of each [`Shape`] of window, in metres. No cone has a wider one, and a wider
/// one could stand in for theta.
const WIDEST_WINDOWS: [f64; 2] = [0.3, 0.2];
/// Theta is sought from this share of the closest spacing to this multiple of the data's extent.
const SEARCHED: [f64; 2] = [0.1, 30.0];

/// The logarithms of the two thetas, the window's width in metres, and the root of the nugget.
type Unknowns = [f64; 4];
const VERTICAL: usize = 1;
const WIDTH: usize = 2;
const NOISE: usize = 3;

/// Theta in one direction.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScaleEstimate {
    /// The estimate of theta, if the data fix it. They do if the interval is closed. They also do
    /// if only its upper end is open and the value is within the record, or if only its lower end
    /// is open and the value is over the spacing of close readings.
    pub theta: Option<f64>,
    /// The ends of the 95% interval. An end is `None` where the data set no limit.
    pub interval: [Option<f64>; 2],
    /// The likeliest value, however little the data favour it.
    pub likeliest: f64,
    /// How far the data reach in this direction.
    pub extent: f64,
}

/// The spatial correlation and the trend that were fitted to a sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SpatialFit {
    /// The horizontal and the vertical scale of fluctuation. Each is `None` if the positions do not
    /// vary along its axis.
    pub scales: [Option<ScaleEstimate>; 2],
    /// The averaging that the readings seem to have been through.
    pub window: Window,
    /// The width of the widest window, among the shapes that are plausible.
    pub widest_window: f64,
    /// The share of the variance of the sample's values that is noise.
    pub nugget: f64,
    /// The rise of the measured values with y, and half the width of its 95% interval.
    pub slope: [f64; 2],
    /// The rise of the Gaussian values with y.
    pub gaussian_slope: f64,
    /// The effective number of independent values in the sample.
    pub independent: f64,
}

impl SpatialFit {
    /// The covariance of two readings at the likeliest thetas, over the variance at a point.
    pub fn covariance(&self, lag: [f64; 2]) -> f64 {
        self.window.covariance(lag, self.scales.map(|scale| scale.map_or(1.0, |own| own.likeliest)))
    }
}

/// The degrees of freedom of a standard error. It rests on theta, which is estimated too, and by
/// Satterthwaite's rule that leaves one for every two independent values.
pub fn degrees_of_freedom(independent: f64) -> f64 {
    (independent / 2.0).max(1.0)
}

/// The search with one shape of window.
struct Search<'a> {
    likelihood: &'a Likelihood<'a>,
    metre: f64,
    shape: Shape,
    free: Vec<Free>,
    best: Minimum<4>,
}

/// Fits the Markov model ρ = exp(-2 sqrt((Δx / θx)² + (Δy / θy)²)) to four or more values, with a
/// nugget and an averaging window.
///
/// The estimate maximises the restricted likelihood about a linear trend in y, in Vecchia's (1988)
/// approximation. The interval holds each theta at which the deviance can be kept within 3.841 of
/// its least value.
pub fn fit_scale(sample: &SpatialSample) -> SpatialFit {
    let likelihood = Likelihood::new(sample);
    let extents = extents(sample);
    let shapes: &[Shape] =
        if sample.grid.is_some() { &[Shape::Box, Shape::Exponential] } else { &[Shape::Box] };
    let mut searches: Vec<Search> =
        shapes.iter().map(|&shape| Search::new(&likelihood, sample, extents, shape)).collect();
    searches.sort_by(|a, b| a.best.value.total_cmp(&b.best.value));
    let best = &searches[0];
    let ceiling = best.best.value + CRITICAL;

    let plausible = || searches.iter().filter(|search| search.best.value < ceiling);
    let estimate = |axis: usize| {
        let [gap, extent] = extents[axis]?;
        // The interval holds every theta that either shape makes plausible.
        let plausible = plausible().take(if axis == VERTICAL { shapes.len() } else { 1 });
        let end = |side: usize| {
            let ends: Option<Vec<f64>> =
                plausible.clone().map(|search| search.limit(axis, side, ceiling)).collect();
            ends?.into_iter().reduce([f64::min, f64::max][side]).map(f64::exp)
        };
        let interval = [0, 1].map(end);
        let likeliest = best.best.at[axis].exp();
        let is_fixed = match interval {
            [Some(_), Some(_)] => true,
            [Some(_), None] => likeliest < extent,
            // A short theta through no window looks like no theta through an exponential one.
            [None, Some(_)] => axis == VERTICAL && sample.grid.is_some() && likeliest > gap,
            [None, None] => false,
        };
        let theta = is_fixed.then_some(likeliest);
        Some(ScaleEstimate { theta, interval, likeliest, extent })
    };
    let model = best.model(best.best.at);
    let gaussian = likelihood.evaluate(model, |reading| reading.gaussian);
    let [slope, error] = likelihood.evaluate(model, |reading| reading.value).slope;
    let reach = students_t(degrees_of_freedom(gaussian.independent)) * error;
    SpatialFit {
        scales: [0, 1].map(estimate),
        window: model.window,
        widest_window: plausible()
            .map(|own| own.model(own.best.at).window.width)
            .fold(0.0, f64::max),
        nugget: model.nugget,
        slope: [slope, reach],
        gaussian_slope: gaussian.slope[0],
        independent: gaussian.independent,
    }
}

impl<'a> Search<'a> {
    fn new(
        likelihood: &'a Likelihood,
        sample: &SpatialSample,
        extents: [Option<[f64; 2]>; 2],
        shape: Shape,
    ) -> Self {
        let theta = |place: usize| {
            let [gap, extent] = extents[place]?;
            Some(Free {
                place,
                range: [SEARCHED[0] * gap, SEARCHED[1] * extent].map(f64::ln),
                step: 0.3,
            })
        };
        let thetas: Vec<Free> = [VERTICAL, 0].into_iter().filter_map(theta).collect();
        let width = Free { place: WIDTH, range: [0.0, WIDEST_WINDOWS[shape as usize]], step: 0.04 };
        let mut at = [0.0, 0.0, sample.grid.map_or(0.0, |_| 2.0 * width.step), 0.0];
        thetas.iter().for_each(|theta| at[theta.place] = theta.range[0]);
        let free = thetas.iter().copied().chain(sample.grid.map(|_| width)).collect();
        let best = Minimum { at, value: f64::INFINITY };
        let mut search = Self { likelihood, metre: sample.metre, shape, free, best };
        thetas.iter().for_each(|&theta| search.scan(theta));
        search.best = search.descend(search.best.at, &search.free);

        let noise = Free { place: NOISE, range: [0.0, MOST_NUGGET.sqrt()], step: 0.1 };
        search.free.push(noise);
        // The deviance may have one hollow with little noise, and another with much and a longer theta.
        let mut noisy = search.best.at;
        noisy[NOISE] = 0.5_f64.sqrt();
        thetas
            .iter()
            .for_each(|theta| noisy[theta.place] = (noisy[theta.place] + 1.0).min(theta.range[1]));
        let [first, second] =
            [search.best.at, noisy].map(|start| search.descend(start, &search.free));
        let start = if second.value < first.value { second.at } else { first.at };
        search.best = search.descend(start, &search.free);
        search
    }

    fn model(&self, [across, up, width, noise]: Unknowns) -> Model {
        let window = Window { shape: self.shape, width: width * self.metre };
        Model { theta: [across, up].map(f64::exp), window, nugget: noise * noise }
    }

    fn deviance(&self, at: Unknowns) -> f64 {
        self.likelihood.evaluate(self.model(at), |reading| reading.gaussian).deviance
    }

    fn descend(&self, start: Unknowns, free: &[Free]) -> Minimum<4> {
        minimise(start, free, |at| self.deviance(at))
    }

    /// Tries one theta across its whole range. The deviance is flat at both ends, where a descent
    /// would not find its way.
    fn scan(&mut self, Free { place, range: [low, high], .. }: Free) {
        for step in 0..=12 {
            let mut at = self.best.at;
            at[place] = low + (high - low) * f64::from(step) / 12.0;
            let value = self.deviance(at);
            if value < self.best.value {
                self.best = Minimum { at, value };
            }
        }
    }

    /// The logarithm of the least or the greatest theta at which the deviance can be kept under the
    /// `ceiling`; none if it can at the end of the range.
    fn limit(&self, axis: usize, side: usize, ceiling: f64) -> Option<f64> {
        let end = self.free.iter().find(|free| free.place == axis)?.range[side];
        let others: Vec<Free> =
            self.free.iter().copied().filter(|free| free.place != axis).collect();
        let profile = |mut start: Unknowns, log: f64| {
            start[axis] = log;
            self.descend(start, &others)
        };
        let mut inner = self.best;
        let mut step = 0.25;
        let mut outer = loop {
            let left = end - inner.at[axis];
            let next = profile(inner.at, inner.at[axis] + left.clamp(-step, step));
            if next.value >= ceiling {
                break next;
            } else if left.abs() <= step {
                return None;
            }
            inner = next;
            step *= 2.0;
        };
        // The root of the rise in deviance is nearly straight, so a few chords find the crossing.
        let root = |value: f64| (value - self.best.value).max(0.0).sqrt();
        let crossing = |inner: Minimum<4>, outer: Minimum<4>| {
            let share =
                (root(ceiling) - root(inner.value)) / (root(outer.value) - root(inner.value));
            inner.at[axis] + share * (outer.at[axis] - inner.at[axis])
        };
        for _ in 0..4 {
            let next = profile(inner.at, crossing(inner, outer));
            *(if next.value < ceiling { &mut inner } else { &mut outer }) = next;
            if (next.value - ceiling).abs() < 0.2 {
                break;
            }
        }
        Some(crossing(inner, outer))
    }
}

/// For the horizontal and the vertical: one of the closer gaps between positions, and the extent of
/// the positions.
fn extents(sample: &SpatialSample) -> [Option<[f64; 2]>; 2] {
    let close = |mut gaps: Vec<f64>| {
        gaps.retain(|&gap| gap > 0.0 && gap.is_finite());
        gaps.sort_by(f64::total_cmp);
        gaps.get(gaps.len() / 10).copied()
    };
    let profiles = &sample.profiles;
    let across = close(profiles.windows(2).map(|pair| pair[0].distance(&pair[1])).collect());
    let from_first = profiles.iter().map(|other| profiles[0].distance(other));
    let width = from_first.filter(|distance| distance.is_finite()).fold(0.0, f64::max);

    let readings = profiles.iter().flat_map(|profile| &profile.readings);
    let mut levels: Vec<f64> = readings.map(|reading| reading.y).collect();
    levels.sort_by(f64::total_cmp);
    let up =
        sample.spacing.or_else(|| close(levels.windows(2).map(|pair| pair[1] - pair[0]).collect()));
    [across.map(|gap| [gap, width]), up.map(|gap| [gap, levels[levels.len() - 1] - levels[0]])]
}
