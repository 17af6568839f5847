//! How values scatter about their trend: evenly, or in proportion to it.

use crate::statistics::Profile;

/// A depth under the highest reading, and the value there.
pub type AtDepth = [f64; 2];

/// A linear function of depth.
#[derive(Debug, Clone, Copy)]
pub struct Line {
    pub at_top: f64,
    pub per_depth: f64,
}

pub struct Scatter {
    pub values: Vec<AtDepth>,
    /// The highest elevation.
    pub top: f64,
    /// The least squares line, which suits a scatter that is the same at every depth.
    pub even: Line,
    /// Where the values are all positive, the line that suits a scatter in proportion to it.
    pub proportional: Option<Line>,
}

impl Line {
    pub fn at(self, depth: f64) -> f64 {
        self.at_top + self.per_depth * depth
    }

    /// The weighted least squares line. It is constant if all the depths are equal.
    fn through(values: &[AtDepth], weight: impl Fn(f64) -> f64) -> Self {
        let total: f64 = values.iter().map(|&[depth, _]| weight(depth)).sum();
        let average = |of: &dyn Fn(f64, f64) -> f64| {
            values.iter().map(|&[depth, value]| weight(depth) * of(depth, value)).sum::<f64>()
                / total
        };
        let middle = average(&|depth, _| depth);
        let mean = average(&|_, value| value);
        let spread = average(&|depth, _| (depth - middle).powi(2));
        let covariation = average(&|depth, value| (depth - middle) * (value - mean));
        let per_depth = if spread > 0.0 { covariation / spread } else { 0.0 };
        Self { at_top: mean - per_depth * middle, per_depth }
    }

    /// The least squares line with weights of its own inverse square, found by iteration. Each step
    /// is shortened to keep the line positive.
    fn in_proportion(values: &[AtDepth]) -> Self {
        let deepest = values.iter().map(|value| value[0]).fold(0.0, f64::max);
        let mean = values.iter().map(|value| value[1]).sum::<f64>() / values.len() as f64;
        let mut line = Self { at_top: mean, per_depth: 0.0 };
        for _ in 0..30 {
            let next = Self::through(values, |depth| line.at(depth).powi(-2));
            let room = |depth: f64| line.at(depth) / (line.at(depth) - next.at(depth)).max(1e-300);
            let share = 0.5 * room(0.0).min(room(deepest)).min(1.0);
            line.at_top += share * (next.at_top - line.at_top);
            line.per_depth += share * (next.per_depth - line.per_depth);
        }
        line
    }
}

impl Scatter {
    /// Fits both lines. `None` if there are no readings.
    pub fn new(profiles: &[Profile]) -> Option<Self> {
        let readings = || profiles.iter().flat_map(|profile| &profile.readings);
        let top = readings().map(|reading| reading.y).reduce(f64::max)?;
        let values: Vec<AtDepth> =
            readings().map(|reading| [top - reading.y, reading.value]).collect();
        let is_positive = values.iter().all(|value| value[1] > 0.0);
        Some(Self {
            top,
            even: Line::through(&values, |_| 1.0),
            proportional: is_positive.then(|| Line::in_proportion(&values)),
            values,
        })
    }

    pub fn deepest(&self) -> f64 {
        self.values.iter().map(|value| value[0]).fold(0.0, f64::max)
    }

    /// Gives each reading the value that is likeliest to be normal about a line: itself, its logarithm, or
    /// the logarithm of its ratio to the trend.
    pub fn normalise(&self, profiles: &mut [Profile]) {
        let Some(line) = self.proportional else { return };
        let flat = Line { at_top: 1.0, per_depth: 0.0 };
        let [plain, curved] = [flat, line].map(|line| self.misfit_of_logs(line));
        if plain.min(curved) < self.misfit(|_, value| value) {
            let line = if plain < curved { flat } else { line };
            for reading in profiles.iter_mut().flat_map(|profile| &mut profile.readings) {
                reading.gaussian = (reading.value / line.at(self.top - reading.y)).ln();
            }
        }
    }

    /// The proportional line, if it suits the values better than an even scatter of any shape.
    pub fn likelier_in_proportion(&self) -> Option<Line> {
        let line = self.proportional?;
        let log_of_line = self.mean(|depth, _| line.at(depth).ln());
        (self.misfit(|depth, value| value / line.at(depth)) + log_of_line
            < self.misfit(|_, value| value))
        .then_some(line)
    }

    /// The standard deviation of some function of depth and value, about its own line.
    pub fn sd(&self, of: impl Fn(f64, f64) -> f64) -> f64 {
        let mapped: Vec<AtDepth> =
            self.values.iter().map(|&[depth, value]| [depth, of(depth, value)]).collect();
        let line = Line::through(&mapped, |_| 1.0);
        let squares: f64 =
            mapped.iter().map(|&[depth, value]| (value - line.at(depth)).powi(2)).sum();
        (squares / (mapped.len() as f64 - 2.0)).sqrt()
    }

    /// Minus the log-likelihood per value, without its constant and the Jacobian.
    fn misfit(&self, of: impl Fn(f64, f64) -> f64) -> f64 {
        self.sd(of).ln()
    }

    fn misfit_of_logs(&self, line: Line) -> f64 {
        self.misfit(|depth, value| (value / line.at(depth)).ln()) + self.mean(|_, value| value.ln())
    }

    fn mean(&self, of: impl Fn(f64, f64) -> f64) -> f64 {
        self.values.iter().map(|&[depth, value]| of(depth, value)).sum::<f64>()
            / self.values.len() as f64
    }
}
