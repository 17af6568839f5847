//! The histogram of FS, beside pf against the number of realisations.

use super::Estimate;
use super::bins::{Bins, range};
use super::chart::{COLOURS, Chart, Mark};

/// The realisations of one mode.
pub struct Group {
    /// Its name in the legend; empty if it is not to be there.
    pub name: &'static str,
    /// The factor of safety of each realisation in the group.
    pub values: Vec<Weighted>,
}

/// One realisation's result.
#[derive(Clone, Copy)]
pub struct Weighted {
    /// Its factor of safety.
    pub value: f64,
    /// One, but in importance sampling.
    pub weight: f64,
}

/// A group's colour follows its place in the list, even if others are empty. `total` counts the
/// realisations with no FS too.
pub fn distribution(groups: &[Group], history: &[Estimate], total: u64) -> String {
    let charts = [histogram(groups, total), convergence(history)];
    Chart::page("The distribution of FS, and the convergence of pf", &charts)
}

/// With weights it shows probabilities, on a scale of logarithms so that the failures can be seen.
fn histogram(groups: &[Group], total: u64) -> Chart {
    let all = groups.iter().flat_map(|group| &group.values);
    let count = all.clone().count();
    let is_weighted = all.clone().any(|one| one.weight != 1.0);
    let label = match (is_weighted, count as u64 == total) {
        (false, true) => "Realisations".into(),
        (false, false) => format!("The {count} resolved realisations only"),
        (true, true) => "Probability".into(),
        (true, false) => format!("Probability, of the {count} resolved only"),
    };
    let bins = Bins::new(range(all.clone().map(|one| one.value)).unwrap_or([1.0; 2]), count);
    let unit = if is_weighted { 1.0 / total as f64 } else { 1.0 };
    let add =
        |heights: &mut [f64], one: &Weighted| heights[bins.of(one.value)] += unit * one.weight;
    let mut totals = vec![0.0; bins.count];
    all.for_each(|one| add(&mut totals, one));
    let lowest = totals.iter().copied().filter(|&height| height > 0.0).fold(1.0, f64::min);
    let floor = if is_weighted { lowest / 10.0 } else { 0.0 };
    let mut chart =
        Chart { logarithmic: [false, is_weighted], ..Chart::new("factor of safety", &label) };
    let mut heights = vec![0.0; bins.count];
    for (group, colour) in groups.iter().zip(COLOURS).filter(|(group, _)| !group.values.is_empty())
    {
        let bottoms = heights.clone();
        group.values.iter().for_each(|one| add(&mut heights, one));
        // On either scale, a mode takes its share of the bar's length.
        let level = |bin: usize, height: f64| match totals[bin] {
            total if is_weighted && total > 0.0 => floor * (total / floor).powf(height / total),
            _ => height.max(floor),
        };
        let bars = (0..bins.count)
            .map(|bin| bins.bar(bin, [level(bin, bottoms[bin]), level(bin, heights[bin])]));
        chart.add(Mark::Bars(bars.collect()), colour, group.name);
    }
    chart
}

fn convergence(history: &[Estimate]) -> Chart {
    let mut chart = Chart {
        logarithmic: [true; 2],
        ..Chart::new("realisations", "pf so far, with its 95% interval")
    };
    let edge = |end: usize| {
        history.iter().filter_map(move |estimate| Some([estimate.x, estimate.interval?[end]]))
    };
    chart.add(Mark::Band(edge(0).chain(edge(1).rev()).collect()), COLOURS[0], "");
    let seen = history.iter().filter(|estimate| estimate.pf > 0.0);
    chart.add(Mark::Line(seen.map(|estimate| [estimate.x, estimate.pf]).collect()), COLOURS[0], "");
    chart
}
