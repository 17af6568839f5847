//! pf against a swept value.

use slipfield_slope::Point;

use super::Estimate;
use super::bins::range;
use super::chart::{COLOURS, Chart, Mark};

/// Values that span more than this ratio are spaced by their logarithms.
const WIDE_RATIO: f64 = 20.0;

/// The points that share every other swept value.
pub struct Curve {
    /// Its name in the legend.
    pub name: String,
    /// The estimates of pf, in any order.
    pub estimates: Vec<Estimate>,
    /// The estimates on the study's own mesh, for the points that allow for its error.
    pub on_mesh: Vec<Estimate>,
}

/// `label` names the swept value.
pub fn sweep(label: &str, curves: Vec<Curve>) -> String {
    let xs = curves.iter().flat_map(|curve| &curve.estimates).map(|estimate| estimate.x);
    let [least, most] = range(xs).unwrap_or_default();
    let mut chart = Chart {
        logarithmic: [least > 0.0 && most > WIDE_RATIO * least, true],
        ..Chart::new(label, "pf with its 95% interval; a triangle is an upper limit")
    };
    for (Curve { name, mut estimates, mut on_mesh }, colour) in
        curves.into_iter().zip(COLOURS.into_iter().cycle())
    {
        on_mesh.retain(|estimate| estimate.pf > 0.0);
        on_mesh.sort_by(|a, b| a.x.total_cmp(&b.x));
        let name = if name.is_empty() && !on_mesh.is_empty() { "pf".into() } else { name };
        if !on_mesh.is_empty() {
            let points = on_mesh.iter().map(|estimate| [estimate.x, estimate.pf]);
            chart.add(Mark::Dashed(points.collect()), colour, &format!("{name}, on the mesh"));
        }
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
        chart.add(Mark::Line(points.clone()), colour, "");
        chart.add(Mark::Dots(points), colour, &name);
    }
    Chart::page("pf over the sweep", &[chart])
}
