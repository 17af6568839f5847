//! A probability of failure with its sampling error.

use slipfield_numerics::bisect;
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::beta::beta_reg;
use statrs::function::gamma::gamma_lr;

/// The chance left outside a 95% interval at each end.
pub const TAIL: f64 = 0.025;
/// At least this share of a weighted sample is drawn with no shift. That bounds the weights, and
/// finds any likely failure that the pilot missed.
pub const PLAIN_SHARE: f64 = 0.1;
const FEWEST_EFFECTIVE_FAILURES: f64 = 30.0;
const LARGEST_TRUSTED_SHARE: f64 = 0.1;

/// An estimate of pf.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    /// The probability of failure.
    pub pf: f64,
    /// A 95% confidence interval for pf.
    pub interval: [f64; 2],
    /// The estimate's coefficient of variation. `None` if no failure was seen.
    pub cov: Option<f64>,
}

/// The reliability index β = -Φ⁻¹(pf). `None` where it is infinite.
pub fn reliability_index(pf: f64) -> Option<f64> {
    (pf > 0.0 && pf < 1.0).then(|| 0.0 - Normal::standard().inverse_cdf(pf))
}

/// The failure indicator of one trial, from 0 to 1, with its bounds where the trial is undecided.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Indicator {
    /// The indicator if whatever is undecided is taken as safe.
    pub least: f64,
    /// The best estimate of the indicator.
    pub best: f64,
    /// The indicator if whatever is undecided is taken as a failure.
    pub most: f64,
}

impl Indicator {
    /// The indicator of a trial whose outcome is certain.
    pub fn certain(failed: bool) -> Self {
        Self { least: f64::from(failed), best: f64::from(failed), most: f64::from(failed) }
    }

    /// The indicator of a trial that could have gone either way, with `failed` as the best
    /// estimate.
    pub fn undecided(failed: bool) -> Self {
        Self { least: 0.0, best: f64::from(failed), most: 1.0 }
    }
}

/// The weights of some failures.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Weights {
    sum: f64,
    squares: f64,
    largest: f64,
}

impl Weights {
    fn add(&mut self, weight: f64) {
        self.sum += weight;
        self.squares += weight * weight;
        self.largest = self.largest.max(weight);
    }

    /// The variance of the sum of the weights, over so many trials.
    fn variance(&self, trials: f64) -> f64 {
        (self.squares - self.sum * self.sum / trials).max(0.0)
    }
}

/// Running sums over independent trials, for the estimate pf = Σ w I / n. I is a trial's
/// [`Indicator`], and w is its weight, which is one in plain Monte Carlo.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Counts {
    trials: f64,
    least: Weights,
    best: Weights,
    most: Weights,
    is_weighted: bool,
}

impl Counts {
    /// The counts of trials that are all unweighted and decided.
    pub fn plain(trials: u64, failures: u64) -> Self {
        let sum = failures as f64;
        let weights = Weights { sum, squares: sum, largest: sum.min(1.0) };
        Self {
            trials: trials as f64,
            least: weights,
            best: weights,
            most: weights,
            is_weighted: false,
        }
    }

    /// Adds one trial.
    pub fn add(&mut self, indicator: Indicator, weight: f64) {
        self.trials += 1.0;
        self.is_weighted |= weight != 1.0;
        if indicator.most > 0.0 {
            self.least.add(weight * indicator.least);
            self.best.add(weight * indicator.best);
            self.most.add(weight * indicator.most);
        }
    }

    /// Adds a trial that lies outside the event on which pf is conditional.
    pub fn exclude(&mut self, weight: f64) {
        self.trials += 1.0 - weight;
        self.is_weighted |= weight != 1.0;
    }

    /// Removes this much of the latest trial's weight from the event on which pf is conditional,
    /// for a trial that lies partly outside it.
    pub fn discount(&mut self, weight: f64) {
        self.trials -= weight;
    }

    /// The coefficient of variation of the estimate, which without weights is sqrt((1 - pf) / (n
    /// pf)). `None` if no failure was seen.
    pub fn cov(&self) -> Option<f64> {
        let Weights { sum, squares, .. } = self.best;
        (sum > 0.0).then(|| ((squares / sum - sum / self.trials).max(0.0) / sum).sqrt())
    }

    /// A diagnosis of the failures' weights, if they are so uneven that more like the largest may
    /// yet be unseen.
    pub fn uneven_weights(&self) -> Option<UnevenWeights> {
        let Weights { sum, squares, largest } = self.best;
        let found =
            UnevenWeights { effective_failures: sum * sum / squares, largest_share: largest / sum };
        let is_uneven = found.effective_failures < FEWEST_EFFECTIVE_FAILURES
            || found.largest_share > LARGEST_TRUSTED_SHARE;
        (self.is_weighted && is_uneven).then_some(found)
    }

    /// The estimate of pf, if there are any trials. Its interval takes the undecided trials as safe
    /// at the lower end, and as failures at the upper.
    pub fn estimate(&self) -> Option<Estimate> {
        (self.trials > 0.0).then(|| Estimate {
            pf: (self.best.sum / self.trials).min(1.0),
            interval: if self.is_weighted { self.gamma_interval() } else { self.exact_interval() },
            cov: self.cov(),
        })
    }

    /// Clopper and Pearson's exact interval for a binomial proportion.
    fn exact_interval(&self) -> [f64; 2] {
        let fewest_survivals = self.trials - self.most.sum;
        [lower_limit(self.least.sum, self.trials), 1.0 - lower_limit(fewest_survivals, self.trials)]
    }

    /// Fay and Feuer's (1997) gamma interval for a weighted sum of counts. Its upper end allows for
    /// one more failure with the largest weight. With no failure, only the unshifted draws bound
    /// pf.
    fn gamma_interval(&self) -> [f64; 2] {
        let Self { trials, least, most, .. } = *self;
        let low = gamma_quantile(least.sum, least.variance(trials), TAIL) / trials;
        let high = if most.sum > 0.0 {
            let variance = most.variance(trials) + most.largest * most.largest;
            gamma_quantile(most.sum + most.largest, variance, 1.0 - TAIL) / trials
        } else {
            self.exact_interval()[1] / PLAIN_SHARE
        };
        [low.min(1.0), high.min(1.0)]
    }
}

/// Why a weighted estimate cannot be trusted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct UnevenWeights {
    /// The effective number of failures, (Σ w)² / Σ w².
    pub effective_failures: f64,
    /// The greatest share of pf that one trial carries.
    pub largest_share: f64,
}

/// The probability at which `events` or more in `trials` has a chance of [`TAIL`].
fn lower_limit(events: f64, trials: f64) -> f64 {
    if events <= 0.0 {
        return 0.0;
    }
    quantile(events / trials, TAIL, |share| beta_reg(events, trials - events + 1.0, share))
}

fn gamma_quantile(mean: f64, variance: f64, chance: f64) -> f64 {
    let shape = mean / variance * mean;
    if !shape.is_normal() {
        return mean;
    }
    // By Chebyshev's inequality, no quantile that is asked for lies beyond this.
    let most = shape + 10.0 * shape.sqrt();
    mean / shape * quantile(most, chance, |value| gamma_lr(shape, value))
}

/// The value between zero and `high` at which a cumulative `distribution` reaches `chance`.
fn quantile(high: f64, chance: f64, distribution: impl Fn(f64) -> f64) -> f64 {
    bisect([0.0, high], 60, |value| distribution(value) < chance)[0]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interval(failures: u64, trials: u64) -> [f64; 2] {
        Counts::plain(trials, failures).estimate().unwrap().interval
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
            let found = interval(failures, trials);
            let pf = failures as f64 / trials as f64;
            for end in 0..2 {
                let expected: f64 = expected[end];
                assert!((found[end] - expected).abs() < 1e-3 * (expected - pf).abs(), "{found:?}");
            }
        }
    }

    #[test]
    fn equal_weights_give_poissons_interval() {
        let mut counts = Counts::default();
        (0..1_000_000).for_each(|trial| counts.add(Indicator::certain(trial < 10), 1e-3));
        // Garwood's limits on the mean of a count of 10.
        for (found, expected) in counts.estimate().unwrap().interval.into_iter().zip([4.795, 18.39])
        {
            assert!((found * 1e9 / expected - 1.0).abs() < 1e-3, "{found}");
        }
        assert_eq!(
            counts.uneven_weights().map(|found| found.effective_failures.round()),
            Some(10.0)
        );
    }

    #[test]
    fn doubtful_trials_widen_the_interval_both_ways() {
        let mut counts = Counts::plain(89, 6);
        (0..11).for_each(|trial| counts.add(Indicator::undecided(trial < 4), 1.0));
        assert_eq!(
            counts.estimate().unwrap().interval,
            [interval(6, 100)[0], interval(17, 100)[1]]
        );
    }
}
