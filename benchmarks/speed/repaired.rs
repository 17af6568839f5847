//! What supports and curved envelopes add to a realisation.

use serde_json::{Value, json};

use crate::harness::{Bench, Outcome, median};

/// The time of a run with each of two lists of settings, as the second's over the first's.
fn ratio(bench: &Bench, count: u64, [plain, other]: [&[&str]; 2]) -> Outcome<f64> {
    let pair = |_| Ok(bench.run(count, 1, other)?.seconds / bench.run(count, 1, plain)?.seconds);
    Ok(median((0..3).map(pair).collect::<Outcome<_>>()?))
}

pub fn supports(bench: &mut Bench) -> Outcome<()> {
    // They reach from the face well past the slides, so that every one breaks or pulls out.
    let nail = |k: u32| {
        let (x, y) = (59.3 - 2.9 * f64::from(k), 6.025 + 2.175 * f64::from(k));
        json!({ "line": [[x, y], [2, (y - 8.0).max(0.5)]], "strength": 150, "bond": 15, "plate": 60 })
    };
    let nails = format!("slope.reinforcement={}", Value::from_iter((0..10).map(nail)));
    bench.row(
        "Ten nails against a plain realisation",
        ratio(bench, 1000, [&[], &[&nails]])?,
        "times",
    );
    let bishop = "analysis.method=bishop";
    bench.row(
        "The same by Bishop's method",
        ratio(bench, 1000, [&[bishop], &[bishop, &nails]])?,
        "times",
    );
    Ok(())
}

pub fn curves(bench: &mut Bench) -> Outcome<()> {
    let random = |mean: f64, cov: f64| json!({ "mean": mean, "cov": cov });
    let in_both = |mut soil: Value| {
        soil["unit_weight"] = 19.into();
        format!("materials={}", json!({ "upper": soil, "lower": soil }))
    };
    let straight =
        in_both(json!({ "cohesion": random(20.0, 0.3), "friction_angle": random(28.0, 0.1) }));
    let curves = [
        ("A power curve", json!({ "power_curve": { "a": random(3.0, 0.2), "b": 0.7 } })),
        (
            "Hoek-Brown",
            json!({ "hoek_brown": { "intact_strength": random(3000.0, 0.3), "gsi": random(20.0, 0.15), "mi": 8 } }),
        ),
    ];
    for (name, soil) in curves {
        let (curved, bishop) = (in_both(soil), "analysis.method=bishop");
        bench.row(
            &format!("{name} against c-phi soil"),
            ratio(bench, 600, [&[&straight], &[&curved]])?,
            "times",
        );
        bench.row(
            "That against the undrained benchmark",
            ratio(bench, 600, [&[], &[&curved]])?,
            "times",
        );
        bench.row(
            "By Bishop's method, against c-phi soil",
            ratio(bench, 300, [&[bishop, &straight], &[bishop, &curved]])?,
            "times",
        );
    }
    Ok(())
}
