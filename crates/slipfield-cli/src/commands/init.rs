//! `init`: a commented study to start from.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use slipfield::Study;

use crate::failure::Failure;
use crate::files::deliver;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Init {
    /// The study file to write [default: standard output]
    #[arg(value_name = "FILE", conflicts_with = "output")]
    file: Option<PathBuf>,
    /// The same as FILE
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// From toe to crest
    #[arg(long, default_value_t = 10.0)]
    height: f64,
    /// Of the face, in degrees from the horizontal
    #[arg(long, default_value_t = 30.0)]
    angle: f64,
    /// Sets placeholder strengths, in kPa and kN/m3
    #[arg(long, value_enum, default_value_t = Soil::Clay, ignore_case = true)]
    soil: Soil,
    /// The mean cohesion [default: by the soil]
    #[arg(long)]
    cohesion: Option<f64>,
    /// The mean friction angle, in degrees [default: by the soil]
    #[arg(long)]
    friction_angle: Option<f64>,
    /// The unit weight
    #[arg(long, default_value_t = 19.0)]
    unit_weight: f64,
    /// The coefficient of variation of the cohesion
    #[arg(long, default_value_t = 0.3)]
    cov: f64,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Soil {
    /// Undrained
    Clay,
    /// With cohesion and friction
    Silt,
    /// With friction, and a trace of cohesion
    Sand,
}

impl Init {
    pub fn execute(&self) -> Result<(), Failure> {
        if !(self.height > 0.0 && self.height < 1e6 && (1.0..=90.0).contains(&self.angle)) {
            return Err(Failure::bad_input(
                "--height must be positive and under a million, and --angle from 1 to 90 degrees",
            ));
        }
        let text = self.text();
        let located = |error: slipfield::Error| {
            Failure::bad_input(
                error.to_string().split_once(": ").map_or(String::new(), |parts| parts.1.into()),
            )
        };
        Study::from_json(&text, &[]).map_err(located)?;
        let file = self.file.as_deref().or(self.output.as_deref());
        deliver(&text, file.filter(|path| path.as_os_str() != "-"), self.force)
    }

    fn text(&self) -> String {
        let Self { height, angle, unit_weight, cov, .. } = *self;
        let round = |value: f64| (value * 1e3).round() / 1e3;
        let (name, cohesion, friction) = match self.soil {
            Soil::Clay => ("clay", 0.25 * unit_weight * height, 0.0),
            Soil::Silt => ("silt", 0.03 * unit_weight * height, 26.0),
            Soil::Sand => ("sand", 0.005 * unit_weight * height, 34.0),
        };
        let random = |mean: f64, cov: f64| {
            if mean == 0.0 {
                "0".into()
            } else {
                format!("{{ \"mean\": {}, \"cov\": {cov} }}", round(mean))
            }
        };
        let cohesion = random(self.cohesion.unwrap_or(cohesion), cov);
        let friction = random(self.friction_angle.unwrap_or(friction), 0.1);
        let toe = round(3.0 * height + height / angle.to_radians().tan());
        let [crest, end, base, across, up] =
            [3.0 * height, toe + 1.5 * height, -0.5 * height, 2.0 * height, 0.4 * height]
                .map(round);
        format!(
            r#"// Angles are in degrees, and y is up.
// Next: slipfield check THIS_FILE, then slipfield run THIS_FILE.
{{
  "name": "{height} m of {name} at {angle} degrees",
  // m, kPa and kN/m3; or "imperial". Leave it out for any other consistent units.
  "units": "si",
  "slope": {{
    // The ground, as [x, y] from one side to the other.
    "surface": [[0, {height}], [{crest}, {height}], [{toe}, 0], [{end}, 0]],
    // The elevation of the rigid base.
    "base": {base},
    // From the top down. Each further layer also has a "top" line.
    "layers": [{{ "material": "{name}" }}],
    // "water": {{ "table": [[0, 0], [{end}, 0]] }},
    // "seismic": {{ "kh": 0.1 }},
  }},
  "materials": {{
    // Replace these with the site's values. A number is fixed; a mean and a COV make it lognormal.
    "{name}": {{
      "unit_weight": {unit_weight},
      "cohesion": {cohesion},
      "friction_angle": {friction}
    }}
  }},
  // The scale of fluctuation, [horizontal, vertical]. Without "field" the soil is uniform in each realisation.
  "field": {{ "theta": [{across}, {up}] }},
  // Finite elements on a graded mesh. Or a method of slices, such as "spencer".
  "analysis": {{ "method": "fem" }},
  // For a pf under about 0.01, "importance" needs far fewer realisations.
  "reliability": {{ "method": "monte-carlo", "realisations": 1000, "seed": 1 }},
  // "sweep": {{ "materials.{name}.unit_weight": [18, 19, 20] }}
}}"#
        )
    }
}
