//! Against the first release.
use std::time::Instant;

use crate::harness::{Bench, Outcome, THETA_ONE, median, succeed};
use crate::releases;

const COMMIT: &str = "7ac3847";
const COUNT: u64 = 1000;
/// The two take turns, since a shared machine's speed drifts.
const TURNS: usize = 9;

pub fn realisation(bench: &mut Bench) -> Outcome<()> {
    let mut old = releases::command(COMMIT)?;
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
