//! The equal pieces along a support at which the soil is read, since what it gives the support
//! varies along the length.

use slipfield_slope::geometry::between;
use slipfield_slope::{External, Point, Slope, Water};

use crate::{Overburden, Segment, Soil};

/// One piece of a support, with the strata over its middle.
pub struct Piece {
    pub segment: Segment,
    pub overburden: Overburden,
}

/// The pieces of one support.
pub struct Pieces {
    pub pieces: Vec<Piece>,
    /// Whether the size of the support's force depends on their soil, and not only whether it acts.
    pub affect_force: bool,
}

/// The soil of one realisation, as a support reads it.
pub struct Surroundings<'a, S> {
    pub soil: &'a S,
    pub water: Option<&'a Water>,
    pub external: &'a External,
}

/// The Mohr-Coulomb strength of the soil beside one piece, and the stress on it.
pub struct AdjacentSoil {
    pub cohesion: f64,
    pub tan_friction: f64,
    /// The effective overburden.
    pub stress: f64,
}

/// Cuts a line into `count` equal pieces.
pub fn along(slope: &Slope, [head, end]: [Point; 2], count: usize) -> Vec<Piece> {
    let piece = |k: usize| {
        let ends = [k, k + 1].map(|edge| between(head, end, edge as f64 / count as f64));
        let overburden = Overburden::new(slope, between(ends[0], ends[1], 0.5));
        let material = overburden.columns.last().map_or(0, |column| column.material);
        Piece { segment: Segment { slice: usize::MAX, material, ends }, overburden }
    };
    (0..count).map(piece).collect()
}

impl<S: Soil> Surroundings<'_, S> {
    /// The effective overburden on a piece.
    pub fn stress(&self, Piece { segment, overburden }: &Piece) -> f64 {
        let surcharge = -self.soil.extra_pore_pressure(segment);
        overburden.effective(self.soil, self.water, segment, surcharge)
    }

    /// The soil beside a piece. A curved envelope is replaced by its tangent at the overburden, and
    /// an anisotropic strength by its least value.
    pub fn beside(&self, piece: &Piece) -> AdjacentSoil {
        let stress = self.stress(piece);
        let segment = &piece.segment;
        let straight = self.soil.strength(segment);
        let envelope = self.soil.envelope(segment).unwrap_or_default();
        if let Some(curve) = envelope.curve {
            let tangent = curve.tangent((curve.offset + stress).max(f64::MIN_POSITIVE));
            return AdjacentSoil {
                cohesion: straight.cohesion + tangent.cohesion(),
                tan_friction: tangent.tan_friction,
                stress,
            };
        }
        let load = self.external.consolidated_surcharge(segment.ends[0][0]);
        let gained = self.soil.consolidated_strength(segment, stress + load);
        let least_share = envelope.anisotropy.map_or(1.0, |own| own.ratio.min(1.0));
        AdjacentSoil {
            cohesion: (straight.cohesion + gained) * least_share,
            tan_friction: straight.tan_friction,
            stress,
        }
    }
}

/// Integrates a force per unit length over the first `part` of a support's `length`. `rates` has
/// its value on each piece. Returns the force, and its moment about the end of that part.
pub fn resultant(rates: &[f64], length: f64, part: f64) -> [f64; 2] {
    let step = length / rates.len() as f64;
    rates.iter().enumerate().fold([0.0; 2], |[force, moment], (k, rate)| {
        let left = (part - k as f64 * step).max(0.0);
        let covered = left.min(step);
        [force + rate * covered, moment + rate * covered * (left - covered / 2.0)]
    })
}
