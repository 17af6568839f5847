//! `seep`: the flow alone, with its flow net.

use clap::Args;
use slipfield::{SeepOptions, SeepState};
use slipfield_report::table::{self, column};

use crate::arguments::{Format, StudyFile, numbers};
use crate::failure::Failure;
use crate::files::{Picture, write_picture};

#[derive(Args)]
pub struct Seep {
    #[command(flatten)]
    study: StudyFile,
    /// Also give the head at this point. May be repeated
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    at: Vec<[f64; 2]>,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    format: Format,
}

impl Seep {
    pub fn execute(&self) -> Result<(), Failure> {
        let study = self.study.read()?;
        let path = self.picture.path(self.study.sibling(".flow.svg"))?;
        let mut options = SeepOptions::default();
        options.piezometers.clone_from(&self.at);
        let found = slipfield::seep(&study, &options)?;
        self.format.show(&found, text)?;
        path.map_or(Ok(()), |path| write_picture(&path, found.to_svg()))
    }
}

fn text(found: &slipfield::Seep) -> String {
    let states =
        if found.times.is_empty() { std::slice::from_ref(&found.state) } else { &found.times };
    let time = |state: &SeepState| state.time.map_or("steady".into(), |time| time.to_string());
    let mut columns = vec![
        column("time", states, time),
        column("discharge", states, |state| format!("{:.4e}", state.discharge)),
        column("inflow", states, |state| format!("{:.4e}", state.inflow)),
        column("exit gradient", states, |state| format!("{:.3}", state.exit_gradient)),
        column("at x, y", states, |state| {
            state.exit.map_or(table::UNKNOWN.into(), |point| {
                point.map(|at| format!("{:.2}", (100.0 * at).round() / 100.0 + 0.0)).join(", ")
            })
        }),
    ];
    for (number, piezometer) in found.state.piezometers.iter().enumerate() {
        let heading = format!("head at {}, {}", piezometer.at[0], piezometer.at[1]);
        columns.push(column(&heading, states, |state| {
            format!("{:.3}", state.piezometers[number].head)
        }));
    }
    let steps = if found.steps > 0 { format!(" in {} steps", found.steps) } else { String::new() };
    let mut lines = vec![
        table::text(&columns),
        format!("{:<12}{} elements of size {:.3}", "Mesh", found.elements, found.element_size),
        format!(
            "{:<12}{}{steps} ({})",
            "Iterations",
            found.iterations,
            found.status.replace('_', " ")
        ),
        format!(
            "{:<12}{:.4}% of the water is not accounted for",
            "Balance",
            100.0 * found.imbalance.abs()
        ),
    ];
    lines.extend(table::notes(found));
    lines.join("\n")
}
