//! The kh at which each realisation's factor of safety is one.
//!
//! From the realisation's own result it takes one to three more analyses. Those of several realisations
//! go through the lanes together.

use std::collections::VecDeque;
use std::sync::Arc;

use slipfield_methods::{
    self as methods, Finding, MeshCache, Realisation, RealisationQueue, StabilityMethod,
};
use slipfield_notes::Error;
use slipfield_outcome::{Outcome, Status};
use slipfield_reliability::Trial;
use slipfield_settings::elements::Method;
use slipfield_slope::Magnitude;
use slipfield_study::Shaking;

use super::follow_up::{FollowUp, Pending, Primary};
use crate::kh_search::{KhPrecision, KhSearch};

/// The mean soil is first tried at this kh.
const TRIAL_KH: f64 = 0.15;

/// Stands for no shaking, since a factor may not be zero.
const LEAST_KH: f64 = 1e-9;
const PRECISION: KhPrecision = KhPrecision {
    near: 0.01,
    near_with_gradient: 0.03,
    shortest_step: 0.004,
    narrowest_bracket: 5e-4,
};
/// An analysis that did not converge may still steer, if its FS is this far from one.
const CLEAR: f64 = 0.1;

const MOST_ANALYSES: usize = 25;

pub struct Yielding {
    method: Box<dyn StabilityMethod>,
    shaking: Arc<Shaking>,
    /// The study's kh, at which each realisation was solved.
    own_kh: f64,
    /// The method is set up for this, near the mean soil's yield coefficient, and each realisation scales it.
    reference_kh: f64,
    has_cheap_gradient: bool,
    /// How fast 1 / FS rises with kh at the mean values, as a share of its value at rest.
    growth: f64,
}

/// One realisation's search.
struct Search {
    root: KhSearch,
    analyses: usize,
    /// No verdict rests on an analysis, so it is not made closer near one, unless it then fails to converge.
    is_rough: bool,
}

/// Gives each search's next analysis to a lane as soon as its last has ended.
struct Searches<'a> {
    yielding: &'a Yielding,
    solved: &'a [(Realisation, f64)],
    searches: Vec<Search>,
    ready: VecDeque<usize>,
    shaken: Option<Realisation>,
    is_cancelled: &'a dyn Fn() -> bool,
}

impl Yielding {
    /// Sets up the search; none unless the case has an earthquake's record.
    pub fn new(
        Primary { case, sampler, .. }: Primary,
        meshes: &mut MeshCache,
    ) -> Result<Option<Self>, Error> {
        let Some((section, shaking)) = case.section().zip(case.shaking.clone()) else {
            return Ok(None);
        };
        let mut build = |kh: f64| methods::build(&case.with_kh(kh), meshes);
        let first = build(TRIAL_KH)?;
        let mean = Realisation { is_mean: false, ..Realisation::mean(case) };
        let [still, moved] = [0.0, TRIAL_KH]
            .map(|kh| first.solve(&at(&mean, kh, TRIAL_KH)).map_or(f64::NAN, |found| found.fs));
        let growth = ((still / moved - 1.0) / TRIAL_KH).max(0.1);
        let reference_kh =
            if still.is_finite() { ((still - 1.0) / growth).clamp(0.02, 1.0) } else { TRIAL_KH };
        let mut method = build(reference_kh)?;
        sampler.prepare(&mut *method, false).map_err(|problem| case.error(problem))?;
        Ok(Some(Self {
            method,
            shaking,
            own_kh: section.slope.conditions.external.seismic.horizontal,
            reference_kh,
            has_cheap_gradient: case
                .elements()
                .is_some_and(|own| own.settings.method == Method::Collapse)
                && case.seepage().is_none()
                && section.groundwater.random.is_empty(),
            growth,
        }))
    }

    /// The yield coefficient of some realisations, each given with its FS or NaN. It is zero for one that
    /// fails at rest, and NaN where none was found.
    fn coefficients(
        &self,
        solved: &[(Realisation, f64)],
        is_cancelled: &dyn Fn() -> bool,
    ) -> Vec<f64> {
        let begin = |(realisation, fs): &(Realisation, f64)| {
            let mut root = KhSearch::new(self.reference_kh, self.growth, PRECISION);
            if fs.is_finite() {
                let drawn = realisation.factors.iter().find(|factor| factor.0 == Magnitude::Kh);
                root.kh = self.own_kh * drawn.map_or(1.0, |factor| factor.1);
                root.take(*fs, None);
            }
            Search { root, analyses: 0, is_rough: self.has_cheap_gradient }
        };
        let searches: Vec<Search> = solved.iter().map(begin).collect();
        let ready = (0..solved.len()).filter(|&k| !searches[k].root.is_done).collect();
        let mut queue =
            Searches { yielding: self, solved, searches, ready, shaken: None, is_cancelled };
        // A search that an error cuts short is not done, and so gives NaN.
        let _ = self.method.drain(&mut queue);
        let answer = |Search { root, .. }: &Search| if root.is_done { root.kh } else { f64::NAN };
        queue.searches.iter().map(answer).collect()
    }
}

impl FollowUp for Yielding {
    fn is_needed(&self, _: Primary, pending: &Pending) -> bool {
        !pending.trial.wants_gradient
    }

    fn apply(&self, primary: Primary, batch: &mut [&mut Pending], is_cancelled: &dyn Fn() -> bool) {
        let overstatement = primary.mesh_allowance.overstatement;
        let solved = |pending: &&mut Pending| {
            let Outcome { fs, status, .. } = pending.evaluation.outcome;
            let mut realisation = primary.sampler.realisation_of(&pending.inputs);
            realisation.model_factor /= overstatement;
            (realisation, if status == Status::Converged { fs / overstatement } else { f64::NAN })
        };
        let coefficients =
            self.coefficients(&Vec::from_iter(batch.iter().map(solved)), is_cancelled);
        for (pending, coefficient) in batch.iter_mut().zip(coefficients) {
            let [forward, reversed] = self.shaking.record.displacements(coefficient);
            pending.evaluation.outcome.yield_coefficient = coefficient;
            pending.evaluation.outcome.displacement = forward.max(reversed);
        }
    }
}

impl RealisationQueue for Searches<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let id = self.ready.pop_front()?;
        let Search { root: KhSearch { kh, .. }, is_rough, .. } = self.searches[id];
        let wants_gradient = self.yielding.has_cheap_gradient;
        let shaken = self.shaken.insert(at(&self.solved[id].0, kh, self.yielding.reference_kh));
        Some((Trial { wants_gradient, is_rough, ..Trial::new(id as u64) }, shaken))
    }

    fn finish(&mut self, id: u64, found: Finding) {
        let id = id as usize;
        let search = &mut self.searches[id];
        let fs = self.solved[id].0.model_factor * found.fs;
        let is_clear = (fs - 1.0).abs() >= CLEAR;
        let is_doubtful = found.status.is_unconverged() && !is_clear;
        search.analyses += 1;
        if is_doubtful && search.is_rough {
            search.is_rough = false;
        } else {
            // The last factor is that of kh.
            let by_factor = found.gradient.and_then(|gradient| gradient.factors.last().copied());
            let rate = by_factor
                .filter(|_| search.root.kh > PRECISION.shortest_step)
                .map(|rate| -rate / (self.yielding.reference_kh * found.fs * fs));
            search.root.take(if is_doubtful { f64::NAN } else { fs }, rate);
        }
        if !search.root.is_done && search.analyses < MOST_ANALYSES {
            self.ready.push_front(id);
        }
    }

    fn is_cancelled(&self) -> bool {
        (self.is_cancelled)()
    }
}

fn at(realisation: &Realisation, kh: f64, reference_kh: f64) -> Realisation {
    let mut shaken = realisation.clone();
    shaken.factors.retain(|factor| factor.0 != Magnitude::Kh);
    shaken.factors.push((Magnitude::Kh, kh.max(LEAST_KH) / reference_kh));
    shaken
}
