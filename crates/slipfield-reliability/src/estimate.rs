//! A probability of failure with its sampling error.

use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::beta::beta_reg;

/// The chance left outside a 95% interval at each end.
pub const TAIL: f64 = 0.025;

/// An estimate of pf.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The probability of failure.
    pub pf: f64,
    /// A 95% interval.
    pub interval: [f64; 2],
    /// The estimate's coefficient of variation; none if no failure was seen.
    pub cov: Option<f64>,
}

/// Beta = -Phi^-1(pf); none where it is infinite.
pub fn reliability_index(pf: f64) -> Option<f64> {
    (pf > 0.0 && pf < 1.0).then(|| 0.0 - Normal::standard().inverse_cdf(pf))
}

/// The outcomes of independent trials.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    /// All trials.
    pub trials: u64,
    /// Those judged to fail.
    pub failures: u64,
    /// Those judged to fail without certainty.
    pub doubtful_failures: u64,
    /// Those judged to stand without certainty.
    pub doubtful_survivals: u64,
}

impl Counts {
    /// sqrt((1 - pf) / (n pf)).
    pub fn cov(&self) -> Option<f64> {
        let (trials, failures) = (self.trials as f64, self.failures as f64);
        (self.failures > 0).then(|| ((1.0 - failures / trials) / failures).sqrt())
    }

    /// With Clopper and Pearson's interval, whose ends take the doubtful trials each way.
    pub fn estimate(&self) -> Option<Estimate> {
        let fewest_failures = self.failures - self.doubtful_failures;
        let fewest_survivals = self.trials - self.failures - self.doubtful_survivals;
        (self.trials > 0).then(|| Estimate {
            pf: self.failures as f64 / self.trials as f64,
            interval: [
                lower_limit(fewest_failures, self.trials),
                1.0 - lower_limit(fewest_survivals, self.trials),
            ],
            cov: self.cov(),
        })
    }
}

/// The probability at which `events` or more in `trials` has a chance of [`TAIL`].
fn lower_limit(events: u64, trials: u64) -> f64 {
    if events == 0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, events as f64 / trials as f64);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        let chance = beta_reg(events as f64, (trials - events + 1) as f64, middle);
        *(if chance < TAIL { &mut low } else { &mut high }) = middle;
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interval(failures: u64, trials: u64) -> [f64; 2] {
        Counts { trials, failures, ..Counts::default() }.estimate().unwrap().interval
    }

    #[test]
    fn no_failure_gives_an_upper_limit() {
        let [low, high] = interval(0, 1000);
        assert_eq!(low, 0.0);
        assert!((high - (1.0 - 0.025f64.powf(0.001))).abs() < 1e-12);
    }

    #[test]
    fn intervals_match_scipy() {
        // scipy.stats.binomtest(failures, trials).proportion_ci()
        for (failures, trials, expected) in [
            (3, 20, [3.207093719e-02, 3.789268265e-01]),
            (47, 1_000_000, [3.453403016e-05, 6.249955196e-05]),
            (30_000_000, 100_000_000, [2.999101840e-01, 3.000898276e-01]),
        ] {
            let (found, pf) = (interval(failures, trials), failures as f64 / trials as f64);
            for end in 0..2 {
                let expected: f64 = expected[end];
                assert!((found[end] - expected).abs() < 1e-3 * (expected - pf).abs(), "{found:?}");
            }
        }
    }

    #[test]
    fn doubtful_trials_widen_the_interval_both_ways() {
        let counts =
            Counts { trials: 100, failures: 10, doubtful_failures: 4, doubtful_survivals: 7 };
        assert_eq!(
            counts.estimate().unwrap().interval,
            [interval(6, 100)[0], interval(17, 100)[1]]
        );
    }
}
