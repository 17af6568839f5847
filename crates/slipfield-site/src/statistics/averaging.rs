//! The window over which an instrument averages the soil, and its effect on the covariance of a
//! Markov field.

/// An exponential window is cut off after so many of its widths.
const TAIL: f64 = 2.5;

/// The two extremes of a window with a given spread. A triangle or a bell lies between them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// A constant weight over the window's width.
    Box,
    /// A weight that falls by a factor of e over half the window's width.
    Exponential,
}

/// The weights with which a reading takes in the soil above and below it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    /// How the weight falls off.
    pub shape: Shape,
    /// The width, in the units of the elevations. It is zero for readings at a point.
    pub width: f64,
}

/// The weight of each vertical shift in the covariance of two averages.
pub struct Kernel(Vec<(f64, f64)>);

impl Window {
    /// The window of readings at a point.
    pub const NONE: Self = Self { shape: Shape::Box, width: 0.0 };

    /// The covariance of two readings, over the variance at a point. `lag` and `theta` are
    /// horizontal and vertical.
    pub fn covariance(self, lag: [f64; 2], theta: [f64; 2]) -> f64 {
        Kernel::new(self, self.width / 12.0, 1).covariance(lag, theta)
    }

    /// The window's weights at every `step`. They change smoothly with the width, so that it can be
    /// fitted.
    fn weights(self, step: f64) -> Vec<f64> {
        if self.width <= 0.0 {
            return vec![1.0];
        }
        let steps = self.width / step;
        match self.shape {
            Shape::Box => {
                let count = steps.ceil() as usize + 1;
                (0..count).map(|k| (steps + 1.0 - k as f64).min(1.0)).collect()
            }
            Shape::Exponential => {
                let count = (TAIL * steps).ceil() as usize + 1;
                let weight = |k: usize| (-2.0 * k as f64 / steps).exp() - (-2.0 * TAIL).exp();
                (0..count).map(|k| weight(k).max(0.0)).collect()
            }
        }
    }
}

impl Kernel {
    /// The kernel of readings through the window that are then averaged over so many `steps`. Each
    /// is a weighted sum of the field at points, so its covariances are always positive definite.
    pub fn new(window: Window, step: f64, steps: usize) -> Self {
        let own = window.weights(step);
        let mut weights = vec![0.0; own.len() + steps - 1];
        for (k, weight) in own.iter().enumerate() {
            weights[k..k + steps].iter_mut().for_each(|sum| *sum += weight);
        }
        let total: f64 = weights.iter().sum();
        let reach = weights.len() as isize - 1;
        let at = |shift: isize| {
            let overlap = weights.iter().zip(&weights[shift.unsigned_abs()..]).map(|(a, b)| a * b);
            (shift as f64 * step, overlap.sum::<f64>() / (total * total))
        };
        Self((-reach..=reach).map(at).collect())
    }

    pub fn covariance(&self, [across, up]: [f64; 2], theta: [f64; 2]) -> f64 {
        let squared = (across / theta[0]).powi(2);
        let term = |&(shift, weight): &(f64, f64)| {
            weight * (-2.0 * (squared + ((up + shift) / theta[1]).powi(2)).sqrt()).exp()
        };
        self.0.iter().map(term).sum()
    }
}
