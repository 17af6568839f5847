//! What a layer may hold, as the words of its name suggest.

/// Words for what a draughtsman adds, and for what a stability program draws of its own work.
const ANNOTATIONS: &str = "dim dims dimension dimensions text labels grid frame border title legend defpoints \
    axis axes anno annotation search circles centers slices mesh thrust";
/// Words that may name annotation, but as often name a soil or its shading.
const AMBIGUOUS: &str = "hatch hatching stress failure critical tested";
const WORKS: &str = "load loads dloads surcharge reinforcement geogrid geogrids nail nails anchor \
    anchors pile piles crack ponded";
const WATER: &str = "gw gwl gwt gws wt wl hwl lwl nwl swl wsp ghg glg nappe eau agua água acqua falda pohjavesi \
    grundvand grunnvann grundvatten zwg hpv угв вода";
/// Stems that suggest water even inside a longer word.
const WATER_STEMS: [&str; 10] =
    ["water", "wasser", "phreat", "phréat", "freat", "freát", "piezo", "piézo", "水位", "地下水"];
const SOILS: &str = "soil clay clays silt sand sands gravel peat fill till rock bedrock chalk marl loess shale \
    mudstone siltstone sandstone limestone alluvium colluvium topsoil made embankment core shell filter stratum seam \
    lens aquifer rockfill klei zand veen ton lehm schluff kies torf fels argile limon sable tourbe remblai arcilla arena";
/// Words that, beside a word for water, name the soil on one side of the water table.
const SIDES: &str = "below above under over bearing";

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// Content that cannot change the answer.
    Annotation,
    /// Content that is soil if it is closed, and otherwise annotation.
    Ambiguous,
    /// Loads, supports and the like, whose sizes a drawing does not give.
    Works,
    Water,
    Soil,
}

impl Content {
    pub fn of(layer: &str) -> Self {
        let is_water = has_word(layer, WATER)
            || WATER_STEMS.iter().any(|stem| layer.to_lowercase().contains(stem));
        let suggested = [
            (has_word(layer, ANNOTATIONS), Self::Annotation),
            (has_word(layer, WORKS), Self::Works),
            (is_water, Self::Water),
            (has_word(layer, AMBIGUOUS), Self::Ambiguous),
        ];
        suggested.into_iter().find(|kind| kind.0).map_or(Self::Soil, |kind| kind.1)
    }
}

pub fn names_a_soil(layer: &str) -> bool {
    has_word(layer, SOILS) || (Content::of(layer) == Content::Water && has_word(layer, SIDES))
}

/// Whether a layer's name has one of these `words`, which are separated by spaces. "W.L." is the
/// word "wl".
pub fn has_word(name: &str, words: &str) -> bool {
    let name = name.to_lowercase();
    [name.replace('.', ""), name].iter().any(|name| {
        let mut own = name.split(|letter: char| !letter.is_alphabetic());
        own.any(|word| words.split_whitespace().any(|known| known == word))
    })
}
