//! Writes a fit as a block of keys for a study's material, and warns of whatever the block cannot
//! hold.

use serde_json::{Value, json};
use slipfield_field::{IMPLAUSIBLE, log_parameters};
use slipfield_notes::{Code, Note};
use slipfield_slope::Property;

use crate::scatter::{Line, Scatter};
use crate::statistics::{SampleMoments, SpatialFit, degrees_of_freedom, students_t};
use crate::{Fitted, Trend};

/// Noise and averaging count from this share of the variance.
pub const NOTABLE: f64 = 0.02;
/// An even scatter must leave the top of the trend so many standard deviations above zero.
const CLEAR_OF_ZERO: f64 = 3.0;
/// The penalty that two more parameters add to Akaike's criterion.
const COST_OF_BOUNDS: f64 = 4.0;
/// A mean that is known to this share of itself needs no error.
const NEGLIGIBLE: f64 = 1e-3;
/// With fewer degrees of freedom Student's t has no variance, and no normal variable stands for it.
const LEAST_FREEDOM: f64 = 3.0;
/// Half the width of a normal variable's 95% interval, in standard deviations.
const NORMAL_REACH: f64 = 1.96;

/// The value rounded to four significant figures.
pub fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

/// The statistics of one property, from which a block is written.
pub struct FittedProperty<'a> {
    pub property: Property,
    pub values: &'a [f64],
    /// The fitted distributions, the best first.
    pub ranked: &'a [Fitted],
    pub trend: Option<(Trend, &'a Scatter)>,
    pub spatial: Option<&'a SpatialFit>,
    pub bias_cov: Option<f64>,
}

/// The random part of the property.
struct Marginal {
    fitted: Fitted,
    /// The readings, with any trend taken off.
    values: Vec<f64>,
}

impl FittedProperty<'_> {
    /// The keys of a material, except its `field`.
    pub fn block(&self, warnings: &mut Vec<Note>) -> Value {
        let key = self.property.key();
        let significant = self.trend.filter(|(trend, _)| trend.significant);
        let (mut marginal, gradient) = match significant {
            Some((_, scatter)) if self.property == Property::Cohesion => about_trend(scatter),
            _ => {
                warnings.extend(significant.map(|_| {
                    Code::PoorFit.warning(format!("Only cohesion can have a trend in a study, so the block takes that of {key} as scatter; split the layer to keep it."))
                }));
                (
                    Marginal { fitted: self.best(warnings).clone(), values: self.values.into() },
                    Value::Null,
                )
            }
        };
        let measured_sd = marginal.fitted.sd;
        // The readings vary less than the soil does at a point, which is what a study asks for.
        marginal.widen(self.spatial.map_or(1.0, |fit| fit.covariance([0.0; 2]).powf(-0.5)));
        let Fitted { name, mean, sd, min, max, .. } = marginal.fitted;
        let mut random = json!({ "mean": rounded(mean), "sd": rounded(sd), "distribution": name });
        let mean_sd = Some(measured_sd * self.error_of_the_mean());
        let extras = [
            ("min", min),
            ("max", max),
            ("mean_sd", mean_sd.filter(|&error| error > NEGLIGIBLE * mean.abs())),
            ("bias_cov", self.bias_cov.filter(|&cov| cov > 0.0)),
            ("noise_share", self.spatial.map(|fit| fit.nugget).filter(|&share| share > NOTABLE)),
        ];
        for (name, value) in extras {
            value.into_iter().for_each(|value| random[name] = rounded(value).into());
        }
        warnings.extend(marginal.outliers());
        let mut block = json!({ key: random });
        if !gradient.is_null() {
            block["cohesion_gradient"] = gradient;
        }
        block
    }

    /// The standard error of the mean, in standard deviations of the readings. Their scatter and
    /// theta are only estimates, so it is widened until a normal variable has the 95% interval of
    /// Student's t.
    fn error_of_the_mean(&self) -> f64 {
        let count = self.values.len() as f64;
        // A correlated sample's variance lacks that of its own mean, and so has one value fewer behind it.
        let (independent, degrees) = self.spatial.map_or((count, count - 1.0), |fit| {
            (fit.independent - 1.0, degrees_of_freedom(fit.independent))
        });
        students_t(degrees.max(LEAST_FREEDOM)) / NORMAL_REACH / independent.max(1.0).sqrt()
    }

    /// The distribution to use. Bounds rule out weaker soil, so they are kept only if the effective
    /// number of independent values justifies them.
    fn best(&self, warnings: &mut Vec<Note>) -> &Fitted {
        let first = &self.ranked[0];
        let unbounded = self.ranked.iter().find(|fitted| fitted.min.is_none()).unwrap_or(first);
        let count = self.values.len() as f64;
        let independent = self.spatial.map_or(count, |fit| fit.independent.min(count));
        let gain = (unbounded.aic - first.aic + COST_OF_BOUNDS) * independent / count;
        if first.min.is_none() || gain > COST_OF_BOUNDS {
            return first;
        }
        warnings.push(Code::PoorFit.warning(format!("The readings are worth about {independent:.0} independent ones, which is too few to set bounds, so the block is {} and not {}.", unbounded.name, first.name)));
        unbounded
    }
}

/// The scatter at the top of the trend, and the `cohesion_gradient`.
fn about_trend(scatter: &Scatter) -> (Marginal, Value) {
    let even_sd = scatter.sd(|_, value| value);
    let least = scatter.even.at_top.min(scatter.even.at(scatter.deepest()));
    let near_zero = scatter.proportional.filter(|_| least < CLEAR_OF_ZERO * even_sd);
    let proportional = scatter.likelier_in_proportion().or(near_zero);
    let line = proportional.unwrap_or(scatter.even);
    let Line { at_top, per_depth } = line;
    let at_the_top = |depth: f64, value: f64| match proportional {
        Some(_) => value * at_top / line.at(depth),
        None => value - per_depth * depth,
    };
    let values: Vec<f64> =
        scatter.values.iter().map(|&[depth, value]| at_the_top(depth, value)).collect();
    let sd = scatter.sd(at_the_top);
    let is_skewed = proportional.is_some() || SampleMoments::new(&values).skew > 0.0;
    let is_lognormal = is_skewed && values.iter().all(|&value| value > 0.0);
    let name = if is_lognormal { "lognormal" } else { "normal" };

    let level = |y: f64| (y * 1e3).round() / 1e3 + 0.0;
    let start = if at_top < 0.0 && per_depth > 0.0 { at_top / per_depth } else { 0.0 };
    let mut gradient = json!({ "rate": rounded(per_depth), "below": level(scatter.top + start) });
    if per_depth < 0.0 {
        // Carried on under the data, a falling line would leave the soil with no strength.
        gradient["until"] = level(scatter.top - scatter.deepest()).into();
    }
    gradient["proportional"] = proportional.is_some().into();
    let fitted =
        Fitted { name, mean: at_top.max(0.0), sd, min: None, max: None, aic: 0.0, ks: 0.0 };
    (Marginal { fitted, values }, gradient)
}

impl Marginal {
    /// Multiplies the standard deviation by a `factor`. Any bounds move out from the mean in
    /// proportion, so far as they keep their sign.
    fn widen(&mut self, factor: f64) {
        let Fitted { mean, sd, min, max, .. } = &mut self.fitted;
        *sd *= factor;
        for bound in [min, max].into_iter().flatten() {
            // Rounding must not bring a bound inside the sample.
            let moved = *mean + (factor + 1e-3) * (*bound - *mean);
            *bound = if *bound >= 0.0 { moved.max(0.0) } else { moved };
        }
    }

    fn outliers(&self) -> Option<Note> {
        let Fitted { name, mean, sd, .. } = self.fitted;
        let [log_mean, log_sd] = log_parameters(mean, sd);
        let normal = |value: f64| match name {
            "lognormal" => (value.ln() - log_mean) / log_sd,
            _ => (value - mean) / sd,
        };
        let count = self.values.iter().filter(|&&value| normal(value).abs() > IMPLAUSIBLE).count();
        (count > 0).then(|| {
            Code::PoorFit.warning(format!("{count} readings are over {IMPLAUSIBLE} standard deviations from the block's mean, and `observations` may refuse them; they may be another soil, or faults."))
        })
    }
}
