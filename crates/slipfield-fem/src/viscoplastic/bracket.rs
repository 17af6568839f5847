//! The search for the factor at which trials turn from standing to failing.

use crate::Task;

/// The bracket's final width, as a share of the factor.
const RESOLUTION: f64 = 0.005;
/// The ceiling typically fails a slope this far below its collapse factor.
const FIRST_TRY: f64 = 0.98;
const FIRST_STRIDE: f64 = 1.02;
/// Failure is the verdict of the trial at exactly F = 1, so a search that may end near it starts there.
const NEAR_ONE: std::ops::Range<f64> = 0.9..1.3;
const RANGE: std::ops::Range<f64> = 1e-3..1e6;

#[derive(Clone, Copy)]
pub struct Bracket {
    /// The factor on trial.
    pub factor: f64,
    stands: Option<f64>,
    fails: Option<f64>,
    guess: f64,
    stride: f64,
    safe_above: Option<f64>,
}

pub enum Next {
    Trial,
    Safe,
    Found(f64),
}

impl Bracket {
    pub fn new(task: Task) -> Self {
        let near = task.near.unwrap_or(1.0).clamp(RANGE.start, RANGE.end);
        let guess = FIRST_TRY * near;
        let factor = task.safe_above.unwrap_or(if NEAR_ONE.contains(&near) { 1.0 } else { guess });
        Self {
            factor,
            stands: None,
            fails: None,
            guess,
            stride: FIRST_STRIDE,
            safe_above: task.safe_above,
        }
    }

    pub fn update(&mut self, stood: bool) -> Next {
        *(if stood { &mut self.stands } else { &mut self.fails }) = Some(self.factor);
        if stood && self.safe_above == Some(self.factor) {
            return Next::Safe;
        }
        let low = self.stands.unwrap_or(0.0);
        let high = self.fails.unwrap_or(f64::INFINITY);
        if high < low * (1.0 + RESOLUTION) {
            return Next::Found((low + high) / 2.0);
        }
        if !RANGE.contains(&self.factor) {
            return Next::Found(self.factor);
        }
        self.factor = if low > 0.0 && high.is_finite() {
            if low < 1.0 && high > 1.0 { 1.0 } else { (low + high) / 2.0 }
        } else if (low * self.stride..high / self.stride).contains(&self.guess) {
            self.guess
        } else {
            let stride = self.stride;
            self.stride *= stride;
            if stood { low * stride } else { high / stride }
        };
        Next::Trial
    }
}
