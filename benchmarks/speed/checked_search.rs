//! What the check by finite elements adds to a search by slices.

use crate::harness::{Bench, Fallible, ROOT, THETA_ONE, median};

/// Circles suffice for the first three. The rest need free surfaces.
const STUDIES: [&str; 6] = ["dilation", "like-layers", "follow-base", "seam", "pit-seam", "nails"];
/// The two take turns, since a shared machine's speed drifts.
const TURNS: usize = 5;

pub fn against_elements(bench: &mut Bench) -> Fallible<()> {
    for name in STUDIES {
        let path = format!("{ROOT}/tests/data/studies/{name}.json");
        let seconds = |method: &str| -> Fallible<f64> {
            let arguments = ["fs", &path, "--set", &format!("analysis.method={method}")];
            Ok(bench.command(&arguments, &[("RAYON_NUM_THREADS", "1")])?.seconds)
        };
        let ratios = (0..TURNS).map(|_| Ok(seconds("spencer")? / seconds("fem")?));
        bench.row(
            &format!("`fs` of {name} by Spencer's method, against finite elements"),
            median(ratios.collect::<Fallible<_>>()?),
            "times",
        );
    }
    Ok(())
}

pub fn in_a_run(bench: &mut Bench) -> Fallible<()> {
    let seconds = |method: &str| -> Fallible<f64> {
        let method = format!("analysis.method={method}");
        let arguments = [
            "run",
            "study.json",
            "--force",
            "--threads",
            "1",
            "--set",
            THETA_ONE,
            "--set",
            &method,
        ];
        Ok(bench.command(&arguments, &[])?.seconds)
    };
    let ratios = (0..TURNS).map(|_| Ok(seconds("bishop")? / seconds("fem")?));
    bench.row(
        "A run of the benchmark by Bishop's method, against finite elements",
        median(ratios.collect::<Fallible<_>>()?),
        "times",
    );
    Ok(())
}
