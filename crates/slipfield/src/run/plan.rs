//! Which realisations of each point a run is to solve.

use slipfield_reliability::Indices;
use slipfield_store::Shard;

use crate::study::Point;

/// Shards take realisations in turn, so their loads are even, and stay so when a run is extended.
pub fn share(point: &Point, shard: Shard) -> Indices {
    let (first, stride) = (u64::from(shard.index), u64::from(shard.count));
    Indices {
        first,
        stride,
        positions: 0..point.spec.reliability.realisations.saturating_sub(first).div_ceil(stride),
    }
}
