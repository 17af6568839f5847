//! The benchmark study, which several tests vary.

use slipfield::Study;

pub const BENCHMARK: &str = include_str!("../../../../configs/two-layer.json");

/// The benchmark at one point, with changes.
pub fn benchmark(settings: &[&str]) -> Study {
    Study::from_json(BENCHMARK, &[&["sweep=null"], settings].concat()).expect("a valid study")
}
