//! Three dimensions.

use slipfield::Study;

use crate::harness::{Bench, Fallible};
use crate::peers::python;

/// Smith and Griffiths' example 6.13 in one random clay, on 245 bricks.
const SMALL: [&str; 4] = [
    r#"slope={"surface": [[0, 15], [20, 15], [40, 5], [60, 5]], "base": 0, "layers": [{"material": "upper"}], "length": 40, "ends": ["rough", "smooth"]}"#,
    "materials.upper.cohesion.mean=50",
    "analysis.element_size=4.5",
    "analysis.element_length=6",
];
/// The two-layer slope between rough ends, on a little over 8,000.
const LARGE: [&str; 2] = ["analysis.element_size=2", "slope.length=76"];
const UNIT_WEIGHT: &str = "19";

pub fn against_clarabel(bench: &mut Bench) -> Fallible<()> {
    const COUNT: u64 = 2000;
    let mut words = vec![
        "field",
        "study.json",
        "-n",
        "3",
        "-o",
        "bricks.h5",
        "--force",
        "--set",
        "field.theta_over_height=1",
    ];
    words.extend(SMALL.iter().flat_map(|&setting| ["--set", setting]));
    bench.command(&words, &[])?;
    let answer =
        python("project.semidefinite", &[bench.path("bricks.h5").as_ref(), UNIT_WEIGHT.as_ref()])?;
    let clarabel = answer["seconds"].as_f64().unwrap_or(f64::NAN);
    let each = bench.run(COUNT, 1, &SMALL)?.seconds / COUNT as f64;
    bench.row(
        &format!("Clarabel's semidefinite program, {} bricks", bricks(bench, &SMALL)?),
        clarabel,
        "s",
    );
    bench.row("A full realisation on those bricks", 1e3 * each, "ms");
    bench.row("That against Clarabel", clarabel / each, "times");
    Ok(())
}

pub fn large(bench: &mut Bench) -> Fallible<()> {
    const COUNT: u64 = 64;
    const PLAIN: u64 = 3000;
    let plain = bench.run(PLAIN, 1, &[])?.seconds / PLAIN as f64;
    let mut words = vec!["fs", "study.json"];
    words.extend(LARGE.iter().flat_map(|&setting| ["--set", setting]));
    let set_up = bench.command(&words, &[("RAYON_NUM_THREADS", "1")])?.seconds;
    let each = (bench.run(COUNT, 1, &LARGE)?.seconds - set_up) / COUNT as f64;
    bench.row(&format!("A full realisation on {} bricks", bricks(bench, &LARGE)?), each, "s");
    bench.row("That against the plane one", each / plain, "plain realisations");
    bench.row("Their set-up, with the mean soil", set_up / plain, "plain realisations");
    bench.row("Their peak memory, two threads", bench.run(16, 2, &LARGE)?.peak_megabytes, "MB");
    Ok(())
}

fn bricks(bench: &Bench, settings: &[&str]) -> Fallible<usize> {
    let study = Study::from_file(bench.path("study.json"), &[settings, &["sweep=null"]].concat())?;
    Ok(slipfield::check(&study, 0)?.elements.unwrap_or(0))
}
