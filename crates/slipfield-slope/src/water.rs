//! The water at one moment: in ponds on the ground, and in the pores of each material.

use std::sync::Arc;

use serde::Serialize;

use crate::{Aquifers, HeadField, Point, Polyline};

/// The water in and on a slope. Pore pressure comes from `heads`, or else from the `table`. The
/// table and the `ponds` press on any ground under them.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Water {
    /// The unit weight of water.
    pub unit_weight: f64,
    /// A piezometric line.
    pub table: Option<Polyline>,
    /// Whether the table is the phreatic surface of a flow, so that equipotentials are normal to
    /// it.
    pub is_phreatic: bool,
    /// Still water, apart from any table.
    pub ponds: Vec<Pond>,
    /// A field of total head, from a seepage analysis or from another program.
    pub heads: Option<HeadField>,
    /// The source of each material's pore pressure. It is empty if all share the slope's water.
    pub of_materials: Vec<MaterialWater>,
    /// The positions of the materials that have their own piezometric line, if any has one.
    pub aquifers: Option<Arc<Aquifers>>,
}

/// Still water over a stretch of ground.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Pond {
    /// The left and right ends. A vertical face at either end is under the pond.
    pub x: [f64; 2],
    /// The elevation of the water's surface.
    pub level: f64,
}

/// Where one material's pore pressure comes from.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub enum MaterialWater {
    /// The material takes its pore pressure from the slope's water.
    Shared,
    /// The material has no pore pressure.
    Dry,
    /// The material has its own piezometric line.
    Line {
        /// The piezometric line.
        line: Polyline,
        /// Whether the line rises when the water table does.
        follows_rise: bool,
    },
}

/// A mesh's nodes may miss the end of a pond by this share of their x, through rounding.
const ROUNDING: f64 = 1e-9;

impl Water {
    /// Water that is hydrostatic under a table, in every material.
    pub fn under(table: Polyline, unit_weight: f64) -> Self {
        Self { unit_weight, table: Some(table), ..Self::default() }
    }

    /// The water table, if it alone gives every pressure.
    #[inline]
    pub fn plain_table(&self) -> Option<&Polyline> {
        let is_plain = !self.is_phreatic && self.heads.is_none() && self.of_materials.is_empty();
        self.table.as_ref().filter(|_| is_plain)
    }

    /// The table, and each material's own line.
    pub fn lines(&self) -> impl Iterator<Item = &Polyline> {
        let own = self.of_materials.iter().filter_map(|own| match own {
            MaterialWater::Line { line, .. } => Some(line),
            _ => None,
        });
        self.table.iter().chain(own)
    }

    /// The level of the water that would stand on the ground at `x`; minus infinity if none would.
    #[inline]
    pub fn free_level(&self, x: f64) -> f64 {
        self.level_against(x, 0.0)
    }

    /// The level of the water against a vertical face at `x`, which looks right if `outward` is 1
    /// and left if it is -1. A table may step there, and only the part in front presses on the
    /// face.
    #[inline]
    pub fn level_against(&self, x: f64, outward: f64) -> f64 {
        let slack = ROUNDING * (1.0 + x.abs());
        let here =
            self.ponds.iter().filter(|pond| pond.x[0] - slack <= x && x <= pond.x[1] + slack);
        let table = self
            .table
            .as_ref()
            .map_or(f64::NEG_INFINITY, |table| table.elevation(x + outward * slack));
        here.fold(table, |level, pond| level.max(pond.level))
    }

    /// The pressure of any ponded water on a point of the ground.
    #[inline]
    pub fn pond_pressure(&self, [x, y]: Point) -> f64 {
        self.unit_weight * (self.free_level(x) - y).max(0.0)
    }

    /// The pressure head in a material at a point. It is negative in suction, and minus infinity
    /// where there is no water at all.
    #[inline]
    pub fn pressure_head(&self, material: usize, point: Point) -> f64 {
        match self.of_materials.get(material) {
            Some(MaterialWater::Dry) => f64::NEG_INFINITY,
            _ => self.submergence(material, point),
        }
    }

    /// The pressure head that decides whether soil is saturated. Unlike [`Self::pressure_head`], it
    /// counts the slope's water in a material that is given no pore pressure.
    #[inline]
    pub fn submergence(&self, material: usize, [x, y]: Point) -> f64 {
        let under_table = match (self.of_materials.get(material), &self.heads, &self.table) {
            (Some(MaterialWater::Line { line, .. }), ..) => return line.elevation(x) - y,
            (_, Some(heads), _) => return heads.at([x, y]) - y,
            (_, None, Some(table)) if self.is_phreatic => {
                (table.elevation(x) - y) / (1.0 + table.gradient(x).powi(2))
            }
            (_, None, Some(table)) => table.elevation(x) - y,
            (_, None, None) => f64::NEG_INFINITY,
        };
        let Some(aquifers) = &self.aquifers else { return under_table };
        let table = self.table.as_ref().map_or(f64::NEG_INFINITY, |table| table.elevation(x));
        let line_of = |aquifer: usize| match &self.of_materials[aquifer] {
            MaterialWater::Line { line, .. } => line.elevation(x),
            _ => f64::NEG_INFINITY,
        };
        under_table.max(aquifers.pressure_head(material, [x, y], table, line_of))
    }

    /// The pore pressure in a material at a point. Suction counts as zero.
    #[inline]
    pub fn pressure(&self, material: usize, point: Point) -> f64 {
        self.unit_weight * self.pressure_head(material, point).max(0.0)
    }

    /// The pore pressures at the points of one small cell. This is quicker than [`Self::pressure`]
    /// where the table is straight over the cell.
    #[inline]
    pub fn pressures<const N: usize>(&self, material: usize, points: [Point; N]) -> [f64; N] {
        let is_shared = self.aquifers.is_none()
            && self.of_materials.get(material).is_none_or(|own| *own == MaterialWater::Shared);
        let table =
            self.table.as_ref().filter(|_| is_shared && self.heads.is_none() && !self.is_phreatic);
        let Some(levels) = table.and_then(|table| table.if_straight(points.map(|[x, _]| x))) else {
            return points.map(|point| self.pressure(material, point));
        };
        std::array::from_fn(|k| self.unit_weight * (levels[k] - points[k][1]).max(0.0))
    }

    /// The share of a line or a small cell that is under water, from its ends or corners.
    #[inline]
    pub fn saturated_share(&self, material: usize, corners: &[Point]) -> f64 {
        let heads = corners.iter().map(|&corner| self.submergence(material, corner));
        let (wet, all) =
            heads.fold((0.0, 0.0), |(wet, all), head| (wet + head.max(0.0), all + head.abs()));
        wet / all.max(f64::MIN_POSITIVE)
    }

    /// Whether a material takes its pore pressure from the `heads`.
    pub fn follows_heads(&self, material: usize) -> bool {
        self.heads.is_some()
            && self.of_materials.get(material).is_none_or(|own| *own == MaterialWater::Shared)
    }

    /// The water with its table and the materials' own lines raised by `rise`. Ponds rise and
    /// spread, but elsewhere the table stops at the `ground`, since water that came out there would
    /// run off.
    pub fn risen(&self, ground: &Polyline, rise: f64) -> Self {
        let Some(table) = &self.table else { return self.clone() };
        let shores = table.combined(ground, f64::max);
        let ponded = shores.points().iter().filter(|&&[x, y]| {
            y > ground.elevation(x) + ROUNDING * (1.0 + y.abs()) && y == table.elevation(x)
        });
        let levels: Vec<Point> = ponded.map(|&[x, y]| [x, y + rise]).collect();
        let ceiling = Polyline::stepped(&levels)
            .map_or(ground.clone(), |ponds| ponds.combined(ground, f64::max));
        let mut risen =
            Self { table: Some(table.raised(rise).combined(&ceiling, f64::min)), ..self.clone() };
        for (material, own) in risen.of_materials.iter_mut().enumerate() {
            if let (MaterialWater::Line { line, follows_rise: true }, Some(aquifers)) =
                (own, &self.aquifers)
            {
                *line = aquifers.risen(material, line, rise, &ceiling);
            }
        }
        risen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cells_pressures_are_those_of_its_points_wherever_the_table_bends_or_ends() {
        let table = Polyline::new(&[[0.0, 8.0], [16.0, 7.0], [16.0, 5.0], [28.0, 1.0]]).unwrap();
        let water = Water::under(table, 10.0);
        for x in (-8..64).map(|k| f64::from(k) / 2.0) {
            let points = [[x + 1.0, 0.0], [x, 3.0], [x + 0.5, 7.5]];
            for (found, point) in water.pressures(0, points).into_iter().zip(points) {
                assert!((found - water.pressure(0, point)).abs() < 1e-12, "{point:?}");
            }
        }
    }

    #[test]
    fn a_rising_table_lifts_its_pond_and_stops_at_the_ground_elsewhere() {
        let ground = Polyline::new(&[[0.0, 10.0], [10.0, 10.0], [30.0, 0.0], [40.0, 0.0]]).unwrap();
        let table = Polyline::new(&[[0.0, 8.0], [16.0, 7.0], [28.0, 1.0], [40.0, 1.0]]).unwrap();
        let risen = Water::under(table, 10.0).risen(&ground, 1.5);
        for (x, level) in [(0.0, 9.5), (18.0, 6.0), (26.0, 2.5), (35.0, 2.5)] {
            assert!((risen.free_level(x) - level).abs() < 1e-12, "{x}: {}", risen.free_level(x));
        }
    }
}
