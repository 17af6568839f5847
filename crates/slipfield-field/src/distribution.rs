/// The distribution of a property at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Distribution {
    /// The logarithm is normal with these parameters.
    Lognormal {
        /// The mean of the logarithm.
        log_mean: f64,
        /// The standard deviation of the logarithm.
        log_sd: f64,
    },
}

impl Distribution {
    /// The lognormal distribution with a given positive mean and standard deviation.
    pub fn lognormal(mean: f64, sd: f64) -> Self {
        let log_variance = (sd / mean).powi(2).ln_1p();
        Self::Lognormal { log_mean: mean.ln() - log_variance / 2.0, log_sd: log_variance.sqrt() }
    }

    /// Replaces standard normal values by the values with the same probability below them.
    pub fn transform(&self, values: &mut [f32]) {
        match *self {
            Self::Lognormal { log_mean, log_sd } => {
                let (log_mean, log_sd) = (log_mean as f32, log_sd as f32);
                values.iter_mut().for_each(|value| *value = (log_mean + log_sd * *value).exp());
            }
        }
    }
}
