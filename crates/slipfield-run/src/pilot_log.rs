//! Keeps the analyses that come before a sample, so that a run which is stopped among them has not made
//! them in vain. Each is known by its mesh and its inputs, so none can be taken for another.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use slipfield_model::{Evaluation, Model};
use slipfield_reliability::{Input, LimitState, Linearised, Plane, Safety, Trial, Trials};
use slipfield_store::{PilotPlane, PilotTrial};
use sprs::CsVecI;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The model's own analyses go under this size, which no other mesh has.
const OWN_MESH: f64 = 0.0;

/// The analyses that come before a sample. Its clones share their entries.
#[derive(Clone, Default)]
pub struct PilotLog {
    earlier: Arc<HashMap<u64, PilotTrial>>,
    unsaved: Arc<Mutex<Vec<PilotTrial>>>,
}

impl PilotLog {
    /// A log that holds what earlier runs journalled.
    pub fn new(earlier: Vec<PilotTrial>) -> Self {
        let earlier = earlier.into_iter().map(|trial| (trial.key, trial)).collect();
        Self { earlier: Arc::new(earlier), unsaved: Arc::default() }
    }

    /// For an analysis of these `normals`, on a mesh of this share of the study's element size.
    pub fn key(size: f64, normals: &[f32]) -> u64 {
        let bytes: Vec<u8> = normals.iter().flat_map(|normal| normal.to_le_bytes()).collect();
        xxh3_64_with_seed(&bytes, size.to_bits())
    }

    pub fn earlier(&self, key: u64) -> Option<&PilotTrial> {
        self.earlier.get(&key)
    }

    pub fn add(&self, trial: PilotTrial) {
        self.unsaved().push(trial);
    }

    /// What has been added since this was last called.
    pub fn take_unsaved(&self) -> Vec<PilotTrial> {
        std::mem::take(&mut self.unsaved())
    }

    fn unsaved(&self) -> MutexGuard<'_, Vec<PilotTrial>> {
        self.unsaved.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A model that solves only the trials that its pilot log lacks.
pub struct Logged<'a> {
    pub model: &'a Model,
    pub pilot_log: PilotLog,
}

/// What a pilot needs of a trial.
pub struct PilotOutcome {
    pub fs: f64,
    pub is_converged: bool,
    /// Under one for a failure, whatever the model's limit.
    safety: f64,
    plane: Option<Plane>,
}

impl Safety for PilotOutcome {
    #[expect(clippy::misnamed_getters, reason = "an estimator takes failure to be under one")]
    fn fs(&self) -> f64 {
        self.safety
    }
}

impl Linearised for PilotOutcome {
    fn into_plane(self) -> Option<Plane> {
        self.plane
    }
}

impl Logged<'_> {
    fn outcome(&self, PilotTrial { fs, is_converged, plane, .. }: PilotTrial) -> PilotOutcome {
        let plane = plane.and_then(|PilotPlane { distance, gap, places, parts }| {
            Some(Plane {
                direction: CsVecI::try_new(self.dimension(), places, parts).ok()?,
                distance,
                gap,
            })
        });
        PilotOutcome {
            fs,
            is_converged,
            safety: slipfield_model::safety(self.model.limit, fs),
            plane,
        }
    }
}

impl LimitState for Logged<'_> {
    type Outcome = PilotOutcome;

    fn inputs(&self) -> &[Input] {
        self.model.inputs()
    }

    fn evaluate(&self, trials: &mut dyn Trials<PilotOutcome>) {
        self.model.evaluate(&mut Unlogged { logged: self, trials, keys: HashMap::new() });
    }
}

/// One thread's trials, less those that are answered from the pilot log.
struct Unlogged<'a> {
    logged: &'a Logged<'a>,
    trials: &'a mut dyn Trials<PilotOutcome>,
    /// The key of each open trial, by its id.
    keys: HashMap<u64, u64>,
}

impl Trials<Evaluation> for Unlogged<'_> {
    fn next(&mut self, normals: &mut [f32]) -> Option<Trial> {
        loop {
            let trial = self.trials.next(normals)?;
            let key = PilotLog::key(OWN_MESH, normals);
            let Some(earlier) = self.logged.pilot_log.earlier(key) else {
                self.keys.insert(trial.id, key);
                return Some(trial);
            };
            self.trials.finish(trial.id, self.logged.outcome(earlier.clone()));
        }
    }

    fn finish(&mut self, id: u64, evaluation: Evaluation) {
        let Some(key) = self.keys.remove(&id) else { return };
        let fs = evaluation.outcome.fs;
        let is_converged = !evaluation.outcome.status.is_unconverged();
        let plane = evaluation.into_plane().map(|Plane { direction, distance, gap }| {
            let (places, parts) = direction.into_raw_storage();
            PilotPlane { distance, gap, places, parts }
        });
        let trial = PilotTrial { key, fs, is_converged, plane };
        // An analysis that ends after a stop may have been cut short.
        if !self.is_cancelled() {
            self.logged.pilot_log.add(trial.clone());
        }
        self.trials.finish(id, self.logged.outcome(trial));
    }

    fn is_cancelled(&self) -> bool {
        self.trials.is_cancelled()
    }
}
