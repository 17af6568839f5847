//! Rapid drawdown by the three-stage method of Duncan, Wright and Wong (1990).

use slipfield_slope::UndrainedEnvelope;

use crate::equilibrium::{Balance, Equations};
use crate::forces::Slice;
use crate::{Method, Rejection, Strength};

/// `before` and `after` are the same slices under the two water tables. The strengths of `after`
/// are replaced by those that decide the result.
pub fn three_stages(
    method: Method,
    before: &[Slice],
    after: &mut [Slice],
) -> Result<Balance, Rejection> {
    let drained = after.to_vec();

    // 1. The stresses at which the soil consolidated, and from them its undrained strength.
    let first = Equations::new(method, before);
    let balance = first.solve()?;
    for ((slice, normal), later) in before.iter().zip(first.normal_forces(balance)).zip(&mut *after)
    {
        if let Some(envelope) = slice.strength.undrained {
            let stress = ((normal - slice.pore_force) / slice.length).max(0.0);
            let cohesion = undrained_strength(&slice.strength, envelope, stress, balance.fs);
            later.strength = Strength { cohesion, tan_friction: 0.0, ..later.strength };
        }
    }

    // 2. Stability after drawdown, with those strengths.
    let second = Equations::new(method, after);
    let balance = second.solve()?;
    let normals = second.normal_forces(balance);

    // 3. Again, with the drained strength wherever that is the lower.
    let mut changed = false;
    for ((slice, drained), normal) in after.iter_mut().zip(drained).zip(normals) {
        if slice.strength.undrained.is_some()
            && drained.resistance(normal) < slice.resistance(normal)
        {
            (*slice, changed) = (drained, true);
        }
    }
    if changed { Equations::new(method, after).solve() } else { Ok(balance) }
}

/// Between the envelopes for isotropic consolidation and for consolidation at failure, by the
/// ratio of the principal stresses.
fn undrained_strength(
    drained: &Strength,
    UndrainedEnvelope { intercept, tan_slope }: UndrainedEnvelope,
    stress: f64,
    fs: f64,
) -> f64 {
    let (isotropic, at_failure) =
        (intercept + stress * tan_slope, drained.cohesion + stress * drained.tan_friction);
    let (sin, cos) = drained.tan_friction.atan().sin_cos();
    let ratio = |shear: f64| {
        let minor = stress + shear * (sin - 1.0) / cos;
        (minor > 0.0).then(|| (stress + shear * (sin + 1.0) / cos) / minor)
    };
    match (ratio(at_failure / fs.max(1.0)), ratio(at_failure)) {
        (Some(actual), Some(failing)) if failing > 1.0 => {
            ((failing - actual) * isotropic + (actual - 1.0) * at_failure) / (failing - 1.0)
        }
        _ => isotropic.min(at_failure),
    }
}
