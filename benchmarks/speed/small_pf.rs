//! Importance sampling and the refined pf, in units of one plain realisation.

use crate::harness::{Bench, Fallible, median};
use crate::solver::SCREENED;

const TABLE_2: &str = include_str!("../../configs/table-2.json");
const MESH_ERROR: &str = "analysis.mesh_error=true";
const THREADS: usize = 2;

/// The seconds for each realisation of the benchmark that is solved in full.
fn plain_realisation(bench: &Bench) -> Fallible<f64> {
    const COUNT: u64 = 6000;
    Ok(bench.run(COUNT, THREADS, &[])?.seconds / COUNT as f64)
}

pub fn table_two(bench: &mut Bench) -> Fallible<()> {
    std::fs::write(bench.path("table-2.json"), TABLE_2)?;
    let cost = bench
        .command(&["run", "table-2.json", "--force", "--threads", &THREADS.to_string()], &[])?;
    bench.row("Table 2, refined, each row to a COV of 0.1", cost.seconds, "s");
    bench.row("That in plain realisations", cost.seconds / plain_realisation(bench)?, "");
    bench.row("Its peak memory", cost.peak_megabytes, "MB");
    Ok(())
}

pub fn mesh_error(bench: &mut Bench) -> Fallible<()> {
    let each = plain_realisation(bench)?;
    let runs: [(&str, u64, &[&str]); 3] = [
        ("Monte Carlo", 1000, &[]),
        ("importance sampling", 1000, &["reliability.method=importance", SCREENED]),
        ("100,000 screened realisations", 100_000, &[SCREENED]),
    ];
    for (name, count, settings) in runs {
        let added = |_| {
            let with = bench.run(count, THREADS, &[settings, &[MESH_ERROR]].concat())?;
            Ok(with.seconds - bench.run(count, THREADS, settings)?.seconds)
        };
        let seconds = median((0..3).map(added).collect::<Fallible<_>>()?);
        bench.row(
            &format!("What `mesh_error` adds to {name}"),
            seconds / each,
            "plain realisations",
        );
    }
    Ok(())
}
