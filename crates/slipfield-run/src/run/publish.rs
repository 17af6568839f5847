//! Writes a results file, and makes its summary, from each point's contents.

use std::path::Path;

use serde_json::json;
use slipfield_notes::{Error, Noted};
use slipfield_store::{Manifest, PendingFile, PointHeader, ResultsWriter};
use slipfield_study::Case;

use super::contents::Contents;
use crate::tally::Tally;
use crate::{PointSummary, Summary, estimators, hazard};

/// A summary, and the file that goes with it.
pub struct Published {
    summary: Summary,
    file: Option<PendingFile>,
}

impl Published {
    /// Gives the file its name. Not every system can rename over an open file, so whatever was reading
    /// the earlier one must have been dropped.
    pub fn commit(self) -> Result<Summary, Error> {
        self.file.map(PendingFile::commit).transpose()?;
        Ok(self.summary)
    }
}

/// Writes the results file at `path`, if there is one, and makes its summary.
pub fn publish<'a>(
    path: Option<&Path>,
    manifest: &Manifest,
    cases: &[Case],
    mut contents: impl FnMut(usize) -> Result<Contents<'a>, Error>,
) -> Result<Published, Error> {
    let mut writer =
        path.map(|path| ResultsWriter::create(PendingFile::new(path)?, manifest)).transpose()?;
    let mut summary = Summary::new(cases[0].name(), true, Vec::new());
    for (point, case) in cases.iter().enumerate() {
        let contents = contents(point)?;
        let is_written = !contents.is_left_out;
        let found = publish_point(case, contents, writer.as_mut().filter(|_| is_written))?;
        summary.complete &= found.complete && is_written;
        summary.points.push(found);
    }
    hazard::conclude(&mut summary, cases);
    let file = writer.map(|writer| writer.finish(summary.complete)).transpose()?;
    Ok(Published { summary, file })
}

fn publish_point(
    case: &Case,
    contents: Contents,
    writer: Option<&mut ResultsWriter>,
) -> Result<PointSummary, Error> {
    let header = PointHeader {
        is_shaken: case.shaking.is_some(),
        is_solid: case.extrusion().is_some(),
        has_survived: case.reliability.survival.is_some(),
        count: contents.count as usize,
        materials: &case.material_names(),
        times: case.seepage().map(|seepage| &seepage.times[..]),
        setup: contents.setup.as_ref(),
        mesh: contents.mesh.as_deref(),
        proposal: contents.proposal.as_ref(),
        numerics_revision: contents.numerics_revision,
    };
    let mut sink = writer
        .map(|writer| writer.begin_point(&header).map(|datasets| (writer, datasets)))
        .transpose()?;
    let mut tally = Tally::new(case, contents.setup.as_ref());
    for row in contents.rows {
        let (realisation, outcome) = row?;
        tally.add(&outcome);
        if let Some((writer, datasets)) = &mut sink {
            writer.push(datasets, realisation, outcome)?;
        }
    }
    let mut summary = match contents.conclusion {
        Some(conclusion) => PointSummary { parameters: case.parameters.clone(), ..conclusion },
        None => estimators::of(case).summarise(
            case,
            contents.whole.unwrap_or(&tally),
            contents.expected,
        ),
    };
    summary.complete &= contents.whole.is_none();
    summary.note(contents.warnings);
    summary.note(contents.setup.iter().flat_map(Noted::notes));
    if let Some((writer, datasets)) = sink {
        writer.end_point(datasets, json!(summary))?;
    }
    Ok(summary)
}
