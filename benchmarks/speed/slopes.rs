//! The studies on which convergence is measured: published sections, and generated ones.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

/// The names of the published slopes in `configs/verification`.
pub const PUBLISHED: [&str; 7] =
    ["arai-tagyo", "acads-1a", "acads-1b", "acads-1c", "acads-3a", "acads-4", "loukidis"];

/// Makes a study's soils random, and has finite elements analyse it.
pub fn with_random_soil(mut study: Value, element_size: Option<f64>) -> Value {
    let materials = study["materials"].as_object_mut().into_iter().flat_map(|all| all.values_mut());
    for material in materials {
        for (key, cov) in [("cohesion", 0.3), ("friction_angle", 0.1)] {
            if let Some(mean) = material.get_mut(key) {
                *mean = json!({"mean": mean.take(), "cov": cov});
            }
        }
    }
    study["field"] = json!({"theta_over_height": [2, 0.2]});
    study["analysis"] = json!({"method": "fem", "mesh_error": false});
    if let Some(size) = element_size {
        study["analysis"]["element_size"] = size.into();
    }
    study["reliability"] = json!({"method": "monte-carlo", "realisations": 64, "seed": 1});
    study
}

/// A bench, dam or vertical cut in up to four layers of clay, silt or sand, which may be thin or
/// pinched out. Some have water, a load, an earthquake or a crack. Not every seed gives a valid slope.
pub fn generated(seed: u64) -> Value {
    let random = &mut Random::seed_from_u64(seed);
    let surface = ground(random);
    let width = surface[surface.len() - 1][0];
    let mut layers = vec![json!({"material": "0"})];
    let mut materials = json!({"0": soil(random)});
    let mut levels: [f64; 3] = std::array::from_fn(|_| random.random_range(6.0..18.0));
    for number in 1..=random.random_range(0..4) {
        levels = levels.map(|level| level - thickness(random));
        let top = [[2.0, levels[0]], [0.45 * width, levels[1]], [width - 1.0, levels[2]]];
        layers.push(json!({"material": number.to_string(), "top": top}));
        materials[number.to_string()] = soil(random);
    }
    let mut slope = json!({"surface": surface, "base": 0, "layers": layers});
    if random.random_bool(0.5) {
        let level = random.random_range(2.0..17.0);
        slope["water"] = json!({"table": [[0.0, level], [width, level]]});
    }
    if random.random_bool(0.5) {
        let x = [random.random_range(0.5..6.0), random.random_range(6.5..8.0)];
        slope["loads"] = json!([{"x": x, "pressure": random.random_range(5.0..60.0)}]);
    }
    if random.random_bool(0.25) {
        slope["seismic"] = json!({"kh": random.random_range(0.02..0.2)});
    }
    if random.random_bool(0.2) {
        let depth = random.random_range(1.0..4.0);
        slope["tension_crack"] = json!({"depth": depth, "water_filled": random.random_bool(0.5)});
    }
    let study = json!({"slope": slope, "materials": materials});
    with_random_soil(study, Some(random.random_range(0.8..1.5)))
}

fn ground(random: &mut Random) -> Vec<[f64; 2]> {
    let mut x = 8.0;
    let mut y = 13.0;
    let mut points = vec![[0.0, y], [x, y]];
    for _ in 0..random.random_range(1..6) {
        x += if random.random_ratio(1, 7) { 0.0 } else { random.random_range(0.5..24.0) };
        y = random.random_range(1.0..16.0);
        points.push([x, y]);
    }
    points.push([x + 8.0, y]);
    points
}

fn thickness(random: &mut Random) -> f64 {
    match random.random_range(0..3) {
        0 => 0.0,
        1 => random.random_range(0.3..0.8),
        _ => random.random_range(1.0..6.0),
    }
}

fn soil(random: &mut Random) -> Value {
    let mut soil = json!({"unit_weight": random.random_range(15.0..22.0)});
    let (cohesion, friction) = match random.random_range(0..8) {
        0..3 => (Some(15.0..90.0), None),
        3..7 => (Some(3.0..40.0), Some(8.0..38.0)),
        _ => (None, Some(25.0..42.0)),
    };
    for (key, range) in [("cohesion", cohesion), ("friction_angle", friction)] {
        if let Some(range) = range {
            soil[key] = random.random_range::<f64, _>(range).into();
        }
    }
    soil
}
