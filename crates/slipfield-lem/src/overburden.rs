//! The overburden on a point that is not on the base of a slice.

use slipfield_slope::{Point, PorePressure, Slope, Water};

use crate::{Segment, Soil};

/// The strata on the vertical over a point.
pub struct Overburden {
    point: Point,
    ground: f64,
    /// The vertical's part in each stratum, from the ground down. The last holds the point.
    pub columns: Vec<Segment>,
}

impl Overburden {
    /// Finds the strata over a point. A point that is just outside the soil is taken to be on its
    /// edge.
    pub fn new(slope: &Slope, [x, y]: Point) -> Self {
        let ground = slope.surface().elevation(x);
        let mut top = ground;
        let mut columns = Vec::new();
        for (material, bottom) in slope.column(x) {
            let ends = [[x, bottom.max(y).min(top)], [x, top]];
            columns.push(Segment { slice: usize::MAX, material, ends });
            if bottom <= y {
                break;
            }
            top = bottom;
        }
        Self { point: [x, y], ground, columns }
    }

    /// The effective vertical stress: the weight of the soil, of any pond and of a `surcharge`,
    /// less the pore pressure. Any ru is read on the `piece` whose middle is the point.
    pub fn effective(
        &self,
        soil: &impl Soil,
        water: Option<&Water>,
        piece: &Segment,
        surcharge: f64,
    ) -> f64 {
        let Some(own) = self.columns.last() else { return 0.0 };
        let weight = |column: &Segment| {
            let gain = water.map_or(0.0, |water| soil.saturated_weight_gain(water, column));
            (soil.unit_weight(column) + gain) * (column.ends[1][1] - column.ends[0][1])
        };
        let total: f64 = self.columns.iter().map(weight).sum();
        let pond = water.map_or(0.0, |water| water.pond_pressure([self.point[0], self.ground]));
        let ru = soil.strength(piece).ru;
        let pore_pressure = PorePressure::new(water, own.material, ru).at(self.point, total);
        (total + pond + surcharge - pore_pressure).max(0.0)
    }
}
