//! Loads, supports, earthquakes and cracks, checked against the section.

use slipfield_slope::{Conditions, Crack, External, Magnitude, Seismic, Slope, Surcharge, Units};

use super::magnitudes::Magnitudes;
use crate::Problem;
use crate::spec::SlopeSpec;

/// For a slope that has its ground and layers. Its water comes later, since that depends on its soils.
pub fn resolve(
    spec: &SlopeSpec,
    slope: &Slope,
    units: Units,
    magnitudes: &mut Magnitudes,
) -> Result<Conditions, Problem> {
    let unit_weight = spec
        .water
        .as_ref()
        .and_then(|water| water.unit_weight)
        .map_or(units.water, |weight| weight.0);
    let crack = spec.tension_crack.filter(|crack| crack.depth > 0.0);
    if crack.is_some_and(|crack| crack.depth >= slope.surface().y_range()[1] - slope.base()) {
        return Err(Problem::new(&["tension_crack", "depth"], "the crack reaches the base"));
    }
    let mut external = External::default();
    if let Some(seismic) = &spec.seismic {
        let horizontal = magnitudes.read(
            &seismic.kh,
            Magnitude::Kh,
            Seismic::GREATEST_KH,
            &["seismic", "kh"],
        )?;
        external.seismic = Seismic { horizontal, vertical: seismic.kv };
    }
    for (number, load) in spec.loads.iter().enumerate() {
        let z = spec.span(load.z, slope.height(), ("loads", number))?;
        let parts = load.resolve(number, slope, magnitudes)?.into_iter();
        external.surcharges.extend(parts.map(|part| Surcharge { z, ..part }));
    }
    for (number, bar) in spec.reinforcement.iter().enumerate() {
        external.reinforcement.push(bar.resolve(number, slope, magnitudes)?);
    }
    for (number, pile) in spec.piles.iter().enumerate() {
        external.piles.push(pile.resolve(number, slope, magnitudes)?);
    }
    Ok(Conditions {
        external,
        is_consolidated_under_shaking: spec
            .seismic
            .as_ref()
            .is_some_and(|seismic| seismic.consolidated == Some(true)),
        crack: crack.map(|crack| Crack {
            depth: crack.depth,
            water_unit_weight: if crack.water_filled { unit_weight } else { 0.0 },
        }),
        ..Conditions::default()
    })
}
