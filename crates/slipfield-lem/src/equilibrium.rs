//! The methods of slices, as cases of one recurrence.
//!
//! Between slices act a level thrust E and a shear X = lambda f(x) E. With T the known force along
//! a base and R its strength under the known force across it, each slice's balance of forces is
//!
//!   E_right Phi(f_right) = E_left Phi(f_left) + F T - R,
//!   Phi(f) = F (cos a + lambda f sin a) + tan(phi) (sin a - lambda f cos a).
//!
//! The mass is in balance of forces if the last E is zero, and of moments if the forces left over
//! on the slices have no moment.

use crate::slice::Slice;
use crate::{IntersliceFunction, Method, Rejection};

/// The indices of the two residuals.
const FORCES: usize = 0;
const MOMENTS: usize = 1;
const MAX_ITERATIONS: usize = 40;
const TOLERANCE: f64 = 1e-7;
/// Whitman and Bailey's limit on Phi / F where the base rises, below which the normal force is not
/// physical.
const LEAST_M_ALPHA: f64 = 0.2;
/// Roots outside this range of lambda have forces between slices that no soil could carry.
const LAMBDA_RANGE: std::ops::RangeInclusive<f64> = -0.6..=3.0;

#[derive(Debug, Clone, Copy)]
pub struct Balance {
    pub fs: f64,
    pub lambda: f64,
}

/// A value with its derivatives by F and by lambda.
type Dual = [f64; 3];

/// A method applied to one set of slices.
pub struct Equations<'a> {
    method: Method,
    slices: &'a [Slice],
    /// The interslice function f at each slice's lower side. It is empty if f is constant.
    shape: Vec<f64>,
}

impl<'a> Equations<'a> {
    pub fn new(method: Method, slices: &'a [Slice]) -> Self {
        let mut shape = Vec::new();
        if let Method::MorgensternPrice { function: IntersliceFunction::HalfSine, .. } = method {
            let whole = slices.iter().map(|slice| slice.length * slice.cos).sum::<f64>();
            let mut so_far = 0.0;
            shape.extend(slices.iter().map(|slice| {
                so_far += slice.length * slice.cos;
                (std::f64::consts::PI * so_far / whole).sin()
            }));
        }
        Self { method, slices, shape }
    }

    pub fn solve(&self) -> Result<Balance, Rejection> {
        self.if_real(self.balance_near(None)?)
    }

    /// Solves for F and lambda, starting `near` the solution for similar slices if there is one.
    pub fn balance_near(&self, near: Option<Balance>) -> Result<Balance, Rejection> {
        let guess = match near {
            Some(near) if self.method != Method::Ordinary => Ok(near.fs),
            _ => self.ordinary(),
        };
        let start = Balance { fs: guess.unwrap_or(1.0).clamp(0.05, 1e4), lambda: 0.0 };
        Ok(match self.method {
            Method::Ordinary => return guess.map(|fs| Balance { fs, ..start }),
            Method::Bishop => guess.and_then(|_| self.solve_one(MOMENTS, start))?,
            Method::Janbu | Method::JanbuCorrected => self.solve_one(FORCES, start)?,
            Method::MorgensternPrice { lambda: Some(lambda), .. } => {
                self.solve_one(MOMENTS, Balance { lambda, ..start })?
            }
            // On a plane the slices' balance of forces settles F, whatever the forces between them.
            Method::MorgensternPrice { lambda: None, .. }
                if self
                    .slices
                    .iter()
                    .all(|slice| (slice.sin - self.slices[0].sin).abs() < 1e-6) =>
            {
                self.solve_one(FORCES, start)?
            }
            Method::MorgensternPrice { lambda: None, .. } => {
                let [first, last] =
                    [self.slices[0].middle, self.slices[self.slices.len() - 1].middle];
                let gradient = ((first[1] - last[1]) / (last[0] - first[0])).clamp(0.0, 1.5);
                let lambdas = [0.5, 0.1, 1.0].map(|share| share * gradient);
                let lambdas = near.map(|near| near.lambda).into_iter().chain(lambdas);
                let mut attempts =
                    lambdas.map(|lambda| self.solve_both(Balance { lambda, ..start }));
                attempts.find_map(Result::ok).ok_or(Rejection::NoBalance)?
            }
        })
    }

    /// Rejects a solution in which a rising base has a normal force that is not physical.
    pub fn if_real(&self, balance: Balance) -> Result<Balance, Rejection> {
        let is_unreal = |(index, slice): (usize, &Slice)| {
            rises_too_steeply(slice, balance.fs, balance.lambda * self.shape(index))
        };
        if self.method != Method::Ordinary && self.slices.iter().enumerate().any(is_unreal) {
            Err(Rejection::SteepExit)
        } else {
            Ok(balance)
        }
    }

    /// Whether the rising bases would still pass [`LEAST_M_ALPHA`] if `sin` gave their
    /// inclinations.
    pub fn could_rise(&self, sin: impl Fn(usize) -> f64, Balance { fs, lambda }: Balance) -> bool {
        let mut rising =
            self.slices.iter().enumerate().rev().take_while(|(_, slice)| slice.sin < -1e-9);
        rising.all(|(index, slice)| {
            let sin = sin(index);
            let slice = Slice { sin, cos: (1.0 - sin * sin).sqrt(), ..*slice };
            // The margin covers the small change in F that comes with more slices.
            !rises_too_steeply(&slice, 0.99 * fs, lambda * self.shape(index))
        })
    }

    /// The factor by which F is multiplied: Janbu's correction 1 + b (d/L - 1.4 (d/L)²), or one for
    /// any other method.
    pub fn correction(&self) -> f64 {
        if self.method != Method::JanbuCorrected {
            return 1.0;
        }
        let end = |slice: &Slice, way: f64| {
            [
                slice.middle[0] + way * slice.length * slice.cos,
                slice.middle[1] - way * slice.length * slice.sin,
            ]
        };
        let from = end(&self.slices[0], -0.5);
        let to = end(&self.slices[self.slices.len() - 1], 0.5);
        let chord = [to[0] - from[0], to[1] - from[1]];
        let sag = |slice: &Slice| {
            chord[1] * (slice.middle[0] - from[0]) - chord[0] * (slice.middle[1] - from[1])
        };
        let ratio = (self.slices.iter().map(sag).fold(0.0, f64::max)
            / (chord[0].powi(2) + chord[1].powi(2)))
        .min(1.0 / 2.8);
        let lacks = |part: fn(&Slice) -> f64| self.slices.iter().all(|slice| part(slice) == 0.0);
        let weight = match (
            lacks(|slice| slice.strength.tan_friction),
            lacks(|slice| slice.strength.cohesion),
        ) {
            (true, _) => 0.69,
            (_, true) => 0.31,
            _ => 0.5,
        };
        1.0 + weight * (ratio - 1.4 * ratio * ratio)
    }

    /// Each base's total normal force.
    pub fn normal_forces(&self, Balance { fs, lambda }: Balance) -> Vec<f64> {
        let mut thrust = 0.0;
        let mut force_slope = 0.0;
        let normal = |(index, slice): (usize, &Slice)| {
            let before = (thrust, force_slope);
            let next_slope = lambda * self.shape(index);
            thrust = (thrust * phi(slice, fs, force_slope) + slice.imbalance(fs, 1.0 / fs))
                / phi(slice, fs, next_slope);
            force_slope = next_slope;
            let across =
                |(thrust, force_slope): (f64, f64)| thrust * (slice.sin - force_slope * slice.cos);
            slice.normal_force
                + slice.passive.normal_force / fs
                + if self.method == Method::Ordinary {
                    0.0
                } else {
                    across((thrust, force_slope)) - across(before)
                }
        };
        self.slices.iter().enumerate().map(normal).collect()
    }

    fn shape(&self, index: usize) -> f64 {
        self.shape.get(index).copied().unwrap_or(1.0)
    }

    fn ordinary(&self) -> Result<f64, Rejection> {
        let mut resisting = 0.0;
        let mut driving_force = 0.0;
        // FS divides the friction of a passive force twice.
        let mut twice_divided = 0.0;
        for slice in self.slices {
            let arm = -(slice.middle[0] * slice.sin + slice.middle[1] * slice.cos);
            resisting += arm * slice.resistance(slice.normal_force.max(slice.pore_force));
            driving_force += arm * slice.driving_force + slice.moment;
            resisting -= arm * slice.passive.driving_force + slice.passive.moment;
            twice_divided += arm * slice.passive.normal_force * slice.strength.tan_friction;
        }
        if driving_force > 1e-9 * resisting.abs() && driving_force > 0.0 {
            let half = resisting / driving_force / 2.0;
            let root = (half * half + twice_divided / driving_force).max(0.0).sqrt();
            Ok(if twice_divided == 0.0 { 2.0 * half } else { half + root })
        } else {
            Err(Rejection::NothingDrives)
        }
    }

    /// The force and the moment that are out of balance. `None` if some Phi is not positive.
    fn residuals(&self, Balance { fs, lambda }: Balance) -> Option<[Dual; 2]> {
        let mut thrust = [0.0; 3];
        let mut shear = [0.0; 3];
        let mut moment = [0.0; 3];
        let mut shape = 0.0;
        let inverse_fs = 1.0 / fs;
        for (index, slice) in self.slices.iter().enumerate() {
            let dual_phi = |shape: f64| {
                let by_lambda = shape * (fs * slice.sin - slice.strength.tan_friction * slice.cos);
                [phi(slice, fs, lambda * shape), slice.cos + lambda * shape * slice.sin, by_lambda]
            };
            let left = dual_phi(shape);
            let right = dual_phi(self.shape(index));
            if right[0] <= 0.0 {
                return None;
            }
            shape = self.shape(index);
            let inverse = 1.0 / right[0];
            let value = (thrust[0] * left[0] + slice.imbalance(fs, inverse_fs)) * inverse;
            let by_fs = slice.driving_force
                + slice.passive.normal_force
                    * slice.strength.tan_friction
                    * inverse_fs
                    * inverse_fs;
            let rate = |k: usize, known: f64| {
                (thrust[k] * left[0] + thrust[0] * left[k] + known - value * right[k]) * inverse
            };
            let next = [value, rate(1, by_fs), rate(2, 0.0)];
            let next_shear = [
                lambda * shape * value,
                lambda * shape * next[1],
                shape * (lambda * next[2] + value),
            ];
            for k in 0..3 {
                moment[k] -= slice.middle[0] * (next_shear[k] - shear[k])
                    + slice.middle[1] * (next[k] - thrust[k]);
            }
            moment[0] += slice.moment + slice.passive.moment * inverse_fs;
            moment[1] -= slice.passive.moment * inverse_fs * inverse_fs;
            thrust = next;
            shear = next_shear;
        }
        Some([thrust, moment])
    }

    /// Raises F until every Phi is positive.
    fn first_residuals(&self, balance: &mut Balance) -> Result<[Dual; 2], Rejection> {
        for _ in 0..12 {
            if let Some(residuals) = self.residuals(*balance) {
                return Ok(residuals);
            }
            balance.fs *= 1.6;
        }
        Err(Rejection::NoBalance)
    }

    /// Solves one of the two equations of equilibrium for F, by Newton's method.
    fn solve_one(&self, which: usize, start: Balance) -> Result<Balance, Rejection> {
        self.newton(start, |residuals| [-residuals[which][0] / residuals[which][1], 0.0])
    }

    fn solve_both(&self, start: Balance) -> Result<Balance, Rejection> {
        let balance = self.newton(start, |[force, moment]| {
            let determinant = force[1] * moment[2] - force[2] * moment[1];
            [
                (force[2] * moment[0] - force[0] * moment[2]) / determinant,
                (force[0] * moment[1] - force[1] * moment[0]) / determinant,
            ]
        })?;
        if LAMBDA_RANGE.contains(&balance.lambda) { Ok(balance) } else { Err(Rejection::NoBalance) }
    }

    fn newton(
        &self,
        mut balance: Balance,
        step: impl Fn([Dual; 2]) -> [f64; 2],
    ) -> Result<Balance, Rejection> {
        let mut residuals = self.first_residuals(&mut balance)?;
        for _ in 0..MAX_ITERATIONS {
            let [in_fs, in_lambda] = step(residuals);
            let size = (in_fs / balance.fs).abs().max(in_lambda.abs());
            let moved = |share: f64| Balance {
                fs: balance.fs + share * in_fs,
                lambda: balance.lambda + share * in_lambda,
            };
            // Newton's error is about the square of its last step.
            if size * size < TOLERANCE {
                return Ok(moved(1.0));
            }
            let shares = (0..6).map(|halvings| (0.4 / size).min(1.0) / f64::from(1 << halvings));
            let mut feasible = shares
                .filter(|_| size.is_finite())
                .filter_map(|share| Some((moved(share), self.residuals(moved(share))?)));
            (balance, residuals) = feasible.next().ok_or(Rejection::NoBalance)?;
        }
        Err(Rejection::NoBalance)
    }
}

fn rises_too_steeply(slice: &Slice, fs: f64, force_slope: f64) -> bool {
    slice.sin < 0.0
        && phi(slice, fs, force_slope)
            < LEAST_M_ALPHA * fs * (1.0 + force_slope * force_slope).sqrt()
}

#[inline]
fn phi(slice: &Slice, fs: f64, force_slope: f64) -> f64 {
    fs * (slice.cos + force_slope * slice.sin)
        + slice.strength.tan_friction * (slice.sin - force_slope * slice.cos)
}
