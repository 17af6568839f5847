//! Geosynthetics, nails and anchors.

use super::SupportLimit;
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
