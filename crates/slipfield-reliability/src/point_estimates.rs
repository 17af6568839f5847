//! The mean and standard deviation of a function from a few chosen values of its variables.
//!
//! Variables are measured from their means. A design lists the points to evaluate, and its
//! `moments` reads the results.

use slipfield_numerics::dense::{Mat, symmetric_eigenpairs};

/// A moment method, which estimates the mean and the variance of a function f of n variables from
/// its values at chosen points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scheme {
    /// The first-order estimate: the mean is f(μ), and the variance is Σᵢⱼ ρᵢⱼ dᵢ dⱼ. Here dᵢ =
    /// (f(μ + h σᵢ) - f(μ - h σᵢ)) / 2h, for this step h. A step of one gives the Taylor series
    /// method, and a small step FOSM. It takes 2n + 1 points.
    FirstOrder(f64),
    /// Rosenblueth's method, with correlation and skew. Each variable takes the standardised values
    /// z = γ/2 ± sqrt(1 + γ²/4) for its skewness γ. Each of the 2ⁿ points has the weight (1 + Σ ρᵢⱼ
    /// zᵢ zⱼ) / Π (1 + zᵢ²), summed over pairs.
    Rosenblueth,
    /// Li's method, which is exact for the mean of a quadratic. The points μ ± σᵢ have a weight of
    /// 1/2 and μ has 1 - n. Each correlated pair adds one point, for ρᵢⱼ times the mixed difference
    /// of f.
    Li,
    /// Li's method along the principal axes of the correlation matrix, which takes 2n + 1 points.
    LiOrthogonal,
}

/// The moments of the variables.
#[derive(Debug, Clone, PartialEq)]
pub struct Variables {
    /// The covariance matrix, by rows.
    pub covariance: Vec<Vec<f64>>,
    /// The skewness of each variable.
    pub skews: Vec<f64>,
}

/// The moments that a [`Scheme`] estimated.
#[derive(Debug, Clone, PartialEq)]
pub struct MomentEstimate {
    /// The function's mean.
    pub mean: f64,
    /// The function's standard deviation. It is NaN if the scheme's negative weights make the
    /// variance negative.
    pub sd: f64,
    /// Each variable's share of the variance, for a first-order scheme. With correlation, a share
    /// can be negative.
    pub variance_shares: Vec<f64>,
}

/// A scheme's points for some variables.
pub struct Design<'a> {
    /// The points at which to evaluate the function, measured from the variables' means.
    pub points: Vec<Vec<f64>>,
    weights: Vec<f64>,
    scheme: Scheme,
    variables: &'a Variables,
}

impl Scheme {
    /// The most points that the scheme takes for so many variables.
    pub fn evaluations(self, variables: usize) -> f64 {
        let count = variables as f64;
        match self {
            Self::FirstOrder(_) | Self::LiOrthogonal => 2.0 * count + 1.0,
            Self::Rosenblueth => count.exp2(),
            Self::Li => (count * count + 3.0 * count + 2.0) / 2.0,
        }
    }
}

impl Variables {
    fn sd(&self, index: usize) -> f64 {
        self.covariance[index][index].sqrt()
    }

    fn correlation(&self, a: usize, b: usize) -> f64 {
        self.covariance[a][b] / (self.sd(a) * self.sd(b))
    }

    /// The point at which some of the variables have these standardised values, and the rest their
    /// means.
    fn point(&self, moves: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut point = vec![0.0; self.skews.len()];
        moves.into_iter().for_each(|(index, by)| point[index] = by * self.sd(index));
        point
    }
}

impl<'a> Design<'a> {
    /// Chooses the points.
    pub fn new(scheme: Scheme, variables: &'a Variables) -> Self {
        let count = variables.skews.len();
        let mut design = Self { points: Vec::new(), weights: Vec::new(), scheme, variables };
        let axis = |index: usize, by: f64| variables.point([(index, by)]);
        match scheme {
            Scheme::FirstOrder(step) => {
                design.add_axial_points((0..count).map(|index| axis(index, step)), 0.0)
            }
            Scheme::Rosenblueth => (0..1 << count).for_each(|signs| design.add_corner(signs)),
            Scheme::Li => {
                design.add_axial_points((0..count).map(|index| axis(index, 1.0)), 0.5);
                for (a, b) in (0..count)
                    .flat_map(|a| (0..a).map(move |b| (a, b)))
                    .filter(|&(a, b)| variables.covariance[a][b] != 0.0)
                {
                    // The mixed difference f(a+, b+) - f(a+) - f(b+) + f(0), times the correlation.
                    let correlation = variables.correlation(a, b);
                    design.add(variables.point([(a, 1.0), (b, 1.0)]), correlation);
                    for (place, sign) in [(1 + 2 * a, -1.0), (1 + 2 * b, -1.0), (0, 1.0)] {
                        design.weights[place] += sign * correlation;
                    }
                }
            }
            Scheme::LiOrthogonal => {
                design.add_axial_points(principal_axes(variables).into_iter(), 0.5)
            }
        }
        design
    }

    /// The estimated moments, given the function's value at each point.
    pub fn moments(&self, values: &[f64]) -> MomentEstimate {
        let expect = |of: &dyn Fn(f64) -> f64| {
            self.weights.iter().zip(values).map(|(weight, &value)| weight * of(value)).sum::<f64>()
        };
        let mean = expect(&|value| value);
        let Scheme::FirstOrder(step) = self.scheme else {
            return MomentEstimate {
                mean,
                sd: expect(&|value| (value - mean).powi(2)).sqrt(),
                variance_shares: Vec::new(),
            };
        };
        let slopes: Vec<f64> =
            values[1..].chunks(2).map(|pair| (pair[0] - pair[1]) / (2.0 * step)).collect();
        let part = |(a, slope): (usize, &f64)| {
            slope
                * slopes
                    .iter()
                    .enumerate()
                    .map(|(b, other)| self.variables.correlation(a, b) * other)
                    .sum::<f64>()
        };
        let parts: Vec<f64> = slopes.iter().enumerate().map(part).collect();
        let variance = parts.iter().sum::<f64>().max(0.0);
        MomentEstimate {
            mean,
            sd: variance.sqrt(),
            variance_shares: parts
                .iter()
                .map(|part| part / variance.max(f64::MIN_POSITIVE))
                .collect(),
        }
    }

    fn add(&mut self, point: Vec<f64>, weight: f64) {
        self.points.push(point);
        self.weights.push(weight);
    }

    /// Adds the mean, and then the points one step to either side of it.
    fn add_axial_points(&mut self, steps: impl Iterator<Item = Vec<f64>>, weight: f64) {
        self.add(self.variables.point([]), 1.0);
        for step in steps {
            let opposite = step.iter().map(|part| -part).collect();
            self.add(step, weight);
            self.add(opposite, weight);
            self.weights[0] -= 2.0 * weight;
        }
    }

    /// Adds the point of Rosenblueth's method whose signs are these bits. Its weight reproduces
    /// every mean, variance, skewness and correlation.
    fn add_corner(&mut self, signs: usize) {
        let variables = self.variables;
        let standardised = |(index, skew): (usize, &f64)| {
            skew / 2.0
                + (1.0 + skew * skew / 4.0).sqrt()
                    * if signs >> index & 1 == 0 { 1.0 } else { -1.0 }
        };
        let z: Vec<f64> = variables.skews.iter().enumerate().map(standardised).collect();
        let pairs = (0..z.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let coupling: f64 = pairs.map(|(a, b)| variables.correlation(a, b) * z[a] * z[b]).sum();
        let weight = (1.0 + coupling) * z.iter().map(|z| 1.0 / (1.0 + z * z)).product::<f64>();
        self.add(variables.point(z.into_iter().enumerate()), weight);
    }
}

/// One standard deviation along each eigenvector of the correlation matrix.
fn principal_axes(variables: &Variables) -> Vec<Vec<f64>> {
    let count = variables.skews.len();
    let correlation = Mat::from_fn(count, count, |a, b| variables.correlation(a, b));
    let axis = |(value, vector): (f64, Vec<f64>)| {
        variables.point(vector.into_iter().map(|part| part * value.max(0.0).sqrt()).enumerate())
    };
    symmetric_eigenpairs(&correlation).into_iter().flatten().map(axis).collect()
}
