//! The finite-element path on the two-layer slope.

use crate::harness::{Bench, Fallible, median};

pub const SCREENED: &str = "reliability.resolve=failures";
const WATER: &str = r#"slope.water={"table": [[0, 18], [62, 4], [92, 4]]}"#;

pub fn realisation(bench: &mut Bench) -> Fallible<()> {
    against_clarabel(bench, "Full realisation (field, FS, mode)", 3000, &[])
}

pub fn screened(bench: &mut Bench) -> Fallible<()> {
    against_clarabel(bench, "Screened realisation, field included", 200_000, &[SCREENED])
}

fn against_clarabel(bench: &mut Bench, name: &str, count: u64, settings: &[&str]) -> Fallible<()> {
    let [each, gain] =
        bench.against_clarabel(|| Ok(bench.run(count, 1, settings)?.seconds / count as f64))?;
    bench.row(name, each * 1e3, "ms");
    bench.row("That against Clarabel", gain, "times");
    Ok(())
}

pub fn threads(bench: &mut Bench) -> Fallible<()> {
    const COUNT: u64 = 2000;
    let pair = |_| Ok([bench.run(COUNT, 1, &[])?, bench.run(COUNT, 2, &[])?]);
    let pairs: Vec<_> = (0..3).map(pair).collect::<Fallible<_>>()?;
    let gain = median(pairs.iter().map(|[one, two]| one.seconds / two.seconds).collect());
    bench.row("Two threads against one", gain, "times");
    bench.row("Peak memory, two threads", pairs[0][1].peak_megabytes, "MB");
    Ok(())
}

pub fn deterministic(bench: &mut Bench) -> Fallible<()> {
    let process = |_| Ok(bench.command(&["fs", "study.json"], &[])?.seconds);
    let [seconds, gain] =
        bench.against_clarabel(|| Ok(median((0..7).map(process).collect::<Fallible<_>>()?)))?;
    bench.row("One `fs`, whole process", seconds, "s");
    bench.row("One `fs` against Clarabel", gain, "times");
    Ok(())
}

pub fn large_mesh(bench: &mut Bench) -> Fallible<()> {
    const FINE: &str = "analysis.element_size=0.312";
    let elements =
        |settings: &[&str]| Fallible::Ok(bench.problem(settings)?.mesh.elements.len() as f64);
    let usual = bench.run(1000, 1, &[])?;
    let large = bench.run(200, 1, &[FINE])?;
    let measure = format!(
        "Time per realisation with {:.1} times the elements",
        elements(&[FINE])? / elements(&[])?
    );
    bench.row(&measure, (large.seconds / 200.0) / (usual.seconds / 1000.0), "times");
    bench.row("Peak memory on that mesh", large.peak_megabytes, "MB");
    Ok(())
}

/// The two layers as c-phi soil, with this unit weight.
fn frictional(unit_weight: &str) -> [String; 2] {
    [("upper", 25, 28), ("lower", 35, 30)].map(|(name, cohesion, angle)| {
        format!(
            r#"materials.{name}={{"unit_weight": {unit_weight}, "cohesion": {{"mean": {cohesion}, "cov": 0.3}}, "friction_angle": {{"mean": {angle}, "cov": 0.1}}}}"#
        )
    })
}

/// Stored stress fields balance only the mean load, so a realisation with another needs an iteration.
pub fn random_loads(bench: &mut Bench) -> Fallible<()> {
    const COUNT: u64 = 30_000;
    const WEIGHT: &str = r#"{"mean": 19, "cov": 0.05}"#;
    const RISE: &str = r#"slope.water.rise={"mean": 0, "sd": 1, "distribution": "normal"}"#;
    let undrained =
        |weight| ["upper", "lower"].map(|name| format!("materials.{name}.unit_weight={weight}"));
    let soils =
        [("Undrained", ["19", WEIGHT].map(undrained)), ("c-phi", ["19", WEIGHT].map(frictional))];
    for (name, [fixed, weighed]) in &soils {
        let seconds = |[upper, lower]: &[String; 2], more: &[&str]| {
            Fallible::Ok(
                bench.run(COUNT, 1, &[&[SCREENED, WATER, upper, lower], more].concat())?.seconds,
            )
        };
        let usual = seconds(fixed, &[])?;
        bench.row(
            &format!("{name} screening with a field of unit weight, against a fixed one"),
            seconds(weighed, &[])? / usual,
            "times",
        );
        bench.row("With a random water table", seconds(fixed, &[RISE])? / usual, "times");
    }
    Ok(())
}

pub fn friction(bench: &mut Bench) -> Fallible<()> {
    let [upper, lower] = frictional("19");
    let wet = [&upper, &lower, WATER];
    let per_element = |settings: &[&str]| {
        Fallible::Ok(
            bench.run(1000, 1, settings)?.seconds
                / bench.problem(settings)?.mesh.elements.len() as f64,
        )
    };
    bench.row(
        "c-phi with water against undrained, per element",
        per_element(&wet)? / per_element(&[])?,
        "times",
    );
    Ok(())
}

pub fn observations(bench: &mut Bench) -> Fallible<()> {
    const COUNT: u64 = 1500;
    // Ten soundings of 500 readings through the upper layer, which wander as a field would.
    let reading = |k: u32| {
        let x = 1.0 + 3.0 * f64::from(k / 500);
        let y = 10.1 + 0.035 * f64::from(k % 500);
        format!(
            "{x},{y},{}\n",
            115.0 * (0.2 * (0.2 * x + 0.5 * y).sin() + 0.05 * (3.1 * y + x).sin()).exp()
        )
    };
    std::fs::write(
        bench.path("soundings.csv"),
        "x,y,cohesion\n".to_string() + &(0..5000).map(reading).collect::<String>(),
    )?;
    let costs = |settings: &[&str]| {
        let set_up = bench.run(1, 1, settings)?.seconds;
        Fallible::Ok([set_up, bench.run(COUNT, 1, settings)?.seconds - set_up])
    };
    let plain = costs(&[])?;
    let observed = costs(&["materials.upper.observations=soundings.csv"])?;
    bench.row("Set-up added by 5,000 observations", observed[0] - plain[0], "s");
    bench.row("Conditioned realisation against a plain one", observed[1] / plain[1], "times");
    Ok(())
}
