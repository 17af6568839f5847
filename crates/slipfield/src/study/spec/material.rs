use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use slipfield_fem::{Material, Method, Settings};

use super::observations::ObservationsSpec;
use super::quantity::resolve_correlations;
use super::{CorrelationSpec, FieldSpec, Quantity};
use crate::study::Problem;

/// A Mohr-Coulomb soil.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MaterialSpec {
    /// Total weight per unit volume.
    pub unit_weight: Quantity,
    /// c, or the undrained strength. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion: Option<Quantity>,
    /// Phi, in degrees. Default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction_angle: Option<Quantity>,
    /// tan(phi), in place of `friction_angle`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tan_friction: Option<Quantity>,
    /// Psi, in degrees. Default: phi for the collapse solver, and 0 for the viscoplastic one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 85))]
    pub dilation_angle: Option<f64>,
    /// For the viscoplastic solver. Default 1e5.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-6, max = 1e15))]
    pub youngs_modulus: Option<f64>,
    /// For the viscoplastic solver. Default 0.3.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 0.499))]
    pub poissons_ratio: Option<f64>,
    /// Pore pressure over the weight of the soil above. Above 0, it replaces the water table here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ru: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cohesion_gradient: Option<GradientSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undrained: Option<UndrainedSpec>,
    /// Between this material's random properties, as [key, key, coefficient].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub correlations: Vec<CorrelationSpec>,
    /// In place of the study's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<FieldSpec>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observations: Option<ObservationsSpec>,
}

/// Cohesion that rises with depth.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GradientSpec {
    /// Per unit depth.
    pub rate: Quantity,
    /// The elevation under which it rises.
    pub below: f64,
}

/// The isotropically consolidated undrained envelope of a soil that does not drain in rapid drawdown.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UndrainedSpec {
    /// The intercept.
    #[schemars(range(min = 0))]
    pub d: f64,
    /// The slope, in degrees.
    #[schemars(range(min = 0, max = 85))]
    pub psi: f64,
}

/// A property that may be random.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Property {
    Cohesion,
    FrictionAngle,
    TanFriction,
    UnitWeight,
    Ru,
    CohesionGradient,
}

impl Property {
    pub const ALL: [Self; 6] = [
        Self::Cohesion,
        Self::FrictionAngle,
        Self::TanFriction,
        Self::UnitWeight,
        Self::Ru,
        Self::CohesionGradient,
    ];

    /// Its key, which is also its dataset, with the dataset's `long_name` and `units`.
    pub fn label(self) -> slipfield_store::Property {
        let [name, long_name, units] = match self {
            Self::Cohesion => ["cohesion", "cohesion", "study stress"],
            Self::FrictionAngle => ["friction_angle", "friction angle", "degree"],
            Self::TanFriction => ["tan_friction", "tangent of the friction angle", "1"],
            Self::UnitWeight => ["unit_weight", "unit weight", "study stress / study length"],
            Self::Ru => ["ru", "pore pressure ratio", "1"],
            Self::CohesionGradient => [
                "cohesion_gradient",
                "rise of cohesion per unit depth",
                "study stress / study length",
            ],
        };
        slipfield_store::Property { name, long_name, units }
    }

    /// Part of the key of its random stream, and so never to be changed.
    pub fn stream(self) -> u64 {
        match self {
            Self::Cohesion => 0,
            Self::FrictionAngle | Self::TanFriction => 1,
            Self::UnitWeight => 2,
            Self::Ru => 3,
            Self::CohesionGradient => 4,
        }
    }

    /// The values that soil can have.
    pub fn range(self) -> [f64; 2] {
        match self {
            Self::Cohesion | Self::CohesionGradient => [0.0, 1e12],
            Self::Ru => [0.0, 1.0],
            Self::FrictionAngle => [0.0, 85.0],
            Self::TanFriction => [0.0, 11.0],
            Self::UnitWeight => [1e-9, 1e12],
        }
    }
}

impl MaterialSpec {
    pub fn quantity(&self, property: Property) -> Option<&Quantity> {
        match property {
            Property::Cohesion => self.cohesion.as_ref(),
            Property::FrictionAngle => self.friction_angle.as_ref(),
            Property::TanFriction => self.tan_friction.as_ref(),
            Property::UnitWeight => Some(&self.unit_weight),
            Property::Ru => self.ru.as_ref(),
            Property::CohesionGradient => {
                self.cohesion_gradient.as_ref().map(|gradient| &gradient.rate)
            }
        }
    }

    pub fn mean(&self, property: Property) -> f64 {
        self.quantity(property).map_or(0.0, Quantity::mean)
    }

    pub fn mean_tan_friction(&self) -> f64 {
        self.mean(Property::TanFriction) + self.mean(Property::FrictionAngle).to_radians().tan()
    }

    pub fn is_random(&self) -> bool {
        self.random_keys().next().is_some()
    }

    fn random_keys(&self) -> impl Iterator<Item = &'static str> {
        let random = Property::ALL
            .into_iter()
            .filter(|&property| matches!(self.quantity(property), Some(Quantity::Random(_))));
        random.map(|property| property.label().name)
    }

    pub fn has_ru(&self) -> bool {
        self.mean(Property::Ru) > 0.0
    }

    /// The depth over which cohesion has risen at an elevation.
    pub fn depth_of_rise(&self, y: f64) -> f64 {
        self.cohesion_gradient.as_ref().map_or(0.0, |gradient| (gradient.below - y).max(0.0))
    }

    pub fn constants(&self, settings: &Settings) -> Material {
        let defaults = settings.default_material();
        Material {
            tan_dilation: self
                .dilation_angle
                .map_or(defaults.tan_dilation, |angle| angle.to_radians().tan() as f32),
            youngs_modulus: self
                .youngs_modulus
                .map_or(defaults.youngs_modulus, |modulus| modulus as f32),
            poissons_ratio: self
                .poissons_ratio
                .map_or(defaults.poissons_ratio, |ratio| ratio as f32),
        }
    }

    /// `settings` are those of the finite elements, if they are used.
    pub fn resolve(&mut self, settings: Option<&Settings>) -> Result<(), Problem> {
        if let Some(settings) = settings.filter(|settings| settings.method == Method::Viscoplastic)
        {
            let defaults = settings.default_material();
            let written = |value: f32| value.to_string().parse().ok();
            self.dilation_angle =
                self.dilation_angle.or(written(defaults.tan_dilation.atan().to_degrees()));
            self.youngs_modulus = self.youngs_modulus.or(written(defaults.youngs_modulus));
            self.poissons_ratio = self.poissons_ratio.or(written(defaults.poissons_ratio));
        }
        if self.friction_angle.is_some() && self.tan_friction.is_some() {
            return Err(Problem::new(
                &["tan_friction"],
                "give \"friction_angle\" or \"tan_friction\", not both",
            ));
        }
        self.cohesion.get_or_insert(Quantity::Fixed(0.0));
        if self.tan_friction.is_none() {
            self.friction_angle.get_or_insert(Quantity::Fixed(0.0));
        }
        for property in Property::ALL {
            if let Some(quantity) = self.quantity(property) {
                let within: &[&str] =
                    if property == Property::CohesionGradient { &["rate"] } else { &[] };
                check(property, quantity)
                    .map_err(|problem| problem.under(within).under(&[property.label().name]))?;
            }
        }
        if [
            Property::Cohesion,
            Property::CohesionGradient,
            Property::FrictionAngle,
            Property::TanFriction,
        ]
        .iter()
        .all(|&property| self.mean(property) == 0.0)
        {
            return Err(Problem::new(
                &[],
                "this soil has no strength; give it a cohesion or a friction angle",
            ));
        }
        if self
            .dilation_angle
            .is_some_and(|angle| angle.to_radians().tan() > self.mean_tan_friction() + 1e-6)
        {
            return Err(Problem::new(&["dilation_angle"], "must not be above the friction angle"));
        }
        let keys: Vec<&str> = self.random_keys().collect();
        resolve_correlations(&mut self.correlations, &keys)
    }
}

fn check(property: Property, quantity: &Quantity) -> Result<(), Problem> {
    let (mean, [least, most]) = (quantity.mean(), property.range());
    let cause = if mean < least && least == 0.0 {
        format!("must not be negative, but is {mean}")
    } else if mean < least {
        format!("must be positive, but is {mean}")
    } else if mean > most {
        format!("must be at most {most}, but is {mean}")
    } else if property == Property::FrictionAngle && mean > 0.0 && mean < 1.0 {
        format!(
            "{mean} looks like radians, but angles are in degrees ({:.1}); for so small an angle, give \"tan_friction\"",
            mean.to_degrees()
        )
    } else {
        return quantity.variable().map(drop);
    };
    Err(quantity.mean_problem(cause))
}
