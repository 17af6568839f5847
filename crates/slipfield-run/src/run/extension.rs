//! Whether a study may carry on in a file that another run began.

use std::collections::HashMap;

use serde_json::Value;
use slipfield_store::PointManifest;
use slipfield_study::{Difference, differences};

use super::plan::Plan;

/// More realisations and more points extend a file. Any other change is named.
pub fn check(earlier: &Plan, now: &Plan) -> Result<(), String> {
    if earlier.manifest.shard != now.manifest.shard {
        let [earlier, now] = [earlier, now]
            .map(|plan| format!("{}/{}", plan.manifest.shard.index, plan.manifest.shard.count));
        return Err(format!("it is shard {earlier}, and this run is shard {now}"));
    }
    let realisations = |point: &PointManifest| point.study["reliability"]["realisations"].as_u64();
    let mut most: HashMap<&String, Option<u64>> = HashMap::new();
    for (identity, point) in now.identities.iter().zip(&now.manifest.points) {
        let count = most.entry(identity).or_default();
        *count = realisations(point).max(*count);
    }
    let is_kept = |&point: &usize| {
        most.get(&earlier.identities[point])
            .is_some_and(|&count| count >= realisations(&earlier.manifest.points[point]))
    };
    let Some(lost) = (0..earlier.identities.len()).find(|point| !is_kept(point)) else {
        return Ok(());
    };
    let identity = |plan: &Plan, point: usize| {
        serde_json::from_str::<Value>(&plan.identities[point]).unwrap_or_default()
    };
    let before = identity(earlier, lost);
    let nearest = (0..now.identities.len())
        .min_by_key(|&point| differences(&before, &identity(now, point)).len())
        .unwrap_or(0);
    let in_count = || {
        difference(&earlier.manifest.points[lost].study, &now.manifest.points[nearest].study)
            .map(|fewer| format!("{fewer}, and a run drops none (summary prints what is there)"))
    };
    let whole = |plan: &Plan, point: usize| plan.manifest.tables.unpack(&identity(plan, point));
    Err(difference(&whole(earlier, lost), &whole(now, nearest))
        .or_else(in_count)
        .unwrap_or_default())
}

/// The first key at which two studies differ.
pub fn difference(there: &Value, here: &Value) -> Option<String> {
    let Difference { path, values } = differences(there, here).into_iter().next()?;
    let [there, here] = values.map(|value| match value {
        Value::Null => "not given".into(),
        _ => value.to_string().chars().take(80).collect::<String>(),
    });
    Some(format!("{} is {there} there and {here} here", path.join(".")))
}
