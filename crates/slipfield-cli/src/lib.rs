//! The `slipfield` command: arguments, progress and tables.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

mod arguments;
mod commands;
mod failure;
mod files;
mod interrupt;
mod program;
mod progress;
mod screen;
mod spreadsheet;
mod stability_table;

use std::ffi::OsString;

use clap::Parser;

use failure::Failure;
pub use program::set_script;

/// Runs the command, and gives its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match commands::Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(error) => {
            error.print().ok();
            return error.exit_code() as u8;
        }
    };
    std::panic::set_hook(Box::new(|panic| {
        if slipfield::internal::is_guarded() {
            return;
        }
        failure::note(&format!(
            "error: slipfield has a fault; please report it with your study ({panic})"
        ));
    }));
    interrupt::listen();
    if !progress::is_drawn_by_the_caller() {
        screen::start();
    }
    let outcome = std::panic::catch_unwind(|| arguments.execute());
    screen::clear();
    match outcome {
        Ok(Ok(())) => 0,
        Ok(Err(failure)) => failure.report(),
        Err(_) => Failure::FAULT,
    }
}
