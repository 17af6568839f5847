//! The ground that a run added beyond a section's sides, which every later look at it must have too.

use slipfield_model::sides;
use slipfield_store::Setup;
use slipfield_study::Case;

/// The case with the ground that an earlier run's `setup` gave it.
pub fn as_set_up(case: &Case, setup: Option<&Setup>) -> Case {
    sides::with_ground(case, setup.map(|setup| setup.extension.unwrap_or_default()))
}
