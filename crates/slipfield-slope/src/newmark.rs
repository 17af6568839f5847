//! Newmark's (1965) rigid block, which slides down the slope and never back up.

use std::sync::Arc;

/// A record of the ground's acceleration in g, which is linear between samples and zero after the
/// last.
#[derive(Debug, Clone, PartialEq)]
pub struct Accelerogram {
    /// The samples, as pairs of time and acceleration. Two at one time make a jump.
    pub samples: Arc<Vec<[f64; 2]>>,
    /// The positive factor by which every acceleration is multiplied.
    pub scale: f64,
    /// The acceleration of gravity, in the slope's unit of length.
    pub gravity: f64,
}

impl Accelerogram {
    /// The greatest acceleration of either sign.
    pub fn peak(&self) -> f64 {
        self.scale * self.samples.iter().map(|sample| sample[1].abs()).fold(0.0, f64::max)
    }

    /// Newmark's displacement under the record as it is, and under the record with its sign
    /// reversed. Both are infinite unless the yield coefficient is positive.
    pub fn displacements(&self, yield_coefficient: f64) -> [f64; 2] {
        if yield_coefficient.is_nan() {
            return [f64::NAN; 2];
        } else if yield_coefficient <= 0.0 {
            return [f64::INFINITY; 2];
        }
        [1.0, -1.0].map(|sign| {
            let mut block = Block::default();
            for pair in self.samples.windows(2) {
                let excess = [pair[0], pair[1]]
                    .map(|sample| sign * self.scale * sample[1] - yield_coefficient);
                block.advance(excess, pair[1][0] - pair[0][0]);
            }
            self.gravity
                * (block.displacement + block.speed * block.speed / (2.0 * yield_coefficient))
        })
    }
}

/// The motion of the block relative to the ground, in units in which g is one.
#[derive(Default)]
struct Block {
    speed: f64,
    displacement: f64,
}

impl Block {
    /// Integrates exactly over a step in which the acceleration in excess of yield varies linearly.
    fn advance(&mut self, [first, last]: [f64; 2], duration: f64) {
        if duration <= 0.0 || (self.speed == 0.0 && first.max(last) <= 0.0) {
            return;
        }
        let jerk = (last - first) / duration;
        let has_stopped = (self.speed == 0.0 && first <= 0.0) || self.slide(first, jerk, duration);
        if has_stopped && first <= 0.0 && last > 0.0 {
            self.slide(0.0, jerk, last / jerk);
        }
    }

    /// Slides for the `duration`, and returns whether the block stopped before its end.
    fn slide(&mut self, excess: f64, jerk: f64, duration: f64) -> bool {
        let root = (excess * excess - 2.0 * jerk * self.speed).sqrt();
        let stop = match (excess < 0.0, jerk < 0.0) {
            (true, _) => 2.0 * self.speed / (root - excess),
            (false, true) => (excess + root) / -jerk,
            (false, false) => f64::INFINITY,
        };
        // Where the speed never comes to zero the root is NaN, which `min` passes over.
        let time = duration.min(stop);
        self.displacement += time * (self.speed + time * (excess / 2.0 + time * jerk / 6.0));
        let speed = self.speed + time * (excess + time * jerk / 2.0);
        self.speed = if time < duration { 0.0 } else { speed.max(0.0) };
        time < duration
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(samples: impl IntoIterator<Item = [f64; 2]>) -> Accelerogram {
        Accelerogram { samples: Arc::new(samples.into_iter().collect()), scale: 1.0, gravity: 9.81 }
    }

    #[test]
    fn a_pulse_gives_newmarks_closed_form() {
        let pulse = record([[0.0, 0.3], [0.5, 0.3], [0.5, 0.0], [0.6, 0.0]]);
        for (ky, exact) in [(0.1, 0.73575), (0.2, 0.183_937_5), (0.3, 0.0)] {
            let [forward, reversed] = pulse.displacements(ky);
            assert!((forward - exact).abs() < 1e-12, "{forward}");
            assert_eq!(reversed, 0.0);
        }
    }

    #[test]
    fn a_jagged_record_slides_as_tiny_steps_do() {
        for seed in 1..20 {
            let noise = |k: u32| 0.5 * (f64::from(k * k * seed) * 12.9898).sin();
            let jagged = record((0..40).map(|k| [0.1 * f64::from(k), noise(k)]));
            let ky = 0.02 * f64::from(seed);
            let mut speed = 0.0f64;
            let mut displacement = 0.0;
            let step = 1e-4;
            for k in 0..400_000 {
                let whole = k / 1000;
                let part = (f64::from(k % 1000) + 0.5) / 1000.0;
                let ground = noise(whole.min(39)) * (1.0 - part) + noise(whole.min(39) + 1) * part;
                let excess = if whole < 39 { ground - ky } else { -ky };
                let next = (speed + 9.81 * excess * step).max(0.0);
                displacement += step * (speed + next) / 2.0;
                speed = next;
            }
            let found = jagged.displacements(ky)[0];
            assert!((found / displacement - 1.0).abs() < 1e-3, "{found} against {displacement}");
        }
    }
}
