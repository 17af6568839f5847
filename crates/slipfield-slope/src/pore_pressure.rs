//! The pressure of the water in the soil. Every stability method takes it from here.

use crate::{Point, Water};

/// Where one soil's pore pressure comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PorePressure<'a> {
    /// The soil has no pore pressure.
    Dry,
    /// The slope's water gives the pore pressure, for the material with this number.
    Of(&'a Water, usize),
    /// The pore pressure ratio ru, a share of the weight of the soil above.
    Ratio(f64),
}

impl<'a> PorePressure<'a> {
    /// The source of a material's pore pressure. A soil's own `ru` takes the place of the water.
    #[inline]
    pub fn new(water: Option<&'a Water>, material: usize, ru: Option<f64>) -> Self {
        ru.map(Self::Ratio).or(water.map(|water| Self::Of(water, material))).unwrap_or(Self::Dry)
    }

    /// The pore pressure at a point, where the soil above weighs `overburden` per unit area.
    #[inline]
    pub fn at(self, point: Point, overburden: f64) -> f64 {
        match self {
            Self::Dry => 0.0,
            Self::Of(water, material) => water.pressure(material, point),
            Self::Ratio(ru) => ru * overburden,
        }
    }
}
