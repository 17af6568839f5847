//! A value that changes with time, such as a water level or the rate of rain.

use serde::Serialize;

use crate::geometry::y_at;

/// A value against time. It is linear between its points and constant past them, and may step.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Series(pub Vec<[f64; 2]>);

impl Series {
    /// A series that has one value at all times.
    pub fn constant(value: f64) -> Self {
        Self(vec![[0.0, value]])
    }

    /// The value at a time. At a step, this is the value before the step.
    pub fn at(&self, time: f64) -> f64 {
        let next = self.0.partition_point(|point| point[0] < time);
        let [a, b] = [next.saturating_sub(1), next.min(self.0.len() - 1)].map(|k| self.0[k]);
        if a[0] == b[0] { a[1] } else { y_at([a, b], time) }
    }

    /// The greatest value at any time.
    pub fn highest(&self) -> f64 {
        self.0.iter().map(|point| point[1]).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The times at which the series changes slope or steps. A constant has none.
    pub fn knots(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|point| point[0]).filter(|_| self.0.len() > 1)
    }

    /// Whether the series jumps at this time.
    pub fn steps_at(&self, time: f64) -> bool {
        let first = self.0.partition_point(|point| point[0] < time);
        self.0.get(first + 1).is_some_and(|next| next[0] == time)
    }
}
