use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_lem::{Surface, Target};

use super::field::Positive;
use super::slope::{Coordinate, Line};
use crate::study::Problem;

/// The slip surface for the methods of slices: one of `circle`, `polyline` and `search`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SurfaceSpec {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub circle: Option<CircleSpec>,
    /// The range of x over which the circle counts; the same as `circle.x`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[Coordinate; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polyline: Option<Line>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<Search>,
}

/// A given circle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CircleSpec {
    pub centre: [Coordinate; 2],
    pub radius: Positive,
    /// The range of x over which it counts. By default, wherever it is under the ground.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<[Coordinate; 2]>,
}

/// The family in which to seek the worst surface, in every realisation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Search {
    Circular,
    NonCircular,
}

impl SurfaceSpec {
    pub fn target(&self) -> Result<Target, Problem> {
        match (&self.circle, &self.polyline, self.search) {
            (None, ..) if self.x.is_some() => {
                Err(Problem::new(&["x"], "this applies only to a \"circle\""))
            }
            (Some(circle), None, None) => {
                let [from, to] = circle
                    .x
                    .or(self.x)
                    .map_or([f64::NEG_INFINITY, f64::INFINITY], |x| x.map(|x| x.0));
                let centre = circle.centre.map(|coordinate| coordinate.0);
                Ok(Target::Given(Surface::Circle {
                    centre,
                    radius: circle.radius.0,
                    span: [from.min(to), from.max(to)],
                }))
            }
            (None, Some(line), None) => {
                Ok(Target::Given(Surface::Polyline(line.build(&["polyline"])?)))
            }
            (None, None, None | Some(Search::Circular)) => Ok(Target::CircularSearch),
            (None, None, Some(Search::NonCircular)) => Ok(Target::NonCircularSearch),
            _ => Err(Problem::new(&[], "give only one of \"circle\", \"polyline\" and \"search\"")),
        }
    }
}
