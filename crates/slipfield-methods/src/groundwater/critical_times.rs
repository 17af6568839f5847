//! The instants at which a transient flow is analysed. A study's `times` only say what to report, so the
//! mean soil is followed through the whole event, and the instants at which it is least safe are added.

use std::sync::Arc;

use slipfield_fem::InstructionSet;
use slipfield_lem::Target;
use slipfield_slope::{Seepage, Water};
use slipfield_study::{Analysis, Problem, SlopeCase};

use crate::flows::{Flows, event_times};
use crate::realisation::Realisation;
use crate::slices::Slices;

/// The tolerance of the steps in time of a flow that only shows where and when the slips will be.
pub const GUIDE_TOLERANCE: f64 = 3e-3;
/// A face counts if it is up to so many times as safe as the worst, and so does a later or an earlier dip.
const RIVAL: f64 = 1.5;
const CLOSE_RIVAL: f64 = 1.15;
const MOST_DIPS: usize = 3;
/// A reported time stands for a dip if its FS is within this share.
const AS_LOW: f64 = 0.002;

/// The seepage with all the times that must be analysed.
pub fn of_whole_event(
    section: &SlopeCase,
    seepage: &Seepage,
    instruction_set: InstructionSet,
) -> Result<Seepage, Problem> {
    if seepage.times.is_empty() || !seepage.is_whole_event {
        return Ok(seepage.clone());
    }
    let survey = Seepage {
        times: event_times(seepage),
        tolerance: seepage.tolerance.max(GUIDE_TOLERANCE),
        ..seepage.clone()
    };
    let flows = Flows::new(section, &survey, instruction_set)?;
    let history: Vec<[f64; 2]> =
        flows.waters(&flows.mean).iter().map(|water| by_face(section, water)).collect();
    let worst = history.as_flattened().iter().copied().fold(f64::INFINITY, f64::min);
    let is_reported = |instant: usize| seepage.times.contains(&survey.times[instant]);
    let mut times = seepage.times.clone();
    for face in 0..2 {
        let fs: Vec<f64> = history.iter().map(|faces| faces[face]).collect();
        let missed = dips(&fs).into_iter().filter(|&instant| {
            fs[instant] <= RIVAL * worst && !is_stood_for(&fs, instant, &is_reported)
        });
        times.extend(missed.map(|instant| survey.times[instant]));
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(Seepage { times, ..seepage.clone() })
}

/// The least FS of the mean soil to the left and to the right: on the study's own surface, or else by circles.
fn by_face(section: &SlopeCase, water: &Arc<Water>) -> [f64; 2] {
    let wet = section.in_water(water);
    let found = match &wet.analysis {
        Analysis::Slices(settings) if matches!(settings.target, Target::Given(_)) => {
            Vec::from_iter(
                Slices::new(&wet, settings, true)
                    .and_then(|slices| slices.solution(&Realisation::of_mean_soil(&wet))),
            )
        }
        _ => Slices::circles(&wet, RIVAL),
    };
    [false, true].map(|falls_right| {
        let on_it = found.iter().filter(|own| (own.slip.exit_x > own.slip.entry_x) == falls_right);
        on_it.map(|own| own.fs).fold(f64::INFINITY, f64::min)
    })
}

/// The places of the least value, and of the other local minima that come close to it.
fn dips(fs: &[f64]) -> Vec<usize> {
    let is_a_dip = |&k: &usize| {
        fs[k].is_finite()
            && (k == 0 || fs[k] < fs[k - 1])
            && fs.get(k + 1).is_none_or(|&next| fs[k] <= next)
    };
    let mut dips: Vec<usize> = (0..fs.len()).filter(is_a_dip).collect();
    dips.sort_by(|&a, &b| fs[a].total_cmp(&fs[b]));
    let mut kept: Vec<usize> = Vec::new();
    for dip in dips {
        // The searches' noise makes ripples, which are no dips of their own.
        if kept.first().is_none_or(|&least| fs[dip] <= CLOSE_RIVAL * fs[least])
            && !is_stood_for(fs, dip, &|other| kept.contains(&other))
        {
            kept.push(dip);
        }
    }
    kept.truncate(MOST_DIPS);
    kept
}

/// Whether FS stays as low as at a `dip` all the way to an instant that is taken already.
fn is_stood_for(fs: &[f64], dip: usize, is_taken: &dyn Fn(usize) -> bool) -> bool {
    let is_as_low = |&instant: &usize| fs[instant] <= (1.0 + AS_LOW) * fs[dip];
    (dip..fs.len()).take_while(is_as_low).chain((0..dip).rev().take_while(is_as_low)).any(is_taken)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_floods_make_two_dips_and_a_ripple_makes_none() {
        assert_eq!(dips(&[1.5, 1.2, 1.1001, 1.1003, 1.1, 1.4, 1.15, 1.45, 1.4, 1.5]), [4, 6]);
        assert_eq!(dips(&[1.5, 1.4, 1.3]), [2]);
        assert!(dips(&[f64::INFINITY; 3]).is_empty());
    }
}
