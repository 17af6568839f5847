//! From the many ways of giving a spread to one distribution.

use slipfield_field::{Distribution, Variable};

use crate::Problem;
use crate::spec::{Family, Quantity, RandomSpec};

/// A larger COV is taken for a percentage.
const MAX_COV: f64 = 3.0;

/// A number that may be random.
#[derive(Debug, Clone)]
pub struct Uncertain {
    /// The number, or its mean.
    pub mean: f64,
    /// The kind of distribution; none if it was given as a plain number.
    pub family: Option<Family>,
    /// Its distribution; none if it does not vary, as a random value with no spread does not.
    pub variable: Option<Variable>,
}

impl Quantity {
    /// For what is neither a material's property nor an action.
    pub(super) fn resolve(&self) -> Result<Uncertain, Problem> {
        self.refuse_permanence()?;
        self.resolve_action()
    }

    /// Only what may vary in time can be said not to.
    pub(super) fn refuse_permanence(&self) -> Result<(), Problem> {
        match self {
            Self::Random(RandomSpec { permanent: Some(_), .. }) => Err(Problem::new(
                &["permanent"],
                "this applies only to a load, kh, a level of water or the rain",
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn is_permanent(&self) -> bool {
        matches!(self, Self::Random(RandomSpec { permanent: Some(true), .. }))
    }

    pub(super) fn noise_share(&self) -> f64 {
        if let Self::Random(random) = self { random.noise_share.unwrap_or(0.0) } else { 0.0 }
    }

    /// Resolves a load, shaking or water, which alone may be `permanent`.
    pub(super) fn resolve_action(&self) -> Result<Uncertain, Problem> {
        let noise = (self.noise_share() > 0.0).then_some("noise_share");
        match self.shared_keys().next().map(|(key, _)| key).or(noise) {
            Some(key) => Err(Problem::new(&[key], "this applies only to a material's property")),
            None => self.scatter(),
        }
    }

    /// Without any error that the whole material shares.
    pub(super) fn scatter(&self) -> Result<Uncertain, Problem> {
        let family = if let Self::Random(random) = self { Some(random.family()) } else { None };
        Ok(Uncertain { mean: self.mean(), family, variable: self.variable()? })
    }

    pub(crate) fn mean(&self) -> f64 {
        match self {
            Self::Fixed(value) => *value,
            Self::Random(random) => random.mean().unwrap_or(f64::NAN),
        }
    }

    /// A problem with the number, or with a random value's mean.
    pub(super) fn mean_problem(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::new(if matches!(self, Self::Fixed(_)) { &[] } else { &["mean"] }, cause)
    }

    /// None if the value does not vary.
    fn variable(&self) -> Result<Option<Variable>, Problem> {
        let Self::Random(random) = self else { return Ok(None) };
        let bounds = random.bounds()?;
        let mean = random.mean().ok_or_else(|| Problem::new(&["mean"], "this key is missing"))?;
        let sd = random.sd(mean, bounds)?;
        if sd == 0.0 {
            return Ok(None);
        }
        let distribution = match (random.family(), bounds) {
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
            (Family::Gumbel, _) => Ok(Distribution::gumbel(mean, sd)),
            (Family::Exponential, _) => Ok(Distribution::exponential(mean, sd)),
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
            .filter(|_| self.family() == Family::Uniform)
            .map(<[f64; 2]>::from);
        self.mean.or(self.range.or(bounds).map(|[low, high]| (low + high) / 2.0))
    }

    fn bounds(&self) -> Result<Option<[f64; 2]>, Problem> {
        match (self.min, self.max) {
            (None, None) => Ok(None),
            _ if !matches!(self.family(), Family::Beta | Family::Uniform | Family::Bounded) => {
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
        let Some([min, max]) = bounds.filter(|_| self.family() == Family::Uniform) else {
            return given.ok_or_else(|| {
                Problem::new(&[], "a random value needs \"cov\", \"sd\" or \"range\"")
            });
        };
        let middle = (min + max) / 2.0;
        let sd = (max - min) / 12f64.sqrt();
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
