//! Seeded ensembles against quadrature of the correlation function, written here afresh.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_field::{
    Correlation, CorrelationModel, Distribution, GaussianField, Generator, Point,
};

const COLUMNS: usize = 21;
const ROWS: usize = 11;

/// Unit squares, row by row. Their counts are odd, so they do not line up with the cells.
fn squares() -> Vec<Vec<Point>> {
    let square = |x: f64, y: f64| vec![[x, y], [x + 1.0, y], [x + 1.0, y + 1.0], [x, y + 1.0]];
    (0..COLUMNS * ROWS)
        .map(|k| square((k % COLUMNS) as f64 + 500.0, (k / COLUMNS) as f64 - 3.0))
        .collect()
}

fn markov(theta: [f64; 2]) -> Correlation {
    Correlation { model: CorrelationModel::Markov, scale_of_fluctuation: theta }
}

/// The covariance of two blocks of `size`, `lag` apart, by the midpoint rule.
fn quadrature(correlation: &Correlation, size: [f64; 2], lag: [f64; 2]) -> f64 {
    let [along, up] = [0, 1].map(|axis| {
        let theta = correlation.scale_of_fluctuation[axis];
        let steps = (40.0 * size[axis] / theta).clamp(100.0, 1200.0) as i32;
        let node = |k: i32| {
            let share = (f64::from(k) + 0.5) / f64::from(steps);
            ((lag[axis] + share * size[axis]).abs() / theta, (1.0 - share.abs()) / f64::from(steps))
        };
        (-steps..steps).map(node).collect::<Vec<_>>()
    });
    let rho = |u: f64, v: f64| match correlation.model {
        CorrelationModel::Markov => (-2.0 * (u * u + v * v).sqrt()).exp(),
        CorrelationModel::MarkovSeparable => (-2.0 * (u + v)).exp(),
        CorrelationModel::Gaussian => (-std::f64::consts::PI * (u * u + v * v)).exp(),
    };
    along
        .iter()
        .map(|(u, weight)| weight * up.iter().map(|(v, weight)| weight * rho(*u, *v)).sum::<f64>())
        .sum()
}

struct Ensemble(Vec<Vec<f32>>);

impl Ensemble {
    fn new(correlation: &Correlation, generator: Generator, count: usize) -> Self {
        let field = GaussianField::new(&squares(), correlation, generator).expect("a valid field");
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
        let mut scratch = Vec::new();
        let sample = |_| {
            let normals: Vec<f32> =
                (0..field.dimension()).map(|_| rng.sample(StandardNormal)).collect();
            let mut values = vec![0.0; COLUMNS * ROWS];
            field.sample(&normals, &mut scratch, &mut values);
            values
        };
        Self((0..count).map(sample).collect())
    }

    fn average(&self, statistic: impl Fn(&[f32]) -> f64) -> f64 {
        self.0.iter().map(|values| statistic(values)).sum::<f64>() / self.0.len() as f64
    }

    /// The mean square of the means of blocks that tile the squares.
    fn block_variance(&self, [width, height]: [usize; 2]) -> f64 {
        let origins: Vec<usize> = (0..ROWS / height)
            .flat_map(|j| (0..COLUMNS / width).map(move |i| j * height * COLUMNS + i * width))
            .collect();
        self.average(|values| {
            let mean = |&origin: &usize| {
                (0..height).flat_map(|j| &values[origin + j * COLUMNS..][..width]).sum::<f32>()
                    / (width * height) as f32
            };
            origins.iter().map(mean).map(|mean| f64::from(mean * mean)).sum::<f64>()
                / origins.len() as f64
        })
    }

    /// The mean of `term` over all pairs of squares a lag apart.
    fn over_pairs(&self, [across, up]: [usize; 2], term: fn(f32, f32) -> f32) -> f64 {
        let firsts: Vec<usize> =
            (0..COLUMNS * (ROWS - up)).filter(|k| k % COLUMNS + across < COLUMNS).collect();
        let pair = |values: &[f32], k: usize| {
            f64::from(term(values[k], values[k + up * COLUMNS + across]))
        };
        self.average(|values| {
            firsts.iter().map(|&k| pair(values, k)).sum::<f64>() / firsts.len() as f64
        })
    }
}

fn check(correlation: Correlation, generator: Generator, count: usize, blocks: &[[usize; 2]]) {
    let ensemble = Ensemble::new(&correlation, generator, count);
    let case = format!("{correlation:?}, {generator:?}");
    let mean =
        ensemble.average(|values| f64::from(values.iter().sum::<f32>()) / values.len() as f64);
    let sd_of_mean =
        (quadrature(&correlation, [COLUMNS as f64, ROWS as f64], [0.0; 2]) / count as f64).sqrt();
    assert!(mean.abs() < 4.0 * sd_of_mean, "{case}: mean {mean}");
    for &block in blocks {
        let ratio = ensemble.block_variance(block)
            / quadrature(&correlation, block.map(|side| side as f64), [0.0; 2]);
        assert!((ratio - 1.0).abs() < 0.05, "{case}: block {block:?} has {ratio} of its variance");
    }
    let variance = ensemble.block_variance([1, 1]);
    let expected_variance = quadrature(&correlation, [1.0; 2], [0.0; 2]);
    // Nine parents predict a smooth field less completely than a rough one.
    let allowed = if correlation.model == CorrelationModel::Gaussian { 0.05 } else { 0.04 };
    for lag in [1, 2, 4, 8].into_iter().flat_map(|lag| [[lag, 0], [0, lag]]) {
        let found = ensemble.over_pairs(lag, |a, b| a * b) / variance;
        let expected =
            quadrature(&correlation, [1.0; 2], lag.map(|lag| lag as f64)) / expected_variance;
        assert!(
            (found - expected).abs() < allowed,
            "{case}: lag {lag:?} has correlation {found}, not {expected}"
        );
    }
}

const BLOCKS: [[usize; 2]; 5] = [[1, 1], [3, 3], [10, 1], [1, 10], [COLUMNS, ROWS]];

#[test]
fn subdivision_has_the_right_mean_variances_and_correlations() {
    for theta in [3.0, 12.0, 48.0, 240_000.0] {
        check(markov([theta; 2]), Generator::Las, 12_000, &BLOCKS);
    }
}

/// Each square's variance, with no error of sampling, since a field is linear in its normals.
fn variances(correlation: &Correlation, generator: Generator) -> Vec<f64> {
    let field = GaussianField::new(&squares(), correlation, generator).expect("a valid field");
    let mut normals = vec![0.0; field.dimension()];
    let mut scratch = Vec::new();
    let mut values = vec![0.0; COLUMNS * ROWS];
    let mut sums = vec![0.0; COLUMNS * ROWS];
    for axis in 0..normals.len() {
        normals[axis] = 1.0;
        field.sample(&normals, &mut scratch, &mut values);
        normals[axis] = 0.0;
        sums.iter_mut().zip(&values).for_each(|(sum, &value)| *sum += f64::from(value * value));
    }
    sums
}

#[test]
fn each_square_has_its_variance_to_the_accuracy_that_the_docs_state() {
    for theta in [[3.0; 2], [6.0; 2], [12.0; 2], [48.0; 2], [30.0, 3.0], [4.0, 16.0]] {
        let expected = quadrature(&markov(theta), [1.0; 2], [0.0; 2]);
        let [las, exact] = [Generator::Las, Generator::Exact].map(|generator| {
            let found = variances(&markov(theta), generator);
            let errors = found.iter().map(|found| found / expected - 1.0);
            let worst = errors.clone().fold(0.0, |worst, error| error.abs().max(worst));
            let allowed = if theta == [3.0; 2] { 0.085 } else { 0.046 };
            assert!(worst < allowed, "{theta:?}, {generator:?}: {worst}");
            errors.sum::<f64>() / found.len() as f64
        });
        assert!(las.abs() < 0.029 && exact.abs() < 0.018, "{theta:?}: {las}, {exact}");
        assert!((las - exact).abs() < 0.013, "{theta:?}: {las}, {exact}");
    }
}

#[test]
fn subdivision_is_sound_when_theta_is_smaller_than_a_region() {
    check(markov([0.24; 2]), Generator::Las, 1500, &[[1, 1], [3, 3], [7, 5]]);
}

#[test]
fn subdivision_keeps_anisotropy() {
    for theta in [[30.0, 3.0], [4.0, 16.0]] {
        check(markov(theta), Generator::Las, 12_000, &BLOCKS);
    }
}

#[test]
#[ignore = "slow"]
fn the_other_models_pass_the_same_checks() {
    for model in [CorrelationModel::MarkovSeparable, CorrelationModel::Gaussian] {
        for scale_of_fluctuation in [[3.0; 2], [12.0; 2], [40.0, 4.0], [300.0; 2], [240_000.0; 2]] {
            for generator in [Generator::Las, Generator::Exact] {
                check(Correlation { model, scale_of_fluctuation }, generator, 12_000, &BLOCKS);
            }
        }
    }
}

#[test]
fn the_exact_generator_passes_the_same_checks() {
    for theta in [[0.24; 2], [12.0; 2], [30.0, 3.0], [240_000.0; 2]] {
        check(markov(theta), Generator::Exact, 12_000, &BLOCKS);
    }
}

#[test]
fn a_huge_theta_keeps_the_small_differences_between_regions() {
    let correlation = markov([240_000.0; 2]);
    for generator in [Generator::Las, Generator::Exact] {
        let found = Ensemble::new(&correlation, generator, 2000)
            .over_pairs([8, 0], |a, b| (a - b).powi(2) / 2.0);
        let expected = quadrature(&correlation, [1.0; 2], [0.0; 2])
            - quadrature(&correlation, [1.0; 2], [8.0, 0.0]);
        assert!((found / expected - 1.0).abs() < 0.1, "{generator:?}: {found} against {expected}");
    }
}

#[test]
fn the_mean_over_the_whole_does_not_depend_on_how_it_is_divided() {
    let whole = vec![vec![[500.0, -3.0], [521.0, -3.0], [521.0, 8.0], [500.0, 8.0]]];
    let triangles: Vec<Vec<Point>> =
        squares().iter().flat_map(|s| [vec![s[0], s[1], s[2]], vec![s[0], s[2], s[3]]]).collect();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let normals: Vec<f32> = (0..100_000).map(|_| rng.sample(StandardNormal)).collect();
    let means = [whole, squares(), triangles].map(|regions| {
        let field = GaussianField::new(&regions, &markov([12.0; 2]), Generator::Las).unwrap();
        let mut values = vec![0.0; regions.len()];
        field.sample(&normals[..field.dimension()], &mut Vec::new(), &mut values);
        values.iter().sum::<f32>() / values.len() as f32
    });
    assert!((means[1] - means[2]).abs() < 1e-5, "{means:?}");
    assert!((means[0] - means[1]).abs() < 0.05, "{means:?}");
}

/// The mean and standard deviation of a distribution, by quadrature over the normal.
fn moments(distribution: Distribution) -> [f64; 2] {
    let normals: Vec<f32> = (-8000..=8000).map(|k| k as f32 / 1000.0).collect();
    let mut values = normals.clone();
    distribution.transform(&mut values);
    let density =
        |z: f32| (-f64::from(z).powi(2) / 2.0).exp() / std::f64::consts::TAU.sqrt() / 1000.0;
    let moment = |power: i32| {
        normals
            .iter()
            .zip(&values)
            .map(|(&z, &x)| density(z) * f64::from(x).powi(power))
            .sum::<f64>()
    };
    [moment(1), (moment(2) - moment(1).powi(2)).sqrt()]
}

#[test]
fn each_distribution_has_the_mean_and_sd_it_was_given() {
    let half_width = 36.0 * 3f64.sqrt();
    for distribution in [
        Distribution::normal(120.0, 36.0),
        Distribution::lognormal(120.0, 36.0),
        Distribution::uniform([120.0 - half_width, 120.0 + half_width]),
        Distribution::beta(120.0, 36.0, [50.0, 400.0]).unwrap(),
        Distribution::bounded(120.0, 36.0, [50.0, 400.0]).unwrap(),
    ] {
        let [mean, sd] = moments(distribution.clone());
        assert!(
            (mean - 120.0).abs() < 2e-3 && (sd - 36.0).abs() < 2e-3,
            "{:?}: {mean}, {sd}",
            distribution.moments()
        );
    }
    assert!((Distribution::lognormal(1.0, 0.3).moments()[2] - (0.9 + 0.027)).abs() < 1e-6);
    assert!(Distribution::beta(120.0, 150.0, [50.0, 400.0]).is_err());
}
