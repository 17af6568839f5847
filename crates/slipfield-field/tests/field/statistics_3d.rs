//! Subdivision in three dimensions, against covariances by quadrature. A field is linear in its normals,
//! so its transpose gives each covariance with no error of sampling.

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_field::{
    Correlation, CorrelationModel, Field, GaussianField, Generator, PrismSlab, Prisms,
};

const COUNTS: [usize; 3] = [17, 9, 13];
const SIZE: [f64; 3] = [1.0, 1.0, 2.0];

/// The usual boxes, each cut into so many parts along each axis.
fn boxes(cuts: usize) -> Prisms {
    let [columns, rows, slabs] = COUNTS.map(|count| count * cuts);
    let edge = |axis: usize, index: usize| {
        [500.0, -3.0, 0.0][axis] + SIZE[axis] * index as f64 / cuts as f64
    };
    let square = |k: usize| {
        [[0, 0], [1, 0], [1, 1], [0, 1]]
            .map(|[i, j]| [edge(0, k % columns + i), edge(1, k / columns + j)])
            .into()
    };
    let slab = |k: usize| PrismSlab {
        z: [edge(2, k), edge(2, k + 1)],
        polygons: (0..columns * rows).collect(),
    };
    Prisms {
        polygons: (0..columns * rows).map(square).collect(),
        slabs: (0..slabs).map(slab).collect(),
    }
}

fn field(model: CorrelationModel, [across, up, theta_along]: [f64; 3]) -> Field {
    let correlation = Correlation { model, scale_of_fluctuation: [across, up] };
    Field { correlation, theta_along, generator: Generator::Las, observations: None }
}

fn drawn(field: &Field) -> GaussianField {
    GaussianField::in_prisms(field, &[], &boxes(1)).expect("a valid field")
}

/// The covariance of two blocks of boxes, by the midpoint rule on points that crowd toward no lag.
fn quadrature(field: &Field, block: [usize; 3], lag: [usize; 3]) -> f64 {
    const STEPS: i32 = 24;
    let [across, up] = field.correlation.scale_of_fluctuation;
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let unit = SIZE[axis] / [across, up, field.theta_along][axis];
        let node = |k: i32| {
            let root = (f64::from(k) + 0.5) / f64::from(STEPS);
            let share = root * root.abs();
            (
                (lag[axis] as f64 + share * block[axis] as f64) * unit,
                (1.0 - share.abs()) * root.abs(),
            )
        };
        let total: f64 = (-STEPS..STEPS).map(|k| node(k).1).sum();
        (-STEPS..STEPS).map(node).map(|(at, weight)| (at.abs(), weight / total)).collect::<Vec<_>>()
    });
    let rho = |u: f64, v: f64, w: f64| match field.correlation.model {
        CorrelationModel::Markov => (-2.0 * (u * u + v * v + w * w).sqrt()).exp(),
        CorrelationModel::MarkovSeparable => (-2.0 * (u + v + w)).exp(),
        CorrelationModel::Gaussian => (-std::f64::consts::PI * (u * u + v * v + w * w)).exp(),
    };
    let line = |u: f64, v: f64| z.iter().map(|&(w, weight)| weight * rho(u, v, w)).sum::<f64>();
    x.iter()
        .map(|&(u, first)| first * y.iter().map(|&(v, second)| second * line(u, v)).sum::<f64>())
        .sum()
}

/// The weight of each normal in the mean of a block.
fn weights(drawn: &GaussianField, corner: [usize; 3], block: [usize; 3]) -> Vec<f32> {
    let share = |k: usize| {
        let cell = [k % COUNTS[0], k / COUNTS[0] % COUNTS[1], k / (COUNTS[0] * COUNTS[1])];
        let is_in =
            (0..3).all(|axis| (corner[axis]..corner[axis] + block[axis]).contains(&cell[axis]));
        f32::from(is_in) / block.iter().product::<usize>() as f32
    };
    let mut by_normal = vec![0.0; drawn.dimension()];
    drawn.pull_back(&(0..COUNTS.iter().product()).map(share).collect::<Vec<_>>(), &mut by_normal);
    by_normal
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

/// The mean covariance of blocks a `lag` apart, over places that include both extreme corners.
fn covariance(drawn: &GaussianField, block: [usize; 3], lag: [usize; 3]) -> f64 {
    const PLACES: usize = 12;
    let corner = |place: usize| {
        [0, 1, 2].map(|axis| {
            let room = COUNTS[axis] - block[axis] - lag[axis];
            if place == 1 { room } else { place * [5, 7, 11][axis] % (room + 1) }
        })
    };
    let at = |corner: [usize; 3]| {
        let own = weights(drawn, corner, block);
        let other = [0, 1, 2].map(|axis| corner[axis] + lag[axis]);
        if other == corner { dot(&own, &own) } else { dot(&own, &weights(drawn, other, block)) }
    };
    // A large block has little room, so its places repeat.
    let mut known = HashMap::new();
    let once = |corner| *known.entry(corner).or_insert_with(|| at(corner));
    (0..PLACES).map(corner).map(once).sum::<f64>() / PLACES as f64
}

fn check(field: &Field) {
    let drawn = drawn(field);
    let case = format!("{:?}, {}", field.correlation, field.theta_along);
    let mut ratios = Vec::new();
    let mut errors = Vec::new();
    let [variance, expected] =
        [covariance(&drawn, [1; 3], [0; 3]), quadrature(field, [1; 3], [0; 3])];
    ratios.push(variance / expected - 1.0);
    for block in [[3, 3, 3], [8, 1, 1], [1, 8, 1], [1, 1, 8], [8, 1, 8], COUNTS] {
        ratios.push(covariance(&drawn, block, [0; 3]) / quadrature(field, block, [0; 3]) - 1.0);
    }
    for lag in
        [1, 2, 4, 8].into_iter().flat_map(|lag| [[lag, 0, 0], [0, lag, 0], [0, 0, lag], [lag; 3]])
    {
        errors.push(
            covariance(&drawn, [1; 3], lag) / variance - quadrature(field, [1; 3], lag) / expected,
        );
    }
    println!("{case}: {} normals, {ratios:.3?}, {errors:.3?}", drawn.dimension());
    assert!(
        ratios.iter().all(|error| error.abs() < 0.05),
        "{case}: blocks' variances are off by {ratios:.3?}"
    );
    assert!(
        errors.iter().all(|error| error.abs() < 0.04),
        "{case}: correlations are off by {errors:.3?}"
    );
}

#[test]
fn subdivision_has_the_right_variances_and_correlations() {
    for theta in [6.0, 12.0, 48.0, 240_000.0] {
        check(&field(CorrelationModel::Markov, [theta; 3]));
    }
}

#[test]
fn subdivision_keeps_three_scales() {
    for theta in [[30.0, 3.0, 30.0], [20.0, 4.0, 6.0], [6.0, 16.0, 100.0], [12.0, 3.0, 1e7]] {
        check(&field(CorrelationModel::Markov, theta));
    }
}

#[test]
#[ignore = "slow"]
fn subdivision_is_sound_when_theta_is_as_small_as_a_prism() {
    for theta in [[3.0; 3], [1.0, 1.0, 2.0], [10.0, 0.25, 10.0]] {
        check(&field(CorrelationModel::Markov, theta));
    }
}

#[test]
#[ignore = "slow"]
fn the_other_models_pass_the_same_checks() {
    for model in [CorrelationModel::MarkovSeparable, CorrelationModel::Gaussian] {
        for theta in [[4.0; 3], [12.0; 3], [40.0, 4.0, 20.0], [300.0; 3], [240_000.0; 3]] {
            check(&field(model, theta));
        }
    }
}

fn normals(count: usize) -> Vec<f32> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
    (0..count).map(|_| rng.sample(StandardNormal)).collect()
}

fn sample(drawn: &GaussianField, count: usize) -> Vec<f32> {
    let mut values = vec![0.0; count];
    drawn.sample(&normals(drawn.dimension()), &mut Vec::new(), &mut values);
    values
}

#[test]
fn sampling_is_the_transpose_of_what_the_covariances_come_from() {
    let models = [CorrelationModel::Markov, CorrelationModel::MarkovSeparable].into_iter().cycle();
    for (model, corner) in models.zip([[0, 0, 0], [16, 8, 12], [5, 2, 7], [1, 6, 3]]) {
        let drawn = drawn(&field(model, [9.0, 4.0, 7.0]));
        let values = sample(&drawn, boxes(1).count());
        let by_weights = dot(&weights(&drawn, corner, [1; 3]), &normals(drawn.dimension()));
        let value = values[corner[0] + COUNTS[0] * (corner[1] + COUNTS[1] * corner[2])];
        assert!((f64::from(value) - by_weights).abs() < 1e-4, "{value} against {by_weights}");
    }
}

#[test]
fn a_huge_theta_keeps_the_small_differences_between_prisms() {
    let field = field(CorrelationModel::Markov, [240_000.0; 3]);
    let [first, second] =
        [[4, 4, 2], [4, 4, 10]].map(|corner| weights(&drawn(&field), corner, [1; 3]));
    let difference: Vec<f32> = first.iter().zip(second).map(|(a, b)| a - b).collect();
    let expected = quadrature(&field, [1; 3], [0; 3]) - quadrature(&field, [1; 3], [0, 0, 8]);
    assert!((dot(&difference, &difference) / 2.0 / expected - 1.0).abs() < 0.1);
}

#[test]
fn a_finer_mesh_gets_the_same_field_in_more_detail() {
    let field = field(CorrelationModel::Markov, [20.0, 6.0, 12.0]);
    let [coarse, fine] = [1, 2].map(boxes);
    let carried = GaussianField::in_prisms(&field, &[&coarse, &fine], &fine).unwrap();
    assert!(carried.dimension() > drawn(&field).dimension());
    let mut means = vec![0.0; coarse.count()];
    for (k, value) in sample(&carried, fine.count()).into_iter().enumerate() {
        let [columns, rows] = [2 * COUNTS[0], 2 * COUNTS[1]];
        means[k % columns / 2
            + COUNTS[0] * (k / columns % rows / 2 + COUNTS[1] * (k / (columns * rows) / 2))] +=
            value / 8.0;
    }
    let misses: Vec<f32> =
        sample(&drawn(&field), coarse.count()).iter().zip(means).map(|(a, b)| a - b).collect();
    assert!(dot(&misses, &misses) / (misses.len() as f64) < 0.01);
}
