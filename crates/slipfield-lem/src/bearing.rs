//! What the ground can bear of a pile: the soil that flows past it, and the soil that holds its foot.

use slipfield_slope::{External, Pile};

use crate::section::Section;
use crate::{Segment, Soil};

/// A pile reaches the rigid floor if it ends within this share of the slope's height of it.
const SLACK: f64 = 2e-3;

/// The soil beside one piece of a support.
pub struct Beside {
    cohesion: f64,
    pub tan_friction: f64,
    /// The effective overburden.
    stress: f64,
}

/// A curved envelope is taken by its tangent at that `stress`, and an anisotropic one at its weakest.
pub fn strength(soil: &impl Soil, external: &External, piece: &Segment, stress: f64) -> Beside {
    let straight = soil.strength(piece);
    let envelope = soil.envelope(piece).unwrap_or_default();
    if let Some(curve) = envelope.curve {
        let contact = curve.contact((curve.offset + stress).max(f64::MIN_POSITIVE));
        return Beside {
            cohesion: straight.cohesion + contact.cohesion(),
            tan_friction: contact.tan_friction,
            stress,
        };
    }
    let load = external.consolidated_surcharge(piece.ends[0][0]);
    let gained = soil.consolidated_strength(piece, stress + load);
    let least_share = envelope.anisotropy.map_or(1.0, |own| own.ratio.min(1.0));
    Beside {
        cohesion: (straight.cohesion + gained) * least_share,
        tan_friction: straight.tan_friction,
        stress,
    }
}

impl Beside {
    /// Ito and Matsui's force on a unit length of one pile.
    pub fn flow_force(&self, pile: &Pile) -> f64 {
        pile.flow_force(self.cohesion, self.tan_friction, self.stress)
    }

    /// What it can hold of a unit length of one pile: Rankine's passive pressure less his active
    /// one, over the width that the pile supports, unless it flows between the piles first.
    pub fn bearing(&self, pile: &Pile) -> f64 {
        let root = self.tan_friction + self.tan_friction.hypot(1.0);
        let passive = root * (root * self.stress + 2.0 * self.cohesion);
        let active = (self.stress / root - 2.0 * self.cohesion) / root;
        (pile.spacing * (passive - active.max(0.0))).min(self.flow_force(pile))
    }
}

/// Whether a pile stands in the base, or in rigid rock on it.
pub fn is_anchored(pile: &Pile, section: &Section) -> bool {
    let [x, y] = pile.line[1];
    y < section.floor.elevation(x) + SLACK * section.slope.height()
}

/// The sum of `bearings`, which are on equal pieces of a `length`, past a `share` of the way along.
/// Infinite if there are none.
pub fn under(bearings: &[f64], length: f64, share: f64) -> f64 {
    if bearings.is_empty() {
        return f64::INFINITY;
    }
    let count = bearings.len() as f64;
    let parts = bearings
        .iter()
        .enumerate()
        .map(|(k, bearing)| ((k as f64 + 1.0 - share * count).min(1.0), bearing));
    parts.filter(|part| part.0 > 0.0).map(|(part, bearing)| part * bearing * length / count).sum()
}
