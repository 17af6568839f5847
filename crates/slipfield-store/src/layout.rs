//! What results files and field files have in common.

use rust_hdf5::{H5File, H5Group, Result};
use serde_json::Value;

use crate::PendingFile;
use crate::netcdf::{Dimension, Label, Variable};

/// Raised whenever a reader of the old layout would misread the new.
pub const FORMAT_VERSION: u32 = 1;

/// A study's units are its author's own, so they are named by kind.
pub const LENGTH: &str = "study length";

/// The first entries of a record's measures.
pub const SLIP_MEASURES: [Label; 4] = [
    ["slip_depth", "greatest depth of the slip surface under the ground", LENGTH],
    ["entry_x", "x where the slip surface leaves the ground behind the mass", LENGTH],
    ["exit_x", "x where the slip surface comes out in front", LENGTH],
    ["sliding_area", "area of the sliding mass", "study length^2"],
];
pub const DISSIPATION_SHARE: Label =
    ["dissipation_share", "each material's share of the plastic work in shear", "1"];

/// A mesh as it is stored.
#[derive(Debug, Clone, PartialEq)]
pub struct MeshTables {
    /// Coordinates.
    pub nodes: Vec<[f64; 2]>,
    /// Four corners anticlockwise, then the mid-side nodes.
    pub elements: Vec<[u32; 8]>,
    /// Each element's index into `material_names`.
    pub materials: Vec<u8>,
    /// In order of first use in the slope.
    pub material_names: Vec<String>,
}

/// `content` tells results from fields.
pub fn create(pending: &PendingFile, content: &str, study: &Value) -> Result<H5File> {
    // The file is private until it is renamed, and cluster file systems often refuse locks.
    let file = H5File::options().no_locking().track_order(true).create(pending.path())?;
    file.set_attr_numeric("format_version", &(FORMAT_VERSION as i32))?;
    file.set_attr_string("slipfield_version", env!("CARGO_PKG_VERSION"))?;
    file.set_attr_string("content", content)?;
    file.set_attr_string("study", &study.to_string())?;
    Ok(file)
}

pub fn write_mesh(parent: &H5Group, mesh: &MeshTables) -> Result<()> {
    let group = parent.create_group("mesh")?;
    let node = Dimension::counting(&group, ["node", "node index"], mesh.nodes.len())?;
    let axis = Dimension::named(&group, ["axis", "coordinate axis"], &["x".into(), "y".into()])?;
    let element = Dimension::counting(&group, ["element", "element index"], mesh.elements.len())?;
    let local = Dimension::counting(
        &group,
        ["element_node", "four corners anticlockwise, then the mid-side nodes"],
        8,
    )?;
    let indices: Vec<i32> =
        mesh.elements.as_flattened().iter().map(|&index| index as i32).collect();
    let word = |name: &String| name.replace(char::is_whitespace, "_");
    Variable::filled(
        &group,
        ["nodes", "node coordinates", LENGTH],
        &[&node, &axis],
        mesh.nodes.as_flattened(),
    )?;
    Variable::filled(
        &group,
        ["elements", "node indices of each element", "1"],
        &[&element, &local],
        &indices,
    )?;
    Variable::filled(
        &group,
        ["material", "material of each element", "1"],
        &[&element],
        &mesh.materials,
    )?
    .with_flags(&mesh.material_names.iter().map(word).collect::<Vec<_>>().join(" "))?;
    group.set_attr_string_array(
        "material_names",
        &mesh.material_names.iter().map(String::as_str).collect::<Vec<_>>(),
    )
}
