//! From SIGTERM to the end of the process, in the runs that have most to write or to wait for.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;
use slipfield_store::ResultsReader;

use crate::harness::{Bench, Fallible};

/// A realisation of a formula takes 9 bytes of the journal.
const TEN_MILLION: u64 = 90_000_000;

pub fn after_a_signal(bench: &mut Bench) -> Fallible<()> {
    let formula = json!({"formula": "R", "variables": {"R": {"mean": 2, "cov": 0.3}}});
    std::fs::write(bench.path("formula.json"), formula.to_string())?;
    let means: Vec<f64> = (0..3000).map(|step| 2.0 + 1e-4 * f64::from(step)).collect();
    let sweep = format!("sweep={}", json!({"variables.R.mean": means}));
    let runs = [
        (
            "after ten million realisations",
            "formula.json",
            "reliability.realisations=1e8",
            TEN_MILLION,
        ),
        ("half way through 3,000 points", "formula.json", &sweep, 15_000_000),
        ("on a mesh of 15,000 elements", "study.json", "analysis.element_size=0.312", 20_000),
    ];
    for (index, (name, study, setting, journalled)) in runs.into_iter().enumerate() {
        let file = format!("stopped-{index}.h5");
        let mut command = bench.slipfield(&["run", study, "--set", setting, "-o", &file])?;
        let mut run = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        let journal = bench.path(&format!("{file}.journal"));
        while journal.metadata().map_or(0, |about| about.len()) < journalled {
            if run.try_wait()?.is_some() {
                return Err(format!("the run to be stopped {name} ended by itself").into());
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        let signalled = Instant::now();
        Command::new("sh").args(["-c", &format!("kill {}", run.id())]).status()?;
        run.wait()?;
        let seconds = signalled.elapsed().as_secs_f64();
        if ResultsReader::open(&bench.path(&file))?.complete {
            return Err(format!("the run stopped {name} marked its file complete").into());
        }
        bench.row(&format!("A stop {name}"), seconds, "s");
    }
    Ok(())
}
