//! Against the first release, which is built from the repository's history.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::harness::{Bench, Outcome, ROOT, THETA_ONE, median, succeed};

const COMMIT: &str = "7ac3847";
const COUNT: u64 = 1000;
/// The two take turns, since a shared machine's speed drifts.
const TURNS: usize = 9;

pub fn realisation(bench: &mut Bench) -> Outcome<()> {
    let mut old = Command::new(build(&Path::new(env!("CARGO_TARGET_TMPDIR")).join(COMMIT))?);
    let count = format!("reliability.realisations={COUNT}");
    old.args([
        "run",
        "study.json",
        "--force",
        "--threads",
        "1",
        "--set",
        THETA_ONE,
        "--set",
        &count,
    ]);
    old.current_dir(bench.path(""));
    let turn = |_| {
        let started = Instant::now();
        succeed(&mut old)?;
        Ok(started.elapsed().as_secs_f64() / bench.run(COUNT, 1, &[])?.seconds)
    };
    let gain = median((0..TURNS).map(turn).collect::<Outcome<_>>()?);
    bench.row(&format!("A full realisation against a build of {COMMIT}"), gain, "times");
    Ok(())
}

fn build(folder: &Path) -> Outcome<PathBuf> {
    if !folder.join("Cargo.toml").exists() {
        succeed(Command::new("git").args(["clone", "--no-checkout", ROOT]).arg(folder))?;
        succeed(Command::new("git").args(["checkout", COMMIT]).current_dir(folder))?;
    }
    let arguments = ["build", "--release", "--locked", "--target-dir", "target"];
    succeed(Command::new(env!("CARGO")).args(arguments).current_dir(folder))?;
    Ok(folder.join("target/release/slipfield"))
}
