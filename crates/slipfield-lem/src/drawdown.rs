//! Soil that has no time to drain, in rapid drawdown or in an earthquake. An undrained envelope is
//! used by the three-stage method of Duncan, Wright and Wong (1990).

use slipfield_slope::{Undrained, UndrainedEnvelope, Water};

use crate::equilibrium::{Balance, Equations};
use crate::forces::Loaded;
use crate::mass::Mass;
use crate::slice::Slice;
use crate::{Method, Rejection, Soil, Strength, nonlinear};

/// Balances a mass by the three-stage method. `before` has its slices as the soil consolidated, and
/// `after` has them as it is loaded. The strengths in `after` are replaced by those that decide FS.
pub fn three_stages(
    method: Method,
    Loaded { slices: before, nonlinear_bases: nonlinear_before }: &mut Loaded,
    Loaded { slices: after, nonlinear_bases }: &mut Loaded,
) -> Result<Balance, Rejection> {
    let envelope_of = |slice: &Slice| slice.strength.undrained.and_then(Undrained::envelope);
    if !before.iter().any(|slice| envelope_of(slice).is_some()) {
        return nonlinear::solve(method, after, nonlinear_bases);
    }
    let drained = after.to_vec();

    // 1. The stresses at which the soil consolidated, and from them its undrained strength.
    let (fs, normals) = match nonlinear::solve(method, before, nonlinear_before) {
        Ok(balance) => (balance.fs, Equations::new(method, before).normal_forces(balance)),
        // Under level ground only the shaking drives the mass, so the soil consolidated with no shear on it.
        Err(Rejection::NothingDrives) => (
            f64::INFINITY,
            before.iter().map(|slice| slice.normal_force / (slice.cos * slice.cos)).collect(),
        ),
        Err(rejection) => return Err(rejection),
    };
    for ((slice, normal), later) in before.iter().zip(normals).zip(&mut *after) {
        if let Some(envelope) = envelope_of(slice) {
            let stress = ((normal - slice.pore_force) / slice.length).max(0.0);
            let cohesion = undrained_strength(&slice.strength, envelope, stress, fs);
            later.strength = Strength { cohesion, tan_friction: 0.0, ..later.strength };
        }
    }

    // 2. Stability after drawdown, with those strengths.
    let balance = nonlinear::solve(method, after, nonlinear_bases)?;
    let normals = Equations::new(method, after).normal_forces(balance);

    // 3. Again, with the drained strength wherever that is the lower.
    let mut changed = false;
    for ((slice, drained), normal) in after.iter_mut().zip(drained).zip(normals) {
        if envelope_of(slice).is_some() && drained.resistance(normal) < slice.resistance(normal) {
            *slice = drained;
            changed = true;
        }
    }
    if changed { nonlinear::solve(method, after, nonlinear_bases) } else { Ok(balance) }
}

/// Keeps the pore pressure from before drawdown in a soil that has a B-bar, less that share of the
/// pond's weight that is taken off.
pub fn keep_pore_pressure(
    mass: &Mass,
    [full, drawn_down]: [&Water; 2],
    before: &Loaded,
    after: &mut Loaded,
) {
    for (index, (base, tops)) in mass.bases.iter().zip(&mass.tops).enumerate() {
        let place = mass.place_from_top(index);
        let slice = &mut after.slices[place];
        if let Some(Undrained::BBar(b_bar)) = slice.strength.undrained {
            let ground = [(base.ends[0][0] + base.ends[1][0]) / 2.0, (tops[0] + tops[1]) / 2.0];
            let taken_off = full.pond_pressure(ground) - drawn_down.pond_pressure(ground);
            let kept = before.slices[place].pore_force - b_bar * taken_off * slice.length;
            slice.pore_force = slice.pore_force.max(kept);
        }
    }
}

/// Keeps the SHANSEP strength from before the loading, since that soil has no time to consolidate
/// again.
pub fn keep_consolidation(mass: &Mass, soil: &impl Soil, before: &Loaded, after: &mut Loaded) {
    for (index, base) in mass.bases.iter().enumerate() {
        if soil.envelope(base).is_some_and(|envelope| envelope.is_consolidated) {
            let place = mass.place_from_top(index);
            after.slices[place].strength = before.slices[place].strength;
            after.nonlinear_bases.retain(|curved| curved.slice != place);
            after
                .nonlinear_bases
                .extend(before.nonlinear_bases.iter().filter(|curved| curved.slice == place));
        }
    }
}

/// The undrained strength, interpolated by the ratio of the principal stresses between the
/// envelopes for isotropic consolidation and for consolidation at failure.
fn undrained_strength(
    drained: &Strength,
    UndrainedEnvelope { intercept, tan_slope }: UndrainedEnvelope,
    stress: f64,
    fs: f64,
) -> f64 {
    let isotropic = intercept + stress * tan_slope;
    let at_failure = drained.cohesion + stress * drained.tan_friction;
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
