//! What a study needs, but a drawing or a survey does not give.

use serde_json::{Map, Value, json};

use crate::findings::Findings;

/// The layer under a bottom that is not level.
pub const ROCK: &str = "under the drawing";
const UNIT_WEIGHTS: [f64; 2] = [19.0, 120.0];
/// Values of cohesion over unit weight times height: for a slope that just stands, and for rock
/// that cannot fail.
const STABILITY_NUMBERS: [f64; 2] = [0.25, 20.0];

/// A whole study around a `slope`. Every result warns of each made-up soil until its sentence is deleted.
pub fn study(slope: Value, height: f64, units: Option<&str>, findings: &mut Findings) -> Value {
    let unit_weight = UNIT_WEIGHTS[usize::from(units == Some("imperial"))];
    let parts = ["layers", "zones"].into_iter().filter_map(|key| slope[key].as_array()).flatten();
    let mut materials = Map::new();
    for name in parts.filter_map(|part| part["material"].as_str()) {
        let cohesion = STABILITY_NUMBERS[usize::from(name == ROCK)] * unit_weight * height;
        let cohesion: f64 = format!("{cohesion:.1e}").parse().unwrap_or(cohesion);
        let soil = json!({ "unit_weight": unit_weight, "cohesion": cohesion });
        if materials.insert(name.into(), soil).is_none() && name != ROCK {
            findings.gaps.push(format!(
                "The weight and strength of \"{name}\" are placeholders, since the file gives none."
            ));
        }
    }
    let mut study = json!({ "name": "" });
    units.iter().for_each(|&units| study["units"] = units.into());
    study["slope"] = slope;
    study["materials"] = materials.into();
    study
}

/// The base that was asked for, or else one as far under the lowest line as the slope is high.
pub fn base(given: Option<f64>, lowest: f64, height: f64, findings: &mut Findings) -> f64 {
    given.unwrap_or_else(|| {
        let base = ((lowest - height) * 1e3).round() / 1e3;
        findings.gaps.push(format!("The file gives no base, so it is put at {base}."));
        base
    })
}
