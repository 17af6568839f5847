//! Reinforcement and piles. Their forces are those of one member, and `spacing` is the width of
//! slope that it holds.

mod pile;
mod reinforcement;

use serde::Serialize;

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

/// The mode of failure that limits a support's force.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub enum SupportLimit {
    /// The reinforcement breaks.
    Rupture,
    /// The bond behind the slip surface fails, with any plate at the far end.
    PullOut,
    /// The plate at the head fails, with the bond in front of the slip surface.
    Stripping,
    /// A pile fails in shear.
    Shear,
    /// A pile fails in bending.
    Bending,
    /// The soil flows between the piles.
    SoilFlow,
    /// The ground under the slip cannot hold the pile's foot.
    Bearing,
}

/// The force in a support during one slide.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct SupportForce {
    /// The tension in one bar, or the shear in one pile. A passive force has been divided by FS.
    pub force: f64,
    /// The point at which the force acts. `None` if the slide misses the support.
    pub place: Option<Point>,
    /// The mode of failure that limits the force. `None` unless the support yields.
    pub limit: Option<SupportLimit>,
}

impl SupportForce {
    /// The force in a support that takes no part in the slide.
    pub const IDLE: Self = Self { force: 0.0, place: None, limit: None };
}

impl SupportLimit {
    /// The limit's name in results.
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
