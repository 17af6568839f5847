//! The gradient of FS for one slab of a solid, which is all Mohr-Coulomb soil.
//!
//! `integrals` are each brick's of [`Pyramid::flow_integrands`](slipfield_collapse::pyramid::Pyramid::flow_integrands),
//! at the given `factor`.

use slipfield_collapse::envelope::DissipationRates;
use slipfield_collapse::envelope::mohr_coulomb::dissipation_rates;
use slipfield_slope::Point;

use crate::system::System;
use crate::{Gradient, Soil};

impl System {
    /// How fast a slab's plastic work falls with F.
    pub fn work_rate_by_factor(&self, soil: &Soil, integrals: &[[f64; 4]], factor: f64) -> f64 {
        self.slab_rates(soil, integrals, factor).map(|rates| rates.by_factor).sum()
    }

    /// A slab's part of the gradient. `velocity` is that on which the section's nodal forces do their
    /// work, and `by_pressure` the work that a unit of pore pressure does along the slope. These and
    /// the `integrals` are divided by the whole solid's [`Self::work_rate_by_factor`].
    pub fn gradient(
        &self,
        soil: &Soil,
        integrals: &[[f64; 4]],
        factor: f64,
        velocity: &[Point],
        by_pressure: &[[f64; 4]],
    ) -> Gradient {
        let falling = |work: f64| (-work / f64::from(self.stress_unit)) as f32;
        let work = self.loading.work_rates(soil, velocity, by_pressure);
        let (cohesion, tan_friction) = self
            .slab_rates(soil, integrals, factor)
            .map(|rates| (rates.by_cohesion as f32, rates.by_tan_friction as f32))
            .unzip();
        Gradient {
            cohesion,
            tan_friction,
            unit_weight: work.unit_weight.into_iter().map(falling).collect(),
            ru: work.ru.into_iter().map(falling).collect(),
            force: velocity.iter().map(|parts| parts.map(falling)).collect(),
            envelope: Vec::new(),
            capacity: Vec::new(),
            heads: Vec::new(),
            seismic_direction: soil.seismic_direction,
        }
    }

    fn slab_rates(
        &self,
        soil: &Soil,
        integrals: &[[f64; 4]],
        factor: f64,
    ) -> impl Iterator<Item = DissipationRates> {
        let bricks = integrals.iter().zip(&soil.tan_friction).zip(&self.materials);
        bricks.map(move |((&integrals, &tan), material)| {
            let tans = [tan, material.tan_dilation].map(f64::from);
            dissipation_rates(integrals, tans, factor, self.stress_unit.into())
        })
    }
}
