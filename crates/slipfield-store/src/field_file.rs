//! A file of soil values, by realisation and element.

use rust_hdf5::H5File;
use serde_json::Value;

use crate::netcdf::{Dimension, Variable};
use crate::{MeshTables, PendingFile, StoreError, layout};

/// A variable of `/field`.
#[derive(Debug, Clone, Copy)]
pub struct Property {
    /// The dataset's name.
    pub name: &'static str,
    /// Its `long_name`.
    pub long_name: &'static str,
    /// Its `units`.
    pub units: &'static str,
}

/// Writes `/mesh` and `/field`.
pub struct FieldWriter {
    variables: Vec<Variable<f32>>,
    file: H5File,
    pending: PendingFile,
    shape: [usize; 2],
}

impl FieldWriter {
    /// Lays out the file for `count` realisations.
    pub fn create(
        pending: PendingFile,
        study: &Value,
        mesh: &MeshTables,
        properties: &[Property],
        count: usize,
    ) -> Result<Self, StoreError> {
        let lay_out = || -> rust_hdf5::Result<_> {
            let file = layout::create(&pending, "field", study)?;
            layout::write_mesh(&file.root_group(), mesh)?;
            let group = file.create_group("field")?;
            let realisation =
                Dimension::counting(&group, ["realisation", "realisation index"], count)?;
            let element =
                Dimension::counting(&group, ["element", "element index"], mesh.elements.len())?;
            let variable = |of: &Property| {
                Variable::new(&group, [of.name, of.long_name, of.units], &[&realisation, &element])
            };
            Ok((properties.iter().map(variable).collect::<Result<_, _>>()?, file))
        };
        let (variables, file) = lay_out().map_err(|error| pending.error(error))?;
        Ok(Self { variables, file, pending, shape: [count, mesh.elements.len()] })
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
