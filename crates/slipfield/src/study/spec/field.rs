use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_field::{Correlation, CorrelationModel, Generator};

use crate::study::Problem;

/// Theta over the slope's height.
const THETA_RANGE: std::ops::RangeInclusive<f64> = 1e-3..=1e9;

/// The correlation of the Gaussian field that underlies each random property.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FieldSpec {
    /// The scale of fluctuation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta: Option<Scale>,
    /// The scale of fluctuation over the slope's height, in place of `theta`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theta_over_height: Option<Scale>,
    #[serde(default)]
    pub correlation: CorrelationName,
    #[serde(default)]
    pub generator: GeneratorName,
}

/// One number, or [horizontal, vertical].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Scale {
    Isotropic(Positive),
    Anisotropic([Positive; 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Positive(#[schemars(extend("exclusiveMinimum" = 0))] pub f64);

/// How correlation falls with distance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum CorrelationName {
    /// exp(-2 tau / theta).
    #[default]
    Markov,
    /// exp(-2 |dx| / theta_x - 2 |dy| / theta_y).
    MarkovSeparable,
    /// exp(-pi (tau / theta)^2).
    Gaussian,
}

/// How a field is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum GeneratorName {
    /// Local average subdivision.
    #[default]
    Las,
    /// A Cholesky factor of the covariance of the local averages.
    Exact,
}

impl FieldSpec {
    pub fn correlation(&self, height: f64) -> Result<Correlation, Problem> {
        let (key, scale, unit) = match (self.theta, self.theta_over_height) {
            (Some(scale), None) => ("theta", scale, 1.0),
            (None, Some(scale)) => ("theta_over_height", scale, height),
            (Some(_), Some(_)) => {
                return Err(Problem::new(
                    &["theta"],
                    "give \"theta\" or \"theta_over_height\", not both",
                ));
            }
            (None, None) => {
                return Err(Problem::new(&[], "a field needs \"theta\" or \"theta_over_height\""));
            }
        };
        let scale_of_fluctuation = match scale {
            Scale::Isotropic(theta) => [theta.0 * unit; 2],
            Scale::Anisotropic(pair) => pair.map(|theta| theta.0 * unit),
        };
        if !scale_of_fluctuation.iter().all(|theta| THETA_RANGE.contains(&(theta / height))) {
            let (least, most) = THETA_RANGE.into_inner();
            return Err(Problem::new(
                &[key],
                format!(
                    "theta must be within the limits of {least} and {most:e} times the slope's height"
                ),
            ));
        }
        let model = match self.correlation {
            CorrelationName::Markov => CorrelationModel::Markov,
            CorrelationName::MarkovSeparable => CorrelationModel::MarkovSeparable,
            CorrelationName::Gaussian => CorrelationModel::Gaussian,
        };
        Ok(Correlation { model, scale_of_fluctuation })
    }

    pub fn generator(&self) -> Generator {
        match self.generator {
            GeneratorName::Las => Generator::Las,
            GeneratorName::Exact => Generator::Exact,
        }
    }
}
