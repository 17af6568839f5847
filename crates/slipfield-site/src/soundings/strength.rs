//! From a sounding's readings to strengths.

use slipfield_input::InputError;
use slipfield_notes::{Code, Note};

use super::SoundingOptions;
use super::sounding::{ConeReading, Sounding, Test};

/// Under this soil behaviour index, a soil drains as the cone passes.
pub const SAND_INDEX: f64 = 2.6;
const USUAL_AREA_RATIO: f64 = 0.8;
/// In kilopascals.
const ATMOSPHERE: f64 = 100.0;
/// No cone can bear more, so such a reading is a code or is in another unit.
const MOST_RESISTANCE: f64 = 200_000.0;

/// One row of the table.
#[derive(Debug, Clone, Copy)]
pub struct Strength {
    pub depth: f64,
    pub test: Test,
    /// Su, or for an effective stress test the friction angle.
    pub value: f64,
    pub qc: Option<f64>,
    pub qt: Option<f64>,
    pub soil_index: Option<f64>,
}

impl Strength {
    pub fn is_sandy(&self) -> bool {
        self.soil_index.is_some_and(|index| index < SAND_INDEX)
    }
}

/// From the top down. What gives no strength is counted in the sounding.
pub fn strengths(
    sounding: &mut Sounding,
    options: &SoundingOptions,
    warnings: &mut Vec<Note>,
) -> Result<Vec<Strength>, InputError> {
    let mut rows = Vec::new();
    if !options.keeps(Test::Cone) {
        sounding.drop(sounding.cone.len(), "of other tests");
    } else if !sounding.cone.is_empty() {
        rows = of_cone(sounding, options, warnings)?;
    }
    let others = sounding.tests.iter().filter(|test| !options.keeps(test.kind)).count();
    sounding.drop(others, "of other tests");
    let kept = sounding.tests.iter().filter(|test| options.keeps(test.kind));
    rows.extend(kept.map(|test| Strength {
        depth: test.depth,
        test: test.kind,
        value: test.value,
        qc: None,
        qt: None,
        soil_index: None,
    }));
    rows.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    Ok(rows)
}

fn of_cone(
    sounding: &mut Sounding,
    options: &SoundingOptions,
    warnings: &mut Vec<Note>,
) -> Result<Vec<Strength>, InputError> {
    let name = sounding.name.clone();
    let (Some(nkt), Some(unit_weight)) = (options.nkt, options.unit_weight) else {
        return Err(InputError::new(format!(
            "{name} is a cone test, and its strength needs --nkt and --unit-weight"
        )));
    };
    let area_ratio =
        sounding.area_ratio.filter(|ratio| (0.3..=1.0).contains(ratio)).or(options.area_ratio);
    let uncorrected = || sounding.cone.iter().filter(|reading| reading.qt.is_none());
    if area_ratio.is_none() && uncorrected().any(|reading| reading.u2.is_some()) {
        warnings.push(Code::ReadingsAssumed.warning(format!("{name} gives no area ratio, so {USUAL_AREA_RATIO} is taken; --area-ratio gives another.")));
    }
    let mut rows = Vec::new();
    for reading in sounding.cone.clone() {
        let ConeReading { depth, qc, qt, u2, sleeve_friction } = reading;
        let correction = u2.unwrap_or(0.0) * (1.0 - area_ratio.unwrap_or(USUAL_AREA_RATIO));
        let qt = qt.unwrap_or(qc.unwrap_or(0.0) + correction);
        let row = Strength {
            depth,
            test: Test::Cone,
            value: (qt - unit_weight * depth) / nkt,
            qc,
            qt: Some(qt),
            soil_index: sleeve_friction.and_then(|friction| soil_index(qt, friction)),
        };
        if qt > MOST_RESISTANCE {
            sounding.drop(1, "over 200 MPa, which no cone can bear");
        } else if row.value <= 0.0 {
            sounding.drop(1, "with qt under the weight of the soil above");
        } else if options.clay_only && row.is_sandy() {
            sounding.drop(1, "in sand");
        } else {
            rows.push(row);
        }
    }
    if rows.iter().all(|row| row.soil_index.is_none()) && !rows.is_empty() {
        warnings.push(Code::ReadingsAssumed.warning(format!(
            "{name} has no sleeve friction, so sand cannot be told from clay in it."
        )));
    }
    Ok(rows)
}

/// Robertson's (2010), which is not normalised and so needs no water level.
fn soil_index(qt: f64, sleeve_friction: f64) -> Option<f64> {
    let friction_ratio = (100.0 * sleeve_friction / qt).max(0.1);
    (qt > 0.0).then(|| (3.47 - (qt / ATMOSPHERE).log10()).hypot(friction_ratio.log10() + 1.22))
}
