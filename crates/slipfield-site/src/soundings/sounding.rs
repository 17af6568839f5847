//! A sounding as its file gives it, whatever the format, in metres and kilopascals.

use std::collections::BTreeMap;

use slipfield_field::Point;

/// A line of a file, and what is wrong there.
pub type Fault = (usize, String);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sounding {
    pub name: String,
    /// Easting and northing.
    pub plan: Option<Point>,
    /// The code of their system, where the file names one.
    pub grid: Option<String>,
    pub ground: Option<f64>,
    /// The same for that level.
    pub datum: Option<String>,
    /// The cone's net area ratio a.
    pub area_ratio: Option<f64>,
    pub cone: Vec<ConeReading>,
    pub tests: Vec<StrengthTest>,
    /// How many readings were left out, by the reason.
    pub dropped: BTreeMap<String, usize>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ConeReading {
    pub depth: f64,
    pub qc: Option<f64>,
    pub qt: Option<f64>,
    pub u2: Option<f64>,
    pub sleeve_friction: Option<f64>,
}

/// A vane or a triaxial test.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StrengthTest {
    pub depth: f64,
    pub kind: Test,
    /// The undrained strength, or for an effective stress test the friction angle.
    pub value: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Test {
    Cone,
    Vane,
    Triaxial,
    EffectiveTriaxial,
}

impl Test {
    /// As the table and the option `tests` spell them.
    pub const NAMES: [&str; 3] = ["cone", "vane", "triaxial"];

    pub fn name(self) -> &'static str {
        Self::NAMES[(self as usize).min(2)]
    }
}

impl Sounding {
    /// The reason follows a number of readings.
    pub fn drop(&mut self, count: usize, reason: &str) {
        if count > 0 {
            *self.dropped.entry(reason.into()).or_default() += count;
        }
    }

    /// Keeps a cone's reading, or counts why not. Old files give depths as negative.
    pub fn push(&mut self, depth: Option<f64>, is_predrilled: bool, reading: ConeReading) {
        match depth {
            _ if is_predrilled => self.drop(1, "in the pre-drilled hole"),
            Some(depth) if reading.qc.or(reading.qt).is_some() => {
                self.cone.push(ConeReading { depth: depth.abs(), ..reading });
            }
            _ => self.drop(1, "with no value"),
        }
    }
}

/// With a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let parsed = text.parse().or_else(|_| text.replace(',', ".").parse());
    parsed.ok().filter(|value: &f64| value.abs() < 1e30)
}

pub fn not_a_number(text: &str) -> String {
    format!("\"{}\" is not a number", text.trim().chars().take(30).collect::<String>())
}
