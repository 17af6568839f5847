//! The strength envelopes, one to a file.
//!
//! Each gives an [`Envelope`], for what is worked out one value at a time, and a
//! [`YieldSurface`](crate::YieldSurface) in plane strain, for the lanes. The two matches here, in
//! [`of`] and [`with_surfaces`](crate::with_surfaces), are the only ones over [`Criterion`] in the solvers.

pub mod anisotropic;
pub mod curved;
pub mod fluid;
pub mod mohr_coulomb;
pub mod rigid;

pub use slipfield_settings::elements::Criterion;

use crate::Metric;

/// The envelope that a criterion names.
#[inline]
pub fn of(criterion: &Criterion) -> &dyn Envelope {
    match criterion {
        Criterion::MohrCoulomb => &mohr_coulomb::Line,
        Criterion::Curved(kind) => kind,
        Criterion::Anisotropic => &anisotropic::ShiftedCircle,
        Criterion::Rigid => &rigid::Rigid,
        Criterion::Fluid => &fluid::NoStrength,
    }
}

/// Evaluates `$body` with an array of a cell's yield surfaces: one for all its points, or one for each.
///
/// `$strength` is c and tan(phi), `$parameters` are as [`Envelope::scaled`]
/// gives them, and there is a `$contact` for each point. Each is evaluated only if the surface needs it.
/// A macro lets the body be compiled for each type of surface, which a closure would not.
#[macro_export]
macro_rules! with_surfaces {
    (
        $metric:expr, $controls:expr, $strength:expr, $parameters:expr, [$($contact:expr),+],
        |$surfaces:ident| $body:expr
    ) => {{
        use $crate::envelope::{Criterion, anisotropic, curved, fluid, mohr_coulomb, rigid};
        match $metric.criterion {
            Criterion::MohrCoulomb => {
                let $surfaces =
                    &[mohr_coulomb::MohrCoulomb::<_, true>::new($strength, $controls, $metric)];
                $body
            }
            Criterion::Curved(kind) => {
                let $surfaces =
                    &[$(curved::Tangent::new(kind, $parameters, $contact, $controls, $metric)),+];
                $body
            }
            Criterion::Anisotropic => {
                let $surfaces =
                    &[anisotropic::Anisotropic::new($strength[0], $parameters[0], $controls.factor)];
                $body
            }
            Criterion::Rigid => {
                let $surfaces = &[rigid::Rigid];
                $body
            }
            Criterion::Fluid => {
                let $surfaces = &[fluid::Fluid::new($metric)];
                $body
            }
        }
    }};
}

/// What the solvers must know of an envelope, besides its yield surface. The provided methods are
/// those of Mohr-Coulomb soil. `parameters` are the three values that a soil gives besides c and tan(phi).
pub trait Envelope {
    /// How much strength there is for F to divide.
    fn strength(&self) -> Strength {
        Strength::Finite
    }

    /// The criterion that takes this one's place in the zone of a tension crack; none if it cannot crack.
    fn in_crack(&self) -> Option<Criterion>;

    /// The least strength in any direction, as a share of the cohesion.
    fn least_share(&self, _parameters: [f32; 3]) -> f32 {
        1.0
    }

    /// The parameters in the solver's unit of stress, for a soil with this cohesion and extra pressure in a crack.
    fn scaled(
        &self,
        parameters: [f32; 3],
        _cohesion: f32,
        _crack_pressure: f32,
        _unit: &mut StressUnit,
    ) -> [f32; 3] {
        parameters
    }

    /// The c and tan(phi) that are typical under an overburden, given the soil's own and its scaled parameters.
    fn typical_line(&self, line: [f32; 2], _parameters: [f32; 3], _overburden: f32) -> [f32; 2] {
        line
    }

    /// The tension at the envelope's tip, c cot(phi), from c, tan(phi) and the third parameter in the solver's unit.
    fn apex(&self, [cohesion, tan_friction]: [f32; 2], _offset: f32) -> f32 {
        cohesion / tan_friction
    }

    /// Kappa sin^2(phi), given the operator's choice for Mohr-Coulomb soil.
    fn frictional_bulk_ratio(&self, usual: f32) -> f32 {
        usual
    }

    /// The metric to iterate with, given that of Mohr-Coulomb soil of the same typical line.
    fn metric(&self, usual: Metric, _tolerance: f32, _typical_strength: f32) -> Metric {
        usual
    }

    /// The cohesion that stands for a unit of extra pressure in a crack.
    fn cohesion_per_pressure(&self, tan_friction: f32) -> f32 {
        tan_friction
    }

    /// The derivatives of a cell's plastic work, from its integrals of
    /// [`YieldSurface::flow_integrands`](crate::YieldSurface::flow_integrands).
    fn dissipation_rates(&self, integrals: [f64; 4], soil: &YieldingSoil) -> DissipationRates;
}

/// How much strength an envelope has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    /// The material flows under any shear.
    Zero,
    /// F divides the strength.
    Finite,
    /// The material never yields.
    Infinite,
}

/// The solver's unit of stress, with the latest power of it that was asked for.
pub struct StressUnit {
    unit: f32,
    exponent: f32,
    power: f32,
}

impl StressUnit {
    /// Takes the unit's size in the slope's own units.
    pub fn new(unit: f32) -> Self {
        Self { unit, exponent: 1.0, power: 1.0 }
    }

    /// The factor on the scale of a power law, unit^(exponent - 1). Neighbours mostly share an exponent.
    fn of_power_law(&mut self, exponent: f32) -> f32 {
        if self.exponent != exponent {
            self.exponent = exponent;
            self.power = self.unit.powf(exponent - 1.0);
        }
        self.power
    }
}

/// One cell's soil at collapse, in the slope's own units.
pub struct YieldingSoil {
    /// The strength reduction factor F.
    pub factor: f64,
    /// The solver's unit of stress.
    pub stress_unit: f64,
    /// The cohesion c.
    pub cohesion: f64,
    /// The tangents of the friction angle and of the dilation angle.
    pub tans: [f64; 2],
    /// The envelope's parameters.
    pub parameters: [f64; 3],
    /// The extra pressure of the water in a crack, or zero.
    pub crack_pressure: f64,
    /// The share of the cohesion that acts, which is under one only for anisotropic soil in a crack.
    pub cohesion_share: f64,
}

/// The derivatives of one cell's plastic work on a fixed mechanism.
#[derive(Default)]
pub struct DissipationRates {
    /// The fall with F, which is minus the derivative.
    pub by_factor: f64,
    /// The rise with the cohesion.
    pub by_cohesion: f64,
    /// The rise with tan(phi).
    pub by_tan_friction: f64,
    /// The rise with each of the envelope's parameters.
    pub by_parameters: [f64; 3],
}
