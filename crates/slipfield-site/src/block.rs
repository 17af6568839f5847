//! A fit in the study's own terms, and in words.

use serde_json::{Value, json};

use crate::statistics::{ScaleEstimate, SpatialFit};
use crate::{Fitted, Trend};

/// To four significant figures.
fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// The keys of a material. A column that is not named like another property is taken for cohesion.
pub fn material(
    column: &str,
    best: &Fitted,
    trend: Option<Trend>,
    spatial: Option<&SpatialFit>,
) -> Value {
    let is_like = |words: &[&str]| words.iter().any(|word| column.to_lowercase().contains(word));
    let kinds: [(&str, &[&str]); 3] = [
        ("tan_friction", &["tan"]),
        ("friction_angle", &["phi", "φ", "friction"]),
        ("unit_weight", &["weight", "gamma", "γ"]),
    ];
    let key = kinds.iter().find(|kind| is_like(kind.1)).map_or("cohesion", |kind| kind.0);
    let mut block = json!({});
    match trend.filter(|trend| key == "cohesion" && trend.significant && trend.per_depth > 0.0) {
        Some(trend) => {
            // What is left about a trend can be wide against a small value at the top.
            let distribution = if best.name == "lognormal" && trend.residual_sd < trend.at_top / 2.0
            {
                "lognormal"
            } else {
                "normal"
            };
            let below = trend.top + (trend.at_top / trend.per_depth).min(0.0);
            block[key] = json!({ "mean": rounded(trend.at_top.max(0.0)), "sd": rounded(trend.residual_sd), "distribution": distribution });
            block["cohesion_gradient"] = json!({ "rate": rounded(trend.per_depth), "below": (below * 1e3).round() / 1e3 + 0.0 });
        }
        None => {
            block[key] = json!({ "mean": rounded(best.mean), "sd": rounded(best.sd), "distribution": best.name });
            for (name, bound) in [("min", best.min), ("max", best.max)] {
                bound.into_iter().for_each(|bound| block[key][name] = rounded(bound).into());
            }
        }
    }
    match spatial.map(|fit| fit.scales.map(|scale| scale?.theta.map(rounded))) {
        Some([Some(across), Some(up)]) => block["field"] = json!({ "theta": [across, up] }),
        Some([Some(only), None] | [None, Some(only)]) => block["field"] = json!({ "theta": only }),
        _ => {}
    }
    block
}

pub fn describe_theta(spatial: Option<&SpatialFit>) -> Vec<String> {
    let Some(fit) = spatial else {
        return vec!["The data cannot fix theta: there are too few places.".into()];
    };
    let line = |(direction, scale): (&str, Option<ScaleEstimate>)| {
        let finding = match scale.map(|scale| (scale.theta, scale.interval)) {
            Some((Some(theta), [Some(low), Some(high)])) => {
                format!("{} (95% interval {} to {})", rounded(theta), rounded(low), rounded(high))
            }
            Some((_, [None, Some(high)])) => format!(
                "the data cannot fix it; it is under {}, and closer readings are needed",
                rounded(high)
            ),
            Some((_, [Some(low), None])) => format!(
                "the data cannot fix it; it is over {}, and a longer record is needed",
                rounded(low)
            ),
            Some(_) => "the data cannot fix it".into(),
            None => "the data cannot fix it, since the positions do not vary that way".into(),
        };
        format!("{direction} theta: {finding}")
    };
    ["Horizontal", "Vertical"].into_iter().zip(fit.scales).map(line).collect()
}
