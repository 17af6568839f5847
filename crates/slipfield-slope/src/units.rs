//! The systems of units that a study may name. They label what is shown, and convert nothing.

use serde::Serialize;

/// The names of a system's units, and the weight of water in them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Units {
    /// The unit of length, such as m.
    pub length: &'static str,
    /// The unit of area, such as m².
    pub area: &'static str,
    /// The unit of volume, such as m³.
    pub volume: &'static str,
    /// The unit of stress, such as kPa.
    pub stress: &'static str,
    /// The unit of weight per volume, such as kN/m³.
    pub unit_weight: &'static str,
    /// The unit weight of water.
    pub water: f64,
}

impl Units {
    /// Metres and kilonewtons.
    pub const SI: Self = Self {
        length: "m",
        area: "m²",
        volume: "m³",
        stress: "kPa",
        unit_weight: "kN/m³",
        water: 9.81,
    };
    /// Feet and pounds.
    pub const IMPERIAL: Self = Self {
        length: "ft",
        area: "ft²",
        volume: "ft³",
        stress: "psf",
        unit_weight: "pcf",
        water: 62.4,
    };
    /// The units of a study that names none. Water weighs as it does in SI.
    pub const UNNAMED: Self = Self {
        length: "",
        area: "",
        volume: "",
        stress: "",
        unit_weight: "",
        water: Self::SI.water,
    };

    /// A heading with its unit in brackets, if that has a name.
    pub fn heading(name: &str, unit: &str) -> String {
        if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
    }
}

impl Default for Units {
    fn default() -> Self {
        Self::UNNAMED
    }
}
