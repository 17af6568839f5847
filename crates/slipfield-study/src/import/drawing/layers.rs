//! What a layer holds, as the whole words of its name tell.

const ANNOTATIONS: &str = "dim dims dimension dimensions text labels grid frame border title hatch \
    defpoints axis axes anno annotation";
/// What a stability program draws of its own work.
const RESULTS: &str = "search circles centers slices mesh thrust stress failure critical tested";
const WORKS: &str = "load loads dloads surcharge reinforcement geogrid geogrids nail nails anchor \
    anchors pile piles crack ponded";
const WATER: &str = "water watertable groundwater phreatic piezo piezometric gwl gwt wt wl";

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// Nothing that changes the answer.
    Annotation,
    /// Loads, supports and the like, whose sizes a drawing does not give.
    Works,
    Water,
    Soil,
}

impl Content {
    pub fn of(layer: &str) -> Self {
        let kinds = [
            (ANNOTATIONS, Self::Annotation),
            (RESULTS, Self::Annotation),
            (WORKS, Self::Works),
            (WATER, Self::Water),
        ];
        kinds
            .into_iter()
            .find(|(words, _)| has_word(layer, words))
            .map_or(Self::Soil, |kind| kind.1)
    }
}

/// Whether a layer's name has one of these `words`, which are apart by spaces.
pub fn has_word(name: &str, words: &str) -> bool {
    let name = name.to_lowercase();
    let mut own = name.split(|letter: char| !letter.is_alphabetic());
    own.any(|word| words.split(' ').any(|known| known == word))
}
