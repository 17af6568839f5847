//! The picture of a fit: the histogram under the fitted densities, and the correlograms.

use slipfield_report::charts::{self, Density};

use crate::correlogram;
use crate::statistics::{Candidate, Profile, SpatialFit};

/// The data for the picture, whose curves are worked out only if it is drawn.
#[derive(Debug, Clone)]
pub struct Picture {
    pub column: String,
    pub values: Vec<f64>,
    pub ranked: Vec<Candidate>,
    pub profiles: Vec<Profile>,
    pub spatial: Option<SpatialFit>,
}

impl Picture {
    pub fn to_svg(&self) -> String {
        let Self { column, values, ranked, profiles, spatial } = self;
        let densities: Vec<_> = ranked.iter().map(|candidate| density(candidate, values)).collect();
        let along = |axis| correlogram::along(profiles, spatial.as_ref()?, axis);
        let correlograms: Vec<_> = [1, 0].into_iter().filter_map(along).collect();
        charts::fit(column, values, &densities, &correlograms)
    }
}

/// A distribution's density over the range of the values.
fn density(candidate: &Candidate, values: &[f64]) -> Density {
    let [low, high] =
        [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
    let steps = (0..=100).map(|step| low + (high - low) * f64::from(step) / 100.0);
    Density {
        name: candidate.family.name(),
        curve: steps.map(|value| [value, candidate.density(value)]).collect(),
    }
}
