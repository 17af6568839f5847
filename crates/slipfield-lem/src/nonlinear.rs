//! Envelopes that are not straight. Each base takes the tangent at its own normal stress, and the
//! slices are balanced again until those settle. That is Newton's method, so it takes few rounds.

use slipfield_slope::{Curve, Tangent};

use crate::equilibrium::{Balance, Equations};
use crate::slice::Slice;
use crate::{Method, Rejection};

const MAX_ROUNDS: usize = 30;
/// The relative change of FS at which the iteration has converged, and the most that is accepted
/// after the last round.
const SETTLED: f64 = 2e-5;
const NEARLY_SETTLED: f64 = 1e-3;
/// In one round, a stress comes no nearer to the envelope's tip than this share of its distance.
const CLOSEST_STEP: f64 = 0.1;
/// A base that is within this share of the greatest stress from the tip has opened, and has no strength.
const OPEN: f64 = 1e-5;

/// How an envelope departs from a base's cohesion and friction.
#[derive(Clone, Copy)]
pub enum Shape {
    /// A curved envelope, whose strength is added to the cohesion.
    Curve(Curve),
    /// A tension cut-off. The line ends in the greatest Mohr's circle that has no more than this
    /// tension.
    CutOff(f64),
    /// A straight envelope, which is weakened by a dilation angle that is less than the friction
    /// angle.
    Straight,
}

/// The envelope of one slice's base, and the point on it at which the tangent is taken.
#[derive(Clone, Copy)]
pub struct NonlinearBase {
    pub slice: usize,
    shape: Shape,
    cohesion: f64,
    tan_friction: f64,
    tan_dilation: Option<f64>,
    /// The distance from the envelope's tip to the stress at which the tangent is taken.
    from_tip: f64,
}

impl NonlinearBase {
    /// The envelope of a slice that has been given its Mohr-Coulomb strength, with a first guess
    /// from the effective `overburden`.
    pub fn new(
        index: usize,
        slice: &Slice,
        shape: Shape,
        tan_dilation: Option<f64>,
        overburden: f64,
    ) -> Self {
        let tip = match shape {
            Shape::Curve(curve) => curve.offset,
            Shape::CutOff(tension) => tension,
            Shape::Straight => 0.0,
        };
        let cohesion = slice.strength.cohesion;
        let tan_friction = slice.strength.tan_friction;
        let from_tip = tip + overburden * if slice.sin > 0.0 { slice.cos } else { 1.0 };
        Self { slice: index, shape, cohesion, tan_friction, tan_dilation, from_tip }
    }

    /// The share of the strength that Davis's rule leaves, with both angles reduced by FS as in
    /// finite elements.
    fn davis_share(&self, fs: f64) -> f64 {
        self.tan_dilation.map_or(1.0, |tan_dilation| {
            let tan_dilation = tan_dilation.min(self.tan_friction);
            let secants = self.tan_friction.hypot(fs) * tan_dilation.hypot(fs);
            fs * fs / (secants - self.tan_friction * tan_dilation)
        })
    }

    fn tangent(&self, fs: f64) -> Tangent {
        let from_tip = self.from_tip;
        let [cohesion, tan_friction] =
            [self.cohesion, self.tan_friction].map(|own| own * self.davis_share(fs));
        let tension = match self.shape {
            Shape::Straight => {
                return Tangent {
                    normal: from_tip,
                    shear: cohesion + from_tip * tan_friction,
                    tan_friction,
                    normal_rate: 1.0,
                };
            }
            Shape::Curve(curve) => {
                let tangent = curve.tangent(from_tip);
                return Tangent { shear: tangent.shear + cohesion, ..tangent };
            }
            Shape::CutOff(tension) => tension,
        };
        // The circle touches the reduced line, as it does in finite elements.
        let secant = tan_friction.hypot(fs);
        let radius = (cohesion - tension * tan_friction) / (secant - tan_friction);
        let normal = from_tip - tension;
        let normal_rate = 1.0;
        if from_tip >= radius * (1.0 - tan_friction / secant) {
            let shear = cohesion + normal * tan_friction;
            return Tangent { normal, shear, tan_friction, normal_rate };
        }
        let shear = (from_tip * (2.0 * radius - from_tip)).sqrt();
        Tangent {
            normal,
            shear: fs * shear,
            tan_friction: fs * (radius - from_tip) / shear,
            normal_rate,
        }
    }
}

/// Balances the slices, and leaves each base with the strength of its tangent.
pub fn solve(
    method: Method,
    slices: &mut [Slice],
    nonlinear_bases: &mut [NonlinearBase],
) -> Result<Balance, Rejection> {
    if nonlinear_bases.is_empty() {
        return Equations::new(method, slices).solve();
    }
    let greatest =
        slices.iter().map(|slice| slice.normal_force / slice.length).fold(1e-300, f64::max);
    let least = OPEN * greatest;
    let mut latest = None::<Balance>;
    let mut tangents = Vec::with_capacity(nonlinear_bases.len());
    for round in 1..=MAX_ROUNDS {
        tangents.clear();
        for base in &mut *nonlinear_bases {
            let is_closed =
                f64::from(base.from_tip > least || matches!(base.shape, Shape::Straight));
            base.from_tip = base.from_tip.max(least);
            let tangent = base.tangent(latest.map_or(1.0, |balance| balance.fs));
            let strength = &mut slices[base.slice].strength;
            strength.cohesion = is_closed * tangent.cohesion();
            strength.tan_friction = is_closed * tangent.tan_friction;
            tangents.push(tangent);
        }
        let equations = Equations::new(method, slices);
        let balance = equations.balance_near(latest)?;
        let change = latest.map_or(f64::INFINITY, |before| (balance.fs / before.fs - 1.0).abs());
        if change < if round == MAX_ROUNDS { NEARLY_SETTLED } else { SETTLED } {
            return equations.if_real(balance);
        }
        let normals = equations.normal_forces(balance);
        for (base, tangent) in nonlinear_bases.iter_mut().zip(&tangents) {
            let slice = &slices[base.slice];
            let stress = (normals[base.slice] - slice.pore_force) / slice.length;
            let step = (stress - tangent.normal) / tangent.normal_rate;
            base.from_tip = (base.from_tip + step).max(CLOSEST_STEP * base.from_tip);
        }
        latest = Some(balance);
    }
    Err(Rejection::NoBalance)
}
