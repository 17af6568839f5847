use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_field::Distribution;

use crate::study::Problem;

/// A larger COV is taken for a percentage.
const MAX_COV: f64 = 3.0;

/// A number, or a random value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Quantity {
    Fixed(f64),
    Random(RandomSpec),
}

/// The statistics are those at a point, before any averaging.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RandomSpec {
    /// The mean.
    pub mean: f64,
    /// The standard deviation over the mean: 0.3 for 30%.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub cov: Option<f64>,
    /// The standard deviation, in place of `cov`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub sd: Option<f64>,
    #[serde(default)]
    pub distribution: Family,
}

/// The distribution's shape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    #[default]
    Lognormal,
}

impl Quantity {
    pub fn mean(&self) -> f64 {
        match self {
            Self::Fixed(value) => *value,
            Self::Random(random) => random.mean,
        }
    }

    /// A problem with the number, or with a random value's mean.
    pub fn mean_problem(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::new(if matches!(self, Self::Fixed(_)) { &[] } else { &["mean"] }, cause)
    }

    /// None if the value does not vary.
    pub fn distribution(&self) -> Result<Option<Distribution>, Problem> {
        let Self::Random(random) = self else { return Ok(None) };
        let sd = match (random.cov, random.sd) {
            (Some(cov), None) if cov > MAX_COV => {
                let cause = format!(
                    "a COV of {cov} is over the limit of {MAX_COV} and looks like a percentage; for {cov}% write {}",
                    cov / 100.0
                );
                return Err(Problem::new(&["cov"], cause));
            }
            (Some(cov), None) => cov * random.mean.abs(),
            (None, Some(sd)) => sd,
            (Some(_), Some(_)) => {
                return Err(Problem::new(&["sd"], "give \"cov\" or \"sd\", not both"));
            }
            (None, None) => {
                return Err(Problem::new(&[], "a random value needs \"cov\" or \"sd\""));
            }
        };
        if sd == 0.0 {
            return Ok(None);
        }
        match random.distribution {
            Family::Lognormal if random.mean <= 0.0 => {
                Err(self.mean_problem("a lognormal value needs a positive mean"))
            }
            Family::Lognormal if sd > MAX_COV * random.mean => {
                Err(Problem::new(&["sd"], format!("is over the limit of {MAX_COV} times the mean")))
            }
            Family::Lognormal => Ok(Some(Distribution::lognormal(random.mean, sd))),
        }
    }
}
