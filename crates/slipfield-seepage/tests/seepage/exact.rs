//! Flows that have a closed form.

use std::f64::consts::{FRAC_PI_2, PI};

use slipfield_seepage::Flow;
use slipfield_slope::{Hydraulics, Place, Point, RetentionCurve, Seepage, Series};
use statrs::function::erf::erfc;

use crate::sections::{Section, soil};

/// The error must be within 1% on the finest of meshes that each halve the last, and fall at least
/// as fast as `order`.
fn converges(name: &str, coarsest: f64, order: f64, error: impl Fn(f64) -> f64) {
    let errors = [1.0, 0.5, 0.25].map(|share| error(share * coarsest).abs());
    let found = (errors[0] / errors[2]).log2() / 2.0;
    println!("{name}: errors {errors:.5?}, order {found:.2}");
    assert!(errors[2] < 0.01 && found > order, "{name}: {errors:?}");
}

/// The complete integral of the first kind, by the arithmetic-geometric mean.
fn elliptic(modulus: f64) -> f64 {
    let means = (0..20)
        .fold([1.0, (1.0 - modulus * modulus).sqrt()], |[a, b], _| [(a + b) / 2.0, (a * b).sqrt()]);
    FRAC_PI_2 / means[0]
}

/// Half of Pavlovsky's problem. The flow is singular at the pile's tip, so the error is of first order.
#[test]
fn under_a_sheet_pile() {
    for (depth, ratio) in [(10.0, 1.0), (15.0, 1.0), (10.0, 0.25)] {
        let angle = FRAC_PI_2 * depth / 20.0;
        let exact = f64::sqrt(ratio) * 10.0 * elliptic(angle.cos()) / (2.0 * elliptic(angle.sin()));
        let mut half = Section::block(60.0 / f64::sqrt(ratio), 20.0)
            .head(Place::Ground([0.0, 200.0]), 30.0)
            .head(Place::Line(vec![[0.0, 0.0], [0.0, 20.0 - depth]]), 25.0);
        half.soils[0].1.permeability_ratio = ratio;
        let error = |flow: Flow| (flow.states[0].outflow / exact - 1.0).abs();
        let uniform = [1.0, 0.25].map(|size| error(half.flow(size)));
        let graded = error(half.graded_flow(1.0));
        println!("sheet pile: {uniform:.4?} on uniform meshes, {graded:.4} on a graded one");
        assert!((uniform[0] / uniform[1]).log2() / 2.0 > 0.8 && graded < 0.01);
    }
}

/// Harr's closed form for the gradient beside the pile.
#[test]
fn the_exit_gradient_at_a_sheet_pile() {
    let half = Section::block(60.0, 20.0)
        .head(Place::Ground([0.0, 60.0]), 20.0)
        .head(Place::Line(vec![[0.0, 0.0], [0.0, 10.0]]), 25.0);
    let modulus = (PI / 4.0).sin();
    let exact = PI * 10.0 / (4.0 * 20.0 * elliptic(modulus) * modulus);
    let found = half.graded_flow(1.0).states[0].exit_gradient;
    assert!((found / exact - 1.0).abs() < 0.01, "{found} against {exact}");
}

/// Thiem's flow between two arcs.
#[test]
fn radial_flow() {
    let arc = |radius: f64| {
        (0..=400)
            .map(|k| (f64::from(k) * PI / 800.0).sin_cos())
            .map(|(sin, cos)| [radius * cos, radius * sin])
            .collect::<Vec<Point>>()
    };
    let quarter = Section::block(32.0, 32.0)
        .covered()
        .head(Place::Line(arc(10.0)), 130.0)
        .head(Place::Line(arc(30.0)), 110.0);
    let exact = FRAC_PI_2 * 20.0 / 3f64.ln();
    converges("Thiem", 2.0, 1.2, |size| quarter.flow(size).states[0].outflow / exact - 1.0);
}

/// Charny's discharge is exact with no flow over the water table, which the default front nears.
#[test]
fn a_square_dam() {
    let dam = Section::block(10.0, 10.0).head(Place::Side(0), 10.0).head(Place::Side(1), 2.0);
    converges("Charny", 0.5, 0.8, |size| dam.flow(size).states[0].outflow / 4.8 - 1.0);
}

/// Bedding at an angle to a uniform gradient, which takes links of both signs.
#[test]
fn tilted_bedding() {
    let angle = 0.5f64;
    let ratio = 0.1;
    let [xx, xy, yy] = [
        angle.cos().powi(2) + ratio * angle.sin().powi(2),
        (1.0 - ratio) * angle.sin() * angle.cos(),
        angle.sin().powi(2) + ratio * angle.cos().powi(2),
    ];
    // Level flow has these equipotentials, and so meets the sealed ground and base.
    let equipotential = |x: f64| Place::Line(vec![[x, 0.0], [x + 4.0 * xy / yy, 4.0]]);
    let mut strip = Section::block(20.0, 4.0)
        .covered()
        .head(equipotential(2.0), 30.0)
        .head(equipotential(12.0), 20.0);
    strip.soils[0].1.permeability_ratio = ratio;
    strip.soils[0].1.bedding_angle = angle;
    let found = strip.flow(0.5).states[0].outflow;
    assert!((found / (4.0 * (xx - xy * xy / yy)) - 1.0).abs() < 1e-6, "{found}");
}

fn column() -> Section {
    let mut column = Section::block(10.0, 100.0);
    column.soils[0].1 = soil(RetentionCurve::Exponential { alpha: 0.1 });
    column.soils[0].1.drainable_porosity = 0.34;
    column.seepage.drains.push(vec![[0.0, 0.0], [10.0, 0.0]]);
    column
}

/// Gardner's steady profile.
#[test]
fn steady_rain_over_a_water_table() {
    let mut column = column();
    column.seepage.rain = Series::constant(0.1);
    let exact = 10.0 * (0.1 + 0.9 * (-2f64).exp()).ln();
    converges("steady rain", 5.0, 1.7, |size| {
        (column.flow(size).states[0].heads.at([5.0, 20.0]) - 20.0) / exact - 1.0
    });
}

/// Srivastava and Yeh's (1991) series. Backward Euler errs as the root of the tolerance.
#[test]
fn a_storm_over_a_water_table() {
    let mut column = column();
    column.seepage.rain = Series(vec![[0.0, 0.1], [0.0, 0.9]]);
    column.seepage.times = vec![10.0, 20.0, 50.0];
    let root = |n: i32| {
        (0..60).fold((f64::from(n) - 0.25) * PI / 10.0, |l: f64, _| {
            (f64::from(n) * PI - (2.0 * l).atan()) / 10.0
        })
    };
    let exact = |z: f64, time: f64| {
        let z = 0.1 * z;
        let t = 0.1 * time / 0.34;
        let sum: f64 = (1..200)
            .map(root)
            .map(|l| (l * z).sin() * (10.0 * l).sin() * (-l * l * t).exp() / (6.0 + 20.0 * l * l))
            .sum();
        10.0 * (0.9 + 0.1 * (-z).exp() - 3.2 * ((10.0 - z) / 2.0 - t / 4.0).exp() * sum).ln()
    };
    assert!((exact(50.0, 10.0) + 14.190).abs() < 1e-3);
    let worst = |tolerance: f64| {
        let mut column = column.clone();
        column.seepage.tolerance = tolerance;
        let states = column.flow(0.5).states.into_iter().zip(&column.seepage.times);
        let errors = states.flat_map(|(state, &time)| {
            [50.0, 75.0, 100.0].map(|z| (state.heads.at([5.0, z]) - z) / exact(z, time) - 1.0)
        });
        errors.map(f64::abs).fold(0.0, f64::max)
    };
    let errors = [16.0, 1.0, 1.0 / 16.0].map(|share| worst(share * Seepage::TOLERANCE));
    println!("storm: errors {errors:.4?}");
    assert!(errors[2] < 0.01 && errors[0] > 9.0 * errors[2], "{errors:?}");
}

/// Ferris's solution, with errors as a share of the step.
#[test]
fn a_step_in_a_confined_aquifer() {
    let mut aquifer = Section::block(100.0, 5.0)
        .covered()
        .varying_head(Place::Side(0), &[[0.0, 10.0], [0.0, 15.0]]);
    aquifer.soils[0] =
        (4.0, Hydraulics { specific_storage: 6.24, drainable_porosity: 0.3, ..Default::default() });
    aquifer.seepage.times = vec![6.0, 60.0, 600.0];
    let flow = aquifer.flow(0.5);
    for (state, time) in flow.states.iter().zip(&aquifer.seepage.times) {
        let error = |x: f64| {
            ((state.heads.at([x, 2.0]) - 10.0) / 5.0 - erfc(x / (4.0 * 4.0 / 6.24 * time).sqrt()))
                .abs()
        };
        let worst = (0..100).map(f64::from).map(error).fold(0.0, f64::max);
        println!("Ferris at {time} after {} steps: {worst:.4}", flow.steps);
        assert!(worst < 0.01);
    }
}

/// Terzaghi's column, drained at the top, with errors as a share of the first excess head.
#[test]
fn a_consolidating_column() {
    let mut column =
        Section::block(0.2, 1.0).varying_head(Place::Ground([0.0, 0.2]), &[[0.0, 3.0], [0.0, 2.0]]);
    column.soils[0] = (
        1e-5,
        Hydraulics { specific_storage: 0.0981, drainable_porosity: 0.3, ..Default::default() },
    );
    column.seepage.times = vec![200.0, 1000.0, 3000.0, 10_000.0];
    let flow = column.flow(0.025);
    for (state, time) in flow.states.iter().zip(&column.seepage.times) {
        let exact = |depth: f64| {
            (0..200)
                .map(|m| f64::from(2 * m + 1) * FRAC_PI_2)
                .map(|m| 2.0 / m * (m * depth).sin() * (-m * m * 1e-5 * time / 0.0981).exp())
                .sum::<f64>()
        };
        let error = |depth: f64| (state.heads.at([0.1, 1.0 - depth]) - 2.0 - exact(depth)).abs();
        let worst = (0..=20).map(|k| error(f64::from(k) / 20.0)).fold(0.0, f64::max);
        println!("Terzaghi at {time} after {} steps: {worst:.4}", flow.steps);
        assert!(worst < 0.01);
    }
}
