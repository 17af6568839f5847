//! SHANSEP (Ladd and Foott 1974): su = max(ratio · σv · OCR^m, minimum).
//!
//! σv is the effective overburden under which the soil consolidated. Where the pre-overburden
//! pressure is given in place of the overconsolidation ratio, OCR = 1 + POP / σv.

use crate::Property;

#[inline]
pub fn undrained_strength(overburden: f64, value: impl Fn(Property) -> f64) -> f64 {
    let overburden = overburden.max(1e-12);
    let ocr = value(Property::Ocr).max(1.0) + value(Property::Pop) / overburden;
    let gain = if ocr > 1.0 { ocr.powf(value(Property::OcrExponent)) } else { 1.0 };
    (value(Property::StrengthRatio) * overburden * gain).max(value(Property::MinimumStrength))
}
