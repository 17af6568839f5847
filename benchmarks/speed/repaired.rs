//! What supports and curved envelopes add to a realisation.

use serde_json::{Value, json};

use crate::harness::{Bench, Fallible, median};

/// The time of a run with each of two lists of settings, as the second's over the first's.
fn ratio(bench: &Bench, count: u64, [plain, other]: [&[&str]; 2]) -> Fallible<f64> {
    let pair = |_| Ok(bench.run(count, 1, other)?.seconds / bench.run(count, 1, plain)?.seconds);
    Ok(median((0..3).map(pair).collect::<Fallible<_>>()?))
}

pub fn supports(bench: &mut Bench) -> Fallible<()> {
    // The long ones reach from the face well past the slides, so that every one breaks or pulls out.
    let nails = |longest: f64| {
        let nail = |k: u32| {
            let x = 59.3 - 2.9 * f64::from(k);
            let y = 6.025 + 2.175 * f64::from(k);
            let [across, down] = [x - 2.0, (y - 0.5).min(8.0)];
            let share = (longest / across.hypot(down)).min(1.0);
            let end = [x - share * across, y - share * down];
            json!({ "line": [[x, y], end], "strength": 150, "bond": 15, "plate": 60 })
        };
        format!("slope.reinforcement={}", Value::from_iter((0..10).map(nail)))
    };
    let usual = nails(22.0);
    let nails = nails(f64::INFINITY);
    let against_plain = |nails: &str| ratio(bench, 1000, [&[], &[nails]]);
    bench.row(
        "Ten nails as long as the slope is high, against a plain realisation",
        against_plain(&usual)?,
        "times",
    );
    bench.row(
        "Ten that cross the whole section, and are twice as long",
        against_plain(&nails)?,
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

pub fn curves(bench: &mut Bench) -> Fallible<()> {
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
        let curved = in_both(soil);
        let bishop = "analysis.method=bishop";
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
