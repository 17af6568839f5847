//! When a search for F may end.

use slipfield_settings::elements::Settings;

/// A rough task ends after so many times the mean soil's iterations, but not before this many.
const ROUGH_ITERATION_RATIO: u32 = 2;
const LEAST_ROUGH_ITERATIONS: u32 = 100;

/// The searches whose bracket is narrowed past the plain tolerance.
#[derive(Clone, Copy, PartialEq)]
pub enum Tightening {
    /// No search, for a result on which no verdict rests.
    Never,
    /// Those whose FS is so near one that the error could decide failure.
    NearOne,
    /// Every search, for a result that is shown alone.
    Always,
}

/// The conditions on which a search may end.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The widest bracket, as a share of F.
    pub tolerance: f64,
    /// The searches whose bracket must be narrower than the tolerance.
    pub tightening: Tightening,
    /// The iterations after which a search gives up.
    pub iteration_ceiling: u32,
    /// A lower bound that is enough.
    pub safe_above: Option<f64>,
}

impl Goal {
    /// The goal of a realisation that is solved in full.
    pub fn new(settings: &Settings) -> Self {
        Self {
            tolerance: settings.tolerance,
            tightening: Tightening::NearOne,
            iteration_ceiling: settings.iteration_ceiling,
            safe_above: None,
        }
    }

    /// The goal of the mean soil, whose FS is shown alone unless it is only a start for others.
    pub fn for_the_mean(settings: &Settings) -> Self {
        let tightening =
            if settings.mean_is_rough { Tightening::Never } else { Tightening::Always };
        Self { tightening, ..Self::new(settings) }
    }

    /// The goal of a rough task, given the iterations that the mean soil took.
    pub fn rough(self, of_the_mean: u32) -> Self {
        let ceiling = (ROUGH_ITERATION_RATIO * of_the_mean).max(LEAST_ROUGH_ITERATIONS);
        Self {
            tightening: Tightening::Never,
            iteration_ceiling: self.iteration_ceiling.min(ceiling),
            ..self
        }
    }
}
