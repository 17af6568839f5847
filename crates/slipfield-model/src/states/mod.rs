//! The further analyses of a realisation: in other states of the study, and under an earthquake's record.
//! Each implements [`FollowUp`] in a file of its own, and only this file says which a case gets.

mod any;
mod follow_up;
mod given;
mod same_soil;
mod yielding;

use slipfield_methods::MeshCache;
use slipfield_notes::Error;
use slipfield_study::{Combination, State};

use any::AnyState;
pub use follow_up::{FollowUp, MeshAllowance, Pending, Primary};
use given::GivenState;
use same_soil::SameSoil;
pub use same_soil::check_state;
use yielding::Yielding;

/// A case's further analyses, in the order in which they are made. An estimator that does not sample
/// gets only those that change FS itself.
pub fn follow_ups(
    primary: Primary,
    states: Vec<State>,
    is_sampled: bool,
    screening: bool,
    meshes: &mut MeshCache,
) -> Result<Vec<Box<dyn FollowUp>>, Error> {
    let mut any = Vec::new();
    let mut given: Vec<Box<dyn FollowUp>> = Vec::new();
    for state in states {
        match state.combination {
            Combination::Any => any.push(SameSoil::new(primary, state, screening, meshes)?),
            Combination::Given if is_sampled => {
                // Only failures are tried in a milder state, and too few of those are safe to screen.
                let screening = !state.is_milder;
                given.push(Box::new(GivenState(SameSoil::new(primary, state, screening, meshes)?)));
            }
            Combination::Given => {}
        }
    }
    let mut all: Vec<Box<dyn FollowUp>> = Vec::new();
    if !any.is_empty() {
        all.push(Box::new(AnyState::new(primary, any)?));
    }
    if is_sampled && let Some(yielding) = Yielding::new(primary, meshes)? {
        all.push(Box::new(yielding));
    }
    all.extend(given);
    Ok(all)
}
