//! Beside xslope, which `scripts/project/peer.py` times from inside Python, imports left out.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use slipfield::{Study, factor_of_safety};

use crate::harness::{Bench, Fallible, ROOT, succeed, time};

const SEARCHES: [&str; 3] = ["acads-1a", "acads-1c", "arai-tagyo"];

/// The JSON that one of the project's Python modules prints, on one thread.
pub fn python(module: &str, arguments: &[&OsStr]) -> Fallible<Value> {
    let root = Path::new(ROOT);
    succeed(&mut Command::new(root.join("scripts/python-env")))?;
    let mut command = Command::new(root.join(".venv/bin/python"));
    command.args(["-m", module]).args(arguments).current_dir(root.join("scripts"));
    let output = succeed(command.env("OMP_NUM_THREADS", "1").env("OPENBLAS_NUM_THREADS", "1"))?;
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// xslope's `quantity` and seconds.
pub fn xslope(task: &str, quantity: &str, input: &Path) -> Fallible<[f64; 2]> {
    let answer = python("project.peer", &[task.as_ref(), input.as_ref()])?;
    Ok([quantity, "seconds"].map(|key| answer[key].as_f64().unwrap_or(f64::NAN)))
}

pub fn spencer(bench: &mut Bench) -> Fallible<()> {
    for name in SEARCHES {
        let path = Path::new(ROOT).join(format!("configs/verification/{name}.json"));
        let study = Study::from_file(&path, &["analysis.method=spencer"])?;
        let [their_fs, their_seconds] = xslope("spencer", "fs", &path)?;
        let fs = factor_of_safety(&study)?.fs;
        let seconds = time(21, || factor_of_safety(&study));
        let measure = format!(
            "Spencer search of {name} ({:.1} ms) against xslope's ({their_seconds:.1} s)",
            1e3 * seconds
        );
        bench.row(&measure, their_seconds / seconds, "times");
        bench.row(&format!("Its FS ({fs:.4}) over xslope's"), 100.0 * (fs / their_fs - 1.0), "%");
    }
    Ok(())
}

pub fn strength_reduction(bench: &mut Bench) -> Fallible<()> {
    bench.command(&["field", "study.json", "-o", "mesh.h5"], &[])?;
    let [fs, seconds] = xslope("strength-reduction", "fs", &bench.path("mesh.h5"))?;
    bench.row(
        &format!("xslope's strength reduction, same mesh, mean soil (FS {fs:.2})"),
        seconds,
        "s",
    );
    let ours = bench.command(&["fs", "study.json"], &[])?.seconds;
    bench.row("One `fs` against that", seconds / ours, "times");
    Ok(())
}
