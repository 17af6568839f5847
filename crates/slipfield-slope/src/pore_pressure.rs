//! The pressure of the water in the soil. Every stability method takes it from here.

use crate::{Point, Polyline};

/// Pore pressure is hydrostatic under the table. Where it is above ground, it presses on the ground.
#[derive(Debug, Clone, PartialEq)]
pub struct Water {
    /// The piezometric line.
    pub table: Polyline,
    /// Of the water.
    pub unit_weight: f64,
}

impl Water {
    /// Hydrostatic under the table, in the soil or in a pond; zero above it.
    #[inline]
    pub fn pressure(&self, [x, y]: Point) -> f64 {
        self.unit_weight * (self.table.elevation(x) - y).max(0.0)
    }
}

/// Where one soil's pore pressure comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PorePressure<'a> {
    /// There is none.
    Dry,
    /// A water table.
    Hydrostatic(&'a Water),
    /// The pore pressure ratio ru, a share of the weight of the soil above.
    Ratio(f64),
}

impl<'a> PorePressure<'a> {
    /// A soil's own ru replaces the water table.
    #[inline]
    pub fn new(water: Option<&'a Water>, ru: Option<f64>) -> Self {
        ru.map(Self::Ratio).or(water.map(Self::Hydrostatic)).unwrap_or(Self::Dry)
    }

    /// `overburden` is the weight of the soil above the point, per unit area.
    #[inline]
    pub fn at(self, point: Point, overburden: f64) -> f64 {
        match self {
            Self::Dry => 0.0,
            Self::Hydrostatic(water) => water.pressure(point),
            Self::Ratio(ru) => ru * overburden,
        }
    }
}
