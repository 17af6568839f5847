//! Envelopes that are not straight. Each base takes the tangent at its own normal stress, and the
//! slices are balanced again until those settle. That is Newton's method, so it takes few rounds.

use slipfield_slope::{Contact, Curve};

use crate::equilibrium::{Balance, Equations};
use crate::slice::Slice;
use crate::{Method, Rejection};

const MAX_ROUNDS: usize = 30;
/// The change of FS at which it has settled, and the most that is accepted after the last round.
const SETTLED: f64 = 2e-5;
const NEARLY_SETTLED: f64 = 1e-3;
/// In one round, a stress comes no nearer to the envelope's tip than this share of its distance.
const CLOSEST_STEP: f64 = 0.1;
/// A base that is within this share of the greatest stress from the tip has opened, and has no strength.
const OPEN: f64 = 1e-5;

/// How an envelope departs from a base's cohesion and friction.
#[derive(Clone, Copy)]
pub enum Shape {
    /// It is added to the cohesion.
    Curve(Curve),
    /// The line ends in the greatest Mohr's circle that has no more than this tension.
    CutOff(f64),
    /// It does not, but that a low dilation angle weakens it.
    Straight,
}

/// The envelope of one slice.
#[derive(Clone, Copy)]
pub struct Bend {
    pub slice: usize,
    shape: Shape,
    cohesion: f64,
    tan_friction: f64,
    tan_dilation: Option<f64>,
    /// From the envelope's tip to the stress that fixes the tangent.
    reach: f64,
}

impl Bend {
    /// For a slice that has its straight strength, under about this effective overburden.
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
        let (cohesion, tan_friction) = (slice.strength.cohesion, slice.strength.tan_friction);
        let reach = tip + overburden * if slice.sin > 0.0 { slice.cos } else { 1.0 };
        Self { slice: index, shape, cohesion, tan_friction, tan_dilation, reach }
    }

    /// The share of its strength that Davis's rule leaves, with both angles reduced by FS as in finite elements.
    fn davis_share(&self, fs: f64) -> f64 {
        self.tan_dilation.map_or(1.0, |tan_dilation| {
            let tan_dilation = tan_dilation.min(self.tan_friction);
            let secants = self.tan_friction.hypot(fs) * tan_dilation.hypot(fs);
            fs * fs / (secants - self.tan_friction * tan_dilation)
        })
    }

    fn contact(&self, fs: f64) -> Contact {
        let reach = self.reach;
        let [cohesion, tan_friction] =
            [self.cohesion, self.tan_friction].map(|own| own * self.davis_share(fs));
        let tension = match self.shape {
            Shape::Straight => {
                return Contact {
                    normal: reach,
                    shear: cohesion + reach * tan_friction,
                    tan_friction,
                    normal_rate: 1.0,
                };
            }
            Shape::Curve(curve) => {
                let contact = curve.contact(reach);
                return Contact { shear: contact.shear + cohesion, ..contact };
            }
            Shape::CutOff(tension) => tension,
        };
        // The circle touches the reduced line, as it does in finite elements.
        let secant = tan_friction.hypot(fs);
        let radius = (cohesion - tension * tan_friction) / (secant - tan_friction);
        let (normal, normal_rate) = (reach - tension, 1.0);
        if reach >= radius * (1.0 - tan_friction / secant) {
            let shear = cohesion + normal * tan_friction;
            return Contact { normal, shear, tan_friction, normal_rate };
        }
        let shear = (reach * (2.0 * radius - reach)).sqrt();
        Contact {
            normal,
            shear: fs * shear,
            tan_friction: fs * (radius - reach) / shear,
            normal_rate,
        }
    }
}

/// Balances the slices, and leaves each with its tangent.
pub fn solve(
    method: Method,
    slices: &mut [Slice],
    bends: &mut [Bend],
) -> Result<Balance, Rejection> {
    if bends.is_empty() {
        return Equations::new(method, slices).solve();
    }
    let greatest = slices.iter().map(|slice| slice.pressing / slice.length).fold(1e-300, f64::max);
    let least = OPEN * greatest;
    let (mut latest, mut contacts) = (None::<Balance>, Vec::with_capacity(bends.len()));
    for round in 1..=MAX_ROUNDS {
        contacts.clear();
        for bend in &mut *bends {
            let is_shut = f64::from(bend.reach > least || matches!(bend.shape, Shape::Straight));
            bend.reach = bend.reach.max(least);
            let contact = bend.contact(latest.map_or(1.0, |balance| balance.fs));
            let strength = &mut slices[bend.slice].strength;
            strength.cohesion = is_shut * contact.cohesion();
            strength.tan_friction = is_shut * contact.tan_friction;
            contacts.push(contact);
        }
        let equations = Equations::new(method, slices);
        let balance = equations.balance_near(latest)?;
        let change = latest.map_or(f64::INFINITY, |before| (balance.fs / before.fs - 1.0).abs());
        if change < if round == MAX_ROUNDS { NEARLY_SETTLED } else { SETTLED } {
            return equations.if_real(balance);
        }
        let normals = equations.normal_forces(balance);
        for (bend, contact) in bends.iter_mut().zip(&contacts) {
            let slice = &slices[bend.slice];
            let stress = (normals[bend.slice] - slice.pore_force) / slice.length;
            let step = (stress - contact.normal) / contact.normal_rate;
            bend.reach = (bend.reach + step).max(CLOSEST_STEP * bend.reach);
        }
        latest = Some(balance);
    }
    Err(Rejection::NoBalance)
}
