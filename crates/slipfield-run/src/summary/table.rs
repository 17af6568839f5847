//! A summary as a table with notes under it, for a terminal or a page.

use std::fmt;

use serde_json::{Map, Value};
use slipfield_report::table::{self, Column, UNKNOWN, column, fixed, percent, pf, probability};
use slipfield_slope::Units;

use super::{Hazard, ModeShares, Newmark, PointSummary, Summary, TimeSummary};

type Share = fn(ModeShares) -> f64;
const MODES: [(&str, Share); 5] = [
    ("shallow", |m| m.shallow),
    ("toe", |m| m.toe),
    ("deep", |m| m.deep),
    ("multiple", |m| m.multiple),
    ("local", |m| m.local),
];

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (columns, notes) = parts(self);
        let in_time =
            self.points.iter().enumerate().filter(|(_, point)| !point.times.is_empty()).map(
                |(index, point)| {
                    let place = if self.points.len() > 1 {
                        format!(" of point {index}")
                    } else {
                        String::new()
                    };
                    format!(
                        "\nThat pf is of the whole event. At each time{place}:\n{}",
                        table::text(&by_time(&point.times))
                    )
                },
            );
        let shaken = self.points.iter().enumerate().filter_map(|(index, point)| {
            let place =
                if self.points.len() > 1 { format!("Point {index}. ") } else { String::new() };
            let (columns, sentence) = of_newmark(point.newmark.as_ref()?);
            Some(format!("\n{place}{sentence}\n{}", table::text(&columns)))
        });
        let hazards = self.all_hazards().map(|hazard| {
            let (columns, notes) = of_hazard(hazard, &self.points);
            format!("\n{}\n{}", table::text(&columns), notes.join("\n"))
        });
        let lines: Vec<String> = self
            .name
            .iter()
            .cloned()
            .chain([table::text(&columns)])
            .chain(in_time)
            .chain(shaken)
            .chain(notes)
            .chain(hazards)
            .collect();
        formatter.write_str(&lines.join("\n"))
    }
}

/// The table, and the lines that go under it.
pub fn parts(summary: &Summary) -> (Vec<Column>, Vec<String>) {
    let points = &summary.points;
    let of_failures = points.iter().any(|point| {
        (point.modes.is_none() || !point.levels.is_empty()) && point.failure_modes.is_some()
    });
    let mut columns =
        swept_columns(&points.iter().map(|point| &point.parameters).collect::<Vec<_>>());
    let known = results(points, of_failures).into_iter().filter(|Column { heading, cells }| {
        heading == "pf" || cells.iter().any(|cell| cell != UNKNOWN)
    });
    columns.extend(known);

    let mut lines = Vec::from_iter(of_mesh_error(points));
    if of_failures {
        lines.push("The modes are shares of the failures.".into());
    }
    for (index, point) in points.iter().enumerate() {
        let place = if points.len() > 1 { format!(" at point {index}") } else { String::new() };
        let mut list = |label: &str, values: &Map<String, Value>, show: fn(f64) -> String| {
            let entries: Vec<String> = values
                .iter()
                .filter_map(|(name, value)| Some(format!("{name} {}", show(value.as_f64()?))))
                .collect();
            lines.extend(
                (!entries.is_empty()).then(|| format!("{label}{place}: {}", entries.join(", "))),
            );
        };
        list("Shares of the variance", &point.variance_shares, percent);
        list("Design point", &point.design_point, |value| format!("{value:.4}"));
        list("Sensitivities", &point.sensitivities, |value| format!("{value:+.3}"));
    }
    if !summary.complete {
        lines.push("Incomplete: some of the work is missing, or still going.".into());
    }
    lines.extend(table::notes_of_points(points));
    (columns, lines)
}

/// The table of a transient flow's times.
pub fn by_time(times: &[TimeSummary]) -> Vec<Column> {
    vec![
        column("time", times, |own| own.time.to_string()),
        column("pf", times, |own| pf(Some(own.pf), Some(own.pf_high))),
        column("95% interval", times, |own| {
            format!("{} to {}", probability(own.pf_low), probability(own.pf_high))
        }),
        column("mean FS", times, |own| fixed(own.fs_mean, 3)),
    ]
}

/// The table, and the sentence that goes over it.
pub fn of_newmark(newmark: &Newmark) -> (Vec<Column>, String) {
    let rows = &newmark.exceedance;
    let heading =
        Units::heading("displacement", newmark.length_unit.as_deref().unwrap_or_default());
    let columns = vec![
        column(&heading, rows, |row| row.displacement.to_string()),
        column("probability of more", rows, |row| {
            pf(Some(row.probability), Some(row.probability_high))
        }),
        column("95% interval", rows, |row| {
            format!("{} to {}", probability(row.probability_low), probability(row.probability_high))
        }),
    ];
    let sentence = format!(
        "The record's peak is {:.3} g. The yield coefficient has a mean of {} and an sd of {}.",
        newmark.peak_acceleration,
        fixed(newmark.yield_coefficient_mean, 3),
        fixed(newmark.yield_coefficient_sd, 3)
    );
    (columns, sentence)
}

/// The table, and the lines that go under it.
pub fn of_hazard(hazard: &Hazard, points: &[PointSummary]) -> (Vec<Column>, Vec<String>) {
    let levels = &hazard.levels;
    let columns = vec![
        column(&hazard.path, levels, |level| level.value.to_string()),
        column("probability of more", levels, |level| probability(level.exceedance)),
        column("pf there", levels, |level| {
            let best = points[level.point].headline();
            pf(best.map(|best| best.0), best.and_then(|best| Some(best.1?[1])))
        }),
        column("share of the failures", levels, |level| percent(level.share)),
    ];
    let others: String =
        hazard.parameters.iter().map(|(path, value)| format!(", with {path} = {value}")).collect();
    let figures = |pf: f64, low: f64, high: f64, beta| {
        format!(
            "{} ({} to {}), beta {}",
            probability(pf),
            probability(low),
            probability(high),
            fixed(beta, 2)
        )
    };
    let mut lines = vec![format!(
        "pf over the hazard{others}: {}",
        figures(hazard.pf, hazard.pf_low, hazard.pf_high, hazard.beta)
    )];
    if hazard.pf_refined.is_some() {
        lines.push(format!(
            "It allows for the mesh's error; on the study's own mesh it is {}.",
            probability(hazard.pf_on_mesh)
        ));
    }
    let [low, middle, high] = hazard.failure_levels;
    lines.push(format!(
        "Four fifths of the failures happen from {low:.3} to {high:.3}, and half under {middle:.3}."
    ));
    lines.extend(
        hazard
            .expected_sliding_area
            .map(|area| format!("Expected sliding area in the period: {area:.3e}")),
    );
    lines.extend(table::notes(hazard));
    (columns, lines)
}

fn of_mesh_error(points: &[PointSummary]) -> Option<String> {
    let errors = points.iter().filter_map(|point| point.fs_mesh_error);
    let [least, most] = [errors.clone().reduce(f64::min)?, errors.reduce(f64::max)?]
        .map(|error| format!("{:+.1}%", 100.0 * error));
    let range = if least == most { least } else { format!("{least} to {most}") };
    Some(format!("pf allows for the mesh's error in FS, which is {range} near failure."))
}

fn results(points: &[PointSummary], of_failures: bool) -> Vec<Column> {
    let count = |heading, value: fn(&PointSummary) -> Option<u64>| {
        column(heading, points, |point| {
            value(point).map_or(UNKNOWN.into(), |count| count.to_string())
        })
    };
    let chance = |heading, value: fn(&PointSummary) -> Option<f64>| {
        column(heading, points, |point| value(point).map_or(UNKNOWN.into(), probability))
    };
    let interval = |heading, ends: fn(&PointSummary) -> Option<(f64, f64)>| {
        let show = |(low, high)| format!("{} to {}", probability(low), probability(high));
        column(heading, points, |point| ends(point).map_or(UNKNOWN.into(), show))
    };
    let mut columns = vec![
        count("n", |point| Some(point.realisations).filter(|&count| count > 0)),
        count("failures", |point| point.pf_high.and(Some(point.failures))),
        column("pf", points, |point| pf(point.pf, point.pf_high)),
        interval("95% interval", |point| point.pf_low.zip(point.pf_high)),
        column("beta", points, |point| match (point.beta, point.beta_low) {
            (None, Some(least)) => format!("> {least:.2}"),
            (beta, _) => fixed(beta, 2),
        }),
        column("pf on the mesh", points, |point| {
            pf(point.pf_refined.and(point.pf_on_mesh), point.pf_on_mesh_high)
        }),
        column("mean FS", points, |point| fixed(point.fs_mean, 3)),
        column("sd FS", points, |point| fixed(point.fs_sd, 3)),
        column("beta lognormal", points, |point| fixed(point.beta_lognormal, 2)),
        chance("pf lognormal", |point| point.pf_lognormal),
        chance("pf beta", |point| point.pf_beta),
        chance("pf static", |point| point.pf_static),
        chance("pf before", |point| point.pf_prior.filter(|_| point.pf_static.is_none())),
        chance("pf in the survived state", |point| {
            point.pf_survived_state.filter(|_| point.pf_static.is_none())
        }),
    ];
    let shares = |point: &PointSummary| if of_failures { point.failure_modes } else { point.modes };
    let has_local = points.iter().filter_map(shares).any(|shares| shares.local > 0.0);
    let modes = MODES.into_iter().filter(|mode| mode.0 != "local" || has_local);
    columns.extend(modes.map(|(heading, share)| {
        column(heading, points, |point| {
            shares(point).map_or(UNKNOWN.into(), |shares| percent(share(shares)))
        })
    }));
    columns.push(column("failures' volume", points, |point| fixed(point.failure_volume, 0)));
    columns.push(column("their length", points, |point| fixed(point.failure_length, 1)));
    columns.push(column("mean discharge", points, |point| {
        point.discharge_mean.map_or(UNKNOWN.into(), |mean| format!("{mean:.3e}"))
    }));
    columns.push(column("mean exit gradient", points, |point| fixed(point.exit_gradient_mean, 3)));
    if points.iter().any(|point| point.flow_not_converged > Some(0)) {
        columns.push(count("flow not converged", |point| point.flow_not_converged));
    }
    if points.iter().any(|point| point.evaluations != point.realisations) {
        columns.push(count("evaluations", |point| Some(point.evaluations)));
    }
    if points.iter().any(|point| point.not_converged > 0) {
        columns.push(count("not converged", |point| Some(point.not_converged)));
    }
    columns
}

/// A column for each swept path.
pub fn swept_columns(points: &[&Map<String, Value>]) -> Vec<Column> {
    let paths: Map<String, Value> = points.iter().flat_map(|&point| point.clone()).collect();
    let cell = |value: Option<&Value>| match value {
        None => UNKNOWN.into(),
        Some(Value::Null) => "none".into(),
        Some(Value::String(text)) => text.clone(),
        Some(value) if value.to_string().chars().count() > 40 => {
            value.to_string().chars().take(37).chain("...".chars()).collect()
        }
        Some(value) => value.to_string(),
    };
    let heading = |path: &str| {
        if path == "field.theta_over_height" { "Theta".into() } else { path.to_string() }
    };
    paths.keys().map(|path| column(&heading(path), points, |point| cell(point.get(path)))).collect()
}
