//! How each property of a soil is described in files and pictures.

use slipfield_slope::{Property, Units};
use slipfield_store::Label;

/// A study's units are its author's own, so they are named by kind.
pub fn label(property: Property) -> Label<'static> {
    let described = |long_name, units| Label::new(property.key(), long_name).in_units(units);
    match property {
        Property::Cohesion => described("cohesion", "study stress"),
        Property::FrictionAngle => described("friction angle", "degree"),
        Property::TanFriction => described("tangent of the friction angle", "1"),
        Property::UnitWeight => described("unit weight", "study stress / study length"),
        Property::Ru => described("pore pressure ratio", "1"),
        Property::Permeability => described("permeability", "study length / study time"),
        Property::PowerScale => {
            described("a of the power curve", "study stress to the power of 1 - b")
        }
        Property::PowerExponent => described("b of the power curve", "1"),
        Property::PowerOffset => described("offset of the power curve", "study stress"),
        Property::IntactStrength => described("strength of the intact rock", "study stress"),
        Property::Gsi => described("geological strength index", "1"),
        Property::Mi => described("Hoek-Brown constant mi", "1"),
        Property::Disturbance => described("disturbance factor", "1"),
        Property::StrengthRatio => described("undrained strength ratio", "1"),
        Property::Ocr => described("overconsolidation ratio", "1"),
        Property::Pop => described("pre-overburden pressure", "study stress"),
        Property::OcrExponent => described("exponent of the overconsolidation ratio", "1"),
        Property::MinimumStrength => described("least undrained strength", "study stress"),
        Property::AnisotropyRatio => described("anisotropy ratio", "1"),
        Property::CohesionGradient => {
            described("rise of cohesion per unit depth", "study stress / study length")
        }
    }
}

/// The unit of a property; empty if it has none, or the study does not name it.
pub fn unit(property: Property, units: Units) -> &'static str {
    match property {
        Property::Cohesion
        | Property::PowerOffset
        | Property::IntactStrength
        | Property::Pop
        | Property::MinimumStrength => units.stress,
        Property::FrictionAngle => "degrees",
        Property::UnitWeight | Property::CohesionGradient => units.unit_weight,
        _ => "",
    }
}
