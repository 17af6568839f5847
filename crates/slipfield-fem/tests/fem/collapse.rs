//! The collapse solver against published values, closed forms and the cone program.

use proptest::prelude::*;
use slipfield_fem::{InstructionSet, Material, Settings, Soil, Solution, Status};
use slipfield_slope::{Mode, Slip};

use crate::cases::{Case, seeded};
use crate::solving::loaded_cases;

fn slip(solution: &Solution) -> &Slip {
    solution
        .mechanism
        .as_ref()
        .and_then(|mechanism| mechanism.slip.as_ref())
        .expect("a slip surface")
}

#[test]
fn the_papers_four_factors_and_three_clear_modes() {
    for (strengths, published, mode) in [
        ([120.0, 160.0], 1.97, Some(Mode::Deep)),
        ([45.0, 160.0], 0.89, Some(Mode::Shallow)),
        ([120.0, 30.0], 0.76, Some(Mode::Deep)),
        ([46.0, 75.0], 0.89, None),
    ] {
        let solution = Case::benchmark(strengths, 1.0).solve();
        assert_eq!(solution.status, Status::Converged);
        assert!((solution.fs - published).abs() < 0.025, "{strengths:?}: {}", solution.fs);
        assert!(mode.is_none_or(|mode| slip(&solution).mode == mode), "{strengths:?}");
    }
}

#[test]
#[ignore = "slow"]
fn refinement_converges_at_first_order_or_better() {
    for strengths in [[120.0, 160.0], [45.0, 160.0], [120.0, 30.0]] {
        let [coarse, middle, fine] =
            [2.0, 1.0, 0.5].map(|size| Case::benchmark(strengths, size).solve().fs);
        assert!(coarse > middle && middle > fine, "{strengths:?}: {coarse}, {middle}, {fine}");
        assert!(
            (coarse - middle) / (middle - fine) > 1.7,
            "{strengths:?}: {coarse}, {middle}, {fine}"
        );
    }
}

#[test]
fn a_shallow_slip_stays_in_the_weak_layer() {
    let solution = Case::benchmark([45.0, 160.0], 1.0).solve();
    let Slip { entry_x, exit_x, depth, sliding_area, .. } = *slip(&solution);
    // The strong layer comes out on the face at x = 54.
    assert!(
        (12.0..22.0).contains(&entry_x) && (exit_x - 54.0).abs() < 1.5,
        "{entry_x} to {exit_x}"
    );
    assert!((12.0..18.0).contains(&depth) && (250.0..380.0).contains(&sliding_area));
    assert!(solution.mechanism.unwrap().material_shares[0] > 0.99);
}

#[test]
fn both_faces_of_a_symmetric_dam_make_a_multiple_mechanism() {
    let dam = [[0.0, 2.0], [8.0, 2.0], [18.0, 12.0], [42.0, 12.0], [52.0, 2.0], [60.0, 2.0]];
    assert_eq!(slip(&Case::uniform(&dam, [10.0, 25.0, 20.0], 1.0).solve()).mode, Mode::Multiple);
    let mut steeper_on_the_left = dam;
    steeper_on_the_left[2][0] = 14.0;
    let solution = Case::uniform(&steeper_on_the_left, [10.0, 25.0, 20.0], 1.0).solve();
    assert_eq!(slip(&solution).mode, Mode::Toe);
    assert!((slip(&solution).exit_x - 8.0).abs() < 1.5 && slip(&solution).entry_x > 14.0);
}

#[test]
fn undrained_fs_is_in_proportion_to_strength_over_many_decades() {
    let usual = Case::benchmark([120.0, 160.0], 2.0).solve().fs;
    for scale in [0.15, 1000.0] {
        let solution = Case::benchmark([120.0 * scale, 160.0 * scale], 2.0).solve();
        assert!(
            (solution.fs / f64::from(scale) / usual - 1.0).abs() < 2e-3,
            "{scale}: {}",
            solution.fs
        );
    }
}

#[test]
fn running_out_of_iterations_is_reported() {
    let solver = Case::benchmark([120.0, 160.0], 2.0)
        .solver(&Settings { iteration_ceiling: 8, ..Settings::default() });
    assert_eq!(
        (solver.solve_mean().status, solver.solve_mean().iterations),
        (Status::NotConverged, 8)
    );
}

#[test]
fn davis_rule_weakens_the_associated_soil_by_his_factor() {
    let ground = [[0.0, 15.0], [10.0, 15.0], [24.0, 5.0], [36.0, 5.0]];
    let case = Case::uniform(&ground, [8.0, 38.0, 20.0], 1.5);
    let associated = case.exact(case.solve().fs).unwrap();
    for dilation in [0f64, 10.0, 38.0] {
        let mut settings = Settings::default();
        let tan_dilation = dilation.to_radians().tan() as f32;
        settings.materials = vec![Material { tan_dilation, ..settings.default_material() }];
        let fs = case.solver(&settings).solve_mean().fs;
        // In one soil, work_rate_by_log_factor c and tan(phi) by a factor lowers FS by the same factor.
        let [phi, psi] = [38.0, dilation].map(|angle| (angle.to_radians().tan() / fs).atan());
        let expected = associated * psi.cos() * phi.cos() / (1.0 - psi.sin() * phi.sin());
        assert!((fs / expected - 1.0).abs() < 0.003, "{dilation}: {fs} against {expected}");
    }
}

#[test]
fn steep_sand_converges_near_the_infinite_slope() {
    for run in [25.0, 10.0, 5.0] {
        let ground = [[0.0, 12.0], [8.0, 12.0], [8.0 + run, 2.0], [16.0 + run, 2.0]];
        let solution = Case::uniform(&ground, [0.0, 35.0, 19.0], 0.7).solve();
        assert_eq!(solution.status, Status::Converged);
        // No mesh has a slide as thin as the true one, so FS is a little high.
        let ratio = solution.fs / (35f64.to_radians().tan() * run / 10.0);
        assert!((0.99..1.15).contains(&ratio), "{run}: {ratio}");
    }
}

#[test]
fn a_thin_slide_in_sand_is_found_where_the_mean_soil_fails_deep() {
    let ground = [[0.0, 13.0], [8.0, 13.0], [19.0, 8.0], [30.0, 8.0]];
    let case = Case {
        tops: vec![vec![[0.0, 10.0], [30.0, 10.0]]],
        soils: vec![[0.0, 40.0, 21.0], [22.0, 0.0, 18.0]],
        ..Case::uniform(&ground, [0.0; 3], 1.0)
    };
    let mesh = case.mesh();
    let solver = case.solver(&Settings::default());
    let mut loose = case.soil(&mesh);
    loose.tan_friction.iter_mut().for_each(|tan| *tan *= 0.5);
    let found = solver.solve_all(std::slice::from_ref(&loose)).remove(0);
    assert!(slip(&solver.solve_mean()).depth > 4.0 && slip(&found).depth < 1.5);
    assert_eq!(found.status, Status::Converged);
    let exact = slipfield_cone::solve(&case.slope(), &mesh, &loose, found.fs).unwrap().fs;
    assert!(
        found.fs_lower <= exact && (found.fs / exact - 1.0).abs() < 0.005,
        "{} against {exact}",
        found.fs
    );
}

#[test]
fn a_tight_tolerance_is_met_in_frictional_soil() {
    let ground = [[0.0, 10.0], [10.0, 10.0], [20.0, 4.0], [30.0, 4.0]];
    let case = Case { water: Some(3.5), ..Case::uniform(&ground, [8.0, 24.0, 19.0], 1.0) };
    let mesh = case.mesh();
    let soils = varied_soils(&case, 3);
    let solver = case.solver(&Settings { tolerance: 1e-3, ..Settings::default() });
    for (found, soil) in solver.solve_all(&soils).into_iter().zip(&soils) {
        let exact = slipfield_cone::solve(&case.slope(), &mesh, soil, found.fs).unwrap().fs;
        assert_eq!(found.status, Status::Converged);
        assert!((found.fs / exact - 1.0).abs() < 1e-3, "{} against {exact}", found.fs);
    }
}

#[test]
fn the_ceiling_counts_the_iterations_before_a_refit() {
    let ground = [[0.0, 12.0], [8.0, 12.0], [13.0, 2.0], [21.0, 2.0]];
    let settings = Settings { iteration_ceiling: 90, ..Settings::default() };
    let solution = Case::uniform(&ground, [0.0, 35.0, 19.0], 1.0).solver(&settings).solve_mean();
    assert_eq!((solution.status, solution.iterations), (Status::NotConverged, 90));
}

/// Soils that differ enough to finish at different times.
fn varied_soils(case: &Case, count: usize) -> Vec<Soil> {
    let mesh = case.mesh();
    let vary = |index: usize| {
        let mut soil = case.soil(&mesh);
        for element in 0..mesh.elements.len() {
            let [x, y] = mesh.centre(element);
            let wave = (0.013 * index as f64 * x + 0.2 * y + index as f64).sin() as f32;
            soil.cohesion[element] *= 1.0 + 0.5 * wave;
            soil.tan_friction[element] *= 1.0 + 0.15 * wave;
            soil.unit_weight[element] *=
                if index.is_multiple_of(3) { 1.0 - 0.1 * wave } else { 1.0 };
        }
        soil
    };
    (0..count).map(vary).collect()
}

#[test]
fn a_solution_does_not_depend_on_its_lane_or_its_neighbours() {
    let frictional = Case::uniform(
        &[[0.0, 15.0], [10.0, 15.0], [30.0, 5.0], [40.0, 5.0]],
        [10.0, 20.0, 20.0],
        1.5,
    );
    for case in [Case::benchmark([120.0, 160.0], 3.0), frictional] {
        for instruction_set in InstructionSet::available() {
            let solver = case.solver(&Settings { instruction_set, ..Settings::default() });
            let mut soils = varied_soils(&case, 37);
            let mut together = solver.solve_all(&soils);
            assert_eq!(solver.solve_all(&soils[20..21])[0], together[20]);
            soils.reverse();
            together.reverse();
            assert_eq!(solver.solve_all(&soils), together);
        }
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    #[ignore = "slow"]
    fn generated_slopes_agree_with_the_cone_program(case in loaded_cases()) {
        let solution = case.solve();
        prop_assert_eq!(solution.status, Status::Converged);
        // On sand far past its angle of repose, Clarabel may fail.
        let sand_runs = solution.fs < 0.7 && case.soils.iter().any(|soil| soil[0] == 0.0);
        let exact = case.exact(solution.fs);
        prop_assert!(sand_runs || exact.is_some());
        prop_assume!(exact.is_some());
        let exact = exact.unwrap_or_default();
        prop_assert!((solution.fs - exact).abs() < 0.01 * exact.max(0.2), "{} against {exact}", solution.fs);
        prop_assert!(solution.fs_lower <= exact + 1e-4);
    }

    #[test]
    fn every_realisation_converges_even_in_sand(mut case in loaded_cases(), layer in 0..4usize) {
        let sand = &mut case.soils[layer % (case.tops.len() + 1)];
        *sand = [0.0, sand[1].max(25.0), sand[2]];
        let solver = case.solver(&Settings::default());
        let mut solutions = solver.solve_all(&varied_soils(&case, 4));
        solutions.push(solver.solve_mean());
        for solution in solutions {
            prop_assert_eq!(solution.status, Status::Converged, "{}", solution.fs);
        }
    }

    #[test]
    fn fs_survives_mirroring_shifting_and_a_change_of_units(case in loaded_cases()) {
        let fs = case.solve().fs;
        for (scale, shift) in [([-1.0, 1.0], [0.0; 2]), ([1.0; 2], [4.5e6, 1300.0]), ([3.281; 2], [0.0; 2])] {
            let moved = case.moved(scale, shift).solve().fs;
            prop_assert!((moved - fs).abs() < 0.003 * fs.max(0.2), "{scale:?}, {shift:?}: {moved} against {fs}");
        }
    }

    #[test]
    fn more_cohesion_never_lowers_fs(case in loaded_cases(), layer in 0..4usize) {
        let mut stronger = case.clone();
        stronger.soils[layer % (case.tops.len() + 1)][0] += 5.0;
        prop_assert!(stronger.solve().fs > 0.997 * case.solve().fs);
    }
}
