//! Earlier releases, which are built from the repository's history.

use std::path::Path;
use std::process::Command;

use std::time::Instant;

use crate::harness::{Bench, Cost, Outcome, ROOT, median, succeed};

/// The two take turns, since a shared machine's speed drifts.
const TURNS: usize = 7;

/// The median time of a command, as a share of its time by that commit.
pub fn ratio(
    bench: &Bench,
    commit: &str,
    arguments: &[&str],
    now: impl Fn() -> Outcome<Cost>,
) -> Outcome<f64> {
    let mut earlier = command(commit)?;
    earlier.args(arguments).current_dir(bench.path(""));
    let turn = |_| {
        let started = Instant::now();
        succeed(&mut earlier)?;
        let before = started.elapsed().as_secs_f64();
        Ok(now()?.seconds / before)
    };
    Ok(median((0..TURNS).map(turn).collect::<Outcome<_>>()?))
}

fn command(commit: &str) -> Outcome<Command> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(commit);
    if !folder.join("Cargo.toml").exists() {
        succeed(Command::new("git").args(["clone", "--no-checkout", ROOT]).arg(&folder))?;
        succeed(Command::new("git").args(["checkout", commit]).current_dir(&folder))?;
    }
    let arguments = ["build", "--release", "--locked", "--target-dir", "target"];
    succeed(Command::new(env!("CARGO")).args(arguments).current_dir(&folder))?;
    Ok(Command::new(folder.join("target/release/slipfield")))
}
