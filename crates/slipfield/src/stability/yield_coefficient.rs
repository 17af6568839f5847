//! The horizontal acceleration that brings a slope to failure.

use slipfield_methods::{self as methods, MeshCache};
use slipfield_model::sides::STRONG_KH;
use slipfield_outcome::Error;
use slipfield_slope::Seismic;
use slipfield_study::Problem;

use super::{bare_at_mean, for_mean_values};
use crate::Study;

/// The search ends when FS is this near to one, or kh is bracketed this closely.
const TOLERANCE: f64 = 2e-4;
/// A solver's FS moves in steps of up to its tolerance. A larger miss means that FS jumps past one.
const LARGEST_MISS: f64 = 0.01;
/// FS does step by about this much at the kh where a search goes on from circles to free surfaces.
const STEP_TO_FREE_SURFACES: f64 = 0.07;

const MAX_STEPS: usize = 30;

/// The kh at which the factor of safety at the mean values is one, with the study's own kv. It is
/// 0 if the slope fails without any, and an error if FS never comes to one.
pub fn yield_coefficient(study: &Study) -> Result<f64, Error> {
    let case = study.0.base();
    if case.section().is_none() {
        return Err(case
            .error(Problem::new(&["formula"], "a formula has no yield coefficient"))
            .into());
    }
    let may_widen = case
        .section()
        .is_some_and(|section| section.may_widen_search && section.cross_check.is_some());
    // The sides are judged once, so that FS is smooth in kh.
    let case = for_mean_values(&case.with_kh(STRONG_KH));
    kh_at_failure(if may_widen { STEP_TO_FREE_SURFACES } else { LARGEST_MISS }, |kh| {
        let shaken = case.with_kh(kh);
        Ok(bare_at_mean(&shaken, &*methods::build(&shaken, &mut MeshCache::default())?)?.fs)
    })
}

/// Newmark's displacement at the mean values.
#[derive(Debug, Clone, Copy, serde::Serialize)]
#[non_exhaustive]
pub struct Sliding {
    /// The kh at which FS is one.
    pub yield_coefficient: f64,
    /// The greater of the two below. Each is infinite if the slope fails at rest.
    pub displacement: f64,
    /// With the record as it is, and with its sign reversed.
    pub displacement_by_sign: [f64; 2],
}

/// Under the study's record; none if it has no record.
pub fn displacement(study: &Study) -> Result<Option<Sliding>, Error> {
    let Some(shaking) = &study.0.base().shaking else { return Ok(None) };
    let yield_coefficient = yield_coefficient(study)?;
    let by_sign = shaking.record.displacements(yield_coefficient);
    Ok(Some(Sliding {
        yield_coefficient,
        displacement: by_sign[0].max(by_sign[1]),
        displacement_by_sign: by_sign,
    }))
}

fn kh_at_failure(largest_miss: f64, fs: impl Fn(f64) -> Result<f64, Error>) -> Result<f64, Error> {
    // 1 / FS is nearly linear in kh, so a secant on it takes few steps.
    let overload = |kh: f64| Ok::<_, Error>((kh, 1.0 / fs(kh)?.max(0.05) - 1.0));
    // Soil that does not drain in an earthquake has another strength in the least of them.
    let mut stands = overload(TOLERANCE / 100.0)?;
    if stands.1 >= 0.0 {
        return Ok(0.0);
    }
    let mut latest = overload(0.1)?;
    while latest.1 < 0.0 {
        if latest.0 >= Seismic::GREATEST_KH {
            return Err(Error::bad_input(format!(
                "the slope still stands at the limit of kh = {}",
                Seismic::GREATEST_KH
            )));
        }
        (stands, latest) = (latest, overload((1.6 * latest.0).min(Seismic::GREATEST_KH))?);
    }
    let mut other = stands;
    for _ in 0..MAX_STEPS {
        if latest.1.abs() < TOLERANCE || (latest.0 - other.0).abs() < TOLERANCE {
            break;
        }
        // The Illinois rule: a secant that keeps the root bracketed.
        let next = overload(latest.0 - latest.1 * (latest.0 - other.0) / (latest.1 - other.1))?;
        other = if next.1 * latest.1 < 0.0 { latest } else { (other.0, other.1 / 2.0) };
        latest = next;
    }
    if latest.1.abs() > largest_miss {
        let [low, high] = [latest.0.min(other.0), latest.0.max(other.0)];
        return Err(Error::bad_input(format!(
            "the yield coefficient did not converge: FS passes one between kh = {low:.4} and {high:.4}, but is {:.3} at {:.4}; try another method",
            1.0 / (1.0 + latest.1),
            latest.0
        )));
    }
    Ok(latest.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_and_a_jump_past_one_is_not_taken_for_it() {
        let root = kh_at_failure(LARGEST_MISS, |kh| Ok(1.5 * (-2.0 * kh).exp())).unwrap();
        assert!((root - 1.5f64.ln() / 2.0).abs() < TOLERANCE);
        let jump =
            kh_at_failure(LARGEST_MISS, |kh| Ok(if kh < 0.23 { 1.2 } else { 0.7 })).unwrap_err();
        assert!(jump.to_string().contains("did not converge"));
    }
}
