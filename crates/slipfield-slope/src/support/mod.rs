//! Reinforcement and piles. Their forces are those of one member, and `spacing` is the width of
//! slope that it holds.

mod pile;
mod reinforcement;

use crate::Point;
pub use pile::Pile;
pub use reinforcement::{Bond, Reinforcement};

/// A support of any kind. A solver matches on this, so that a new kind must be handled in each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Support<'a> {
    /// A geosynthetic, a nail or an anchor.
    Reinforcement(&'a Reinforcement),
    /// A row of piles.
    Pile(&'a Pile),
}

impl Support<'_> {
    /// The part of the support that is in the ground, from its head.
    #[inline]
    pub fn line(self) -> [Point; 2] {
        match self {
            Self::Reinforcement(bar) => bar.line,
            Self::Pile(pile) => pile.line,
        }
    }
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
