//! A field's correlation, in the study's units.

use slipfield_field::{Correlation, CorrelationModel, Field, Generator};

use crate::Problem;
use crate::spec::{CorrelationName, FieldSpec, GeneratorName, Scale};

/// Theta over the slope's height.
const THETA_RANGE: std::ops::RangeInclusive<f64> = 1e-3..=1e9;

impl FieldSpec {
    pub(crate) fn only_names_a_group(&self) -> bool {
        self.group.is_some() && Self { group: None, ..self.clone() } == Self::default()
    }
    pub(super) fn resolve(&self, height: f64) -> Result<Field, Problem> {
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
        let thetas = match scale {
            Scale::Isotropic(theta) => [theta; 3],
            Scale::Anisotropic([across, up]) => [across, up, across],
            Scale::Solid(all) => all,
        };
        let thetas @ [across, up, theta_along] = thetas.map(|theta| theta.0 * unit);
        if !thetas.iter().all(|theta| THETA_RANGE.contains(&(theta / height))) {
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
        let generator = match self.generator {
            GeneratorName::Las => Generator::Las,
            GeneratorName::Exact => Generator::Exact,
        };
        Ok(Field {
            correlation: Correlation { model, scale_of_fluctuation: [across, up] },
            theta_along,
            generator,
            observations: None,
        })
    }
}
