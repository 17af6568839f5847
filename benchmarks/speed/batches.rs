//! Batches through the Python package, which `scripts/project/batches.py` times, beside `run`.

use std::process::Command;

use serde_json::Value;

use crate::harness::{Bench, Fallible, ROOT, median};

const THREADS: usize = 2;
const COUNT: u64 = 1000;

fn batch(bench: &Bench, count: u64) -> Fallible<impl Fn(&str) -> f64> {
    let mut command = Command::new(format!("{ROOT}/scripts/in-project"));
    command.arg("batches").arg(bench.path("study.json"));
    let output = command.args([count.to_string(), THREADS.to_string()]).output()?;
    let answer: Value = serde_json::from_slice(&output.stdout)
        .map_err(|_| String::from_utf8_lossy(&output.stderr))?;
    Ok(move |key: &str| answer[key].as_f64().unwrap_or(f64::NAN))
}

pub fn against_run(bench: &mut Bench) -> Fallible<()> {
    let small = batch(bench, COUNT)?;
    let large = batch(bench, 10 * COUNT)?;
    // The difference of two runs leaves out their set-up, as the batch's time does.
    let without_set_up = |_| {
        let long = bench.run(6 * COUNT, THREADS, &[])?.seconds;
        Ok((long - bench.run(COUNT, THREADS, &[])?.seconds) / 5.0)
    };
    let run = median((0..3).map(without_set_up).collect::<Fallible<_>>()?);
    for given in ["normals", "soil"] {
        let measure = format!("A Python batch of 1,000, given {given}, against `run`");
        bench.row(&measure, small(given) / run, "times");
    }
    bench.row("Memory beyond the arrays, 1,000 rows", small("megabytes"), "MB");
    bench.row("Memory beyond the arrays, 10,000 rows", large("megabytes"), "MB");
    Ok(())
}
