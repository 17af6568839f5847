//! What a run adds for a hazard, or for an earthquake's record.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use slipfield_notes::{Code, noted};

/// The probability of failure in a hazard's period, over all levels of a swept value.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Hazard {
    /// The swept value.
    pub path: String,
    /// Any other swept values, where each has a curve of its own.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub parameters: Map<String, Value>,
    /// The probability of failure in the period. It is from each level's own `pf`, and so is refined wherever that is.
    pub pf: f64,
    /// The lower end of the interval of `pf`, which covers sampling, interpolation and what lies outside the sweep.
    pub pf_low: f64,
    /// The upper end of the interval of `pf`.
    pub pf_high: f64,
    /// The reliability index.
    pub beta: Option<f64>,
    /// The probability of failure on the study's own mesh.
    pub pf_on_mesh: f64,
    /// The lower end of the interval of `pf_on_mesh`.
    pub pf_on_mesh_low: f64,
    /// The upper end of the interval of `pf_on_mesh`.
    pub pf_on_mesh_high: f64,
    /// `pf` again, if every level's is refined.
    pub pf_refined: Option<f64>,
    /// The lower end of the interval of `pf_refined`.
    pub pf_refined_low: Option<f64>,
    /// The upper end of the interval of `pf_refined`.
    pub pf_refined_high: Option<f64>,
    /// The reliability index of `pf_refined`.
    pub beta_refined: Option<f64>,
    /// The levels under which a tenth, a half and nine tenths of the failures happen.
    pub failure_levels: [f64; 3],
    /// The share of pf from levels outside the sweep.
    pub share_outside: f64,
    /// The area that slides in the period, on average: pf times that of a failure.
    pub expected_sliding_area: Option<f64>,
    /// Each level of the sweep, from the lowest.
    pub levels: Vec<HazardLevel>,
    /// What an engineer should know before trusting it.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
}

noted!(Hazard);

/// One level of a fragility curve.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HazardLevel {
    /// The value of the swept path.
    pub value: f64,
    /// Its point of the sweep.
    pub point: usize,
    /// The probability that it is passed in the period.
    pub exceedance: f64,
    /// The share of the hazard's pf from the levels within the sweep that are nearest to it.
    pub share: f64,
}

/// Newmark's displacement over a point's realisations.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Newmark {
    /// The peak acceleration of the earthquake's record, in g.
    pub peak_acceleration: f64,
    /// The mean kh at which FS is one.
    pub yield_coefficient_mean: Option<f64>,
    /// The standard deviation of the kh at which FS is one.
    pub yield_coefficient_sd: Option<f64>,
    /// The probability of passing each displacement that the study asks about.
    pub exceedance: Vec<Exceedance>,
    /// The unit of the displacements, if the study names its units.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length_unit: Option<String>,
}

/// How likely a displacement is to be passed, with the worse sign of the record.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exceedance {
    /// The displacement, in the study's unit of length.
    pub displacement: f64,
    /// A slope that fails at rest passes every displacement.
    pub probability: f64,
    /// The lower end of the 95% interval of `probability`.
    pub probability_low: f64,
    /// The upper end of the 95% interval of `probability`.
    pub probability_high: f64,
}
