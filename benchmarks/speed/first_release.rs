//! Against the first release.

use crate::harness::{Bench, Outcome, THETA_ONE};
use crate::releases;

const COMMIT: &str = "7ac3847";
const COUNT: u64 = 1000;

pub fn realisation(bench: &mut Bench) -> Outcome<()> {
    let count = format!("reliability.realisations={COUNT}");
    let arguments =
        ["run", "study.json", "--force", "--threads", "1", "--set", THETA_ONE, "--set", &count];
    let ratio = releases::ratio(bench, COMMIT, &arguments, || bench.run(COUNT, 1, &[]))?;
    bench.row(&format!("A full realisation against a build of {COMMIT}"), 1.0 / ratio, "times");
    Ok(())
}
