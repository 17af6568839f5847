//! Gaussian fields that are known at some points.
//!
//! With e the regions' averages and o the observations, simple kriging gives the averages the mean
//! C_eo C_oo^-1 z and the covariance C_ee - C_eo C_oo^-1 C_oe, from which they are drawn directly.
//! Every covariance with a region is taken over the same points within it, so that point values
//! and averages are consistent and the result is positive.

use faer::Mat;

use crate::dense::Triangle;
use crate::limits::{MAX_CONDITIONED_VALUES, MAX_OBSERVATIONS};
use crate::polygon::bounds;
use crate::whitening::Whitening;
use crate::{Correlation, FieldError, Point};

/// Points across a region, for each scale of fluctuation that it spans.
const POINTS_PER_THETA: f64 = 16.0;
const MOST_POINTS_ACROSS: f64 = 5.0;
/// In units of theta. From here on regions are as good as independent.
const REACH: f64 = 11.0;

/// A measurement of one of the fields, as a standard normal value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Observation {
    /// Which field.
    pub field: usize,
    /// Where.
    pub position: Point,
    /// How far from the plane of the section.
    pub offset: f64,
    /// The height that it is an average over; zero at a point.
    pub length: f64,
    /// The value.
    pub value: f64,
    /// The standard deviation of its error.
    pub error: f64,
}

/// The averages over some quadrilaterals of one or more fields, field after field.
pub struct ConditionedFields {
    /// The conditional mean of each average.
    pub mean: Vec<f32>,
    /// Its conditional standard deviation.
    pub sd: Vec<f32>,
    factor: Triangle,
}

/// Weighted points, in units of theta, with their centre and how far they reach from it.
struct Cloud {
    points: Vec<(Point, f64)>,
    centre: Point,
    radius: f64,
    /// From the plane of the section.
    offset: f64,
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

    /// `between_fields` is their correlation at one point, by rows.
    pub fn new(
        quadrilaterals: &[Vec<Point>],
        correlation: &Correlation,
        between_fields: &[Vec<f64>],
        observations: &[Observation],
    ) -> Result<Self, FieldError> {
        let (count, size) = (quadrilaterals.len(), quadrilaterals.len() * between_fields.len());
        Self::check(size, observations.len())?;
        let scaled = |point: &Point| {
            [0, 1].map(|axis| {
                (point[axis] - quadrilaterals[0][0][axis]) / correlation.scale_of_fluctuation[axis]
            })
        };
        let regions: Vec<Cloud> = quadrilaterals
            .iter()
            .map(|corners| Cloud::over(&corners.iter().map(scaled).collect::<Vec<_>>()))
            .collect();
        let points: Vec<Cloud> = observations
            .iter()
            .map(|observed| {
                let [across, up] = correlation.scale_of_fluctuation;
                Cloud::upright(
                    scaled(&observed.position),
                    observed.length / up,
                    observed.offset / across,
                )
            })
            .collect();
        let covariance = |(a, first): (&Cloud, usize), (b, second): (&Cloud, usize)| {
            if between_fields[first][second] == 0.0
                || (a.centre[0] - b.centre[0]).abs().max((a.centre[1] - b.centre[1]).abs())
                    > REACH + a.radius + b.radius
            {
                return 0.0;
            }
            let offset = a.offset - b.offset;
            let across = |along: f64| {
                if offset == 0.0 { along } else { (along * along + offset * offset).sqrt() }
            };
            let pair = |(p, weight): &(Point, f64)| {
                weight
                    * b.points
                        .iter()
                        .map(|(q, weight)| {
                            weight * correlation.model.variogram([across(p[0] - q[0]), p[1] - q[1]])
                        })
                        .sum::<f64>()
            };
            between_fields[first][second] * (1.0 - a.points.iter().map(pair).sum::<f64>())
        };
        let (average, observed) = (
            |k: usize| (&regions[k % count], k / count),
            |k: usize| (&points[k], observations[k].field),
        );
        let noise =
            |a: usize, b: usize| if a == b { observations[a].error.powi(2) + 1e-9 } else { 0.0 };
        let whitening = Whitening::new(points.len(), |a, b| {
            covariance(observed(a), observed(b)) + noise(a, b)
        })?;

        // The last column is the observed values. After the solve, products of columns give both results.
        let mut whitened = Mat::from_fn(points.len(), size + 1, |a, b| {
            if b == size { observations[a].value } else { covariance(observed(a), average(b)) }
        });
        whitening.apply(whitened.as_mut());
        drop(whitening);
        let explained = whitened.transpose() * &whitened;
        drop(whitened);
        let left = Mat::from_fn(size, size, |a, b| {
            if a < b {
                0.0
            } else {
                covariance(average(a), average(b)) - explained[(a, b)]
                    + if a == b { 1e-9 } else { 0.0 }
            }
        });
        Ok(Self {
            mean: (0..size).map(|k| explained[(k, size)] as f32).collect(),
            sd: (0..size).map(|k| left[(k, k)].max(0.0).sqrt() as f32).collect(),
            factor: Triangle::of_covariance(&left)?,
        })
    }

    /// Takes as many normals as it gives averages.
    pub fn sample(&self, normals: &[f32], averages: &mut [f32]) {
        self.factor.apply(normals, averages);
        averages.iter_mut().zip(&self.mean).for_each(|(average, mean)| *average += mean);
    }

    /// The transpose of the derivative of [`Self::sample`].
    pub fn pull_back(&self, by_average: &[f32], by_normal: &mut [f32]) {
        self.factor.pull_back(by_average, by_normal);
    }
}

/// Even shares of a length, spread until they have its second moment, since midpoints lie too close
/// together and average too little.
fn shares(count: u32) -> impl Iterator<Item = f64> {
    let (middle, spread) = (f64::from(count - 1) / 2.0, f64::from(count * count - 1).sqrt());
    (0..count).map(move |k| 0.5 + (f64::from(k) - middle) / spread)
}

impl Cloud {
    /// A point, or a vertical line about it.
    fn upright(centre: Point, length: f64, offset: f64) -> Self {
        let count = (POINTS_PER_THETA / 2.0 * length).clamp(2.0, MOST_POINTS_ACROSS).ceil();
        let along = |share: f64| ([centre[0], centre[1] + (share - 0.5) * length], 1.0 / count);
        let points = if length > 0.0 {
            shares(count as u32).map(along).collect()
        } else {
            vec![(centre, 1.0)]
        };
        Self { points, centre, radius: length / 2.0, offset }
    }

    /// An even grid on a quadrilateral.
    fn over(corners: &[Point]) -> Self {
        let [low, high] = bounds(corners);
        let (centre, radius) = (
            [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0),
            (high[0] - low[0]).max(high[1] - low[1]) / 2.0,
        );
        let &[a, b, c, d] = corners else {
            return Self { points: vec![(centre, 1.0)], centre, radius, offset: 0.0 };
        };
        let across = |from: Point, to: Point| {
            (POINTS_PER_THETA * (to[0] - from[0]).hypot(to[1] - from[1]))
                .clamp(2.0, MOST_POINTS_ACROSS)
                .ceil() as u32
        };
        let mix = |from: Point, to: Point, share: f64| {
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
        };
        let point = |(s, t): (f64, f64)| {
            let ([left, right], [bottom, top]) =
                ([mix(a, d, t), mix(b, c, t)], [mix(a, b, s), mix(d, c, s)]);
            (
                mix(left, right, s),
                (right[0] - left[0]) * (top[1] - bottom[1])
                    - (right[1] - left[1]) * (top[0] - bottom[0]),
            )
        };
        let mut points: Vec<(Point, f64)> = shares(across(a, b))
            .flat_map(|s| shares(across(a, d)).map(move |t| (s, t)))
            .map(point)
            .collect();
        let total: f64 = points.iter().map(|point| point.1).sum();
        points.iter_mut().for_each(|point| point.1 /= total);
        Self { points, centre, radius, offset: 0.0 }
    }
}
