//! What an engineer should know of a study before trusting any result from it.

use slipfield_methods::StabilityMethod;
use slipfield_notes::{Code, Note};
use slipfield_slope::Property;
use slipfield_study::{Case, Material, SlopeCase};

use crate::sides;

/// No soil is this many times as heavy as water, unless their units differ.
const HEAVIEST_SOIL: f64 = 5.0;
/// Named units are in doubt if every soil is lighter than this share of water.
const LIGHTEST_SOIL: f64 = 0.5;
/// Any units are in doubt if every soil's cohesion would hold up so many times the slope's height.
const MOST_COHESION: f64 = 50.0;
/// Water shallower than this share of the height is no pond.
const LEAST_POND: f64 = 0.01;

/// Given pressures imply one if they reach this share of the height over the ground.
const FLOODED: f64 = 0.05;
const NO_MESH_ERROR: Note = Code::UnusedKey.fixed("analysis.mesh_error needs the collapse solver, so pf is that of this mesh; check with fs --refine.");

const ON_THE_MESH: &str =
    "pf is that of this mesh, whose error is not measured. A mesh usually overstates FS.";
const IN_PLANE_STRAIN: &str = "pf is that of one section. A slope that is many times as long as its slides fails somewhere more often; slope.length analyses that.";

/// The notes of [`of_case`], and those about its fields and its pf.
pub fn of_random_case(case: &Case, method: &dyn StabilityMethod) -> Vec<Note> {
    let has_field = case.section().is_some_and(|section| section.has_random_field());
    let said = [
        (case.elements().is_some() && !case.measures_mesh_error(), ON_THE_MESH),
        (has_field && case.extrusion().is_none(), IN_PLANE_STRAIN),
    ];
    let assumptions = said.into_iter().filter(|own| own.0).map(|own| Note::assumption(own.1));
    of_case(case, method).into_iter().chain(method.notes_on_fields()).chain(assumptions).collect()
}

/// The notes that follow from the study alone, the method's own included.
pub fn of_case(case: &Case, method: &dyn StabilityMethod) -> Vec<Note> {
    let mut warnings: Vec<Note> = of_import(case).collect();
    if let Some(section) = case.section() {
        warnings.extend(
            [of_units, of_water, of_ru, of_permeability, of_given_pressures]
                .iter()
                .filter_map(|check| check(section)),
        );
        warnings.extend(section.materials.iter().flat_map(|material| material.notes.clone()));
        warnings.extend(section.groundwater.notes.clone());
        warnings.extend(section.notes.clone());
    }
    let wants_mesh_error =
        case.elements().is_some_and(|analysis| analysis.mesh_error == Some(true));
    warnings.extend((wants_mesh_error && !case.measures_mesh_error()).then_some(NO_MESH_ERROR));
    warnings.extend(method.warnings());
    warnings.extend(sides::assumption(case));
    warnings
}

/// A warning for each thing that the import which made the study left out.
pub fn of_import(case: &Case) -> impl Iterator<Item = Note> {
    case.left_out()
        .iter()
        .map(|loss| Code::ImportIncomplete.warning(format!("The import was not whole. {loss}")))
}

/// A warning if any random values were moved into their physical range.
pub fn of_clipping(count: u64) -> Option<Note> {
    (count > 0).then(|| {
        Code::ClippedValues.warning(format!(
            "{count} random values were outside their physical range, and were moved to its edge."
        ))
    })
}

/// Tonnes for kilonewtons, or pascals for kilopascals, would make any slope look safe.
fn of_units(SlopeCase { slope, materials, units, .. }: &SlopeCase) -> Option<Note> {
    // Under a footing, soil is often taken as weightless.
    if slope.is_level() {
        return None;
    }
    let means = |property| materials.iter().map(move |material| material.model.mean(property));
    let heaviest = means(Property::UnitWeight).reduce(f64::max)?;
    let weakest = means(Property::Cohesion).reduce(f64::min)?;
    if !units.unit_weight.is_empty() && heaviest < LIGHTEST_SOIL * units.water {
        return Some(Code::MixedUnits.warning(format!(
            "The heaviest soil weighs {heaviest} {}, far less than water, so the units may be mixed.",
            units.unit_weight
        )));
    }
    (weakest > MOST_COHESION * heaviest * slope.height()).then(|| {
        Code::MixedUnits.warning(format!("The least cohesion, {weakest}, is so high that the units may be mixed; strength over unit weight must be in the unit of length."))
    })
}

/// A warning if the weight of water does not fit that of the soil.
pub fn of_water(SlopeCase { slope, materials, .. }: &SlopeCase) -> Option<Note> {
    let crack =
        slope.conditions.crack.map(|crack| crack.water_unit_weight).filter(|&weight| weight > 0.0);
    let water = slope.conditions.water.as_ref().map(|water| water.unit_weight).or(crack)?;
    let lightest = materials
        .iter()
        .map(|material| material.model.mean(Property::UnitWeight))
        .reduce(f64::min)?;
    (lightest > HEAVIEST_SOIL * water).then(|| {
        Code::MixedUnits.warning(format!("Water weighs {water} and the lightest soil {lightest}; give slope.water.unit_weight in the study's units."))
    })
}

fn of_ru(SlopeCase { slope, materials, .. }: &SlopeCase) -> Option<Note> {
    let water = slope.conditions.water.as_ref()?;

    let is_ponded = slope
        .surface()
        .points()
        .iter()
        .any(|&[x, y]| water.free_level(x) > y + LEAST_POND * slope.height());
    let name = &materials.iter().find(|material| is_ponded && material.model.has_ru)?.name;
    Some(Code::RuUnderPond.warning(format!(
        "In \"{name}\" ru replaces the water table, but ponded water still supports the ground; if the pond's pressure reaches this soil, remove its ru."
    )))
}

fn of_permeability(SlopeCase { slope, materials, .. }: &SlopeCase) -> Option<Note> {
    let is_idle = |material: &&Material| {
        slope.conditions.seepage.is_none() && material.varying.contains(&Property::Permeability)
    };
    let name = &materials.iter().find(is_idle)?.name;
    Some(Code::UnusedKey.warning(format!(
        "The permeability of \"{name}\" is random, but acts only with slope.water.seepage."
    )))
}

fn of_given_pressures(SlopeCase { slope, .. }: &SlopeCase) -> Option<Note> {
    let water = slope.conditions.water.as_ref()?;
    let heads = water.heads.as_ref()?;
    let is_flooded = |&&[x, y]: &&[f64; 2]| {
        heads.at([x, y]) > y.max(water.free_level(x)) + FLOODED * slope.height()
    };
    let [x, _] = slope.surface().points().iter().find(is_flooded)?;
    Some(Code::GivenPressures.warning(format!(
        "The given pressures stand above the ground at x = {x}, where no water presses on it; give any pond as slope.water.table."
    )))
}

/// A survived state takes from the study whatever it does not fix, a swept or a designed value too.
pub fn of_survival_at_every_value(case: &Case, path: &str) -> Option<Note> {
    case.survived_inherits(path).then(|| {
        Code::SurvivedState.warning(format!("The survived state does not fix {path}, so the slope is credited with having stood every value of it, and pf is too low if it has not; give the value that it had in reliability.survived."))
    })
}
