//! The value of one number at which a study meets a target reliability.

mod found;

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;

use serde_json::Value;
use slipfield_model::warnings;
use slipfield_notes::{Error, ErrorKind, Note, Noted};
use slipfield_reliability::{probability_of, reliability_index};
use slipfield_run::{KeptRuns, Progress, setup};
use slipfield_study::{Case, EstimatorName, Setting};

use crate::Study;
use crate::study::without_record;
pub use found::{Design, DesignTrial};

const MOST_TRIALS: usize = 12;
const MOST_BETA: f64 = 8.0;
/// Unless the study has a target, each trial samples until pf has this COV, or up to so many realisations.
const TRIAL_COV: f64 = 0.1;
const MOST_REALISATIONS: u64 = 20_000;

/// What [`design`] looks for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DesignOptions {
    /// The dotted path of the number. For a random value, its mean is varied.
    pub vary: String,
    /// The ends of its range.
    pub between: [f64; 2],
    /// The reliability index to be met.
    pub beta: f64,
    /// Where each trial's results file is kept, so that a search can carry on. Default: none are kept.
    pub folder: Option<PathBuf>,
    /// The threads of each trial, as [`RunOptions`](crate::RunOptions) has them.
    pub threads: Option<NonZeroUsize>,
}

impl DesignOptions {
    /// The options for a target reliability index.
    pub fn new(vary: &str, between: [f64; 2], beta: f64) -> Self {
        Self { vary: vary.into(), between, beta, folder: None, threads: None }
    }

    /// The options for a target probability of failure.
    pub fn for_pf(vary: &str, between: [f64; 2], pf: f64) -> Result<Self, Error> {
        let beta = reliability_index(pf).ok_or_else(|| {
            Error::bad_input(format!("the target pf must be between 0 and 1, but is {pf}"))
        })?;
        Ok(Self::new(vary, between, beta))
    }
}

/// Runs the study at values that close in on the target, all with the same random numbers. With a
/// hazard the target is for its period, and otherwise any sweep is left out. If `watch` breaks, the
/// trials so far are returned, and the design is not `complete`.
pub fn design(
    study: &Study,
    options: &DesignOptions,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Design, Error> {
    let search = Search::new(study, options)?;
    let [low, high] = search.range;
    // A fault at either end is found before any work is done.
    for end in search.range {
        setup::check_all(search.study_at(end)?.cases(), options.threads)
            .map_err(|error| search.placed(end, error))?;
    }
    let mut trials = Vec::new();
    let mut done = 0;
    let mut next = Some(low);
    while let Some(value) = next.filter(|_| trials.len() < MOST_TRIALS) {
        let before = done;
        let point = trials.len();
        let trial = search.trial(value, &mut |progress| {
            done = before + progress.done;
            watch(Progress::new(done, before + progress.total, point))
        })?;
        let Some(trial) = trial else {
            return Ok(Design::unfinished(search.path, options.beta, trials));
        };
        trials.push(trial);
        next = next_value(&trials, [low, high], options.beta);
    }
    let mut design = Design::concluded(search.path, options.beta, trials);
    design.note(search.notes);
    Ok(design)
}

/// None once a trial is near enough, or there is no sign of the target in the range.
fn next_value(trials: &[DesignTrial], [low, high]: [f64; 2], target: f64) -> Option<f64> {
    if trials.len() == 1 {
        return Some(high);
    }
    let Some([a, b]) = found::bracket(trials, target) else {
        // The best value of a berm or an anchor may lie between two that are not enough.
        return (trials.len() == 2).then_some((low + high) / 2.0);
    };
    if [a, b].iter().any(|trial| trial.is_near(target)) || b.value - a.value < 1e-4 * (high - low) {
        return None;
    }
    let crossing = |[a, b]: [&DesignTrial; 2]| {
        Some(a.value + (b.value - a.value) * (target - a.beta?) / (b.beta? - a.beta?))
    };
    // The two trials that are nearest the target do not stall at one end, as the bracket's own can.
    let mut nearest: Vec<&DesignTrial> = trials.iter().collect();
    nearest.sort_by(|a, b| a.miss(target).total_cmp(&b.miss(target)));
    let guesses = [[nearest[0], nearest[1]], [a, b]].into_iter().filter_map(crossing);
    let inside = guesses.into_iter().find(|&value| a.value < value && value < b.value);
    Some(inside.unwrap_or((a.value + b.value) / 2.0))
}

struct Search {
    /// The study as JSON, and the settings that every trial has.
    typed: Value,
    settings: Vec<Setting>,
    path: String,
    range: [f64; 2],
    runs: KeptRuns,
    notes: Vec<Note>,
}

impl Search {
    fn new(study: &Study, options: &DesignOptions) -> Result<Self, Error> {
        let base = study.0.base();
        let [a, b] = options.between;
        if !(a - b).is_normal() {
            return Err(Error::bad_input("the range needs two different numbers"));
        } else if !(0.0..=MOST_BETA).contains(&options.beta) {
            return Err(Error::bad_input(format!(
                "the target beta must be from 0 to {MOST_BETA} (a pf from 0.5 to {:.0e}), but is {}",
                probability_of(MOST_BETA),
                options.beta
            )));
        } else if !study.0.cases().iter().any(Case::is_random) {
            return Err(Error::bad_input(
                "nothing in this study is random; give a property a \"cov\" or \"sd\"",
            ));
        }
        let has_hazard = base.hazard.is_some();
        let typed =
            if has_hazard { study.0.self_contained() } else { base.typed_with_fixed_groups() };
        let path = varied(base, &options.vary)?;
        let notes = [
            study.note_of_sweep().filter(|_| !has_hazard),
            warnings::of_survival_at_every_value(base, &path),
        ];
        Ok(Self {
            typed,
            settings: [sampling(base), without_record(base)].concat(),
            path,
            range: [a.min(b), a.max(b)],
            runs: KeptRuns::new(options.folder.as_deref(), options.threads)?,
            notes: notes.into_iter().flatten().collect(),
        })
    }

    fn study_at(&self, value: f64) -> Result<slipfield_study::Study, Error> {
        let settings = [&self.settings[..], &[Setting::new(&self.path, value)]].concat();
        let study = slipfield_study::Study::from_value(self.typed.clone(), &settings);
        study.map_err(|error| self.placed(value, error.into()))
    }

    fn placed(&self, value: f64, error: Error) -> Error {
        match error.kind() {
            ErrorKind::BadInput => {
                Error::bad_input(format!("with {} = {value}: {}", self.path, error.cause()))
            }
            _ => error,
        }
    }

    /// None if it was stopped.
    fn trial(
        &self,
        value: f64,
        watch: &mut dyn FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Option<DesignTrial>, Error> {
        let ran = self.runs.run(&self.study_at(value)?, watch);
        let Some(summary) = ran.map_err(|error| self.placed(value, error))? else {
            return Ok(None);
        };
        let cause = if summary.hazards.is_empty() {
            "the run gave no pf"
        } else {
            "the sweep has several fragility curves; choose one with --set"
        };
        DesignTrial::of(value, &summary)
            .map(Some)
            .ok_or_else(|| self.placed(value, Error::bad_input(cause)))
    }
}

/// Setting a number in place of a random value would drop its spread, so its mean is varied.
fn varied(case: &Case, path: &str) -> Result<String, Error> {
    match case.typed_at(path) {
        (path, None | Some(Value::Number(_))) => Ok(path),
        (path, Some(value)) if value.get("mean").is_some() => Ok(format!("{path}.mean")),
        (path, Some(_)) => Err(Error::bad_input(format!(
            "{path} is not one number; name one within it, as in slope.surface.2.0 for the x of the ground's third point"
        ))),
    }
}

/// Plain sampling sees too few failures at a code's target, so importance sampling takes its place.
fn sampling(case: &Case) -> Vec<Setting> {
    use EstimatorName::{Importance, LatinHypercube, MonteCarlo};
    if !matches!(case.reliability.method, MonteCarlo | LatinHypercube | Importance) {
        return Vec::new();
    }
    let cov = case.reliability.target_cov.unwrap_or(TRIAL_COV);
    let most = (MOST_REALISATIONS as f64 * (TRIAL_COV / cov).powi(2)).clamp(1e3, 1e8).round();
    vec![
        Setting::new("reliability.method", "importance"),
        Setting::new("reliability.resolve", "failures"),
        Setting::new("reliability.target_cov", cov),
        Setting::new("reliability.realisations", most as u64),
    ]
}
