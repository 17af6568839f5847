//! Errors that a property has throughout its material, and that no averaging lessens.

use slipfield_field::{Distribution, Variable};
use slipfield_slope::Property;

use super::quantity::Uncertain;
use crate::Problem;
use crate::spec::{Family, Quantity};

/// One random value in each realisation.
#[derive(Debug, Clone)]
pub struct SharedError {
    /// What it is an error of.
    pub property: Property,
    /// Whether it is that of the readings, which a trend shares too, or only that of the mean.
    pub is_bias: bool,
    /// Whether it multiplies the property, or is added to it.
    pub is_factor: bool,
    /// Its distribution, which is about 1 for a factor, and otherwise about 0.
    pub variable: Variable,
}

impl SharedError {
    /// Its name in results, such as `cohesion.bias`.
    pub fn name(&self) -> String {
        format!("{}.{}", self.property.key(), if self.is_bias { "bias" } else { "mean" })
    }
}

impl Quantity {
    /// Each key of such an error that is given, with its value.
    pub(super) fn shared_keys(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let given = match self {
            Self::Random(random) => [("mean_sd", random.mean_sd), ("bias_cov", random.bias_cov)],
            Self::Fixed(_) => [("", None); 2],
        };
        given.into_iter().filter_map(|(key, value)| Some((key, value.filter(|&size| size > 0.0)?)))
    }

    /// `value` is what this resolved to. A mean errs by a factor, so that values stay positive, unless
    /// they are normal and so need not be.
    pub(super) fn shared_errors(
        &self,
        property: Property,
        value: &Uncertain,
    ) -> Result<Vec<SharedError>, Problem> {
        let error = |(key, size): (&str, f64)| {
            if value.variable.is_none() {
                return Err(Problem::new(
                    &[key],
                    "this needs a \"cov\" or \"sd\" above zero beside it",
                ));
            }
            let is_bias = key == "bias_cov";
            let is_factor = is_bias || (value.family != Some(Family::Normal) && value.mean > 0.0);
            let sd = if is_factor && !is_bias { size / value.mean } else { size };
            if is_factor && sd > 1.0 {
                return Err(Problem::new(&[key], "must not be more than the mean"));
            }
            let mean = f64::from(is_factor);
            let distribution = if is_factor {
                Distribution::lognormal(mean, sd)
            } else {
                Distribution::normal(mean, sd)
            };
            Ok(SharedError {
                property,
                is_bias,
                is_factor,
                variable: Variable { mean, sd, skew: 0.0, distribution },
            })
        };
        self.shared_keys().map(error).collect()
    }
}
