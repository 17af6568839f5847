//! The part of the report that looks into one point's realisations.

use slipfield_notes::Error;
use slipfield_outcome::Outcome;
use slipfield_report::page::Block;
use slipfield_report::table::{column, fixed};
use slipfield_run::summary_table::by_time;
use slipfield_run::{PointSummary, StoredRun};
use slipfield_slope::Units;

use super::inputs::in_words;
use super::{charts, decisions};
use crate::stability::replay_in;
use crate::{MapOptions, SlipMap};

const WORST_LISTED: usize = 8;
const SURFACES_MAPPED: usize = 128;
/// With fewer failures than this, the map shows all realisations.
const FEWEST_FAILURES_MAPPED: u64 = 20;

const FIRST_LEVEL: &str =
    "These are the first level of subset simulation, which is direct Monte Carlo.";
const WEIGHTED: &str = "Importance sampling draws failures far more often than they happen, so the charts and the map count each realisation by its weight.";

/// Nothing for a point that has no realisations.
pub fn of_point(
    run: &StoredRun,
    point: usize,
    summary: &PointSummary,
) -> Result<Vec<Block>, Error> {
    let Some((case, sample)) = run.sampled(point)? else { return Ok(Vec::new()) };
    let has_slope = case.section().is_some();
    let mut blocks = vec![Block::Heading(heading(point, summary))];
    blocks.extend((!summary.levels.is_empty()).then(|| Block::Text(FIRST_LEVEL.into())));
    blocks.extend(sample.is_weighted.then(|| Block::Text(WEIGHTED.into())));
    if !summary.times.is_empty() {
        blocks.extend([
            Block::Subheading("At each time".into()),
            Block::Picture(charts::in_time(&summary.times)),
            Block::Table(by_time(&summary.times)),
        ]);
    }
    blocks.push(Block::Picture(charts::distribution(run, point)?));
    blocks.extend(decisions::survival(run, point, &case)?);
    blocks.extend(decisions::newmark(&run.file, point, &case, summary)?);
    let worst = run.file.least_safe(point, WORST_LISTED, |fs| case.limit().safety(fs))?;
    if !worst.is_empty() {
        blocks.push(Block::Subheading("The worst realisations".into()));
        blocks.push(list(&worst, case.section().map(|section| section.units), sample.is_weighted));
        let mixture = run.mixture(point)?;
        let can_be_drawn = |(index, outcome): &&(u64, Outcome)| {
            mixture.as_ref().is_none_or(|mixture| {
                mixture.has_drawn(case.reliability.seed, *index, outcome.weight)
            })
        };
        if let Some(&(first, _)) = worst.iter().find(can_be_drawn).filter(|_| has_slope) {
            blocks.push(Block::Picture(replay_in(run, point, Some(first), &[])?.to_svg()?));
        }
    }
    if has_slope {
        let failures = summary.failures >= FEWEST_FAILURES_MAPPED && summary.levels.is_empty();
        let map = SlipMap::new(run, &MapOptions { point, count: SURFACES_MAPPED, failures })?;
        let which = if failures { "failures" } else { "realisations" };
        blocks.extend([
            Block::Subheading(format!("Where the {which} slip")),
            Block::Picture(map.to_svg()?),
        ]);
    }
    Ok(blocks)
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
fn list(worst: &[(u64, Outcome)], units: Option<Units>, is_weighted: bool) -> Block {
    let mut columns = vec![
        column("realisation", worst, |(index, _)| index.to_string()),
        column("FS", worst, |(_, outcome)| format!("{:.3}", outcome.fs)),
    ];
    columns.extend(
        is_weighted
            .then(|| column("weight", worst, |(_, outcome)| format!("{:.1e}", outcome.weight))),
    );
    let measure = |name, unit, value: fn(&Outcome) -> f64| {
        column(&Units::heading(name, unit), worst, |(_, outcome)| {
            fixed(Some(value(outcome)).filter(|value| value.is_finite()), 1)
        })
    };
    if let Some(Units { length, area, .. }) = units {
        columns.extend([
            column("mode", worst, |(_, outcome)| outcome.mode.name().into()),
            measure("depth", length, |outcome| outcome.slip_depth),
            measure("entry x", length, |outcome| outcome.entry_x),
            measure("exit x", length, |outcome| outcome.exit_x),
            measure("sliding area", area, |outcome| outcome.sliding_area),
        ]);
    }
    if let Some(units) = units.filter(|_| worst.iter().any(|(_, outcome)| outcome.slide_count > 0))
    {
        columns.extend([
            column("slides", worst, |(_, outcome)| outcome.slide_count.to_string()),
            measure("volume", units.volume, |outcome| outcome.sliding_volume),
            measure("length", units.length, |outcome| largest(&outcome.slide_length)),
            measure("z", units.length, |outcome| largest(&outcome.slide_z)),
        ]);
    }
    Block::Table(columns)
}

fn largest(by_slide: &[f32]) -> f64 {
    by_slide.first().map_or(f64::NAN, |&value| value.into())
}
