//! A standard Gaussian field averaged over regions, by whichever generator is asked for.

use slipfield_numerics::dense::Mat;

use crate::dense::CholeskyFactor;
use crate::grid::Grid;
use crate::las::Las;
use crate::las_3d::{Las3d, Plan};
use crate::limits::MAX_EXACT_REGIONS;
use crate::{Correlation, Field, FieldError, Generator, Point, Prisms, averaging, exact};

enum Method {
    Uniform,
    Las(Box<Las>),
    Las3d(Box<Las3d>),
    Exact(CholeskyFactor),
}

/// Averages over regions of a Gaussian field whose point values are standard normal.
pub struct GaussianField {
    method: Method,
}

impl GaussianField {
    /// A field that is one random variable in all regions, which is the limit of an infinite theta.
    pub fn uniform() -> Self {
        Self { method: Method::Uniform }
    }

    /// Refuses a field that passes the limits on size, without building it.
    pub fn check(
        regions: &[Vec<Point>],
        correlation: &Correlation,
        generator: Generator,
    ) -> Result<(), FieldError> {
        grid_within_limits(regions, correlation, generator).map(drop)
    }

    /// The averages over one or more convex polygons.
    pub fn new(
        regions: &[Vec<Point>],
        correlation: &Correlation,
        generator: Generator,
    ) -> Result<Self, FieldError> {
        let grid = grid_within_limits(regions, correlation, generator)?;
        let overlaps = averaging::overlaps(&grid);
        let method = match generator {
            Generator::Las => Method::Las(Box::new(Las::new(&grid, &overlaps)?)),
            Generator::Exact => Method::Exact(exact::factor(&grid, &overlaps)?),
        };
        Ok(Self { method })
    }

    /// The averages over `prisms`, by local average subdivision.
    ///
    /// The cells are made fine enough for each of the `meshes` in turn, so the same normals give
    /// the same field as on the first mesh alone. Only the first mesh can cause an error of too
    /// many cells.
    pub fn in_prisms(
        field: &Field,
        meshes: &[&Prisms],
        prisms: &Prisms,
    ) -> Result<Self, FieldError> {
        let mut plan = Plan::new(field, meshes.first().unwrap_or(&prisms))?;
        meshes.iter().skip(1).for_each(|finer| plan.refine_for(finer).unwrap_or_default());
        Ok(Self { method: Method::Las3d(Las3d::new(&plan, prisms)?.into()) })
    }

    /// The number of normals that a field over these prisms would take, found without building it.
    pub fn dimension_in_prisms(field: &Field, prisms: &Prisms) -> Result<usize, FieldError> {
        Ok(Plan::new(field, prisms)?.dimension())
    }

    /// The averages along straight lines, drawn exactly from their covariance matrix.
    pub fn along(lines: &[[Point; 2]], correlation: &Correlation) -> Result<Self, FieldError> {
        let covariance = correlation.between_lines(lines);
        let matrix = Mat::from_fn(lines.len(), lines.len(), |a, b| covariance[a][b]);
        Ok(Self { method: Method::Exact(CholeskyFactor::of_covariance(matrix)?) })
    }

    /// How many standard normals one realisation takes.
    pub fn dimension(&self) -> usize {
        match &self.method {
            Method::Uniform => 1,
            Method::Las(las) => las.dimension(),
            Method::Las3d(las) => las.dimension(),
            Method::Exact(factor) => factor.size(),
        }
    }

    /// Writes each region's average, which is a linear function of the normals. `scratch` is
    /// working memory, to be reused between calls.
    pub fn sample(&self, normals: &[f32], scratch: &mut Vec<f32>, averages: &mut [f32]) {
        // Wider registers only speed up the plain loops; they change no bit.
        pulp::Arch::new().dispatch(Sample { method: &self.method, normals, scratch, averages });
    }

    /// The transpose of [`Self::sample`], which turns a result's derivatives by the averages into
    /// its derivatives by the normals.
    pub fn pull_back(&self, by_average: &[f32], by_normal: &mut [f32]) {
        match &self.method {
            Method::Uniform => by_normal[0] = by_average.iter().sum(),
            Method::Las(las) => las.pull_back(by_average, by_normal),
            Method::Las3d(las) => las.pull_back(by_average, by_normal),
            Method::Exact(factor) => factor.pull_back(by_average, by_normal),
        }
    }
}

struct Sample<'a> {
    method: &'a Method,
    normals: &'a [f32],
    scratch: &'a mut Vec<f32>,
    averages: &'a mut [f32],
}

impl pulp::WithSimd for Sample<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        match self.method {
            Method::Uniform => self.averages.fill(self.normals[0]),
            Method::Las(las) => las.sample(self.normals, self.scratch, self.averages),
            Method::Las3d(las) => las.sample(self.normals, self.scratch, self.averages),
            Method::Exact(factor) => factor.apply(self.normals, self.averages),
        }
    }
}

fn grid_within_limits(
    regions: &[Vec<Point>],
    correlation: &Correlation,
    generator: Generator,
) -> Result<Grid, FieldError> {
    if generator == Generator::Exact && regions.len() > MAX_EXACT_REGIONS {
        return Err(FieldError::TooManyRegions(regions.len()));
    }
    Grid::new(regions, correlation)
}
