//! The gradient of FS by the standard normals, against central differences of whole analyses.

use serde_json::{Value, json};
use slipfield_field::Inputs;
use slipfield_reliability::{LimitState, Sampling};
use slipfield_study::Study;

use crate::{Model, Needs};

/// In standard deviations. FS moves by about 1%, and its mechanism hardly at all.
const STEP: f32 = 0.1;
/// As a share of a derivative, or of a fifth of the whole gradient if that is more.
const TOLERANCE: f64 = 0.005;

fn slope(soil: Value, settings: &[&str]) -> Study {
    let study = json!({
        "slope": {
            "surface": [[0, 10], [10, 10], [20, 4], [30, 4]],
            "base": 0,
            "layers": [{ "material": "top" }, { "material": "rest", "top": [[0, 6], [30, 6]] }],
        },
        "materials": { "top": soil, "rest": soil },
        "field": { "theta": [12, 4] },
        "analysis": { "element_size": 1, "tolerance": 1e-4, "iteration_ceiling": 20000 },
    });
    Study::from_json(&study.to_string(), settings).unwrap()
}

fn clay() -> Value {
    json!({ "unit_weight": { "mean": 19, "cov": 0.08 }, "cohesion": { "mean": 25, "cov": 0.3 } })
}

fn silt() -> Value {
    json!({
        "unit_weight": { "mean": 19, "cov": 0.08 },
        "cohesion": { "mean": 8, "cov": 0.3 },
        "friction_angle": { "mean": 24, "cov": 0.15 },
        "ru": { "mean": 0.25, "cov": 0.3 },
    })
}

fn check(study: &Study) {
    check_within(TOLERANCE, study);
}

fn model_of(study: &Study) -> Model {
    let needs = Needs { inputs: Inputs::Normals, screening: false, is_sampled: false };
    Model::new(study.base(), needs).unwrap()
}

fn gradient_at(model: &Model, normals: &[f32]) -> Vec<f32> {
    let realisation = model.sampler.realisation_of(normals);
    let found = model.method.differentiate(&realisation).unwrap();
    model.sampler.pull_back(normals, found.fs, realisation.model_factor, &found.gradient.unwrap())
}

/// Along each random value's own part of the gradient, and along a direction that is half random.
fn check_within(tolerance: f64, study: &Study) {
    let model = model_of(study);
    let drawn = |index: u64| {
        let mut normals = vec![0.0; model.dimension()];
        Sampling::Independent { seed: 5 }.fill(model.inputs(), index, &mut normals);
        normals
    };
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| f64::from(a * b)).sum::<f64>();
    let unit = |parts: Vec<f32>| -> Vec<f32> {
        let length = dot(&parts, &parts).sqrt() as f32;
        parts.into_iter().map(|part| part / length).collect()
    };
    let normals = drawn(0);
    let gradient = gradient_at(&model, &normals);
    let steepness = dot(&gradient, &gradient).sqrt();

    let blend = unit(gradient.clone()).into_iter().zip(unit(drawn(1))).map(|(a, b)| a + b);
    let mut directions = vec![("a blend", blend.collect())];
    let mut start = 0;
    for (name, count) in model.sampler.members() {
        let mut own = vec![0.0; gradient.len()];
        own[start..][..count].copy_from_slice(&gradient[start..][..count]);
        assert!(own.iter().any(|&rate| rate != 0.0), "{name} has no gradient");
        directions.push((name, own));
        start += count;
    }
    for (name, direction) in directions {
        let direction = unit(direction);
        let fs = |step: f32| {
            let moved: Vec<f32> =
                normals.iter().zip(&direction).map(|(x, part)| x + step * part).collect();
            let realisation = model.sampler.realisation_of(&moved);
            realisation.model_factor * model.method.solve(&realisation).unwrap().fs
        };
        let expected = (fs(STEP) - fs(-STEP)) / f64::from(2.0 * STEP);
        let rate = dot(&gradient, &direction);
        println!("{name}: {rate:.5} against {expected:.5}");
        let allowed = tolerance * expected.abs().max(0.2 * steepness);
        assert!((rate - expected).abs() < allowed, "{name}: {rate} against {expected}");
    }
}

#[test]
#[ignore = "slow"]
fn in_clay_with_a_rise_by_depth_a_model_factor_and_an_earthquake() {
    let settings = [
        r#"materials.rest.cohesion_gradient={"rate": {"mean": 1.5, "cov": 0.4}, "below": 6}"#,
        r#"reliability.model_factor={"mean": 0.9, "cov": 0.1}"#,
        "slope.seismic.kh=0.1",
    ];
    check(&slope(clay(), &settings));
}

#[test]
fn with_friction_and_pore_pressure() {
    check(&slope(silt(), &[]));
}

#[test]
fn with_less_dilation_and_a_wet_crack() {
    let settings = [
        "materials.top.dilation_angle=5",
        "materials.rest.dilation_angle=0",
        r#"slope.tension_crack={"depth": 1, "water_filled": true}"#,
    ];
    check(&slope(silt(), &settings));
}

#[test]
#[ignore = "slow"]
fn through_exact_cross_correlated_and_uniform_fields() {
    let correlated = r#"materials.top.correlations=[["cohesion", "friction_angle", -0.6]]"#;
    for field in ["field.generator=exact", "field.generator=las", "field=null"] {
        check(&slope(silt(), &[correlated, field]));
    }
}

#[test]
fn through_conditioned_fields() {
    let settings = [
        r#"materials.top.correlations=[["cohesion", "friction_angle", -0.6]]"#,
        r#"materials.top.observations={"x": [9, 12], "y": [8, 7], "cohesion": [5, null], "friction_angle": [null, 21]}"#,
    ];
    check(&slope(silt(), &settings));
}

#[test]
fn by_slices() {
    let given = SLICES[1];
    for method in ["analysis.method=bishop", "analysis.method=spencer"] {
        check(&slope(silt(), &[method, given]));
        check(&slope(clay(), &[method, given, "field=null"]));
    }
    check(&slope(silt(), &["analysis.method=bishop", "field=null"]));
}

fn wet_silt() -> Value {
    json!({
        "unit_weight": 18,
        "saturated_unit_weight": 20,
        "cohesion": { "mean": 8, "cov": 0.1 },
        "friction_angle": 28,
        "suction_angle": 15,
        "suction_limit": 50,
    })
}

/// A flow's gradient holds its seepage faces and its steps fixed, whereas a difference does not,
/// and it moves all the corners of an element alike for its saturated weight.
const TOLERANCE_IN_WATER: f64 = 0.06;
const SLICES: [&str; 2] = [
    "analysis.method=spencer",
    r#"analysis.surface={"circle": {"centre": [17, 15], "radius": 12}}"#,
];

#[test]
#[ignore = "slow"]
fn through_a_flow_to_its_permeability_its_levels_and_its_rain() {
    let mut soil = wet_silt();
    soil["permeability"] = json!({ "mean": 0.1, "cov": 0.8 });
    soil["retention"] = json!({ "model": "van-genuchten", "alpha": 0.8, "n": 2 });
    soil["drainable_porosity"] = 0.2.into();
    let level = |mean: f64| json!({ "mean": mean, "sd": 0.3, "distribution": "normal" });
    let mut seepage = json!({ "levels": [{ "x": [10, 30], "level": level(5.1) }], "sides": { "left": level(8.2) }, "rain": { "mean": 0.005, "cov": 0.4 } });
    let steady = format!("slope.water.seepage={seepage}");
    seepage["levels"][0]["level"] = json!([[0, 8], [4, 4.5]]);
    seepage["times"] = json!([2, 4]);
    for water in [steady, format!("slope.water.seepage={seepage}")] {
        check_within(TOLERANCE_IN_WATER, &slope(soil.clone(), &[&water]));
        check_within(TOLERANCE_IN_WATER, &slope(soil.clone(), &[&water, SLICES[0], SLICES[1]]));
    }
}

#[test]
fn through_a_rising_table() {
    let water = r#"slope.water={"table": [[0, 8], [18, 5], [30, 5]], "rise": {"mean": 0, "sd": 0.4, "distribution": "normal"}}"#;
    let crack = r#"slope.tension_crack={"depth": 1, "water_filled": true}"#;
    check_within(TOLERANCE_IN_WATER, &slope(wet_silt(), &[water, crack]));
    check_within(TOLERANCE_IN_WATER, &slope(wet_silt(), &[water, SLICES[0], SLICES[1]]));
}

#[test]
fn of_a_formula() {
    let study = json!({
        "formula": "c * tan(a) / w - 1",
        "variables": {
            "a": { "mean": 0.5, "sd": 0.1, "distribution": "beta", "min": 0.1, "max": 1 },
            "c": { "mean": 9, "cov": 0.3 },
            "w": { "mean": 2, "sd": 0.2, "distribution": "normal" },
        },
        "correlations": [["a", "c", -0.5]],
        "failure": { "below": 0 },
    });
    check(&Study::from_json(&study.to_string(), &[]).unwrap());
}

fn random(mean: f64) -> Value {
    json!({ "mean": mean, "cov": 0.15 })
}

/// Checks the gradient by elements, and by slices on a given surface.
fn check_both(tolerance: f64, soil: &Value, settings: &[&str]) {
    check_within(tolerance, &slope(soil.clone(), settings));
    check_within(tolerance, &slope(soil.clone(), &[settings, &SLICES].concat()));
}

#[test]
#[ignore = "slow"]
fn through_loads_shaking_and_supports() {
    let bars = json!([
        { "line": [[12.5, 8.5], [2, 7]], "strength": random(12.0), "bond": "unlimited" },
        { "line": [[15, 7], [6, 5]], "strength": 200, "bond": random(3.0), "plate": 90, "group": "nails" },
        { "line": [[17.5, 5.5], [7, 3]], "strength": 200, "plate": 90, "interface": { "friction_angle": random(1.5) } },
    ]);
    let loads = json!([{ "x": [7, 10], "pressure": random(20.0), "angle": 15 }, { "x": 11, "force": random(10.0) }]);
    let settings = [
        format!("slope.reinforcement={bars}"),
        format!("slope.loads={loads}"),
        format!("slope.seismic.kh={}", random(0.08)),
    ];
    // FS is so curved in ru here that its central difference would be the less exact of the two.
    let mut fixed_ru = silt();
    fixed_ru["ru"] = 0.25.into();
    check_both(2.0 * TOLERANCE, &fixed_ru, &settings.each_ref().map(String::as_str));
    let pile = r#"slope.piles=[{"line": [[15, 7], [15, 0]], "spacing": 4, "diameter": 0.4}]"#;
    check_both(2.0 * TOLERANCE, &silt(), &[pile]);
}

#[test]
#[ignore = "slow"]
fn through_every_envelope() {
    let envelopes = [
        json!({ "power_curve": { "a": random(2.5), "b": { "mean": 0.7, "cov": 0.04 }, "offset": random(3.0) } }),
        json!({ "hoek_brown": { "intact_strength": random(1500.0), "gsi": random(22.0), "mi": random(8.0), "disturbance": random(0.3) } }),
        json!({ "strength_ratio": { "ratio": random(0.3), "pop": random(50.0), "exponent": { "mean": 0.8, "cov": 0.05 } }, "anisotropy": { "ratio": random(0.6) } }),
        json!({ "cohesion": random(25.0), "tension_cutoff": true }),
    ];
    for mut soil in envelopes {
        soil["unit_weight"] = json!({ "mean": 19, "cov": 0.08 });
        check_both(2.0 * TOLERANCE, &soil, &[]);
    }
}

#[test]
fn through_the_overburden_of_a_strength_ratio() {
    let soil = json!({ "unit_weight": { "mean": 19, "cov": 0.08 }, "strength_ratio": { "ratio": random(0.5), "pop": 40 } });
    let water = r#"slope.water={"table": [[0, 8], [18, 5], [30, 5]], "rise": {"mean": 0, "sd": 0.4, "distribution": "normal"}}"#;
    check_both(
        TOLERANCE_IN_WATER,
        &soil,
        &[water, &format!(r#"slope.loads=[{{"x": [4, 10], "pressure": {}}}]"#, random(20.0))],
    );
}

const SOLID: [&str; 4] =
    ["slope.length=12", "slope.ends=smooth", "analysis.element_size=3", "field.theta=[12, 6, 9]"];

#[test]
#[ignore = "slow"]
fn in_three_dimensions() {
    let load =
        format!(r#"slope.loads=[{{"x": [4, 10], "z": [0, 6], "pressure": {}}}]"#, random(30.0));
    check_within(2.0 * TOLERANCE, &slope(silt(), &[&SOLID[..], &[&load]].concat()));
}

/// On so coarse a mesh FS has kinks as the water rises, so a difference would be no check.
#[test]
#[ignore = "slow"]
fn between_smooth_ends_water_and_shaking_act_as_in_plane_strain() {
    let water = r#"slope.water={"table": [[0, 8], [18, 5], [30, 5]], "rise": {"mean": 0, "sd": 0.4, "distribution": "normal"}}"#;
    let shaking = format!("slope.seismic.kh={}", random(0.08));
    let [plane, solid] = ["slope.length=null", SOLID[0]].map(|length| {
        let own = [water, &shaking, "field=null", "analysis.tolerance=1e-3", length];
        let model = model_of(&slope(wet_silt(), &[&SOLID[..], &own].concat()));
        gradient_at(&model, &vec![0.3; model.dimension()])
    });
    // The two like layers share one input.
    assert_eq!(plane.len(), 3);
    assert!(
        plane.iter().zip(&solid).all(|(a, b)| (b / a - 1.0).abs() < 0.02),
        "{plane:?} {solid:?}"
    );
}
