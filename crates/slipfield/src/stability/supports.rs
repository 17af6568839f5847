//! What each support does in the slide that was found.

use serde::Serialize;
use slipfield_slope::{External, SupportForce};

/// One support at failure.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// Its path under `slope`, such as `reinforcement.0` or `piles.1`.
    pub name: String,
    /// In one member: the tension, or a pile's shear. Where it is passive, FS has divided it.
    pub force: f64,
    /// What sets that force: `rupture`, `pull-out`, `stripping`, `shear`, `bending` or `soil flow`; or
    /// `none`, if the support does not give way.
    pub limit: &'static str,
    /// Where it has that force, if it gives way.
    pub place: Option<[f64; 2]>,
}

pub fn describe(external: &External, forces: &[SupportForce]) -> Vec<Support> {
    let names = [("reinforcement", external.reinforcement.len()), ("piles", external.piles.len())];
    let names =
        names.into_iter().flat_map(|(list, count)| (0..count).map(move |k| format!("{list}.{k}")));
    let support = |(name, &SupportForce { force, place, limit })| Support {
        name,
        force,
        limit: limit.map_or("none", |limit| limit.name()),
        place,
    };
    names.zip(forces).map(support).collect()
}
