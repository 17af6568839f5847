//! A slope with its soils and its stability method.

use std::collections::BTreeMap;

use slipfield_notes::{Code, Note};
use slipfield_slope::{Magnitude, Property, Slope, StrengthModel, Undrained, Units, Water};

use super::analysis::{Analysis, ElementAnalysis};
use super::magnitudes::{Magnitudes, RandomMagnitude};
use super::material::{Material, NO_STRENGTH};
use super::water::{self, Groundwater};
use super::{groups, observations};
use crate::Problem;
use crate::spec::{MaterialSpec, ObservationsSpec, Spec};

/// Close observations are averaged over the lesser of these, which is under an element's size.
const BLOCK_OVER_THETA: f64 = 0.25;
const BLOCK_OVER_HEIGHT: f64 = 0.04;

/// All that a stability method needs.
#[derive(Debug, Clone)]
pub struct SlopeCase {
    /// The cross-section.
    pub slope: Slope,
    /// The materials, in order of first use.
    pub materials: Vec<Material>,
    /// The method, with its settings.
    pub analysis: Analysis,
    /// For a search by slices, the finite elements that check it.
    pub cross_check: Option<ElementAnalysis>,
    /// Whether that search may go on from circles to free surfaces, as it may unless the study names one.
    pub may_widen_search: bool,
    /// Whether a free search allows for the shearing at its sharersks.
    pub counts_internal_shear: bool,
    /// The level ground that has been added on the left and on the right; none until that is decided.
    pub extension: Option<[f64; 2]>,
    /// What is random about the water, and how a flow is meshed.
    pub groundwater: Groundwater,
    /// What is random about the loads, the shaking and the supports.
    pub magnitudes: Vec<RandomMagnitude>,
    /// Cautions about those.
    pub notes: Vec<Note>,
    /// The units, for labels.
    pub units: Units,
}

impl SlopeCase {
    /// Whether any of its soils varies from place to place.
    pub fn has_random_field(&self) -> bool {
        self.materials.iter().any(|material| material.random_field().is_some())
    }

    /// Something must be able to fail, and to resist that. Only a flow can do without.
    pub fn check_strength(&self) -> Result<(), Problem> {
        self.materials.iter().try_for_each(Material::check_strength)?;
        let mut soils = self
            .materials
            .iter()
            .filter(|material| material.model.strength_model != StrengthModel::Rigid);
        match soils.clone().next() {
            None => Err(Problem::new(
                &["materials"],
                "every material of the slope is rigid, so nothing can fail",
            )),
            Some(first) if soils.all(|soil| soil.model.lacks_strength()) => {
                Err(Problem::new(&["materials", &first.name], NO_STRENGTH))
            }
            Some(_) => Ok(()),
        }
    }

    /// Whether some random load or water is not permanent.
    pub(crate) fn has_variable_actions(&self) -> bool {
        self.magnitudes.iter().any(|own| !own.is_permanent && own.magnitude != Magnitude::Kh)
            || self.groundwater.random.iter().any(|own| !own.is_permanent)
    }

    /// A copy of the section with other water in it.
    pub fn in_water(&self, water: &Water) -> Self {
        let mut section = self.clone();
        section.slope.conditions.water = Some(water.clone());
        section
    }

    /// Whether it has a slope or a load, without which nothing could make it fail.
    pub fn could_fail(&self) -> bool {
        !self.slope.is_level() || !self.slope.conditions.external.surcharges.is_empty()
    }

    /// The name of each material, in order of first use.
    pub fn material_names(&self) -> Vec<String> {
        self.materials.iter().map(|material| material.name.clone()).collect()
    }
}

/// Materials that the slope does not use are checked too.
pub fn resolve(spec: &mut Spec) -> Result<SlopeCase, Problem> {
    let units = spec.units();
    let mut defined = BTreeMap::new();
    for (name, material) in &mut spec.materials {
        let resolved = material.spell_names().and_then(|()| material.resolve(name));
        defined
            .insert(name.clone(), resolved.map_err(|problem| problem.under(&["materials", name]))?);
    }
    if spec.slope.as_ref().and_then(|slope| slope.water.as_ref()?.seepage.as_ref()).is_none() {
        defined.values().try_for_each(Material::check_strength)?;
    }
    let typed =
        spec.slope.as_mut().ok_or_else(|| Problem::new(&["slope"], "this key is missing"))?;
    if defined.is_empty() {
        return Err(Problem::new(&["materials"], "this key is missing or empty"));
    }
    let mut magnitudes = Magnitudes::default();
    let slope = typed
        .spell_names(defined.keys().map(String::as_str))
        .and_then(|()| typed.resolve(units, &mut magnitudes));
    let mut slope = slope.map_err(|problem| problem.under(&["slope"]))?;
    slope.conditions.minimum_depth = spec.analysis.minimum_depth.unwrap_or(0.0);
    let in_use = typed.material_names();
    let extrusion = typed.extrusion(slope.height())?;

    let shared = spec
        .field
        .as_ref()
        .filter(|field| !field.only_names_a_group())
        .map(|field| field.resolve(slope.height()))
        .transpose();
    let shared = shared.map_err(|problem| problem.under(&["field"]))?;
    for (name, material) in &mut defined {
        let own = spec.materials[name].own_field().map(|field| field.resolve(slope.height()));
        let own =
            own.transpose().map_err(|problem| problem.under(&["materials", name, "field"]))?;
        material.set.field = own.or(shared.clone());
    }
    let mut materials: Vec<Material> =
        in_use.iter().filter_map(|name| defined.remove(name)).collect();
    let is_sampled = spec.reliability.method.samples();
    for (number, material) in materials.iter_mut().enumerate() {
        condition(material, &spec.materials[&in_use[number]], number, &slope, is_sampled).map_err(
            |cause| Problem::new(&["materials", &in_use[number], "observations"], cause),
        )?;
        material.notes.extend(spent_cohesion(material, number, &slope));
        material.notes.extend(material.caution(&spec.materials[&in_use[number]]));
        slope
            .rigid_materials
            .extend((material.model.strength_model == StrengthModel::Rigid).then_some(number));
    }

    groups::resolve(spec, &mut materials)?;
    slope.conditions.has_undrained_envelope = materials
        .iter()
        .any(|material| material.model.undrained.and_then(Undrained::envelope).is_some());
    let groundwater = water::resolve(spec, units, &materials, &mut slope)?;
    let weights = materials.iter().map(|material| material.model.mean(Property::UnitWeight));
    let typical_unit_weight = weights.sum::<f64>() / materials.len() as f64;
    let constants = |settings: &slipfield_settings::elements::Settings| {
        materials
            .iter()
            .map(|material| spec.materials[&material.name].constants(material, settings))
            .collect()
    };
    let analysis = spec
        .analysis
        .resolve(&slope, extrusion, typical_unit_weight, constants)
        .map_err(|problem| problem.under(&["analysis"]))?;
    let cross_check = analysis.cross_check(&slope, constants);
    if matches!(analysis, Analysis::Slices(_)) && spec.analysis.use_dilation == Some(false) {
        materials.iter_mut().for_each(|material| material.model.tan_dilation = None);
    }
    let surface = spec.analysis.surface.clone().unwrap_or_default();
    let is_free = surface.circle.is_none()
        && surface.polyline.is_none()
        && surface.entry.or(surface.exit).is_none();
    let may_extend = spec.slope.as_ref().is_some_and(|typed| typed.extend != Some(false))
        && slope.conditions.seepage.is_none()
        && (is_free || matches!(analysis, Analysis::Elements(_)));
    let (magnitudes, notes) = magnitudes.into_parts();
    let section = SlopeCase {
        analysis,
        cross_check,
        may_widen_search: surface.search.is_none(),
        counts_internal_shear: surface.internal_shear != Some(false),
        extension: (!may_extend).then_some([0.0; 2]),
        slope,
        materials,
        groundwater,
        magnitudes,
        notes,
        units,
    };
    if section.slope.conditions.seepage.is_none() {
        section.check_strength()?;
    }

    Ok(section)
}

/// Gives a material's field its observations, if it has any.
fn condition(
    material: &mut Material,
    typed: &MaterialSpec,
    number: usize,
    slope: &Slope,
    is_sampled: bool,
) -> Result<(), String> {
    let Some(ObservationsSpec::Columns(columns)) = &typed.observations else { return Ok(()) };
    let Some(mut field) = material.set.field.take() else {
        return Err("observations condition a random field, so this needs a \"field\"".into());
    };
    if !is_sampled {
        return Err(
            "observations need a sampling estimator, such as \"monte-carlo\" or \"subset\"".into(),
        );
    }
    if material.random.iter().any(|(property, _)| *property == Property::CohesionGradient) {
        return Err(
            "observations need a fixed cohesion_gradient, so that it can be taken off them".into(),
        );
    }
    let block = (BLOCK_OVER_THETA * field.correlation.scale_of_fluctuation[1])
        .min(BLOCK_OVER_HEIGHT * slope.height());
    let noise =
        |&property: &Property| typed.quantity(property).map_or(0.0, |own| own.noise_share().sqrt());
    let noise: Vec<f64> = material.varying.iter().map(noise).collect();
    let observed = observations::resolve(columns, material, number, slope, block, &noise)?;
    field.observations = Some(observed.used);
    material.set.field = Some(field);
    material.notes = observed.notes;
    material.notes.extend(observed.implausible.iter().map(|cause| {
        Code::Observations
            .warning(format!("Among the observations of \"{}\", {cause}.", material.name))
    }));
    material.implausible = observed.implausible;
    Ok(())
}

/// The x of so many verticals, each in the middle of an equal strip of the section.
pub fn verticals(slope: &Slope, count: u32) -> impl Iterator<Item = f64> + use<> {
    let [left, right] = slope.sides();
    (0..count).map(move |k| left + (right - left) * (f64::from(k) + 0.5) / f64::from(count))
}

/// A warning if a falling trend leaves the bottom of a material with no cohesion.
fn spent_cohesion(material: &Material, number: usize, slope: &Slope) -> Option<Note> {
    const VERTICALS: u32 = 50;
    if material.model.mean(Property::CohesionGradient) >= 0.0 {
        return None;
    }
    let strata = verticals(slope, VERTICALS).flat_map(|x| slope.column(x));
    let lowest =
        strata.filter(|stratum| stratum.0 == number).map(|stratum| stratum.1).reduce(f64::min)?;
    (material.model.cohesion::<f64>(lowest, |_| None) == 0.0).then(|| {
        Code::NoStrength.warning(format!(
            "The cohesion of \"{}\" falls to zero above its bottom; \"until\" stops the trend.",
            material.name
        ))
    })
}
