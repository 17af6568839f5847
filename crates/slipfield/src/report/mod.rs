//! What the page of a results file shows, and in what order.

mod charts;
mod decisions;
mod inputs;
mod realisations;

use std::path::Path;

use slipfield_methods::{self as methods, MeshCache};
use slipfield_notes::Error;
use slipfield_report::Panel;
use slipfield_report::page::{self, Block};
use slipfield_run::{StoredRun, no_such_point, summary_table};
use slipfield_study::to_text;

use crate::scene::SceneSource;
use crate::{Design, Drill, SeepOptions, seep};
pub use charts::convergence;

/// Pictures need their realisations solved again, so by default only so many points get them.
const POINTS_DRAWN: usize = 6;

/// What [`report`] draws.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The points of the sweep that get pictures. Default: up to six, evenly spread.
    pub points: Vec<usize>,
    /// Designs to be shown beside the results. Default: none.
    pub designs: Vec<Design>,
    /// Rankings of places for a sounding, to be shown beside the results. Default: none.
    pub drills: Vec<Drill>,
}

/// A results file as one HTML page, with its inputs, results, pictures and warnings.
pub fn report(file: impl AsRef<Path>, options: &ReportOptions) -> Result<String, Error> {
    let run = StoredRun::open(file.as_ref())?;
    let summary = crate::summary(file)?;
    let count = summary.points.len();
    if let Some(&point) = options.points.iter().find(|&&point| point >= count) {
        return Err(no_such_point(point, count));
    }
    let spread = || (0..count).step_by(count.div_ceil(POINTS_DRAWN)).collect();
    let drawn: Vec<usize> =
        if options.points.is_empty() { spread() } else { options.points.clone() };
    let study = &run.file.manifest.study;
    let mut blocks = Vec::from_iter(section(&run)?);
    blocks.push(Block::Heading("Results".into()));
    blocks.extend(Block::noted_table(summary_table::parts(&summary)));
    blocks.extend(charts::sweep(&summary.points).map(Block::Picture));
    blocks.extend(
        summary.all_hazards().flat_map(|hazard| decisions::hazard(hazard, &summary.points)),
    );
    blocks.extend(options.designs.iter().flat_map(decisions::design));
    blocks.extend(options.drills.iter().flat_map(decisions::drill));
    blocks.extend([Block::Heading("Inputs".into()), inputs::table(study)]);
    blocks.extend(flow(&run)?);
    for &point in &drawn {
        blocks.extend(realisations::of_point(&run, point, &summary.points[point])?);
    }
    if drawn.len() < count {
        blocks.push(Block::Instruction(format!(
            "Pictures are given for {} of the {count} points; `--point` chooses others.",
            drawn.len()
        )));
    }
    blocks.extend([
        Block::Heading("To repeat this run".into()),
        Block::Instruction(format!(
            "Save this as `study.json`, and run `slipfield run study.json` with slipfield {}.",
            run.file.slipfield_version
        )),
        Block::Study(to_text(study)),
    ]);
    Ok(page::html(summary.name.as_deref().unwrap_or("Slope reliability"), &blocks))
}

/// The first point's materials and mesh, if it has a slope.
fn section(run: &StoredRun) -> Result<Option<Block>, Error> {
    let case = run.case(0)?;
    let Some(source) = SceneSource::new(&case, methods::build(&case, &mut MeshCache::default())?)
    else {
        return Ok(None);
    };
    Ok(Some(Block::Picture(source.scene()?.section_svg("", &[Panel::Materials]))))
}

/// The first point's flow net, if it has seepage.
fn flow(run: &StoredRun) -> Result<Vec<Block>, Error> {
    let case = run.case(0)?;
    if case.seepage().is_none() {
        return Ok(Vec::new());
    }
    let found = seep::of_case(&case, &SeepOptions::default())?;
    Ok(vec![Block::Heading("The flow at the mean values".into()), Block::Picture(found.to_svg())])
}
