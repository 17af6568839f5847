//! A file of soil values, by realisation and element.

use rust_hdf5::H5File;
use serde_json::Value;

use crate::netcdf::{Dimension, Label, Variable};
use crate::{MeshTables, PendingFile, StoreError, layout};

/// Writes `/mesh` and `/field`.
pub struct FieldWriter {
    variables: Vec<Variable<f32>>,
    file: H5File,
    pending: PendingFile,
    shape: Vec<usize>,
}

impl FieldWriter {
    /// Lays out the file for `count` realisations.
    pub fn create(
        pending: PendingFile,
        study: &Value,
        numerics_revision: u32,
        mesh: &MeshTables,
        properties: &[Label],
        count: usize,
    ) -> Result<Self, StoreError> {
        let lay_out = || -> rust_hdf5::Result<_> {
            let file = layout::create(&pending, "field", study)?;
            file.set_attr_numeric("numerics_revision", &numerics_revision)?;
            mesh.write(&file.root_group())?;
            let group = file.create_group("field")?;
            let realisation =
                Dimension::counting(&group, Label::new("realisation", "realisation index"), count)?;
            let element = Dimension::counting(
                &group,
                Label::new("element", "element index"),
                mesh.elements.len(),
            )?;
            let slab = mesh.slabs.as_ref().map(|slabs| slabs.dimension(&group)).transpose()?;
            let dimensions: Vec<&Dimension> =
                [&realisation].into_iter().chain(&slab).chain([&element]).collect();
            let variable = |&label: &Label| Variable::new(&group, label, &dimensions);
            Ok((properties.iter().map(variable).collect::<Result<_, _>>()?, file))
        };
        let (variables, file) = lay_out().map_err(|error| pending.error(error))?;
        let slabs = mesh.slabs.as_ref().map(|slabs| slabs.count());
        let shape = [count].into_iter().chain(slabs).chain([mesh.elements.len()]).collect();
        Ok(Self { variables, file, pending, shape })
    }

    /// How many realisations are best written at a time.
    pub fn block_size(&self) -> usize {
        Variable::<f32>::chunk_rows(&self.shape)
    }

    /// Writes one property of consecutive realisations.
    pub fn write(&self, property: usize, first: usize, values: &[f32]) -> Result<(), StoreError> {
        self.variables[property]
            .write_rows(first, values)
            .map_err(|error| self.pending.error(error))
    }

    /// Closes the file and gives it its name.
    pub fn finish(self) -> Result<(), StoreError> {
        drop(self.variables);
        self.file.close().map_err(|error| self.pending.error(error))?;
        self.pending.commit()
    }
}
