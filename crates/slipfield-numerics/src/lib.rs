//! Small numerical methods that several crates share: dense linear algebra, Nelder and Mead's
//! minimisation, bisection and the median.
//!
//! Internal to slipfield: programs should depend on the `slipfield` crate.

pub mod dense;
pub mod nelder_mead;

/// Halves `interval` so many times about the point at which `is_before` turns false, and returns
/// the last interval. `is_before` is taken to hold at the first end.
#[inline]
pub fn bisect(
    mut interval: [f64; 2],
    halvings: usize,
    is_before: impl Fn(f64) -> bool,
) -> [f64; 2] {
    for _ in 0..halvings {
        let middle = (interval[0] + interval[1]) / 2.0;
        interval[usize::from(!is_before(middle))] = middle;
    }
    interval
}

/// The middle value, or the upper of the two middle ones. `None` if there are no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    middle_of(values.into_iter().collect())
}

/// The part of [`median`] that is not generic, so that the selection is compiled once.
fn middle_of(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
