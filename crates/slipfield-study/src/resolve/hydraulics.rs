//! What water does to one soil, and how that soil passes it.

use slipfield_slope::{Hydraulics, Retention, RetentionCurve, Suction};

use crate::Problem;
use crate::spec::{MaterialSpec, RetentionName, RetentionSpec};

impl MaterialSpec {
    pub(super) fn hydraulics(&self) -> Result<Hydraulics, Problem> {
        let retention = self.retention.map(RetentionSpec::resolve).transpose();
        Ok(Hydraulics {
            permeability_ratio: self.permeability_ratio.unwrap_or(1.0),
            bedding_angle: self.bedding_angle.unwrap_or(0.0).to_radians(),
            retention: retention
                .map_err(|problem| problem.under(&["retention"]))?
                .unwrap_or_default(),
            drainable_porosity: self.drainable_porosity.unwrap_or(0.0),
            specific_storage: self.specific_storage.unwrap_or(0.0),
        })
    }

    pub(super) fn saturated_gain(&self) -> Result<f64, Problem> {
        let moist = self.unit_weight.mean();
        let saturated = self.saturated_unit_weight.unwrap_or(moist);
        if saturated < moist {
            let cause = format!(
                "this is the total weight under water, so it cannot be less than \"unit_weight\", which is {moist}"
            );
            return Err(Problem::new(&["saturated_unit_weight"], cause));
        }
        Ok(saturated - moist)
    }

    pub(super) fn suction(&self, tan_friction: f64) -> Result<Option<Suction>, Problem> {
        let refuse = |key, cause| Err(Problem::new(&[key], cause));
        let tan_angle = self.suction_angle.map(|angle| angle.to_radians().tan());
        match tan_angle {
            None if self.suction_limit.is_some() => {
                refuse("suction_limit", "this needs a \"suction_angle\"")
            }
            None | Some(0.0) => Ok(None),
            Some(tan) if tan > tan_friction + 1e-6 => {
                refuse("suction_angle", "must not be above the friction angle")
            }
            Some(tan_angle) => {
                Ok(Some(Suction { tan_angle, limit: self.suction_limit.unwrap_or(f64::INFINITY) }))
            }
        }
    }
}

impl RetentionSpec {
    fn resolve(self) -> Result<Retention, Problem> {
        let Self { model, alpha, n, width, minimum } = self;
        let needed = |key: &str, value: Option<f64>| {
            value.ok_or_else(|| Problem::new(&[key], "this key is missing"))
        };
        let (curve, unused): (_, &[_]) = match model {
            RetentionName::Linear => {
                (RetentionCurve::Linear { width }, &[("alpha", alpha), ("n", n)])
            }
            RetentionName::VanGenuchten => (
                RetentionCurve::VanGenuchten { alpha: needed("alpha", alpha)?, n: needed("n", n)? },
                &[("width", width)],
            ),
            RetentionName::Gardner => (
                RetentionCurve::Gardner {
                    alpha: needed("alpha", alpha)?,
                    n: needed("n", n)?,
                    width,
                },
                &[],
            ),
            RetentionName::Exponential => (
                RetentionCurve::Exponential { alpha: needed("alpha", alpha)? },
                &[("n", n), ("width", width)],
            ),
        };
        match unused.iter().find(|(_, value)| value.is_some()) {
            Some((key, _)) => Err(Problem::new(&[key], "this model has no such parameter")),
            None => {
                Ok(Retention { curve, minimum: minimum.unwrap_or(Retention::default().minimum) })
            }
        }
    }
}
