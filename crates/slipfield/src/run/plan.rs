//! Which realisations of each point a run is to solve.

use slipfield_reliability::Indices;
use slipfield_store::Shard;

use crate::study::Point;

/// Shards take realisations in turn, so their loads are even, and stay so when a run is extended.
/// A point that cannot be divided goes whole to one shard.
pub fn share(index: usize, point: &Point, shard: Shard) -> Indices {
    let (reliability, first, stride) =
        (&point.spec.reliability, u64::from(shard.index), u64::from(shard.count));
    if reliability.is_divisible() {
        Indices {
            first,
            stride,
            positions: 0..reliability.count().saturating_sub(first).div_ceil(stride),
        }
    } else if !reliability.samples() {
        // How many evaluations these estimators take is known only once they are done.
        Indices::consecutive(0..if index as u64 % stride == first { u64::MAX } else { 0 })
    } else {
        Indices::consecutive(
            0..if index as u64 % stride == first { reliability.count() } else { 0 },
        )
    }
}
