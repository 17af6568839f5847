//! From one million realisations to ten million. The mesh is coarse, so that the solver hides
//! as little as it can of the cost of the journal and the file.

use std::fs::File;

use slipfield_outcome::Outcome;
use slipfield_store::{Entry, Journal, JournalReader, ResultsReader};

use crate::harness::{Bench, Fallible, time};
use crate::solver::SCREENED;

const SETTINGS: [&str; 2] = [SCREENED, "analysis.element_size=3"];
const COUNTS: [u64; 2] = [1_000_000, 10_000_000];

pub fn scaling(bench: &mut Bench) -> Fallible<()> {
    let mut runs = Vec::new();
    let mut merges = Vec::new();
    for count in COUNTS {
        runs.push(bench.run_with(count, &SETTINGS, &["-o", &format!("{count}.h5")], &[])?);
        for (shard, file) in [("0/2", "a.h5"), ("1/2", "b.h5")] {
            bench.run_with(count, &SETTINGS, &["--shard", shard, "-o", file], &[])?;
        }
        merges.push(bench.command(&["merge", "a.h5", "b.h5", "-o", "merged.h5", "--force"], &[])?);
    }
    for (name, costs) in [("run", &runs), ("merge", &merges)] {
        bench.row(&format!("`{name}` of ten million, coarse mesh"), costs[1].seconds, "s");
        bench.row(
            &format!("`{name}` of ten million against one million"),
            costs[1].seconds / costs[0].seconds,
            "times",
        );
        bench.row(&format!("Peak memory of that `{name}`"), costs[1].peak_megabytes, "MB");
    }
    let share = checkpoints(bench, runs[0].seconds)? / runs[0].seconds;
    bench.row("Checkpoints' share of a run", 100.0 * share, "%");
    Ok(())
}

/// The seconds to journal the shorter run's records as it did, in half-second blocks with a sync
/// every five seconds, and to read them back.
fn checkpoints(bench: &Bench, run_seconds: f64) -> Fallible<f64> {
    let file = ResultsReader::open(&bench.path(&format!("{}.h5", COUNTS[0])))?;
    let records: Vec<Outcome> = file.outcomes(0, 1).collect::<Result<_, _>>()?;
    let path = bench.path("again.h5");
    let mut outcome = Ok(());
    let write_and_read = || {
        let mut journal = Journal::lock(&path)?;
        for (index, block) in
            records.chunks((records.len() as f64 * 0.5 / run_seconds) as usize).enumerate()
        {
            journal.append(&Entry::Outcomes { point: 0, first: 0, outcomes: block.into() })?;
            if index % 10 == 9 {
                File::open(bench.path("again.h5.journal"))?.sync_data()?;
            }
        }
        let mut reader = JournalReader::open(&path)?.ok_or("no journal")?;
        while reader.next_entry().is_some() {}
        Fallible::Ok(journal.remove()?)
    };
    let seconds = time(1, || outcome = write_and_read());
    outcome.map(|()| seconds)
}
