//! Copies shards' work into one temporary journal, so that a merge of thousands need not keep them open.

use std::path::{Path, PathBuf};

use slipfield_notes::Error;
use slipfield_store::{Entry, Journal, MeshTables, ScratchFolder};
use slipfield_study::Case;

use super::plan::Plan;
use super::resume_index::ResumeIndex;

/// A merge holds one entry of every shard at once.
const BLOCK: usize = 128;

pub struct Spool {
    /// The merged file must fit here too, which a temporary folder elsewhere might not.
    parent: PathBuf,
    /// Made when it is first needed.
    opened: Option<Opened>,
    /// Every shard has the same.
    cases: Option<Vec<Case>>,
}

struct Opened {
    journal: Journal,
    path: PathBuf,
    latest_mesh: Option<(u64, MeshTables)>,
    _folder: ScratchFolder,
}

impl Spool {
    pub fn beside(output: &Path) -> Self {
        let parent = output.parent().filter(|parent| !parent.as_os_str().is_empty());
        Self { parent: parent.unwrap_or(Path::new(".")).into(), opened: None, cases: None }
    }

    /// Gives an index of the same work that holds no file open.
    pub fn take(&mut self, work: &ResumeIndex, plan: &Plan) -> Result<ResumeIndex, Error> {
        let cases = match &mut self.cases {
            Some(cases) => cases,
            none => none.insert(plan.cases()?),
        };
        let opened = match &mut self.opened {
            Some(opened) => opened,
            none => none.insert(Opened::new(&self.parent)?),
        };
        let mut index = ResumeIndex::empty(&opened.path);
        index.plan = Some(plan.clone());
        for (place, case) in cases.iter().enumerate() {
            let point = place as u32;
            if let Some(mesh) = work.mesh(place, case.material_names())? {
                let offset = match &opened.latest_mesh {
                    Some((offset, latest)) if *latest == *mesh => *offset,
                    _ => opened.journal.append(&Entry::Mesh(MeshTables::clone(&mesh)))?,
                };
                opened.latest_mesh = Some((offset, MeshTables::clone(&mesh)));
                index.note(offset, &Entry::Mesh(MeshTables::clone(&mesh)));
            }
            let mut keep = |entry: Entry| {
                opened.journal.append(&entry).map(|offset| index.note(offset, &entry))
            };
            let setup = work.setup(place).map(|setup| Entry::Setup { point, setup: setup.clone() });
            let summary = work
                .summary(place)
                .map(|found| Entry::Summary { point, summary: serde_json::json!(found) });
            let proposal =
                work.proposal(place)?.map(|proposal| Entry::Proposal { point, proposal });
            proposal.into_iter().chain(setup).chain(summary).try_for_each(&mut keep)?;
            let mut outcomes = work.outcomes(place, 1)?;
            for first in (0..work.count(place)).step_by(BLOCK) {
                let outcomes = outcomes.by_ref().take(BLOCK).collect::<Result<_, _>>()?;
                keep(Entry::Outcomes { point, first, outcomes })?;
            }
        }
        Ok(index)
    }
}

impl Opened {
    fn new(parent: &Path) -> Result<Self, Error> {
        let folder = ScratchFolder::new(Some(parent)).map_err(|error| {
            Error::fault(format!("cannot write in {}: {error}", parent.display()))
        })?;
        let path = folder.path().join("shards");
        Ok(Self { journal: Journal::lock(&path)?, path, latest_mesh: None, _folder: folder })
    }
}
