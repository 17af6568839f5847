//! A soil: its means, what varies, and what its solver needs to know.

use slipfield_field::{Field, Member, Observation, RandomSet};
use slipfield_notes::{Code, Note};
use slipfield_settings::elements::{self, Criterion};
use slipfield_slope::{CohesionTrend, Property, SoilModel, StrengthModel};

use super::correlations;
use super::envelope::{self, COMPRESSION, LEAST_EXPONENT, USUAL_OCR_EXPONENT};
use super::quantity::Uncertain;
use super::shared_errors::SharedError;
use crate::Problem;
use crate::spec::{FieldSpec, MaterialSpec, Quantity};

pub const NO_STRENGTH: &str = "this soil has no strength; give it a cohesion or a friction angle";

/// Elements coarser than this share of theta average away much of the variability.
pub const SIZE_OVER_THETA: f64 = 0.5;

/// A soil that the slope uses.
#[derive(Debug, Clone)]
pub struct Material {
    /// Its key in `materials`.
    pub name: String,
    /// How its properties make its strength.
    pub model: SoilModel,
    /// Each property that was given as a random value, even with no spread.
    pub random: Vec<(Property, Uncertain)>,
    /// The properties that vary, which are the members of `set`.
    pub varying: Vec<Property>,
    /// The distributions, correlations and field of the properties that vary.
    pub set: RandomSet,
    /// The errors that its properties have throughout it.
    pub shared_errors: Vec<SharedError>,
    /// For each of `varying`, the number of the material's streams that it draws from, which may be another's.
    pub streams: Vec<u32>,
    /// The places of the materials that share some field with it, its own among them.
    pub sharers: Vec<usize>,
    /// How many correlations were given.
    pub correlations: usize,
    /// Whether the field is its own, and not the study's.
    pub has_own_field: bool,
    /// Whether it was given any strength, even one of zero.
    pub states_strength: bool,
    /// What was left out of its observations, and other cautions.
    pub notes: Vec<Note>,
    /// Why its observations cannot be right. That refuses a study, but not results that were made with it.
    pub implausible: Option<String>,
}

impl Material {
    /// The observations that condition its fields; none if it has none.
    pub fn observations(&self) -> &[Observation] {
        self.set.field.as_ref().and_then(|field| field.observations.as_deref()).unwrap_or_default()
    }

    /// Its field, if it has any random property to vary in one.
    pub fn random_field(&self) -> Option<&Field> {
        self.set.field.as_ref().filter(|_| !self.random.is_empty())
    }

    /// The largest element that does not average its field's weak spots away; none without a field.
    pub fn size_for_field(&self) -> Option<f64> {
        let [across, up] = self.random_field()?.correlation.scale_of_fluctuation;
        Some(SIZE_OVER_THETA * across.min(up))
    }

    /// Refuses a soil that states no strength, which only a flow can do without.
    pub fn check_strength(&self) -> Result<(), Problem> {
        if self.model.lacks_strength() && !self.states_strength {
            return Err(Problem::new(&["materials", &self.name], NO_STRENGTH));
        }
        Ok(())
    }

    /// Whether it has no strength in any realisation.
    pub fn is_fluid(&self) -> bool {
        self.model.lacks_strength()
            && !self.varying.iter().any(|property| property.is_of_strength())
    }

    /// Its yield surface in finite elements.
    pub(super) fn criterion(&self) -> Criterion {
        match self.model.strength_model {
            StrengthModel::Rigid => Criterion::Rigid,
            StrengthModel::Curved(kind) => Criterion::Curved(kind),
            _ if self.is_fluid() => Criterion::Fluid,
            _ if self.model.anisotropy_angle.is_some() => Criterion::Anisotropic,
            _ => Criterion::MohrCoulomb,
        }
    }

    /// What an engineer should know of its strength.
    pub(super) fn caution(&self, typed: &MaterialSpec) -> Option<Note> {
        let is_set = |&property: &Property| {
            property.is_of_strength()
                && typed.quantity(property).is_some_and(|value| value.mean() != 0.0)
        };
        if self.model.strength_model == StrengthModel::Rigid && Property::ALL.iter().any(is_set) {
            return Some(
                Code::UnusedKey
                    .warning(format!("\"{}\" is rigid, so its strength plays no part.", self.name)),
            );
        }
        (self.is_fluid() && self.states_strength).then(|| {
            Code::NoStrength.warning(format!(
                "\"{}\" has no strength, so it is only a weight, and flows wherever it is free to.",
                self.name
            ))
        })
    }

    /// Where friction varies about a mean of zero, its tangent one standard deviation up.
    fn fallback_tan_friction(&self) -> f64 {
        if self.model.tan_friction::<f64>(|_| None) > 0.0 {
            return 0.0;
        }
        self.model.tan_friction(|property| {
            let member = self.varying.iter().position(|&other| other == property)?;
            Some(self.set.members[member].variable.sd.min(property.range()[1]))
        })
    }
}

impl MaterialSpec {
    /// Its own field; none if its `field` only names a group.
    pub(crate) fn own_field(&self) -> Option<&FieldSpec> {
        self.field.as_ref().filter(|field| !field.only_names_a_group())
    }

    /// Spells the names in its correlations as their keys are.
    pub(super) fn spell_names(&mut self) -> Result<(), Problem> {
        let is_random =
            |property: &Property| matches!(self.quantity(*property), Some(Quantity::Random(_)));
        let keys: Vec<&str> =
            Property::ALL.into_iter().filter(is_random).map(Property::key).collect();
        correlations::spell(&mut self.correlations, &keys)
    }

    /// With no field as yet, since that depends on the slope.
    pub(super) fn resolve(&self, name: &str) -> Result<Material, Problem> {
        if self.friction_angle.is_some() && self.tan_friction.is_some() {
            return Err(Problem::new(
                &["tan_friction"],
                "give \"friction_angle\" or \"tan_friction\", not both",
            ));
        }
        let mut means = [0.0; Property::ALL.len()];
        means[Property::OcrExponent as usize] = USUAL_OCR_EXPONENT;
        let mut random = Vec::new();
        let mut varying = Vec::new();
        let mut members = Vec::new();
        let mut shared_errors = Vec::new();
        for property in Property::ALL {
            let Some(quantity) = self.quantity(property) else { continue };
            let at_key = |problem: Problem| problem.under(&envelope::path_of(property));
            let value = resolve_property(property, quantity).map_err(at_key)?;
            shared_errors.extend(quantity.shared_errors(property, &value).map_err(at_key)?);
            means[property as usize] = value.mean;
            if let Some(variable) = value.variable.clone() {
                varying.push(property);
                // A gradient that rises on average never falls, and a yield surface stays one.
                let [least, most] = property.range();
                let floor = if property == Property::PowerExponent { LEAST_EXPONENT } else { 0.0 };
                let least = if value.mean >= floor { least.max(floor) } else { least };
                members.push(Member { variable, range: [least, most] });
            }
            random.extend(value.family.is_some().then_some((property, value)));
        }
        let mut model = SoilModel {
            means,
            strength_model: self.strength_model()?,
            anisotropy_angle: self
                .anisotropy
                .as_ref()
                .map(|own| own.angle.unwrap_or(COMPRESSION).to_radians()),
            tensile_strength: self.tensile_strength(),
            saturated_gain: self.saturated_gain()?,
            suction: None,
            hydraulics: self.hydraulics()?,
            trend: self.trend()?,
            has_ru: means[Property::Ru as usize] > 0.0 || varying.contains(&Property::Ru),
            undrained: self.undrained()?,
            tan_dilation: self.dilation_angle.map(|angle| angle.to_radians().tan()),
        };
        self.check_dilation(&model)?;
        model.suction = self.suction(model.tan_friction(|_| None))?;
        let keys: Vec<&str> = varying.iter().map(|property| property.key()).collect();
        Ok(Material {
            name: name.into(),
            model,
            random,
            varying,
            set: RandomSet {
                members,
                mixing: correlations::mixing(&self.correlations, &keys)?,
                field: None,
            },
            shared_errors,
            correlations: self.correlations.len(),
            has_own_field: self.own_field().is_some(),
            streams: Vec::new(),
            sharers: Vec::new(),
            states_strength: self.states_strength(),
            notes: Vec::new(),
            implausible: None,
        })
    }

    /// `material` is what this resolved to.
    pub(super) fn constants(
        &self,
        material: &Material,
        settings: &elements::Settings,
    ) -> elements::Material {
        let defaults = settings.default_material();
        elements::Material {
            criterion: material.criterion(),
            tensile_strength: material.model.tensile_strength.map(|strength| strength as f32),
            tan_dilation: self
                .dilation_angle
                .map_or(defaults.tan_dilation, |angle| angle.to_radians().tan() as f32),
            youngs_modulus: self
                .youngs_modulus
                .map_or(defaults.youngs_modulus, |modulus| modulus as f32),
            poissons_ratio: self
                .poissons_ratio
                .map_or(defaults.poissons_ratio, |ratio| ratio as f32),
            fallback_tan_friction: material.fallback_tan_friction() as f32,
        }
    }

    /// Whether cohesion has one COV at every depth unless the study says otherwise.
    pub(crate) fn keeps_its_cov(&self) -> bool {
        let has_fixed_rate = self
            .cohesion_gradient
            .as_ref()
            .is_some_and(|gradient| matches!(gradient.rate, Quantity::Fixed(_)));
        has_fixed_rate
            && matches!(&self.cohesion, Some(own @ Quantity::Random(random)) if random.cov.is_some() && own.mean() > 0.0)
    }

    fn trend(&self) -> Result<Option<CohesionTrend>, Problem> {
        let Some(gradient) = &self.cohesion_gradient else { return Ok(None) };
        let refuse = |key, cause| Err(Problem::new(&["cohesion_gradient", key], cause));
        let until = gradient.until.unwrap_or(f64::NEG_INFINITY);
        let is_proportional = gradient.proportional.unwrap_or(self.keeps_its_cov());
        if until >= gradient.below {
            refuse("until", "this is an elevation, and must be under \"below\"")
        } else if is_proportional && !self.cohesion.as_ref().is_some_and(|own| own.mean() > 0.0) {
            refuse("proportional", "this needs a cohesion above zero")
        } else {
            Ok(Some(CohesionTrend { below: gradient.below, until, is_proportional }))
        }
    }

    fn check_dilation(&self, model: &SoilModel) -> Result<(), Problem> {
        let tan_friction: f64 = model.tan_friction(|_| None);
        if self.dilation_angle.is_some_and(|angle| angle.to_radians().tan() > tan_friction + 1e-6) {
            return Err(Problem::new(&["dilation_angle"], "must not be above the friction angle"));
        }
        Ok(())
    }
}

fn resolve_property(property: Property, quantity: &Quantity) -> Result<Uncertain, Problem> {
    let mean = quantity.mean();
    let [least, most] = property.range();
    let cause = if mean < least && least == 0.0 {
        format!("must not be negative, but is {mean}")
    } else if mean < least && !(0.0..1e-6).contains(&least) {
        format!("must be at least {least}, but is {mean}")
    } else if mean < least {
        format!("must be positive, but is {mean}")
    } else if mean > most && property == Property::PowerExponent {
        format!("must be at most 1, but is {mean}: the envelope would not be concave")
    } else if mean > most {
        format!("must be at most {most}, but is {mean}")
    } else if property == Property::FrictionAngle && mean > 0.0 && mean < 1.0 {
        format!(
            "{mean} looks like radians, but angles are in degrees ({:.1}); for so small an angle, give \"tan_friction\"",
            mean.to_degrees()
        )
    } else {
        quantity.refuse_permanence()?;
        return quantity.scatter();
    };
    Err(quantity.mean_problem(cause))
}
