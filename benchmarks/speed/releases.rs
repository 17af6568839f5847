//! Earlier releases, which are built from the repository's history.

use std::path::Path;
use std::process::Command;

use crate::harness::{Outcome, ROOT, succeed};

/// The `slipfield` command of that commit.
pub fn command(commit: &str) -> Outcome<Command> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(commit);
    if !folder.join("Cargo.toml").exists() {
        succeed(Command::new("git").args(["clone", "--no-checkout", ROOT]).arg(&folder))?;
        succeed(Command::new("git").args(["checkout", commit]).current_dir(&folder))?;
    }
    let arguments = ["build", "--release", "--locked", "--target-dir", "target"];
    succeed(Command::new(env!("CARGO")).args(arguments).current_dir(&folder))?;
    Ok(Command::new(folder.join("target/release/slipfield")))
}
