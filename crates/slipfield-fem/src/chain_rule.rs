//! From the gradient of FS by the soil's own values, that by its water and its external forces.

use slipfield_collapse::envelope;
use slipfield_slope::geometry::{dot, minus};
use slipfield_slope::{Point, Water};

use crate::system::System;
use crate::{Gradient, Soil};

impl System {
    /// The derivatives of FS by the head at some points, through pore pressure. The `gradient` is that of
    /// a soil which has this water.
    pub fn by_head(&self, water: &Water, gradient: &Gradient) -> Vec<(Point, f64)> {
        if water.heads.is_none() {
            return Vec::new();
        }
        self.loading.by_head(water, &gradient.force).chain(gradient.heads.iter().copied()).collect()
    }

    /// To first order, what the second of two soils adds to FS in place of the first. They differ from the
    /// one that has this `gradient` only by their water and external forces, and by the cohesion and weight that follow.
    pub fn change(&self, soil: &Soil, others: [&Soil; 2], gradient: &Gradient) -> f64 {
        let System { loading, supports, .. } = self;
        let by = |rates: &[f32], [before, after]: [&[f32]; 2]| -> f64 {
            let changes = after.iter().zip(before).map(|(after, before)| after - before);
            rates.iter().zip(changes).map(|(rate, change)| f64::from(rate * change)).sum()
        };
        let mut change = by(&gradient.cohesion, others.map(|other| &other.cohesion[..]))
            + by(&gradient.unit_weight, others.map(|other| &other.unit_weight[..]));
        let [before, after] = others.map(|other| Soil {
            water: other.water.clone(),
            external: other.external.clone(),
            seismic_direction: gradient.seismic_direction,
            ..soil.clone()
        });
        let pairs = |rates: &[[f32; 2]], before: Vec<Point>, after: Vec<Point>| -> f64 {
            let changes = after.into_iter().zip(before).map(|(after, before)| minus(after, before));
            rates.iter().zip(changes).map(|(rate, change)| dot(rate.map(f64::from), change)).sum()
        };
        let capacities = |soil: &Soil| supports.capacities(loading.external(soil), soil).collect();
        change += pairs(&gradient.capacity, capacities(&before), capacities(&after));
        change += pairs(&gradient.force, self.forces(&before), self.forces(&after));
        let [before, after] = others.map(|other| loading.cracks_in(other.water.as_deref()));
        let in_crack = |k: usize| {
            let rise = after[k]? - before[k]?;
            let per_pressure =
                envelope::of(&self.criteria[k]).cohesion_per_pressure(soil.tan_friction[k]);
            Some(f64::from(gradient.cohesion[k] * per_pressure * rise))
        };
        change + (0..soil.cohesion.len()).filter_map(in_crack).sum::<f64>()
    }
}
