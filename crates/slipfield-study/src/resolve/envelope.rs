//! Which strength model a material has, and the keys that cannot go with it.

use slipfield_slope::{CurveKind, Property, StrengthModel, Undrained, UndrainedEnvelope};

use crate::Problem;
use crate::spec::{CutOffSpec, MaterialSpec, Quantity, ResponseSpec, UndrainedSpec};

/// SHANSEP's exponent is near this in most clays (Ladd 1991).
pub const USUAL_OCR_EXPONENT: f64 = 0.8;
/// In degrees: a slip at this inclination is in compression.
pub const COMPRESSION: f64 = 45.0;
/// Under this, part of a power curve touches no Mohr's circle, so it is no yield surface (Baker 2004).
pub const LEAST_EXPONENT: f64 = 0.5;

impl MaterialSpec {
    pub(super) fn strength_model(&self) -> Result<StrengthModel, Problem> {
        let models = [
            ("power_curve", self.power_curve.is_some(), StrengthModel::Curved(CurveKind::Power)),
            ("hoek_brown", self.hoek_brown.is_some(), StrengthModel::Curved(CurveKind::HoekBrown)),
            ("strength_ratio", self.strength_ratio.is_some(), StrengthModel::Consolidated),
        ];
        let given = models.into_iter().find(|model| model.1);
        let is_set = |typed: &Option<Quantity>| {
            typed.as_ref().is_some_and(|typed| *typed != Quantity::Fixed(0.0))
        };
        let frictions = [
            ("friction_angle", is_set(&self.friction_angle)),
            ("tan_friction", is_set(&self.tan_friction)),
        ];
        let undrained = [("undrained", self.undrained()?.and_then(Undrained::envelope).is_some())];
        let refuse = |owner: &str, others: &[&[(&str, bool)]]| {
            let other =
                others.concat().into_iter().find(|&(key, is_given)| is_given && key != owner);
            other.map_or(Ok(()), |(key, _)| {
                Err(Problem::new(&[key], format!("this cannot go with \"{owner}\"")))
            })
        };
        if let Some((owner, _, model)) = given {
            let is_curved = model != StrengthModel::Consolidated;
            let others = [
                ("cohesion", is_set(&self.cohesion) && owner != "power_curve"),
                ("cohesion_gradient", self.cohesion_gradient.is_some()),
                ("suction_angle", self.suction_angle.is_some()),
                ("anisotropy", is_curved && self.anisotropy.is_some()),
                ("tension_cutoff", is_curved && self.tensile_strength().is_some()),
                ("dilation_angle", is_curved && self.dilation_angle.is_some()),
            ];
            refuse(
                owner,
                &[&models.map(|model| (model.0, model.1)), &frictions, &undrained, &others],
            )?;
        }
        if self.anisotropy.is_some() {
            refuse("anisotropy", &[&frictions, &undrained])?;
        }
        if self.tensile_strength().is_some() {
            refuse("tension_cutoff", &[&undrained])?;
        }
        if self.strength_ratio.as_ref().is_some_and(|own| own.ocr.is_some() && own.pop.is_some()) {
            return Err(Problem::new(
                &["strength_ratio", "pop"],
                "give \"ocr\" or \"pop\", not both",
            ));
        }
        Ok(if self.rigid == Some(true) {
            StrengthModel::Rigid
        } else {
            given.map_or(StrengthModel::MohrCoulomb, |model| model.2)
        })
    }

    /// None if it drains freely.
    pub(super) fn undrained(&self) -> Result<Option<Undrained>, Problem> {
        match self.undrained {
            None | Some(UndrainedSpec::Whether(false)) => Ok(None),
            Some(UndrainedSpec::How(ResponseSpec {
                d: Some(intercept),
                psi: Some(psi),
                b_bar: None,
            })) => Ok(Some(Undrained::Envelope(UndrainedEnvelope {
                intercept,
                tan_slope: psi.to_radians().tan(),
            }))),
            Some(UndrainedSpec::How(ResponseSpec { d: None, psi: None, b_bar: Some(b_bar) })) => {
                Ok(Some(Undrained::BBar(b_bar)))
            }
            Some(_) => Err(Problem::new(
                &["undrained"],
                "give false, {\"b_bar\"}, or both of {\"d\", \"psi\"}",
            )),
        }
    }

    pub(super) fn tensile_strength(&self) -> Option<f64> {
        match self.tension_cutoff? {
            CutOffSpec::Whether(is_cut_off) => is_cut_off.then_some(0.0),
            CutOffSpec::At(strength) => Some(strength),
        }
    }

    /// Whether any key gives it a strength, even one of zero.
    pub(super) fn states_strength(&self) -> bool {
        Property::ALL
            .into_iter()
            .filter(|property| property.is_of_strength())
            .any(|property| self.quantity(property).is_some())
    }

    pub(crate) fn quantity(&self, property: Property) -> Option<&Quantity> {
        let power = self.power_curve.as_ref();
        let rock = self.hoek_brown.as_ref();
        let clay = self.strength_ratio.as_ref();
        match property {
            Property::Cohesion => self.cohesion.as_ref(),
            Property::FrictionAngle => self.friction_angle.as_ref(),
            Property::TanFriction => self.tan_friction.as_ref(),
            Property::UnitWeight => Some(&self.unit_weight),
            Property::Ru => self.ru.as_ref(),
            Property::Permeability => self.permeability.as_ref(),
            Property::CohesionGradient => Some(&self.cohesion_gradient.as_ref()?.rate),
            Property::PowerScale => Some(&power?.a),
            Property::PowerExponent => Some(&power?.b),
            Property::PowerOffset => power?.offset.as_ref(),
            Property::IntactStrength => Some(&rock?.intact_strength),
            Property::Gsi => Some(&rock?.gsi),
            Property::Mi => Some(&rock?.mi),
            Property::Disturbance => rock?.disturbance.as_ref(),
            Property::StrengthRatio => Some(&clay?.ratio),
            Property::Ocr => clay?.ocr.as_ref(),
            Property::Pop => clay?.pop.as_ref(),
            Property::OcrExponent => clay?.exponent.as_ref(),
            Property::MinimumStrength => clay?.minimum.as_ref(),
            Property::AnisotropyRatio => Some(&self.anisotropy.as_ref()?.ratio),
        }
    }
}

/// The keys that lead to a property, from its material.
pub fn path_of(property: Property) -> Vec<&'static str> {
    match property {
        Property::CohesionGradient => vec![property.key(), "rate"],
        Property::PowerScale => vec!["power_curve", "a"],
        Property::PowerExponent => vec!["power_curve", "b"],
        Property::PowerOffset => vec!["power_curve", "offset"],
        Property::IntactStrength | Property::Gsi | Property::Mi | Property::Disturbance => {
            vec!["hoek_brown", property.key()]
        }
        Property::StrengthRatio => vec!["strength_ratio", "ratio"],
        Property::Ocr | Property::Pop => vec!["strength_ratio", property.key()],
        Property::OcrExponent => vec!["strength_ratio", "exponent"],
        Property::MinimumStrength => vec!["strength_ratio", "minimum"],
        Property::AnisotropyRatio => vec!["anisotropy", "ratio"],
        _ => vec![property.key()],
    }
}
