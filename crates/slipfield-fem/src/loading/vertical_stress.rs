//! The effective overburden at some points, on which a strength or a bond depends.

use slipfield_slope::{Point, PorePressure, Slope, Water};

use super::overburden::Overburden;
use crate::{Gradient, Soil};
use slipfield_mesh::{Mesh, Station};

/// The effective overburden at some points. It counts the soil and any pond, and no load.
#[derive(Default)]
pub struct VerticalStress {
    columns: Vec<Column>,
    /// The slope's own water.
    water: Option<Water>,
}

struct Column {
    station: Station,
    material: usize,
    ground: Point,
    /// Each element on the vertical above the station, with the length of the vertical in that element.
    above: Vec<(u32, f32)>,
}

impl VerticalStress {
    /// Finds the soil above each of the `stations`.
    pub fn new(slope: &Slope, mesh: &Mesh, stations: &[Station]) -> Self {
        if stations.is_empty() {
            return Self::default();
        }
        let overburden = Overburden::new(mesh);
        let column = |&station: &Station| Column {
            station,
            material: mesh.materials[station.element],
            ground: [station.point[0], slope.surface().elevation(station.point[0])],
            above: overburden.above(station.point),
        };
        Self {
            columns: stations.iter().map(column).collect(),
            water: slope.conditions.water.clone(),
        }
    }

    /// The stress at the station with this number. It is negative where the water would lift the soil.
    pub fn at(&self, number: usize, soil: &Soil) -> f64 {
        let column = &self.columns[number];
        let water = self.water_of(soil);
        let ru = soil.ru_of(column.station.element).map(f64::from);
        let total = column.total(soil);
        total + water.map_or(0.0, |water| water.pond_pressure(column.ground))
            - PorePressure::new(water, column.material, ru).at(column.station.point, total)
    }

    /// Adds to a gradient what follows from the `rate` of FS by the stress at one station.
    pub fn pull_back(&self, number: usize, soil: &Soil, rate: f64, gradient: &mut Gradient) {
        let column = &self.columns[number];
        let Station { point, element } = column.station;
        let ru = soil.ru_of(column.station.element);
        for &(above, length) in &column.above {
            gradient.unit_weight[above as usize] +=
                rate as f32 * length * (1.0 - ru.unwrap_or(0.0));
        }
        let is_felt = |water: &&Water| {
            water.follows_heads(column.material)
                && water.pressure_head(column.material, point) > 0.0
        };
        if ru.is_some() {
            gradient.ru[element] -= (rate * column.total(soil)) as f32;
        } else if let Some(water) = self.water_of(soil).filter(is_felt) {
            gradient.heads.push((point, -rate * water.unit_weight));
        }
    }

    fn water_of<'a>(&'a self, soil: &'a Soil) -> Option<&'a Water> {
        soil.water.as_deref().or(self.water.as_ref())
    }
}

impl Column {
    fn total(&self, soil: &Soil) -> f64 {
        let weight = |&(element, length): &(u32, f32)| soil.unit_weight[element as usize] * length;
        self.above.iter().map(weight).sum::<f32>().into()
    }
}
