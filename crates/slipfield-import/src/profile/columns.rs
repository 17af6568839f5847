//! Which columns of a surveyed profile hold its distances, its ground and its water.

use slipfield_input::InputError;
use slipfield_input::table::{Table, bare, is_named, plain};
use slipfield_input::units::Reference;

/// The names that each column may have, the preferred first.
pub const ALONG: &[&str] =
    &["distance", "dist", "offset", "chainage", "station", "sta", "afstand", "ch"];
pub const EASTING: &[&str] = &["easting", "east", "e", "x"];
pub const NORTHING: &[&str] = &["northing", "north", "n", "y"];
/// Columns that may tell one section from another.
pub const SECTION: &[&str] = &["section", "profile", "cross_section", "xs"];
/// Headings that are the ground whatever other columns there are.
const GROUND: &[&str] = &["ground", "ground_level", "ground_elevation", "surface"];
/// A heading with one of these words holds levels.
const LEVEL_WORDS: &[&str] = &[
    "ground",
    "surface",
    "elevation",
    "elev",
    "level",
    "rl",
    "gl",
    "egl",
    "height",
    "hoogte",
    "existing",
    "proposed",
    "design",
];
/// Headings that hold levels if no other column does.
const AXES: &[&str] = &["z", "y"];
const WATER_WORDS: &[&str] =
    &["water", "groundwater", "phreatic", "piezometric", "gwl", "gwt", "gw", "wl"];

fn has_word(heading: &str, words: &[&str]) -> bool {
    bare(heading).split('_').any(|word| words.contains(&word))
}

fn is_a_level(heading: &str) -> bool {
    has_word(heading, LEVEL_WORDS) && !has_word(heading, WATER_WORDS)
}

/// Whether a heading may be that of the ground's levels. `chosen` is the one that the user names.
pub fn may_be_ground(heading: &str, chosen: Option<&str>) -> bool {
    is_a_level(heading)
        || AXES.iter().copied().chain(chosen).any(|name| is_named(heading, &plain(name)))
}

/// Whether an early line names a column of levels beside one of positions.
pub fn has_header(text: &str) -> bool {
    text.lines().take(30).any(|line| {
        let cells = || line.split([',', ';', '\t']).map(|cell| cell.trim().trim_matches('"'));
        let is_a_position = |cell: &str| {
            ALONG.iter().chain(EASTING).any(|name| *name != "e" && is_named(cell, name))
        };
        cells().any(|cell| may_be_ground(cell, None)) && cells().any(is_a_position)
    })
}

/// The heading of the ground's levels. If there are several columns of levels, the user must have
/// `chosen` one.
pub fn ground<'a>(table: &'a Table, chosen: Option<&'a str>) -> Result<&'a str, InputError> {
    let levels: Vec<&str> =
        table.headings().iter().map(String::as_str).filter(|own| is_a_level(own)).collect();
    match (chosen.or(table.find(GROUND)), &levels[..]) {
        (Some(heading), _) | (None, &[heading]) => Ok(heading),
        (None, []) => Ok(table.find(AXES).unwrap_or(AXES[0])),
        (None, _) => Err(InputError::new(format!(
            "{} has several columns of levels, \"{}\"; choose the ground's with --column",
            table.label(),
            levels.join("\", \"")
        ))),
    }
}

/// The column of the water table, if there is just one, and what it is measured from. A plain "water
/// depth" may be a pond's as well as the water table's, so it is not taken.
pub fn water(table: &Table) -> Option<(&str, Reference)> {
    let mut named = table
        .headings()
        .iter()
        .filter(|own| has_word(own, WATER_WORDS) && !has_word(own, &["content"]));
    let heading = named.next().filter(|_| named.next().is_none())?;
    let is_under_ground = has_word(heading, &["to", "table", "groundwater", "gw", "gwl", "gwt"]);
    let of_words = if has_word(heading, &["depth"]) {
        is_under_ground.then_some(Reference::Ground)
    } else {
        Some(Reference::Datum)
    };
    Some((heading, table.reference(heading).or(of_words)?))
}
