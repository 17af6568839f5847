//! Gathers what a results file takes of each point, from one run's work or from several shards'.

use std::rc::Rc;

use slipfield_methods::{self as methods, MeshCache};
use slipfield_notes::{Code, Error, Note};
use slipfield_outcome::Outcome;
use slipfield_store::{MeshTables, Proposal, Setup, Shard};
use slipfield_study::Case;

use super::plan;
use super::resume_index::ResumeIndex;
use crate::mesh_error::highest_limit;
use crate::tally::Tally;
use crate::{PointSummary, estimators, numerics, setup};

const PROPOSALS_DIFFER: Note = Code::Incomplete.fixed("The shards' pilots differ, as they may between processors or releases. pf holds, but only the first shard's realisations can be replayed and mapped.");

/// Outcomes, each with its realisation's index.
type Rows<'a> = Box<dyn Iterator<Item = Result<(u64, Outcome), Error>> + 'a>;

/// One point's part of a results file.
pub struct Contents<'a> {
    pub count: u64,
    pub rows: Rows<'a>,
    /// How many would make the point whole.
    pub expected: u64,
    /// Where `rows` are only the first of those finished, the tally of them all.
    pub whole: Option<&'a Tally>,
    /// Whether the file ends before this point.
    pub is_left_out: bool,
    /// The summary, from an estimator that needs more than the outcomes, once it has finished.
    pub conclusion: Option<PointSummary>,
    pub setup: Option<Setup>,
    pub mesh: Option<Rc<MeshTables>>,
    pub proposal: Option<Proposal>,
    /// The oldest revision of the numerics that made any of it.
    pub numerics_revision: u32,
    /// Besides those of the setup and the outcomes.
    pub warnings: Vec<Note>,
}

/// The work from which one file is to be made.
pub struct Sources<'a> {
    /// Each shard's work, in the order of the shards.
    indexes: Vec<&'a ResumeIndex>,
    /// The part of the run that the file is.
    shard: Shard,
    meshes: MeshCache,
}

impl<'a> Sources<'a> {
    pub fn new(indexes: Vec<&'a ResumeIndex>, shard: Shard) -> Self {
        Self { indexes, shard, meshes: MeshCache::default() }
    }

    /// One point's part of the file, with at most `limit` outcomes.
    pub fn contents(
        &mut self,
        point: usize,
        case: &Case,
        limit: u64,
    ) -> Result<Contents<'a>, Error> {
        let estimator = estimators::of(case);
        let mut count = 0;
        let mut parts = Vec::new();
        let mut conclusion = None;
        for index in &self.indexes {
            let share = plan::share(
                point,
                &*estimator,
                index.plan.as_ref().map_or(self.shard, |plan| plan.manifest.shard),
            );
            let own = index.count(point).min(share.positions.end);
            let realisations = (0..own).map(move |position| share.first + share.stride * position);
            parts.push(realisations.zip(index.outcomes(point, self.indexes.len())?));
            count += own;
            if !estimator.is_tallied() && !share.positions.is_empty() {
                conclusion = conclusion.or(index.summary(point));
            }
        }
        let count = count.min(limit);
        // The first point gives the file its mesh, even if it has no outcomes.
        let (setup, mesh) = if point == 0 || count > 0 {
            self.setup(point, case).map(|(setup, mesh)| (Some(setup), mesh))?
        } else {
            (None, None)
        };
        let mut warnings = Vec::new();
        let is_weighted = count > 0 && estimator.sample().is_some_and(|sample| sample.is_weighted);
        let proposal = if is_weighted { self.proposal(point, &mut warnings)? } else { None };
        let revisions = self.indexes.iter().filter_map(|index| index.numerics_revision(point));
        let numerics_revision = revisions.min().unwrap_or(numerics::REVISION);
        warnings.extend(numerics::warnings(case, numerics_revision));
        Ok(Contents {
            count,
            rows: Box::new(
                in_turn(parts)
                    .take(count as usize)
                    .map(|(realisation, outcome)| Ok((realisation, outcome?))),
            ),
            expected: plan::share(point, &*estimator, self.shard).positions.end,
            whole: None,
            is_left_out: false,
            conclusion,
            setup,
            mesh,
            proposal,
            numerics_revision,
            warnings,
        })
    }

    /// Every shard runs the same pilot, and so has the same, unless another processor or release ran it.
    fn proposal(&self, point: usize, warnings: &mut Vec<Note>) -> Result<Option<Proposal>, Error> {
        let mut proposals =
            self.indexes.iter().filter_map(|index| index.proposal(point).transpose());
        let first = proposals.next().transpose()?;
        for other in proposals {
            if Some(other?) != first {
                warnings.push(PROPOSALS_DIFFER);
                break;
            }
        }
        Ok(first)
    }

    /// As the run that solved the point kept it. The first release kept none, so for its work, and for
    /// a point that has none, the case is meshed here.
    fn setup(
        &mut self,
        point: usize,
        case: &Case,
    ) -> Result<(Setup, Option<Rc<MeshTables>>), Error> {
        // Shards from other processors may differ a little. All were screened above the lowest limit.
        let limit = |(_, setup): &(_, &Setup)| highest_limit(setup.refined_limits.as_ref());
        // A shard with no realisations of the point never measured its mesh's error.
        let has_work = |index: &&&ResumeIndex| index.count(point) > 0;
        let is_begun = self.indexes.iter().any(|index| has_work(&index));
        let at_work = self.indexes.iter().filter(|index| has_work(index) || !is_begun);
        let setups = at_work.filter_map(|index| Some((index, index.setup(point)?)));
        if let Some((index, setup)) = setups.min_by(|a, b| limit(a).total_cmp(&limit(b))) {
            return Ok((setup.clone(), index.mesh(point, case.material_names())?));
        }
        let case = &slipfield_model::sides::settled(case);
        let (setup, mesh) = setup::describe(case, &*methods::build(case, &mut self.meshes)?);
        Ok((setup, mesh.map(Rc::new)))
    }
}

/// One item of each part in turn, which puts shards' outcomes in the order of their indices.
fn in_turn<Part: Iterator>(mut parts: Vec<Part>) -> impl Iterator<Item = Part::Item> {
    let mut turn = 0;
    std::iter::from_fn(move || {
        while !parts.is_empty() {
            turn %= parts.len();
            if let Some(item) = parts[turn].next() {
                turn += 1;
                return Some(item);
            }
            parts.remove(turn);
        }
        None
    })
}
