//! The distribution of a sample.

use statrs::distribution::{Beta, Continuous, ContinuousCDF, Normal, StudentsT};
use statrs::function::gamma::ln_gamma;

use slipfield_field::{beta_exponents, log_parameters};

/// A sample's first three moments.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SampleMoments {
    /// The mean.
    pub mean: f64,
    /// The standard deviation, with n - 1 degrees of freedom.
    pub sd: f64,
    /// The skewness, as the adjusted Fisher-Pearson coefficient that spreadsheets give.
    pub skew: f64,
}

impl SampleMoments {
    /// The moments of three or more values.
    pub fn new(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let about_mean =
            |power: i32| values.iter().map(|value| (value - mean).powi(power)).sum::<f64>();
        let sd = (about_mean(2) / (count - 1.0)).sqrt();
        Self {
            mean,
            sd,
            skew: count / ((count - 1.0) * (count - 2.0)) * about_mean(3) / sd.powi(3),
        }
    }
}

/// Half the width of Student's 95% interval, in standard errors. It is infinite with no degrees of
/// freedom.
pub fn students_t(degrees_of_freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, degrees_of_freedom).map_or(f64::INFINITY, |t| t.inverse_cdf(0.975))
}

/// A family of distributions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    /// A normal distribution with the values' mean and standard deviation.
    Normal,
    /// A lognormal distribution with the mean and standard deviation of the values' logarithms.
    Lognormal,
    /// A beta distribution with the values' mean and standard deviation, between the bounds that
    /// make them likeliest.
    Beta([f64; 2]),
}

impl Family {
    /// The family's name, as a study's `distribution` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Lognormal => "lognormal",
            Self::Beta(_) => "beta",
        }
    }
}

/// One distribution, and how well it fits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    /// The distribution's family.
    pub family: Family,
    /// The distribution's mean.
    pub mean: f64,
    /// The distribution's standard deviation.
    pub sd: f64,
    /// Akaike's criterion, 2k - 2 ln(L), for k parameters and the likelihood L. Lower is better.
    pub aic: f64,
    /// The Kolmogorov-Smirnov distance.
    pub ks: f64,
}

/// A distribution with its constants worked out, to be evaluated at many values.
enum Law {
    Normal(Normal),
    /// The distribution of the logarithm.
    Lognormal(Normal),
    Beta {
        standard: Beta,
        bounds: [f64; 2],
        /// The logarithm of the normalising constant, -ln B(a, b).
        log_normaliser: f64,
        log_width: f64,
    },
}

impl Law {
    fn new(family: Family, [mean, sd]: [f64; 2]) -> Option<Self> {
        Some(match family {
            Family::Normal => Self::Normal(Normal::new(mean, sd).ok()?),
            Family::Lognormal => {
                let [log_mean, log_sd] = log_parameters(mean, sd);
                Self::Lognormal(Normal::new(log_mean, log_sd).ok()?)
            }
            Family::Beta(bounds) => {
                let [a, b] = beta_exponents(mean, sd, bounds);
                let is_uniform = [a, b] == [1.0; 2];
                Self::Beta {
                    standard: Beta::new(a, b).ok()?,
                    bounds,
                    log_normaliser: if is_uniform {
                        0.0
                    } else {
                        ln_gamma(a + b) - ln_gamma(a) - ln_gamma(b)
                    },
                    log_width: (bounds[1] - bounds[0]).ln(),
                }
            }
        })
    }

    /// The logarithm of the density. `None` at a value that the distribution cannot take.
    fn log_density(&self, value: f64) -> Option<f64> {
        match *self {
            Self::Normal(normal) => Some(normal.ln_pdf(value)),
            Self::Lognormal(_) if value <= 0.0 => None,
            Self::Lognormal(normal) => Some(normal.ln_pdf(value.ln()) - value.ln()),
            Self::Beta { standard, bounds: [low, high], log_normaliser, log_width } => {
                let share = (value - low) / (high - low);
                (share > 0.0 && share < 1.0).then(|| {
                    log_normaliser
                        + (standard.shape_a() - 1.0) * share.ln()
                        + (standard.shape_b() - 1.0) * (1.0 - share).ln()
                        - log_width
                })
            }
        }
    }

    fn cdf(&self, value: f64) -> f64 {
        match *self {
            Self::Normal(normal) => normal.cdf(value),
            Self::Lognormal(normal) => normal.cdf(value.ln()),
            Self::Beta { standard, bounds: [low, high], .. } => {
                standard.cdf((value - low) / (high - low))
            }
        }
    }

    /// Akaike's criterion, 2k - 2 ln(L), for k parameters and the likelihood L. `None` if some value is impossible.
    fn aic(&self, values: &[f64]) -> Option<f64> {
        let parameters = match self {
            Self::Normal(_) | Self::Lognormal(_) => 2.0,
            Self::Beta { .. } => 4.0,
        };
        values
            .iter()
            .try_fold(2.0 * parameters, |aic, &value| Some(aic - 2.0 * self.log_density(value)?))
    }

    /// The Kolmogorov-Smirnov distance, which is the greatest gap from the empirical distribution.
    fn ks(&self, sorted: &[f64]) -> f64 {
        let count = sorted.len() as f64;
        sorted.iter().enumerate().fold(0.0, |gap, (rank, &value)| {
            let below = self.cdf(value);
            gap.max(below - rank as f64 / count).max((rank + 1) as f64 / count - below)
        })
    }
}

impl Candidate {
    /// The probability density at a value.
    pub fn density(&self, value: f64) -> f64 {
        let law = Law::new(self.family, [self.mean, self.sd]);
        law.and_then(|law| law.log_density(value)).map_or(0.0, f64::exp)
    }

    fn score(family: Family, [mean, sd]: [f64; 2], sorted: &[f64]) -> Option<Self> {
        let law = Law::new(family, [mean, sd])?;
        Some(Self { family, mean, sd, aic: law.aic(sorted)?, ks: law.ks(sorted) })
    }
}

/// Fits each family to the values, and returns the best first. The lognormal is left out unless
/// every value is positive.
pub fn rank_distributions(values: &[f64]) -> Vec<Candidate> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let SampleMoments { mean, sd, .. } = SampleMoments::new(values);
    let least = sorted[0];
    let most = sorted[sorted.len() - 1];
    let logs = SampleMoments::new(&values.iter().map(|value| value.ln()).collect::<Vec<_>>());
    let log_mean = (logs.mean + logs.sd.powi(2) / 2.0).exp();

    // A bound is sought up to a few ranges beyond the sample; positive data keep a positive one.
    let margins =
        [1.0 / values.len() as f64, 0.03, 0.1, 0.3, 1.0, 3.0].map(|share| share * (most - least));
    let floor = if least > 0.0 { 0.0 } else { f64::NEG_INFINITY };
    let thinned: Vec<f64> = sorted.iter().copied().step_by(sorted.len().div_ceil(2000)).collect();
    let bounds = margins
        .iter()
        .flat_map(|below| margins.map(|above| [(least - below).max(floor), most + above]));
    let beta = bounds
        .map(Family::Beta)
        .filter_map(|family| Some((family, Law::new(family, [mean, sd])?.aic(&thinned)?)))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let shapes = [
        (Family::Normal, [mean, sd]),
        (Family::Lognormal, [log_mean, log_mean * logs.sd.powi(2).exp_m1().sqrt()]),
    ];
    let all = shapes.into_iter().chain(beta.map(|(family, _)| (family, [mean, sd])));
    let mut ranked: Vec<Candidate> =
        all.filter_map(|(family, moments)| Candidate::score(family, moments, &sorted)).collect();
    ranked.sort_by(|a, b| a.aic.total_cmp(&b.aic));
    ranked
}
