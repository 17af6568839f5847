//! The mean and standard deviation of a stream of values.

/// A running mean and standard deviation, by Welford's method with West's weights.
#[derive(Debug, Clone, Copy, Default)]
pub struct Moments {
    weight: f64,
    squared_weights: f64,
    mean: f64,
    squared_deviations: f64,
}

impl Moments {
    /// Adds one value with its weight.
    pub fn add(&mut self, value: f64, weight: f64) {
        self.weight += weight;
        self.squared_weights += weight * weight;
        if self.weight > 0.0 {
            let deviation = weight * (value - self.mean);
            self.mean += deviation / self.weight;
            self.squared_deviations += deviation * (value - self.mean);
        }
    }

    /// The weighted mean. `None` if there are no values.
    pub fn mean(&self) -> Option<f64> {
        (self.weight > 0.0).then_some(self.mean)
    }

    /// The sample standard deviation. `None` with fewer than two values.
    pub fn sd(&self) -> Option<f64> {
        let freedom = self.weight - self.squared_weights / self.weight;
        (freedom > 0.0).then(|| (self.squared_deviations.max(0.0) / freedom).sqrt())
    }
}
