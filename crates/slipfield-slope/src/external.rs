//! Loads, shaking and supports: the forces from outside the soil, whose sizes may be random.

use serde::Serialize;

use crate::{Bond, Pile, Point, Reinforcement, Support, Surcharge};

/// The loads, shaking and supports of a slope. The default has none.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct External {
    /// Loads on the ground.
    pub surcharges: Vec<Surcharge>,
    /// Pseudo-static shaking.
    pub seismic: Seismic,
    /// Geosynthetics, nails and anchors.
    pub reinforcement: Vec<Reinforcement>,
    /// Rows of piles.
    pub piles: Vec<Pile>,
}

/// Pseudo-static seismic coefficients, as shares of the soil's weight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Seismic {
    /// The horizontal coefficient kh, which acts out of the slope.
    pub horizontal: f64,
    /// The vertical coefficient kv, which acts downward.
    pub vertical: f64,
}

impl Seismic {
    /// The greatest kh that is allowed, and the limit of the search for a yield coefficient.
    pub const GREATEST_KH: f64 = 3.0;
}

/// A quantity in an [`External`] that may be random. All but `Kh` carry the number of their load,
/// line of reinforcement or row of piles.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named as its field is")]
pub enum Magnitude {
    Kh,
    Load(usize),
    Strength(usize),
    Bond(usize),
    HeadBond(usize),
    Adhesion(usize),
    InterfaceFriction(usize),
    Plate(usize),
    EndPlate(usize),
    Shear(usize),
    Moment(usize),
}

/// The greatest friction angle of an interface, in degrees.
const STEEPEST_INTERFACE: f64 = 85.0;

impl External {
    /// The downward pressure of all the loads on the ground at `x`.
    #[inline]
    pub fn surcharge(&self, x: f64) -> f64 {
        self.surcharges.iter().fold(0.0, |sum, load| sum + load.downward_at(x))
    }

    /// The part of the loads' pressure at `x` that undrained soil has consolidated under.
    pub fn consolidated_surcharge(&self, x: f64) -> f64 {
        self.surcharges.iter().fold(0.0, |sum, load| sum + load.consolidated * load.downward_at(x))
    }

    /// The actions under which undrained soil consolidated: the consolidated share of each load,
    /// and shaking only if it `keeps_shaking`.
    pub fn while_consolidating(&self, keeps_shaking: bool) -> Self {
        let part = |load: &Surcharge| Surcharge {
            pressure: load.pressure.map(|pressure| load.consolidated * pressure),
            consolidated: 1.0,
            ..*load
        };
        Self {
            surcharges: self.surcharges.iter().map(part).collect(),
            seismic: if keeps_shaking { self.seismic } else { Seismic::default() },
            ..self.clone()
        }
    }

    /// Every support, in the order in which results number them: the reinforcement, then the piles.
    #[inline]
    pub fn supports(&self) -> impl Iterator<Item = Support<'_>> {
        let Self { surcharges: _, seismic: _, reinforcement, piles } = self;
        reinforcement.iter().map(Support::Reinforcement).chain(piles.iter().map(Support::Pile))
    }

    /// The line of each of the [`supports`](Self::supports).
    pub fn support_lines(&self) -> impl Iterator<Item = [Point; 2]> {
        self.supports().map(Support::line)
    }

    /// The number of [`supports`](Self::supports).
    pub fn support_count(&self) -> usize {
        self.supports().count()
    }

    /// A copy in which each of the listed magnitudes is multiplied by its factor.
    pub fn scaled(&self, factors: &[(Magnitude, f64)]) -> Self {
        let mut scaled = self.clone();
        factors.iter().for_each(|&(magnitude, factor)| scaled.scale(magnitude, factor));
        scaled
    }

    fn scale(&mut self, magnitude: Magnitude, factor: f64) {
        let Self { surcharges, seismic, reinforcement, piles } = self;
        match magnitude {
            Magnitude::Kh => seismic.horizontal *= factor,

            Magnitude::Load(number) => {
                for part in surcharges.iter_mut().filter(|part| part.number == number) {
                    part.pressure = part.pressure.map(|pressure| pressure * factor);
                }
            }
            Magnitude::Strength(k) => reinforcement[k].strength *= factor,
            Magnitude::Plate(k) => reinforcement[k].plates[0] *= factor,
            Magnitude::EndPlate(k) => reinforcement[k].plates[1] *= factor,
            Magnitude::Shear(k) => piles[k].shear *= factor,
            Magnitude::Moment(k) => piles[k].moment *= factor,
            Magnitude::Bond(k)
            | Magnitude::HeadBond(k)
            | Magnitude::Adhesion(k)
            | Magnitude::InterfaceFriction(k) => match (magnitude, &mut reinforcement[k].bond) {
                (Magnitude::Bond(_), Bond::Even { rate, .. })
                | (Magnitude::HeadBond(_), Bond::Even { head_rate: Some(rate), .. })
                | (Magnitude::Adhesion(_), Bond::Interface { adhesion: rate, .. }) => {
                    *rate *= factor;
                }
                (Magnitude::InterfaceFriction(_), Bond::Interface { friction_angle, .. }) => {
                    *friction_angle = (*friction_angle * factor).min(STEEPEST_INTERFACE);
                }
                _ => {}
            },
        }
    }
}
