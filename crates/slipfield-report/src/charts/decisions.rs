//! Charts for decisions: a hazard, a survived state, a design, Newmark's displacement and the next sounding.

use slipfield_slope::Point;

use super::Estimate;
use super::chart::{COLOURS, Chart, Mark};

/// Beta at some value of what is plotted along x.
pub struct Reliability {
    /// The value.
    pub x: f64,
    /// The reliability index; none if no realisation failed, or all did.
    pub beta: Option<f64>,
    /// The least and the greatest that beta may be, which may be infinite.
    pub interval: [f64; 2],
}

/// A curve of probabilities with its intervals, without those that a scale of logarithms cannot show.
fn add_estimates(chart: &mut Chart, estimates: &[Estimate], colour: &'static str, name: &str) {
    let seen = || estimates.iter().filter(|own| own.pf > 0.0);
    let edge = |end: usize| {
        seen().filter_map(move |own| Some([own.x, own.interval?[end].max(own.pf / 10.0)]))
    };
    chart.logarithmic[1] = true;
    chart.add(Mark::Band(edge(0).chain(edge(1).rev()).collect()), colour, "");
    chart.add(Mark::Line(seen().map(|own| [own.x, own.pf]).collect()), colour, name);
}

/// `exceedance` and `shares` are each at the levels of the `fragility` curve.
pub fn hazard(label: &str, fragility: &[Estimate], exceedance: &[f64], shares: &[f64]) -> String {
    let mut curves = Chart::new(label, "Probability");
    add_estimates(&mut curves, fragility, COLOURS[0], "of failure at the level");
    let unseen = fragility.iter().filter(|own| own.pf == 0.0);
    curves.add(
        Mark::Arrows(unseen.filter_map(|own| Some([own.x, own.interval?[1]])).collect()),
        COLOURS[0],
        "",
    );
    let passed = fragility.iter().zip(exceedance).map(|(own, &chance)| [own.x, chance]);
    curves.add(
        Mark::Dashed(passed.filter(|point| point[1] > 0.0).collect()),
        COLOURS[1],
        "of a higher level",
    );
    let closest =
        fragility.windows(2).map(|pair| pair[1].x - pair[0].x).fold(f64::INFINITY, f64::min);
    let bar = |(own, share): (&Estimate, &f64)| {
        [[own.x - 0.4 * closest, 0.0], [own.x + 0.4 * closest, 100.0 * share]]
    };
    let mut bars = Chart::new(label, "Share of the failures nearest each level (%)");
    bars.add(Mark::Bars(fragility.iter().zip(shares).map(bar).collect()), COLOURS[0], "");
    Chart::page("Over the hazard", &[curves, bars])
}

/// The probability of being under each FS, before and after a survived state is allowed for.
pub fn survival(before: &[Estimate], after: &[Estimate]) -> String {
    let mut chart = Chart::new("FS", "Probability of a lower FS");
    add_estimates(&mut chart, before, COLOURS[1], "before");
    add_estimates(&mut chart, after, COLOURS[0], "given that it stood");
    Chart::page("What the survived state rules out", &[chart])
}

/// `found` is the interval of the value that meets the `target`.
pub fn design(label: &str, trials: &[Reliability], target: f64, found: Option<[f64; 2]>) -> String {
    let mut chart = Chart::new(label, "Beta with its 95% interval");
    let points: Vec<Point> = trials.iter().filter_map(|own| Some([own.x, own.beta?])).collect();
    let drawn = trials.iter().flat_map(|own| own.interval).filter(|beta| beta.is_finite());
    let [least, most] = [f64::min, f64::max].map(|pick| drawn.clone().fold(target, pick));
    if let Some([low, high]) = found {
        let outline = vec![[low, least], [high, least], [high, most], [low, most]];
        chart.add(Mark::Band(outline), COLOURS[2], "values that may meet it");
    }
    chart.add(
        Mark::Dashed(trials.iter().map(|own| [own.x, target]).collect()),
        COLOURS[1],
        "target",
    );
    for own in trials {
        chart.add(
            Mark::Line(own.interval.map(|beta| [own.x, beta.clamp(least, most)]).into()),
            COLOURS[0],
            "",
        );
    }
    chart.add(Mark::Line(points.clone()), COLOURS[0], "");
    chart.add(Mark::Dots(points), COLOURS[0], "trials");
    Chart::page("Design", &[chart])
}

/// The record with the mean yield coefficient to each side, and the probability of passing each displacement.
pub fn newmark(
    record: &[Point],
    yield_coefficient: Option<f64>,
    label: &str,
    passed: &[Estimate],
) -> String {
    let mut motion = Chart::new("time (s)", "Acceleration (g)");
    motion.add(Mark::Line(record.into()), COLOURS[0], "");
    for (sign, name) in [(1.0, "mean yield coefficient"), (-1.0, "")] {
        let ends = record.first().into_iter().chain(record.last());
        let level = ends.filter_map(|end| Some([end[0], sign * yield_coefficient?]));
        motion.add(Mark::Dashed(level.collect()), COLOURS[1], name);
    }
    let mut chances = Chart { logarithmic: [true; 2], ..Chart::new(label, "Probability of more") };
    add_estimates(&mut chances, passed, COLOURS[0], "");
    Chart::page("Newmark's displacement", &[motion, chances])
}

/// `ranked` are each place's x and its share of information, from the best. `taken` are the x of the soundings so far.
pub fn drill(ranked: &[Point], ground: &[Point], taken: &[f64]) -> String {
    let mut points: Vec<Point> = ranked.iter().map(|&[x, share]| [x, 100.0 * share]).collect();
    let best: Vec<Point> = points.first().copied().into_iter().collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let sides = || ground.first().into_iter().chain(ground.last());
    let mut worth = Chart::new("x", "Uncertainty about failure that one more sounding removes (%)");
    worth.add(Mark::Line(sides().map(|side| [side[0], 0.0]).collect()), COLOURS[4], "");
    worth.add(Mark::Line(points.clone()), COLOURS[0], "");
    worth.add(Mark::Dots(points), COLOURS[0], "");
    worth.add(Mark::Dots(best.clone()), COLOURS[1], "best");
    let on_ground = |x: f64| {
        let [a, b] = *ground
            .windows(2)
            .find(|pair| pair[0][0] < pair[1][0] && (pair[0][0]..=pair[1][0]).contains(&x))?
        else {
            return None;
        };
        Some([x, a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0])])
    };
    let mut section = Chart::new("x", "Ground");
    section.add(Mark::Line(ground.into()), COLOURS[4], "");
    section.add(
        Mark::Arrows(taken.iter().filter_map(|&x| on_ground(x)).collect()),
        COLOURS[0],
        if taken.is_empty() { "" } else { "taken" },
    );
    section.add(
        Mark::Arrows(best.iter().filter_map(|best| on_ground(best[0])).collect()),
        COLOURS[1],
        "next",
    );
    Chart::grid("Where to drill", &[worth, section], 1)
}
