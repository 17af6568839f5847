//! The positions and inclinations of the holes in an AGS file, and the plasticity of their samples.

use std::collections::BTreeMap;

use slipfield_field::Point;
use slipfield_input::words::first_few;
use slipfield_input::{Item, Ledger};
use slipfield_notes::{Code, Note};

use super::Site;
use super::groups::{Groups, Row};
use crate::soundings::sounding::{LineError, Sounding, Test, number};

/// The least credible dip, in degrees under the horizontal. Files write 0 for a blank, cut 90 short
/// to 9, and give a pit's bearing here, so a hole that seems flatter than this is taken as
/// vertical.
const FLATTEST: f64 = 15.0;

/// A straight part of a hole.
struct Leg {
    /// The distances along the hole of the leg's top and base.
    span: [f64; 2],
    /// The angle under the horizontal, in radians.
    dip: f64,
    /// The angle from north, in radians.
    bearing: Option<f64>,
}

pub fn read(
    groups: &Groups,
    site: &mut Site,
    ledger: &Ledger,
    notes: &mut Vec<Note>,
) -> Result<(), LineError> {
    let of_soundings = |name: &'static str| -> Result<Vec<(&str, Row)>, LineError> {
        let rows = groups.rows(name, |location| site.0.contains_key(location))?.into_iter();
        Ok(rows.filter(|row| site.0.contains_key(row.location())).map(|row| (name, row)).collect())
    };
    let locations = [of_soundings("LOCA")?, of_soundings("HOLE")?].concat();
    let courses = [of_soundings("HORN")?, locations.clone()].concat();
    locate(&locations, site, ledger)?;
    if site.0.values().flat_map(|sounding| &sounding.tests).any(|test| test.kind == Test::FieldVane)
    {
        add_plasticity(groups, site)?;
    }
    let mut legs: BTreeMap<&str, Vec<Leg>> = BTreeMap::new();
    let mut doubtful = Vec::new();
    for (group, row) in courses {
        let [dip, bearing] = ["INCL", "ORNT"].map(|end| format!("{group}_{end}"));
        match number(row.text(&dip)).map(f64::abs) {
            None | Some(0.0 | 90.0) => {}
            Some(dip @ FLATTEST..90.0) => legs.entry(row.location()).or_default().push(Leg {
                span: [
                    row.length("HORN_TOP")?.unwrap_or(0.0),
                    row.length("HORN_BASE")?.unwrap_or(f64::INFINITY),
                ],
                dip: dip.to_radians(),
                bearing: number(row.text(&bearing)).map(f64::to_radians),
            }),
            Some(dip) => doubtful.push(format!("{} ({dip})", row.location())),
        }
    }
    notes.extend(first_few(doubtful, 6, ", ").map(|names| {
        Code::SoundingPlaces.warning(format!("these holes have inclinations from the horizontal that no borehole has, and are taken as vertical: {names}."))
    }));
    notes.extend(first_few(legs.keys(), 6, ", ").map(|names| {
        Note::assumption(format!(
            "these holes are inclined, so lengths along them are turned into depths: {names}."
        ))
    }));
    legs.into_iter().for_each(|(name, legs)| correct_for_inclination(site.at(name), &legs));
    Ok(())
}

/// Places the soundings on the national grid, or on the local grid if none has national
/// coordinates.
fn locate(locations: &[(&str, Row)], site: &mut Site, ledger: &Ledger) -> Result<(), LineError> {
    let length = |(group, row): &(&str, Row), ending: &str| {
        let heading = format!("{group}_{ending}");
        let text = row.text(&heading);
        // Words such as "to be surveyed" leave the place blank, which is warned of.
        if !text.is_empty() && number(text).is_none() {
            ledger.enter(Item::Remark, &format!("{heading}: {text}"));
            return Ok(None);
        }
        row.length(&heading)
    };
    let plan = |location, [east, north]: [&str; 2]| -> Result<Option<Point>, LineError> {
        Ok(length(location, east)?.zip(length(location, north)?).map(<[f64; 2]>::from))
    };
    let national = ["NATE", "NATN"];
    let is_national = locations.iter().any(|each| {
        plan(each, national).map_or(true, |plan| plan.is_some_and(|plan| plan != [0.0; 2]))
    });
    for location in locations {
        let local = if is_national { None } else { plan(location, ["LOCX", "LOCY"])? };
        let ground = length(location, "GL")?;
        let local_ground =
            if ground.is_none() && local.is_some() { length(location, "LOCZ")? } else { None };
        let sounding = site.at(location.1.location());
        sounding.locate(local.or(plan(location, national)?), ground.or(local_ground));
        if let Some(depth) = length(location, "WDEP")?.filter(|&depth| depth != 0.0) {
            sounding.pushes.iter_mut().for_each(|push| push.water_table = Some(-depth.abs()));
        }
    }
    Ok(())
}

fn add_plasticity(groups: &Groups, site: &mut Site) -> Result<(), LineError> {
    for group in ["LLPL", "CLSS"] {
        for row in groups.rows(group, |_| false)? {
            let [index, liquid, plastic] =
                ["PI", "LL", "PL"].map(|end| row.text(&format!("{group}_{end}")));
            let is_non_plastic =
                [index, plastic].iter().any(|text| text.eq_ignore_ascii_case("NP"));
            // Zeros stand for limits that were not measured.
            let measured = |text: &str| number(text).filter(|&value| value > 0.0);
            let of_limits = measured(liquid)
                .zip(measured(plastic))
                .map(|(liquid, plastic)| (liquid - plastic).max(0.0));
            let index = measured(index).or(of_limits).or(is_non_plastic.then_some(0.0));
            let depths =
                ["SPEC_DPTH", "SAMP_TOP"].map(|heading| row.length(heading).ok().flatten());
            let sample =
                depths.into_iter().flatten().reduce(f64::max).zip(index).map(<[f64; 2]>::from);
            site.0
                .get_mut(row.location())
                .into_iter()
                .for_each(|sounding| sounding.plasticity.extend(sample));
        }
    }
    site.0
        .values_mut()
        .for_each(|sounding| sounding.plasticity.sort_by(|a, b| a[0].total_cmp(&b[0])));
    Ok(())
}

/// Turns lengths along a hole into depths, and drifts in plan.
fn correct_for_inclination(sounding: &mut Sounding, legs: &[Leg]) {
    let reach = |length: f64| {
        let mut depth = length;
        let mut drift = [0.0; 2];
        for Leg { span, dip, bearing } in legs {
            let part = (length.min(span[1]) - span[0]).max(0.0);
            let (east, north) = bearing.map_or((0.0, 0.0), f64::sin_cos);
            depth -= part * (1.0 - dip.sin());
            drift = [drift[0] + part * dip.cos() * east, drift[1] + part * dip.cos() * north];
        }
        (depth, drift)
    };
    sounding.tests.iter_mut().for_each(|test| (test.depth, test.drift) = reach(test.depth));
    sounding.plasticity.iter_mut().for_each(|sample| sample[0] = reach(sample[0]).0);
    let pushes = sounding.pushes.iter_mut().filter(|push| !push.is_corrected_for_tilt);
    pushes
        .flat_map(|push| &mut push.readings)
        .for_each(|each| (each.depth, each.drift) = reach(each.depth));
}
