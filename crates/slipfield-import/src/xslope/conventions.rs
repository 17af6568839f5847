//! What xslope takes for granted, typed as keys where slipfield's default is another.

use serde_json::{Value, json};

/// Adds the keys that make a study follow xslope's conventions. `has_second_line` says whether the
/// workbook has a water table after drawdown.
pub fn add_keys(study: &mut Value, has_second_line: bool) {
    study["slope"]["extend"] = false.into();
    if study["analysis"]["surface"].get("search").is_some() {
        study["analysis"]["surface"]["follow_base"] = false.into();
    }
    let soils: Vec<Value> = study["materials"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(_, soil)| soil.clone())
        .collect();
    let any = |holds: fn(&Value) -> bool| soils.iter().any(holds);
    let has_own_line = any(|soil| soil["water"].is_array());
    let has_envelope = any(|soil| soil["undrained"].is_object());
    let is_wet = ["table", "seepage"].iter().any(|key| study["slope"]["water"].get(key).is_some());
    let random = soils.iter().filter(|soil| soil.to_string().contains("\"distribution\"")).count();
    for soil in study["materials"].as_object_mut().into_iter().flat_map(|soils| soils.values_mut())
    {
        if soil.get("ru").is_some() && is_wet {
            soil["water"] = "none".into();
        } else if has_own_line && soil.get("water").or(soil.get("ru")).is_none() {
            soil["water"] = "table".into();
        }
        if (has_second_line || has_envelope) && soil.get("undrained").is_none() {
            soil["undrained"] = false.into();
        }
        if random > 1 {
            soil["field"] = json!({ "group": {} });
        }
    }
    let slope = &mut study["slope"];
    if has_envelope || any(|soil| soil.get("strength_ratio").is_some()) {
        let spread =
            list(slope, "loads").filter(|load| load.get("force").is_none() || has_envelope);
        spread.for_each(|load| load["consolidated"] = 1.into());
    }
    if let Some(seismic) = slope.get_mut("seismic").filter(|_| has_envelope) {
        seismic["consolidated"] = true.into();
    }
    if let Some(seepage) =
        slope.pointer_mut("/water/seepage").filter(|seepage| seepage.get("times").is_some())
    {
        seepage["whole_event"] = false.into();
    }
    for bar in list(slope, "reinforcement") {
        if bar.get("action").is_none() {
            bar["action"] = "active".into();
        }
        if bar.get("bond").or(bar.get("interface")).is_none() {
            bar["bond"] = "unlimited".into();
        }
    }
}

fn list<'a>(slope: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> {
    slope.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
}
