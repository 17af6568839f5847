//! Loads, earthquakes and cracks, checked against the section.

use slipfield_slope::{Conditions, Crack, Seismic, Slope, Surcharge, Units};

use crate::Problem;
use crate::spec::{LoadSpec, Pressure, SlopeSpec};

/// For a slope that has its ground and layers. Its water comes later, since that depends on its soils.
pub fn resolve(spec: &SlopeSpec, slope: &Slope, units: Units) -> Result<Conditions, Problem> {
    let unit_weight = spec
        .water
        .as_ref()
        .and_then(|water| water.unit_weight)
        .map_or(units.water, |weight| weight.0);
    let crack = spec.tension_crack.filter(|crack| crack.depth > 0.0);
    if crack.is_some_and(|crack| crack.depth >= slope.surface().y_range()[1] - slope.base()) {
        return Err(Problem::new(&["tension_crack", "depth"], "the crack reaches the base"));
    }
    let surcharge = |(index, load): (usize, &LoadSpec)| {
        load.resolve(slope.sides())
            .map_err(|cause| Problem::new(&["loads", &index.to_string(), "x"], cause))
    };
    let seismic = spec.seismic.unwrap_or_default();
    Ok(Conditions {
        surcharges: spec.loads.iter().enumerate().map(surcharge).collect::<Result<_, _>>()?,
        seismic: Seismic { horizontal: seismic.kh, vertical: seismic.kv },
        crack: crack.map(|crack| Crack {
            depth: crack.depth,
            water_unit_weight: if crack.water_filled { unit_weight } else { 0.0 },
        }),
        ..Conditions::default()
    })
}

impl LoadSpec {
    fn resolve(&self, [left, right]: [f64; 2]) -> Result<Surcharge, String> {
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
