//! What a run found.

mod decisions;
pub mod table;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use slipfield_notes::{Code, Noted, noted};
use slipfield_reliability::{Estimate, reliability_index};
use slipfield_study::Survival;

pub use decisions::{Exceedance, Hazard, HazardLevel, Newmark};

/// A pf, with the ends of its interval if it has one.
pub type Estimated = (f64, Option<[f64; 2]>);

/// A run's results. It displays as `slipfield summary` prints it, and serialises as with `--json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The study's name.
    pub name: Option<String>,
    /// False if the run was interrupted, or is still going.
    pub complete: bool,
    /// The results at each point of the sweep.
    pub points: Vec<PointSummary>,
    /// The pf over the study's `hazard`, once every level has a pf.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hazard: Option<Hazard>,
    /// The pf over the hazard for each fragility curve, where the sweep has several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hazards: Vec<Hazard>,
}

/// The results at one point of a sweep. A figure that is not known is `None`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PointSummary {
    /// The swept values, by path.
    pub parameters: Map<String, Value>,
    /// The estimator, as in the study.
    pub method: String,
    /// False while some of this point's work is missing.
    pub complete: bool,
    /// The probability of failure: the refined one, wherever the mesh's error was measured.
    pub pf: Option<f64>,
    /// The lower end of the 95% interval of `pf`.
    pub pf_low: Option<f64>,
    /// The upper end of the 95% interval of `pf`, which is the answer when no failure was seen.
    pub pf_high: Option<f64>,
    /// The coefficient of variation of the estimate of pf.
    pub pf_cov: Option<f64>,
    /// The reliability index, -Phi^-1(pf).
    pub beta: Option<f64>,
    /// The reliability index at `pf_high`.
    pub beta_low: Option<f64>,
    /// pf on the study's own mesh, which is the mean of `weight * failed`.
    pub pf_on_mesh: Option<f64>,
    /// The lower end of the 95% interval of `pf_on_mesh`.
    pub pf_on_mesh_low: Option<f64>,
    /// The upper end of the 95% interval of `pf_on_mesh`.
    pub pf_on_mesh_high: Option<f64>,
    /// For a search by slices: about what finite elements would give, from a few realisations near failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_by_elements: Option<f64>,
    /// pf extrapolated to a very fine mesh, where the mesh's error was measured.
    pub pf_refined: Option<f64>,
    /// The lower end of the interval of `pf_refined`, which covers sampling and the extrapolation.
    pub pf_refined_low: Option<f64>,
    /// The upper end of the interval of `pf_refined`.
    pub pf_refined_high: Option<f64>,
    /// The reliability index of `pf_refined`.
    pub beta_refined: Option<f64>,
    /// The share by which the mesh overstates FS near failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fs_mesh_error: Option<f64>,
    /// The mean factor of safety; known only if every realisation was resolved.
    pub fs_mean: Option<f64>,
    /// The standard deviation of FS; known only if every realisation was resolved.
    pub fs_sd: Option<f64>,
    /// The number of realisations.
    pub realisations: u64,
    /// How many realisations failed; for subset simulation, in its last level.
    pub failures: u64,
    /// The number of stability analyses, but for those that measured the mesh's error.
    pub evaluations: u64,
    /// How many analyses did not converge. They count by their latest estimate.
    pub not_converged: u64,
    /// How many analyses did not converge and were not proved safe. The interval takes them both ways.
    pub undecided: u64,
    /// Each mode's share of all realisations; known only if every one was resolved.
    pub modes: Option<ModeShares>,
    /// Each mode's share of the failures.
    pub failure_modes: Option<ModeShares>,
    /// The mean area that slides in a failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_area: Option<f64>,
    /// In three dimensions, the mean volume that slides in a failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_volume: Option<f64>,
    /// In three dimensions, the mean length of a failure's largest slide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_length: Option<f64>,
    /// How many random values were outside their physical range, and were moved to its edge.
    pub clipped_values: u64,
    /// With seepage: how many flows did not converge. The interval takes them both ways.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow_not_converged: Option<u64>,
    /// With seepage: the mean outflow for unit width; in time, of its greatest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub discharge_mean: Option<f64>,
    /// With seepage: the standard deviation of the outflow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub discharge_sd: Option<f64>,
    /// With seepage: the mean of the greatest hydraulic gradient out of the soil.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_gradient_mean: Option<f64>,
    /// With seepage: the standard deviation of the greatest hydraulic gradient out of the soil.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_gradient_sd: Option<f64>,
    /// With a transient flow: each of its times. `pf` is then that of failing at any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub times: Vec<TimeSummary>,
    /// Moment methods: the reliability index if FS is lognormal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beta_lognormal: Option<f64>,
    /// Moment methods: pf if FS is normal, which is also `pf`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_normal: Option<f64>,
    /// Moment methods: pf if FS is lognormal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_lognormal: Option<f64>,
    /// Moment methods: pf if FS has a symmetric beta distribution from 0 to twice its mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_beta: Option<f64>,
    /// Given a survived state: pf before that condition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_prior: Option<f64>,
    /// Given a survived state: the probability that the slope would have failed in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_survived_state: Option<f64>,
    /// Newmark's displacement, if the study has an earthquake's record.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub newmark: Option<Newmark>,
    /// Given static survival: the probability of failure without the earthquake.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_static: Option<f64>,
    /// Given static survival: the probability of failure in the earthquake, before that condition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_seismic: Option<f64>,
    /// Taylor series and FOSM: each random value's share of the variance of FS.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub variance_shares: Map<String, Value>,
    /// FORM: each random value at the most likely failure.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub design_point: Map<String, Value>,
    /// FORM: the direction cosines there; positive where a higher value is safer.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub sensitivities: Map<String, Value>,
    /// The conditional levels of subset simulation.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<Level>,
    /// What an engineer should know before trusting the result.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
}

noted!(PointSummary);

impl Summary {
    pub(crate) fn new(name: Option<&str>, complete: bool, points: Vec<PointSummary>) -> Self {
        Self { name: name.map(String::from), complete, points, hazard: None, hazards: Vec::new() }
    }

    /// The hazard, or each of several.
    #[doc(hidden)]
    pub fn all_hazards(&self) -> impl Iterator<Item = &Hazard> {
        self.hazard.iter().chain(&self.hazards)
    }
}

impl PointSummary {
    /// Takes an estimate on the study's own mesh, which is the headline until a refined one follows.
    pub(crate) fn set_estimate(&mut self, estimate: Estimate) {
        self.set_headline(estimate);
        self.keep_as_on_mesh();
    }

    pub(crate) fn set_refined(&mut self, estimate: Estimate, fs_mesh_error: f64) {
        self.set_headline(estimate);
        self.keep_as_refined(fs_mesh_error);
    }

    pub(crate) fn keep_as_on_mesh(&mut self) {
        self.pf_on_mesh = self.pf;
        self.pf_on_mesh_low = self.pf_low;
        self.pf_on_mesh_high = self.pf_high;
    }

    pub(crate) fn keep_as_refined(&mut self, fs_mesh_error: f64) {
        self.pf_refined = self.pf;
        self.pf_refined_low = self.pf_low;
        self.pf_refined_high = self.pf_high;
        self.beta_refined = self.beta;
        self.fs_mesh_error = Some(fs_mesh_error);
    }

    /// Brings up to date a summary that was stored when the headline was the mesh's own.
    pub(crate) fn with_refined_headline(mut self) -> Self {
        self.keep_as_on_mesh();
        if let (Some(pf), Some(low), Some(high)) =
            (self.pf_refined, self.pf_refined_low, self.pf_refined_high)
        {
            self.set_headline(Estimate { pf, interval: [low, high], cov: self.pf_cov });
        }
        self.noting([])
    }

    fn set_headline(&mut self, Estimate { pf, interval: [low, high], cov }: Estimate) {
        self.pf = Some(pf);
        self.pf_low = Some(low);
        self.pf_high = Some(high);
        self.pf_cov = cov;
        self.beta = reliability_index(pf);
        self.beta_low = reliability_index(high);
    }

    pub(crate) fn set_survival(
        &mut self,
        survival: Survival,
        prior: Option<f64>,
        in_that_state: Option<f64>,
    ) {
        self.pf_prior = prior;
        self.pf_survived_state = in_that_state;
        if survival == Survival::Static {
            self.pf_seismic = prior;
            self.pf_static = in_that_state;
        }
    }

    /// The pf to quote, with any interval.
    #[doc(hidden)]
    pub fn headline(&self) -> Option<Estimated> {
        Some((self.pf?, self.pf_low.zip(self.pf_high).map(Into::into)))
    }

    /// The pf of the study's own mesh, with any interval.
    pub(crate) fn on_mesh(&self) -> Option<Estimated> {
        Some((self.pf_on_mesh?, self.pf_on_mesh_low.zip(self.pf_on_mesh_high).map(Into::into)))
    }
}

/// The results at one time of a transient flow. Its pf is refined wherever the event's is.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimeSummary {
    /// The time, as the study gives it.
    pub time: f64,
    /// The probability that FS is then under one.
    pub pf: f64,
    /// The lower end of the 95% interval of `pf`.
    pub pf_low: f64,
    /// The upper end of the 95% interval of `pf`.
    pub pf_high: f64,
    /// Known only if every realisation was resolved.
    pub fs_mean: Option<f64>,
}

/// The share of each failure mode.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModeShares {
    /// The share whose slip surface comes out on the face.
    pub shallow: f64,
    /// The share whose slip surface comes out at or beyond the toe.
    pub toe: f64,
    /// The share whose slip surface dips below the toe by over a tenth of the height.
    pub deep: f64,
    /// The share in which more than one mass slides.
    pub multiple: f64,
    /// The share in which only a skin or a sliver slides.
    #[serde(default)]
    pub local: f64,
}

/// A conditional level of subset simulation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Level {
    /// Its samples have a factor of safety below this.
    pub threshold: f64,
    /// The estimated probability of that.
    pub probability: f64,
    /// The share of the chains' moves that were accepted.
    pub acceptance: f64,
}
