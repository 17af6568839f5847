//! The stream of random numbers that each random value draws from.
//!
//! A stream and the seed fix a value's draws, so changing one would change every stored result. The
//! values that have numbers keep them. Any other is addressed by a hash of its name, so adding a
//! property or a random value takes no number and moves no other.

use slipfield_slope::{Magnitude, Property};
use xxhash_rust::xxh3::xxh3_64;

/// The stream of the multiplier on FS.
pub const MODEL_FACTOR: u64 = 1 << 32;
const FIRST_LEVEL: u64 = 1 << 33;
const FIRST_MAGNITUDE: u64 = 1 << 34;
/// Hashed streams lie above all the numbered ones, and fit a signed integer in a file.
const FIRST_NAMED: u64 = 1 << 62;
const PER_MATERIAL: u64 = 64;

/// The keys of the properties that have each number. No material has two keys of one row.
const NUMBERED: [&[&str]; 11] = [
    &["cohesion"],
    &["friction_angle", "tan_friction"],
    &["unit_weight"],
    &["ru"],
    &["cohesion_gradient"],
    &["permeability"],
    &["power_a", "intact_strength", "strength_ratio"],
    &["power_b", "gsi", "ocr", "pop"],
    &["power_offset", "mi", "ocr_exponent"],
    &["disturbance", "minimum_strength"],
    &["anisotropy_ratio"],
];

/// One of the things that can be uncertain about a property.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Component {
    /// The property's own value, or its field.
    Value = 0,
    /// The error in its mean.
    MeanError = 16,
    /// The bias that all its measurements share.
    Bias = 32,
}

/// The stream of a random value that has no number, from a name that must never change.
pub fn named(name: &str) -> u64 {
    FIRST_NAMED | (xxh3_64(name.as_bytes()) >> 2)
}

/// The stream of a property, in the materials whose `stream` is `material`.
pub fn of_property(material: u32, property: Property, component: Component) -> u64 {
    of_key(material, property.key(), component)
}

fn of_key(material: u32, key: &str, component: Component) -> u64 {
    let offset = component as u64;
    match NUMBERED.iter().position(|keys| keys.contains(&key)) {
        Some(number) => PER_MATERIAL * u64::from(material) + number as u64 + offset,
        None => named(&format!("materials.{material}.{key}.{offset}")),
    }
}

/// The stream of a level of water or of the rain, by its place among the boundaries.
pub fn of_level(number: usize) -> u64 {
    FIRST_LEVEL + number as u64
}

/// The stream of a load, of kh, or of one capacity of a support, whose path in the study is `name`.
pub fn of_magnitude(magnitude: Magnitude, name: &str) -> u64 {
    let numbered = |key: u64, entry: usize| FIRST_MAGNITUDE + (key << 20) + entry as u64;
    match magnitude {
        Magnitude::Kh => numbered(0, 0),
        Magnitude::Load(entry) => numbered(1 + u64::from(name.ends_with("factor")), entry),
        Magnitude::Strength(entry) => numbered(3, entry),
        Magnitude::Bond(entry) => numbered(4, entry),
        Magnitude::HeadBond(entry) => numbered(5, entry),
        Magnitude::Adhesion(entry) => numbered(6, entry),
        Magnitude::InterfaceFriction(entry) => numbered(7, entry),
        Magnitude::Plate(entry) => numbered(8, entry),
        Magnitude::EndPlate(entry) => numbered(9, entry),
        Magnitude::Shear(entry) => numbered(10, entry),
        Magnitude::Moment(entry) => numbered(11, entry),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn released_properties_keep_their_numbers() {
        let streams =
            Property::ALL.map(|property| of_property(2, property, Component::Value) - 128);
        assert_eq!(streams[..20], [0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 6, 7, 8, 9, 6, 7, 7, 8, 9, 10]);
        assert_eq!(of_property(1, Property::Ru, Component::Bias), 99);
    }

    #[test]
    fn new_keys_get_streams_of_their_own() {
        let mut seen = HashSet::new();
        for material in 0..200 {
            for key in ["cv", "ch", "persistence", "joint_angle", "yield_stress", "d70"] {
                for component in [Component::Value, Component::MeanError, Component::Bias] {
                    let stream = of_key(material, key, component);
                    assert!((FIRST_NAMED..=i64::MAX as u64).contains(&stream));
                    assert!(seen.insert(stream));
                }
            }
        }
    }

    #[test]
    fn a_name_is_hashed_as_the_published_vector_has_it() {
        assert_eq!(named(""), FIRST_NAMED | (0x2D06_8005_38D3_94C2 >> 2));
    }
}
