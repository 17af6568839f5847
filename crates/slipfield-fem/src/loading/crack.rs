//! A tension crack, as a zone under the ground in which soil can hold no tension.
//!
//! In a water-filled zone the soil must press back on the water. So stresses there are measured
//! from the water's pressure, which is a load like pore pressure, and cohesion is raised by as
//! much friction as that seems to take away.

use slipfield_slope::{Point, PorePressure, Slope};

use crate::{Mesh, Soil};

/// Cracks open only where the ground, within one crack depth, is no steeper than 30 degrees. On a
/// steeper face a water-filled crack would push off a sliver at any strength.
const STEEPEST_GROUND: f64 = 0.577;

/// How far the crack's water pressure is above the pore pressure at a point of an element; none
/// if the element is outside the zone.
pub fn extra_pressure(
    slope: &Slope,
    mesh: &Mesh,
    mean: &Soil,
    element: usize,
    point: Point,
) -> Option<f64> {
    let (crack, ground, [x, y]) = (slope.conditions.crack?, slope.surface(), mesh.centre(element));
    let is_gentle = |share: f64| {
        (ground.elevation(x + share * crack.depth) - ground.elevation(x)).abs()
            <= STEEPEST_GROUND * crack.depth
    };
    let depth = (ground.elevation(point[0]) - point[1]).max(0.0);
    // So near the ground the soil above weighs as the element does, and ru becomes a rate by depth.
    let per_depth = mean.ru_of(element).map(|ru| f64::from(ru * mean.unit_weight[element]));
    let pore_pressure =
        PorePressure::new(slope.conditions.water.as_ref(), per_depth).at(point, depth);
    let opens =
        ground.elevation(x) - y < crack.depth && [-1.0, -0.5, 0.5, 1.0].into_iter().all(is_gentle);
    opens.then_some((crack.water_unit_weight * depth - pore_pressure).max(0.0))
}
