//! What acts on a slope besides its own weight.

use crate::{Seepage, Water};

/// Water, loads and cracks. The default has none.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Conditions {
    /// The water. With `seepage` it is that of the mean soil, once the flow has been found.
    pub water: Option<Water>,
    /// The boundaries of a flow.
    pub seepage: Option<Seepage>,
    /// The water table after rapid drawdown.
    pub drawdown: Option<Water>,
    /// Loads on the ground.
    pub surcharges: Vec<Surcharge>,
    /// Pseudo-static shaking.
    pub seismic: Seismic,
    /// A tension crack.
    pub crack: Option<Crack>,
    /// Slides shallower than this are of no interest.
    pub minimum_depth: f64,
}

/// A vertical pressure on the ground's level projection, linear between its ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Surcharge {
    /// Left and right.
    pub x: [f64; 2],
    /// At each end.
    pub pressure: [f64; 2],
}

/// Shares of the soil's weight.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Seismic {
    /// Acts out of the slope.
    pub horizontal: f64,
    /// Acts down.
    pub vertical: f64,
}

/// The soil within this depth of the ground can hold no tension.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crack {
    /// Measured vertically.
    pub depth: f64,
    /// The unit weight of the water that fills it; 0 if dry.
    pub water_unit_weight: f64,
}

impl Conditions {
    /// The pressure of all the loads on the ground at `x`.
    #[inline]
    pub fn surcharge(&self, x: f64) -> f64 {
        let here = self.surcharges.iter().filter(|load| (load.x[0]..load.x[1]).contains(&x));
        here.fold(0.0, |sum, load| sum + load.pressure_at(x))
    }
}

impl Surcharge {
    /// On the line through both ends.
    pub fn pressure_at(&self, x: f64) -> f64 {
        self.pressure[0]
            + (self.pressure[1] - self.pressure[0]) * (x - self.x[0]) / (self.x[1] - self.x[0])
    }
}
