//! The soil of a result at the mean values, which are conditional where there are observations.

use slipfield_field::{Cells, SetSampler};
use slipfield_methods::{DrawnSoil, Realisation, StabilityMethod};
use slipfield_notes::{Error, Note};
use slipfield_slope::{Point, geometry};
use slipfield_study::{Case, Material, Problem};

/// The soil at its mean given any observations, on a method's cells and with no model factor.
pub fn expected(case: &Case, method: &dyn StabilityMethod) -> Result<Realisation, Error> {
    let mut realisation = Realisation { model_factor: 1.0, ..Realisation::mean(case) };
    for (number, material) in observed(case) {
        let centres: Vec<Point> = match method.cells(number) {
            Some(Cells::Polygons(cells)) => cells.iter().map(|cell| geometry::mean(cell)).collect(),
            Some(Cells::Lines(lines)) => lines.iter().map(|line| geometry::mean(line)).collect(),
            Some(Cells::Prisms(_)) | None => continue,
        };
        let means = SetSampler::conditional_means(&material.set, &centres);
        let means = means.map_err(|error| {
            case.error(Problem::new(&["materials", &material.name, "observations"], error))
        })?;
        if let Some(lists) = means.filter(|_| !centres.is_empty()) {
            realisation.materials[number] =
                DrawnSoil { properties: material.varying.clone(), lists };
            realisation.is_mean = false;
        }
    }
    Ok(realisation)
}

/// Says that the mean is conditional, if it is.
pub fn assumption(case: &Case) -> Option<Note> {
    observed(case).next().map(|_| {
        Note::assumption("Where there are observations, each property is at its mean given them.")
    })
}

fn observed(case: &Case) -> impl Iterator<Item = (usize, &Material)> {
    case.materials().iter().enumerate().filter(|(_, material)| !material.observations().is_empty())
}
