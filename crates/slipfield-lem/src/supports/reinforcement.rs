//! The force of a geosynthetic, a nail or an anchor: the least of its rupture, pull-out and
//! stripping capacities at the slip surface.

use slipfield_slope::geometry::{between, cross, dot};
use slipfield_slope::{Bond, Point, Reinforcement, Slope};

use super::Reaction;
use super::pieces::{self, Piece, Pieces, Surroundings, resultant};
use crate::Soil;

const PIECES_OF_A_SHEET: usize = 24;
/// A bar whose bond is given needs only the friction of the soil where a slip surface crosses it.
const PIECES_OF_A_BAR: usize = 8;

/// A line of reinforcement in one realisation's soil.
pub struct EmbeddedBar<'a> {
    bar: &'a Reinforcement,
    /// The bond per unit length on each piece. It is empty unless the bond follows the overburden.
    bond_rates: Vec<f64>,
    /// tan(φ) of the soil beside each piece.
    frictions: Vec<f64>,
}

/// The pieces of the bonded length.
pub fn pieces(slope: &Slope, bar: &Reinforcement) -> Pieces {
    let is_a_sheet = matches!(bar.bond, Bond::Interface { .. });
    let bonded = [between(bar.line[0], bar.line[1], bar.free_length / bar.length()), bar.line[1]];
    let count = if is_a_sheet { PIECES_OF_A_SHEET } else { PIECES_OF_A_BAR };
    Pieces { pieces: pieces::along(slope, bonded, count), affect_force: is_a_sheet }
}

impl<'a> EmbeddedBar<'a> {
    pub fn new(bar: &'a Reinforcement, pieces: &[Piece], ground: &Surroundings<impl Soil>) -> Self {
        let bonded = pieces.iter().filter(|_| matches!(bar.bond, Bond::Interface { .. }));
        Self {
            bar,
            bond_rates: bonded.map(|piece| bar.bond.rates(ground.stress(piece))[0]).collect(),
            frictions: pieces.iter().map(|piece| ground.beside(piece).tan_friction).collect(),
        }
    }

    /// The reaction to a slip surface that crosses a `share` of the way along the bar, and moves
    /// along the unit vector `sliding`. `None` if the slide would shorten the bar.
    pub fn reaction(&self, share: f64, sliding: Point, dilation: f64) -> Option<Reaction> {
        let Self { bar, frictions, .. } = self;
        let bonded_share =
            (share * bar.length() - bar.free_length) / (bar.length() - bar.free_length);
        let piece = ((bonded_share * frictions.len() as f64) as usize).min(frictions.len() - 1);
        let direction = self.direction(sliding, dilation * frictions[piece])?;
        let (force, limit) = bar.capacity(self.bonds(share));
        Some(Reaction { direction, force, limit, spacing: bar.spacing, is_passive: bar.is_passive })
    }

    /// The direction in which the bar pulls on the mass, if it is stretched. The slip surface opens
    /// by `tan_dilation` for each unit that it slides.
    fn direction(&self, sliding: Point, tan_dilation: f64) -> Option<Point> {
        let axis = self.bar.axis();
        let into_the_bed = -(cross(sliding, axis) * sliding[0]).signum();
        let axial = axis.map(|part| into_the_bed * part);
        (dot(axial, sliding) < tan_dilation * cross(sliding, axial).abs())
            .then(|| if self.bar.is_tangent { sliding.map(|part| -part) } else { axial })
    }

    /// The bond on each side of the point a `share` of the way along, the head's side first.
    fn bonds(&self, share: f64) -> [f64; 2] {
        let bar = self.bar;
        let bonded = bar.length() - bar.free_length;
        let before = (share * bar.length() - bar.free_length).max(0.0);
        match bar.bond {
            Bond::Perfect => [f64::INFINITY; 2],
            Bond::Even { .. } => {
                let [head, end] = bar.bond.rates(0.0);
                [head * before, end * (bonded - before)]
            }
            Bond::Interface { .. } => {
                let [head, whole] =
                    [before, bonded].map(|length| resultant(&self.bond_rates, bonded, length)[0]);
                [head, whole - head]
            }
        }
    }
}
