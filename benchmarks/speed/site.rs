//! From soundings to a fit, against their number.

use std::fmt::Write;

use crate::harness::{Bench, Cost, Fallible, median};

const READINGS: u32 = 2000;
const SPACING: f64 = 0.02;
/// The field is a sum of so many waves.
const WAVES: u32 = 200;

pub fn scaling(bench: &mut Bench) -> Fallible<()> {
    let few = cost(bench, 5)?;
    let many = cost(bench, 50)?;
    bench.row("`soundings` and `fit`, 50 soundings of 2,000 readings", many.seconds, "s");
    bench.row("That against 5 soundings", many.seconds / few.seconds, "times");
    bench.row("Peak memory of those", many.peak_megabytes, "MB");
    Ok(())
}

fn cost(bench: &Bench, count: u32) -> Fallible<Cost> {
    let names: Vec<String> = (0..count).map(|number| format!("{number}.gef")).collect();
    for (number, name) in (0..).zip(&names) {
        std::fs::write(bench.path(name), gef(number)?)?;
    }
    let mut read = vec!["soundings", "--force"];
    read.extend("--section 1000,0,2000,0 --nkt 15 --unit-weight 17".split(' '));
    read.extend(names.iter().map(String::as_str));
    let fit: Vec<&str> =
        "fit soundings.csv --column cohesion --x x --y y --sounding sounding".split(' ').collect();
    let both = |_| Ok([bench.command(&read, &[])?, bench.command(&fit, &[])?]);
    let costs: Vec<[Cost; 2]> = (0..3).map(both).collect::<Fallible<_>>()?;
    Ok(Cost {
        seconds: median(costs.iter().map(|[read, fit]| read.seconds + fit.seconds).collect()),
        peak_megabytes: costs[0][0].peak_megabytes.max(costs[0][1].peak_megabytes),
    })
}

/// A number from 0 to 1 that seems random. Each `root` gives another sequence.
fn scattered(number: u32, root: f64) -> f64 {
    (f64::from(number + 1) * root.sqrt()).fract()
}

/// The soundings stand unevenly, and on uneven ground, so that they share no lags by chance.
fn gef(number: u32) -> Fallible<String> {
    let x = 10.0 * f64::from(number) + 6.0 * scattered(number, 2.0);
    let ground = 2.0 * scattered(number, 3.0);
    let mut text = format!(
        "#GEFID= 1,1,0\n#COLUMNINFO= 1, m, length, 1\n#COLUMNINFO= 2, MPa, qc, 2\n#XYID= 31000, {:.2}, 1\n#ZID= 31000, {ground:.2}\n#EOH=\n",
        1000.0 + x
    );
    for depth in (1..=READINGS).map(|reading| SPACING * f64::from(reading)) {
        // Cauchy's frequencies give a Markov field, and a window of 10 cm damps the high ones.
        let wave = |k: u32| {
            let cauchy = |root| (std::f64::consts::PI * (scattered(k, root) - 0.5)).tan();
            let across = cauchy(5.0) / 15.0;
            let up = 2.0 * cauchy(7.0);
            let phase = across * x + up * (ground - depth) + 7.0 * scattered(k, 11.0);
            phase.cos() * (0.05 * up).sin() / (0.05 * up)
        };
        let normal = (0..WAVES).map(wave).sum::<f64>() * (2.0 / f64::from(WAVES)).sqrt();
        let qc = 15.0 * 50.0 * (0.25 * normal).exp() + 17.0 * depth;
        writeln!(text, "{depth:.2} {:.3}", qc / 1000.0)?;
    }
    Ok(text)
}
