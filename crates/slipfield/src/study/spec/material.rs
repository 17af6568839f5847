use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Quantity;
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
}

/// A property that may be random.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Property {
    Cohesion,
    FrictionAngle,
    TanFriction,
    UnitWeight,
}

impl Property {
    pub const ALL: [Self; 4] =
        [Self::Cohesion, Self::FrictionAngle, Self::TanFriction, Self::UnitWeight];

    /// Its key, which is also its dataset, with the dataset's `long_name` and `units`.
    pub fn label(self) -> slipfield_store::Property {
        let [name, long_name, units] = match self {
            Self::Cohesion => ["cohesion", "cohesion", "study stress"],
            Self::FrictionAngle => ["friction_angle", "friction angle", "degree"],
            Self::TanFriction => ["tan_friction", "tangent of the friction angle", "1"],
            Self::UnitWeight => ["unit_weight", "unit weight", "study stress / study length"],
        };
        slipfield_store::Property { name, long_name, units }
    }

    /// Part of the key of its random stream, and so never to be changed.
    pub fn stream(self) -> u64 {
        match self {
            Self::Cohesion => 0,
            Self::FrictionAngle | Self::TanFriction => 1,
            Self::UnitWeight => 2,
        }
    }

    /// The values that soil can have.
    pub fn range(self) -> [f64; 2] {
        match self {
            Self::Cohesion => [0.0, 1e12],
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
        }
    }

    pub fn mean(&self, property: Property) -> f64 {
        self.quantity(property).map_or(0.0, Quantity::mean)
    }

    pub fn resolve(&mut self) -> Result<(), Problem> {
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
                check(property, quantity)
                    .map_err(|problem| problem.under(&[property.label().name]))?;
            }
        }
        if [Property::Cohesion, Property::FrictionAngle, Property::TanFriction]
            .iter()
            .all(|&property| self.mean(property) == 0.0)
        {
            return Err(Problem::new(
                &[],
                "this soil has no strength; give it a cohesion or a friction angle",
            ));
        }
        Ok(())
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
        return quantity.distribution().map(drop);
    };
    Err(quantity.mean_problem(cause))
}
