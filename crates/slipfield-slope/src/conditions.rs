//! What acts on a slope besides its own weight.

use crate::{External, Seepage, Seismic, Water};

/// Water, loads and cracks. The default has none.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Conditions {
    /// The water. With `seepage` it is that of the mean soil, once the flow has been found.
    pub water: Option<Water>,
    /// The boundaries of a flow.
    pub seepage: Option<Seepage>,
    /// The water table after rapid drawdown.
    pub drawdown: Option<Water>,
    /// Loads, shaking and supports.
    pub external: External,
    /// Whether some soil has an undrained envelope.
    pub has_undrained_envelope: bool,
    /// Whether that soil has consolidated under the shaking, as it would under a lasting force.
    pub is_consolidated_under_shaking: bool,
    /// A tension crack.
    pub crack: Option<Crack>,
    /// Slides shallower than this are of no interest.
    pub minimum_depth: f64,
}

impl Conditions {
    /// Whether this shaking makes some soil take its undrained envelope.
    pub fn shakes_undrained_soil(&self, seismic: Seismic) -> bool {
        self.has_undrained_envelope
            && !self.is_consolidated_under_shaking
            && seismic != Seismic::default()
    }
}

/// The soil within this depth of the ground can hold no tension.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crack {
    /// Measured vertically.
    pub depth: f64,
    /// The unit weight of the water that fills it; 0 if dry.
    pub water_unit_weight: f64,
}
