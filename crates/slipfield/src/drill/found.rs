//! Places for the next sounding, ranked.

use std::fmt;

use serde::{Deserialize, Serialize};
use slipfield_notes::{Code, Note, Noted, noted};
use slipfield_reliability::Information;
use slipfield_report::charts;
use slipfield_report::table::{self, Column, column, percent, probability};
use slipfield_study::{Material, SlopeCase};

/// What one more sounding would tell at each place. It displays as `slipfield drill` prints it, and
/// serialises as with `--json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Drill {
    /// The probability of failure as things stand, refined wherever the mesh's error was measured.
    pub pf: f64,
    /// Each place, from the best.
    pub places: Vec<DrillPlace>,
    /// The x of the soundings that have been taken.
    pub taken: Vec<f64>,
    /// The ground.
    pub surface: Vec<[f64; 2]>,
    /// What an engineer should know before trusting it.
    pub warnings: Vec<String>,
    /// The kind of each of the `warnings`.
    #[serde(default)]
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    #[serde(default)]
    pub assumptions: Vec<String>,
}

noted!(Drill);

/// One place for a sounding.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DrillPlace {
    /// Its place along the section.
    pub x: f64,
    /// The share of the entropy of failure that it is expected to remove.
    pub information: f64,
    /// The correlation between the safety margin and its best prediction from the sounding.
    pub correlation: f64,
    /// Nine times in ten, pf after the sounding is between these.
    pub pf_after: [f64; 2],
}

impl Drill {
    pub(super) fn new(
        section: &SlopeCase,
        pf: f64,
        found: Vec<(f64, Option<Information>)>,
        notes: Vec<Note>,
    ) -> Self {
        let place = |(x, found): (f64, Option<Information>)| {
            let nothing = Information { correlation: 0.0, share: 0.0, pf_after: [pf; 2] };
            let Information { correlation, share, pf_after } = found.unwrap_or(nothing);
            DrillPlace { x, information: share, correlation, pf_after }
        };
        let mut places: Vec<DrillPlace> = found.into_iter().map(place).collect();
        places.sort_by(|a, b| b.correlation.total_cmp(&a.correlation));
        let observed = section.materials.iter().flat_map(Material::observations);
        let mut taken: Vec<f64> = observed.map(|observation| observation.position[0]).collect();
        taken.sort_by(f64::total_cmp);
        taken.dedup();
        Self {
            pf,
            places,
            taken,
            surface: section.slope.surface().points().into(),
            warnings: Vec::new(),
            warning_codes: Vec::new(),
            assumptions: Vec::new(),
        }
        .noting(notes)
    }

    /// The table, and the lines that go under it.
    pub(crate) fn parts(&self) -> (Vec<Column>, Vec<String>) {
        let places = &self.places;
        let columns = vec![
            column("x", places, |place| format!("{:.2}", place.x)),
            column("information", places, |place| percent(place.information)),
            column("correlation", places, |place| format!("{:.2}", place.correlation)),
            column("pf after it, 9 times in 10", places, |place| {
                place.pf_after.map(probability).join(" to ")
            }),
        ];
        let now = format!("pf is now {}. The best place comes first.", probability(self.pf));
        let on_average = "On average a sounding leaves pf as it is, so where it will most likely lower pf, it will now and then raise it by much.";
        (columns, [now, on_average.into()].into_iter().chain(table::notes(self)).collect())
    }

    /// The information along the section, over its ground, as an SVG document.
    pub fn to_svg(&self) -> String {
        let ranked: Vec<[f64; 2]> =
            self.places.iter().map(|place| [place.x, place.information]).collect();
        charts::drill(&ranked, &self.surface, &self.taken)
    }
}

impl fmt::Display for Drill {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (columns, lines) = self.parts();
        write!(formatter, "{}\n{}", table::text(&columns), lines.join("\n"))
    }
}
