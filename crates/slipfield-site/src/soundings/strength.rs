//! A strength at a depth, whatever test gave it.

use slipfield_field::Point;

use super::sounding::{StrengthTest, Test};

/// Under this soil behaviour index, a soil drains as the cone passes.
pub const SAND_INDEX: f64 = 2.6;

/// One row of the table.
#[derive(Debug, Clone, Copy)]
pub struct Strength {
    pub depth: f64,
    /// The offset from the sounding's top. It is east and north until it is resolved onto the
    /// section.
    pub drift: Point,
    pub test: Test,
    /// The undrained strength, or for an effective stress test the friction angle.
    pub value: f64,
    pub qc: Option<f64>,
    pub qt: Option<f64>,
    pub soil_index: Option<f64>,
    /// The COV of an error that this strength shares with the others of its kind.
    pub bias_cov: Option<f64>,
    /// Bjerrum's factor, for a field vane that has been corrected.
    pub vane_factor: Option<f64>,
}

impl Strength {
    /// The strength that a test measured, with no correction.
    pub fn of_test(&StrengthTest { depth, drift, kind, value }: &StrengthTest) -> Self {
        Self {
            depth,
            drift,
            test: kind,
            value,
            qc: None,
            qt: None,
            soil_index: None,
            bias_cov: None,
            vane_factor: None,
        }
    }

    pub fn is_sandy(&self) -> bool {
        self.soil_index.is_some_and(|index| index < SAND_INDEX)
    }
}
