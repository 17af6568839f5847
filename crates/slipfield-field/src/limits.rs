//! The sizes past which a field is refused.

/// The most cells in the finest grid under one field.
pub const MAX_CELLS: usize = 8_000_000;
/// The most regions for the exact generator, whose cost grows with their cube.
pub const MAX_EXACT_REGIONS: usize = 5_000;
/// The most regions times correlated fields that can be conditioned.
pub const MAX_CONDITIONED_VALUES: usize = 6000;
/// The most observations that can condition a field, once close readings have been averaged.
pub const MAX_OBSERVATIONS: usize = 10_000;
/// The number of standard deviations beyond which a reading is taken not to come from its
/// distribution. Chance puts one in a thousand million that far out on each side.
pub const IMPLAUSIBLE: f64 = 6.0;

/// Why a field could not be set up.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum FieldError {
    #[error(
        "resolving this field takes more than {MAX_CELLS} cells; raise theta or the element size"
    )]
    TooManyCells,
    #[error(
        "the exact generator takes at most {MAX_EXACT_REGIONS} elements of a material, not {0}"
    )]
    TooManyRegions(usize),
    #[error("the field's covariance is not positive definite at this theta")]
    NotPositive,
    #[error(
        "conditioning takes at most {MAX_CONDITIONED_VALUES} elements of a material times its correlated \
         properties, and {MAX_OBSERVATIONS} observations, not {values} and {observations}"
    )]
    TooLargeToCondition { values: usize, observations: usize },
}
