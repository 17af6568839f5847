//! A study of format 1, as it must be typed today to mean the same.
//!
//! Several defaults were less safe in that format. Each is written in as the key that restores it,
//! wherever it could have acted. CHANGELOG.md lists them.

use serde_json::{Map, Value};
use slipfield_input::InputError;
use slipfield_settings::elements::Method;
use slipfield_slope::{Magnitude, StrengthModel};

use crate::reading::edit;
use crate::spec::{
    ActionName, BondSpec, EndName, EndsSpec, EstimatorName, Extent, OwnWaterSpec, Positive,
    Quantity, RandomSpec, Search, SideName, SideSpec, SlopeSpec, Spec, UndrainedSpec, Unlimited,
    Varying, WaterName, WaterSpec,
};
use crate::{Analysis, Case, Material, SlopeCase, ambiguities, sharing};

/// Whether a side of a case's section stops its slip, which takes a solver to tell.
pub type IsStopped<'a> = &'a dyn Fn(&Case) -> bool;

/// The case as format 1 read it.
pub fn migrated(case: &Case, is_stopped: IsStopped) -> Result<Case, InputError> {
    let free = with_its_state(case)?;
    if !is_stopped(&free) {
        return Ok(free);
    }
    let mut spec = free.spec().clone();
    if let Some(slope) = &mut spec.slope {
        slope.extend = Some(false);
    }
    free.respecified(&spec)
}

fn with_its_state(case: &Case) -> Result<Case, InputError> {
    let Some(state) = case.survived_as_typed()? else {
        return case.respecified(&with_old_defaults(case, case));
    };
    let mut spec = with_old_defaults(case, &state);
    let mut target = with_old_defaults(&state, case);
    target.reliability = spec.reliability.clone();
    target.analysis = spec.analysis.clone();
    target.hazard = spec.hazard.clone();
    spec.reliability.survived =
        changes(&spec.to_value(), &target.to_value(), &case.spec().reliability.survived);
    case.respecified(&spec)
}

/// The paths and values that make `target` of `study`: those of `typed`, and any more that it takes.
pub fn changes(study: &Value, target: &Value, typed: &Map<String, Value>) -> Map<String, Value> {
    let mut changed = study.clone();
    let mut changes = Map::new();
    for (path, value) in typed {
        let keys = edit::split_path(target, path);
        let value =
            edit::at(target, &keys).filter(|_| !value.is_null()).cloned().unwrap_or_default();
        if edit::set(&mut changed, &keys, value.clone()).is_ok() {
            changes.insert(path.clone(), value);
        }
    }
    // What the first changes leave out of an object that they make gets its default when it is read.
    let changed = serde_json::from_value::<Spec>(without_nulls(changed.clone()))
        .map_or(changed, |spec| spec.to_value());
    let rest = edit::differences(&changed, target);
    changes.extend(
        rest.into_iter()
            .map(|difference| (difference.path.join("."), difference.values[1].clone())),
    );
    changes
}

fn without_nulls(mut value: Value) -> Value {
    if let Some(members) = value.as_object_mut() {
        members.retain(|_, member| !member.is_null());
        members
            .iter_mut()
            .filter(|(key, _)| *key != "survived")
            .for_each(|(_, member)| *member = without_nulls(member.take()));
    }
    value
}

/// `partner` is the other state of the same study, or the case itself.
fn with_old_defaults(case: &Case, partner: &Case) -> Spec {
    let mut spec = case.spec().clone();
    if spec.reliability.method == EstimatorName::Form {
        spec.reliability.design_points.get_or_insert(1);
    }
    let Some(section) = case.section() else { return spec };
    for own in [case, partner] {
        own.section().into_iter().for_each(|section| of_materials(&mut spec, own.spec(), section));
    }
    if let Some(joined) = sharing::with_groups(case, case) {
        if joined.materials != case.spec().materials {
            sharing::keep_materials_apart(&mut spec);
        }
        if joined.slope != case.spec().slope {
            sharing::keep_supports_apart(&mut spec);
        }
    }
    of_analysis(&mut spec, section);
    let has_state = [case, partner].iter().any(|own| own.reliability.survival.is_some());
    if let Some(hazard) =
        spec.hazard.as_mut().filter(|hazard| ambiguities::is_of_a_level(&hazard.path))
    {
        hazard.distribution.iter_mut().for_each(with_sd);
    }
    if let Some(slope) = &mut spec.slope {
        if slope.length.is_some() {
            slope.ends.get_or_insert(EndsSpec::Both(EndName::Rough));
        }
        of_loads(slope, section, has_state);
        of_supports(slope);
        if ambiguities::misfits_water(case.spec(), section) {
            slope.water.get_or_insert_default().unit_weight = Some(Positive(section.units.water));
        }
        slope.water.iter_mut().for_each(|water| of_water(water, case.spec(), section, has_state));
    }
    spec
}

/// `typed` and `section` are those of a state that the materials stand in.
fn of_materials(spec: &mut Spec, typed: &Spec, section: &SlopeCase) {
    let conditions = &section.slope.conditions;
    let has_aquifer = conditions.water.as_ref().is_some_and(|water| water.aquifers.is_some());
    let named = |materials: Vec<&Material>| -> Vec<String> {
        materials.into_iter().map(|own| own.name.clone()).collect()
    };
    let drained = named(ambiguities::drawn_down(typed, section));
    let with_ru = named(ambiguities::with_ru_under_water(typed, section));
    let lagging = named(ambiguities::lagging(typed, section));
    for own in &section.materials {
        let Some(material) = spec.materials.get_mut(&own.name) else { continue };
        let keeps_its_cov = material.keeps_its_cov();
        if let Some(gradient) = material.cohesion_gradient.as_mut().filter(|_| keeps_its_cov) {
            gradient.proportional.get_or_insert(false);
        }
        if drained.contains(&own.name) {
            material.undrained.get_or_insert(UndrainedSpec::Whether(false));
        }
        if lagging.contains(&own.name) {
            material.specific_storage.get_or_insert(0.0);
        }
        match material.water {
            None if with_ru.contains(&own.name) => {
                material.water = Some(OwnWaterSpec::Named(WaterName::None))
            }
            None if has_aquifer && !own.model.has_ru => {
                material.water = Some(OwnWaterSpec::Named(WaterName::Table))
            }
            Some(OwnWaterSpec::Line(_)) if section.groundwater.drawn.is_some() => {
                material.follows_rise.get_or_insert(false);
            }
            _ => {}
        }
    }
}

fn of_analysis(spec: &mut Spec, section: &SlopeCase) {
    let is_sampled = spec.reliability.method.samples();
    let typed = &mut spec.analysis;
    match &section.analysis {
        Analysis::Slices(_) => {
            if section.materials.iter().any(|material| material.model.tan_dilation.is_some()) {
                typed.use_dilation.get_or_insert(false);
            }
            let surface = typed.surface.get_or_insert_default();
            if surface.circle.is_none() && surface.polyline.is_none() {
                surface.search.get_or_insert(Search::Circular);
                surface.follow_base.get_or_insert(false);
                if surface.search != Some(Search::Circular) {
                    surface.internal_shear.get_or_insert(false);
                }
            }
        }
        Analysis::Elements(analysis) => {
            let is_coarse = |material: &Material| {
                material.size_for_field().is_some_and(|size| size < analysis.element_size)
            };
            if analysis.is_graded
                && analysis.extrusion.is_none()
                && section.materials.iter().any(is_coarse)
            {
                typed.follow_theta.get_or_insert(false);
            }
            if analysis.extrusion.is_some() {
                typed.small_slips.get_or_insert(false);
            }
            if !is_sampled && analysis.settings.method == Method::Collapse {
                typed.mesh_error = Some(false);
            }
        }
    }
}

fn of_loads(slope: &mut SlopeSpec, section: &SlopeCase, has_state: bool) {
    let has_shansep = section
        .materials
        .iter()
        .any(|material| material.model.strength_model == StrengthModel::Consolidated);
    let has_envelope = section.slope.conditions.has_undrained_envelope;
    for (number, load) in slope.loads.iter_mut().enumerate() {
        // A line load added nothing to SHANSEP's stress, and counted in full in a drawdown.
        let is_line = matches!(load.y.unwrap_or(load.x), Extent::At(_));
        let had_consolidated = if has_shansep { !is_line } else { has_envelope };
        if had_consolidated {
            load.consolidated.get_or_insert(1.0);
        }
        if has_state
            && section.magnitudes.iter().any(|random| random.magnitude == Magnitude::Load(number))
        {
            load.permanent.get_or_insert(true);
        }
    }
    if let Some(seismic) = &mut slope.seismic {
        if has_envelope {
            seismic.consolidated.get_or_insert(true);
        }
        if has_state {
            make_permanent(&mut seismic.kh);
        }
    }
}

fn of_supports(slope: &mut SlopeSpec) {
    for bar in &mut slope.reinforcement {
        if !bar.is_an_anchor() {
            bar.action.get_or_insert(ActionName::Active);
        }
        if bar.interface.is_none() {
            bar.bond.get_or_insert(BondSpec::Unlimited(Unlimited::Unlimited));
        }
    }
    for pile in slope.piles.iter_mut().filter(|pile| pile.diameter.is_none()) {
        pile.action.get_or_insert(ActionName::Active);
    }
}

fn of_water(water: &mut WaterSpec, typed: &Spec, section: &SlopeCase, has_state: bool) {
    let mut levels = Vec::from_iter(&mut water.rise);
    if let Some(seepage) = &mut water.seepage {
        if !seepage.times.is_empty() {
            seepage.whole_event.get_or_insert(false);
        }
        seepage.rain_before = seepage.rain_before.or(ambiguities::wet_opening(typed, section));
        if let Some(Varying::Steady(rain)) = seepage.rain.as_mut().filter(|_| has_state) {
            make_permanent(rain);
        }
        let mut heads: Vec<&mut Varying> = seepage
            .levels
            .iter_mut()
            .map(|own| &mut own.level)
            .chain(seepage.heads.iter_mut().map(|own| &mut own.head))
            .collect();
        if ambiguities::unsaid_sides(section).contains(&true) {
            seepage.sides.get_or_insert_default();
        }
        for (side, is_unsaid) in seepage
            .sides
            .iter_mut()
            .flat_map(|sides| [&mut sides.left, &mut sides.right])
            .zip(ambiguities::unsaid_sides(section))
        {
            match side {
                Some(SideSpec::Head(head)) => heads.push(head),
                None if is_unsaid => *side = Some(SideSpec::Named(SideName::Seeps)),
                _ => {}
            }
        }
        levels.extend(
            heads.into_iter().filter_map(|head| {
                if let Varying::Steady(level) = head { Some(level) } else { None }
            }),
        );
    }
    for level in levels {
        if has_state {
            make_permanent(level);
        }
        if let Quantity::Random(random) = level {
            with_sd(random);
        }
    }
}

fn make_permanent(value: &mut Quantity) {
    if let Quantity::Random(random) = value {
        random.permanent.get_or_insert(true);
    }
}

/// A level's spread, in the form that does not depend on the datum.
fn with_sd(random: &mut RandomSpec) {
    let mean = Quantity::Random(random.clone()).mean();
    random.sd = random.cov.take().map(|cov| cov * mean.abs()).or(random.sd);
    random.distribution = Some(random.family());
}
