use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_field::{Distribution, Mixing};

use crate::study::{Problem, find_word, suggest};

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
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct RandomSpec {
    /// By default the middle of `range`, or of a uniform distribution's bounds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean: Option<f64>,
    /// The standard deviation over the mean: 0.3 for 30%.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub cov: Option<f64>,
    /// The standard deviation, in place of `cov`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub sd: Option<f64>,
    /// The lowest and highest conceivable values, from which the standard deviation is estimated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    /// How many standard deviations `range` spans: 4 (the default, and the cautious choice) or 6.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sigmas: Option<u32>,
    pub distribution: Family,
    /// The lower bound of a beta, uniform or bounded distribution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// Its upper bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    /// The skewness that Rosenblueth's method uses. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -20, max = 20))]
    pub skew: Option<f64>,
}

/// The distribution's shape.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    #[default]
    Lognormal,
    Normal,
    Beta,
    Uniform,
    /// The hyperbolic tangent of a normal value.
    Bounded,
}

/// A value that varies.
#[derive(Debug, Clone)]
pub struct Variable {
    pub mean: f64,
    pub sd: f64,
    pub skew: f64,
    pub distribution: Distribution,
}

/// Two names, and the correlation between the standard normals that underlie them.
pub type CorrelationSpec = (String, String, Coefficient);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Coefficient(#[schemars(range(min = -1, max = 1))] pub f64);

impl Quantity {
    pub fn mean(&self) -> f64 {
        match self {
            Self::Fixed(value) => *value,
            Self::Random(random) => random.mean().unwrap_or(f64::NAN),
        }
    }

    /// A problem with the number, or with a random value's mean.
    pub fn mean_problem(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::new(if matches!(self, Self::Fixed(_)) { &[] } else { &["mean"] }, cause)
    }

    /// None if the value does not vary.
    pub fn variable(&self) -> Result<Option<Variable>, Problem> {
        let Self::Random(random) = self else { return Ok(None) };
        let bounds = random.bounds()?;
        let mean = random.mean().ok_or_else(|| Problem::new(&["mean"], "this key is missing"))?;
        let sd = random.sd(mean, bounds)?;
        if sd == 0.0 {
            return Ok(None);
        }
        let distribution = match (random.distribution, bounds) {
            (Family::Lognormal, _) if mean <= 0.0 => {
                return Err(self.mean_problem("a lognormal value needs a positive mean"));
            }
            (Family::Lognormal, _) if sd > MAX_COV * mean => {
                return Err(Problem::new(
                    &["sd"],
                    format!("is over the limit of {MAX_COV} times the mean"),
                ));
            }
            (Family::Lognormal, _) => Ok(Distribution::lognormal(mean, sd)),
            (Family::Normal, _) => Ok(Distribution::normal(mean, sd)),
            (_, Some([min, max])) if mean <= min || mean >= max => {
                return Err(self.mean_problem(format!("must be between {min} and {max}")));
            }
            (Family::Uniform, _) => {
                Ok(Distribution::uniform([-1.0, 1.0].map(|side| mean + side * 3f64.sqrt() * sd)))
            }
            (Family::Beta, Some(bounds)) => Distribution::beta(mean, sd, bounds),
            (Family::Bounded, Some(bounds)) => Distribution::bounded(mean, sd, bounds),
            (_, None) => {
                return Err(Problem::new(&["min"], "this distribution needs \"min\" and \"max\""));
            }
        };
        let distribution = distribution.map_err(|error| Problem::new(&[], error))?;
        Ok(Some(Variable { mean, sd, skew: random.skew.unwrap_or(0.0), distribution }))
    }
}

impl RandomSpec {
    fn mean(&self) -> Option<f64> {
        let bounds = self
            .min
            .zip(self.max)
            .filter(|_| self.distribution == Family::Uniform)
            .map(<[f64; 2]>::from);
        self.mean.or(self.range.or(bounds).map(|[low, high]| (low + high) / 2.0))
    }

    fn bounds(&self) -> Result<Option<[f64; 2]>, Problem> {
        match (self.min, self.max) {
            (None, None) => Ok(None),
            _ if matches!(self.distribution, Family::Lognormal | Family::Normal) => {
                let key = if self.min.is_some() { "min" } else { "max" };
                Err(Problem::new(
                    &[key],
                    "bounds apply only to the \"beta\", \"uniform\" and \"bounded\" distributions",
                ))
            }
            (Some(min), Some(max)) if min < max => Ok(Some([min, max])),
            _ => Err(Problem::new(
                &["max"],
                "give both \"min\" and \"max\", with the minimum below the maximum",
            )),
        }
    }

    fn sd(&self, mean: f64, bounds: Option<[f64; 2]>) -> Result<f64, Problem> {
        let given = match (self.cov, self.sd, self.range, self.sigmas) {
            (_, _, None, Some(_)) => {
                return Err(Problem::new(&["sigmas"], "this applies only to a \"range\""));
            }
            (Some(cov), None, None, _) if cov > MAX_COV => {
                let cause = format!(
                    "a COV of {cov} is over the limit of {MAX_COV} and looks like a percentage; for {cov}% write {}",
                    cov / 100.0
                );
                return Err(Problem::new(&["cov"], cause));
            }
            (Some(cov), None, None, _) => Some(cov * mean.abs()),
            (None, sd, None, _) => sd,
            (None, None, Some([low, high]), _) if !(low..=high).contains(&mean) => {
                return Err(Problem::new(
                    &["range"],
                    "must run from low to high, and hold the mean",
                ));
            }
            (None, None, Some([low, high]), None | Some(4 | 6)) => {
                Some((high - low) / f64::from(self.sigmas.unwrap_or(4)))
            }
            (None, None, Some(_), _) => return Err(Problem::new(&["sigmas"], "must be 4 or 6")),
            _ => return Err(Problem::new(&[], "give only one of \"cov\", \"sd\" and \"range\"")),
        };
        let Some([min, max]) = bounds.filter(|_| self.distribution == Family::Uniform) else {
            return given.ok_or_else(|| {
                Problem::new(&[], "a random value needs \"cov\", \"sd\" or \"range\"")
            });
        };
        let (middle, sd) = ((min + max) / 2.0, (max - min) / 12f64.sqrt());
        if (mean - middle).abs() > 0.01 * sd
            || given.is_some_and(|given| (given - sd).abs() > 0.01 * sd)
        {
            return Err(Problem::new(
                &[],
                format!(
                    "these bounds give a mean of {middle} and an sd of {sd:.4}; give the bounds or the moments"
                ),
            ));
        }
        Ok(sd)
    }
}

/// Spells each name as it is among `names`, and checks that the correlations can hold together.
pub fn resolve_correlations(
    correlations: &mut [CorrelationSpec],
    names: &[&str],
) -> Result<(), Problem> {
    let mut seen = Vec::new();
    for (index, (first, second, _)) in correlations.iter_mut().enumerate() {
        let problem = |cause: String| Problem::new(&["correlations", &index.to_string()], cause);
        for name in [&mut *first, &mut *second] {
            let known = names.iter().copied();
            *name = find_word(name, known.clone())
                .ok_or_else(|| {
                    problem(format!(
                        "\"{name}\" is not a random value here; {}",
                        suggest(name, known)
                    ))
                })?
                .into();
        }
        let pair = [first.clone().min(second.clone()), first.clone().max(second.clone())];
        if first == second || seen.contains(&pair) {
            return Err(problem(
                "each correlation joins two different values, and each pair is given once".into(),
            ));
        }
        seen.push(pair);
    }
    mixing(correlations, names).map(drop)
}

/// Correlations with a value that is not among `names`, because it does not vary, are left out.
pub fn mixing(correlations: &[CorrelationSpec], names: &[&str]) -> Result<Mixing, Problem> {
    let place = |name: &str| names.iter().position(|&other| other == name);
    let pairs: Vec<_> =
        correlations.iter().filter_map(|(a, b, rho)| Some((place(a)?, place(b)?, rho.0))).collect();
    Mixing::new(names.len(), &pairs).ok_or_else(|| {
        Problem::new(&["correlations"], "no variables can have all these correlations at once")
    })
}
