//! Supports, envelopes and loads on random soils, against Clarabel on the same mesh.

use rayon::prelude::*;
use serde_json::{Value, json};
use slipfield::Study;
use slipfield::internal::Problem;
use slipfield_fem::{InstructionSet, Settings, Soil, Solver, Status};

const REALISATIONS: u64 = 4;

fn random(mean: f64, cov: f64) -> Value {
    json!({ "mean": mean, "cov": cov })
}

/// It is firm under the toe, so that slides cross the supports.
fn clay() -> Value {
    json!({ "unit_weight": 19, "cohesion": random(25.0, 0.3), "cohesion_gradient": { "rate": 12, "below": 6.5 } })
}

fn silt() -> Value {
    json!({ "unit_weight": 19, "cohesion": random(9.0, 0.3), "friction_angle": random(26.0, 0.1) })
}

fn with(mut object: Value, more: &Value) -> Value {
    more.as_object().into_iter().flatten().for_each(|(key, value)| object[key] = value.clone());
    object
}

/// Three rows from the face, the last of which points the other way.
fn rows(keys: &Value) -> Value {
    let lines = [[[13.0, 10.5], [3.0, 8.0]], [[16.0, 8.25], [6.0, 5.5]], [[9.0, 4.0], [19.0, 6.0]]];
    json!({ "reinforcement": lines.map(|line| with(json!({ "line": line }), keys)) })
}

fn pile(keys: &Value) -> Value {
    json!({ "piles": [with(json!({ "line": [[16.0, 8.25], [15.5, 0.5]], "spacing": 2 }), keys)] })
}

/// `slope` has the keys that are added to a plain one. A second material is there for them to use.
fn compare(soil: &Value, slope: &Value, other: &Value) {
    let plain = json!({ "surface": [[0, 12], [11, 12], [21, 4.5], [30, 4.5]], "base": 0, "layers": [{ "material": "soil" }] });
    let study = json!({
        "slope": with(plain, slope),
        "materials": { "soil": soil, "other": if other.is_null() { soil } else { other } },
        "field": { "theta": [10, 3] },
        "analysis": { "element_size": 1.3 },
    });
    let problem = Problem::new(&Study::from_json(&study.to_string(), &[]).expect("a study"))
        .expect("a problem");
    let Problem { slope, mesh, mean_soil, settings, .. } = &problem;
    let soils: Vec<Soil> = (0..REALISATIONS).map(|index| problem.soil(index)).collect();
    let solve = |instruction_set: InstructionSet| {
        let solver =
            Solver::new(slope, mesh, mean_soil, &Settings { instruction_set, ..settings.clone() });
        solver.expect("a solver").solve_all(&soils)
    };
    let by_set: Vec<_> = InstructionSet::available().into_iter().map(solve).collect();
    let supports =
        by_set[0].iter().flat_map(|solution| &solution.mechanism).flat_map(|found| &found.supports);
    let limits: Vec<_> = supports.filter_map(|support| support.limit).collect();
    assert_eq!(limits.is_empty(), slope.conditions.external.support_count() == 0, "{study}");
    let exact = |k: usize| {
        slipfield_cone::solve_with(slope, mesh, &soils[k], &settings.materials, by_set[0][k].fs)
            .expect("a cone solution")
            .fs
    };
    let exact: Vec<f64> = (0..soils.len()).into_par_iter().map(exact).collect();
    let mut worst = 0f64;
    let mut bound_excess = f64::MIN;
    for (solution, exact) in by_set.iter().flat_map(|solutions| solutions.iter().zip(&exact)) {
        assert_eq!(solution.status, Status::Converged, "{study}");
        worst = worst.max((solution.fs / exact - 1.0).abs());
        bound_excess = bound_excess.max(solution.fs_lower - exact);
    }
    println!("{exact:.3?}: worst {worst:.5}, bound {bound_excess:+.5}, {limits:?}");
    assert!(worst < 0.005 && bound_excess < 1e-4, "{worst}, {bound_excess}: {study}");
}

#[test]
fn active_nails_in_clay() {
    let nails = json!({ "strength": random(60.0, 0.2), "bond": random(8.0, 0.3), "plate": 20, "spacing": 1.5, "action": "active" });
    compare(&clay(), &rows(&nails), &Value::Null);
}

#[test]
#[ignore = "slow"]
fn reinforcement_of_every_kind() {
    let kinds = [
        json!({ "strength": 25, "bond": "unlimited", "action": "active" }),
        json!({ "strength": 30, "bond": "unlimited", "free_length": 3, "action": "passive" }),
        json!({ "strength": 60, "bond": 4, "head_bond": 9, "end_plate": 5, "action": "passive" }),
        json!({ "strength": 300, "bond": 12, "free_length": 5, "spacing": 2 }),
        json!({ "strength": 50, "interface": { "adhesion": 0.5, "friction_angle": random(3.0, 0.2) } }),
    ];
    for kind in &kinds {
        let wet = with(rows(kind), &json!({ "water": { "table": [[0, 8], [21, 4], [30, 4]] } }));
        compare(&silt(), &wet, &Value::Null);
        compare(&clay(), &rows(kind), &Value::Null);
    }
}

#[test]
#[ignore = "slow"]
fn piles_of_every_kind() {
    let kinds = [
        json!({ "shear": random(60.0, 0.2), "action": "active" }),
        json!({ "shear": 200, "moment": 60, "action": "passive" }),
        json!({ "diameter": 0.4 }),
        json!({ "diameter": 0.6, "shear": 120, "moment": 150, "action": "active" }),
    ];
    for kind in &kinds {
        compare(&silt(), &pile(kind), &Value::Null);
        compare(&clay(), &pile(kind), &Value::Null);
    }
}

#[test]
#[ignore = "slow"]
fn curved_envelopes() {
    let curves = [
        json!({ "power_curve": { "a": random(1.6, 0.2), "b": random(0.8, 0.03) } }),
        json!({ "power_curve": { "a": random(4.0, 0.2), "b": 0.5, "offset": 1 } }),
        json!({ "hoek_brown": { "intact_strength": random(2000.0, 0.3), "gsi": random(20.0, 0.15), "mi": 8 } }),
    ];
    for curve in &curves {
        compare(&with(json!({ "unit_weight": 20 }), curve), &json!({}), &Value::Null);
    }
    let under_silt = json!({ "layers": [{ "material": "other" }, { "material": "soil", "top": [[0, 9], [30, 7]] }] });
    let nailed = with(under_silt, &rows(&json!({ "strength": 30, "bond": 5 })));
    compare(&with(json!({ "unit_weight": 20 }), &curves[0]), &nailed, &silt());
}

#[test]
fn anisotropic_clay_whose_strength_follows_its_overburden() {
    let soil = json!({ "unit_weight": random(19.0, 0.05), "strength_ratio": { "ratio": random(0.3, 0.2), "pop": 60 }, "anisotropy": { "ratio": random(0.5, 0.2) } });
    compare(&soil, &json!({}), &Value::Null);
}

#[test]
#[ignore = "slow"]
fn cut_offs_rigid_blocks_and_fluids() {
    compare(&with(clay(), &json!({ "tension_cutoff": true })), &json!({}), &Value::Null);
    compare(&with(silt(), &json!({ "tension_cutoff": 2 })), &json!({}), &Value::Null);
    let block = json!({ "zones": [{ "material": "other", "polygon": [[17, 3.5], [21, 3.5], [21, 9], [17, 9]] }] });
    compare(&silt(), &block, &json!({ "unit_weight": 24, "rigid": true }));
    let layers = json!([{ "material": "other" }, { "material": "soil", "top": [[0, 12], [11, 12], [21, 4.5], [30, 4.5]] }]);
    let slurry = json!({ "surface": [[0, 12], [11, 12], [17, 7.5], [30, 7.5]], "layers": layers });
    compare(&clay(), &slurry, &json!({ "unit_weight": 12, "cohesion": 0 }));
}

#[test]
fn random_loads_and_shaking_on_a_sloping_base() {
    let loads = json!([
        { "x": [13, 19], "pressure": random(25.0, 0.3), "direction": "normal" },
        { "x": [3, 8], "pressure": [10, 30], "angle": 20, "factor": random(1.0, 0.2) },
    ]);
    let slope = json!({ "loads": loads, "seismic": { "kh": random(0.08, 0.3) }, "base": [[0, 6], [14, 2], [30, 1]] });
    compare(&clay(), &slope, &Value::Null);
}
