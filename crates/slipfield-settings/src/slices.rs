//! The settings of the methods of slices.

use std::sync::Arc;

use slipfield_slope::{Point, Polyline};

/// A method of slices, which is an assumption about the interslice forces.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    /// The ordinary method ignores interslice forces, so N' = W cos(α) - u l. It balances moments
    /// only.
    Ordinary,
    /// Bishop's simplified method has horizontal interslice forces, and balances moments only.
    Bishop,
    /// Janbu's simplified method has horizontal interslice forces, and balances forces only.
    Janbu,
    /// Janbu's simplified method, times his correction factor for the depth of the slip surface.
    JanbuCorrected,
    /// Morgenstern and Price's method, in which the interslice shear is λ f(x) times the interslice
    /// normal force. Spencer's method is the case of a constant f.
    MorgensternPrice {
        /// The interslice function f(x).
        function: IntersliceFunction,
        /// A fixed λ, with which only moments are balanced. If it is `None`, λ is solved for so
        /// that forces balance too.
        lambda: Option<f64>,
    },
}

impl Method {
    /// Spencer's method.
    pub const SPENCER: Self =
        Self::MorgensternPrice { function: IntersliceFunction::Constant, lambda: None };
    /// Whether the method ignores the balance of forces, so that its FS depends on the centre of
    /// moments.
    pub fn balances_only_moments(self) -> bool {
        matches!(
            self,
            Self::Ordinary | Self::Bishop | Self::MorgensternPrice { lambda: Some(_), .. }
        )
    }
}

/// The function f(x) of Morgenstern and Price's method.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IntersliceFunction {
    /// f(x) = 1.
    Constant,
    /// f(x) = sin(π s), where s runs from 0 to 1 across the sliding mass.
    HalfSine,
}

/// A slip surface. The sliding mass is the soil above it.
#[derive(Debug, Clone, PartialEq)]
pub enum Surface {
    /// The lower half of a circle.
    Circle {
        /// The centre.
        centre: Point,
        /// The radius.
        radius: f64,
        /// The range of x in which the arc is part of the surface.
        span: [f64; 2],
        /// A line that the surface follows where the arc would pass under it. The analysis sets
        /// this for a given circle.
        floor: Option<Arc<Polyline>>,
    },
    /// A surface of straight pieces.
    Polyline(Polyline),
}

/// The limits on the surfaces that a search may try.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Scope {
    /// The range of x in which a surface leaves the ground behind the mass.
    pub entry: Option<[f64; 2]>,
    /// The range of x in which a surface comes out in front of the mass.
    pub exit: Option<[f64; 2]>,
    /// Whether a circle may reach the base and run along it.
    pub follows_base: bool,
    /// Whether a pile has its full force however short it is, and a bar has none unless the sliding
    /// alone stretches it. A search that guides a mesh then finds the slivers between the supports too.
    pub has_simple_supports: bool,
}

/// The slip surface to analyse.
#[derive(Debug, Clone, PartialEq)]
pub enum Target {
    /// A given surface, with no search.
    Given(Surface),
    /// The circle with the least FS.
    CircularSearch,
    /// The polyline with the least FS, among those that are concave upward.
    NonCircularSearch,
}

/// The settings of an analysis by slices.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    /// The method of slices.
    pub method: Method,
    /// The approximate number of slices. There is also a cut at each corner and boundary.
    pub slices: usize,
    /// The surface to analyse, or the kind to search for.
    pub target: Target,
    /// The limits on a search.
    pub scope: Scope,
    /// The centre of moments, for the methods that balance only moments. The default is the
    /// circle's centre.
    pub moment_centre: Option<Point>,
    /// A typical unit weight of the soil. It only decides which way a mass with nearly level ends
    /// will turn.
    pub typical_unit_weight: f64,
}
