//! Geosynthetics, nails and anchors.

use serde::Serialize;

use super::SupportLimit;
use crate::Point;
use crate::geometry::{distance, minus};

/// A geosynthetic, a nail or an anchor. It takes only tension.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Reinforcement {
    /// The part that is in the ground, from the head.
    pub line: [Point; 2],
    /// The distance between members along the slope.
    pub spacing: f64,
    /// The tension at which one member breaks.
    pub strength: f64,
    /// The bond with the soil.
    pub bond: Bond,
    /// The forces that plates hold at the head and at the far end, without any bond.
    pub plates: [f64; 2],
    /// The unbonded length, measured from the head.
    pub free_length: f64,
    /// Whether FS divides the tension.
    pub is_passive: bool,
    /// Whether the force acts along the slip surface, and not along the member's axis.
    pub is_tangent: bool,
}

/// The bond between soil and reinforcement.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub enum Bond {
    /// The reinforcement never slips.
    Perfect,
    /// A constant force per unit length.
    Even {
        /// The resistance to being pulled toward the head.
        rate: f64,
        /// The resistance to being pulled away from the head, if that differs.
        head_rate: Option<f64>,
    },
    /// The shear strength on both faces of a sheet: 2 (adhesion + σv tan(friction angle)) per unit
    /// length, under the effective overburden σv.
    Interface {
        /// The adhesion of the interface, as a stress.
        adhesion: f64,
        /// The friction angle of the interface, in degrees.
        friction_angle: f64,
    },
}

impl Bond {
    /// The bond per unit length under an effective `overburden`. The first value builds up the
    /// tension from the head, and the second from the far end.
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
    /// The length in the ground.
    pub fn length(&self) -> f64 {
        distance(self.line[0], self.line[1])
    }

    /// The unit vector from the head to the far end.
    pub fn axis(&self) -> Point {
        minus(self.line[1], self.line[0]).map(|part| part / self.length())
    }

    /// The tension that one member can carry at a point, and what limits it. `bonds` are the total
    /// bond from that point to the head and to the far end.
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
