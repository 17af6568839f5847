//! The modelling defaults that act in a study, each as a sentence with the key that changes it.

use slipfield_input::words::first_few;
use slipfield_notes::Note;
use slipfield_slope::{Bond, MaterialWater, StrengthModel};

use super::SlopeCase;
use crate::spec::{SlopeSpec, Spec};

/// So many materials are named in a sentence.
const MOST_NAMED: usize = 6;

type Sentence = fn(&Spec, &SlopeSpec, &SlopeCase) -> Option<String>;

pub fn of(spec: &Spec, section: &SlopeCase) -> Vec<Note> {
    let Some(slope) = &spec.slope else { return Vec::new() };
    let sentences: [Sentence; 11] = [
        of_loads,
        of_action,
        of_ties,
        of_sheets,
        of_bending,
        of_shared_supports,
        of_shared_materials,
        of_aquifers,
        of_gradients,
        of_shaking,
        of_survival,
    ];
    sentences
        .iter()
        .filter_map(|sentence| sentence(spec, slope, section))
        .map(Note::assumption)
        .collect()
}

fn quoted<'a>(names: impl Iterator<Item = &'a String>) -> Option<String> {
    first_few(names.map(|name| format!("\"{name}\"")), MOST_NAMED, ", ")
}

fn of_loads(_: &Spec, slope: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let conditions = &section.slope.conditions;
    let is_rapid = conditions.drawdown.is_some()
        || conditions.shakes_undrained_soil(conditions.external.seismic);
    let could_gain = (conditions.has_undrained_envelope && is_rapid)
        || section
            .materials
            .iter()
            .any(|material| material.model.strength_model == StrengthModel::Consolidated);
    (could_gain && slope.loads.iter().any(|load| load.consolidated.is_none()))
        .then(|| "Undrained soil gains no strength from the loads. For one that it has long stood under, set the load's \"consolidated\" to 1.".into())
}

fn of_action(_: &Spec, slope: &SlopeSpec, _: &SlopeCase) -> Option<String> {
    let has_bars = slope.reinforcement.iter().any(|bar| bar.action.is_none());
    (has_bars || slope.piles.iter().any(|pile| pile.action.is_none()))
        .then(|| "Nails, sheets and piles are passive, so FS divides their forces; an anchor, which has a free length, acts in full. A support's \"action\" changes that.".into())
}

fn of_ties(_: &Spec, slope: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let bars = slope.reinforcement.iter().zip(&section.slope.conditions.external.reinforcement);
    let mut ties =
        bars.filter(|(typed, bar)| typed.bond.is_none() && matches!(bar.bond, Bond::Even { .. }));
    ties.next().map(|_| {
        "A support that has an \"end_plate\" and no \"bond\" is held by its plates alone.".into()
    })
}

fn of_sheets(_: &Spec, slope: &SlopeSpec, _: &SlopeCase) -> Option<String> {
    slope.reinforcement.iter().any(|bar| bar.interface.is_some()).then(|| "A sheet's \"interface\" resists its pulling out, and soil slides along it at the soil's own strength. Give a weaker interface as a thin zone.".into())
}

fn of_bending(_: &Spec, slope: &SlopeSpec, _: &SlopeCase) -> Option<String> {
    slope
        .piles
        .iter()
        .any(|pile| pile.moment.is_none())
        .then(|| "A pile that has no \"moment\" never fails in bending.".into())
}

fn of_shared_supports(_: &Spec, _: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let grouped = section.magnitudes.iter().filter(|random| random.group.is_some());
    let names = first_few(grouped.map(|random| &random.name), MOST_NAMED, ", ")?;
    Some(format!(
        "These share their random numbers with others of their kind, so their errors do not average out: {names}. A different \"group\" for each support makes them independent."
    ))
}

fn of_shared_materials(_: &Spec, _: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let names = quoted(
        section
            .materials
            .iter()
            .filter(|material| material.sharers.len() > 1)
            .map(|material| &material.name),
    )?;
    Some(format!(
        "{names} share random numbers with another material, as one soil would. A different field.group for each makes them independent."
    ))
}

fn of_aquifers(spec: &Spec, _: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let water = section
        .slope
        .conditions
        .water
        .as_ref()
        .filter(|water| water.heads.is_none() && section.slope.conditions.seepage.is_none())?;
    let with_lines = section
        .materials
        .iter()
        .zip(&water.of_materials)
        .filter(|(_, own)| matches!(own, MaterialWater::Line { .. }));
    let names = quoted(with_lines.map(|(material, _)| &material.name))?;
    section.materials.iter().any(|material| spec.materials[&material.name].water.is_none() && !material.model.has_ru).then(|| {
        format!("Where the line of {names} is above the water table, the head in the soil over it runs straight from that line to the table. A soil whose \"water\" is \"table\" stays hydrostatic.")
    })
}

fn of_gradients(spec: &Spec, _: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let is_unsaid = |name: &&String| {
        let typed = &spec.materials[*name];
        typed.keeps_its_cov()
            && typed
                .cohesion_gradient
                .as_ref()
                .is_some_and(|gradient| gradient.proportional.is_none())
    };
    let names = quoted(section.materials.iter().map(|material| &material.name).filter(is_unsaid))?;
    Some(format!(
        "The cohesion of {names} keeps its COV at every depth. With cohesion_gradient.proportional false it keeps its standard deviation."
    ))
}

fn of_shaking(_: &Spec, _: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let conditions = &section.slope.conditions;
    conditions.shakes_undrained_soil(conditions.external.seismic).then(|| "Soil with an \"undrained\" envelope consolidates at rest, and does not drain in the earthquake.".into())
}

fn of_survival(spec: &Spec, _: &SlopeSpec, section: &SlopeCase) -> Option<String> {
    let has_state = spec.reliability.given_static_survival || !spec.reliability.survived.is_empty();
    let has_variable_actions = section.has_variable_actions()
        || (!spec.reliability.survived.is_empty()
            && section.magnitudes.iter().any(|own| !own.is_permanent));
    (has_state && has_variable_actions).then(|| "Random loads, shaking and water are drawn afresh in the survived state, unless they are \"permanent\".".into())
}
