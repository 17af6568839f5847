//! The viscoplastic solver against Smith and Griffiths' program 6.4.

use slipfield_fem::{InstructionSet, Method, Settings, Soil};

use crate::cases::Case;

fn book_slope() -> Case {
    Case {
        base: -15.0,
        ..Case::uniform(
            &[[0.0, 0.0], [20.0, 0.0], [40.0, -10.0], [60.0, -10.0]],
            [15.0, 20.0, 20.0],
            1.0,
        )
    }
}

#[test]
fn displacements_and_verdicts_match_the_books_program() {
    let case = book_slope();
    let soil = case.soil(&case.mesh());
    for instruction_set in InstructionSet::available() {
        let solver =
            case.solver(&Settings { instruction_set, ..Settings::new(Method::Viscoplastic) });
        let trials = solver.try_factors(&[1.0, 1.2, 1.4, 1.5, 1.6].map(|factor| (&soil, factor)));
        for (trial, published) in trials.iter().zip([0.01711, 0.01889, 0.02115, 0.02283]) {
            assert!(
                trial.stood && (trial.max_displacement / published - 1.0).abs() < 0.01,
                "{trial:?}"
            );
        }
        assert_eq!([trials[0].iterations, trials[1].iterations], [10, 17]);
        assert!(!trials[4].stood && trials[4].iterations == 500);
    }
}

#[test]
#[ignore = "slow"]
fn a_higher_ceiling_brings_fs_up_to_the_collapse_factor() {
    let case = Case::benchmark([120.0, 160.0], 2.0);
    let with_ceiling = |iteration_ceiling| {
        case.solver(&Settings { iteration_ceiling, ..Settings::new(Method::Viscoplastic) })
            .solve_mean()
            .fs
    };
    let hasty = with_ceiling(500);
    let patient = with_ceiling(8000);
    let collapse = case.solve().fs;
    assert!(
        hasty < patient && (patient / collapse - 1.0).abs() < 0.005,
        "{hasty}, {patient}, {collapse}"
    );
}

#[test]
fn the_verdict_at_one_decides_failure_whatever_the_lane() {
    let case = Case::benchmark([61.0, 82.0], 3.0);
    let solver = case.solver(&Settings::new(Method::Viscoplastic));
    let mean = case.soil(&case.mesh());
    let scaled = |step: u8| Soil {
        cohesion: mean.cohesion.iter().map(|c| c * (0.95 + 0.005 * f32::from(step))).collect(),
        ..mean.clone()
    };
    let soils: Vec<Soil> = (0..20).map(scaled).collect();
    let solutions = solver.solve_all(&soils);
    let at_one = solver.try_factors(&soils.iter().map(|soil| (soil, 1.0)).collect::<Vec<_>>());
    assert!(at_one.iter().any(|trial| trial.stood) && at_one.iter().any(|trial| !trial.stood));
    assert!(
        solutions.iter().zip(at_one).all(|(solution, trial)| (solution.fs > 1.0) == trial.stood)
    );
    assert_eq!(solver.solve_all(&soils[13..14])[0].trials, solutions[13].trials);
}
