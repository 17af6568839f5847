//! The kinds of warning. Programs match on their names, so none may change.

use serde::{Deserialize, Serialize};

/// The kind of a warning. It serialises in snake case, as `warning_codes` has it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// An import left something out, and the study lists it in `left_out`.
    ImportIncomplete,
    /// Weights, strengths, pressures, times or accelerations seem to be in different units.
    MixedUnits,
    /// A key has no effect in this study.
    UnusedKey,
    /// A soil has no strength, throughout or at its bottom.
    NoStrength,
    /// A support is cut off, seems to be typed from its far end, or is outside the range of its
    /// formula.
    Support,
    /// Some observations are not used, or do not fit their distribution.
    Observations,
    /// Given pore pressures miss part of the section, or stand above the ground.
    GivenPressures,
    /// A pond supports ground whose pore pressure comes from `ru`.
    RuUnderPond,
    /// A boundary of the flow may not be the one that was meant.
    FlowBoundary,
    /// The pore pressure is above the weight of the soil.
    Heave,
    /// A level falls beside soil with no `specific_storage`.
    NoStorage,
    /// With `whole_event` false, the `times` miss the worst of the event.
    MissedTimes,
    /// A flow did not converge.
    FlowNotConverged,
    /// An analysis did not converge.
    NotConverged,
    /// `viscoplastic` fails a slope that stands.
    IterationCeiling,
    /// The slip touches a side of the section.
    SideBoundary,
    /// The least safe slide is a skin or a sliver.
    LocalSlide,
    /// Finite elements found a slide that is shallower than `minimum_depth`.
    TooShallow,
    /// The slip is in tension, or finite elements cannot crack the soil where it starts.
    Tension,
    /// Elements or bricks are coarse against theta, a seam, a slip or a load.
    CoarseMesh,
    /// The mesh's error could not be measured, or is large.
    MeshError,
    /// Bishop's method finds a lower FS than the finite elements do.
    LowerBySlices,
    /// Finite elements find a lower FS, or a higher pf, than the slices do.
    LowerByElements,
    /// A less safe slip lies outside the limits of the search.
    LowerOutsideSearch,
    /// The method depends on the centre of moments.
    MomentCentre,
    /// Random values were moved into their physical range.
    ClippedValues,
    /// FS is the same in every realisation.
    NothingRandom,
    /// The sample is too small, or its weights too uneven, for its interval to be trusted.
    FewSamples,
    /// The survived state is in doubt, or decides the result.
    SurvivedState,
    /// The sweep does not cover the hazard, or follow its curve.
    HazardLevels,
    /// The design's target is not met inside the range, or is met more than once.
    DesignTarget,
    /// The job takes the study without its sweep.
    SweepLeftOut,
    /// Some work is missing from the file, or cannot be drawn again from it.
    Incomplete,
    /// A replay with `--set` may not have the soil or the settings of the run.
    OtherSoil,
    /// The results were made with other numerics, and may be wrong.
    OtherNumerics,
    /// The file was begun when some defaults were less safe, and keeps them.
    EarlierDefaults,
    /// `soundings` or `fit` passed over some readings.
    ReadingsLeftOut,
    /// `soundings` or `fit` assumed something that the file does not say.
    ReadingsAssumed,
    /// A sounding has no place or level, or a doubtful one.
    SoundingPlaces,
    /// The readings do not settle the distribution, the trend or theta.
    PoorFit,
    /// A warning that was stored with no code, or with one from a later release.
    #[serde(other)]
    Uncoded,
}
