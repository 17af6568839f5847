//! Writes the soil of the first realisations.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use slipfield_store::{FieldWriter, MeshTables, PendingFile, ResultsReader};

use crate::model::{Engine, Places, Raster, Sampler, Values};
use crate::study::Problem;
use crate::study::spec::{MaterialSpec, Property, Quantity, Spec};
use crate::{Error, Progress, Study};

/// The most values of one property in a field file: 4 GB before compression.
const MAX_VALUES: u64 = 1_000_000_000;

/// What [`write_fields`] writes, and where.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FieldOptions {
    /// The HDF5 file.
    pub output: PathBuf,
    /// Realisations 0 to `count - 1` are written.
    pub count: u64,
    /// The point of the sweep. Default 0.
    pub point: usize,
    /// Whether to replace a file that is not this study's fields. Default false.
    pub force: bool,
}

impl FieldOptions {
    /// With the defaults.
    pub fn new(output: impl AsRef<Path>, count: u64) -> Self {
        Self { output: output.as_ref().into(), count, point: 0, force: false }
    }
}

/// Writes the mesh and each random property, exactly as [`run`](crate::run) uses them. If `watch`
/// breaks, nothing is written and the break is passed on.
pub fn write_fields(
    study: &Study,
    options: &FieldOptions,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    let (point, count) = (study.point(options.point)?, options.count);
    let (spec, resolved, engine) = (&point.spec, point.spec.to_value(), Engine::new(point)?);
    if !spec.reliability.samples() {
        return Err(point.error(Problem::new(
            &["reliability", "method"],
            "this estimator draws no realisations; set \"monte-carlo\"",
        )));
    }
    let cells = Cells::new(spec, &engine)?;
    let most = MAX_VALUES / cells.tables.elements.len() as u64;
    if !(1..=most).contains(&count) {
        return Err(Error::bad_input(format!(
            "the count of realisations is {count}, but on this mesh the limits are 1 and {most}"
        )));
    }
    if options.output.is_file()
        && !options.force
        && ResultsReader::study_of_field_file(&options.output).as_ref() != Some(&resolved)
    {
        let path = options.output.display();
        return Err(Error::bad_input(format!(
            "{path} exists and does not hold this study's fields; use --force to replace it"
        )));
    }
    let sampler = Sampler::new(spec, &engine).map_err(|problem| point.error(problem))?;
    let properties: Vec<Property> = Property::ALL
        .into_iter()
        .filter(|&property| {
            property == Property::Cohesion
                || spec.materials_in_use().iter().any(|material| {
                    matches!(material.quantity(property), Some(Quantity::Random(_)))
                })
        })
        .collect();
    let labels: Vec<_> = properties.iter().map(|property| property.label()).collect();
    let writer = FieldWriter::create(
        PendingFile::new(&options.output)?,
        &resolved,
        &cells.tables,
        &labels,
        count as usize,
    )?;
    for first in (0..count).step_by(writer.block_size()) {
        if watch(Progress { done: first, total: count, point: options.point }).is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let block = (first..count.min(first + writer.block_size() as u64)).into_par_iter();
        let realisations: Vec<Values> =
            block.map(|index| sampler.realisation(spec.reliability.sampling(), index)).collect();
        for (index, &property) in properties.iter().enumerate() {
            writer.write(
                index,
                first as usize,
                &realisations
                    .iter()
                    .flat_map(|values| cells.values(values, property))
                    .collect::<Vec<_>>(),
            )?;
        }
    }
    writer.finish()?;
    Ok(ControlFlow::Continue(()))
}

/// The finite elements, or for slices the rectangles on which each material's field is drawn.
struct Cells<'a> {
    spec: &'a Spec,
    engine: &'a Engine,
    tables: MeshTables,
}

impl<'a> Cells<'a> {
    fn new(spec: &'a Spec, engine: &'a Engine) -> Result<Self, Error> {
        let slices = match engine {
            Engine::Elements(elements) => {
                return Ok(Self { spec, engine, tables: elements.section.tables(spec) });
            }
            Engine::Slices(slices) => slices,
            Engine::Formula(_) => return Err(Error::bad_input("a formula has no fields")),
        };
        let mut tables = MeshTables {
            nodes: Vec::new(),
            elements: Vec::new(),
            materials: Vec::new(),
            material_names: spec.material_names(),
        };
        for material in 0..tables.material_names.len() {
            let regions = match slices.places(material) {
                Places::Raster(raster) => raster.regions(),
                _ => vec![Raster::whole(&slices.slope, material)],
            };
            for corners in regions {
                let middles = (0..4).map(|k| {
                    [0, 1].map(|axis| (corners[k][axis] + corners[(k + 1) % 4][axis]) / 2.0)
                });
                tables.elements.push(std::array::from_fn(|k| (tables.nodes.len() + k) as u32));
                tables.nodes.extend(corners.iter().copied().chain(middles));
                tables.materials.push(material as u8);
            }
        }
        Ok(Self { spec, engine, tables })
    }

    fn values(&self, values: &Values, property: Property) -> Vec<f32> {
        if let Engine::Elements(elements) = self.engine {
            // The cohesion that the solver sees includes any rise with depth.
            return if property == Property::Cohesion {
                elements.section.soil(values).cohesion
            } else {
                elements.section.property(values, property)
            };
        }
        let cells = self.tables.materials.chunk_by(|a, b| a == b).zip(self.spec.materials_in_use());
        let of_material = |(cells, material): (&[u8], &MaterialSpec)| {
            values
                .list(cells[0].into(), property)
                .map_or_else(|| vec![material.mean(property) as f32; cells.len()], <[f32]>::to_vec)
        };
        cells.flat_map(of_material).collect()
    }
}
