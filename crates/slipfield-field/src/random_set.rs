//! Random values that belong together, such as one material's properties, apart from any mesh.

use crate::{Correlation, Mixing, Observation, Point, Prisms, Variable};

/// Values that may be correlated with one another, and that vary in space alike.
#[derive(Debug, Clone)]
pub struct RandomSet {
    /// The values.
    pub members: Vec<Member>,
    /// The correlation between them.
    pub mixing: Mixing,
    /// None if each member is one variable.
    pub field: Option<Field>,
}

/// One of a set's values.
#[derive(Debug, Clone)]
pub struct Member {
    /// Its distribution.
    pub variable: Variable,
    /// A value outside this range is moved to its edge, and counted.
    pub range: [f64; 2],
}

/// How a set's members vary from place to place.
#[derive(Debug, Clone)]
pub struct Field {
    /// Of the Gaussian field under each member.
    pub correlation: Correlation,
    /// The scale of fluctuation along z.
    pub theta_along: f64,
    /// How it is drawn, where there are no observations.
    pub generator: Generator,
    /// The measurements that condition it, if it is conditioned. Each one's `field` is a member.
    pub observations: Option<Vec<Observation>>,
}

/// How a field is drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Generator {
    /// Local average subdivision.
    Las,
    /// A Cholesky factor of the covariance of the regions' averages.
    Exact,
}

/// The places over which a field is averaged.
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Convex, with their corners anticlockwise.
    Polygons(Vec<Vec<Point>>),
    /// Straight lines, by their ends.
    Lines(Vec<[Point; 2]>),
    /// In three dimensions.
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
