//! The unit that a drawing is in. Many keep their template's, whatever they were drawn in.

use slipfield_input::units::{Dimension, FOOT, Unit};

use crate::findings::Findings;

const INCH: f64 = FOOT / 12.0;
/// The likely range of a slope's height, in metres. Outside it, the drawing is probably not in the
/// unit that it claims.
const LIKELY_HEIGHTS: [f64; 2] = [2.0, 3000.0];

const fn metric(name: &'static str, factor: f64) -> Unit {
    Unit { name, factor, is_imperial: false }
}

const fn imperial(name: &'static str, factor: f64) -> Unit {
    Unit { name, factor, is_imperial: true }
}

/// The units in the order of their codes in `$INSUNITS`, from 1. A survey foot is two millionths
/// longer than a foot, and is taken as one.
const INSUNITS: [Unit; 24] = [
    imperial("inches", INCH),
    imperial("feet", FOOT),
    imperial("miles", 5280.0 * FOOT),
    metric("millimetres", 1e-3),
    metric("centimetres", 1e-2),
    metric("metres", 1.0),
    metric("kilometres", 1e3),
    imperial("microinches", 1e-6 * INCH),
    imperial("mils", 1e-3 * INCH),
    imperial("yards", 3.0 * FOOT),
    metric("angstroms", 1e-10),
    metric("nanometres", 1e-9),
    metric("microns", 1e-6),
    metric("decimetres", 0.1),
    metric("decametres", 10.0),
    metric("hectometres", 100.0),
    metric("gigametres", 1e9),
    metric("astronomical units", 1.495_978_707e11),
    metric("light years", 9.460_730_472_580_8e15),
    metric("parsecs", 3.085_677_581_491_367e16),
    imperial("survey feet", FOOT),
    imperial("survey inches", INCH),
    imperial("survey yards", 3.0 * FOOT),
    imperial("survey miles", 5280.0 * FOOT),
];

pub struct Scale {
    unit: Option<Unit>,
    /// Whether the user named the unit.
    is_given: bool,
}

impl Scale {
    pub fn new(code: u32, given: Option<Unit>) -> Self {
        let claimed = (code as usize).checked_sub(1).and_then(|place| INSUNITS.get(place)).copied();
        Self { unit: given.or(claimed), is_given: given.is_some() }
    }

    /// The factor that converts the drawing's lengths to metres, or to feet.
    pub fn factor(&self) -> f64 {
        self.unit
            .map_or(1.0, |unit| unit.factor / Dimension::Length.of_study(unit.is_imperial).factor)
    }

    /// The name of the study's units, given the slope's height in them.
    pub fn settle(
        &self,
        height: f64,
        findings: &mut Findings,
    ) -> Result<Option<&'static str>, String> {
        let kept = Dimension::Length.of_study(self.unit.is_some_and(|unit| unit.is_imperial));
        let [least, most] = LIKELY_HEIGHTS;
        let Some(unit) = self.unit else {
            if !(least..=most).contains(&height) {
                return Err(format!(
                    "it names no unit, and its slope is {height:.3} high; give the unit that it is drawn in with --units"
                ));
            }
            findings.note(
                "$INSUNITS",
                "the drawing names no unit, so its lengths are kept as they are; --units names one",
            );
            return Ok(None);
        };
        if !self.is_given && !(least..=most).contains(&(height * kept.factor)) {
            return Err(format!(
                "it claims to be in {}, which makes its slope {height:.3} {} high; give the unit that it is drawn in with --units, even if that is the same",
                unit.name, kept.name
            ));
        }
        if self.factor() != 1.0 {
            findings.note(
                "The units",
                format!("the drawing is in {}, and the study in {}", unit.name, kept.name),
            );
        }
        Ok(Some(if unit.is_imperial { "imperial" } else { "si" }))
    }
}
