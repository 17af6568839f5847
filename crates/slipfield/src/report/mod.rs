//! One HTML page that needs nothing else: no script, no link, and every picture inline.

mod charts;
mod decisions;
mod inputs;
mod realisations;

use std::path::Path;

use slipfield_report::escape;
use slipfield_report::section::Panel;
use slipfield_study::to_text;

use crate::methods::{self, MeshCache};
use crate::scene::Scene;
use crate::stored_run::{StoredRun, no_such_point};
use crate::{Design, Drill, Error, SeepOptions, seep, summary};
pub use charts::convergence;

/// Pictures need their realisations solved again, so by default only so many points get them.
const POINTS_DRAWN: usize = 6;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;color:#222;max-width:980px;margin:2em auto;padding:0 1em;overflow-wrap:anywhere}\
h2{border-bottom:1px solid #ccc;margin-top:1.8em}svg{max-width:100%;height:auto;display:block;margin:1em 0;break-inside:avoid}\
.scroll{overflow-x:auto;width:calc(50vw + 50% - 1.5em)}table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:14px}\
td,th{padding:.25em .6em;border-bottom:1px solid #ddd;text-align:right;white-space:nowrap}th{white-space:normal;overflow-wrap:normal;vertical-align:bottom}\
.words{max-width:min(980px,100%)}.words td,.words th{text-align:left;white-space:normal}.words td:first-child{min-width:9em}\
pre{background:#f5f5f2;padding:1em;overflow:auto;max-height:40em;font-size:13px}\
.warning{background:#fff6e0;border-left:4px solid #e69f00;padding:.4em .8em}";

/// What [`report`] draws.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The points of the sweep that get pictures. Default: up to six, evenly spread.
    pub points: Vec<usize>,
    /// Designs to be shown beside the results. Default: none.
    pub designs: Vec<Design>,
    /// Likewise, rankings of places for a sounding.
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
    let title = escape(summary.name.as_deref().unwrap_or("Slope reliability"));
    let mut body = format!(
        "<h1>{title}</h1>{}<h2>Results</h2>{}",
        section(&run)?,
        decisions::noted(summary::table::parts(&summary))
    );
    body += &charts::sweep(&summary.points).unwrap_or_default();
    body.extend(summary.all_hazards().map(|hazard| decisions::hazard(hazard, &summary.points)));
    body.extend(options.designs.iter().map(decisions::design));
    body.extend(options.drills.iter().map(decisions::drill));
    body += &format!("<h2>Inputs</h2>{}{}", inputs::table(study), flow(&run)?);
    for &point in &drawn {
        body += &realisations::of_point(&run, point, &summary.points[point])?;
    }
    if drawn.len() < count {
        body += &format!(
            "<p>Pictures are given for {} of the {count} points; <code>--point</code> chooses others.</p>",
            drawn.len()
        );
    }
    body += &format!(
        "<h2>To repeat this run</h2><p>Save this as <code>study.json</code>, and run <code>slipfield run study.json</code> with slipfield {}.</p><pre id=\"study\">{}</pre>",
        escape(&run.file.slipfield_version),
        escape(&to_text(study))
    );
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <title>{title}</title><style>{STYLE}</style></head>\n<body>{}</body></html>\n",
        body.replace(" xmlns=\"http://www.w3.org/2000/svg\"", "")
    ))
}

/// The first point's materials and mesh, if it has a slope.
fn section(run: &StoredRun) -> Result<String, Error> {
    let case = run.case(0)?;
    let Some(scene) = Scene::new(&case, methods::build(&case, &mut MeshCache::default())?) else {
        return Ok(String::new());
    };
    Ok(scene.canvas()?.drawing().to_svg("", &[Panel::Materials]))
}

/// The first point's, if it has one.
fn flow(run: &StoredRun) -> Result<String, Error> {
    let case = run.case(0)?;
    let found =
        case.seepage().map(|_| seep::of_case(&case, &SeepOptions::default())).transpose()?;
    Ok(found.map_or(String::new(), |found| {
        format!("<h2>The flow at the mean values</h2>{}", found.to_svg())
    }))
}
