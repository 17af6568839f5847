//! The units that files name, and what a length is measured from.

/// A foot, in metres.
pub const FOOT: f64 = 0.3048;
/// A pound force, in kilonewtons.
const POUND: f64 = 4.448_221_615_260_5e-3;
const PSF: f64 = POUND / (FOOT * FOOT);
const PCF: f64 = PSF / FOOT;
/// Standard gravity defines the kilogram force. Records take g as the solvers do.
const STANDARD_GRAVITY: f64 = 9.806_65;
const GRAVITY: f64 = 9.81;

/// What a unit measures. Each has a base unit, in which [`Unit::factor`] is given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dimension {
    /// Length, in metres.
    Length,
    /// Pressure or stress, in kilopascals.
    Pressure,
    /// Unit weight, in kN/m³. A density is converted to its weight.
    UnitWeight,
    /// Angle, in degrees.
    Angle,
    /// Time, in seconds.
    Time,
    /// Acceleration, in g.
    Acceleration,
    /// A ratio, as a fraction.
    Ratio,
}

/// A known unit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    /// The usual spelling.
    pub name: &'static str,
    /// The unit's size in the base unit of its dimension.
    pub factor: f64,
    /// Whether the unit belongs with feet and pounds.
    pub is_imperial: bool,
}

/// A unit, and its other spellings as [`normalised`] leaves them.
type Spellings = (Unit, &'static str);

const fn metric(name: &'static str, factor: f64, others: &'static str) -> Spellings {
    (Unit { name, factor, is_imperial: false }, others)
}

const fn imperial(name: &'static str, factor: f64, others: &'static str) -> Spellings {
    (Unit { name, factor, is_imperial: true }, others)
}

const LENGTHS: &[Spellings] = &[
    metric("m", 1.0, "metre metres meter meters"),
    metric("km", 1e3, "kilometre kilometres kilometer kilometers"),
    metric("dm", 0.1, ""),
    metric("cm", 0.01, "centimetre centimetres centimeter centimeters"),
    metric("mm", 1e-3, "millimetre millimetres millimeter millimeters"),
    imperial("ft", FOOT, "feet foot usft ftus"),
    imperial("in", FOOT / 12.0, "inch inches"),
    imperial("yd", 3.0 * FOOT, "yard yards"),
    imperial("mi", 5280.0 * FOOT, "mile miles"),
];
const PRESSURES: &[Spellings] = &[
    metric("kPa", 1.0, "knm2"),
    metric("MPa", 1e3, "mnm2 nmm2"),
    metric("Pa", 1e-3, "nm2"),
    metric("bar", 100.0, ""),
    metric("atm", 101.325, ""),
    metric("kg/cm2", 10.0 * STANDARD_GRAVITY, "kgfcm2 ksc"),
    metric("t/m2", STANDARD_GRAVITY, "tfm2"),
    imperial("psf", PSF, "lbft2 lbfft2 lbsft2"),
    imperial("ksf", 1e3 * PSF, "kipft2 kipsft2"),
    imperial("tsf", 2e3 * PSF, "tonft2 tonsft2"),
    imperial("psi", 144.0 * PSF, "lbin2 lbfin2"),
];
const UNIT_WEIGHTS: &[Spellings] = &[
    metric("kN/m3", 1.0, ""),
    metric("N/m3", 1e-3, ""),
    metric("Mg/m3", STANDARD_GRAVITY, "tm3 gcm3 gcc"),
    metric("kg/m3", 1e-3 * STANDARD_GRAVITY, ""),
    imperial("pcf", PCF, "lbft3 lbfft3 lbsft3"),
    imperial("kcf", 1e3 * PCF, ""),
];
const ANGLES: &[Spellings] = &[
    metric("degrees", 1.0, "° º o deg degr degree graden graad grad gr"),
    metric("rad", 180.0 / std::f64::consts::PI, "radian radians"),
];
const TIMES: &[Spellings] = &[
    metric("s", 1.0, "sec secs second seconds"),
    metric("ms", 1e-3, "msec milliseconds"),
    metric("minutes", 60.0, ""),
];
const ACCELERATIONS: &[Spellings] = &[
    metric("g", 1.0, "g's"),
    metric("%g", 0.01, ""),
    metric("mg", 1e-3, ""),
    metric("m/s2", 1.0 / GRAVITY, "mss msec2 msecsec"),
    metric("cm/s2", 0.01 / GRAVITY, "cmss cmsec2 cmsecsec gal gals"),
    metric("mm/s2", 1e-3 / GRAVITY, "mmss mmsec2"),
    imperial("ft/s2", FOOT / GRAVITY, "ftss ftsec2"),
    imperial("in/s2", FOOT / 12.0 / GRAVITY, "inss insec2"),
];
const RATIOS: &[Spellings] = &[metric("%", 0.01, "percent pct")];

/// The endings that say a length is measured down from the ground, and those that say up from a
/// datum.
const UNDER_GROUND: [&str; 8] = ["bgl", "bgs", "begl", "btoc", "bml", "bsf", "mv", "ugok"];
const OVER_DATUM: [&str; 15] = [
    "od", "aod", "nap", "asl", "amsl", "msl", "ahd", "rl", "nn", "nhn", "taw", "ngf", "cd",
    "navd88", "datum",
];

/// The system of units that a study names.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum System {
    /// Metres and kilonewtons.
    Si,
    /// Feet and pounds.
    Imperial,
    /// Any consistent system, to which nothing can be converted.
    Unnamed,
}

/// What a vertical length is measured from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reference {
    /// The length is a depth under the ground.
    Ground,
    /// The length is an elevation over a datum.
    Datum,
}

impl Dimension {
    /// Every dimension.
    pub const ALL: [Self; 7] = [
        Self::Length,
        Self::Pressure,
        Self::UnitWeight,
        Self::Angle,
        Self::Time,
        Self::Acceleration,
        Self::Ratio,
    ];

    /// The dimension of the property that a study's key names. `None` for a pure number.
    pub fn of_key(key: &str) -> Option<Self> {
        match key {
            "cohesion" => Some(Self::Pressure),
            "unit_weight" => Some(Self::UnitWeight),
            "friction_angle" => Some(Self::Angle),
            "ru" => Some(Self::Ratio),
            _ => None,
        }
    }

    fn units(self) -> &'static [Spellings] {
        match self {
            Self::Length => LENGTHS,
            Self::Pressure => PRESSURES,
            Self::UnitWeight => UNIT_WEIGHTS,
            Self::Angle => ANGLES,
            Self::Time => TIMES,
            Self::Acceleration => ACCELERATIONS,
            Self::Ratio => RATIOS,
        }
    }

    /// The unit that is the whole of this text. A length may name its reference, as in "mNAP".
    pub fn exactly(self, text: &str) -> Option<Unit> {
        let text = normalised(text);
        let stem = split_reference(&text).filter(|_| self == Self::Length);
        let text = stem.map_or(text.as_str(), |(stem, _)| stem);
        let is_spelt = |(unit, others): &&Spellings| {
            normalised(unit.name) == text || others.split_whitespace().any(|other| other == text)
        };
        self.units().iter().find(is_spelt).map(|spellings| spellings.0)
    }

    /// The unit that this text is or starts with, as in "m below ground".
    pub fn unit(self, text: &str) -> Option<Unit> {
        let first = text.split([' ', '(', ',', '+']).find(|word| !word.is_empty())?;
        // "in feet" does not start with inches, nor "m / s" with metres.
        let rest = text.trim().strip_prefix("in ");
        let start = || self.exactly(first).filter(|_| !text.contains('/') || first.contains('/'));
        self.exactly(text).or_else(|| rest.map_or_else(start, |rest| self.unit(rest)))
    }

    /// The unit that a study in SI or in imperial units has. A ratio has none.
    pub fn of_study(self, is_imperial: bool) -> Unit {
        let units = || self.units().iter().map(|spellings| spellings.0);
        match self {
            Self::Ratio => Unit { name: "", factor: 1.0, is_imperial: false },
            Self::Length | Self::Pressure | Self::UnitWeight => {
                units().find(|unit| unit.is_imperial == is_imperial).unwrap_or(self.units()[0].0)
            }
            _ => self.units()[0].0,
        }
    }

    /// The message that refuses a `text` which is not a unit of this dimension.
    pub fn refusal(self, text: &str) -> String {
        let names: Vec<&str> = self.units().iter().map(|spellings| spellings.0.name).collect();
        format!("\"{text}\" is not a unit of this quantity: it is not one of {}", names.join(", "))
    }
}

impl Reference {
    /// The reference that a heading or a unit states, if any.
    pub fn of(text: &str) -> Option<Self> {
        let text = text.to_lowercase().replace('.', "");
        let words: Vec<&str> = text.split(|letter: char| !letter.is_alphanumeric()).collect();
        let of_word = |word: &&str| match split_reference(word)? {
            ("" | "m" | "ft" | "cm", reference) => Some(reference),
            _ => None,
        };
        let is_below = words.iter().any(|word| ["below", "under"].contains(word));
        let named = words.iter().find_map(of_word);
        // A length below a datum is neither, and is left to be judged by its values.
        if is_below {
            named.or(Some(Self::Ground)).filter(|&own| own == Self::Ground)
        } else {
            named
        }
    }
}

fn split_reference(text: &str) -> Option<(&str, Reference)> {
    let ground = UNDER_GROUND.iter().map(|ending| (ending, Reference::Ground));
    let datum = OVER_DATUM.iter().map(|ending| (ending, Reference::Datum));
    let stems = ground
        .chain(datum)
        .filter_map(|(ending, reference)| Some((text.strip_suffix(ending)?, reference)));
    stems.min_by_key(|(stem, _)| (!["m", "ft"].contains(stem), stem.len()))
}

/// A unit's text in lower case, with plain digits and no separators, so that "m/s²" and "m s^-2"
/// are alike.
fn normalised(text: &str) -> String {
    let text = text.to_lowercase().replace('²', "2").replace('³', "3");
    text.replace([' ', '/', '^', '*', '-', '⁻', '.', '_', '·', ',', '+'], "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_have_their_published_sizes_however_they_are_spelt() {
        let cases = [
            (Dimension::Pressure, "lb/ft²", 0.047_880_26),
            (Dimension::Pressure, "psi", 6.894_757),
            (Dimension::Pressure, "kN m^-2", 1.0),
            (Dimension::UnitWeight, "pcf", 0.157_087_46),
            (Dimension::Length, "in feet", 0.3048),
            (Dimension::Length, "m a.s.l.", 1.0),
            (Dimension::Length, "m t.o.v. NAP", 1.0),
            (Dimension::Length, "mAOD", 1.0),
            (Dimension::Angle, "Graden(deg)", 1.0),
            (Dimension::Acceleration, "cm/s/s", 1.0 / 981.0),
        ];
        for (dimension, text, factor) in cases {
            let found = dimension.unit(text).map_or(f64::NAN, |unit| unit.factor);
            assert!((found / factor - 1.0).abs() < 1e-6, "{text}: {found}");
        }
        assert_eq!(Dimension::Length.unit("m / s"), None);
        assert_eq!(Dimension::Pressure.unit("kN/m"), None);
    }

    #[test]
    fn a_heading_tells_a_depth_from_an_elevation() {
        for text in ["water (m bgl)", "z (m -mv)", "GWL, ft below ground", "mBGL"] {
            assert_eq!(Reference::of(text), Some(Reference::Ground), "{text}");
        }
        for text in ["depth (mNAP)", "m AOD", "y [m a.s.l.]"] {
            assert_eq!(Reference::of(text), Some(Reference::Datum), "{text}");
        }
        assert_eq!(Reference::of("good method (m)"), None);
    }
}
