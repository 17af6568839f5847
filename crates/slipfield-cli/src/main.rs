//! The `slipfield` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    slipfield_cli::main(std::env::args_os()).into()
}
