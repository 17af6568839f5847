//! Where one more sounding is expected to tell most about failure.

mod found;
mod sounding;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;

use rayon::prelude::*;
use slipfield_field::{Cells, Inputs};
use slipfield_methods::{self as methods, MeshCache};
use slipfield_model::Sampler;
use slipfield_notes::{Code, Error, Noted};
use slipfield_reliability::{Information, Mixture, Sampling};
use slipfield_run::estimators::Sample;
use slipfield_run::{KeptRuns, Progress, StoredRun, no_proposal, setup, threads};
use slipfield_study::{Case, Setting, SlopeCase, verticals};

use crate::Study;
use crate::study::without_record;
pub use found::{Drill, DrillPlace};
use sounding::Reading;

const DEFAULT_PLACES: u32 = 25;
const MOST_PLACES: usize = 200;
/// So many realisations are drawn by importance sampling, and solved.
const REALISATIONS: u64 = 12_000;
/// So many more are only drawn, for the covariance of the readings.
const PLAIN_DRAWS: u64 = 4000;
const PLAIN: Sampling = Sampling::Independent { seed: u64::MAX - 1 };
/// With a rougher pf than this, there are too few failures to rank by.
const ROUGH_COV: f64 = 0.1;
/// Keeps the covariance of readings that hardly differ from being singular.
const LEAST_ERROR: f64 = 1e-3;

/// Which soundings [`drill`] weighs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DrillOptions {
    /// The x of each. Default: 25 places, evenly along the section.
    pub at: Vec<f64>,
    /// How far under the ground each goes. Default: to the base.
    pub depth: Option<f64>,
    /// The error of measuring one cell's strength, as a share of its standard deviation. Default 0.2.
    pub error: f64,
    /// Where the run's results file is kept, so that it can carry on. Default: it is not kept.
    pub folder: Option<PathBuf>,
    /// The threads of the run, as [`RunOptions`](crate::RunOptions) has them.
    pub threads: Option<NonZeroUsize>,
}

impl Default for DrillOptions {
    fn default() -> Self {
        Self { at: Vec::new(), depth: None, error: 0.2, folder: None, threads: None }
    }
}

/// Ranks places for the next sounding, given the study's observations and without its sweep. None if
/// `watch` breaks.
pub fn drill(
    study: &Study,
    options: &DrillOptions,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Option<Drill>, Error> {
    let base = study.0.base();
    base.refuse_a_solid("drill")?;
    let has_field = |section: &&SlopeCase| {
        section.materials.iter().any(|own| own.set.field.is_some() && !own.varying.is_empty())
    };
    let section = base.section().filter(has_field).ok_or_else(|| {
        Error::bad_input(
            "without a random field one place is as good as another; give the slope a \"field\"",
        )
    })?;
    let places = places(section, options)?;
    let sampled = for_sampling(base)?;
    setup::check_all(sampled.cases(), options.threads)?;
    let runs = KeptRuns::new(options.folder.as_deref(), options.threads)?;
    let Some(summary) = runs.run(&sampled, &mut watch)? else { return Ok(None) };
    let point = &summary.points[0];
    let pf = point.pf.filter(|&pf| pf > 0.0 && pf < 1.0).ok_or_else(|| {
        Error::bad_input(
            "every realisation fails, or none does, so a sounding would change nothing",
        )
    })?;
    let run = StoredRun::open(&runs.file(&sampled))?;
    let found = threads::workers(options.threads)?.install({
        let draws = Draws::of(&run)?;
        let places = &places;
        move || draws.weigh(pf, places, options)
    })?;
    let left_out = [
        (
            base.reliability.survival.is_some(),
            Code::SurvivedState.warning("The state that the slope has stood is not allowed for."),
        ),
        (
            point.pf_cov > Some(ROUGH_COV),
            Code::FewSamples.warning("Few failures were seen, so the ranking is rough."),
        ),
    ];
    let notes = left_out.into_iter().filter(|note| note.0).map(|note| note.1);
    let warnings = notes.chain(study.note_of_sweep()).chain(point.notes()).collect();
    Ok(Some(Drill::new(section, pf, places.into_iter().zip(found).collect(), warnings)))
}

fn places(section: &SlopeCase, options: &DrillOptions) -> Result<Vec<f64>, Error> {
    let [left, right] = section.slope.surface().ends().map(|end| end[0]);
    if let Some(x) = options.at.iter().find(|x| !(left..=right).contains(x)) {
        return Err(Error::bad_input(format!(
            "x = {x} is outside the section, which runs from {left} to {right}"
        )));
    } else if options.at.len() > MOST_PLACES {
        return Err(Error::bad_input(format!(
            "there are more places than the limit of {MOST_PLACES}"
        )));
    } else if !(0.0..=100.0).contains(&options.error)
        || options.depth.is_some_and(|depth| depth.is_nan() || depth <= 0.0)
    {
        return Err(Error::bad_input(
            "a sounding's depth must be positive, and its error from 0 to 100",
        ));
    }
    let even = verticals(&section.slope, DEFAULT_PLACES);
    let mut places = if options.at.is_empty() { even.collect() } else { options.at.clone() };
    places.sort_by(f64::total_cmp);
    places.dedup();
    Ok(places)
}

/// The study with only what it takes to see many failures.
fn for_sampling(base: &Case) -> Result<slipfield_study::Study, Error> {
    let mut study = base.typed();
    let own = study["reliability"].take();
    study["reliability"] = serde_json::json!({
        "method": "importance", "resolve": "failures", "realisations": REALISATIONS,
        "seed": own["seed"], "model_factor": own["model_factor"],
    });
    let settings = [without_record(base), vec![Setting::removing("hazard")]].concat();
    Ok(slipfield_study::Study::from_value(study, &settings)?)
}

/// What it takes to draw a run's failures again.
struct Draws {
    case: Case,
    sample: Sample,
    mixture: Option<Mixture>,
    /// The index of each failure, with its weight.
    failures: Vec<(u64, f64)>,
}

impl Draws {
    fn of(run: &StoredRun) -> Result<Self, Error> {
        let (case, sample) = run.sampled(0)?.ok_or_else(no_proposal)?;
        let mut failures = Vec::new();
        for (outcome, index) in run.file.outcomes(0, 1).zip(0..) {
            let outcome = outcome?;
            let share = run.failing_share(0, &outcome);
            failures.extend((share > 0.0).then_some((index, share * outcome.weight)));
        }
        Ok(Self { case, sample, mixture: run.mixture(0)?, failures })
    }

    /// None for a place where nothing random would be measured.
    fn weigh(
        &self,
        pf: f64,
        places: &[f64],
        options: &DrillOptions,
    ) -> Result<Vec<Option<Information>>, Error> {
        let Some(section) = self.case.section() else { return Ok(Vec::new()) };
        let method = methods::build(&self.case.steady_case(), &mut MeshCache::default())?;
        let cells: Vec<Option<Cells>> =
            (0..section.materials.len()).map(|number| method.cells(number)).collect();
        let sampler = Sampler::for_method(&self.case, &*method, Inputs::Normals)?;
        let sound = |&x: &f64| {
            let lowest =
                section.slope.surface().elevation(x) - options.depth.unwrap_or(f64::INFINITY);
            sounding::readings(section, &cells, x, lowest)
        };
        let soundings: Vec<Vec<Reading>> = places.iter().map(sound).collect();
        let measure = |sampling: Sampling, index: u64| -> Vec<f32> {
            let soils = sampler.measurable(sampling, index);
            soundings.iter().flatten().map(|reading| reading.of(&soils) as f32).collect()
        };
        let weighted = self.sample.sampling(self.mixture.as_ref()).ok_or_else(no_proposal)?;
        let plain: Vec<Vec<f32>> =
            (0..PLAIN_DRAWS).into_par_iter().map(|index| measure(PLAIN, index)).collect();
        let failed: Vec<Vec<f32>> =
            self.failures.par_iter().map(|&(index, _)| measure(weighted, index)).collect();
        let mean = |half: usize, k: usize| {
            let own = || failed.iter().zip(&self.failures).skip(half).step_by(2);
            own().map(|(values, (_, weight))| weight * f64::from(values[k])).sum::<f64>()
                / own().map(|(_, (_, weight))| weight).sum::<f64>()
        };
        let mut first = 0;
        let weigh = |readings: &Vec<Reading>| {
            let own = first..first + readings.len();
            first = own.end;
            let plain: Vec<Vec<f64>> = plain
                .iter()
                .map(|draw| draw[own.clone()].iter().map(|&value| value.into()).collect())
                .collect();
            let errors: Vec<f64> = readings
                .iter()
                .map(|reading| options.error.max(LEAST_ERROR) * reading.spread)
                .collect();
            let means = [0, 1].map(|half| own.clone().map(|k| mean(half, k)).collect());
            (!own.is_empty()).then(|| Information::of(pf, &plain, &errors, &means)).flatten()
        };
        Ok(soundings.iter().map(weigh).collect())
    }
}
