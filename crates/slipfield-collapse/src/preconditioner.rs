//! The elastic constants of the splitting. Collapse does not depend on them, so they are chosen
//! for speed, from the mean soil, and one factorisation serves every realisation.

use slipfield_settings::elements::Material;

use crate::{Metric, envelope};

/// Kappa where there is no friction. Eight-node elements have a pressure mode, strongest along
/// the fixed base, that converges only as fast as kappa is large.
const UNDRAINED_BULK_RATIO: f32 = 1e6;
/// The range of the shear modulus about its median.
const STIFFNESS_RANGE: [f32; 2] = [0.005, 20.0];
/// A crack opens as very frictional soil dilates, so its kappa takes tan^2(phi) as at least this.
const CRACK_TAN_SQUARED: f32 = 0.5;
/// The apex regularisation, as a share of the tolerance times an element's overburden and c cot(phi).
const REGULARISATION: f32 = 0.05;
/// A crack carries so little of the load that it can afford this many times the usual regularisation.
const CRACK_REGULARISATION: f32 = 10.0;
/// A crack may ask for only this share of an element's overburden. Near the ground, with water in
/// the crack, there is little more to be had, and the skin would be lifted off.
const CRACK_OVERBURDEN: f32 = 0.03;
/// No mesh can hold up a steep face with no tension at all. So where there is one, soil with a cut-off
/// holds at least this share of its strength.
const TENSION_AT_A_FACE: f32 = 0.002;
/// Soil has at least this share of the typical strength. With none it would flow whatever F is, and
/// so could not tell the search that F is too high.
const LEAST_STRENGTH: f32 = 1e-7;

/// What the metrics of all of an operator's cells have in common.
pub struct Preconditioner {
    /// The solver's unit of stress, in the slope's own units.
    pub stress_unit: f32,
    /// The median of the cells' typical strengths.
    pub typical_strength: f32,
    /// The widest accepted bracket on FS, as a share of it.
    pub tolerance: f32,
    /// Kappa sin^2(phi) in Mohr-Coulomb soil that has friction.
    pub frictional_bulk_ratio: f32,
}

/// One cell's mean soil.
pub struct TypicalSoil {
    /// The material, with the criterion and the tensile strength that act in this cell.
    pub material: Material,
    /// The cohesion, in the slope's own units.
    pub cohesion: f32,
    /// The envelope's parameters, in the slope's own units.
    pub parameters: [f32; 3],
    /// A tan(phi) that is typical of the realisations.
    pub tan_friction: f32,
    /// The vertical stress, in the solver's unit.
    pub overburden: f32,
    /// The shear strength under the overburden, in the solver's unit.
    pub strength: f32,
    /// Whether a steep face needs some tension of this cell.
    pub holds_up_a_face: bool,
}

impl Preconditioner {
    /// The metric of a cell: G in proportion to its strength, and kappa in inverse proportion to sin^2(phi).
    pub fn metric(&self, soil: &TypicalSoil) -> Metric {
        let &TypicalSoil { material, tan_friction: tan, overburden, strength, .. } = soil;
        let envelope = envelope::of(&material.criterion);
        let tan_squared =
            material.tensile_strength.map_or(tan * tan, |_| (tan * tan).max(CRACK_TAN_SQUARED));
        let apex = envelope
            .apex([soil.cohesion / self.stress_unit, tan], soil.parameters[2] / self.stress_unit);
        let regularisation = REGULARISATION * self.tolerance * (overburden + apex.min(1.0));
        let mut tensile_strength = material.tensile_strength.map(|limit| limit / self.stress_unit);
        let mut least_compression = (CRACK_REGULARISATION * regularisation)
            .min(CRACK_OVERBURDEN * overburden + tensile_strength.unwrap_or(0.0));
        if let Some(limit) = tensile_strength.as_mut().filter(|_| soil.holds_up_a_face) {
            *limit = limit.max(TENSION_AT_A_FACE * strength);
            least_compression = least_compression.min(*limit / 2.0);
        }
        let bulk_ratio = envelope.frictional_bulk_ratio(self.frictional_bulk_ratio);
        let usual = Metric {
            shear: (strength / self.typical_strength).clamp(STIFFNESS_RANGE[0], STIFFNESS_RANGE[1]),
            bulk_ratio: (bulk_ratio * (1.0 + tan_squared) / tan_squared).min(UNDRAINED_BULK_RATIO),
            tensile_strength,
            criterion: material.criterion,
            tan_dilation: material.tan_dilation,
            regularisation,
            nearest_contact: 0.0,
            least_compression,
        };
        envelope.metric(usual, self.tolerance, self.typical_strength)
    }
}

impl Metric {
    /// Multiplies the shear modulus. The rounding of the pressure grows with the bulk modulus, so that is held back.
    pub fn stiffen(&mut self, factor: f32) {
        self.shear *= factor;
        self.bulk_ratio = self.bulk_ratio.min(UNDRAINED_BULK_RATIO / factor.max(1.0));
    }
}

/// The c and tan(phi) to iterate with, which give soil with no strength a very little.
#[inline]
pub fn with_least_strength([cohesion, tan]: [f32; 2], typical_strength: f32) -> [f32; 2] {
    let least = LEAST_STRENGTH * typical_strength;
    [if tan < LEAST_STRENGTH { cohesion.max(least) } else { cohesion }, tan]
}
