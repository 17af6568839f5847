//! Writes the soil of the first realisations.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use slipfield_fem::Soil;
use slipfield_store::{FieldWriter, PendingFile, ResultsReader};

use crate::model::{Sampler, Section};
use crate::study::spec::Property;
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
    let (resolved, section) = (point.spec.to_value(), Section::new(point)?);
    let most = MAX_VALUES / section.mesh.elements.len() as u64;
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
    let sampler = Sampler::new(point, &section)?;
    let properties: Vec<Property> = Property::ALL
        .into_iter()
        .filter(|&property| property == Property::Cohesion || sampler.varies(property))
        .collect();
    let labels: Vec<_> = properties.iter().map(|property| property.label()).collect();
    let writer = FieldWriter::create(
        PendingFile::new(&options.output)?,
        &resolved,
        &section.tables(),
        &labels,
        count as usize,
    )?;
    for first in (0..count).step_by(writer.block_size()) {
        if watch(Progress { done: first, total: count, point: options.point }).is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let block = (first..count.min(first + writer.block_size() as u64)).into_par_iter();
        let soils: Vec<Soil> = block
            .map(|index| {
                sampler.realisation(&section.mean_soil, point.spec.reliability.seed, index)
            })
            .collect();
        for (index, &property) in properties.iter().enumerate() {
            writer.write(
                index,
                first as usize,
                &soils.iter().flat_map(|soil| values(soil, property)).collect::<Vec<_>>(),
            )?;
        }
    }
    writer.finish()?;
    Ok(ControlFlow::Continue(()))
}

fn values(soil: &Soil, property: Property) -> Vec<f32> {
    match property {
        Property::Cohesion => soil.cohesion.clone(),
        Property::FrictionAngle => {
            soil.tan_friction.iter().map(|tan| tan.atan().to_degrees()).collect()
        }
        Property::TanFriction => soil.tan_friction.clone(),
        Property::UnitWeight => soil.unit_weight.clone(),
    }
}
