//! The parts of the library that the commands wrap, called as another program would call them.

use std::ops::ControlFlow;

use slipfield::{ErrorKind, FitOptions, MapOptions, ReportOptions, RunOptions, SeepOptions, Study};

#[test]
fn a_program_goes_from_an_imported_file_to_a_map_and_a_report() {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("p64.dat");
    let results = folder.path().join("p64.h5");
    let program_64 = "20 20 20 10 5\n20 10 10 5\n1\n0 50 0 20 1e5 0.3\n0.0001 500\n1\n1.0\n";
    std::fs::write(&data, program_64).unwrap();
    let imported = slipfield::import(&data).unwrap();
    let material = imported.study["materials"].as_object().unwrap().keys().next().unwrap();
    let random = format!(r#"materials.{material}.cohesion={{"mean": 50, "cov": 0.3}}"#);
    let settings = [&random, "analysis.method=bishop", "reliability.realisations=20"];
    let study = Study::from_json(&imported.to_json(), &settings).unwrap();

    let check = slipfield::check(&study, 0).unwrap();
    assert_eq!((check.height, check.estimated_evaluations), (Some(10.0), 20));
    assert!(check.to_svg().unwrap().unwrap().contains("<svg"));
    assert_eq!(slipfield::check(&study, 1).unwrap_err().kind(), ErrorKind::BadInput);

    slipfield::run(&study, &RunOptions::new(&results), |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(slipfield::map(&results, &MapOptions::default()).unwrap().count(), 20);
    assert!(slipfield::report(&results, &ReportOptions::default()).unwrap().contains("Results"));
}

#[test]
fn a_program_fits_a_column() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("tests.csv");
    let rows: String = (21..40).map(|value| format!("{value}\n")).collect();
    std::fs::write(&table, format!("cohesion\n{rows}")).unwrap();
    let fit = slipfield::fit(&table, &FitOptions::new("cohesion")).unwrap();
    assert!((fit.mean - 30.0).abs() < 1e-9);
}

#[test]
fn an_import_with_a_loss_fails_unless_the_loss_is_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let data = folder.path().join("p64.dat");
    let with_water = "20 20 20 10 5\n20 10 10 5\n1\n0 50 0 20 1e5 0.3\n0.0001 500\n1\n1.0\n9.81\n";
    std::fs::write(&data, with_water).unwrap();
    assert_eq!(slipfield::import(&data).unwrap_err().kind(), ErrorKind::BadInput);
    let mut options = slipfield::ImportOptions::default();
    options.accept_loss = true;
    let imported = slipfield::import_with(&data, &options).unwrap();
    assert!(imported.study["left_out"][0].as_str().unwrap().starts_with("line 8"));
}

#[test]
fn a_flow_is_drawn_on_another_thread_after_its_study_has_gone() {
    let bank = r#"{
        "slope": {
            "surface": [[0, 5], [10, 5], [20, 0], [30, 0]], "base": -3, "layers": [{"material": "sand"}],
            "water": {"seepage": {"sides": {"left": 4, "right": 0}}}
        },
        "materials": {"sand": {"unit_weight": 20, "friction_angle": 35, "permeability": 1}}
    }"#;
    let study = Study::from_json(bank, &[]).unwrap();
    let flow = slipfield::seep(&study, &SeepOptions::default()).unwrap();
    drop(study);
    let caption = format!("discharge {:.3e}", flow.state.discharge);
    // A program may share a flow between threads, and across a caught panic.
    let draw = || std::panic::catch_unwind(|| flow.to_svg()).unwrap();
    assert!(std::thread::scope(|scope| scope.spawn(draw).join().unwrap()).contains(&caption));
}
