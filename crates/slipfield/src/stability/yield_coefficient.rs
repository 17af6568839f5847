//! The horizontal acceleration that brings a slope to failure.

use slipfield_methods::{self as methods, MeshCache};
use slipfield_model::{KhPrecision, KhSearch, USUAL_GROWTH, sides};
use slipfield_notes::Error;
use slipfield_slope::Seismic;
use slipfield_study::Problem;

use super::{bare_at_mean, for_mean_values};
use crate::Study;

const TOLERANCE: f64 = 2e-4;
const PRECISION: KhPrecision = KhPrecision {
    near: TOLERANCE,
    near_with_gradient: TOLERANCE,
    shortest_step: TOLERANCE / 4.0,
    narrowest_bracket: TOLERANCE,
};

/// A solver's FS moves in steps of up to its tolerance. A larger miss means that FS jumps past one.
const LARGEST_MISS: f64 = 0.01;
/// FS does step by about this much at the kh where a search goes on from circles to free surfaces.
const STEP_TO_FREE_SURFACES: f64 = 0.07;

/// A smooth FS needs no more secants than these. Past them FS must jump, and the bracket is bisected.
const MOST_SECANTS: usize = 8;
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
    let case = for_mean_values(&case.with_kh(sides::kh_near_yield(case)));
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
    /// The greater of `displacement_by_sign`. It is infinite if the slope fails at rest.
    pub displacement: f64,
    /// The displacement with the record as it is, and with its sign reversed.
    pub displacement_by_sign: [f64; 2],
}

/// Newmark's displacement at the mean values; none if the study has no earthquake's record.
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
    // Soil that does not drain in an earthquake has another strength in the least of them.
    let mut search = KhSearch::new(TOLERANCE / 100.0, USUAL_GROWTH, PRECISION);
    let mut latest = [f64::NAN; 2];
    for step in 0..MAX_STEPS {
        if step >= MOST_SECANTS {
            search.kh = search
                .bracket()
                .map_or((1.6 * search.kh).min(Seismic::GREATEST_KH), |[low, high]| {
                    (low + high) / 2.0
                });
        }
        latest = [search.kh, fs(search.kh)?];
        search.take(latest[1], None);
        if step == 0 && latest[1] <= 1.0 {
            return Ok(0.0);
        } else if search.is_done {
            break;
        }
    }
    let [kh, fs] = latest;
    match search.bracket() {
        None if (1.0 / fs - 1.0).abs() < TOLERANCE => Ok(search.kh),
        None => Err(Error::bad_input(format!(
            "the slope still stands at the limit of kh = {}",
            Seismic::GREATEST_KH
        ))),
        Some(_) if (1.0 / fs - 1.0).abs() <= largest_miss => Ok(search.kh),
        Some([low, high]) => Err(Error::bad_input(format!(
            "the yield coefficient did not converge: FS passes one between kh = {low:.4} and {high:.4}, but is {fs:.3} at {kh:.4}; try another method"
        ))),
    }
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

    #[test]
    fn a_small_step_is_located_and_the_ends_of_the_range_are_told() {
        for at in [0.004, 0.11, 0.37, 0.8] {
            let stepped =
                |kh: f64| Ok(if kh < at { 1.03 + at - kh } else { 0.98 + (at - kh) / 2.0 });
            assert!(
                (kh_at_failure(STEP_TO_FREE_SURFACES, stepped).unwrap() - at).abs() < TOLERANCE
            );
        }
        assert_eq!(kh_at_failure(LARGEST_MISS, |_| Ok(0.9)).unwrap(), 0.0);
        for safe in [1.01, 50.0] {
            let error = kh_at_failure(LARGEST_MISS, |_| Ok(safe)).unwrap_err();
            assert!(error.to_string().contains("still stands"));
        }
    }
}
