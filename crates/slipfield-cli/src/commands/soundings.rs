//! `soundings`: a site investigation's files, as a table of strengths on a section.

use std::path::PathBuf;

use clap::Args;
use slipfield::SoundingOptions;
use slipfield_report::table::{self, column, fixed};

use crate::arguments::{Format, numbers};
use crate::failure::Failure;
use crate::files::{deliver, ending, protect_input, write_picture};

#[derive(Args)]
pub struct Soundings {
    /// GEF, BRO XML, AGS 3 or 4, or tables of cone tests in CSV or xlsx
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The easting and northing of two points on the section; x is measured from the first
    #[arg(long, value_name = "X1,Y1,X2,Y2", value_parser = numbers::<4>, allow_hyphen_values = true)]
    section: Option<[f64; 4]>,
    /// The cone factor, in su = (qt - vertical stress) / Nkt
    #[arg(long, value_name = "N")]
    nkt: Option<f64>,
    /// The COV of its error, which every reading shares [default: 0.17]
    #[arg(long, value_name = "COV")]
    nkt_cov: Option<f64>,
    /// The soil's total unit weight, in kN/m3
    #[arg(long, value_name = "W")]
    unit_weight: Option<f64>,
    /// The cone's net area ratio, where its file gives none [default: 0.8]
    #[arg(long, value_name = "A")]
    area_ratio: Option<f64>,
    /// Leave out soundings further than this from the section
    #[arg(long, value_name = "M")]
    max_offset: Option<f64>,
    /// Put a sounding at this x. May be repeated
    #[arg(long, value_name = "NAME=X", value_parser = named)]
    at: Vec<(String, f64)>,
    /// Give a sounding this ground level. May be repeated
    #[arg(long, value_name = "NAME=LEVEL", value_parser = named)]
    ground: Vec<(String, f64)>,
    /// Keep only these of cone, vane and triaxial
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    tests: Vec<String>,
    /// Leave out a cone's readings in sand, as is the default
    #[arg(long, conflicts_with = "keep_sand")]
    clay_only: bool,
    /// Keep a cone's readings in sand, where su has no meaning
    #[arg(long)]
    keep_sand: bool,
    /// Say what a table's column holds, as in qc=Tip or u2="Pore 2". May be repeated
    #[arg(long, value_name = "KIND=HEADING", value_parser = paired)]
    column: Vec<(String, String)>,
    /// The plasticity index in percent, to correct field vanes that have no sample near them
    #[arg(long, value_name = "PI")]
    plasticity_index: Option<f64>,
    /// Where a cone under water was zeroed, if its file does not say
    #[arg(long, value_name = "WHERE", value_parser = ["air", "bed"])]
    zeroed: Option<String>,
    /// The depth of water over the ground, where a file gives none
    #[arg(long, value_name = "M")]
    water_depth: Option<f64>,
    /// The table to write, as CSV
    #[arg(short, long, value_name = "TABLE", default_value = "soundings.csv")]
    output: PathBuf,
    /// Replace the table if it exists
    #[arg(long)]
    force: bool,
    /// The picture, .svg or .png [default: named after the table]
    #[arg(long, value_name = "FILE", visible_alias = "plot")]
    picture: Option<PathBuf>,
    /// Draw nothing
    #[arg(long, conflicts_with = "picture")]
    no_picture: bool,
    #[command(flatten)]
    format: Format,
}

fn named(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("expected NAME=NUMBER")?;
    numbers::<1>(value).map(|[value]| (name.into(), value))
}

fn paired(text: &str) -> Result<(String, String), String> {
    let (kind, heading) = text.split_once('=').ok_or("expected KIND=HEADING, such as qc=Tip")?;
    Ok((kind.into(), heading.into()))
}

impl Soundings {
    pub fn execute(&self) -> Result<(), Failure> {
        ending(&self.output, &["csv", "txt"])?;
        let picture = self.picture.clone().unwrap_or(self.output.with_extension("svg"));
        ending(&picture, &["svg", "png"])?;
        self.files.iter().try_for_each(|file| protect_input(file, &self.output))?;
        let mut options = SoundingOptions::default();
        options.section = self.section.map(|[x1, y1, x2, y2]| [[x1, y1], [x2, y2]]);
        options.nkt = self.nkt;
        options.nkt_cov = self.nkt_cov.unwrap_or(options.nkt_cov);
        options.unit_weight = self.unit_weight;
        options.area_ratio = self.area_ratio;
        options.max_offset = self.max_offset;
        options.at.clone_from(&self.at);
        options.ground.clone_from(&self.ground);
        options.tests.clone_from(&self.tests);
        options.clay_only = self.clay_only || !self.keep_sand;
        options.columns.clone_from(&self.column);
        options.plasticity_index = self.plasticity_index;
        options.zeroed.clone_from(&self.zeroed);
        options.water_depth = self.water_depth;
        let found = slipfield::soundings(&self.files, &options)?;
        deliver(&found.to_csv(), Some(&self.output), self.force)?;
        self.format.show(&found, text)?;
        if self.no_picture { Ok(()) } else { write_picture(&picture, found.to_svg()) }
    }
}

fn text(found: &slipfield::Soundings) -> String {
    let all = &found.soundings;
    let mut lines = vec![table::text(&[
        column("sounding", all, |each| each.name.clone()),
        column("x", all, |each| fixed(each.x, 2)),
        column("offset", all, |each| fixed(each.offset, 2)),
        column("ground", all, |each| fixed(each.ground, 2)),
        column("rows", all, |each| each.rows.to_string()),
        column("dropped", all, |each| each.dropped.values().sum::<usize>().to_string()),
        column("mean qc (MPa)", all, |each| fixed(each.mean_qc, 4)),
        column("mean su (kPa)", all, |each| fixed(each.mean_cohesion, 3)),
    ])];
    lines.extend(table::notes(found));
    lines.join("\n")
}
