//! Gaussian fields that are known at some points.
//!
//! With e the regions' averages and o the observations, simple kriging gives the averages the mean
//! C_eo C_oo^-1 z and the covariance C_ee - C_eo C_oo^-1 C_oe, from which they are drawn directly.
//! Every covariance with a region is taken over the same points within it, so that point values
//! and averages are consistent and the result is positive.

use slipfield_numerics::dense::{Mat, column_product, gram, squared_column_norm};

use crate::dense::CholeskyFactor;
use crate::discretisation::Discretisation;
use crate::limits::{MAX_CONDITIONED_VALUES, MAX_OBSERVATIONS};
use crate::whitening::Whitening;
use crate::{Correlation, FieldError, Moments, Point};

/// A measurement of one of the fields, as a standard normal value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    /// The index of the field that was measured.
    pub field: usize,
    /// The position in the section.
    pub position: Point,
    /// The distance from the plane of the section.
    pub offset: f64,
    /// The vertical length over which the value is an average, or zero at a point.
    pub length: f64,
    /// The measured value, transformed to a standard normal.
    pub value: f64,
    /// The standard deviation of the error of measurement, on the same scale as `value`.
    pub error: f64,
}

/// The averages over some quadrilaterals of one or more fields, field after field.
pub struct ConditionedFields {
    /// The conditional mean of each average.
    pub mean: Vec<f32>,
    /// The conditional standard deviation of each average.
    pub sd: Vec<f32>,
    factor: CholeskyFactor,
}

impl ConditionedFields {
    /// Refuses sizes past the limits.
    pub fn check(values: usize, observations: usize) -> Result<(), FieldError> {
        if values > MAX_CONDITIONED_VALUES || observations > MAX_OBSERVATIONS {
            Err(FieldError::TooLargeToCondition { values, observations })
        } else {
            Ok(())
        }
    }

    /// Conditions the fields on the observations. `between_fields` is the matrix of their
    /// cross-correlations at one point.
    pub fn new(
        quadrilaterals: &[Vec<Point>],
        correlation: &Correlation,
        between_fields: &[Vec<f64>],
        observations: &[Observation],
    ) -> Result<Self, FieldError> {
        let size = quadrilaterals.len() * between_fields.len();
        Self::check(size, observations.len())?;
        let averages = Averages::new(quadrilaterals, correlation, between_fields);
        let whitened = averages.whitened(observations)?;
        let explained = gram(&whitened);
        drop(whitened);
        let left = Mat::from_fn(size, size, |a, b| {
            if a < b {
                0.0
            } else {
                averages.covariance(averages.get(a), averages.get(b)) - explained[(a, b)]
                    + if a == b { 1e-9 } else { 0.0 }
            }
        });
        Ok(Self {
            mean: (0..size).map(|k| explained[(k, size)] as f32).collect(),
            sd: (0..size).map(|k| left[(k, k)].max(0.0).sqrt() as f32).collect(),
            factor: CholeskyFactor::of_covariance(left)?,
        })
    }

    /// Draws the averages, from one standard normal for each.
    pub fn sample(&self, normals: &[f32], averages: &mut [f32]) {
        self.factor.apply(normals, averages);
        averages.iter_mut().zip(&self.mean).for_each(|(average, mean)| *average += mean);
    }

    /// The transpose of the derivative of [`Self::sample`].
    pub fn pull_back(&self, by_average: &[f32], by_normal: &mut [f32]) {
        self.factor.pull_back(by_average, by_normal);
    }
}

/// The conditional moments of the fields at some points, field after field. This is cheaper than
/// [`ConditionedFields::new`], since it makes no factor.
pub fn at_points(
    points: &[Point],
    correlation: &Correlation,
    between_fields: &[Vec<f64>],
    observations: &[Observation],
) -> Result<Vec<Moments>, FieldError> {
    ConditionedFields::check(0, observations.len())?;
    let cells: Vec<Vec<Point>> = points.iter().map(|&point| vec![point]).collect();
    let whitened = Averages::new(&cells, correlation, between_fields).whitened(observations)?;
    let size = whitened.ncols() - 1;
    let moments = |k: usize| Moments {
        mean: column_product(&whitened, k, size) as f32,
        sd: (1.0 - squared_column_norm(&whitened, k)).max(0.0).sqrt() as f32,
    };
    Ok((0..size).map(moments).collect())
}

/// The averages of each field over each of some cells, field after field.
struct Averages<'a> {
    regions: Vec<Discretisation>,
    origin: Point,
    correlation: &'a Correlation,
    between_fields: &'a [Vec<f64>],
}

impl<'a> Averages<'a> {
    fn new(
        cells: &[Vec<Point>],
        correlation: &'a Correlation,
        between_fields: &'a [Vec<f64>],
    ) -> Self {
        let origin = cells.first().map_or([0.0; 2], |corners| corners[0]);
        let regions = cells
            .iter()
            .map(|corners| {
                Discretisation::in_units(corners, origin, correlation.scale_of_fluctuation)
            })
            .collect();
        Self { regions, origin, correlation, between_fields }
    }

    /// One average's region and field.
    fn get(&self, place: usize) -> (&Discretisation, usize) {
        (&self.regions[place % self.regions.len()], place / self.regions.len())
    }

    fn covariance(
        &self,
        (a, first): (&Discretisation, usize),
        (b, second): (&Discretisation, usize),
    ) -> f64 {
        match self.between_fields[first][second] {
            0.0 => 0.0,
            between => between * a.covariance(b, self.correlation),
        }
    }

    /// The observations' covariance with each average, and last their values, all whitened. Products of
    /// its columns give the conditional means, and the covariances that the observations explain.
    fn whitened(&self, observations: &[Observation]) -> Result<Mat<f64>, FieldError> {
        let theta @ [across, up] = self.correlation.scale_of_fluctuation;
        let discretisation = |observed: &Observation| {
            let centre =
                [0, 1].map(|axis| (observed.position[axis] - self.origin[axis]) / theta[axis]);
            Discretisation::vertical(centre, observed.length / up, observed.offset / across)
        };
        let points: Vec<Discretisation> = observations.iter().map(discretisation).collect();
        let observed = |k: usize| (&points[k], observations[k].field);
        let noise =
            |a: usize, b: usize| if a == b { observations[a].error.powi(2) + 1e-9 } else { 0.0 };
        let whitening = Whitening::new(points.len(), |a, b| {
            self.covariance(observed(a), observed(b)) + noise(a, b)
        })?;
        let size = self.regions.len() * self.between_fields.len();
        let mut whitened = Mat::from_fn(points.len(), size + 1, |a, b| {
            if b == size {
                observations[a].value
            } else {
                self.covariance(observed(a), self.get(b))
            }
        });
        whitening.apply(whitened.as_mut());
        Ok(whitened)
    }
}
