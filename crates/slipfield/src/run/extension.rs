//! Whether a study may carry on in a file that another run began.

use serde_json::Value;
use slipfield_store::{Manifest, PointManifest};

use super::archive::identity;
use crate::study::differences;

/// More realisations and more points extend a file. Any other change is named.
pub fn check(earlier: &Manifest, now: &Manifest) -> Result<(), String> {
    if earlier.shard != now.shard {
        let [earlier, now] = [earlier, now]
            .map(|manifest| format!("{}/{}", manifest.shard.index, manifest.shard.count));
        return Err(format!("it is shard {earlier}, and this run is shard {now}"));
    }
    let realisations = |point: &PointManifest| point.study["reliability"]["realisations"].as_u64();
    let mut most = std::collections::HashMap::new();
    for point in &now.points {
        let count = most.entry(identity(&point.study).to_string()).or_default();
        *count = realisations(point).max(*count);
    }
    let is_kept = |point: &&PointManifest| {
        most.get(&identity(&point.study).to_string())
            .is_some_and(|&count| count >= realisations(point))
    };
    let Some(lost) = earlier.points.iter().find(|point| !is_kept(point)) else { return Ok(()) };
    let changes =
        |point: &PointManifest| differences(&identity(&lost.study), &identity(&point.study)).len();
    let nearest = now
        .points
        .iter()
        .min_by_key(|point| changes(point))
        .map_or(&Value::Null, |point| &point.study);
    let (before, after) = (identity(&lost.study), identity(nearest));
    Err(difference(&before, &after)
        .or_else(|| difference(&lost.study, nearest))
        .unwrap_or_default())
}

/// The first key at which two studies differ.
pub fn difference(there: &Value, here: &Value) -> Option<String> {
    let (path, values) = differences(there, here).into_iter().next()?;
    let [there, here] = values.map(|value| match value {
        Value::Null => "not given".into(),
        _ => value.to_string().chars().take(80).collect::<String>(),
    });
    Some(format!("{} is {there} there and {here} here", path.join(".")))
}
