//! Writes a results file from each point's records.

use std::path::Path;

use serde_json::json;
use slipfield_store::{Manifest, MeshTables, PendingFile, Record, ResultsWriter};

use super::tally::Tally;
use crate::model::Section;
use crate::study::Point;
use crate::study::spec::Estimator;
use crate::{Error, PointSummary, Summary};

/// One point's records, each with its realisation's index.
pub struct Contents<'a> {
    pub count: u64,
    pub records: Box<dyn Iterator<Item = Result<(u64, Record), Error>> + 'a>,
    /// How many would make the point whole.
    pub expected: u64,
    /// The summary, from an estimator that needs more than the records, once it has finished.
    pub conclusion: Option<PointSummary>,
}

/// Whether a point's summary follows from its records alone.
pub fn is_tallied(point: &Point) -> bool {
    point.spec.reliability.method == Estimator::MonteCarlo
}

/// With no `path`, only the summary is made.
pub fn publish<'a>(
    path: Option<&Path>,
    manifest: &Manifest,
    points: &[Point],
    mut contents: impl FnMut(usize) -> Result<Contents<'a>, Error>,
) -> Result<Summary, Error> {
    let mut writer =
        path.map(|path| ResultsWriter::create(PendingFile::new(path)?, manifest)).transpose()?;
    let mut summary =
        Summary { name: points[0].spec.name.clone(), complete: true, points: Vec::new() };
    let mut latest_mesh: Option<(&Point, MeshTables)> = None;
    for (index, point) in points.iter().enumerate() {
        let Contents { count, records, expected, conclusion } = contents(index)?;
        let mut sink = None;
        if let Some(writer) = &mut writer {
            let needs_mesh = index == 0 || count > 0;
            if needs_mesh
                && !latest_mesh.as_ref().is_some_and(|(other, _)| Section::is_shared(point, other))
            {
                latest_mesh = Some((point, Section::new(point)?.tables()));
            }
            let mesh = latest_mesh.as_ref().filter(|_| needs_mesh).map(|(_, mesh)| mesh);
            sink = Some((
                writer.begin_point(count as usize, &point.spec.slope.material_names(), mesh)?,
                writer,
            ));
        }
        let mut tally = Tally::default();
        for record in records {
            let (realisation, record) = record?;
            tally.add(&record);
            if let Some((datasets, writer)) = &mut sink {
                writer.push(datasets, realisation, record)?;
            }
        }
        let point_summary = match conclusion {
            Some(conclusion) => PointSummary { parameters: point.parameters.clone(), ..conclusion },
            None => {
                let so_far = tally.summary(point, expected);
                PointSummary {
                    complete: so_far.complete && (expected == 0 || is_tallied(point)),
                    ..so_far
                }
            }
        };
        if let Some((datasets, writer)) = sink {
            writer.end_point(datasets, json!(point_summary))?;
        }
        summary.complete &= point_summary.complete;
        summary.points.push(point_summary);
    }
    if let Some(writer) = writer {
        writer.finish(summary.complete)?;
    }
    Ok(summary)
}
