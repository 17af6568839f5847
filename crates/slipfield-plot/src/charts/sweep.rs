//! pf against a swept value.

use slipfield_slope::Point;

use super::Estimate;
use super::bins::range;
use super::chart::{COLOURS, Chart, Mark};

/// Values that span more than this ratio are spaced by their logarithms.
const WIDE_RATIO: f64 = 20.0;

/// The points that share every other swept value.
pub struct Curve {
    /// For the legend.
    pub name: String,
    /// In any order.
    pub estimates: Vec<Estimate>,
    /// The same, extrapolated to a fine mesh, for those that have been.
    pub refined: Vec<Estimate>,
}

/// `label` names the swept value.
pub fn sweep(label: &str, curves: Vec<Curve>) -> String {
    let xs = curves.iter().flat_map(|curve| &curve.estimates).map(|estimate| estimate.x);
    let [least, most] = range(xs).unwrap_or_default();
    let mut chart = Chart {
        logarithmic: [least > 0.0 && most > WIDE_RATIO * least, true],
        ..Chart::new(label, "pf with its 95% interval; a triangle is an upper limit")
    };
    for (Curve { name, mut estimates, mut refined }, colour) in
        curves.into_iter().zip(COLOURS.into_iter().cycle())
    {
        refined.retain(|estimate| estimate.pf > 0.0);
        refined.sort_by(|a, b| a.x.total_cmp(&b.x));
        let edge = |end: usize| {
            let floored = move |estimate: &Estimate| {
                Some([estimate.x, estimate.interval?[end].max(estimate.pf / 10.0)])
            };
            refined.iter().filter_map(floored)
        };
        if !refined.is_empty() {
            let label = if name.is_empty() { "refined".into() } else { format!("{name}, refined") };
            chart.add(Mark::Band(edge(0).chain(edge(1).rev()).collect()), colour, "");
            chart.add(
                Mark::Line(refined.iter().map(|estimate| [estimate.x, estimate.pf]).collect()),
                colour,
                &label,
            );
        }
        let name = if name.is_empty() && !refined.is_empty() { "this mesh".into() } else { name };
        estimates.sort_by(|a, b| a.x.total_cmp(&b.x));
        let (seen, unseen): (Vec<_>, Vec<_>) =
            estimates.into_iter().partition(|estimate| estimate.pf > 0.0);
        for Estimate { x, interval, .. } in &seen {
            if let Some(ends) = interval {
                chart.add(Mark::Line(ends.map(|pf| [*x, pf]).into()), colour, "");
            }
        }
        let limits = unseen.iter().filter_map(|estimate| Some([estimate.x, estimate.interval?[1]]));
        chart.add(Mark::Arrows(limits.collect()), colour, "");
        let points: Vec<Point> = seen.iter().map(|estimate| [estimate.x, estimate.pf]).collect();
        chart.add(Mark::Dashed(points.clone()), colour, "");
        chart.add(Mark::Dots(points), colour, &name);
    }
    Chart::page("pf over the sweep", &[chart])
}
