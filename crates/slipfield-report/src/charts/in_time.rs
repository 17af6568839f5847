//! Results against the time of a transient flow.

use slipfield_slope::Point;

use super::chart::{COLOURS, Chart, Mark};

/// A named value at each time.
pub type History<'a> = (&'a str, Vec<Point>);

/// One chart for each label, side by side.
pub fn in_time(charts: Vec<(&str, Vec<History>)>) -> String {
    let chart = |(label, histories): (&str, Vec<History>)| {
        let mut chart = Chart::new("time", label);
        for ((name, mut points), colour) in histories.into_iter().zip(COLOURS.into_iter().cycle()) {
            points.retain(|point| point[1].is_finite());
            chart.add(Mark::Line(points.clone()), colour, name);
            chart.add(Mark::Dots(points), colour, "");
        }
        chart
    };
    Chart::page("Against time", &charts.into_iter().map(chart).collect::<Vec<_>>())
}
