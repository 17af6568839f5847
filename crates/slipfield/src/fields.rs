//! Writes the soil of the first realisations.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::{Map, Value};
use slipfield_field::Inputs;
use slipfield_methods::{self as methods, MeshCache};
use slipfield_model::{Sampler, sides};
use slipfield_notes::Error;
use slipfield_run::{Progress, estimators, numerics, setup};
use slipfield_slope::Property;
use slipfield_store::{FieldWriter, PendingFile, ResultsReader};
use slipfield_study::{Case, Problem};

use crate::{Study, properties};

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
    /// The default options, for so many realisations in this file.
    pub fn new(output: impl AsRef<Path>, count: u64) -> Self {
        Self { output: output.as_ref().into(), count, point: 0, force: false }
    }
}

/// Writes the mesh and each random property, exactly as the stability method sees them. If `watch`
/// breaks, nothing is written and the break is passed on.
pub fn write_fields(
    study: &Study,
    options: &FieldOptions,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, Error> {
    study.0.protect_tables(&options.output)?;
    let case = &sides::settled(study.0.case(options.point)?);
    let count = options.count;
    let located = |problem| case.error(problem);
    let method = methods::build(case, &mut MeshCache::default())?;
    let sampling = estimators::of(case).sample().and_then(|sample| sample.sampling(None));
    let sampling = sampling.ok_or_else(|| {
        let cause =
            "this estimator draws no realisations that are equally likely; set \"monte-carlo\"";
        located(Problem::new(&["reliability", "method"], cause))
    })?;
    let cells = method
        .soil_view()
        .ok_or_else(|| Error::bad_input("a formula has no fields"))?
        .field_cells();
    let most = MAX_VALUES / method.element_count().unwrap_or(cells.elements.len()) as u64;
    if !(1..=most).contains(&count) {
        return Err(Error::bad_input(format!(
            "the count of realisations is {count}, but on this mesh the limits are 1 and {most}"
        )));
    }
    let written = case.written_out();
    check_output(options, &written)?;
    let sampler = Sampler::for_method(case, &*method, Inputs::Normals)?;
    let shown = shown_properties(case);
    let labels: Vec<_> = shown.iter().copied().map(properties::label).collect();
    let pending = PendingFile::new(&options.output)?;
    let writer = FieldWriter::create(
        pending,
        &written,
        numerics::REVISION,
        &setup::tables(&cells, &*method, case),
        &labels,
        count as usize,
    )?;
    let soil_of = |index: u64| -> Vec<Vec<f32>> {
        let realisation = sampler.realisation(sampling, index);
        shown.iter().filter_map(|&property| method.acting(&cells, &realisation, property)).collect()
    };
    for first in (0..count).step_by(writer.block_size()) {
        if watch(Progress::new(first, count, options.point)).is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let soils: Vec<_> = (first..count.min(first + writer.block_size() as u64))
            .into_par_iter()
            .map(soil_of)
            .collect();
        for property in 0..shown.len() {
            let values: Vec<f32> = soils.iter().flat_map(|soil| &soil[property]).copied().collect();
            writer.write(property, first as usize, &values)?;
        }
    }
    writer.finish()?;
    Ok(ControlFlow::Continue(()))
}

/// The cohesion, and whatever is random in any material.
fn shown_properties(case: &Case) -> Vec<Property> {
    let materials = case.materials();
    let is_random = |property| {
        materials.iter().flat_map(|material| &material.random).any(|random| random.0 == property)
    };
    Property::ALL
        .into_iter()
        .filter(|&property| property == Property::Cohesion || is_random(property))
        .collect()
}

fn check_output(options: &FieldOptions, study: &Value) -> Result<(), Error> {
    let holds_this_study = || {
        let stored = ResultsReader::study_of_field_file(&options.output);
        stored
            .and_then(|stored| Case::stored(&stored, Map::new()).ok())
            .is_some_and(|case| case.written_out() == *study)
    };
    if options.output.is_file() && !options.force && !holds_this_study() {
        let path = options.output.display();
        return Err(Error::bad_input(format!(
            "{path} exists and does not hold this study's fields; use --force to replace it"
        )));
    }
    Ok(())
}
