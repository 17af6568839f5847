//! Keys that each work alone, and are refused together.

use slipfield_slope::geometry::between;
use slipfield_slope::{Bond, Pile, Property, StrengthModel};

use super::{Analysis, SlopeCase};
use crate::Problem;

/// A pile's soils are looked up at so many places.
const PLACES_ON_A_PILE: u32 = 200;

const NEEDS_A_STRAIGHT_ENVELOPE: &str = "Ito and Matsui's force is for cohesion and friction, and this pile is in a curved envelope; give its \"shear\"";
const NEEDS_SAMPLING: &str =
    "this depends on a field away from the slip surface, so it needs an estimator that samples";

/// `is_sampled` is false for the estimators that choose their points.
pub fn check(section: &SlopeCase, is_sampled: bool) -> Result<(), Problem> {
    let external = &section.slope.conditions.external;
    let refuse = |list: &str, number: Option<usize>, key: &str, cause: &str| {
        let problem =
            |number: usize| Problem::new(&["slope", list, &number.to_string(), key], cause);
        number.map(problem).map_or(Ok(()), Err)
    };
    let pile = external.piles.iter().position(|pile| flows_in_a_curved_soil(section, pile));
    refuse("piles", pile, "diameter", NEEDS_A_STRAIGHT_ENVELOPE)?;
    if is_sampled || matches!(section.analysis, Analysis::Elements(_)) {
        return Ok(());
    }
    let with_fields = section.materials.iter().filter(|material| material.set.field.is_some());
    let fields: Vec<Property> = with_fields.flat_map(|material| material.varying.clone()).collect();
    let sheet =
        external.reinforcement.iter().position(|bar| matches!(bar.bond, Bond::Interface { .. }));
    let sheet = sheet.filter(|_| fields.contains(&Property::UnitWeight));
    refuse("reinforcement", sheet, "interface", NEEDS_SAMPLING)?;
    let pile = external.piles.iter().position(|pile| pile.diameter.is_some());
    refuse("piles", pile.filter(|_| !fields.is_empty()), "diameter", NEEDS_SAMPLING)
}

fn flows_in_a_curved_soil(section: &SlopeCase, pile: &Pile) -> bool {
    let share = |k: u32| (f64::from(k) + 0.5) / f64::from(PLACES_ON_A_PILE);
    let places = (0..PLACES_ON_A_PILE).map(|k| between(pile.line[0], pile.line[1], share(k)));
    let mut materials = places.filter_map(|place| section.slope.material_at(place));
    pile.diameter.is_some()
        && materials.any(|number| {
            matches!(section.materials[number].model.strength_model, StrengthModel::Curved(_))
        })
}
