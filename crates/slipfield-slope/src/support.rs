//! Reinforcement and piles. Their forces are those of one member, and `spacing` is the width of
//! slope that it holds.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};

use crate::Point;
use crate::geometry::{distance, minus};

/// A geosynthetic, a nail or an anchor. It takes only tension.
#[derive(Debug, Clone, PartialEq)]
pub struct Reinforcement {
    /// Its part in the ground, from its head.
    pub line: [Point; 2],
    /// Between members, along the slope.
    pub spacing: f64,
    /// The force at which it breaks.
    pub strength: f64,
    /// How the soil grips it.
    pub bond: Bond,
    /// What its head and its far end hold with no bond.
    pub plates: [f64; 2],
    /// The length from its head that has no bond.
    pub free_length: f64,
    /// Whether FS divides its force.
    pub is_passive: bool,
    /// Whether it pulls along the slip surface, and not along itself.
    pub is_tangent: bool,
}

/// The grip of the soil on reinforcement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Bond {
    /// It never slips.
    Perfect,
    /// A force per unit length.
    Even {
        /// Against being pulled toward its head.
        rate: f64,
        /// Against being pulled away from its head, where that differs.
        head_rate: Option<f64>,
    },
    /// On both faces of a sheet, it rises with the effective overburden.
    Interface {
        /// A stress.
        adhesion: f64,
        /// In degrees.
        friction_angle: f64,
    },
}

/// A row of piles. It resists only movement across it.
#[derive(Debug, Clone, PartialEq)]
pub struct Pile {
    /// Its part in the ground, from its upper end.
    pub line: [Point; 2],
    /// Between centres.
    pub spacing: f64,
    /// The force at which it shears; infinite if it does not.
    pub shear: f64,
    /// The moment at which it hinges; likewise.
    pub moment: f64,
    /// With one, the soil may flow between the piles.
    pub diameter: Option<f64>,
    /// Whether FS divides its force.
    pub is_passive: bool,
}

/// What sets a support's force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SupportLimit {
    /// The member's own strength.
    Rupture,
    /// The bond behind the slip, with any plate at the far end.
    PullOut,
    /// The plate at the head, with the bond in front of the slip.
    Stripping,
    /// A pile's strength in shear.
    Shear,
    /// Its strength in bending.
    Bending,
    /// The soil flows between the piles.
    SoilFlow,
    /// The ground under the slip cannot hold the pile's foot.
    Bearing,
}

/// What a support does in one slide.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SupportForce {
    /// In one member: the tension, or a pile's shear. Where it is passive, FS has divided it.
    pub force: f64,
    /// Where it is so; none if the slide passes it by.
    pub place: Option<Point>,
    /// None unless it gives way.
    pub limit: Option<SupportLimit>,
}

impl SupportForce {
    /// Of a support that takes no part.
    pub const IDLE: Self = Self { force: 0.0, place: None, limit: None };
}

impl SupportLimit {
    /// As results spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rupture => "rupture",
            Self::PullOut => "pull-out",
            Self::Stripping => "stripping",
            Self::Shear => "shear",
            Self::Bending => "bending",
            Self::SoilFlow => "soil flow",
            Self::Bearing => "bearing",
        }
    }
}

impl Bond {
    /// Per unit length under this effective overburden: what builds the force up from the head, and
    /// what builds it up from the far end.
    #[inline]
    pub fn rates(self, overburden: f64) -> [f64; 2] {
        match self {
            Self::Perfect => [f64::INFINITY; 2],
            Self::Even { rate, head_rate } => [head_rate.unwrap_or(rate), rate],
            Self::Interface { adhesion, friction_angle } => {
                [2.0 * (adhesion + overburden * friction_angle.to_radians().tan()); 2]
            }
        }
    }
}

impl Reinforcement {
    /// In the ground.
    pub fn length(&self) -> f64 {
        distance(self.line[0], self.line[1])
    }

    /// The unit vector from its head to its far end.
    pub fn axis(&self) -> Point {
        minus(self.line[1], self.line[0]).map(|part| part / self.length())
    }

    /// What it can carry at a place, given the bond between there and each end.
    pub fn capacity(&self, bonds: [f64; 2]) -> (f64, SupportLimit) {
        let [head, end] = [0, 1].map(|k| self.plates[k] + bonds[k]);
        if self.strength <= head.min(end) {
            (self.strength, SupportLimit::Rupture)
        } else if end <= head {
            (end, SupportLimit::PullOut)
        } else {
            (head, SupportLimit::Stripping)
        }
    }
}

impl Pile {
    /// In the ground.
    pub fn length(&self) -> f64 {
        distance(self.line[0], self.line[1])
    }

    /// The unit vector across it, to the right.
    pub fn normal(&self) -> Point {
        let [run, rise] = minus(self.line[1], self.line[0]);
        [-rise, run].map(|part| part / self.length())
    }

    /// The force on a unit length of one pile as the soil flows between them (Ito and Matsui 1975).
    /// Infinite without a diameter.
    pub fn flow_force(&self, cohesion: f64, tan_friction: f64, overburden: f64) -> f64 {
        /// Under this the general formula is lost in rounding.
        const LEAST_TAN: f64 = 1e-5;
        let Some(diameter) = self.diameter else { return f64::INFINITY };
        let (spacing, gap) = (self.spacing, self.spacing - diameter);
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
