//! Journals a run's work as it comes in.

use std::time::{Duration, Instant};

use slipfield_notes::Error;
use slipfield_outcome::Outcome;
use slipfield_store::{Entry, Journal, MeshTables, Proposal, Setup};

use super::plan::Plan;
use super::resume_index::ResumeIndex;
use crate::PointSummary;
use crate::pilot_log::PilotLog;

/// The longest that finished work waits before it is journalled.
const CHECKPOINT_PERIOD: Duration = Duration::from_millis(500);
/// However fast the trials, an entry's outcomes then stay in the cache while its columns are gathered.
const MAX_BLOCK: usize = 4096;

pub struct CheckpointWriter<'a> {
    journal: &'a mut Journal,
    /// Kept in step with the journal.
    pub index: &'a mut ResumeIndex,
    /// The next outcomes of the point in hand.
    pub outcomes: Vec<Outcome>,
    /// Its adaptive estimator's trials, by id.
    pub trials: Vec<(u64, Outcome)>,
    /// The analyses toward its setup.
    pub pilot_log: PilotLog,
    latest_mesh: Option<MeshTables>,
    saved_at: Instant,
}

impl<'a> CheckpointWriter<'a> {
    /// Begins a run in the journal.
    pub fn start(
        journal: &'a mut Journal,
        index: &'a mut ResumeIndex,
        plan: &Plan,
    ) -> Result<Self, Error> {
        let start = Entry::Start { manifest: plan.manifest.clone(), afresh: index.file.is_none() };
        index.plan = Some(plan.clone());
        let mut writer = Self {
            journal,
            index,
            outcomes: Vec::new(),
            trials: Vec::new(),
            pilot_log: PilotLog::default(),
            latest_mesh: None,
            saved_at: Instant::now(),
        };
        writer.append(&start)?;
        Ok(writer)
    }

    /// A mesh is journalled once for all the consecutive points that share it.
    pub fn save_setup(
        &mut self,
        point: usize,
        setup: Setup,
        mesh: Option<MeshTables>,
        proposal: Option<Proposal>,
    ) -> Result<(), Error> {
        // The setup holds all that those analyses were made for.
        self.pilot_log = PilotLog::default();
        if let Some(proposal) = proposal {
            self.append(&Entry::Proposal { point: point as u32, proposal })?;
        }
        if let Some(mesh) = mesh.filter(|mesh| Some(mesh) != self.latest_mesh.as_ref()) {
            self.append(&Entry::Mesh(mesh.clone()))?;
            self.latest_mesh = Some(mesh);
        }
        self.append(&Entry::Setup { point: point as u32, setup })
    }

    pub fn save_summary(&mut self, point: usize, summary: &PointSummary) -> Result<(), Error> {
        self.append(&Entry::Summary { point: point as u32, summary: serde_json::json!(summary) })
    }

    pub fn save_if_due(&mut self, point: usize) -> Result<(), Error> {
        let is_due = self.saved_at.elapsed() > CHECKPOINT_PERIOD
            || self.outcomes.len() + self.trials.len() > MAX_BLOCK;
        if is_due { self.save(point) } else { Ok(()) }
    }

    /// Journals the outcomes and the trials in hand.
    pub fn save(&mut self, point: usize) -> Result<(), Error> {
        self.saved_at = Instant::now();
        let trials = self.pilot_log.take_unsaved();
        if !trials.is_empty() {
            self.append(&Entry::Pilot { point: point as u32, trials })?;
        }
        if !self.outcomes.is_empty() {
            let outcomes = std::mem::take(&mut self.outcomes);
            self.append(&Entry::Outcomes {
                point: point as u32,
                first: self.index.count(point),
                outcomes,
            })?;
        }
        if !self.trials.is_empty() {
            let outcomes = std::mem::take(&mut self.trials);
            self.append(&Entry::Trials { point: point as u32, outcomes })?;
        }
        Ok(())
    }

    fn append(&mut self, entry: &Entry) -> Result<(), Error> {
        self.index.note(self.journal.append(entry)?, entry);
        Ok(())
    }
}
