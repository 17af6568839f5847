//! What differs from one realisation to the next.

use std::sync::Arc;

use slipfield_collapse::Seismic;
use slipfield_slope::{External, Water};

/// One realisation's soil: a value per element, in the slope's own units.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Soil {
    /// The cohesion c. In a curved envelope it adds to the offset.
    pub cohesion: Vec<f32>,
    /// The tangent of the friction angle.
    pub tan_friction: Vec<f32>,
    /// Total unit weight.
    pub unit_weight: Vec<f32>,
    /// Pore pressure over the weight of the soil above. NaN where the water table gives the
    /// pressure, and empty if it does everywhere.
    pub ru: Vec<f32>,
    /// The water in place of the slope's own, which the slope must then have.
    pub water: Option<Arc<Water>>,
    /// The loads and supports in place of the slope's own, from which they may differ only in magnitude.
    pub external: Option<Arc<External>>,
    /// A curve's scale, exponent and offset, or first the ratio of an anisotropy. Empty if no element has either.
    pub envelope: Vec<[f32; 3]>,
    /// The direction of the earthquake, as an index into the slope's faces. The solver sets it.
    pub seismic_direction: usize,
}

impl Seismic for Soil {
    fn seismic_direction(&self) -> usize {
        self.seismic_direction
    }

    fn set_seismic_direction(&mut self, direction: usize) {
        self.seismic_direction = direction;
    }
}

impl Soil {
    /// An element's values in [`Self::envelope`]. They are zeros if no element has any.
    pub(crate) fn parameters(&self, element: usize) -> [f32; 3] {
        self.envelope.get(element).copied().unwrap_or_default()
    }

    /// An element's ru; none where the water table gives its pore pressure.
    pub(crate) fn ru_of(&self, element: usize) -> Option<f32> {
        self.ru.get(element).copied().filter(|ru| !ru.is_nan())
    }

    /// Whether both put the same forces on the skeleton.
    pub fn loads_like(&self, other: &Self) -> bool {
        let same_bits = |a: &[f32], b: &[f32]| {
            bytemuck::cast_slice::<f32, u32>(a) == bytemuck::cast_slice::<f32, u32>(b)
        };
        self.seismic_direction == other.seismic_direction
            && self.water.as_ref().map(Arc::as_ptr) == other.water.as_ref().map(Arc::as_ptr)
            && self.external.as_ref().map(Arc::as_ptr) == other.external.as_ref().map(Arc::as_ptr)
            && same_bits(&self.unit_weight, &other.unit_weight)
            && same_bits(&self.ru, &other.ru)
    }
}
