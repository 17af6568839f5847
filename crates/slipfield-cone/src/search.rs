//! The search for the factor at which the load multiplier is one.

/// The error allowed in ln F.
const TOLERANCE: f64 = 2e-5;
/// Until the root is bracketed, the first step in ln F is at most this, and each limit is so many times the last.
const FIRST_STEP: f64 = 0.004;
const GROWTH: f64 = 4.0;
/// With no root within this distance of the guess, in ln F, there is taken to be none.
const FURTHEST: f64 = 10.0;
/// A tangent is followed only where the multiplier is over a half, since the duals mean little where it is zero.
const LEAST_MULTIPLIER: f64 = 0.5;
/// A short Newton step ends the search only if the multiplier is this near to one, and so not at a jump.
const NEAR_ONE: f64 = 1e-3;

/// The largest multiple of the load that can be carried at one factor.
#[derive(Clone, Copy)]
pub struct Multiplier {
    pub value: f64,
    /// The derivative of the multiplier by ln F.
    pub rate: f64,
}

impl Multiplier {
    pub fn stands(&self) -> bool {
        self.value > 1.0
    }
}

/// The F at which the multiplier passes one; zero if the slope falls at any strength.
///
/// This is Newton's method on the logarithms, which from a good guess takes two programs. In sand the
/// multiplier drops to zero at the root, so any step that leaves the bracket gives way to bisection.
pub fn root(
    guess: f64,
    mut multiplier: impl FnMut(f64) -> Result<Multiplier, String>,
) -> Result<f64, String> {
    let mut bracket = [f64::NEG_INFINITY, f64::INFINITY];
    let mut at = guess.ln();
    let mut longest = FIRST_STEP;
    while (at - guess.ln()).abs() < FURTHEST {
        let found @ Multiplier { value, rate } = multiplier(at.exp())?;
        let stands = found.stands();
        bracket[usize::from(!stands)] = at;
        let newton = (value > LEAST_MULTIPLIER && rate < 0.0).then(|| -value.ln() * value / rate);
        if let Some(step) =
            newton.filter(|step| step.abs() < TOLERANCE && (value - 1.0).abs() < NEAR_ONE)
        {
            return Ok((at + step).exp());
        }
        let [low, high] = bracket;
        if high - low < TOLERANCE {
            return Ok(((low + high) / 2.0).exp());
        }
        if (high - low).is_finite() {
            // A step of over half the bracket might only cross it back and forth.
            let step = newton.filter(|step| step.abs() < (high - low) / 2.0);
            at = step.map_or((low + high) / 2.0, |step| at + step);
        } else {
            let step = newton.map_or(longest, |step| step.abs().clamp(TOLERANCE / 2.0, longest));
            at += if stands { step } else { -step };
            longest *= GROWTH;
        }
    }
    Ok(0.0)
}
