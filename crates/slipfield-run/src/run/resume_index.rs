//! Where the finished work of a run lies: in the results file, or in its journal.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde::Deserialize;
use serde_json::Value;
use slipfield_notes::Error;
use slipfield_outcome::Outcome;
use slipfield_store::{
    Entry, JournalReader, Manifest, MeshTables, PilotTrial, Proposal, ResultsReader, Setup,
};

use super::plan::Plan;
use crate::{PointSummary, formats, numerics};

pub type Outcomes<'a> = Box<dyn Iterator<Item = Result<Outcome, Error>> + 'a>;

pub struct ResumeIndex {
    path: PathBuf,
    pub file: Option<ResultsReader>,
    /// The file's own plan, if it holds all of that.
    complete_plan: Option<Plan>,
    /// What the latest run was meant to produce; none if there has been no run.
    pub plan: Option<Plan>,
    pub has_journal: bool,
    /// The work that has been done, by the identity of the points that it is for.
    work: HashMap<String, Work>,
    /// The offset of the latest mesh in the journal.
    latest_mesh: Option<u64>,
    /// Points mostly share their mesh, so the last one read is kept.
    last_read: RefCell<Option<(MeshPlace, Rc<MeshTables>)>>,
}

/// What has been done for the points that share an identity.
#[derive(Default, Clone)]
struct Work {
    /// The point of the results file that holds its first outcomes.
    stored_point: Option<usize>,
    /// The journal's entries that carry on from there.
    blocks: Vec<Block>,
    count: u64,
    /// The offsets of the journal's entries that hold its trials.
    trial_blocks: Vec<u64>,
    /// The offsets of the entries that hold its pilot's trials, by this revision of the numerics.
    pilot_blocks: Vec<u64>,
    summary: Option<Value>,
    setup: Option<(Setup, MeshPlace)>,
    /// The offset of the journal's entry that holds its proposal.
    proposal: Option<u64>,
    /// The oldest revision of the numerics that made any of it.
    numerics_revision: Option<u32>,
}

#[derive(Clone, Copy)]
struct Block {
    offset: u64,
    /// How many of its outcomes are already held.
    skip: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum MeshPlace {
    Nowhere,
    Journal { offset: u64 },
    File { point: usize },
}

impl Work {
    fn made_by(&mut self, revision: u32) {
        self.numerics_revision =
            Some(self.numerics_revision.map_or(revision, |oldest| oldest.min(revision)));
    }
}

impl ResumeIndex {
    pub fn empty(path: &Path) -> Self {
        Self {
            path: path.into(),
            file: None,
            complete_plan: None,
            plan: None,
            has_journal: false,
            work: HashMap::new(),
            latest_mesh: None,
            last_read: RefCell::new(None),
        }
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut journal = JournalReader::open(path)?;
        let mut entries = std::iter::from_fn(|| journal.as_mut()?.next_entry()).peekable();
        let afresh = matches!(entries.peek(), Some((_, Entry::Start { afresh: true, .. })));
        let mut index = if !afresh && path.exists() {
            Self::of_file(path, formats::open(path)?)
        } else {
            Self::empty(path)
        };
        for (offset, entry) in entries {
            index.note(offset, &entry);
        }
        Ok(index)
    }

    /// A file by itself, whatever its journal holds.
    pub fn of_file(path: &Path, file: ResultsReader) -> Self {
        let plan = Plan::stored(file.manifest.clone());
        let mut index = Self::empty(path);
        for (point, (identity, stored)) in plan.identities.iter().zip(&file.points).enumerate() {
            let work = index.work.entry(identity.clone()).or_default();
            // A point with gaps cannot be carried on.
            if stored.count >= work.count && !stored.has_gaps {
                let is_concluded =
                    stored.summary["complete"] == true && stored.summary["evaluations"] != 0;
                let place = |setup: &Setup| {
                    if setup.has_mesh { MeshPlace::File { point } } else { MeshPlace::Nowhere }
                };
                *work = Work {
                    stored_point: Some(point),
                    count: stored.count,
                    summary: is_concluded.then(|| stored.summary.clone()),
                    setup: stored.setup.as_ref().map(|setup| (setup.clone(), place(setup))),
                    numerics_revision: (stored.count > 0).then_some(stored.numerics_revision),
                    ..Work::default()
                };
            }
        }
        Self {
            complete_plan: file.complete.then(|| plan.clone()),
            plan: Some(plan),
            file: Some(file),
            ..index
        }
    }

    /// The results file, if it already holds all that a plan asks.
    pub fn file_that_fulfils(&self, plan: &Plan) -> Option<&ResultsReader> {
        self.file
            .as_ref()
            .filter(|_| self.complete_plan.as_ref().is_some_and(|own| own.matches(plan)))
    }

    /// Takes account of a journal entry.
    pub fn note(&mut self, offset: u64, entry: &Entry) {
        self.has_journal = true;
        let revision = self.plan.as_ref().map_or(0, |plan| plan.manifest.numerics_revision);
        let latest_mesh = self.latest_mesh;
        match entry {
            Entry::Start { manifest, .. } => self.replan(&formats::manifest(manifest)),
            Entry::Mesh(_) => self.latest_mesh = Some(offset),
            Entry::Pilot { point, .. } => {
                let Some(work) = self.work_mut(*point) else { return };
                work.pilot_blocks.extend((revision == numerics::REVISION).then_some(offset));
            }
            Entry::Proposal { point, .. } => {
                let Some(work) = self.work_mut(*point) else { return };
                work.proposal = Some(offset);
            }
            Entry::Setup { point, setup } => {
                let Some(work) = self.work_mut(*point) else { return };
                let place = latest_mesh
                    .filter(|_| setup.has_mesh)
                    .map(|offset| MeshPlace::Journal { offset });
                work.setup = Some((setup.clone(), place.unwrap_or(MeshPlace::Nowhere)));
            }
            Entry::Outcomes { point, first, outcomes } => {
                let Some(work) = self.work_mut(*point) else { return };
                let end = first + outcomes.len() as u64;
                if (*first..end).contains(&work.count) {
                    work.blocks.push(Block { offset, skip: (work.count - first) as usize });
                    work.count = end;
                    work.made_by(revision);
                }
            }
            Entry::Trials { point, .. } => {
                let Some(work) = self.work_mut(*point) else { return };
                work.trial_blocks.push(offset);
                work.made_by(revision);
            }
            Entry::Summary { point, summary } => {
                let Some(work) = self.work_mut(*point) else { return };
                work.summary = Some(formats::summary(summary));
            }
        }
    }

    /// A run that carries on mostly has the plan of the one before, which need not be read again.
    fn replan(&mut self, manifest: &Manifest) {
        match &mut self.plan {
            Some(plan) if plan.manifest.points == manifest.points => {
                plan.manifest = manifest.clone()
            }
            _ => self.plan = Some(Plan::stored(manifest.clone())),
        }
    }

    /// How many outcomes a point of the latest plan has.
    pub fn count(&self, point: usize) -> u64 {
        self.work(point).map_or(0, |work| work.count)
    }

    /// A point's outcomes, in order. `readers` indexes are being read side by side.
    pub fn outcomes(&self, point: usize, readers: usize) -> Result<Outcomes<'_>, Error> {
        let Some(work) = self.work(point) else { return Ok(Box::new(std::iter::empty())) };
        let stored = self
            .file
            .iter()
            .zip(work.stored_point)
            .flat_map(move |(file, point)| file.outcomes(point, readers));
        // The journal is opened for each entry, since thousands of indexes may be read side by side.
        let journalled = work.blocks.iter().flat_map(move |block| -> Vec<Result<Outcome, Error>> {
            match self.entry_at(block.offset).ok().flatten() {
                Some(Entry::Outcomes { outcomes, .. }) => {
                    outcomes.into_iter().skip(block.skip).map(Ok).collect()
                }
                _ => vec![Err(self.journal_changed())],
            }
        });
        Ok(Box::new(stored.map(|outcome| Ok(outcome?)).chain(journalled)))
    }

    /// The outcomes that an adaptive estimator has been given so far, by trial id.
    pub fn trials(&self, point: usize) -> Result<HashMap<u64, Outcome>, Error> {
        let mut journal = JournalReader::open(&self.path)?;
        let mut known = HashMap::new();
        for &offset in self.work(point).iter().flat_map(|work| &work.trial_blocks) {
            if let Some(Entry::Trials { outcomes, .. }) =
                journal.as_mut().and_then(|journal| journal.entry_at(offset))
            {
                known.extend(outcomes);
            }
        }
        Ok(known)
    }

    /// The analyses that earlier runs made toward a point's setup.
    pub fn pilot_trials(&self, point: usize) -> Result<Vec<PilotTrial>, Error> {
        let mut known = Vec::new();
        for &offset in self.work(point).iter().flat_map(|work| &work.pilot_blocks) {
            if let Some(Entry::Pilot { trials, .. }) = self.entry_at(offset)? {
                known.extend(trials);
            }
        }
        Ok(known)
    }

    /// The summary of a point that has finished.
    pub fn summary(&self, point: usize) -> Option<PointSummary> {
        PointSummary::deserialize(self.work(point)?.summary.as_ref()?).ok()
    }

    /// The oldest that made any of a point's work; none if it has none.
    pub fn numerics_revision(&self, point: usize) -> Option<u32> {
        self.work(point)?.numerics_revision
    }

    /// Whether none of the work is from another revision of the numerics.
    pub fn is_all_by(&self, revision: u32) -> bool {
        self.work
            .values()
            .all(|work| work.numerics_revision.is_none_or(|oldest| oldest == revision))
    }

    /// A point's setup; none if it has not been set up, or was so by the first release.
    pub fn setup(&self, point: usize) -> Option<&Setup> {
        self.work(point)?.setup.as_ref().map(|(setup, _)| setup)
    }

    /// What importance sampling drew a point from.
    pub fn proposal(&self, point: usize) -> Result<Option<Proposal>, Error> {
        let Some(work) = self.work(point) else { return Ok(None) };
        match (work.proposal, self.file.as_ref().zip(work.stored_point)) {
            (Some(offset), _) => match self.entry_at(offset)? {
                Some(Entry::Proposal { proposal, .. }) => Ok(Some(proposal)),
                _ => Err(self.journal_changed()),
            },
            (None, Some((file, point))) => Ok(file.proposal(point)?),
            (None, None) => Ok(None),
        }
    }

    /// The mesh of a point's setup.
    pub fn mesh(
        &self,
        point: usize,
        material_names: Vec<String>,
    ) -> Result<Option<Rc<MeshTables>>, Error> {
        let place = self
            .work(point)
            .and_then(|work| work.setup.as_ref())
            .map_or(MeshPlace::Nowhere, |setup| setup.1);
        let is_same = |other: MeshPlace| match (place, other, &self.file) {
            (MeshPlace::File { point }, MeshPlace::File { point: other }, Some(file)) => {
                !file.has_own_mesh(point) && !file.has_own_mesh(other)
            }
            _ => place == other,
        };
        if let Some((_, mesh)) =
            self.last_read.borrow().as_ref().filter(|(other, _)| is_same(*other))
        {
            return Ok(Some(mesh.clone()));
        }
        let mesh = Rc::new(match (place, &self.file) {
            (MeshPlace::File { point }, Some(file)) => file.mesh(point, material_names)?,
            (MeshPlace::Journal { offset }, _) => match self.entry_at(offset)? {
                Some(Entry::Mesh(mesh)) => mesh,
                _ => return Err(self.journal_changed()),
            },
            _ => return Ok(None),
        });
        self.last_read.replace(Some((place, mesh.clone())));
        Ok(Some(mesh))
    }

    fn entry_at(&self, offset: u64) -> Result<Option<Entry>, Error> {
        Ok(JournalReader::open(&self.path)?.and_then(|mut journal| journal.entry_at(offset)))
    }

    fn work(&self, point: usize) -> Option<&Work> {
        self.work.get(self.plan.as_ref()?.identities.get(point)?)
    }

    fn work_mut(&mut self, point: u32) -> Option<&mut Work> {
        let identity = self.plan.as_ref()?.identities.get(point as usize)?;
        Some(self.work.entry(identity.clone()).or_default())
    }

    fn journal_changed(&self) -> Error {
        Error::fault(format!("the journal of {} changed while it was read", self.path.display()))
    }
}
