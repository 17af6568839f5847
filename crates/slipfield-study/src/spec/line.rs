//! Coordinates and lines.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// x or y.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Coordinate(#[schemars(range(min = -1e9, max = 1e9))] pub f64);

/// Points [x, y] from one side to the other. A line may step vertically but not overhang.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Line(#[schemars(length(min = 2, max = 20_000))] pub Vec<[Coordinate; 2]>);
