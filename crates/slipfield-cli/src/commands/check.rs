//! `check`: how a study was understood, and how long it would take.

use std::time::Duration;

use clap::Args;
use indicatif::{HumanCount, HumanDuration};
use slipfield_report::table;

use crate::arguments::{Format, StudyFile};
use crate::failure::Failure;
use crate::files::{Picture, write_picture};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    study: StudyFile,
    /// The point of the sweep to describe, counted from 0
    #[arg(long, value_name = "P", default_value_t = 0)]
    point: usize,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    format: Format,
}

impl Check {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let path = self.picture.path(self.study.sibling(".check.svg"))?;
        let found = slipfield::check(&study, self.point)?;
        self.format.show(&found, text)?;
        let Some(path) = path else { return Ok(()) };
        found.to_svg()?.map_or(Ok(()), |svg| write_picture(&path, svg))
    }
}

fn text(found: &slipfield::Check) -> String {
    let sweep =
        if found.points > 1 { format!(", at {} points", found.points) } else { String::new() };
    let mut lines: Vec<String> = found
        .name
        .iter()
        .cloned()
        .chain([format!(
            "The study is valid: {} with {}{sweep}.",
            found.analysis, found.reliability
        )])
        .collect();
    lines.extend(found.height.map(|height| {
        let (long, kind) = found.length.map_or((String::new(), "elements"), |length| {
            (format!(" and {length} long"), "bricks")
        });
        format!(
            "The slope is {height} high{long}{}.",
            found.elements.map_or(String::new(), |count| format!(", in {count} {kind}"))
        )
    }));
    for value in &found.random_values {
        let logs = value.log_mean.zip(value.log_sd).map_or(String::new(), |(mean, sd)| {
            format!("; its logarithm has mean {mean:.4} and sd {sd:.4}")
        });
        lines.push(format!(
            "{}: {}, mean {}, sd {:.4}{logs}",
            value.name, value.distribution, value.mean, value.sd
        ));
        let given = if value.observations > 0 {
            format!(", given {} observations", value.observations)
        } else {
            String::new()
        };
        lines.push(value.correlation.as_ref().map_or("  one random variable".into(), |formula| {
            format!("  a field with correlation {formula}{given}")
        }));
    }
    let time = HumanDuration(Duration::from_secs_f64(found.estimated_seconds.clamp(1.0, 1e12)));
    lines.push(format!(
        "A run should take about {time} on {} threads, for about {} analyses.",
        found.threads,
        HumanCount(found.estimated_evaluations)
    ));
    lines.extend(
        found
            .estimated_gigabytes
            .map(|gigabytes| format!("It needs about {gigabytes:.2} GB of memory.")),
    );
    lines.extend(table::notes(found));
    lines.join("\n")
}
