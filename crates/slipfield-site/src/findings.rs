//! The result of a fit.

use serde::Serialize;
use serde_json::Value;
use slipfield_notes::{Code, noted};

use crate::Trend;
use crate::picture::Picture;
use crate::statistics::{Candidate, Family};

/// The statistics of one column. It serialises as `slipfield fit --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// How many values were read.
    pub count: usize,
    /// How many cells were blank, or marked as having no value.
    pub skipped: usize,
    /// The sample's mean.
    pub mean: f64,
    /// The sample's standard deviation.
    pub sd: f64,
    /// The sample's coefficient of variation.
    pub cov: f64,
    /// The sample's skewness.
    pub skew: f64,
    /// The fitted distributions, the best by Akaike's criterion first.
    pub distributions: Vec<Fitted>,
    /// The linear trend with depth. `None` without elevations or depths.
    pub trend: Option<Trend>,
    /// The scale of fluctuation: a number for one direction, `[horizontal, vertical]` for two, and
    /// null where the data cannot fix it.
    pub theta: Value,
    /// The lower end of the 95% interval for `theta`, in the same form.
    pub theta_low: Value,
    /// The upper end of the 95% interval for `theta`, in the same form.
    pub theta_high: Value,
    /// Theta in words, one line for each direction.
    pub theta_text: Vec<String>,
    /// The share of the variance that is noise between neighbouring readings.
    pub noise_share: Option<f64>,
    /// The length that each reading seems to be an average over.
    pub window: Option<f64>,
    /// Keys to paste into a material of a study. There are none if the column is not a property of
    /// soil.
    pub material: Value,
    /// Where the data cannot fix both thetas, values of `[horizontal, vertical]` to sweep.
    pub theta_sweep: Vec<[f64; 2]>,
    /// What an engineer should know before trusting the fit.
    pub warnings: Vec<String>,
    /// The code of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
    #[serde(skip)]
    pub(crate) picture: Picture,
}

noted!(Fit);

/// One distribution that was fitted to the sample.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// The distribution's name, as a study's `distribution` spells it.
    pub name: &'static str,
    /// The distribution's mean.
    pub mean: f64,
    /// The distribution's standard deviation.
    pub sd: f64,
    /// The lower bound of a beta distribution.
    pub min: Option<f64>,
    /// The upper bound of a beta distribution.
    pub max: Option<f64>,
    /// Akaike's information criterion.
    pub aic: f64,
    /// The Kolmogorov-Smirnov distance from the sample.
    pub ks: f64,
}

impl Fit {
    /// The histogram under the fitted distributions, and the correlation by lag, as an SVG document.
    pub fn to_svg(&self) -> String {
        self.picture.to_svg()
    }
}

impl Fitted {
    pub(crate) fn new(&Candidate { family, mean, sd, aic, ks }: &Candidate) -> Self {
        let [min, max] = match family {
            Family::Normal | Family::Lognormal => [None; 2],
            Family::Beta(bounds) => bounds.map(Some),
        };
        Self { name: family.name(), mean, sd, min, max, aic, ks }
    }
}
