//! The reasons for which a slip surface is passed over.

/// Why a surface has no factor of safety.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Rejection {
    #[error("the surface is inadmissible: it does not pass through the soil")]
    MissesTheSoil,
    #[error("the surface is inadmissible: it ends under the ground, or leaves by a side")]
    EndsUnderground,
    #[error("the surface is inadmissible: it goes below the base")]
    BelowBase,
    #[error("the surface is inadmissible: it passes through a rigid material")]
    ThroughRigid,
    #[error(
        "the surface is inadmissible: it is shallower than the tension crack or the minimum depth"
    )]
    TooShallow,
    #[error("the surface is inadmissible: nothing drives the mass along it")]
    NothingDrives,
    #[error("the surface is inadmissible: it comes out so steeply that m-alpha is under 0.2")]
    SteepExit,
    #[error("the method did not converge: it finds no balance of the slices on this surface")]
    NoBalance,
    #[error("the search found no admissible surface on which the method converges")]
    NothingFound,
}
