//! The parts of the report for a hazard, a design, the next sounding, a survived state and an earthquake's record.

use slipfield_reliability::{Counts, Verdict};
use slipfield_report::charts::{self, Estimate};
use slipfield_report::escape;
use slipfield_report::table::{self, Column};
use slipfield_slope::Units;
use slipfield_store::{ResultsReader, Status};
use slipfield_study::Case;

use crate::mesh_error;
use crate::sliding_tally::SlidingTally;
use crate::stored_run::StoredRun;
use crate::summary::table::{of_hazard, of_newmark};
use crate::{Design, Drill, Error, Hazard, HazardLevel, PointSummary};

/// Curves are drawn through so many places.
const PLACES: u32 = 60;
/// The range of FS that is drawn. Screening leaves a safe realisation's unknown, so with it the range ends at one.
const FS_RANGE: [f64; 2] = [0.6, 1.5];

/// A table with its notes.
pub fn noted((columns, notes): (Vec<Column>, Vec<String>)) -> String {
    let paragraph = |note: &String| {
        let is_warning = note.starts_with("Warning") || note.starts_with("Incomplete");
        format!("<p{}>{}</p>", if is_warning { " class=\"warning\"" } else { "" }, escape(note))
    };
    table::html(&columns, "") + &notes.iter().map(paragraph).collect::<String>()
}

pub fn hazard(hazard: &Hazard, points: &[PointSummary]) -> String {
    let estimate = |level: &HazardLevel| {
        let (pf, interval) = points[level.point].headline().unwrap_or_default();
        Estimate { x: level.value, pf, interval }
    };
    let fragility: Vec<Estimate> = hazard.levels.iter().map(estimate).collect();
    let (exceedance, shares): (Vec<f64>, Vec<f64>) =
        hazard.levels.iter().map(|level| (level.exceedance, level.share)).unzip();
    format!(
        "<h2>Over the hazard</h2>{}{}",
        noted(of_hazard(hazard, points)),
        charts::hazard(&hazard.path, &fragility, &exceedance, &shares)
    )
}

pub fn design(design: &Design) -> String {
    format!("<h2>Design</h2>{}{}", noted(design.parts()), design.to_svg())
}

pub fn drill(drill: &Drill) -> String {
    format!("<h2>Where to drill</h2>{}{}", drill.to_svg(), noted(drill.parts()))
}

fn places([from, to]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=PLACES).map(move |k| from + (to - from) * f64::from(k) / f64::from(PLACES))
}

/// Nothing unless the case is a slope that has survived a state.
pub fn survival(run: &StoredRun, point: usize, case: &Case) -> Result<String, Error> {
    if case.reliability.survival.is_none() || case.section().is_none() {
        return Ok(String::new());
    }
    let range = if case.reliability.may_screen { [FS_RANGE[0], 1.0] } else { FS_RANGE };
    let mut counts: Vec<(f64, [Counts; 2])> =
        places(range).map(|fs| (fs, Default::default())).collect();
    // FS is shown as a very fine mesh would give it, so that the curves pass through the headline.
    let overstatement = mesh_error::mean_limit(run.refined_limits(point));
    for record in run.file.records(point, 1) {
        let record = record?;
        let is_left_out =
            record.status == Status::FailsStatically || record.fs_survived < overstatement;
        for (fs, [before, after]) in &mut counts {
            let verdict = Verdict::sure(record.fs < *fs * overstatement);
            before.add(verdict, record.weight);
            if is_left_out {
                after.exclude(record.weight)
            } else {
                after.add(verdict, record.weight)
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
    Ok(format!("<h3>Given the state that it stood</h3>{}", charts::survival(&before, &after)))
}

/// Nothing unless the case has a record.
pub fn newmark(
    file: &ResultsReader,
    point: usize,
    case: &Case,
    summary: &PointSummary,
) -> Result<String, Error> {
    let (Some(shaking), Some(found), Some(section)) =
        (&case.shaking, &summary.newmark, case.section())
    else {
        return Ok(String::new());
    };
    let asked = &shaking.displacements;
    let range = [asked[0] / 10.0, asked[asked.len() - 1] * 3.0].map(f64::ln);
    let mut tally = SlidingTally::of(found.peak_acceleration, places(range).map(f64::exp));
    for record in file.records(point, 1) {
        tally.add(&record?);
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
    Ok(format!(
        "<h3>Newmark's displacement</h3>{}{}",
        noted((columns, vec![sentence])),
        charts::newmark(&shaking.record.samples, found.yield_coefficient_mean, &label, &passed)
    ))
}
