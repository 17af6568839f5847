//! The distribution of a sample.

use statrs::distribution::{Beta, Continuous, ContinuousCDF, Normal, StudentsT};

use slipfield_field::{beta_exponents, log_parameters};

/// A sample's first three moments.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SampleMoments {
    /// The mean.
    pub mean: f64,
    /// With n - 1 degrees of freedom.
    pub sd: f64,
    /// The adjusted Fisher-Pearson coefficient, as spreadsheets give it.
    pub skew: f64,
}

impl SampleMoments {
    /// Of three or more values.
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

/// The standard errors in half a 95% interval; infinite with no degrees of freedom.
pub fn students_t(freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom).map_or(f64::INFINITY, |t| t.inverse_cdf(0.975))
}

/// A fitted shape.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    /// Fitted to the values' moments.
    Normal,
    /// Fitted to the moments of their logarithms.
    Lognormal,
    /// Fitted to their moments, between the bounds that make them likeliest.
    Beta([f64; 2]),
}

/// One distribution, and how well it fits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    /// The shape.
    pub family: Family,
    /// The distribution's mean.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
    /// Akaike's criterion; lower is better.
    pub aic: f64,
    /// The Kolmogorov-Smirnov distance.
    pub ks: f64,
}

impl Candidate {
    /// The probability density at a value.
    pub fn density(&self, value: f64) -> f64 {
        self.at(value).map_or(0.0, |[log_density, _]| log_density.exp())
    }

    /// The logarithm of the density, and the probability below.
    fn at(&self, value: f64) -> Option<[f64; 2]> {
        let of = |normal: Normal, value: f64| [normal.ln_pdf(value), normal.cdf(value)];
        match self.family {
            Family::Normal => Some(of(Normal::new(self.mean, self.sd).ok()?, value)),
            Family::Lognormal if value <= 0.0 => None,
            Family::Lognormal => {
                let [log_mean, log_sd] = log_parameters(self.mean, self.sd);
                let [log_density, below] = of(Normal::new(log_mean, log_sd).ok()?, value.ln());
                Some([log_density - value.ln(), below])
            }
            Family::Beta([low, high]) => {
                let [a, b] = beta_exponents(self.mean, self.sd, [low, high]);
                let (beta, place) = (Beta::new(a, b).ok()?, (value - low) / (high - low));
                (place > 0.0 && place < 1.0)
                    .then(|| [beta.ln_pdf(place) - (high - low).ln(), beta.cdf(place)])
            }
        }
    }

    fn score(family: Family, [mean, sd]: [f64; 2], sorted: &[f64]) -> Option<Self> {
        let parameters = if matches!(family, Family::Beta(_)) { 4.0 } else { 2.0 };
        let (mut candidate, count) =
            (Self { family, mean, sd, aic: 2.0 * parameters, ks: 0.0 }, sorted.len() as f64);
        for (rank, &value) in sorted.iter().enumerate() {
            let [log_density, below] = candidate.at(value)?;
            candidate.aic -= 2.0 * log_density;
            candidate.ks = candidate
                .ks
                .max(below - rank as f64 / count)
                .max((rank + 1) as f64 / count - below);
        }
        Some(candidate)
    }
}

/// The best first. The lognormal is left out unless every value is positive.
pub fn rank_distributions(values: &[f64]) -> Vec<Candidate> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let (SampleMoments { mean, sd, .. }, least, most) =
        (SampleMoments::new(values), sorted[0], sorted[sorted.len() - 1]);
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
        .filter_map(|bounds| Candidate::score(Family::Beta(bounds), [mean, sd], &thinned))
        .min_by(|a, b| a.aic.total_cmp(&b.aic));

    let shapes = [
        (Family::Normal, [mean, sd]),
        (Family::Lognormal, [log_mean, log_mean * logs.sd.powi(2).exp_m1().sqrt()]),
    ];
    let all = shapes.into_iter().chain(beta.map(|beta| (beta.family, [mean, sd])));
    let mut ranked: Vec<Candidate> =
        all.filter_map(|(family, moments)| Candidate::score(family, moments, &sorted)).collect();
    ranked.sort_by(|a, b| a.aic.total_cmp(&b.aic));
    ranked
}
