//! Finds what another program has added to a results file, which writing it again would lose.

use rust_hdf5::{H5File, H5Group, Result};

use crate::columns::COLUMNS;
use crate::{Manifest, proposal, root_variables};

const ROOT_ATTRIBUTES: [&str; 8] = [
    "format_version",
    "slipfield_version",
    "content",
    "study",
    "shard_index",
    "shard_count",
    "complete",
    "numerics_revision",
];
const POINT_ATTRIBUTES: [&str; 6] =
    ["study", "parameters", "numerics_revision", "defaults", "setup", "summary"];
const MESH_DATASETS: [&str; 11] = [
    "node",
    "axis",
    "element",
    "element_node",
    "nodes",
    "elements",
    "material",
    "station",
    "slab",
    "z",
    "brick_material",
];
/// Ours, and those of dimension scales.
const DATASET_ATTRIBUTES: [&str; 8] = [
    "long_name",
    "units",
    "flag_values",
    "flag_meanings",
    "CLASS",
    "NAME",
    "DIMENSION_LIST",
    "REFERENCE_LIST",
];

/// The path of each thing that slipfield did not write, with `@` before an attribute's name.
pub fn find(file: &H5File, manifest: &Manifest) -> Result<Vec<String>> {
    let mut search = Search { file, found: Vec::new() };
    let root = file.root_group();
    let variables = root_variables::names(&manifest.points);
    let variables: Vec<&str> = variables.iter().map(String::as_str).collect();
    search.group(&root, "", &ROOT_ATTRIBUTES, &variables, &["points"])?;
    let numbers: Vec<String> = (0..manifest.points.len()).map(|point| point.to_string()).collect();
    let points = root.group("points")?;
    search.group(
        &points,
        "/points",
        &[],
        &[],
        &numbers.iter().map(String::as_str).collect::<Vec<_>>(),
    )?;
    let columns = COLUMNS.iter().map(|column| column.label.name);
    let columns: Vec<&str> = columns.chain(["realisation", "material", "time", "slide"]).collect();
    for number in &numbers {
        let path = format!("/points/{number}");
        search.group(&points.group(number)?, &path, &POINT_ATTRIBUTES, &columns, &[])?;
    }
    Ok(search.found)
}

struct Search<'a> {
    file: &'a H5File,
    found: Vec<String>,
}

impl Search<'_> {
    fn group(
        &mut self,
        group: &H5Group,
        path: &str,
        attributes: &[&str],
        datasets: &[&str],
        groups: &[&str],
    ) -> Result<()> {
        self.attributes(if path.is_empty() { "/" } else { path }, group.attr_names()?, attributes);
        for name in group.link_names()? {
            let member = format!("{path}/{name}");
            if datasets.contains(&name.as_str()) {
                let names = self.file.dataset(&member[1..])?.attr_names()?;
                self.attributes(&member, names, &DATASET_ATTRIBUTES);
            } else if name == "mesh" {
                self.group(
                    &group.group(&name)?,
                    &member,
                    &["material_names"],
                    &MESH_DATASETS,
                    &[],
                )?;
            } else if name == proposal::GROUP && path.starts_with("/points/") {
                self.group(&group.group(&name)?, &member, &[], &proposal::DATASETS, &[])?;
            } else if !groups.contains(&name.as_str()) {
                self.found.push(member);
            }
        }
        Ok(())
    }

    /// A name that starts with an underscore is the netCDF library's own.
    fn attributes(&mut self, path: &str, names: Vec<String>, known: &[&str]) {
        let added =
            names.iter().filter(|name| !known.contains(&name.as_str()) && !name.starts_with('_'));
        self.found.extend(added.map(|name| format!("{path}@{name}")));
    }
}
