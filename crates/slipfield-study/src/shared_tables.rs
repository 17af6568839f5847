//! Has the points of a sweep hold each table once between them.

use std::collections::BTreeMap;
use std::sync::Arc;

use slipfield_slope::HeadField;

use crate::Case;
use crate::spec::{Coordinate, ObservationsSpec, PressuresSpec, RecordSpec};

/// The distinct tables of the cases so far.
#[derive(Default)]
pub struct SharedTables {
    records: Vec<Arc<Vec<[f64; 2]>>>,
    pressures: Vec<Arc<Vec<[Coordinate; 3]>>>,
    observations: Vec<Arc<BTreeMap<String, Vec<Option<f64>>>>>,

    heads: Vec<HeadField>,
}

impl SharedTables {
    /// Makes a case share each of its tables that is already held, in place of its own copy.
    pub fn share(&mut self, mut case: Case) -> Case {
        if let Some(shaking) = &mut case.shaking {
            share(&mut Arc::make_mut(shaking).record.samples, &mut self.records);
        }
        let water = case.section_mut().and_then(|section| section.slope.conditions.water.as_mut());
        water
            .and_then(|water| water.heads.as_mut())
            .into_iter()
            .for_each(|own| share(own, &mut self.heads));
        let spec = case.spec_mut();
        for material in spec.materials.values_mut() {
            if let Some(ObservationsSpec::Columns(own)) = &mut material.observations {
                share(own, &mut self.observations);
            }
        }
        if let Some(slope) = &mut spec.slope {
            if let Some(RecordSpec::Rows(own)) =
                slope.seismic.as_mut().and_then(|seismic| seismic.record.as_mut())
            {
                share(own, &mut self.records);
            }
            if let Some(PressuresSpec::Rows(own)) =
                slope.water.as_mut().and_then(|water| water.pressures.as_mut())
            {
                share(own, &mut self.pressures);
            }
        }
        case
    }
}

/// A clone of `T` must share its contents.
fn share<T: PartialEq + Clone>(own: &mut T, held: &mut Vec<T>) {
    match held.iter().rfind(|other| *other == own) {
        Some(other) => own.clone_from(other),
        None => held.push(own.clone()),
    }
}
