//! Soundings in plan, and each one's strength against its level.

use slipfield_slope::Point;

use super::chart::{COLOURS, Chart, Mark};

const COLUMNS: usize = 4;
const MOST_CONES: usize = 59;
/// In characters. A longer one would run into the next chart.
const LONGEST_TITLE: usize = 18;
/// A cone is drawn through about so many of its readings.
const MOST_POINTS: usize = 1500;
/// Strengths are on a logarithmic scale if the greatest is so many times their lowest tenth.
const WIDE_RANGE: f64 = 15.0;
/// A gap of so many times the usual spacing breaks the line.
const GAP: f64 = 3.0;

/// One sounding. Each list has strengths with their levels, from the top down.
#[derive(Debug, Clone)]
pub struct StrengthProfile {
    /// Its title.
    pub name: String,
    /// Its distance along the section, and off it.
    pub plan: Option<Point>,
    /// A cone's readings where the soil is undrained.
    pub clay: Vec<Point>,
    /// A cone's readings where the soil drains.
    pub sand: Vec<Point>,
    /// Vane and triaxial tests.
    pub tests: Vec<Point>,
}

/// The plan, every single test together, and then each cone.
pub fn soundings(profiles: &[StrengthProfile]) -> String {
    let mut charts = Vec::new();
    let places: Vec<Point> = profiles.iter().filter_map(|profile| profile.plan).collect();
    if places.len() > 1 {
        let mut plan = Chart::new("x (m)", "Off the section (m)");
        plan.add(
            Mark::Dashed(places.iter().map(|place| [place[0], 0.0]).collect()),
            COLOURS[4],
            "section",
        );
        plan.add(Mark::Dots(places), "#222", "");
        charts.push(plan);
    }
    let tests: Vec<Point> = profiles.iter().flat_map(|profile| profile.tests.clone()).collect();
    if !tests.is_empty() {
        let mut chart = against_level("Vane and triaxial", &tests);
        chart.add(Mark::Dots(tests), COLOURS[2], "");
        charts.push(chart);
    }
    let cones = profiles.iter().filter(|profile| profile.clay.len() + profile.sand.len() > 0);
    charts.extend(cones.clone().take(MOST_CONES).map(cone));
    let more = cones.count().saturating_sub(MOST_CONES);
    charts.extend((more > 0).then(|| Chart::new("", &format!("{more} more are not drawn"))));
    Chart::grid("Soundings", &charts, COLUMNS)
}

fn against_level(title: &str, points: &[Point]) -> Chart {
    let mut strengths: Vec<f64> = points.iter().map(|point| point[0]).collect();
    strengths.sort_by(f64::total_cmp);
    let title: String = title.chars().take(LONGEST_TITLE).collect();
    let mut chart = Chart::new("su (kPa)", &format!("{title}: y (m)"));
    chart.logarithmic[0] =
        strengths[strengths.len() - 1] > WIDE_RANGE * strengths[strengths.len() / 10];
    chart
}

fn cone(profile: &StrengthProfile) -> Chart {
    let mut all = [&profile.clay[..], &profile.sand[..]].concat();
    all.sort_by(|a, b| b[1].total_cmp(&a[1]));
    let mut chart = against_level(&profile.name, &all);
    let mut gaps: Vec<f64> = all.windows(2).map(|pair| pair[0][1] - pair[1][1]).collect();
    gaps.sort_by(f64::total_cmp);
    let widest = GAP * gaps.get(gaps.len() / 2).unwrap_or(&0.0);
    let stride = all.len().div_ceil(MOST_POINTS);
    for (points, colour, name) in
        [(&profile.clay, COLOURS[0], "clay"), (&profile.sand, COLOURS[1], "sand")]
    {
        for (number, run) in points.chunk_by(|a, b| a[1] - b[1] <= widest).enumerate() {
            let thinned = run.iter().step_by(stride).chain(run.last()).copied().collect();
            let is_named = number == 0 && !profile.sand.is_empty();
            chart.add(Mark::Line(thinned), colour, if is_named { name } else { "" });
        }
    }
    chart
}
