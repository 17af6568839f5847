//! A finite-element mesh, as a file holds it.

use rust_hdf5::{H5File, H5Group, Result};
use serde::{Deserialize, Serialize};

use crate::layout::LENGTH;
use crate::netcdf::{Dimension, Label, Variable};

/// A mesh as it is stored.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MeshTables {
    /// Coordinates.
    pub nodes: Vec<[f64; 2]>,
    /// Four corners anticlockwise, then the mid-side nodes.
    pub elements: Vec<[u32; 8]>,
    /// Each element's index into `material_names`.
    pub materials: Vec<u8>,
    /// The name of each material, in order of first use in the slope.
    pub material_names: Vec<String>,
    /// In three dimensions, where all of the above is the first slab's section.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slabs: Option<SlabTables>,
}

/// How a section is drawn out along z.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SlabTables {
    /// The z of the slabs' faces.
    pub stations: Vec<f64>,
    /// Each brick's, slab by slab.
    pub materials: Vec<u8>,
}

impl SlabTables {
    /// How many slabs.
    pub fn count(&self) -> usize {
        self.stations.len() - 1
    }

    pub(crate) fn dimension(&self, group: &H5Group) -> Result<Dimension> {
        Dimension::counting(group, Label::new("slab", "slab index"), self.count())
    }
}

impl MeshTables {
    /// Writes the tables as the group `mesh` of `parent`.
    pub(crate) fn write(&self, parent: &H5Group) -> Result<()> {
        let group = parent.create_group("mesh")?;
        let node = Dimension::counting(&group, Label::new("node", "node index"), self.nodes.len())?;
        let axis = Dimension::named(
            &group,
            Label::new("axis", "coordinate axis"),
            &["x".into(), "y".into()],
        )?;
        let element = Dimension::counting(
            &group,
            Label::new("element", "element index"),
            self.elements.len(),
        )?;
        let order =
            Label::new("element_node", "four corners anticlockwise, then the mid-side nodes");
        let local = Dimension::counting(&group, order, 8)?;

        let label = Label::new("nodes", "node coordinates").in_units(LENGTH);
        Variable::filled(&group, label, &[&node, &axis], self.nodes.as_flattened())?;
        let indices: Vec<i32> =
            self.elements.as_flattened().iter().map(|&index| index as i32).collect();
        let label = Label::new("elements", "node indices of each element");
        Variable::filled(&group, label, &[&element, &local], &indices)?;
        let words: Vec<String> =
            self.material_names.iter().map(|name| name.replace(char::is_whitespace, "_")).collect();
        let label = Label::new("material", "material of each element");
        Variable::filled(&group, label, &[&element], &self.materials)?
            .with_flags(&borrowed(&words))?;
        if let Some(slabs) = &self.slabs {
            let station = Dimension::counting(
                &group,
                Label::new("station", "index of a slab's face"),
                slabs.stations.len(),
            )?;
            Variable::filled(
                &group,
                Label::new("z", "z of each slab's face").in_units(LENGTH),
                &[&station],
                &slabs.stations,
            )?;
            let label = Label::new("brick_material", "material of each element in each slab");
            Variable::filled(
                &group,
                label,
                &[&slabs.dimension(&group)?, &element],
                &slabs.materials,
            )?
            .with_flags(&borrowed(&words))?;
        }
        group.set_attr_string_array("material_names", &borrowed(&self.material_names))
    }

    /// Reads the tables from the group at `path`.
    pub(crate) fn read(file: &H5File, path: &str, material_names: Vec<String>) -> Result<Self> {
        let dataset = |name: &str| file.dataset(&format!("{path}/{name}"));
        let indices: Vec<i32> = dataset("elements")?.read_raw()?;
        let slabs = dataset("z").ok().map(|z| -> Result<_> {
            Ok(SlabTables {
                stations: z.read_raw()?,
                materials: dataset("brick_material")?.read_raw()?,
            })
        });
        Ok(Self {
            slabs: slabs.transpose()?,
            nodes: dataset("nodes")?.read_raw::<f64>()?.as_chunks().0.into(),
            elements: indices
                .as_chunks()
                .0
                .iter()
                .map(|nodes| nodes.map(|node| node as u32))
                .collect(),
            materials: dataset("material")?.read_raw()?,
            material_names,
        })
    }
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}
