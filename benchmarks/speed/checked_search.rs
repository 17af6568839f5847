//! What the check by finite elements adds to a search by slices.

use crate::harness::{Bench, Outcome, ROOT, THETA_ONE, median};
use crate::releases;

/// The last release whose searches were not checked.
const UNCHECKED: &str = "ef7f4ee";
/// Circles suffice for the first three. The rest need free surfaces.
const STUDIES: [&str; 6] = ["dilation", "like-layers", "follow-base", "seam", "pit-seam", "nails"];
/// The two take turns, since a shared machine's speed drifts.
const TURNS: usize = 5;

pub fn against_elements(bench: &mut Bench) -> Outcome<()> {
    for name in STUDIES {
        let path = format!("{ROOT}/tests/data/studies/{name}.json");
        let seconds = |method: &str| -> Outcome<f64> {
            let arguments = ["fs", &path, "--set", &format!("analysis.method={method}")];
            Ok(bench.command(&arguments, &[("RAYON_NUM_THREADS", "1")])?.seconds)
        };
        let ratios = (0..TURNS).map(|_| Ok(seconds("spencer")? / seconds("fem")?));
        bench.row(
            &format!("`fs` of {name} by Spencer's method, against finite elements"),
            median(ratios.collect::<Outcome<_>>()?),
            "times",
        );
    }
    Ok(())
}

pub fn in_a_run(bench: &mut Bench) -> Outcome<()> {
    let arguments = [
        "run",
        "study.json",
        "--force",
        "--threads",
        "1",
        "--set",
        THETA_ONE,
        "--set",
        "analysis.method=bishop",
    ];
    let ratio = releases::ratio(bench, UNCHECKED, &arguments, || bench.command(&arguments, &[]))?;
    bench.row(
        &format!("A run of the benchmark by Bishop's method, against a build of {UNCHECKED}"),
        ratio,
        "times",
    );
    Ok(())
}
