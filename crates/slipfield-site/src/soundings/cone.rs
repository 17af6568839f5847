//! Undrained strength from a cone's readings, su = (qt - σv) / Nkt, and the soil behaviour index
//! that tells clay from sand.

use slipfield_input::InputError;
use slipfield_notes::{Code, Note};
use slipfield_slope::Units;
use slipfield_slope::geometry::y_at;

use super::SoundingOptions;
use super::sounding::{ConeReading, Push, Sounding, Test, Zeroed};
use super::strength::{SAND_INDEX, Strength};

const USUAL_AREA_RATIO: f64 = 0.8;
/// The atmospheric pressure, in kilopascals.
const ATMOSPHERE: f64 = 100.0;
const WATER: f64 = Units::SI.water;
/// The greatest resistance that a cone can bear, in kilopascals. A greater reading is a code, or is
/// in another unit.
const MOST_RESISTANCE: f64 = 200_000.0;
/// A sensor's last value stands for so many metres beyond it.
const LONGEST_HOLD: f64 = 1.0;
/// The usual limit on the stress correction, without which a clay's crust would pass for sand.
const MOST_STRESS_FACTOR: f64 = 1.7;
/// With no sleeve friction, soil is sand if it would be so even at a stiff clay's friction ratio.
const CLAYS_FRICTION_RATIO: f64 = 0.05;

/// The strengths from a sounding's cone readings. Readings that give none are counted in the
/// sounding.
pub fn strengths(
    sounding: &mut Sounding,
    options: &SoundingOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<Strength>, InputError> {
    let name = sounding.name.clone();
    let mut rows = Vec::new();
    for push in sounding.pushes.clone().iter().filter(|push| !push.readings.is_empty()) {
        let (Some(nkt), Some(unit_weight)) = (options.nkt, options.unit_weight) else {
            return Err(InputError::new(format!(
                "{name} is a cone test, and its strength needs --nkt and --unit-weight"
            )));
        };
        let water_over = water_in_readings(push, &name, options, notes)?;
        let resistances = corrected_resistances(push, &name, options, notes);
        let ratios = friction_ratios(push, &name, notes);
        for ((reading, qt), ratio) in push.readings.iter().zip(resistances).zip(ratios) {
            let &ConeReading { depth, drift, qc, .. } = reading;
            let Some(qt) = qt else {
                sounding.drop(1, "beyond the last pore pressure, which qt needs");
                continue;
            };
            let net = qt - water_over - unit_weight * depth;
            // Where the water table is not known, a high one takes the most for sand.
            let under_water = (depth - push.water_table.unwrap_or(0.0).max(0.0)).max(0.0);
            let effective = unit_weight * depth - WATER * under_water;
            let of_net = ratio.map(|ratio| ratio * qc.unwrap_or(qt) / net);
            let index = soil_index(net, of_net.unwrap_or(CLAYS_FRICTION_RATIO), effective);
            if qt > MOST_RESISTANCE {
                sounding.drop(1, "over 200 MPa, which no cone can bear");
            } else if net <= 0.0 {
                sounding.drop(1, "with qt under the weight of the soil above");
            } else if options.clay_only && index < SAND_INDEX {
                sounding.drop(1, "in sand, where su has no meaning");
            } else {
                rows.push(Strength {
                    depth,
                    drift,
                    test: Test::Cone,
                    value: net / nkt,
                    qc,
                    qt: Some(qt),
                    soil_index: Some(index).filter(|&index| ratio.is_some() || index < SAND_INDEX),
                    bias_cov: Some(options.nkt_cov),
                    vane_factor: None,
                });
            }
        }
    }
    Ok(rows)
}

/// The pressure of the water over the ground, if the cone's readings include it.
fn water_in_readings(
    push: &Push,
    name: &str,
    options: &SoundingOptions,
    notes: &mut Vec<Note>,
) -> Result<f64, InputError> {
    let depth = push.water_table.filter(|&table| table < 0.0).map(f64::abs).or(options.water_depth);
    let refuse = |cause: String| Err(InputError::new(format!("{name} {cause}")));
    match (push.zeroed.or(options.zeroed()), depth.filter(|&depth| depth > 0.0)) {
        (Some(Zeroed::InTheBorehole), _) => {
            notes.push(Code::ReadingsAssumed.warning(format!("{name} was zeroed at the bottom of its borehole. The pressure of any water there is not added back, so its strengths may be too low.")));
            Ok(0.0)
        }
        (Some(Zeroed::OnTheBed), _) => Ok(0.0),
        (Some(Zeroed::InAir), Some(depth)) => {
            notes.push(Note::assumption(format!("{name} was zeroed in air, so the weight of {depth} m of water is taken off its readings.")));
            Ok(WATER * depth)
        }
        (None, Some(depth)) => refuse(format!(
            "stands under {depth} m of water, and its file does not say where the cone was zeroed. Give --zeroed air if its readings include that water's weight, or --zeroed bed if they do not"
        )),
        (_, None) if push.is_under_water && depth.is_none() => refuse(
            "started under water of no stated depth. Give --zeroed bed if the cone was zeroed there, or else --zeroed air and --water-depth".into(),
        ),
        (_, None) => Ok(0.0),
    }
}

/// The corrected resistance qt = qc + (1 - a) u2 at each reading. A gap in the pore pressure is
/// interpolated, since qc alone would make a step.
fn corrected_resistances(
    push: &Push,
    name: &str,
    options: &SoundingOptions,
    notes: &mut Vec<Note>,
) -> Vec<Option<f64>> {
    let readings = &push.readings;
    let area_ratio =
        push.area_ratio.filter(|ratio| (0.3..=1.0).contains(ratio)).or(options.area_ratio);
    if area_ratio.is_none()
        && readings.iter().any(|reading| reading.qt.is_none() && reading.u2.is_some())
    {
        notes.push(Code::ReadingsAssumed.warning(format!("{name} gives no area ratio, so {USUAL_AREA_RATIO} is taken; --area-ratio gives another.")));
    }
    let correction = |reading: &ConeReading| {
        let of_pressure = reading.u2.map(|u2| u2 * (1.0 - area_ratio.unwrap_or(USUAL_AREA_RATIO)));
        reading.qt.zip(reading.qc).map(|(qt, qc)| qt - qc).or(of_pressure)
    };
    let corrections = bridged(readings, correction).unwrap_or(vec![Some(0.0); readings.len()]);
    let is_a_gap = |(reading, filled): &(&ConeReading, &Option<f64>)| {
        reading.qt.or(reading.u2).is_none() && filled.is_some_and(|size| size != 0.0)
    };
    let gaps = readings.iter().zip(&corrections).filter(is_a_gap).count();
    notes.extend((gaps > 0).then(|| {
        Note::assumption(format!(
            "{gaps} readings of {name} have no pore pressure, and take that of their neighbours."
        ))
    }));
    let qt = |(reading, correction): (&ConeReading, Option<f64>)| {
        reading.qt.or_else(|| Some(reading.qc? + correction?))
    };
    readings.iter().zip(corrections).map(qt).collect()
}

/// The sleeve friction over the cone resistance at each reading. The sleeve trails the cone, so the
/// last few readings lack it.
fn friction_ratios(push: &Push, name: &str, notes: &mut Vec<Note>) -> Vec<Option<f64>> {
    let ratio = |reading: &ConeReading| {
        Some(reading.sleeve_friction? / reading.qc.or(reading.qt).filter(|&size| size > 0.0)?)
    };
    // A column of zeros was never measured.
    let is_measured = push.readings.iter().filter_map(ratio).any(|ratio| ratio != 0.0);
    bridged(&push.readings, ratio).filter(|_| is_measured).unwrap_or_else(|| {
        notes.push(Code::ReadingsAssumed.warning(format!(
            "{name} has no sleeve friction, so only dense sand can be told from clay in it."
        )));
        vec![None; push.readings.len()]
    })
}

/// A value at each reading, interpolated across gaps and held just beyond the ends. `None` if no
/// reading has the value.
fn bridged(
    readings: &[ConeReading],
    value: impl Fn(&ConeReading) -> Option<f64>,
) -> Option<Vec<Option<f64>>> {
    let known: Vec<[f64; 2]> =
        readings.iter().filter_map(|each| Some([each.depth, value(each)?])).collect();
    let last = known.len().checked_sub(1)?;
    let between = |depth: f64| {
        let next = known.partition_point(|each| each[0] < depth);
        let [above, below] = [next.saturating_sub(1), next.min(last)].map(|place| known[place]);
        if above[0] < below[0] {
            return Some(y_at([above, below], depth));
        }
        ((depth - above[0]).abs() <= LONGEST_HOLD).then_some(above[1])
    };
    Some(readings.iter().map(|each| value(each).or_else(|| between(each.depth))).collect())
}

/// Robertson's (2009) soil behaviour index, Ic = sqrt((3.47 - log Q)² + (log F + 1.22)²). Q is the
/// net resistance normalised by the effective stress, and F is the friction over the net resistance
/// in percent.
fn soil_index(net: f64, friction_ratio: f64, effective_stress: f64) -> f64 {
    let stress = effective_stress.max(1.0) / ATMOSPHERE;
    let friction = (100.0 * friction_ratio).max(0.1).log10() + 1.22;
    let index = |exponent: f64| {
        let resistance = net / ATMOSPHERE * stress.powf(-exponent).min(MOST_STRESS_FACTOR);
        (3.47 - resistance.log10()).hypot(friction)
    };
    // The stress's exponent depends on the index, and settles in a few rounds.
    (0..4).fold(index(1.0), |last, _| index((0.381 * last + 0.05 * stress - 0.15).min(1.0)))
}
