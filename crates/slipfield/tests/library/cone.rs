//! Random fields, solved on every instruction set and by Clarabel on the same mesh.

use crate::benchmark::benchmark;
use rayon::prelude::*;
use slipfield::factor_of_safety;
use slipfield::internal::Problem;
use slipfield_fem::{InstructionSet, Settings, Soil, Solver, Status};

/// Compares the first realisations, and those among the first `searched` that are nearest failure.
fn compare(settings: &[&str], first: u64, searched: u64, near_failure: usize) {
    let problem = Problem::new(&benchmark(settings)).expect("a problem");
    let solver = |settings: &Settings| {
        Solver::new(&problem.slope, &problem.mesh, &problem.mean_soil, settings).expect("a solver")
    };
    let mut soils: Vec<Soil> = (0..first + searched).map(|index| problem.soil(index)).collect();
    let mut guesses: Vec<f64> =
        solver(&problem.settings).solve_all(&soils).iter().map(|solution| solution.fs).collect();
    let near = (first as usize..soils.len())
        .filter(|&k| (guesses[k] - 1.0).abs() < 0.02)
        .take(near_failure);
    let chosen: Vec<usize> = (0..first as usize).chain(near).collect();
    assert_eq!(
        chosen.len(),
        first as usize + near_failure,
        "too few realisations are near failure"
    );
    (soils, guesses) = chosen.iter().map(|&k| (soils[k].clone(), guesses[k])).unzip();

    let solve = |(soil, &guess): (&Soil, &f64)| {
        slipfield_cone::solve(&problem.slope, &problem.mesh, soil, guess)
            .expect("a cone solution")
            .fs
    };
    let exact: Vec<f64> = soils.par_iter().zip(&guesses).map(solve).collect();
    for instruction_set in InstructionSet::available() {
        let solutions =
            solver(&Settings { instruction_set, ..problem.settings.clone() }).solve_all(&soils);
        let mut errors = Vec::new();
        let mut worst_near_one = 0f64;
        let mut bound_excess = f64::MIN;
        for (solution, &exact) in solutions.iter().zip(&exact) {
            assert_eq!(solution.status, Status::Converged);
            let error = (solution.fs / exact - 1.0).abs();
            errors.push(error);
            worst_near_one =
                worst_near_one.max(if (exact - 1.0).abs() < 0.02 { error } else { 0.0 });
            bound_excess = bound_excess.max(solution.fs_lower - exact);
        }
        errors.sort_by(f64::total_cmp);
        let median = errors[errors.len() / 2];
        let worst = errors[errors.len() - 1];
        println!(
            "{settings:?} {instruction_set:?}: median {median:.5}, worst {worst:.5}, near one {worst_near_one:.5}, bound {bound_excess:+.5}"
        );
        assert!(median < 0.003 && worst < 0.01 && worst_near_one < 0.0025 && bound_excess < 1e-4);
    }
}

#[test]
fn the_benchmark() {
    compare(&[], 12, 0, 0);
}

#[test]
#[ignore = "slow"]
fn the_benchmark_made_weak_enough_to_fail() {
    compare(
        &[
            "materials.upper.cohesion.mean=70",
            "materials.lower.cohesion.mean=85",
            "field.theta_over_height=2",
        ],
        4,
        150,
        8,
    );
}

#[test]
#[ignore = "slow"]
fn one_variable_per_layer_with_a_wide_spread() {
    compare(
        &[
            "field=null",
            "materials.upper.cohesion.cov=0.6",
            "materials.lower.cohesion.cov=0.6",
            "analysis.element_size=2",
        ],
        12,
        400,
        6,
    );
}

#[test]
#[ignore = "slow"]
fn random_cohesion_friction_and_weight() {
    let silt = r#"materials.upper={"unit_weight": {"mean": 19, "cov": 0.1}, "cohesion": {"mean": 12, "cov": 0.3}, "friction_angle": {"mean": 25, "cov": 0.15}}"#;
    compare(&[silt, "analysis.element_size=2"], 6, 100, 4);
}

#[test]
#[ignore = "slow"]
fn sand_with_a_minimum_depth() {
    let sand = r#"materials.upper={"unit_weight": 19, "friction_angle": 42}"#;
    let study = benchmark(&[sand, "analysis.element_size=2", "analysis.minimum_depth=5"]);
    let problem = Problem::new(&study).unwrap();
    let fs = factor_of_safety(&study).unwrap().fs;
    let exact =
        slipfield_cone::solve(&problem.slope, &problem.mesh, &problem.mean_soil, fs).unwrap().fs;
    // The cone program keeps the cohesion that was lent to the skin.
    assert!(fs < exact, "{fs} against {exact}");
    // The skin slide, which the minimum depth rules out, has tan(phi) over the face's 3 in 4.
    assert!(fs > 1.02 * 42f64.to_radians().tan() / 0.75, "{fs}");
    // Elements slide deeper than the minimum here, and so are 4% over Bishop even when graded.
    let graded = benchmark(&[sand, "analysis.element_size=null", "analysis.minimum_depth=5"]);
    let warnings = factor_of_safety(&graded).unwrap().warnings.concat();
    assert!(warnings.contains("exactly analysis.minimum_depth"), "{warnings}");
}
