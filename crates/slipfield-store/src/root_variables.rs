//! The variables at the root of a results file, with one value for each point of the sweep.

use rust_hdf5::{H5Group, Result};
use serde_json::Value;

use crate::netcdf::{Dimension, Label, Variable};
use crate::{Manifest, PointManifest};

/// A variable, and where it is in a point's summary.
struct Figure {
    label: Label<'static>,
    pointer: &'static str,
}

const fn figure(name: &'static str, long_name: &'static str, pointer: &'static str) -> Figure {
    Figure { label: Label::new(name, long_name), pointer }
}

const ESTIMATES: &[Figure] = &[
    figure("pf", "probability of failure", "/pf"),
    figure("pf_low", "lower end of the 95% interval of pf", "/pf_low"),
    figure("pf_high", "upper end of the 95% interval of pf", "/pf_high"),
    figure("pf_cov", "coefficient of variation of the estimate of pf", "/pf_cov"),
    figure("beta", "reliability index", "/beta"),
    figure("pf_on_mesh", "probability of failure on the study's own mesh", "/pf_on_mesh"),
    figure("pf_on_mesh_low", "lower end of the 95% interval of pf_on_mesh", "/pf_on_mesh_low"),
    figure("pf_on_mesh_high", "upper end of the 95% interval of pf_on_mesh", "/pf_on_mesh_high"),
    figure("fs_mean", "mean factor of safety", "/fs_mean"),
    figure("fs_sd", "standard deviation of the factor of safety", "/fs_sd"),
    figure("share_shallow", "share of shallow mechanisms", "/modes/shallow"),
    figure("share_toe", "share of toe mechanisms", "/modes/toe"),
    figure("share_deep", "share of deep mechanisms", "/modes/deep"),
    figure("share_multiple", "share of multiple mechanisms", "/modes/multiple"),
    figure("share_local", "share of skin slides and slivers", "/modes/local"),
    figure(
        "beta_lognormal",
        "reliability index for a lognormal factor of safety",
        "/beta_lognormal",
    ),
];
/// These are written only if some point has them.
const REFINED: &[Figure] = &[
    figure("pf_refined", "probability of failure, extrapolated to a fine mesh", "/pf_refined"),
    figure("pf_refined_low", "lower end of the interval of pf_refined", "/pf_refined_low"),
    figure("pf_refined_high", "upper end of the interval of pf_refined", "/pf_refined_high"),
    figure("beta_refined", "reliability index of pf_refined", "/beta_refined"),
    figure("fs_mesh_error", "share by which the mesh overstates FS near failure", "/fs_mesh_error"),
];
const COUNTS: &[Figure] = &[
    figure("realisations", "number of realisations", "/realisations"),
    figure("failures", "number of failures", "/failures"),
    figure("evaluations", "number of stability analyses", "/evaluations"),
    figure("not_converged", "number of analyses that did not converge", "/not_converged"),
];

/// There is one summary for each of the points that were written, which are the manifest's first.
pub fn write(root: &H5Group, manifest: &Manifest, summaries: &[Value]) -> Result<()> {
    let points = &manifest.points[..summaries.len()];
    let dimension =
        Dimension::counting(root, Label::new("point", "point of the sweep"), points.len())?;
    for path in swept_paths(points) {
        let values: Vec<Value> =
            points.iter().map(|point| manifest.parameter(point, path)).collect();
        write_swept(root, &dimension, path, &Vec::from_iter(&values))?;
    }
    let is_refined = summaries.iter().any(|summary| !summary["pf_refined"].is_null());
    for Figure { label, pointer } in ESTIMATES.iter().chain(REFINED.iter().filter(|_| is_refined)) {
        let value =
            |summary: &Value| summary.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN);
        Variable::filled(
            root,
            *label,
            &[&dimension],
            &summaries.iter().map(value).collect::<Vec<_>>(),
        )?;
    }
    for Figure { label, pointer } in COUNTS {
        let value = |summary: &Value| summary.pointer(pointer).and_then(Value::as_i64).unwrap_or(0);
        Variable::filled(
            root,
            *label,
            &[&dimension],
            &summaries.iter().map(value).collect::<Vec<_>>(),
        )?;
    }
    Ok(())
}

/// The name of every dataset that `write` may make.
pub fn names(points: &[PointManifest]) -> Vec<String> {
    let figures = ESTIMATES
        .iter()
        .chain(REFINED)
        .chain(COUNTS)
        .map(|figure| figure.label.name)
        .chain(["point"]);
    swept_paths(points).into_iter().map(swept_name).chain(figures.map(String::from)).collect()
}

fn swept_paths(points: &[PointManifest]) -> Vec<&str> {
    let mut paths = Vec::new();
    for path in points.iter().flat_map(|point| point.parameters.keys()) {
        if !paths.contains(&path.as_str()) {
            paths.push(path.as_str());
        }
    }
    paths
}

fn swept_name(path: &str) -> String {
    // A group of one of these names may stand beside it.
    if ["field", "mesh", "points"].contains(&path) {
        format!("swept_{path}")
    } else {
        path.replace('/', "_")
    }
}

/// As numbers where all are numbers, and otherwise as text.
fn write_swept(root: &H5Group, point: &Dimension, path: &str, values: &[&Value]) -> Result<()> {
    let name = swept_name(path);
    let label = Label::new(&name, path).in_units("as in the study");
    if values.iter().all(|value| value.is_number() || value.is_null()) {
        let numbers: Vec<f64> =
            values.iter().map(|value| value.as_f64().unwrap_or(f64::NAN)).collect();
        return Variable::filled(root, label, &[point], &numbers).map(drop);
    }
    let text = |value: &&Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    point.text_variable(root, label, &values.iter().map(text).collect::<Vec<_>>())
}
