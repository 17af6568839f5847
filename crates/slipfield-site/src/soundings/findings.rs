//! The result of `soundings`: a summary, a table and a picture.

use std::collections::BTreeMap;

use serde::Serialize;
use slipfield_input::table::{BIAS_COLUMN, OFFSET_COLUMN, as_text};
use slipfield_notes::{Code, noted};
use slipfield_report::charts::{self, StrengthProfile};

use super::sounding::Test;
use super::strength::Strength;
use crate::statistics::SampleMoments;

/// The column by which `fit` tells sand.
pub const INDEX_COLUMN: &str = "soil_index";
/// The number of leading columns that are written even if they are empty.
const ALWAYS: usize = 5;
/// Repeats that agree still get an error of this share of their value.
const LEAST_ERROR: f64 = 0.01;

/// Soundings as strengths on a section. It serialises as `slipfield soundings --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Soundings {
    /// A summary of each sounding, in the order of the files.
    pub soundings: Vec<SoundingSummary>,
    /// The number of rows in the table.
    pub rows: usize,
    /// What an engineer should know before trusting the table.
    pub warnings: Vec<String>,
    /// The code of each of the `warnings`.
    pub warning_codes: Vec<Code>,
    /// The modelling defaults that acted, with the other figure where it matters.
    pub assumptions: Vec<String>,
}

noted!(Soundings);

/// One cone test or borehole.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SoundingSummary {
    /// The name that the sounding's file gives it, or else the name of the file.
    pub name: String,
    /// The file that the sounding was read from.
    pub file: String,
    /// The distance along the section from its first point.
    pub x: Option<f64>,
    /// The distance to the left of the section, looking along it.
    pub offset: Option<f64>,
    /// The ground's level.
    pub ground: Option<f64>,
    /// How many readings have a value, under any pre-drilling.
    pub readings: usize,
    /// The mean cone resistance of the readings, in MPa.
    pub mean_qc: Option<f64>,
    /// How many readings gave a row of the table.
    pub rows: usize,
    /// The mean undrained strength in the sounding's rows of the table, in kPa.
    pub mean_cohesion: Option<f64>,
    /// How many readings were left out for each reason.
    pub dropped: BTreeMap<String, usize>,
    #[serde(skip)]
    pub(super) strengths: Vec<Strength>,
}

impl Soundings {
    /// The table, as `fit` and `observations` read it.
    pub fn to_csv(&self) -> String {
        let headings = [
            "sounding",
            "x",
            "y",
            "cohesion",
            "depth",
            "cohesion_sd",
            "friction_angle",
            "friction_angle_sd",
            OFFSET_COLUMN,
            "test",
            "qc (MPa)",
            "qt (MPa)",
            INDEX_COLUMN,
            BIAS_COLUMN,
        ];
        let rows = || self.soundings.iter().flat_map(|sounding| sounding.cells());
        let mut is_used: [bool; 14] = std::array::from_fn(|column| column < ALWAYS);
        for row in rows() {
            is_used.iter_mut().zip(row).for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
        }
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in [headings.map(String::from)].into_iter().chain(rows()) {
            let used = row.iter().zip(is_used).filter(|(_, is_used)| *is_used);
            // Writing rows of one length to memory cannot fail.
            writer.write_record(used.map(|(cell, _)| cell)).ok();
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).trim_end().into()
    }

    /// The plan and each sounding's strength against its level, as an SVG document.
    pub fn to_svg(&self) -> String {
        let profile = |sounding: &SoundingSummary| {
            let those = |is_cone: bool, is_sandy: bool| {
                let rows =
                    sounding.strengths.iter().filter(|row| row.test != Test::EffectiveTriaxial);
                let rows = rows
                    .filter(|row| (row.test == Test::Cone, row.is_sandy()) == (is_cone, is_sandy));
                rows.map(|row| [row.value, sounding.ground.unwrap_or(0.0) - row.depth]).collect()
            };
            StrengthProfile {
                name: sounding.name.clone(),
                plan: sounding.x.map(|x| [x, sounding.offset.unwrap_or(0.0)]),
                clay: those(true, false),
                sand: those(true, true),
                tests: those(false, false),
            }
        };
        charts::soundings(&self.soundings.iter().map(profile).collect::<Vec<_>>())
    }
}

impl SoundingSummary {
    fn cells(&self) -> impl Iterator<Item = [String; 14]> {
        let is_angle = |row: &Strength| row.test == Test::EffectiveTriaxial;
        let at_one_depth = self.strengths.chunk_by(|a, b| (b.depth - a.depth).abs() < 2e-4);
        at_one_depth.flat_map(move |repeats| {
            // Readings at one place would contradict each other unless they had an error.
            let errors = [false, true].map(|of_angles| {
                let alike = repeats.iter().filter(|row| is_angle(row) == of_angles);
                let values: Vec<f64> = alike.map(|row| row.value).collect();
                let SampleMoments { mean, sd, .. } = SampleMoments::new(&values);
                (values.len() > 1).then(|| sd.max(LEAST_ERROR * mean))
            });
            repeats.iter().map(move |row| {
                let own = [Some(row.value), errors[usize::from(is_angle(row))]];
                let [[su, su_error], [angle, angle_error]] =
                    if is_angle(row) { [[None; 2], own] } else { [own, [None; 2]] };
                let [qc, qt] = [row.qc, row.qt].map(|pressure| Some(pressure? / 1000.0));
                [
                    as_text(&self.name),
                    cell(self.x.map(|x| x + row.drift[0]), 3),
                    cell(self.ground.map(|ground| ground - row.depth), 4),
                    cell(su, 4),
                    cell(Some(row.depth), 4),
                    cell(su_error, 4),
                    cell(angle, 2),
                    cell(angle_error, 2),
                    cell(self.offset.map(|offset| offset + row.drift[1]), 3),
                    row.test.name().into(),
                    cell(qc, 6),
                    cell(qt, 6),
                    cell(row.soil_index, 3),
                    cell(row.bias_cov, 4),
                ]
            })
        })
    }
}

fn cell(value: Option<f64>, decimals: i32) -> String {
    let scale = 10f64.powi(decimals);
    value.map_or(String::new(), |value| ((value * scale).round() / scale + 0.0).to_string())
}
