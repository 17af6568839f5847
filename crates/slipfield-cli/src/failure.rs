//! Exit statuses, and output that cannot panic.

use std::io::{ErrorKind, Write};

use crate::screen;

pub struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    pub const FAULT: u8 = 1;
    const BAD_INPUT: u8 = 2;
    const INTERRUPTED: u8 = 130;

    pub fn fault(cause: impl std::fmt::Display) -> Self {
        Self { status: Self::FAULT, message: format!("error: {cause}") }
    }

    pub fn bad_input(cause: impl std::fmt::Display) -> Self {
        Self { status: Self::BAD_INPUT, message: format!("error: {cause}") }
    }

    pub fn interrupted(advice: &str) -> Self {
        Self { status: Self::INTERRUPTED, message: format!("Interrupted. {advice}") }
    }

    pub fn report(self) -> u8 {
        note(&self.message);
        self.status
    }
}

impl From<slipfield::Error> for Failure {
    fn from(error: slipfield::Error) -> Self {
        match error.kind() {
            slipfield::ErrorKind::BadInput => Self::bad_input(error),
            _ => Self::fault(error),
        }
    }
}

/// To standard output. A reader that has left, such as `head`, is no fault.
pub fn print(text: &str) -> Result<(), Failure> {
    screen::clear();
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::fault(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub fn note(text: &str) {
    screen::clear();
    writeln!(std::io::stderr(), "{}", printable(text)).ok();
}

/// Users' text may not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && letter != '\n', "\u{fffd}")
}
