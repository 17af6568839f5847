//! The part of the report that looks into one point's realisations.

use slipfield_report::escape;
use slipfield_report::table::{self, column, fixed};
use slipfield_slope::Units;
use slipfield_store::Record;

use super::inputs::in_words;
use super::{charts, decisions};
use crate::stability::replay_in;
use crate::stored_run::StoredRun;
use crate::summary::table::by_time;
use crate::{Error, MapOptions, PointSummary, SlipMap};

const WORST_LISTED: usize = 8;
const SURFACES_MAPPED: usize = 128;
/// With fewer failures than this, the map shows all realisations.
const FEWEST_FAILURES_MAPPED: u64 = 20;

/// Nothing for a point that has no realisations.
pub fn of_point(run: &StoredRun, point: usize, summary: &PointSummary) -> Result<String, Error> {
    let Some((case, sample)) = run.sampled(point)? else { return Ok(String::new()) };
    let has_slope = case.section().is_some();
    let mut html = format!("<h2>{}</h2>", escape(&heading(point, summary)));
    if !summary.levels.is_empty() {
        html +=
            "<p>These are the first level of subset simulation, which is direct Monte Carlo.</p>";
    }
    if sample.is_steered {
        html += "<p>Importance sampling draws failures far more often than they happen, so the charts and the map count each realisation by its weight.</p>";
    }
    if !summary.times.is_empty() {
        html += &format!(
            "<h3>At each time</h3>{}{}",
            charts::in_time(&summary.times),
            table::html(&by_time(&summary.times), "")
        );
    }
    html += &charts::distribution(run, point)?;
    html += &decisions::survival(run, point, &case)?;
    html += &decisions::newmark(&run.file, point, &case, summary)?;
    let worst = run.file.least_safe(point, WORST_LISTED, |fs| case.limit().safety(fs))?;
    if !worst.is_empty() {
        html += &format!(
            "<h3>The worst realisations</h3>{}",
            list(&worst, case.section().map(|section| section.units), sample.is_steered)
        );
        let mixture = run.mixture(point)?;
        let can_be_drawn = |(index, record): &&(u64, Record)| {
            mixture.as_ref().is_none_or(|mixture| {
                mixture.has_drawn(case.reliability.seed, *index, record.weight)
            })
        };
        if let Some(&(first, _)) = worst.iter().find(can_be_drawn).filter(|_| has_slope) {
            html += &replay_in(run, point, Some(first), &[])?.to_svg()?;
        }
    }
    if has_slope {
        let failures = summary.failures >= FEWEST_FAILURES_MAPPED && summary.levels.is_empty();
        let map = SlipMap::new(run, &MapOptions { point, count: SURFACES_MAPPED, failures })?;
        let which = if failures { "failures" } else { "realisations" };
        html += &format!("<h3>Where the {which} slip</h3>{}", map.to_svg()?);
    }
    Ok(html)
}

fn heading(point: usize, summary: &PointSummary) -> String {
    let swept: Vec<String> = summary
        .parameters
        .iter()
        .map(|(path, value)| format!("{path} = {}", in_words(value)))
        .collect();
    if swept.is_empty() {
        "Realisations".into()
    } else {
        format!("Point {point}: {}", swept.join(", "))
    }
}

/// A formula has no `units`, and no slip.
fn list(worst: &[(u64, Record)], units: Option<Units>, is_weighted: bool) -> String {
    let mut columns = vec![
        column("realisation", worst, |(index, _)| index.to_string()),
        column("FS", worst, |(_, record)| format!("{:.3}", record.fs)),
    ];
    columns.extend(
        is_weighted
            .then(|| column("weight", worst, |(_, record)| format!("{:.1e}", record.weight))),
    );
    let measure = |name, unit, value: fn(&Record) -> f64| {
        column(&Units::heading(name, unit), worst, |(_, record)| {
            fixed(Some(value(record)).filter(|value| value.is_finite()), 1)
        })
    };
    if let Some(Units { length, area, .. }) = units {
        columns.extend([
            column("mode", worst, |(_, record)| record.mode.name().into()),
            measure("depth", length, |record| record.slip_depth),
            measure("entry x", length, |record| record.entry_x),
            measure("exit x", length, |record| record.exit_x),
            measure("sliding area", area, |record| record.sliding_area),
        ]);
    }
    if let Some(units) = units.filter(|_| worst.iter().any(|(_, record)| record.slide_count > 0)) {
        columns.extend([
            column("slides", worst, |(_, record)| record.slide_count.to_string()),
            measure("volume", units.volume, |record| record.sliding_volume),
            measure("length", units.length, |record| largest(&record.slide_length)),
            measure("z", units.length, |record| largest(&record.slide_z)),
        ]);
    }
    table::html(&columns, "")
}

fn largest(by_slide: &[f32]) -> f64 {
    by_slide.first().map_or(f64::NAN, |&value| value.into())
}
