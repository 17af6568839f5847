//! Puts soundings on the section.

use slipfield_field::Point;
use slipfield_input::InputError;
use slipfield_input::words::{first_few, same_word, suggest};
use slipfield_notes::{Code, Note};

use super::SoundingOptions;
use super::sounding::Sounding;

/// A sounding further than this from the section, in metres, says little of it.
const FAR: f64 = 50.0;
/// A level of zero is taken for a blank if every other level is over so many metres from it.
const FAR_FROM_ZERO: f64 = 10.0;
/// A warning names so many soundings.
const MOST_NAMED: usize = 6;

/// A sounding's position on the section. A coordinate that is not known is `None`.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub x: Option<f64>,
    /// The distance to the left, looking from the section's first point to its second.
    pub offset: Option<f64>,
    pub ground: Option<f64>,
}

/// The first few names, as a phrase that counts the rest.
pub fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    first_few(names, MOST_NAMED, ", ")
}

pub fn places(
    soundings: &[&Sounding],
    options: &SoundingOptions,
    warnings: &mut Vec<Note>,
) -> Result<Vec<Place>, InputError> {
    let names = || soundings.iter().map(|sounding| sounding.name.as_str());
    let mut given = options.at.iter().chain(&options.ground).map(|(name, _)| name);
    if let Some(name) = given.find(|name| !names().any(|own| same_word(own, name))) {
        return Err(InputError::new(format!(
            "no sounding is named \"{name}\"; {}",
            suggest(name, names().take(50))
        )));
    }
    let mut levels = soundings
        .iter()
        .filter_map(|sounding| sounding.ground)
        .filter(|&level| level != 0.0)
        .peekable();
    let is_zero_a_blank =
        levels.peek().is_some() && levels.all(|level| level.abs() > FAR_FROM_ZERO);
    let mut places: Vec<Place> =
        soundings.iter().map(|sounding| place(sounding, is_zero_a_blank, options)).collect();
    let those = |places: &[Place], test: &dyn Fn(&Place) -> bool| {
        listed(names().zip(places).filter(|(_, place)| test(place)).map(|(name, _)| name))
    };

    if let [only @ Place { x: None, .. }] = &mut places[..] {
        only.x = Some(0.0);
        warnings.push(Code::SoundingPlaces.warning(
            "The sounding has no place on a section, so x is 0; give --section, or --at NAME=X.",
        ));
    }
    warnings.extend(those(&places, &|place| place.x.is_none()).map(|names| {
        Code::SoundingPlaces.warning(format!("These have no place on a section, so their x is blank: {names}. Give --section, or --at NAME=X."))
    }));
    if places.iter().all(|place| place.ground.is_none()) {
        places.iter_mut().for_each(|place| place.ground = Some(0.0));
        warnings.push(Code::SoundingPlaces.warning(
            "No ground level is given, so y is minus the depth; give --ground NAME=LEVEL.",
        ));
    }
    warnings.extend(those(&places, &|place| place.ground.is_none()).map(|names| {
        Code::SoundingPlaces.warning(format!(
            "These have no ground level, so their y is blank: {names}. Give --ground NAME=LEVEL."
        ))
    }));
    let is_far = |place: &Place| {
        options.max_offset.is_none() && place.offset.is_some_and(|offset| offset.abs() > FAR)
    };
    warnings.extend(those(&places, &is_far).map(|names| {
        Code::SoundingPlaces.warning(format!("These are over {FAR} m off the section: {names}. Check its coordinates, or leave them out with --max-offset."))
    }));
    if let Some([first, second]) = options.section {
        let length = (second[0] - first[0]).hypot(second[1] - first[1]);
        let is_beyond = |place: &Place| {
            place.offset.and(place.x).is_some_and(|x| !(-0.01..=length + 0.01).contains(&x))
        };
        warnings.extend(those(&places, &is_beyond).map(|names| {
            Code::SoundingPlaces.warning(format!("These are beyond the section's ends: {names}."))
        }));
    }
    warnings
        .extend(mixture("grids", soundings.iter().filter_map(|sounding| sounding.grid.as_deref())));
    warnings.extend(mixture(
        "datums",
        soundings.iter().filter_map(|sounding| sounding.datum.as_deref()),
    ));
    Ok(places)
}

/// A step east and north, resolved along the section and to its left.
pub fn turned([first, second]: [Point; 2], step: Point) -> Point {
    let along = [second[0] - first[0], second[1] - first[1]];
    let length = along[0].hypot(along[1]);
    [along[0] * step[0] + along[1] * step[1], along[0] * step[1] - along[1] * step[0]]
        .map(|product| product / length)
}

fn place(sounding: &Sounding, is_zero_a_blank: bool, options: &SoundingOptions) -> Place {
    let given = |list| SoundingOptions::given(list, &sounding.name);
    let projected = options
        .section
        .zip(sounding.plan)
        .map(|(section, plan)| turned(section, [plan[0] - section[0][0], plan[1] - section[0][1]]));
    let at = given(&options.at);
    Place {
        x: at.or(projected.map(|[x, _]| x)),
        offset: projected.map(|[_, offset]| offset).filter(|_| at.is_none()),
        ground: given(&options.ground)
            .or(sounding.ground.filter(|&level| level != 0.0 || !is_zero_a_blank)),
    }
}

fn mixture<'a>(kind: &str, codes: impl Iterator<Item = &'a str>) -> Option<Note> {
    let codes: std::collections::BTreeSet<&str> = codes.collect();
    let names = listed(codes.iter().copied()).filter(|_| codes.len() > 1)?;
    Some(
        Code::SoundingPlaces.warning(format!(
            "The files use different {kind} ({names}), and nothing is converted."
        )),
    )
}
