//! How each property of a soil is described in files and pictures.

use slipfield_slope::Property;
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
        Property::CohesionGradient => {
            described("rise of cohesion per unit depth", "study stress / study length")
        }
    }
}
