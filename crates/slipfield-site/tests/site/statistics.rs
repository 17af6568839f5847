//! Fits to synthetic data whose parameters are known.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_field::{Correlation, CorrelationModel, Distribution, GaussianField, Point};
use slipfield_site::statistics::{
    Family, Profile, Reading, ScaleEstimate, SpatialFit, SpatialSample, rank_distributions,
    two_populations,
};

/// Exact draws at the points of some soundings, with a trend.
fn surveys(xs: &[f64], depths: u32, theta: [f64; 2], count: usize) -> Vec<Vec<(Point, f64)>> {
    let positions: Vec<Point> =
        xs.iter().flat_map(|&x| (0..depths).map(move |k| [x, -0.2 * f64::from(k)])).collect();
    let correlation = Correlation { model: CorrelationModel::Markov, scale_of_fluctuation: theta };
    let field = GaussianField::along(
        &positions.iter().map(|&point| [point; 2]).collect::<Vec<_>>(),
        &correlation,
    )
    .expect("a field");
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
    let survey = |_| {
        let (normals, mut values): (Vec<f32>, _) = (
            positions.iter().map(|_| rng.sample(StandardNormal)).collect(),
            vec![0.0; positions.len()],
        );
        field.sample(&normals, &mut Vec::new(), &mut values);
        positions
            .iter()
            .zip(values)
            .map(|(&position, value)| (position, f64::from(value) - 0.1 * position[1]))
            .collect()
    };
    (0..count).map(survey).collect()
}

fn fit_scale(samples: &[(Point, f64)]) -> SpatialFit {
    let profile = |own: &[(Point, f64)]| Profile {
        plan: Some([own[0].0[0], 0.0]),
        readings: own
            .iter()
            .rev()
            .map(|&([_, y], value)| Reading { y, value, gaussian: value })
            .collect(),
    };
    let profiles = samples.chunk_by(|a, b| a.0[0] == b.0[0]).map(profile).collect();
    slipfield_site::statistics::fit_scale(&SpatialSample::new(profiles, 1.0, 0.1))
}

fn covers(estimate: Option<ScaleEstimate>, truth: f64) -> bool {
    let [low, high] = estimate.expect("an estimate").interval;
    low.is_none_or(|low| low < truth) && high.is_none_or(|high| high > truth)
}

fn assert_about_95(name: &str, hits: impl ExactSizeIterator<Item = bool>) {
    let count = hits.len() as f64;
    let coverage = hits.filter(|&hit| hit).count() as f64 / count;
    println!("{name}: {coverage:.3} of {count}");
    assert!((coverage - 0.95).abs() < 3.0 * (0.95 * 0.05 / count).sqrt(), "{name}: {coverage}");
}

#[test]
fn intervals_from_one_sounding_cover_theta_and_the_trend() {
    let fits: Vec<_> =
        surveys(&[0.0], 100, [1.0, 1.5], 300).iter().map(|samples| fit_scale(samples)).collect();
    assert_about_95(
        "vertical theta, one sounding",
        fits.iter().map(|fit| covers(fit.scales[1], 1.5)),
    );
    assert_about_95("trend", fits.iter().map(|fit| (fit.slope[0] + 0.1).abs() < fit.slope[1]));
    assert!(
        fits.iter().filter(|fit| fit.scales[1].unwrap().theta.is_some()).count() > 240
            && fits[0].scales[0].is_none()
    );
}

#[test]
#[ignore = "slow"]
fn intervals_from_several_soundings_cover_both_scales() {
    let fits: Vec<_> = surveys(&[0.0, 2.0, 5.0, 11.0], 40, [12.0, 1.0], 100)
        .iter()
        .map(|samples| fit_scale(samples))
        .collect();
    assert_about_95("horizontal theta", fits.iter().map(|fit| covers(fit.scales[0], 12.0)));
    assert_about_95("vertical theta", fits.iter().map(|fit| covers(fit.scales[1], 1.0)));
}

#[test]
fn soundings_too_far_apart_fix_no_horizontal_scale() {
    let horizontal =
        fit_scale(&surveys(&[0.0, 100.0, 200.0], 50, [3.0, 1.0], 1)[0]).scales[0].unwrap();
    assert!(horizontal.theta.is_none() && horizontal.interval[0].is_none());
}

#[test]
fn the_right_distribution_ranks_first_and_only_a_mixture_is_called_one() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut draw = |from: Distribution| -> Vec<f64> {
        (0..600).map(|_| from.value_at(rng.sample(StandardNormal))).collect()
    };
    let [normal, lognormal, beta] = [
        Distribution::normal(50.0, 10.0),
        Distribution::lognormal(50.0, 25.0),
        Distribution::uniform([20.0, 60.0]),
    ]
    .map(&mut draw);
    let best = |values: &[f64]| rank_distributions(values)[0].family;
    assert!(
        best(&normal) == Family::Normal
            && best(&lognormal) == Family::Lognormal
            && matches!(best(&beta), Family::Beta(_))
    );
    assert!(
        two_populations(&normal, 600.0).is_none() && two_populations(&lognormal, 600.0).is_none()
    );
    let [soft, stiff] =
        two_populations(&[normal, draw(Distribution::normal(110.0, 12.0))].concat(), 1200.0)
            .unwrap();
    assert!((soft - 50.0).abs() < 2.0 && (stiff - 110.0).abs() < 2.0);
}
