//! Importance sampling on problems with a known answer.

use std::ops::ControlFlow;

use slipfield_reliability::{
    Counts, Indicator, Indices, Input, LimitState, Linearised, Mixture, MonteCarlo, Pilot, Plane,
    Safety, Sampling, Trials, Workers, probability_of,
};
use statrs::distribution::{ChiSquared, Continuous, ContinuousCDF, Normal};

use crate::workers;

/// A model that fails where its function, a safety margin, is negative.
struct Known<F>([Input; 1], F);

struct Outcome {
    margin: f64,
    weight: f64,
    plane: Option<Plane>,
}

impl Safety for Outcome {
    fn fs(&self) -> f64 {
        1.0 + self.margin
    }
}

impl Linearised for Outcome {
    fn into_plane(self) -> Option<Plane> {
        self.plane
    }
}

impl<F: Fn(&[f64]) -> f64 + Sync> LimitState for Known<F> {
    type Outcome = Outcome;

    fn inputs(&self) -> &[Input] {
        &self.0
    }

    fn evaluate(&self, trials: &mut dyn Trials<Outcome>) {
        let mut normals = vec![0.0; self.dimension()];
        while let Some(trial) = trials.next(&mut normals) {
            let x: Vec<f64> = normals.iter().map(|&normal| normal.into()).collect();
            let margin = self.1(&x);
            let rate = |axis: usize| {
                let mut nudged = x.clone();
                nudged[axis] += 1e-6;
                ((self.1(&nudged) - margin) / 1e-6) as f32
            };
            let plane = trial.wants_gradient.then(|| {
                Plane::tangent(&normals, margin, &(0..x.len()).map(rate).collect::<Vec<_>>())
            });
            trials
                .finish(trial.id, Outcome { margin, weight: trial.weight, plane: plane.flatten() });
        }
    }
}

fn known<F: Fn(&[f64]) -> f64>(dimension: usize, margin: F) -> Known<F> {
    Known([Input { stream: 0, dimension }], margin)
}

fn mixture(model: &impl LimitState<Outcome = Outcome>, workers: &Workers, seed: u64) -> Mixture {
    let result = Pilot::thorough(seed).run(model, workers, |_| ControlFlow::Continue(()));
    Mixture::new(result.expect("no stop").shifts()).expect("a sound mixture")
}

fn sample(
    model: &impl LimitState<Outcome = Outcome>,
    workers: &Workers,
    sampling: Sampling,
    size: u64,
) -> Counts {
    let mut counts = Counts::default();
    let plan = MonteCarlo { sampling, indices: Indices::consecutive(0..size), safe_above: None };
    let _ = plan.run(model, workers, |batch| {
        batch
            .iter()
            .for_each(|found| counts.add(Indicator::certain(found.margin < 0.0), found.weight));
        ControlFlow::Continue(())
    });
    counts
}

fn check_coverage(name: &str, model: &impl LimitState<Outcome = Outcome>, truth: f64) {
    check_coverage_in(100, name, model, truth);
}

fn check_coverage_in(
    runs: u64,
    name: &str,
    model: &impl LimitState<Outcome = Outcome>,
    truth: f64,
) {
    let workers = workers(2);
    let run = |seed: u64| {
        let mixture = &mixture(model, &workers, seed);
        sample(model, &workers, Sampling::Importance { seed, mixture }, 4000)
            .estimate()
            .expect("trials")
    };
    let estimates: Vec<_> = (0..runs).map(run).collect();
    let covers =
        estimates.iter().filter(|found| (found.interval[0]..=found.interval[1]).contains(&truth));
    let coverage = covers.count() as f64 / runs as f64;
    let mean = estimates.iter().map(|found| found.pf / truth).sum::<f64>() / runs as f64;
    let variance =
        estimates.iter().map(|found| (found.pf / truth - mean).powi(2)).sum::<f64>() / runs as f64;
    println!(
        "{name}: pf {truth:.2e}, coverage {coverage:.3}, mean {mean:.3}, COV {:.3}",
        variance.sqrt()
    );
    assert!(coverage >= 0.9, "{name}: coverage {coverage}");
    assert!((mean - 1.0).abs() < 3.5 * (variance / runs as f64).sqrt(), "{name}: mean {mean}");
    assert!(variance.sqrt() < 0.2, "{name}: variance {variance}");
}

fn either(a: f64, b: f64) -> f64 {
    probability_of(a) + probability_of(b) - probability_of(a) * probability_of(b)
}

#[test]
#[ignore = "slow"]
fn intervals_cover_planes_from_likely_to_rare() {
    for beta in [-2.0, 0.9, 1.5, 3.0, 5.5, 9.0] {
        let model = known(16, |x| beta - x.iter().sum::<f64>() / 4.0);
        check_coverage(&format!("plane at {beta}"), &model, probability_of(beta));
    }
}

#[test]
fn intervals_cover_two_distant_modes() {
    check_coverage(
        "opposite",
        &known(5, |x| (4.8 - x[0]).min(5.0 + x[0])),
        probability_of(4.8) + probability_of(5.0),
    );
    check_coverage("square", &known(5, |x| (3.8 - x[0]).min(4.0 + x[1])), either(3.8, 4.0));
}

#[test]
fn intervals_cover_a_mode_that_never_governs_near_the_mean() {
    let model = known(5, |x| (0.01 * (4.5 - x[0])).min(4.3 - x[1]));
    check_coverage("hidden", &model, either(4.5, 4.3));
}

#[test]
fn intervals_cover_modes_whose_planes_mislead_from_afar() {
    let model = known(3, |x| (4.2f64.exp() - x[0].exp()).min(20.0 * (4.0 - x[1]).tanh()));
    check_coverage("misleading", &model, either(4.2, 4.0));
}

#[test]
#[ignore = "slow"]
fn intervals_cover_curved_limit_states() {
    let sphere = known(10, |x| 40.0 - x.iter().map(|x| x * x).sum::<f64>());
    check_coverage("sphere", &sphere, ChiSquared::new(10.0).unwrap().sf(40.0));
    let strip = |step: i32| {
        let x = f64::from(step) / 100.0;
        Normal::standard().pdf(x) * probability_of(4.0 + x * x) / 100.0
    };
    check_coverage(
        "parabola",
        &known(2, |x| 4.0 + x[0] * x[0] - x[1]),
        (-800..800).map(strip).sum(),
    );
}

#[test]
fn common_failure_is_sampled_plainly() {
    let model = known(3, |x| 0.2 - x[0]);
    let workers = workers(2);
    let mixture = &mixture(&model, &workers, 1);
    let plain = sample(&model, &workers, Sampling::Independent { seed: 1 }, 500);
    assert_eq!(sample(&model, &workers, Sampling::Importance { seed: 1, mixture }, 500), plain);
}

/// Checks that an interval holds the truth or is warned of, on a problem that planes describe
/// badly.
fn check_honesty(model: &impl LimitState<Outcome = Outcome>, truth: f64) {
    let workers = workers(2);
    let is_honest = |&seed: &u64| {
        let mixture = &mixture(model, &workers, seed);
        let counts = sample(model, &workers, Sampling::Importance { seed, mixture }, 4000);
        let [low, high] = counts.estimate().expect("trials").interval;
        counts.uneven_weights().is_some() || (low..=high).contains(&truth)
    };
    assert!((0..60).filter(is_honest).count() >= 54);
}

#[test]
fn a_mode_with_no_gradient_is_in_the_interval_or_warned_of() {
    check_honesty(&known(2, |x| if x[1] > 3.7 { -1.0 } else { 4.0 - x[0] }), either(3.7, 4.0));
}

#[test]
fn a_corner_among_many_normals_is_in_the_interval_or_warned_of() {
    check_honesty(
        &known(40, |x| (2.5 - x[0]).max(3.0 - x[1])),
        probability_of(2.5) * probability_of(3.0),
    );
}

#[test]
#[ignore = "slow"]
fn intervals_cover_failure_that_needs_two_things_at_once() {
    let corner = known(4, |x| (2.5 - x[0]).max(3.0 - x[1]));
    // Its estimates have a long tail, and a hundred do not show their spread.
    check_coverage_in(400, "corner", &corner, probability_of(2.5) * probability_of(3.0));
}

#[test]
fn threads_change_nothing() {
    let model = known(20, |x| (3.5 - x[0]).min(3.5 + x[7]));
    assert_eq!(mixture(&model, &workers(1), 9), mixture(&model, &workers(3), 9));
}
