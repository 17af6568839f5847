//! What an iteration tells the search.

use slipfield_lanes::Vector;

use super::surface::{Returned, Surface};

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
    /// How fast the work of s falls with ln F.
    pub weakening: V,
    /// The square of g's shear.
    pub squared_flow: V,
    /// The part of the duality gap that is owed to the links' margins.
    pub held_back: V,
}

impl<V: Vector> Readings<V> {
    /// Before any point is added.
    #[inline(always)]
    pub fn new(zero: V) -> Self {
        Self {
            squared_bound: zero.splat(f32::MAX),
            excess_work: zero,
            duality_gap: zero,
            weakening: zero,
            squared_flow: zero,
            held_back: zero,
        }
    }

    /// Those of one realisation.
    pub fn lane(&self, lane: usize) -> Readings<f64> {
        let read = |vector: V| f64::from(vector.lanes()[lane]);
        Readings {
            squared_bound: read(self.squared_bound),
            excess_work: read(self.excess_work),
            duality_gap: read(self.duality_gap),
            weakening: read(self.weakening),
            squared_flow: read(self.squared_flow),
            held_back: read(self.held_back),
        }
    }

    /// One Gauss point's part.
    #[inline(always)]
    pub(crate) fn add<S: Surface<V>>(
        &mut self,
        surface: &S,
        returned: &Returned<V>,
        [elastic, balanced]: [[V; 3]; 2],
        weight: f32,
        inverse_bulk_ratio: f32,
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
        self.duality_gap = self
            .duality_gap
            .plus(weight, surface.greatest_work(returned, elastic, distortion) - resisted);
        self.weakening = self.weakening.plus(weight, surface.weakening(returned));
        self.squared_flow =
            self.squared_flow.plus(weight, returned.flow_shear * returned.flow_shear);
    }
}
