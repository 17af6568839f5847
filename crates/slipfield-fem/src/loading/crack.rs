//! A tension crack, as a zone under the ground in which soil can hold no tension.
//!
//! In a water-filled zone the soil must press back on the water. So stresses there are measured
//! from the water's pressure, which is a load like pore pressure, and cohesion is raised by as
//! much friction as that seems to take away.

use slipfield_slope::{Point, PorePressure, Slope, Water};

use crate::Soil;
use crate::element::GAUSS_POINTS;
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
        let ground = slope.surface();
        let reach = crack.depth.max(element_size);
        let here = ground.elevation(x);
        ground.points_over([x - reach, x + reach]).all(|[other, y]| {
            here - y <= STEEPEST_GROUND * (other - x).abs() + ROUGHNESS * element_size
                && y - here <= STEEPEST_GROUND * reach
        })
    })
}

/// An element in the zone of a crack.
pub struct CrackedElement {
    material: usize,
    water_unit_weight: f64,
    /// So near the ground the soil above weighs as the element does, and ru becomes a pressure per depth.
    pressure_per_depth: Option<f64>,
    /// The element's centre, with its depth.
    centre: (Point, f64),
    /// The element's Gauss points, with their depths.
    points: [(Point, f64); GAUSS_POINTS],
}

impl CrackedElement {
    /// Takes an element with the positions of its Gauss points; none if it is outside the zone.
    pub fn new(
        slope: &Slope,
        mesh: &Mesh,
        mean: &Soil,
        element: usize,
        points: [Point; GAUSS_POINTS],
    ) -> Option<Self> {
        let crack = slope.conditions.crack?;
        let depth = |[x, y]: Point| slope.surface().elevation(x) - y;
        let centre = mesh.centre(element);
        if depth(centre) >= crack.depth || !opens_at(slope, mesh.element_size, centre[0]) {
            return None;
        }
        let with_depth = |point: Point| (point, depth(point).max(0.0));
        Some(Self {
            material: mesh.materials[element],
            water_unit_weight: crack.water_unit_weight,
            pressure_per_depth: mean
                .ru_of(element)
                .map(|ru| f64::from(ru * mean.unit_weight[element])),
            centre: with_depth(centre),
            points: points.map(with_depth),
        })
    }

    /// How far the crack's water pressure is above the pore pressure at the centre.
    pub fn extra_at_centre(&self, water: Option<&Water>) -> f64 {
        self.extra_pressure(water, self.centre)
    }

    /// How far the crack's water pressure is above the pore pressure at one Gauss point.
    pub fn extra_at_point(&self, water: Option<&Water>, point: usize) -> f64 {
        self.extra_pressure(water, self.points[point])
    }

    fn extra_pressure(&self, water: Option<&Water>, (point, depth): (Point, f64)) -> f64 {
        let in_pores =
            PorePressure::new(water, self.material, self.pressure_per_depth).at(point, depth);
        (self.water_unit_weight * depth - in_pores).max(0.0)
    }
}
