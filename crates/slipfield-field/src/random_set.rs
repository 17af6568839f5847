//! Random values that belong together, such as one material's properties, apart from any mesh.

use crate::{Correlation, Mixing, Observation, Point, Prisms, Variable};

/// Values that may be correlated with one another, and that vary in space alike.
#[derive(Debug, Clone)]
pub struct RandomSet {
    /// The random values in the set.
    pub members: Vec<Member>,
    /// The cross-correlation of the members' underlying normals.
    pub mixing: Mixing,
    /// The spatial variation. `None` if each member is a single random variable.
    pub field: Option<Field>,
}

/// One of a set's values.
#[derive(Debug, Clone)]
pub struct Member {
    /// The member's distribution and moments.
    pub variable: Variable,
    /// A value outside this range is moved to its edge, and counted.
    pub range: [f64; 2],
}

/// How a set's members vary from place to place.
#[derive(Debug, Clone)]
pub struct Field {
    /// The spatial correlation of the Gaussian field that underlies each member.
    pub correlation: Correlation,
    /// The scale of fluctuation along z.
    pub theta_along: f64,
    /// The generator that is used if there are no observations.
    pub generator: Generator,
    /// The measurements on which the field is conditioned, if any. Each one's `field` is the index
    /// of a member.
    pub observations: Option<Vec<Observation>>,
}

/// How a field is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Generator {
    /// Local average subdivision (Fenton and Vanmarcke 1990).
    Las,
    /// Covariance matrix decomposition: the averages are L z, where L is the Cholesky factor of
    /// their covariance.
    Exact,
}

/// The places over which a field is averaged.
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Convex polygons, with their corners anticlockwise.
    Polygons(Vec<Vec<Point>>),
    /// Straight lines, by their ends.
    Lines(Vec<[Point; 2]>),
    /// Prisms, for a slope in three dimensions.
    Prisms(Prisms),
}

impl Cells {
    /// The number of cells.
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::Polygons(polygons) => polygons.len(),
            Self::Lines(lines) => lines.len(),
            Self::Prisms(prisms) => prisms.count(),
        }
    }
}
