//! The sheets `reinforce`, `piles` and `lloads`.

use serde_json::{Value, json};
use slipfield_slope::Point;
use slipfield_slope::geometry::distance;

use super::book::Book;
use super::geometry::Geometry;
use super::materials::{PorePressure, Soil, Soils};
use super::rows::{Item, items};
use crate::findings::Findings;

const TYPES: [&str; 4] = ["geosynthetic", "nail", "tieback", "anchor"];
const ACTIONS: [&str; 2] = ["active", "passive"];
/// xslope puts a line load on the ground if it is within this share of the slope's height.
const ON_THE_GROUND: f64 = 0.005;

const PAST_THE_SECTION: &str = "the bond of this line past the side or under the base is left out";
const OTHER_OVERBURDEN: &str = "Ito and Matsui's force takes the effective overburden and each soil's whole strength here, whereas xslope takes c, phi and each soil's total weight times depth";

/// Adds the reinforcement, the piles and the line loads to the keys of `slope`.
pub fn add_keys(
    book: Book,
    geometry: &Geometry,
    soils: &Soils,
    slope: &mut Value,
    findings: &mut Findings,
) -> Result<(), String> {
    let mut lists = [("reinforcement", Vec::new()), ("piles", Vec::new()), ("loads", Vec::new())];
    for item in items(book, "reinforce", "x1", findings)? {
        lists[0].1.extend(reinforcement(item, geometry, findings)?);
    }
    for item in items(book, "piles", "x1", findings)? {
        lists[1].1.extend(pile(item, soils, findings)?);
    }
    for item in items(book, "lloads", "x", findings)? {
        lists[2].1.push(line_load(item, geometry)?);
    }
    for (key, added) in lists.into_iter().filter(|list| !list.1.is_empty()) {
        slope[key] = slope[key].as_array().into_iter().flatten().cloned().chain(added).collect();
    }
    Ok(())
}

fn line(item: Item, findings: &mut Findings) -> Result<Option<[Point; 2]>, String> {
    let [x1, y1, x2, y2] = ["x1", "y1", "x2", "y2"].map(|heading| item.cell(heading).number());
    let line = x1?.zip(y1?).zip(x2?.zip(y2?)).map(|(from, to)| [from.into(), to.into()]);
    let line = line.filter(|[from, to]: &[Point; 2]| from != to);
    if line.is_none() {
        findings.note(
            &item.cell("x1").place(),
            "this line lacks an end or a length, and is skipped as in xslope",
        );
    }
    Ok(line)
}

fn reinforcement(
    item: Item,
    geometry: &Geometry,
    findings: &mut Findings,
) -> Result<Option<Value>, String> {
    let Some(mut line) = line(item, findings)? else { return Ok(None) };
    let strength = item.cell("tmax");
    let strength =
        strength.number()?.ok_or_else(|| item.cell("x1").error("give this line's Tmax"))?;
    let mut lengths = [item.positive("lp1")?, item.positive("lp2")?];
    let mut plates = [item.positive("tend1")?, item.positive("tend2")?];
    let cover = |[x, y]: Point| {
        geometry
            .ground
            .distance_near([x, y], geometry.rounding())
            .map_or(geometry.ground.elevation(x) - y, |_| 0.0)
    };
    if cover(line[1]) < cover(line[0]) {
        line.reverse();
        lengths.reverse();
        plates.reverse();
    }
    let mut keys = json!({ "line": line, "strength": strength });
    if let Some((adhesion, angle)) =
        item.cell("adhesion").number()?.zip(item.cell("delta").number()?)
    {
        keys["interface"] = json!({ "adhesion": adhesion, "friction_angle": angle });
    } else if let Some(length) = lengths[1].or(lengths[0]) {
        keys["bond"] = (strength / length).into();
        if let Some(own) = lengths[0].filter(|&own| own != length) {
            keys["head_bond"] = (strength / own).into();
        }
        // An end that needs no length is anchored.
        plates = [0, 1].map(|end| lengths[end].map_or(Some(strength), |_| plates[end]));
    } else {
        plates = [None; 2];
    }
    for (key, value) in
        [("plate", plates[0]), ("end_plate", plates[1]), ("spacing", item.positive("spacing")?)]
    {
        value.into_iter().for_each(|value| keys[key] = value.into());
    }
    let has_bond = keys.get("bond").or(keys.get("interface")).is_some();
    if has_bond && line.iter().any(|&end| geometry.is_past_a_side_or_the_base(end)) {
        findings.lose(&item.cell("x1").place(), PAST_THE_SECTION);
    }
    let is_a_sheet = ["", TYPES[0]].contains(&item.cell("type").choice(&TYPES)?);
    let direction = item.cell("dir").choice_or_default(&["tangent", "axial"])?;
    if direction == "tangent" || (direction.is_empty() && is_a_sheet) {
        keys["direction"] = "tangent".into();
    }
    if item.cell("appl").choice_or_default(&ACTIONS)? == "passive" {
        keys["action"] = "passive".into();
    }
    Ok(Some(keys))
}

fn pile(item: Item, soils: &Soils, findings: &mut Findings) -> Result<Option<Value>, String> {
    let Some(line) = line(item, findings)? else { return Ok(None) };
    let place = item.cell("x1").place();
    let spacing = item.positive("s")?;
    let per_width = item.cell("h").number()?;
    let diameter = item.positive("d")?.filter(|_| per_width.is_none() && spacing.is_some());
    if diameter.is_none() && item.positive("h")?.is_none() {
        findings.note(&place, "these piles have no force, nor a diameter and a spacing, and do nothing in xslope's slices");
        return Ok(None);
    }
    // xslope's limits on one pile need a spacing.
    let limit =
        |heading: &str| Ok::<_, String>(item.positive(heading)?.filter(|_| spacing.is_some()));
    let shear = per_width
        .map(|force| force * spacing.unwrap_or(1.0))
        .into_iter()
        .chain(limit("vcap")?)
        .reduce(f64::min);
    let is_passive = item.cell("appl").choice(&ACTIONS)? == "passive";
    let mut keys = json!({ "line": line, "action": ACTIONS[usize::from(is_passive)] });
    for (key, value) in
        [("spacing", spacing), ("shear", shear), ("diameter", diameter), ("moment", limit("mcap")?)]
    {
        value.into_iter().for_each(|value| keys[key] = value.into());
    }
    let weight = |soil: &Soil| soil.row.cell("g").text();
    let is_plain = |soil: &Soil| {
        soils.values().all(|other| weight(other) == weight(soil))
            && soil.pore_pressure == PorePressure::None
            && soil.row.cell("option").word() == "mc"
    };
    if diameter.is_some() && !soils.values().all(is_plain) {
        findings.lose(&place, OTHER_OVERBURDEN);
    }
    let square = ((line[1][0] - line[0][0]).abs() / distance(line[0], line[1])).asin().to_degrees();
    for angle in ["qp", "theta"].map(|heading| item.cell(heading)) {
        if angle.number()?.is_some_and(|angle| (angle.abs() - square).abs() > 1.0) {
            findings.lose(
                &angle.place(),
                "this angle is left out, and the force is square to the pile",
            );
        }
    }
    Ok(Some(keys))
}

fn line_load(item: Item, geometry: &Geometry) -> Result<Value, String> {
    let needed = |heading: &str| {
        item.cell(heading)
            .number()?
            .ok_or_else(|| item.cell("x").error("a line load needs x, y and P"))
    };
    let ground = &geometry.ground;
    let typed = [needed("x")?, needed("y")?];
    let force = needed("p")?;
    let [lowest, highest] = ground.y_range();
    let along = ground.distance_near(typed, (ON_THE_GROUND * (highest - lowest)).max(1e-6));
    let [x, y] = ground.point_at(
        along.ok_or_else(|| item.cell("x").error("this line load is not on the ground"))?,
    );
    // xslope's angle is anticlockwise from the x axis.
    let angle =
        item.cell("angle").number()?.unwrap_or(-90.0) + if force < 0.0 { 270.0 } else { 90.0 };
    let angle = (angle + 180.0).rem_euclid(360.0) - 180.0;
    let is_on_a_face =
        ground.points().iter().any(|point| point[0] == x && point[1] > y + geometry.rounding());
    let mut keys = json!({ "x": if is_on_a_face || (x - typed[0]).abs() > 1e-9 { x } else { typed[0] }, "force": force.abs() });
    for (key, value) in
        [("y", is_on_a_face.then_some(y)), ("angle", (angle != 0.0).then_some(angle))]
    {
        value.into_iter().for_each(|value| keys[key] = value.into());
    }
    Ok(keys)
}
