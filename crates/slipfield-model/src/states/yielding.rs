//! The kh at which each realisation's factor of safety is one.
//!
//! 1 / FS is nearly straight in kh, so from the realisation's own result it takes one to three
//! more analyses, by Newton's steps where the gradient is cheap and by secants elsewhere. Those of
//! several realisations go through the lanes together.

use std::collections::VecDeque;
use std::sync::Arc;

use slipfield_methods::{
    self as methods, Finding, MeshCache, Realisation, RealisationQueue, StabilityMethod,
};
use slipfield_outcome::{Error, Outcome, Status};
use slipfield_reliability::Trial;
use slipfield_settings::elements::Method;
use slipfield_slope::{Magnitude, Seismic};
use slipfield_study::Shaking;

use super::follow_up::{FollowUp, Pending, Primary};

/// The mean soil is first tried at this kh.
const TRIAL_KH: f64 = 0.15;

/// Stands for no shaking, since a factor may not be zero.
const LEAST_KH: f64 = 1e-9;
/// Once 1 / FS is this near to one, a last step is taken without an analysis.
const NEAR: f64 = 0.01;
const NEAR_WITH_GRADIENT: f64 = 0.03;
/// An analysis that did not converge may still steer, if its FS is this far from one.
const CLEAR: f64 = 0.1;
/// A secant over a shorter step would be mostly the solver's noise.
const SHORTEST_STEP: f64 = 0.004;
/// A bracket this narrow is the answer, as it must be where FS jumps.
const NARROWEST_BRACKET: f64 = 5e-4;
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
    /// The next kh to try, or the answer.
    kh: f64,
    is_done: bool,
    /// The latest kh, with its 1 / FS.
    latest: Option<[f64; 2]>,
    slope: Option<f64>,
    /// The greatest kh that it stood, and the least at which it failed.
    bracket: [Option<f64>; 2],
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
    /// None unless the case has a record.
    pub fn new(
        Primary { case, sampler, .. }: Primary,
        meshes: &mut MeshCache,
    ) -> Result<Option<Self>, Error> {
        let Some((section, shaking)) = case.section().zip(case.shaking.clone()) else {
            return Ok(None);
        };
        let mut build = |kh: f64| methods::build(&case.with_kh(kh), meshes);
        let (first, mean) =
            (build(TRIAL_KH)?, Realisation { is_mean: false, ..Realisation::mean(case) });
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
            let mut search = Search {
                kh: self.reference_kh,
                is_done: false,
                latest: None,
                slope: None,
                bracket: [None; 2],
                analyses: 0,
                is_rough: self.has_cheap_gradient,
            };
            if fs.is_finite() {
                let drawn = realisation.factors.iter().find(|factor| factor.0 == Magnitude::Kh);
                search.kh = self.own_kh * drawn.map_or(1.0, |factor| factor.1);
                search.take(*fs, None, self.growth);
            }
            search
        };
        let searches: Vec<Search> = solved.iter().map(begin).collect();
        let ready = (0..solved.len()).filter(|&k| !searches[k].is_done).collect();
        let mut queue =
            Searches { yielding: self, solved, searches, ready, shaken: None, is_cancelled };
        // A search that an error cuts short is not done, and so gives NaN.
        let _ = self.method.drain(&mut queue);
        let answer = |search: &Search| if search.is_done { search.kh } else { f64::NAN };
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
        let Search { kh, is_rough, .. } = self.searches[id];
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
                .filter(|_| search.kh > SHORTEST_STEP)
                .map(|rate| -rate / (self.yielding.reference_kh * found.fs * fs));
            search.take(if is_doubtful { f64::NAN } else { fs }, rate, self.yielding.growth);
        }
        if !search.is_done && search.analyses < MOST_ANALYSES {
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

impl Search {
    /// Takes in FS at the present kh, with any `rate` of 1 / FS there, and chooses the next.
    fn take(&mut self, fs: f64, rate: Option<f64>, growth: f64) {
        if fs.is_nan() {
            (self.kh, self.is_done) = (f64::NAN, true);
            return;
        }
        let (kh, load) = (self.kh, 1.0 / fs.max(0.05));
        self.bracket[usize::from(load >= 1.0)] = Some(kh);
        let secant =
            self.latest.replace([kh, load]).filter(|before| (kh - before[0]).abs() > SHORTEST_STEP);
        let secant = secant.map(|before| (load - before[1]) / (kh - before[0]));
        let rate = rate.filter(|&rate| rate > 0.0);
        self.slope = rate.or(secant.filter(|&slope| slope > 0.0)).or(self.slope);
        let next = kh + (1.0 - load) / self.slope.unwrap_or(load * growth / (1.0 + growth * kh));
        let (low, high) =
            (self.bracket[0].unwrap_or(0.0), self.bracket[1].unwrap_or(Seismic::GREATEST_KH));
        // Near zero a small error is a large share, and failing at rest must be seen and not foretold.
        let near = if rate.is_some() { NEAR_WITH_GRADIENT } else { NEAR };
        let is_near = (load - 1.0).abs() < near && self.slope.is_some() && next > 0.0;
        self.is_done = is_near || high - low < NARROWEST_BRACKET;
        let is_closed = self.bracket.iter().all(Option::is_some);
        let is_short = (next - kh).abs() <= 2.0 * SHORTEST_STEP;
        let is_inside = low < next && next < high;
        let wanted = if self.is_done {
            next
        } else if is_closed && (is_short || !is_inside) {
            (low + high) / 2.0
        } else if is_short {
            kh + (2.0 * SHORTEST_STEP).copysign(next - kh)
        } else {
            next
        };
        self.kh = wanted.max(low).min(high);
    }
}
