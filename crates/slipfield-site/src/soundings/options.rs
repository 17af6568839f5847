//! The options with which soundings are placed and turned into strengths.

use slipfield_input::InputError;
use slipfield_input::words::{same_word, suggest};

use super::column_roles::Role;
use super::sounding::{Test, Zeroed};

const ZEROED: [(&str, Zeroed); 2] = [("air", Zeroed::InAir), ("bed", Zeroed::OnTheBed)];

/// Nkt lies between 10 and 20 in most clays, which as four standard deviations is a COV of 0.17.
const NKT_COV: f64 = 0.17;

/// How [`soundings`](super::soundings) works. Lengths are in metres, and weights in kN/m³.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SoundingOptions {
    /// The easting and northing of two points on the section; x is measured from the first. Default: none.
    pub section: Option<[[f64; 2]; 2]>,
    /// The cone factor Nkt, which cones need. Default: none.
    pub nkt: Option<f64>,
    /// The COV of the error in Nkt. Default 0.17.
    pub nkt_cov: f64,
    /// The soil's total unit weight, which cones need. Default: none.
    pub unit_weight: Option<f64>,
    /// A cone's net area ratio, where its file gives none. Default: 0.8, with a warning.
    pub area_ratio: Option<f64>,
    /// Soundings further than this from the section are left out. Default: none are.
    pub max_offset: Option<f64>,
    /// Distances along the section by the soundings' names, in place of those from their files.
    /// Default: none.
    pub at: Vec<(String, f64)>,
    /// Ground levels by the soundings' names, in place of those from their files. Default: none.
    pub ground: Vec<(String, f64)>,
    /// The kinds of test to keep, from `cone`, `vane` and `triaxial`. Default: all.
    pub tests: Vec<String>,
    /// Whether to leave out a cone's readings in sand. Default true.
    pub clay_only: bool,
    /// Pairs of what a table's column holds, such as `qc`, and its heading. Default: the usual
    /// headings.
    pub columns: Vec<(String, String)>,
    /// The plasticity index, in percent, for field vanes with no sample near them. Default: none.
    pub plasticity_index: Option<f64>,
    /// Where a cone under water was zeroed, `air` or `bed`, if its file does not say. Default: ask.
    pub zeroed: Option<String>,
    /// The depth of water over the ground, where a file gives none. Default: none.
    pub water_depth: Option<f64>,
}

impl Default for SoundingOptions {
    fn default() -> Self {
        Self {
            section: None,
            nkt: None,
            nkt_cov: NKT_COV,
            unit_weight: None,
            area_ratio: None,
            max_offset: None,
            at: Vec::new(),
            ground: Vec::new(),
            tests: Vec::new(),
            clay_only: true,
            columns: Vec::new(),
            plasticity_index: None,
            zeroed: None,
            water_depth: None,
        }
    }
}

impl SoundingOptions {
    pub(super) fn check(&self) -> Result<(), InputError> {
        let ranges = [
            ("Nkt", self.nkt, [4.0, 60.0]),
            ("the COV of Nkt", Some(self.nkt_cov), [0.0, 1.0]),
            ("the unit weight, in kN/m3,", self.unit_weight, [5.0, 30.0]),
            ("the area ratio", self.area_ratio, [0.3, 1.0]),
            ("the plasticity index, in percent,", self.plasticity_index, [1.0, 1000.0]),
            ("the depth of water", self.water_depth, [0.0, 11_000.0]),
            ("the greatest offset", self.max_offset, [0.0, 1e9]),
        ];
        let places = self.at.iter().chain(&self.ground).map(|(_, value)| value);
        let places = places.chain(self.section.iter().flatten().flatten());
        let places = places.map(|&value| ("a coordinate", Some(value), [-1e9, 1e9]));
        for (name, value, [low, high]) in ranges.into_iter().chain(places) {
            if let Some(value) = value.filter(|value| !(low..=high).contains(value)) {
                return Err(InputError::new(format!(
                    "{name} must be from {low} to {high}, not {value}"
                )));
            }
        }
        if self.section.is_some_and(|[first, second]| first == second) {
            return Err(InputError::new("the section needs two different points"));
        }
        if self.max_offset.is_some() && self.section.is_none() {
            return Err(InputError::new("a greatest offset needs a section"));
        }
        if let Some(word) = self.zeroed.as_ref().filter(|_| self.zeroed().is_none()) {
            return Err(InputError::new(format!(
                "a cone is zeroed in \"air\" or on the \"bed\", not \"{word}\""
            )));
        }
        if let Some((key, _)) = self.columns.iter().find(|(key, _)| Role::named(key).is_none()) {
            let advice = suggest(key, Role::ALL.iter().map(|role| role.key));
            return Err(InputError::new(format!("a column cannot hold \"{key}\"; {advice}")));
        }
        match self.tests.iter().find(|name| !Test::NAMES.contains(&name.as_str())) {
            Some(name) => Err(InputError::new(format!(
                "\"{name}\" is not a kind of test; {}",
                suggest(name, Test::NAMES.into_iter())
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn zeroed(&self) -> Option<Zeroed> {
        let word = self.zeroed.as_ref()?;
        ZEROED.iter().find(|(name, _)| same_word(name, word)).map(|(_, zeroed)| *zeroed)
    }

    /// The value that one of the lists `at` and `ground` gives a sounding.
    pub(super) fn given(list: &[(String, f64)], sounding: &str) -> Option<f64> {
        list.iter().rfind(|(name, _)| same_word(name, sounding)).map(|(_, value)| *value)
    }

    pub(super) fn keeps(&self, test: Test) -> bool {
        self.tests.is_empty() || self.tests.iter().any(|name| name == test.name())
    }
}
