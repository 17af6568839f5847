//! A tension crack, as a zone under the ground in which soil can hold no tension.
//!
//! In a water-filled zone the soil must press back on the water. So stresses there are measured
//! from the water's pressure, which is a load like pore pressure, and cohesion is raised by as
//! much friction as that seems to take away.

use slipfield_slope::{Point, PorePressure, Slope, Water};

use crate::Soil;
use slipfield_mesh::Mesh;

/// Cracks open only where the ground, within one crack depth, is no steeper than 30 degrees. On a
/// steeper face, soil that can hold no tension would shed a sliver at any strength.
const STEEPEST_GROUND: f64 = 0.577;
/// Roughness under this share of an element is smoothed away by the mesh.
const ROUGHNESS: f64 = 0.05;

/// Whether the ground at `x` has a crack. Every corner within reach counts, however narrow its ditch
/// or low its step.
pub fn opens_at(slope: &Slope, element_size: f64, x: f64) -> bool {
    slope.conditions.crack.is_some_and(|crack| {
        // An element that is wider than the crack is deep must stop short of a face too.
        let (ground, reach) = (slope.surface(), crack.depth.max(element_size));
        let here = ground.elevation(x);
        ground.points_over([x - reach, x + reach]).all(|[other, y]| {
            here - y <= STEEPEST_GROUND * (other - x).abs() + ROUGHNESS * element_size
                && y - here <= STEEPEST_GROUND * reach
        })
    })
}

/// How far the crack's water pressure is above the pore pressure at a point of an element; none
/// if the element is outside the zone.
pub fn extra_pressure(
    slope: &Slope,
    water: Option<&Water>,
    mesh: &Mesh,
    mean: &Soil,
    element: usize,
    point: Point,
) -> Option<f64> {
    let crack = slope.conditions.crack?;
    let (ground, [x, y]) = (slope.surface(), mesh.centre(element));
    if ground.elevation(x) - y >= crack.depth || !opens_at(slope, mesh.element_size, x) {
        return None;
    }
    let depth = (ground.elevation(point[0]) - point[1]).max(0.0);
    // So near the ground the soil above weighs as the element does, and ru becomes a rate by depth.
    let per_depth = mean.ru_of(element).map(|ru| f64::from(ru * mean.unit_weight[element]));
    let pore_pressure =
        PorePressure::new(water, mesh.materials[element], per_depth).at(point, depth);
    Some((crack.water_unit_weight * depth - pore_pressure).max(0.0))
}
