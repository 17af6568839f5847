//! The histogram of FS, beside pf against the number of realisations.

use super::Estimate;
use super::bins::{Bins, range};
use super::chart::{COLOURS, Chart, Mark};

/// An interval that reaches zero is drawn down to this many failures in all the realisations.
const FEWEST_FAILURES_DRAWN: f64 = 0.3;

/// The realisations of one mode.
pub struct Group {
    /// Empty if it is not to be in the legend.
    pub name: &'static str,
    /// Their factors of safety.
    pub values: Vec<f64>,
}

/// A group's colour follows its place in the list, even if others are empty. `total` counts the
/// realisations with no FS too.
pub fn distribution(groups: &[Group], history: &[Estimate], total: u64) -> String {
    let charts = [histogram(groups, total), convergence(history, total)];
    Chart::page("The distribution of FS, and the convergence of pf", &charts)
}

fn histogram(groups: &[Group], total: u64) -> Chart {
    let values = groups.iter().flat_map(|group| &group.values).copied();
    let count = values.clone().count();
    let label = if count as u64 == total {
        "Realisations".into()
    } else {
        format!("The {count} resolved realisations only")
    };
    let bins = Bins::new(range(values).unwrap_or([1.0; 2]), count);
    let mut chart = Chart::new("factor of safety", &label);
    let mut heights = vec![0.0; bins.count];
    for (group, colour) in groups.iter().zip(COLOURS).filter(|(group, _)| !group.values.is_empty())
    {
        let bottoms = heights.clone();
        group.values.iter().for_each(|&value| heights[bins.of(value)] += 1.0);
        let bars = (0..bins.count).map(|bin| bins.bar(bin, [bottoms[bin], heights[bin]]));
        chart.add(Mark::Bars(bars.collect()), colour, group.name);
    }
    chart
}

fn convergence(history: &[Estimate], total: u64) -> Chart {
    let mut chart = Chart {
        logarithmic: [true; 2],
        ..Chart::new("realisations", "pf so far, with its 95% interval")
    };
    let floor = FEWEST_FAILURES_DRAWN / total as f64;
    let edge = |end: usize| {
        history
            .iter()
            .filter_map(move |estimate| Some([estimate.x, estimate.interval?[end].max(floor)]))
    };
    chart.add(Mark::Band(edge(0).chain(edge(1).rev()).collect()), COLOURS[0], "");
    let seen = history.iter().filter(|estimate| estimate.pf > 0.0);
    chart.add(Mark::Line(seen.map(|estimate| [estimate.x, estimate.pf]).collect()), COLOURS[0], "");
    chart
}
