//! What the methods of slices are told besides the slope and its soil.

use slipfield_slope::Point;

use crate::{Method, Scope, Surface};

/// Which surface to analyse.
#[derive(Debug, Clone, PartialEq)]
pub enum Target {
    /// This one.
    Given(Surface),
    /// The worst circle.
    CircularSearch,
    /// The worst surface that is concave upward.
    NonCircularSearch,
}

/// How the analysis works.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    /// The method of slices.
    pub method: Method,
    /// About how many; there is also a cut at each corner and boundary.
    pub slices: usize,
    /// The surface.
    pub target: Target,
    /// For a search.
    pub scope: Scope,
    /// For the methods that balance moments alone. By default the circle's centre.
    pub moment_centre: Option<Point>,
    /// Of the soil. It only tells which way a mass with nearly level ends will turn.
    pub typical_unit_weight: f64,
}
