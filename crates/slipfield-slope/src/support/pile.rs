//! Rows of stabilising piles.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};

use serde::Serialize;

use crate::Point;
use crate::geometry::{distance, minus};

/// A row of piles, which resists only movement across their axis.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Pile {
    /// The part of a pile that is in the ground, from its upper end.
    pub line: [Point; 2],
    /// The distance between centres.
    pub spacing: f64,
    /// The shear capacity of one pile, which may be infinite.
    pub shear: f64,
    /// The moment capacity of one pile, which may be infinite.
    pub moment: f64,
    /// The diameter. If it is given, the soil may flow between the piles.
    pub diameter: Option<f64>,
    /// Whether FS divides the piles' force.
    pub is_passive: bool,
}

impl Pile {
    /// The length in the ground.
    pub fn length(&self) -> f64 {
        distance(self.line[0], self.line[1])
    }

    /// The unit vector normal to the pile, pointing to the right.
    pub fn normal(&self) -> Point {
        let [run, rise] = minus(self.line[1], self.line[0]);
        [-rise, run].map(|part| part / self.length())
    }

    /// The force on a unit length of one pile as the soil flows between them (Ito and Matsui 1975).
    /// Infinite without a diameter.
    pub fn flow_force(&self, cohesion: f64, tan_friction: f64, overburden: f64) -> f64 {
        /// Under this tan(φ), the general formula is lost in rounding.
        const LEAST_TAN: f64 = 1e-5;
        let Some(diameter) = self.diameter else { return f64::INFINITY };
        let spacing = self.spacing;
        let gap = self.spacing - diameter;
        if tan_friction < LEAST_TAN {
            let squeeze = 3.0 * (spacing / gap).ln() + diameter / gap * FRAC_PI_8.tan() - 2.0;
            return cohesion * (spacing * squeeze + 2.0 * gap) + overburden * diameter;
        }
        let friction = tan_friction.atan();
        let root = (FRAC_PI_4 + friction / 2.0).tan();
        let passive = root * root;
        let power = root * tan_friction + passive - 1.0;
        let arching = (spacing / gap).powf(power);
        let wedge =
            (diameter / gap * passive * tan_friction * (FRAC_PI_8 + friction / 4.0).tan()).exp();
        let by_cohesion = spacing * arching * (wedge - 2.0 * root * tan_friction - 1.0)
            / (passive * tan_friction)
            + spacing * (arching - 1.0) * (2.0 * tan_friction + 2.0 * root + 1.0 / root) / power
            + 2.0 * gap / root;
        cohesion * by_cohesion + overburden * (spacing * arching * wedge - gap) / passive
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flow_of_frictional_soil_tends_to_that_of_clay() {
        let pile = Pile {
            line: [[0.0, 5.0], [0.0, 0.0]],
            spacing: 2.4,
            shear: f64::INFINITY,
            moment: f64::INFINITY,
            diameter: Some(0.8),
            is_passive: true,
        };
        let [clay, nearly] = [0.0, 1e-4].map(|tan| pile.flow_force(20.0, tan, 50.0));
        assert!(nearly > clay && nearly < 1.001 * clay, "{clay}, {nearly}");
    }
}
