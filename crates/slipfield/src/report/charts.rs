//! The figures of a run that the report's charts show.

use std::collections::HashSet;

use slipfield_notes::Error;
use slipfield_outcome::{Mode, Outcome};
use slipfield_reliability::{Counts, Indicator};
use slipfield_report::charts::{self, Curve, Estimate, Group, Weighted};
use slipfield_run::{PointSummary, StoredRun, TimeSummary, count, mesh_error};

/// The estimate so far is plotted from this many realisations on, each time they have grown by this factor.
const FIRST_LOOK: f64 = 10.0;
const LOOK_GROWTH: f64 = 1.04;
/// Its band goes down to this many failures in all the realisations, or to a tenth of pf if that is less.
const FEWEST_FAILURES_DRAWN: f64 = 0.3;

/// pf against the swept value that takes the most numbers, with a curve for each combination of the others.
pub fn sweep(points: &[PointSummary]) -> Option<String> {
    let number = |point: &PointSummary, path: &String| point.parameters.get(path)?.as_f64();
    let distinct = |path: &&String| {
        let bits: HashSet<u64> =
            points.iter().filter_map(|point| number(point, path)).map(f64::to_bits).collect();
        bits.len()
    };
    let path = points.iter().flat_map(|point| point.parameters.keys()).max_by_key(distinct);
    let path = path.filter(|path| distinct(path) > 1)?;
    let mut curves: Vec<Curve> = Vec::new();
    for point in points {
        let Some(x) = number(point, path) else { continue };
        let others = point.parameters.iter().filter(|(other, _)| *other != path);
        let name = others
            .map(|(_, value)| value.to_string().chars().take(16).collect())
            .collect::<Vec<String>>()
            .join(", ");
        let estimate = |pf: f64, interval: Option<(f64, f64)>| Estimate {
            x,
            pf,
            interval: interval.map(Into::into),
        };
        let place = curves.iter().position(|curve| curve.name == name).unwrap_or_else(|| {
            curves.push(Curve { name, estimates: Vec::new(), on_mesh: Vec::new() });
            curves.len() - 1
        });
        let on_mesh = point.pf_refined.and(point.pf_on_mesh).map(|pf| estimate(pf, None));
        curves[place]
            .estimates
            .push(estimate(point.pf.unwrap_or(0.0), point.pf_low.zip(point.pf_high)));
        curves[place].on_mesh.extend(on_mesh);
    }
    Some(charts::sweep(path, curves))
}

pub fn in_time(times: &[TimeSummary]) -> String {
    let history =
        |value: fn(&TimeSummary) -> f64| times.iter().map(|own| [own.time, value(own)]).collect();
    let mut shown = vec![(
        "pf",
        vec![
            ("estimate", history(|own| own.pf)),
            ("upper end of its interval", history(|own| own.pf_high)),
        ],
    )];
    if times.iter().any(|own| own.fs_mean.is_some()) {
        shown.push(("Mean FS", vec![("", history(|own| own.fs_mean.unwrap_or(f64::NAN)))]));
    }
    charts::in_time(shown)
}

/// The histogram of FS by mode, and pf against the number of realisations.
pub fn distribution(run: &StoredRun, point: usize) -> Result<String, Error> {
    let file = &run.file;
    let total = file.points[point].count;
    let name = |mode: Mode| if mode == Mode::Unresolved { "" } else { mode.name() };
    let mut groups = Mode::ALL.map(|mode| Group { name: name(mode), values: Vec::new() });
    for outcome in file.outcomes(point, 1) {
        let Outcome { fs, weight, mode, .. } = outcome?;
        groups[mode as usize]
            .values
            .extend(fs.is_finite().then_some(Weighted { value: fs, weight }));
    }
    // Those with no mode come last, and so are grey.
    groups.rotate_left(1);
    Ok(charts::distribution(&groups, &convergence(run, point)?, total))
}

/// The estimate so far, at more and more realisations. Python plots the same.
pub fn convergence(run: &StoredRun, point: usize) -> Result<Vec<Estimate>, Error> {
    let file = &run.file;
    let total = file.points[point].count;
    let mut counts = Counts::default();
    let mut history = Vec::new();
    let mut next_look = FIRST_LOOK;
    for (outcome, number) in file.outcomes(point, 1).zip(1..) {
        let outcome = outcome?;
        if let Some(limits) = run.refined_limits(point) {
            mesh_error::count(limits, &mut counts, &outcome, outcome.fs);
        } else {
            count(&mut counts, &outcome, Indicator::certain(outcome.failed));
        }
        if number as f64 >= next_look || number == total {
            let so_far = counts.estimate();
            history.extend(so_far.map(|found| Estimate {
                x: number as f64,
                pf: found.pf,
                interval: Some(found.interval),
            }));
            next_look = LOOK_GROWTH * number as f64;
        }
    }
    // An interval that reaches zero cannot be drawn on a scale of logarithms.
    let last = history.last().map(|estimate: &Estimate| estimate.pf).filter(|&pf| pf > 0.0);
    let floor = (FEWEST_FAILURES_DRAWN / total as f64).min(last.unwrap_or(1.0) / 10.0);
    history
        .iter_mut()
        .flat_map(|estimate| estimate.interval.iter_mut().flatten())
        .for_each(|end| *end = end.max(floor));
    Ok(history)
}
