//! The parts of the report for a hazard, a design, the next sounding, a survived state and an earthquake's record.

use slipfield_notes::Error;
use slipfield_reliability::{Counts, Indicator};
use slipfield_report::charts::{self, Estimate};
use slipfield_report::page::Block;
use slipfield_report::table::Column;
use slipfield_run::summary_table::{of_hazard, of_newmark};
use slipfield_run::{Hazard, HazardLevel, PointSummary, SlidingTally, StoredRun, mesh_error};
use slipfield_slope::Units;
use slipfield_store::ResultsReader;
use slipfield_study::Case;

use crate::{Design, Drill};

/// Curves are drawn through so many places.
const PLACES: u32 = 60;
/// The range of FS that is drawn. Screening leaves a safe realisation's unknown, so with it the range ends at one.
const FS_RANGE: [f64; 2] = [0.6, 1.5];

/// A heading, a table with the lines under it, and a chart.
fn part(heading: Block, table: (Vec<Column>, Vec<String>), chart: String) -> Vec<Block> {
    [heading].into_iter().chain(Block::noted_table(table)).chain([Block::Picture(chart)]).collect()
}

pub fn hazard(hazard: &Hazard, points: &[PointSummary]) -> Vec<Block> {
    let estimate = |level: &HazardLevel| {
        let (pf, interval) = points[level.point].headline().unwrap_or_default();
        Estimate { x: level.value, pf, interval }
    };
    let fragility: Vec<Estimate> = hazard.levels.iter().map(estimate).collect();
    let (exceedance, shares): (Vec<f64>, Vec<f64>) =
        hazard.levels.iter().map(|level| (level.exceedance, level.share)).unzip();
    let chart = charts::hazard(&hazard.path, &fragility, &exceedance, &shares);
    part(Block::Heading("Over the hazard".into()), of_hazard(hazard, points), chart)
}

pub fn design(design: &Design) -> Vec<Block> {
    part(Block::Heading("Design".into()), design.parts(), design.to_svg())
}

pub fn drill(drill: &Drill) -> Vec<Block> {
    let opening = [Block::Heading("Where to drill".into()), Block::Picture(drill.to_svg())];
    opening.into_iter().chain(Block::noted_table(drill.parts())).collect()
}

fn places([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=PLACES).map(move |k| from + (to - from) * f64::from(k) / f64::from(PLACES))
}

/// Nothing unless the case is a slope that has survived a state.
pub fn survival(run: &StoredRun, point: usize, case: &Case) -> Result<Vec<Block>, Error> {
    if case.reliability.survival.is_none() || case.section().is_none() {
        return Ok(Vec::new());
    }
    let range = if case.reliability.may_screen { [FS_RANGE[0], 1.0] } else { FS_RANGE };
    let mut counts: Vec<(f64, [Counts; 2])> =
        places(range).map(|fs| (fs, Default::default())).collect();
    // FS is shown as a very fine mesh would give it, so that the curves pass through the headline.
    let overstatement = mesh_error::mean_limit(run.refined_limits(point));
    for outcome in run.file.outcomes(point, 1) {
        let outcome = outcome?;
        let is_left_out = outcome.is_ruled_out() || outcome.fs_survived < overstatement;
        for (fs, [before, after]) in &mut counts {
            let verdict = Indicator::certain(outcome.fs < *fs * overstatement);
            before.add(verdict, outcome.weight);
            if is_left_out {
                after.exclude(outcome.weight)
            } else {
                after.add(verdict, outcome.weight)
            }
        }
    }
    let [before, after] = [0, 1].map(|which| {
        let estimate = |(x, counts): &(f64, [Counts; 2])| {
            counts[which].estimate().map(|found| Estimate {
                x: *x,
                pf: found.pf,
                interval: Some(found.interval),
            })
        };
        counts.iter().filter_map(estimate).collect::<Vec<_>>()
    });
    Ok(vec![
        Block::Subheading("Given the state that it stood".into()),
        Block::Picture(charts::survival(&before, &after)),
    ])
}

/// Nothing unless the case has a record.
pub fn newmark(
    file: &ResultsReader,
    point: usize,
    case: &Case,
    summary: &PointSummary,
) -> Result<Vec<Block>, Error> {
    let (Some(shaking), Some(found), Some(section)) =
        (&case.shaking, &summary.newmark, case.section())
    else {
        return Ok(Vec::new());
    };
    let asked = &shaking.displacements;
    let range = [asked[0] / 10.0, asked[asked.len() - 1] * 3.0].map(f64::ln);
    let mut tally = SlidingTally::of(found.peak_acceleration, places(range).map(f64::exp));
    for outcome in file.outcomes(point, 1) {
        tally.push(&outcome?);
    }
    let passed: Vec<Estimate> = (tally.exceedance().iter())
        .map(|own| Estimate {
            x: own.displacement,
            pf: own.probability,
            interval: Some([own.probability_low, own.probability_high]),
        })
        .collect();
    let label = Units::heading("displacement", section.units.length);
    let (columns, sentence) = of_newmark(found);
    let chart =
        charts::newmark(&shaking.record.samples, found.yield_coefficient_mean, &label, &passed);
    Ok(part(Block::Subheading("Newmark's displacement".into()), (columns, vec![sentence]), chart))
}
