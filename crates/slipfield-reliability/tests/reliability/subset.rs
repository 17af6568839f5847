//! Subset simulation on problems with a known answer.

use std::collections::HashMap;
use std::ops::ControlFlow;

use slipfield_reliability::{
    Indices, Input, LimitState, MonteCarlo, Sampling, Subset, SubsetEstimate, Trials, Workers,
};
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

use crate::workers;

struct Known<F>([Input; 1], F);

impl<F: Fn(&[f32]) -> f64 + Sync> LimitState for Known<F> {
    type Outcome = f64;

    fn inputs(&self) -> &[Input] {
        &self.0
    }

    fn evaluate(&self, trials: &mut dyn Trials<f64>) {
        let mut normals = vec![0.0; self.dimension()];
        while let Some(trial) = trials.next(&mut normals) {
            let fs = self.1(&normals);
            trials.finish(
                trial.id,
                if trial.safe_above.is_some_and(|limit| fs > limit) { f64::NAN } else { fs },
            );
        }
    }
}

fn known<F: Fn(&[f32]) -> f64>(dimension: usize, fs: F) -> Known<F> {
    Known([Input { stream: 0, dimension }], fs)
}

fn plane(beta: f64) -> impl Fn(&[f32]) -> f64 {
    move |x| 1.0 + beta - f64::from(x.iter().sum::<f32>()) / (x.len() as f64).sqrt()
}

/// Runs a subset simulation, and also returns the outcomes that were new.
fn estimate(
    model: &impl LimitState<Outcome = f64>,
    workers: &Workers,
    seed: u64,
    known: &HashMap<u64, f64>,
) -> (SubsetEstimate<f64>, HashMap<u64, f64>) {
    let mut first_level = Vec::new();
    let mut new = HashMap::new();
    let plan = MonteCarlo {
        sampling: Sampling::Independent { seed },
        indices: Indices::consecutive(0..1000),
        safe_above: None,
    };
    let _ = plan.run(model, workers, |batch| {
        first_level.extend(batch);
        ControlFlow::Continue(())
    });
    let found = Subset { seed, first_level, known }.run(model, workers, |_, batch| {
        new.extend(batch);
        ControlFlow::Continue(())
    });
    (found.expect("no stop"), new)
}

fn check_coverage(name: &str, model: &impl LimitState<Outcome = f64>, truth: f64) {
    const RUNS: u64 = 300;
    let workers = workers(2);
    let estimates: Vec<_> =
        (0..RUNS).map(|seed| estimate(model, &workers, seed, &HashMap::new()).0.estimate).collect();
    let average = |value: &dyn Fn(&slipfield_reliability::Estimate) -> f64| {
        estimates.iter().map(value).sum::<f64>() / RUNS as f64
    };
    let coverage =
        average(&|found| f64::from((found.interval[0]..=found.interval[1]).contains(&truth)));
    let mean = average(&|found| found.pf / truth);
    let claimed = average(&|found| found.cov.unwrap_or(0.0));
    let actual = average(&|found| (found.pf / truth - mean).powi(2)).sqrt();
    println!(
        "{name}: coverage {coverage:.3}, mean {mean:.3}, COV {actual:.3} against a claimed {claimed:.3}"
    );
    assert!((0.91..0.995).contains(&coverage), "{name}: coverage {coverage}");
    assert!((mean - 1.0).abs() < 3.5 * actual / (RUNS as f64).sqrt(), "{name}: mean {mean}");
    assert!((0.75..1.3).contains(&(claimed / actual)), "{name}: COV {actual}, claimed {claimed}");
}

#[test]
fn intervals_cover_planes_from_likely_to_rare() {
    for beta in [-2.0, 1.5, 3.0, 5.2] {
        check_coverage(
            &format!("plane at {beta}"),
            &known(20, plane(beta)),
            Normal::standard().cdf(-beta),
        );
    }
}

#[test]
fn intervals_cover_two_separate_modes() {
    let model = known(2, |x| 1.0 + (3.8 - f64::from(x[0])).min(4.0 + f64::from(x[1])));
    check_coverage(
        "two modes",
        &model,
        1.0 - Normal::standard().cdf(3.8) * Normal::standard().cdf(4.0),
    );
}

#[test]
fn intervals_cover_the_outside_of_a_sphere() {
    let model = known(10, |x| 41.0 - f64::from(x.iter().map(|x| x * x).sum::<f32>()));
    check_coverage("sphere", &model, ChiSquared::new(10.0).unwrap().sf(40.0));
}

#[test]
fn certain_and_impossible_failure_end_with_limits() {
    let run =
        |fs: fn(&[f32]) -> f64| estimate(&known(3, fs), &workers(2), 1, &HashMap::new()).0.estimate;
    let certain = run(|_| 0.5);
    assert!(certain.pf == 1.0 && certain.interval[0] > 0.99);
    let constant = run(|_| 2.0);
    assert!(constant.pf == 0.0 && (0.001..0.005).contains(&constant.interval[1]));
    let bounded = run(|x| 1.5 + f64::from(x[0]).exp());
    assert!(bounded.pf == 0.0 && bounded.interval[1] < 1e-19 && bounded.interval[1] > 0.0);
}

#[test]
fn threads_and_remembered_outcomes_change_nothing() {
    let model = known(20, plane(3.5));
    let (alone, mut outcomes) = estimate(&model, &workers(1), 9, &HashMap::new());
    let asked = outcomes.len();
    outcomes.retain(|id, _| id % 3 > 0);
    let (resumed, new) = estimate(&model, &workers(3), 9, &outcomes);
    assert_eq!((alone.estimate, alone.levels), (resumed.estimate, resumed.levels));
    assert_eq!(new.len() + outcomes.len(), asked);
}
