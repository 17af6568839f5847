//! Finds the surface with the least factor of safety. Each search ranks a broad family of
//! surfaces, and then descends from the best few that differ from one another.

mod bends;
mod circles;
mod descent;
mod polylines;

pub use circles::worst_circles;
pub use polylines::worst_polyline;

/// The `count` lowest candidates of which none is like a lower one.
fn distinct_best<T>(
    mut candidates: Vec<(f64, T)>,
    count: usize,
    alike: impl Fn(&T, &T) -> bool,
) -> Vec<(f64, T)> {
    candidates.retain(|candidate| candidate.0.is_finite());
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best: Vec<(f64, T)> = Vec::new();
    for candidate in candidates {
        if best.len() < count && !best.iter().any(|other| alike(&other.1, &candidate.1)) {
            best.push(candidate);
        }
    }
    best
}
