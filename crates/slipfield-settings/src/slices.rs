//! What the methods of slices are told besides the slope and its soil.

use std::sync::Arc;

use slipfield_slope::{Point, Polyline};

/// What is assumed of the forces between slices.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    /// They are ignored: N' = W cos(a) - u l. Moments only.
    Ordinary,
    /// They are level. Moments only.
    Bishop,
    /// They are level. Forces only.
    Janbu,
    /// Janbu's, times his correction for depth.
    JanbuCorrected,
    /// Their slope is lambda f(x). Spencer's method is the case of a constant f.
    MorgensternPrice {
        /// f.
        function: IntersliceFunction,
        /// Found from both balances if none; if given, only moments are balanced.
        lambda: Option<f64>,
    },
}

impl Method {
    /// Spencer's.
    pub const SPENCER: Self =
        Self::MorgensternPrice { function: IntersliceFunction::Constant, lambda: None };
    /// Whether its answer depends on the centre of moments.
    pub fn balances_only_moments(self) -> bool {
        matches!(
            self,
            Self::Ordinary | Self::Bishop | Self::MorgensternPrice { lambda: Some(_), .. }
        )
    }
}

/// f(x).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IntersliceFunction {
    /// One.
    Constant,
    /// A half sine wave over the mass.
    HalfSine,
}

/// A trial surface. The sliding mass is the soil above it.
#[derive(Debug, Clone, PartialEq)]
pub enum Surface {
    /// The lower half of a circle.
    Circle {
        /// The centre.
        centre: Point,
        /// The radius.
        radius: f64,
        /// Only this range of x counts.
        span: [f64; 2],
        /// A line that it runs along where it would pass under it. An analysis sets that of a given circle.
        floor: Option<Arc<Polyline>>,
    },
    /// Straight pieces.
    Polyline(Polyline),
}

/// Which surfaces a search may try.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Scope {
    /// The range of x in which a surface leaves the ground behind the mass.
    pub entry: Option<[f64; 2]>,
    /// The range in which it comes out in front.
    pub exit: Option<[f64; 2]>,
    /// Whether a circle may reach the base and run along it.
    pub follows_base: bool,
    /// Whether a pile has its full force however short it is, and a bar has none unless the sliding
    /// alone stretches it. A search that guides a mesh then finds the slivers between the supports too.
    pub has_simple_supports: bool,
}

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
