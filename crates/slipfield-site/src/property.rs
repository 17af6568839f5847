//! Which property a column holds. Only whole words count.

use slipfield_input::table::bare;
use slipfield_input::words::{find_word, suggest};
use slipfield_notes::{Code, Note};
use slipfield_slope::Property;

/// A heading names a property if it has all the words of one of these. The first that fits counts.
const NAMES: [(Property, &[&str]); 5] = [
    (Property::TanFriction, &["tan phi", "tan φ", "tan friction", "tanphi", "tanφ"]),
    (Property::FrictionAngle, &["phi", "φ", "ϕ", "friction angle"]),
    (Property::UnitWeight, &["unit weight", "gamma", "γ"]),
    (Property::Ru, &["ru"]),
    (Property::Cohesion, &["cohesion", "c", "cu", "su", "s u", "undrained", "strength", "vane"]),
];
/// What a cone or another probe measures, which is no strength.
const RAW: [&str; 11] =
    ["qc", "qt", "q c", "q t", "qnet", "resistance", "sleeve", "fs", "friction ratio", "u2", "spt"];

/// The property that a column holds. `None` if it is not a property of a material. Whatever is
/// assumed or refused is added to the `warnings`.
pub fn of_column(
    heading: &str,
    given: Option<&str>,
    warnings: &mut Vec<Note>,
) -> Result<Option<Property>, String> {
    let keys = NAMES.map(|(property, _)| property.key());
    if let Some(given) = given {
        let key = find_word(given, keys.into_iter()).ok_or_else(|| {
            format!("\"{given}\" is not a property; {}", suggest(given, keys.into_iter()))
        })?;
        return Ok(Property::ORDINARY.iter().copied().find(|property| property.key() == key));
    }
    let has_words = |name: &str, phrase: &&str| {
        let words = || name.split(|letter: char| !letter.is_alphanumeric());
        phrase.split(' ').all(|word| words().any(|own| own == word))
    };
    // Brackets hold a unit, but for tan(phi).
    let name = bare(&heading.to_lowercase().replace("tan(", "tan "));
    let named =
        NAMES.iter().find(|(_, phrases)| phrases.iter().any(|phrase| has_words(&name, phrase)));
    let is_derived = ["su", "cu", "cohesion", "phi"].iter().any(|word| has_words(&name, word));
    if RAW.iter().any(|phrase| has_words(&name, phrase)) && !is_derived {
        warnings.push(Code::ReadingsLeftOut.warning(format!("\"{heading}\" is what a probe measured, not a strength, so there is no block to paste. `slipfield soundings` turns a cone's resistance into su = (qt - vertical stress) / Nkt. If the column is a property after all, name it with --as.")));
        return Ok(None);
    }
    warnings.extend(named.is_none().then(|| {
        Code::ReadingsAssumed.warning(format!("\"{heading}\" names no property, so the block takes it for cohesion; --as names another."))
    }));
    Ok(Some(named.map_or(Property::Cohesion, |named| named.0)))
}
