//! The bins of a histogram.

use slipfield_slope::Point;

/// Equal bins over a range.
pub struct Bins {
    low: f64,
    pub width: f64,
    pub count: usize,
}

impl Bins {
    /// Divides a range into as many bins as Rice's rule gives for so many values.
    pub fn new([low, high]: [f64; 2], values: usize) -> Self {
        let count = (2.0 * (values as f64).cbrt()).clamp(5.0, 60.0) as usize;
        Self {
            low,
            width: ((high - low) / count as f64).max(1e-12 * high.abs()).max(f64::MIN_POSITIVE),
            count,
        }
    }

    pub fn of(&self, value: f64) -> usize {
        (((value - self.low) / self.width) as usize).min(self.count - 1)
    }

    pub fn bar(&self, bin: usize, [bottom, top]: [f64; 2]) -> [Point; 2] {
        [
            [self.low + (bin as f64 + 0.04) * self.width, bottom],
            [self.low + (bin as f64 + 0.96) * self.width, top],
        ]
    }
}

/// The least and the greatest; none without a value.
pub fn range(values: impl Iterator<Item = f64> + Clone) -> Option<[f64; 2]> {
    Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
}
