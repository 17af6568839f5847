//! What `design`, `drill` and a yield coefficient cost, in plain realisations.

use crate::harness::{Bench, Fallible};

const SAMPLE: u32 = 1000;
const PULSE: &str = "slope.seismic.record=[[0,0.3],[0.5,0.3]]";

pub fn on_the_tutorials_slope(bench: &mut Bench) -> Fallible<()> {
    let seconds = |words: &str| {
        Ok::<_, Box<dyn std::error::Error>>(
            bench.command(&words.split_whitespace().collect::<Vec<_>>(), &[])?.seconds,
        )
    };
    seconds("init cutting.json --height 10 --angle 35 --soil clay --cohesion 45 --force")?;
    let run = format!(
        "run cutting.json --force --threads 1 --set analysis.mesh_error=false --set reliability.realisations={SAMPLE}"
    );
    let plain = seconds(&run)? / f64::from(SAMPLE);
    let shaken = seconds(&format!("{run} --set {PULSE}"))? / f64::from(SAMPLE);
    let design = seconds(
        "design cutting.json --threads 1 --vary materials.clay.cohesion --between 45,90 --beta 3.8",
    )?;
    let drill = seconds("drill cutting.json --threads 1")?;
    for (measure, cost) in [
        ("A realisation's yield coefficient", shaken - plain),
        ("`design` of the tutorial's slope, to a refined beta of 3.8", design),
        ("`drill` on that slope, 25 places", drill),
    ] {
        bench.row(measure, cost / plain, "plain realisations");
    }
    Ok(())
}
