//! Measurements beside what was fitted to them.

use slipfield_slope::Point;

use super::bins::{Bins, range};
use super::chart::{COLOURS, Chart, Mark};

/// A fitted distribution.
#[derive(Debug, Clone)]
pub struct Density {
    /// Its name in the legend.
    pub name: &'static str,
    /// Values, each with the probability density there.
    pub curve: Vec<Point>,
}

/// Correlation against lag, in one direction.
#[derive(Debug, Clone)]
pub struct Correlogram {
    /// The label of the x axis.
    pub label: &'static str,
    /// The outline of the 95% band.
    pub band: Vec<Point>,
    /// The likeliest curve, if the data fix one.
    pub fitted: Option<Vec<Point>>,
    /// The correlation that the data show at each lag.
    pub measured: Vec<Point>,
}

/// A histogram of a column's values under the densities, and then each correlogram.
pub fn fit(
    column: &str,
    values: &[f64],
    densities: &[Density],
    correlograms: &[Correlogram],
) -> String {
    let mut charts = vec![histogram(column, values, densities)];
    charts.extend(correlograms.iter().cloned().map(correlogram));
    Chart::page(column, &charts)
}

fn histogram(column: &str, values: &[f64], densities: &[Density]) -> Chart {
    let bins = Bins::new(range(values.iter().copied()).unwrap_or_default(), values.len());
    let mut counts = vec![0.0; bins.count];
    values.iter().for_each(|&value| counts[bins.of(value)] += 1.0);
    let mut chart = Chart::new(column, "Count");
    let bars = counts.iter().enumerate().map(|(bin, &count)| bins.bar(bin, [0.0, count]));
    chart.add(Mark::Bars(bars.collect()), "#c9c9c9", "");
    for (Density { name, curve }, colour) in densities.iter().zip(COLOURS) {
        let expected = curve
            .iter()
            .map(|&[value, density]| [value, density * values.len() as f64 * bins.width]);
        chart.add(Mark::Line(expected.collect()), colour, name);
    }
    chart
}

fn correlogram(Correlogram { label, band, fitted, measured }: Correlogram) -> Chart {
    let mut chart = Chart::new(label, "Correlation");
    chart.add(Mark::Band(band), COLOURS[0], "");
    if let Some(curve) = fitted {
        chart.add(Mark::Line(curve), COLOURS[0], "fit, 95%");
    }
    chart.add(Mark::Dots(measured), "#222", "data");
    chart
}
