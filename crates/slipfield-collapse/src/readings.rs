//! What an iteration tells the search.

use slipfield_lanes::Vector;

use crate::surface::{Returned, YieldSurface};

/// What an iteration reports, per lane. Sums are integrals over the mesh in the metric of D's
/// inverse, and s and g are those of the new t.
#[derive(Clone, Copy)]
pub struct Readings<V> {
    /// The square of the largest F at which the balanced stress is admissible.
    pub squared_bound: V,
    /// The load's work on u, less that of s.
    pub excess_work: V,
    /// The further work on u that the soil could absorb if all its shear strength opposed it. It
    /// vanishes at collapse, and until then gives the upper estimate of F.
    pub duality_gap: V,
    /// The work on any error in the dilation of a pressure as large as the shear stress. It tells how
    /// much strength the soil has still to gain by arching, which the duality gap does not see.
    pub arching: V,
    /// How fast the work of s on the flow falls with ln F, so it is not negative.
    pub work_rate_by_log_factor: V,
    /// The square of g's shear.
    pub squared_flow: V,
    /// The part of the duality gap that is owed to the links' margins.
    pub margin_work: V,
    /// The part of the duality gap that is owed to the regularisation.
    pub regularisation_work: V,
    /// The size of g's shear. It is summed only where there is friction.
    pub shear_flow: V,
    /// The size of g's shear times that of s's. It is summed only where there is friction.
    pub shear_work: V,
}

impl<V: Vector> Readings<V> {
    /// The readings before any point is added.
    #[inline(always)]
    pub fn new(zero: V) -> Self {
        Self {
            squared_bound: zero.splat(f32::MAX),
            excess_work: zero,
            duality_gap: zero,
            arching: zero,
            work_rate_by_log_factor: zero,
            squared_flow: zero,
            margin_work: zero,
            regularisation_work: zero,
            shear_flow: zero,
            shear_work: zero,
        }
    }

    /// The readings of one lane.
    pub fn lane(&self, lane: usize) -> Readings<f64> {
        let read = |vector: V| f64::from(vector.lanes()[lane]);
        Readings {
            squared_bound: read(self.squared_bound),
            excess_work: read(self.excess_work),
            duality_gap: read(self.duality_gap),
            arching: read(self.arching),
            work_rate_by_log_factor: read(self.work_rate_by_log_factor),
            squared_flow: read(self.squared_flow),
            margin_work: read(self.margin_work),
            regularisation_work: read(self.regularisation_work),
            shear_flow: read(self.shear_flow),
            shear_work: read(self.shear_work),
        }
    }

    /// Adds the part of one point in plane strain, whose `weight` is over its shear modulus. With
    /// `FRICTION` off, no soil has any.
    #[inline(always)]
    pub fn add<S: YieldSurface<V>, const FRICTION: bool>(
        &mut self,
        surface: &S,
        returned: &Returned<V>,
        [elastic, balanced]: [[V; 3]; 2],
        weight: f32,
        inverse_bulk_ratio: f32,
        shear_headroom: V,
    ) {
        let resisted = returned.stress[1].mul_add(elastic[1], returned.stress[2] * elastic[2]);
        let mut excess = balanced[1].mul_add(elastic[1], balanced[2] * elastic[2]) - resisted;
        if S::DILATES {
            excess =
                excess.plus(inverse_bulk_ratio, (balanced[0] - returned.stress[0]) * elastic[0]);
        }
        let distortion = elastic[1].mul_add(elastic[1], elastic[2] * elastic[2]).sqrt();
        self.squared_bound = self.squared_bound.min(surface.squared_safety(balanced));
        self.excess_work = self.excess_work.plus(weight, excess);
        let mut gap = surface.greatest_work(returned, elastic, distortion) - resisted;
        if FRICTION {
            let misfit = (balanced[0] - returned.stress[0]).max(returned.stress[0] - balanced[0]);
            self.arching =
                self.arching.plus(weight * inverse_bulk_ratio, misfit * returned.stress_shear);
            gap = gap.min(shear_headroom * distortion);
            self.regularisation_work =
                self.regularisation_work.plus(weight, surface.regularisation_work(returned));
            self.shear_flow = self.shear_flow.plus(weight, returned.flow_shear);
            self.shear_work =
                self.shear_work.plus(weight, returned.flow_shear * returned.stress_shear);
        }
        self.duality_gap = self.duality_gap.plus(weight, gap);
        self.work_rate_by_log_factor =
            self.work_rate_by_log_factor.plus(weight, surface.work_rate_by_log_factor(returned));
        self.squared_flow =
            self.squared_flow.plus(weight, returned.flow_shear * returned.flow_shear);
    }
}
