//! What a sounding would measure of a realisation.

use slipfield_field::Cells;
use slipfield_methods::DrawnSoil;
use slipfield_slope::Property;
use slipfield_slope::geometry::bounds;
use slipfield_study::SlopeCase;

/// A sounding measures strength, and none of these.
const UNMEASURED: [Property; 3] = [Property::UnitWeight, Property::Ru, Property::Permeability];

/// One property in one cell.
pub struct Reading {
    material: usize,
    member: usize,
    cell: usize,
    is_logarithmic: bool,
    /// The property's standard deviation before any observation, on the same scale.
    pub spread: f64,
}

impl Reading {
    /// The reading in a realisation's `soils`, on the scale on which it is nearest to normal.
    pub fn of(&self, soils: &[DrawnSoil]) -> f64 {
        let value =
            f64::from(soils[self.material].lists[self.member][self.cell].max(f32::MIN_POSITIVE));
        if self.is_logarithmic { value.ln() } else { value }
    }
}

/// The readings in the cells that the vertical at `x` crosses, over the `lowest` level. `cells` are by material.
pub fn readings(section: &SlopeCase, cells: &[Option<Cells>], x: f64, lowest: f64) -> Vec<Reading> {
    let mut readings = Vec::new();
    for (material, (own, cells)) in section.materials.iter().zip(cells).enumerate() {
        let boxes: Vec<_> = match cells {
            Some(Cells::Polygons(polygons)) => {
                polygons.iter().map(|corners| bounds(corners)).collect()
            }
            Some(Cells::Lines(lines)) => lines.iter().map(|ends| bounds(ends)).collect(),
            Some(Cells::Prisms(_)) | None => continue,
        };
        let is_crossed = |&cell: &usize| {
            (boxes[cell][0][0]..=boxes[cell][1][0]).contains(&x) && boxes[cell][1][1] > lowest
        };
        let mut crossed: Vec<usize> = (0..boxes.len()).filter(is_crossed).collect();
        // On the line between two columns of cells it measures only one of them.
        if crossed.iter().any(|&cell| boxes[cell][1][0] > x) {
            crossed.retain(|&cell| boxes[cell][1][0] > x);
        }
        if own.set.field.is_none() {
            crossed = crossed.iter().take(1).map(|_| 0).collect();
        }
        for (member, property) in own.varying.iter().enumerate() {
            let variable = &own.set.members[member].variable;
            let logs = variable.distribution.log_parameters();
            let is_logarithmic = logs.is_some();
            let spread = logs.map_or(variable.sd, |[_, sd]| sd);
            let reading =
                |&cell: &usize| Reading { material, member, cell, is_logarithmic, spread };
            readings.extend(crossed.iter().filter(|_| !UNMEASURED.contains(property)).map(reading));
        }
    }
    readings
}
