//! The pf of each of a group of limit states, such as the times of a transient flow.

use slipfield_outcome::Outcome;
use slipfield_reliability::{Counts, Estimate, Moments};

use super::statistic::{Judged, count};
use crate::mesh_error;

/// The limit states whose FS one list of an outcome holds.
pub struct LimitStates {
    fs_of: fn(&Outcome) -> &[f32],
    each: Vec<LimitState>,
}

#[derive(Default, Clone)]
pub struct LimitState {
    on_mesh: Counts,
    refined: Counts,
    fs: Moments,
    has_unresolved: bool,
}

impl LimitStates {
    pub fn new(count: usize, fs_of: fn(&Outcome) -> &[f32]) -> Self {
        Self { fs_of, each: vec![LimitState::default(); count] }
    }

    /// An outcome that is undecided is so in every limit state.
    pub fn add(&mut self, judged: Judged) {
        let Judged { outcome, limits, .. } = judged;
        for (place, own) in self.each.iter_mut().enumerate() {
            let fs = (self.fs_of)(outcome).get(place).map_or(f64::NAN, |&fs| fs.into());
            own.has_unresolved |= !fs.is_finite();
            own.fs.add(fs, outcome.weight);
            if let Some(limits) = limits {
                mesh_error::count(limits, &mut own.refined, outcome, fs);
            }
            count(&mut own.on_mesh, outcome, judged.verdict(fs < 1.0));
        }
    }

    pub fn each(&self) -> &[LimitState] {
        &self.each
    }
}

impl LimitState {
    pub fn estimate(&self, is_refined: bool) -> Option<Estimate> {
        if is_refined { self.refined } else { self.on_mesh }.estimate()
    }

    /// None unless every realisation was resolved.
    pub fn fs_mean(&self) -> Option<f64> {
        self.fs.mean().filter(|_| !self.has_unresolved)
    }
}
