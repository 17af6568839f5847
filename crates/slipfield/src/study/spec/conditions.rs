//! Water, loads, earthquakes and cracks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use slipfield_slope::{Conditions, Crack, Seismic, Slope, Surcharge, WATER_UNIT_WEIGHT, Water};

use super::SlopeSpec;
use super::field::Positive;
use super::slope::{Coordinate, Line};
use crate::study::Problem;

/// Pore pressure is hydrostatic under the table. Where that is above ground, the water presses on it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct WaterSpec {
    /// Goes on level where it stops short of a side. Leave it out to give only the unit weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<Line>,
    /// Of the water.
    #[serde(default = "metric_water")]
    pub unit_weight: Positive,
}

fn metric_water() -> Positive {
    Positive(WATER_UNIT_WEIGHT)
}

/// The state after rapid drawdown; `water.table` is the state before. For the methods of slices.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DrawdownSpec {
    pub table: Line,
}

/// A vertical pressure on the ground.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LoadSpec {
    /// From and to.
    pub x: [Coordinate; 2],
    pub pressure: Pressure,
}

/// One value, or one for each end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Pressure {
    Even(Stress),
    Linear([Stress; 2]),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stress(#[schemars(range(min = 0, max = 1e12))] pub f64);

/// Pseudo-static coefficients.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SeismicSpec {
    /// Acts out of the slope. With two faces it acts both ways, and the worse counts.
    #[schemars(range(min = 0, max = 3))]
    pub kh: f64,
    /// Positive acts down.
    #[schemars(range(min = -0.9, max = 3))]
    pub kv: f64,
}

/// A vertical crack at the back of the sliding mass.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CrackSpec {
    #[schemars(range(min = 0))]
    pub depth: f64,
    #[serde(default)]
    pub water_filled: bool,
}

/// For a slope that has its ground and layers.
pub fn build(spec: &SlopeSpec, slope: &Slope) -> Result<Conditions, Problem> {
    let unit_weight = spec.water.as_ref().map_or(WATER_UNIT_WEIGHT, |water| water.unit_weight.0);
    let water = |line: &Line, key: &str| {
        line.build(&[key, "table"]).map(|table| Water { table, unit_weight })
    };
    let before = spec
        .water
        .as_ref()
        .and_then(|water| water.table.as_ref())
        .map(|line| water(line, "water"))
        .transpose()?;
    if spec.drawdown.is_some() && before.is_none() {
        return Err(Problem::new(&["drawdown"], "this needs \"water.table\", the state before"));
    }
    let crack = spec.tension_crack.filter(|crack| crack.depth > 0.0);
    if crack.is_some_and(|crack| crack.depth >= slope.surface().y_range()[1] - slope.base()) {
        return Err(Problem::new(&["tension_crack", "depth"], "the crack reaches the base"));
    }
    let surcharge = |(index, load): (usize, &LoadSpec)| {
        load.build(slope.sides())
            .map_err(|cause| Problem::new(&["loads", &index.to_string(), "x"], cause))
    };
    let after = spec.drawdown.as_ref().map(|after| water(&after.table, "drawdown")).transpose()?;
    if let Some([before, after]) =
        before.as_ref().zip(after.as_ref()).map(|(before, after)| [&before.table, &after.table])
    {
        let mut xs = before.points().iter().chain(after.points()).map(|point| point[0]);
        if xs.all(|x| after.elevation(x) > before.elevation(x)) {
            return Err(Problem::new(
                &["drawdown", "table"],
                "this is above \"water.table\", which is the state before the water falls",
            ));
        }
    }
    let seismic = spec.seismic.unwrap_or_default();
    Ok(Conditions {
        water: before,
        drawdown: after,
        surcharges: spec.loads.iter().enumerate().map(surcharge).collect::<Result<_, _>>()?,
        seismic: Seismic { horizontal: seismic.kh, vertical: seismic.kv },
        crack: crack.map(|crack| Crack {
            depth: crack.depth,
            water_unit_weight: if crack.water_filled { unit_weight } else { 0.0 },
        }),
        minimum_depth: 0.0,
    })
}

impl LoadSpec {
    fn build(&self, [left, right]: [f64; 2]) -> Result<Surcharge, String> {
        let mut x = self.x.map(|x| x.0);
        let mut pressure = match self.pressure {
            Pressure::Even(pressure) => [pressure.0; 2],
            Pressure::Linear(ends) => ends.map(|pressure| pressure.0),
        };
        if x[0] > x[1] {
            x.reverse();
            pressure.reverse();
        }
        if x[0].max(left) >= x[1].min(right) {
            return Err(format!(
                "the load has no width on the ground, which runs from {left} to {right}"
            ));
        }
        Ok(Surcharge { x, pressure })
    }
}
