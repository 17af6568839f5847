//! What acts on a slope besides its own weight.

use serde::Serialize;

use crate::{External, Seepage, Seismic, Water};

/// Water, loads and cracks. The default has none.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Conditions {
    /// The pore water and any ponds. With `seepage`, this is the water of the mean soil once the
    /// flow has been solved.
    pub water: Option<Water>,
    /// The boundary conditions of a seepage analysis.
    pub seepage: Option<Seepage>,
    /// The water table after rapid drawdown.
    pub drawdown: Option<Water>,
    /// Loads, shaking and supports.
    pub external: External,
    /// Whether some soil has an undrained envelope.
    pub has_undrained_envelope: bool,
    /// Whether undrained soil has consolidated under the seismic force, as it would under a lasting
    /// one.
    pub is_consolidated_under_shaking: bool,
    /// A tension crack.
    pub crack: Option<Crack>,
    /// The least depth of a slide that is of interest.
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

/// A tension crack. The soil within its depth of the ground can hold no tension.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Crack {
    /// The depth of the crack, measured vertically.
    pub depth: f64,
    /// The unit weight of the water that fills the crack, or zero if it is dry.
    pub water_unit_weight: f64,
}
