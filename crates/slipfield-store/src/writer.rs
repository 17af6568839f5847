//! Writes a results file, point by point, holding one chunk of outcomes at a time.

use rust_hdf5::{H5File, H5Group};
use serde_json::{Value, json};
use slipfield_outcome::{MOST_SLIDES, Outcome};

use crate::column::{Access, Column, Needs, Values};
use crate::columns::COLUMNS;
use crate::netcdf::{CHUNK, Dimension, Label, Variable};
use crate::{
    Manifest, MeshTables, PendingFile, Proposal, Setup, StoreError, layout, root_variables,
};

/// A results file being written.
pub struct ResultsWriter<'a> {
    points: H5Group,
    file: H5File,
    pending: PendingFile,
    manifest: &'a Manifest,
    first_mesh: Option<MeshTables>,
    summaries: Vec<Value>,
    oldest_revision: u32,
}

/// What is known of a point before its outcomes.
pub struct PointHeader<'a> {
    /// How many outcomes will follow.
    pub count: usize,
    /// The names of its materials.
    pub materials: &'a [String],
    /// The times of its flow, which are none if that is steady. None if it has no flow.
    pub times: Option<&'a [f64]>,
    /// Whether its outcomes have displacements.
    pub is_shaken: bool,
    /// Whether each realisation was tried in a survived state.
    pub has_survived: bool,
    /// Whether it is in three dimensions.
    pub is_solid: bool,
    /// What was found before it was sampled; none if it has not been set up.
    pub setup: Option<&'a Setup>,
    /// Its finite elements.
    pub mesh: Option<&'a MeshTables>,
    /// What importance sampling drew from.
    pub proposal: Option<&'a Proposal>,
    /// The oldest revision of the numerics that made any of its work.
    pub numerics_revision: u32,
}

/// The datasets of one point.
pub struct PointWriter {
    group: H5Group,
    datasets: Vec<(&'static Column, Dataset)>,

    coordinates: Variable<i64>,
    indices: Vec<i64>,
    buffer: Vec<Outcome>,
    written: usize,
}

enum Dataset {
    Real(Variable<f64>),
    Count(Variable<u32>),
    Flag(Variable<u8>),
    List(Variable<f32>),
}

impl<'a> ResultsWriter<'a> {
    /// Starts the file.
    pub fn create(pending: PendingFile, manifest: &'a Manifest) -> Result<Self, StoreError> {
        let start = || -> rust_hdf5::Result<_> {
            let file = layout::create(&pending, "results", &manifest.study)?;
            file.set_attr_numeric("shard_index", &manifest.shard.index)?;
            file.set_attr_numeric("shard_count", &manifest.shard.count)?;
            Ok((file.create_group("points")?, file))
        };
        let (points, file) = start().map_err(|error| pending.error(error))?;
        Ok(Self {
            points,
            file,
            pending,
            manifest,
            first_mesh: None,
            summaries: Vec::new(),
            oldest_revision: u32::MAX,
        })
    }

    /// Lays out the next point.
    pub fn begin_point(&mut self, header: &PointHeader) -> Result<PointWriter, StoreError> {
        self.oldest_revision = self.oldest_revision.min(header.numerics_revision);
        self.lay_out(header).map_err(|error| self.pending.error(error))
    }

    /// Adds a point's next outcome.
    pub fn push(
        &self,
        point: &mut PointWriter,
        index: u64,
        outcome: Outcome,
    ) -> Result<(), StoreError> {
        point.indices.push(index as i64);
        point.buffer.push(outcome);
        if point.buffer.len() == CHUNK {
            point.flush().map_err(|error| self.pending.error(error))?;
        }
        Ok(())
    }

    /// Ends a point with its summary, as `slipfield summary --json` gives it.
    pub fn end_point(&mut self, mut point: PointWriter, summary: Value) -> Result<(), StoreError> {
        let ended = point
            .flush()
            .and_then(|()| point.group.set_attr_string("summary", &summary.to_string()));
        self.summaries.push(summary);
        ended.map_err(|error| self.pending.error(error))
    }

    /// Writes the root's variables, and closes the file. It has still to be given its name.
    pub fn finish(self, complete: bool) -> Result<PendingFile, StoreError> {
        let written = self.write_root(complete);
        drop(self.points);
        written.and(self.file.close()).map_err(|error| self.pending.error(error))?;
        Ok(self.pending)
    }

    fn lay_out(&mut self, header: &PointHeader) -> rust_hdf5::Result<PointWriter> {
        let index = self.summaries.len();
        let point = &self.manifest.points[index];
        let group = self.points.create_group(&index.to_string())?;
        group.set_attr_string("study", &self.manifest.study_at(point).to_string())?;
        group.set_attr_string("parameters", &json!(point.parameters).to_string())?;
        group.set_attr_numeric("numerics_revision", &header.numerics_revision)?;
        for (name, value) in [("defaults", json!(point.defaults)), ("setup", json!(header.setup))] {
            if !value.is_null() {
                group.set_attr_string(name, &value.to_string())?;
            }
        }
        match (header.mesh, &self.first_mesh) {
            (Some(mesh), None) => {
                self.first_mesh.insert(mesh.clone()).write(&self.file.root_group())?
            }
            (Some(mesh), Some(first)) if mesh != first => mesh.write(&group)?,
            _ => {}
        }
        header.proposal.map(|proposal| proposal.write(&group)).transpose()?;
        PointWriter::new(group, header)
    }

    fn write_root(&self, complete: bool) -> rust_hdf5::Result<()> {
        let root = self.file.root_group();
        root.set_attr_numeric("complete", &i32::from(complete))?;
        root.set_attr_numeric("numerics_revision", &self.oldest_revision)?;
        // A run that is stopped may leave out the last points.
        root_variables::write(&root, self.manifest, &self.summaries)
    }
}

impl PointWriter {
    fn new(group: H5Group, header: &PointHeader) -> rust_hdf5::Result<Self> {
        let (rows, coordinates) = Dimension::unfilled(
            &group,
            Label::new("realisation", "realisation index"),
            header.count,
        )?;
        // libhdf5 could not open an empty list of names from this library, so a formula has none.
        let materials = (!header.materials.is_empty()).then(|| {
            Dimension::named(&group, Label::new("material", "material name"), header.materials)
        });
        let materials = materials.transpose()?;
        let mut datasets = Vec::new();
        let times = header.times.filter(|times| !times.is_empty());
        let times = times
            .map(|times| {
                Dimension::at(&group, Label::new("time", "time").in_units(layout::TIME), times)
            })
            .transpose()?;
        let slides = header
            .is_solid
            .then(|| {
                Dimension::counting(
                    &group,
                    Label::new("slide", "rank of a slide by its volume"),
                    MOST_SLIDES,
                )
            })
            .transpose()?;
        for column @ &Column { label, access, needs } in COLUMNS {
            let across = match (needs, &materials, &times) {
                (Needs::Nothing, ..) => &rows,
                (Needs::Flow, ..) if header.times.is_some() => &rows,
                (Needs::Shaking, ..) if header.is_shaken => &rows,
                (Needs::Survival, ..) if header.has_survived => &rows,
                (Needs::Solid, ..) if header.is_solid => &rows,
                (Needs::Slides, ..) if let Some(across) = &slides => across,
                (Needs::Materials, Some(across), _) | (Needs::Times, _, Some(across)) => across,
                _ => continue,
            };
            let dataset = match access {
                Access::Real { .. } => Dataset::Real(Variable::new(&group, label, &[&rows])?),
                Access::Count { .. } => Dataset::Count(Variable::new(&group, label, &[&rows])?),
                Access::Flag { meanings, .. } => {
                    Dataset::Flag(Variable::new(&group, label, &[&rows])?.with_flags(meanings)?)
                }
                Access::List { .. } => {
                    Dataset::List(Variable::new(&group, label, &[&rows, across])?)
                }
            };
            datasets.push((column, dataset));
        }
        Ok(Self {
            group,
            datasets,

            coordinates,
            indices: Vec::new(),
            buffer: Vec::new(),
            written: 0,
        })
    }

    fn flush(&mut self) -> rust_hdf5::Result<()> {
        let first = self.written;
        self.coordinates.write_rows(first, &self.indices)?;
        for (column, dataset) in &self.datasets {
            let width = if let Dataset::List(variable) = dataset { variable.width() } else { 0 };
            match (dataset, column.gather(&self.buffer, width)) {
                (Dataset::Real(to), Values::Real(values)) => to.write_rows(first, &values)?,
                (Dataset::Count(to), Values::Count(values)) => to.write_rows(first, &values)?,
                (Dataset::Flag(to), Values::Flag(values)) => to.write_rows(first, &values)?,
                (Dataset::List(to), Values::List(values)) => to.write_rows(first, &values)?,
                _ => unreachable!("each dataset was made for its column"),
            }
        }
        self.written += self.buffer.len();
        self.buffer.clear();
        self.indices.clear();
        Ok(())
    }
}
