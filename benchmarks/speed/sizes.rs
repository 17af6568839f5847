//! Each size that the study file limits, at a tenth of its limit and at the limit.

use std::f64::consts::TAU;

use serde_json::{Value, json};

use crate::harness::{Bench, Cost, Fallible};

/// What is timed.
#[derive(Clone, Copy)]
enum Job {
    /// `fs` by Bishop's search, with the finite elements that check it.
    Slices,
    /// `field`, which meshes the slope and sets up its random fields.
    Elements,
    /// `run`, with few realisations.
    Run,
}

/// What is counted, its usual number, the change that gives a study so many, and what is timed.
type Size = (&'static str, u32, fn(&mut Value, u32), &'static [Job]);

const BOTH: &[Job] = &[Job::Slices, Job::Elements];
const SIZES: [Size; 24] = [
    ("Points of the ground", 2000, ground, BOTH),
    ("Points of the water table", 2000, water_table, BOTH),
    ("Points of a layer's top", 2000, layer_top, BOTH),
    ("Corners of a zone", 500, corners, BOTH),
    ("Layers", 10, layers, BOTH),
    ("Zones", 100, zones, BOTH),
    ("Loads", 100, loads, BOTH),
    ("Materials", 19, materials, BOTH),
    ("Lines of reinforcement", 20, reinforcement, BOTH),
    ("Rows of piles", 5, piles, BOTH),
    ("Rows of pore pressures", 10_000, pressures, BOTH),
    ("Rows of a record", 10_000, record, BOTH),
    ("Rows of observations", 20_000, observations, BOTH),
    ("Drains", 10, drains, BOTH),
    ("Points of a level in time", 500, level_in_time, BOTH),
    ("Times of a flow", 20, times, BOTH),
    ("Slices", 200, slices, &[Job::Slices]),
    ("Elements", 4500, elements, &[Job::Elements]),
    ("Bricks", 4000, bricks, &[Job::Elements]),
    ("Cells under a field", 200_000, cells, BOTH),
    ("Elements of an exact field", 450, exact_field, &[Job::Elements]),
    ("Points of a sweep", 200, sweep, &[Job::Run]),
    ("Points of a sweep with a record", 50, sweep_with_a_record, &[Job::Run]),
    ("Variables of a formula", 20, variables, &[Job::Run]),
];
const WIDTH: f64 = 60.0;
const AREA: f64 = 600.0;

pub fn tenfold(bench: &mut Bench) -> Fallible<()> {
    for (name, usual, change, jobs) in SIZES {
        for &job in jobs {
            let [small, large] =
                [usual, 10 * usual].map(|count| cost(bench, job, |study| change(study, count)));
            let small = small?;
            let large = large?;
            let how = ["by slices", "set-up by elements", "a run"][job as usize];
            println!(
                "| {name}, {usual} to {}, {how} | {:.1} times the time and {:.1} the memory, to {:.2} s and {:.0} MB |",
                10 * usual,
                large.seconds / small.seconds,
                large.peak_megabytes / small.peak_megabytes,
                large.seconds,
                large.peak_megabytes
            );
        }
    }
    Ok(())
}

fn cost(bench: &Bench, job: Job, change: impl Fn(&mut Value)) -> Fallible<Cost> {
    let mut study = json!({
        "slope": { "surface": [[0, 15], [20, 15], [40, 5], [WIDTH, 5]], "base": 0, "layers": [{ "material": "clay" }] },
        "materials": { "clay": soil(20.0), "soft": soil(15.0) },
        "field": { "theta": [20, 4] },
        "analysis": { "method": if let Job::Elements = job { "fem" } else { "bishop" } },
    });
    change(&mut study);
    std::fs::write(bench.path("sized.json"), study.to_string())?;
    // A run reads the file that it replaces, which would count against the next size.
    std::fs::remove_file(bench.path("sized.h5")).ok();
    let command: &[&str] = [&["fs"][..], &["field", "--force"], &["run", "--force"]][job as usize];
    bench.command(&[command, &["sized.json", "--threads", "1"]].concat(), &[])
}

fn soil(cohesion: f64) -> Value {
    json!({ "unit_weight": 19, "cohesion": { "mean": cohesion, "cov": 0.3 }, "friction_angle": 20 })
}

fn level(x: f64) -> f64 {
    (25.0 - x / 2.0).clamp(5.0, 15.0)
}

/// So many shares of a whole, each at the middle of its part.
fn shares(count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..count).map(move |k| (f64::from(k) + 0.5) / f64::from(count))
}

/// As a survey gives it, with waves of a few metres and a centimetre of roughness.
fn surveyed(count: u32, level: impl Fn(f64) -> f64) -> Value {
    let point = |k: u32| {
        let x = WIDTH * f64::from(k) / f64::from(count - 1);
        json!([x, level(x) + 0.1 * x.sin() + 0.01 * (23.0 * x).sin()])
    };
    (0..count).map(point).collect()
}

fn ground(study: &mut Value, count: u32) {
    study["slope"]["surface"] = surveyed(count, level);
}

fn water_table(study: &mut Value, count: u32) {
    study["slope"]["water"] = json!({ "table": surveyed(count, |x| 0.7 * level(x)) });
}

fn layer_top(study: &mut Value, count: u32) {
    let top = surveyed(count, |x| 0.6 * level(x));
    study["slope"]["layers"] = json!([{ "material": "clay" }, { "material": "soft", "top": top }]);
}

fn corners(study: &mut Value, count: u32) {
    let corner =
        |share: f64| json!([28.0 + 12.0 * (TAU * share).cos(), 3.0 + 1.5 * (TAU * share).sin()]);
    study["slope"]["zones"] =
        json!([{ "material": "soft", "polygon": Value::from_iter(shares(count).map(corner)) }]);
}

fn layers(study: &mut Value, count: u32) {
    let layer = |k: u32| {
        let top = 15.0 * f64::from(count - k) / f64::from(count);
        let material = if k.is_multiple_of(2) { "clay" } else { "soft" };
        json!({ "material": material, "top": (k > 0).then_some([[0.0, top], [WIDTH, top]]) })
    };
    study["slope"]["layers"] = (0..count).map(layer).collect();
}

/// Lenses that do not touch, spread by the golden ratio, which fill a tenth of the soil.
fn zones(study: &mut Value, count: u32) {
    let half = (0.1 * AREA / f64::from(count)).sqrt() / 2.0;
    let zone = |(share, k): (f64, u32)| {
        let x = 1.0 + (WIDTH - 2.0) * share;
        let y = 1.0 + (level(x) - 2.0) * (f64::from(k) * 0.618_034).fract();
        json!({ "material": "soft", "polygon": [[x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]] })
    };
    study["slope"]["zones"] = shares(count).zip(0..).map(zone).collect();
}

fn loads(study: &mut Value, count: u32) {
    let half = 8.0 / f64::from(count);
    let load =
        |share: f64| json!({ "x": [20.0 * share - half, 20.0 * share + half], "pressure": 10 });
    study["slope"]["loads"] = shares(count).map(load).collect();
}

fn materials(study: &mut Value, count: u32) {
    zones(study, count);
    for (share, k) in shares(count).zip(0..) {
        study["materials"][format!("soil {k}")] = soil(10.0 + 9.0 * share);
        study["slope"]["zones"][k]["material"] = format!("soil {k}").into();
    }
}

fn reinforcement(study: &mut Value, count: u32) {
    let strength = 300.0 / f64::from(count);
    let line = |share: f64| {
        let x = 20.0 + 20.0 * share;
        json!({ "line": [[x, level(x)], [x - 12.0, level(x)]], "strength": strength, "bond": strength / 2.0 })
    };
    study["slope"]["reinforcement"] = shares(count).map(line).collect();
}

fn piles(study: &mut Value, count: u32) {
    let row = |share: f64| {
        let x = 22.0 + 16.0 * share;
        json!({ "line": [[x, level(x)], [x, 1]], "spacing": 2, "shear": 300.0 / f64::from(count) })
    };
    study["slope"]["piles"] = shares(count).map(row).collect();
}

fn pressures(study: &mut Value, count: u32) {
    let row = |(share, k): (f64, u32)| {
        let [x, y] = [WIDTH * share, 15.0 * (f64::from(k) * 0.618_034).fract()];
        json!([x, y, 9.81 * (0.7 * level(x) - y)])
    };
    study["slope"]["water"] =
        json!({ "pressures": Value::from_iter(shares(count).zip(0..).map(row)) });
}

fn record(study: &mut Value, count: u32) {
    let row = |share: f64| json!([40.0 * share, 0.4 * (300.0 * share).sin()]);
    study["slope"]["seismic"] = json!({ "record": Value::from_iter(shares(count).map(row)) });
}

/// Twenty cones, read ever more closely.
fn observations(study: &mut Value, count: u32) {
    let places = shares(20).flat_map(|across| {
        shares(count / 20).map(move |up| [WIDTH * across, level(WIDTH * across) * up])
    });
    let column = |of: fn([f64; 2]) -> f64| {
        Value::from_iter(places.clone().map(|place| (of(place) * 1e4).round() / 1e4))
    };
    study["materials"]["clay"]["observations"] = json!({ "x": column(|[x, _]| x), "y": column(|[_, y]| y), "cohesion": column(|[x, y]| 20.0 + 3.0 * (x + y).sin()) });
}

fn with_seepage(study: &mut Value, keys: Value) {
    study["slope"]["water"] = json!({ "seepage": keys });
    study["slope"]["water"]["seepage"]["sides"]["right"] = 4.into();
    for (key, value) in
        [("permeability", 0.5), ("drainable_porosity", 0.1), ("specific_storage", 1e-3)]
    {
        study["materials"]["clay"][key] = value.into();
    }
}

fn drains(study: &mut Value, count: u32) {
    let drain = |share: f64| json!([[25.0 + 14.0 * share, 4.5], [25.0 + 14.0 * share, 5.2]]);
    with_seepage(
        study,
        json!({ "sides": { "left": 12 }, "drains": Value::from_iter(shares(count).map(drain)) }),
    );
}

fn level_in_time(study: &mut Value, count: u32) {
    let series: Value = shares(count)
        .map(|share| json!([10.0 * share, 10.0 + 2.0 * (TAU * share).sin()]))
        .collect();
    with_seepage(study, json!({ "sides": { "left": series }, "times": [0, 5, 10] }));
}

fn times(study: &mut Value, count: u32) {
    let times: Value = shares(count).map(|share| 10.0 * share).collect();
    with_seepage(study, json!({ "sides": { "left": [[0, 8], [5, 12], [10, 8]] }, "times": times }));
}

fn slices(study: &mut Value, count: u32) {
    study["analysis"]["slices"] = count.into();
}

fn elements(study: &mut Value, count: u32) {
    study["analysis"]["element_size"] = (AREA / f64::from(count)).sqrt().into();
}

fn bricks(study: &mut Value, count: u32) {
    elements(study, 200);
    study["analysis"]["element_length"] = 3.into();
    study["slope"]["length"] = (3 * count / 200).into();
}

/// A field's cells are about a quarter of theta.
fn cells(study: &mut Value, count: u32) {
    study["analysis"]["follow_theta"] = false.into();
    study["field"]["theta"] = (4.0 * (15.0 * WIDTH / f64::from(count)).sqrt()).into();
}

fn exact_field(study: &mut Value, count: u32) {
    elements(study, count);
    study["field"]["generator"] = "exact".into();
}

fn sweep(study: &mut Value, count: u32) {
    study["field"] = Value::Null;
    study["analysis"]["surface"] = json!({ "circle": { "centre": [34, 24], "radius": 20 } });
    study["reliability"] = json!({ "realisations": 10 });
    study["sweep"] = json!({ "materials.clay.cohesion.mean": Value::from_iter(shares(count).map(|share| 15.0 + 9.0 * share)) });
}

fn sweep_with_a_record(study: &mut Value, count: u32) {
    sweep(study, count);
    record(study, 10_000);
}

fn variables(study: &mut Value, count: u32) {
    let names: Vec<String> = (0..count).map(|k| format!("x{k}")).collect();
    let variables: serde_json::Map<_, _> =
        names.iter().map(|name| (name.clone(), json!({ "mean": 1.1, "cov": 0.3 }))).collect();
    *study =
        json!({ "formula": format!("({}) / {count}", names.join(" + ")), "variables": variables });
    study["reliability"] = json!({ "method": "monte-carlo", "realisations": 100_000 });
}
