//! The force of a row of piles: the least of their capacities in shear and in bending, the force at
//! which soil flows between them, and what the ground under the slip surface can bear.

use slipfield_slope::geometry::dot;
use slipfield_slope::{Pile, Point, Polyline, Slope, SupportLimit};

use super::Reaction;
use super::pieces::{self, AdjacentSoil, Piece, Pieces, Surroundings, resultant};
use crate::Soil;

const PIECES: usize = 64;
/// A pile reaches the rigid floor if it ends within this share of the slope's height of it.
const SLACK: f64 = 2e-3;

/// A row of piles in one realisation's soil.
pub struct EmbeddedPile<'a> {
    pile: &'a Pile,
    /// Ito and Matsui's force per unit length on each piece. It is empty without a diameter.
    flow_rates: Vec<f64>,
    /// The bearing capacity per unit length on each piece. It is empty if the pile is anchored.
    bearing_rates: Vec<f64>,
}

pub fn pieces(slope: &Slope, pile: &Pile) -> Pieces {
    Pieces { pieces: pieces::along(slope, pile.line, PIECES), affect_force: true }
}

/// Whether a pile stands in the base, or in rigid rock that rests on the base.
pub fn is_anchored(pile: &Pile, slope: &Slope, floor: &Polyline) -> bool {
    let [x, y] = pile.line[1];
    y < floor.elevation(x) + SLACK * slope.height()
}

impl<'a> EmbeddedPile<'a> {
    pub fn new(
        pile: &'a Pile,
        pieces: &[Piece],
        ground: &Surroundings<impl Soil>,
        slope: &Slope,
        is_anchored: bool,
    ) -> Self {
        let flowing = pieces.iter().filter(|_| pile.diameter.is_some());
        let bearing = |piece: &Piece| {
            let is_rigid = slope.rigid_materials.contains(&piece.segment.material);
            if is_rigid { f64::INFINITY } else { bearing_rate(pile, &ground.beside(piece)) }
        };
        Self {
            pile,
            flow_rates: flowing.map(|piece| flow_rate(pile, &ground.beside(piece))).collect(),
            bearing_rates: pieces.iter().filter(|_| !is_anchored).map(bearing).collect(),
        }
    }

    /// The reaction to a slip surface that crosses a `share` of the way down the pile, and moves
    /// along the unit vector `sliding`.
    pub fn reaction(&self, share: f64, sliding: Point) -> Reaction {
        let Pile { spacing, is_passive, .. } = *self.pile;
        let normal = self.pile.normal();
        let direction = normal.map(|part| -dot(normal, sliding).signum() * part);
        let (force, limit) = self.capacity(share);
        let reaction = Reaction { direction, force, limit, spacing, is_passive };
        let bearing = self.bearing_under(share);
        if bearing < force {
            // Bearing is a strength of the soil, which FS divides whatever the pile's action.
            Reaction { force: bearing, limit: SupportLimit::Bearing, is_passive: true, ..reaction }
        } else {
            reaction
        }
    }

    /// The force that the part over the slip surface can carry, and what limits it.
    fn capacity(&self, share: f64) -> (f64, SupportLimit) {
        let pile = self.pile;
        let depth = share * pile.length();
        // Without a diameter, the pressure is taken to rise in proportion to depth.
        let (flow, arm) = match resultant(&self.flow_rates, pile.length(), depth) {
            _ if self.flow_rates.is_empty() => (f64::INFINITY, depth / 3.0),
            [force, moment] => (force, moment / force.max(f64::MIN_POSITIVE)),
        };
        let limits = [
            (pile.shear, SupportLimit::Shear),
            (pile.moment / arm, SupportLimit::Bending),
            (flow, SupportLimit::SoilFlow),
        ];
        limits
            .into_iter()
            .fold(limits[0], |least, other| if other.0 < least.0 { other } else { least })
    }

    /// The bearing capacity of the part under the slip surface. It is infinite for an anchored pile.
    fn bearing_under(&self, share: f64) -> f64 {
        if self.bearing_rates.is_empty() {
            return f64::INFINITY;
        }
        let length = self.pile.length();
        let count = self.bearing_rates.len() as f64;
        let rates = self.bearing_rates.iter().enumerate();
        let parts = rates.map(|(k, rate)| ((k as f64 + 1.0 - share * count).min(1.0), rate));
        parts.filter(|part| part.0 > 0.0).map(|(part, rate)| part * rate * length / count).sum()
    }
}

fn flow_rate(pile: &Pile, soil: &AdjacentSoil) -> f64 {
    pile.flow_force(soil.cohesion, soil.tan_friction, soil.stress)
}

/// What the soil can bear of a unit length of one pile: Rankine's passive pressure less his active
/// pressure, over the spacing, unless the soil flows between the piles first.
fn bearing_rate(pile: &Pile, soil: &AdjacentSoil) -> f64 {
    let root = soil.tan_friction + soil.tan_friction.hypot(1.0);
    let passive = root * (root * soil.stress + 2.0 * soil.cohesion);
    let active = (soil.stress / root - 2.0 * soil.cohesion) / root;
    (pile.spacing * (passive - active.max(0.0))).min(flow_rate(pile, soil))
}
