//! What each command does.

use serde::Serialize;
use slipfield::{FieldOptions, RunOptions};

use crate::arguments::{Command, Field, Format, Run};
use crate::failure::{Failure, note, print, printable};
use crate::progress::Display;
use crate::tables;

pub fn execute(command: Command) -> Result<(), Failure> {
    match command {
        Command::Fs(fs) => {
            show(&slipfield::factor_of_safety(&fs.study.read()?)?, &fs.format, tables::stability)
        }
        Command::Run(arguments) => run(&arguments),
        Command::Summary(summary) => {
            show(&slipfield::summary(&summary.file)?, &summary.format, tables::summary)
        }
        Command::Field(arguments) => field(&arguments),
    }
}

fn show<T: Serialize>(result: &T, format: &Format, table: fn(&T) -> String) -> Result<(), Failure> {
    if format.json {
        print(&serde_json::to_string_pretty(result).map_err(Failure::fault)?)
    } else {
        print(&printable(&table(result)))
    }
}

fn run(arguments: &Run) -> Result<(), Failure> {
    let study = arguments.study.read()?;
    let mut options =
        RunOptions::new(arguments.output.clone().unwrap_or_else(|| arguments.study.sibling(".h5")));
    (options.threads, options.force) = (arguments.threads, arguments.force);
    protect_study(&arguments.study.path, &options.output)?;
    let mut display = Display::new(study.point_count());
    let summary = slipfield::run(&study, &options, move |progress| display.watch(progress))?;
    show(&summary, &arguments.format, tables::summary)?;
    if !summary.complete {
        return Err(Failure::interrupted("The work so far is saved; the same command carries on."));
    }
    note(&format!("Results are in {}", options.output.display()));
    Ok(())
}

fn field(arguments: &Field) -> Result<(), Failure> {
    let study = arguments.study.read()?;
    let output = arguments.output.clone().unwrap_or_else(|| arguments.study.sibling(".field.h5"));
    protect_study(&arguments.study.path, &output)?;
    let mut options = FieldOptions::new(&output, arguments.count);
    (options.point, options.force) = (arguments.point, arguments.force);
    let mut display = Display::new(1);
    if slipfield::write_fields(&study, &options, move |progress| display.watch(progress))?
        .is_break()
    {
        return Err(Failure::interrupted("Nothing was written."));
    }
    let of_point = if study.point_count() > 1 {
        format!(" of point {}", arguments.point)
    } else {
        String::new()
    };
    note(&format!("The fields{of_point} are in {}", output.display()));
    Ok(())
}

/// Not even `--force` may replace the input.
fn protect_study(study: &std::path::Path, output: &std::path::Path) -> Result<(), Failure> {
    match (study.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b => Err(Failure::bad_input(format!(
            "{} is the input; choose another output file",
            output.display()
        ))),
        _ => Ok(()),
    }
}
