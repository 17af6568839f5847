//! Reading studies: `--set`, sweeps, and what is refused.

use crate::benchmark::{BENCHMARK, benchmark};
use proptest::prelude::*;
use serde_json::{Value, json};
use slipfield::{ErrorKind, Study};

fn resolved(study: &Study) -> Value {
    serde_json::from_str(&study.to_json()).expect("JSON")
}

fn refusal(text: &str, settings: &[&str]) -> String {
    let error = Study::from_json(text, settings).expect_err("a refusal");
    assert_eq!(error.kind(), ErrorKind::BadInput);
    error.to_string()
}

#[test]
fn refusals_name_the_key_the_line_and_the_cause() {
    let crossing = r#"[92, 10]] }, { "material": "upper", "top": [[0, 14], [92, 2]] }"#;
    for (from, to, expected) in [
        (
            r#""cohesion": { "mean": 160"#,
            r#""cohesoin": { "mean": 160"#,
            r#"line 13: materials.lower.cohesoin: unknown key; did you mean "cohesion"?"#,
        ),
        (
            r#""mean": 120"#,
            r#""mean": -120"#,
            "line 12: materials.upper.cohesion.mean: must not be negative",
        ),
        (r#""cov": 0.3"#, r#""cov": 30"#, "line 12: materials.upper.cohesion.cov: a COV of 30"),
        (r#""cov": 0.3"#, r#""cov": 0,3"#, "decimal comma"),
        (
            r#""cov": 0.3"#,
            r#""cov": "0,3""#,
            "line 12: materials.upper.cohesion.cov: \"0,3\" has a decimal comma",
        ),
        (r#""cov": 0.3"#, r#""cov": 0.3, "cov": 0.2"#, "line 12: the key \"cov\" is repeated"),
        (r#""cov": 0.3"#, r#""cov": 0.3, "COV": 0.2"#, "repeated in another letter case"),
        (
            r#""unit_weight": 19,"#,
            r#""unit_weight": 19, "friction_angle": 0.52,"#,
            "line 12: materials.upper.friction_angle: 0.52 looks like radians",
        ),
        (r#""unit_weight": 19,"#, "", "line 12: materials.upper.unit_weight: this key is missing"),
        ("[92, 10]] }", crossing, "line 8: slope.layers.2.top: this top crosses"),
        (
            r#", "top": [[0, 10], [92, 10]]"#,
            "",
            "line 8: slope.layers.1.top: every layer but the first",
        ),
        (
            r#""material": "lower""#,
            r#""material": "lowr""#,
            r#"line 8: slope.layers.1.material: no material is named "lowr"; did you mean "lower"?"#,
        ),
        ("[62, 4]", "[22, 4]", "line 4: slope.surface.2: the line doubles back"),
        (r#""base": 0"#, r#""base": 5"#, "line 5: slope.base: the base is above the ground"),
        (
            r#""element_size": 1"#,
            r#""element_size": 0.001"#,
            "line 16: analysis.element_size: this size gives about 1472000000 elements, and the limit is 50000",
        ),
        (
            r#""realisations": "#,
            r#""realisations": 99999999"#,
            "line 17: reliability.realisations: must be at most 100000000",
        ),
        (r#""seed": 1"#, r#""seed": 1.5"#, "line 17: reliability.seed: must be a whole number"),
        (
            "monte-carlo",
            "montecarlo",
            r#"line 17: reliability.method: unknown value "montecarlo"; did you mean "monte-carlo"?"#,
        ),
        (
            "[0.5, 2,",
            "[0.5, -2,",
            "line 18 (in the sweep): field.theta_over_height: must be above 0",
        ),
        (
            "field.theta_over",
            "feild.theta_over",
            r#"line 18 (in the sweep): feild: unknown key; did you mean "field"?"#,
        ),
        (
            r#""base": 0"#,
            &format!(r#""base": {}{}"#, "[".repeat(40), "]".repeat(40)),
            "line 5: nesting is deeper than the limit of 32",
        ),
    ] {
        assert!(BENCHMARK.contains(from), "{from}");
        let message = refusal(&BENCHMARK.replacen(from, to, 1), &[]);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_bad_setting_is_named_in_place_of_a_line() {
    for (setting, expected) in [
        ("analysis.element_sise=2", "did you mean \"element_size\"?"),
        ("slope.layers.7.material=upper", "not a place in this list of 2"),
        ("slope.layers=[]", "needs at least 1 entry"),
        ("reliability.seed", "expected PATH=VALUE"),
    ] {
        let message = refusal(BENCHMARK, &[setting]);
        assert!(
            message.starts_with(&format!("--set {setting}: ")) && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn settings_reach_lists_replace_rivals_and_make_numbers_random() {
    let study = resolved(&benchmark(&[
        "slope.layers[1].top.0.1=12",
        "field.theta=7",
        "materials.upper.unit_weight.cov=0.1",
        "name=A slope",
    ]));
    assert_eq!(study["slope"]["layers"][1]["top"][0], json!([0.0, 12.0]));
    assert_eq!(
        (&study["field"]["theta"], &study["field"]["theta_over_height"]),
        (&json!(7.0), &Value::Null)
    );
    assert_eq!(study["materials"]["upper"]["unit_weight"]["mean"], 19.0);
    assert_eq!(study["name"], "A slope");
}

#[test]
fn an_object_sweeps_every_combination_and_a_list_one_point_each() {
    let grid = benchmark(&[r#"sweep={"reliability.seed": [1, 2], "field.theta": [3, 4]}"#]);
    let listed = benchmark(&[
        r#"sweep=[{"reliability.seed": 1, "field.theta": 3}, {"reliability.seed": 1, "field.theta": 4},
        {"reliability.seed": 2, "field.theta": 3}, {"reliability.seed": 2, "field.theta": 4}]"#,
    ]);
    assert_eq!(grid.point_count(), 4);
    assert_eq!(grid.to_json(), listed.to_json());
}

#[test]
fn a_setting_wins_over_the_sweep() {
    for setting in ["field.theta_over_height=3", "field.theta=3", "field=null"] {
        assert_eq!(Study::from_json(BENCHMARK, &[setting]).unwrap().point_count(), 1, "{setting}");
    }
    assert_eq!(
        Study::from_json(BENCHMARK, &["sweep.field.theta_over_height=[1, 2]"])
            .unwrap()
            .point_count(),
        2
    );
}

#[test]
fn the_resolved_study_reads_back_as_itself() {
    let taller =
        r#"sweep=[{"slope.surface.0.1": 40}, {"field": null}, {"materials.upper.cohesion": 50}]"#;
    let study = benchmark(&["analysis.element_size=null", taller]);
    assert_eq!(Study::from_json(&study.to_json(), &[]).unwrap().to_json(), study.to_json());
    assert_eq!(
        resolved(&study)["analysis"]["element_size"],
        Value::Null,
        "this default differs by point"
    );
    assert_eq!(resolved(&study)["analysis"]["tolerance"], 0.01);
}

#[test]
fn comments_letter_case_and_quoted_numbers_change_nothing() {
    let typed = BENCHMARK
        .replace("\"cohesion\"", "/* kPa */ \"Cohesion\"")
        .replace("\"base\": 0,", "\"BASE\": \" 0 \", // rock")
        .replace("\"seed\": 1", "\"seed\": 1e0,")
        .replace("monte-carlo", "Monte-Carlo")
        .replace("\"material\": \"lower\"", "\"material\": \"Lower\"")
        .replace("field.theta_over_height\": [0.5", "Field.Theta_Over_Height\": [\"0.5\"");
    assert_eq!(
        Study::from_json(&typed, &[]).unwrap().to_json(),
        Study::from_json(BENCHMARK, &[]).unwrap().to_json()
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn damaged_text_is_read_or_refused_with_its_place(at in 0..BENCHMARK.len(), cut in 0..6usize, insert in r#"[-0-9e.,:"\[\]{}é ]{0,4}"#) {
        let text = format!("{}{insert}{}", &BENCHMARK[..at], &BENCHMARK[(at + cut).min(BENCHMARK.len())..]);
        if let Err(error) = Study::from_json(&text, &[]) {
            prop_assert!(error.to_string().starts_with("study, line "), "{error}");
        }
    }

    #[test]
    fn any_setting_is_applied_or_refused(setting in r"(slope|sweep|field|materials\.upper|é)?[.\[\]a-z01é]{0,12}=(null|1|x|\[1\]|\{\})") {
        if let Err(error) = Study::from_json(BENCHMARK, &[&setting]) {
            prop_assert_eq!(error.kind(), ErrorKind::BadInput);
        }
    }
}
