//! What a result rests on that the study did not say, and its FS on the other reading.

use slipfield_methods::{self as methods, Finding, MeshCache, Slices, StabilityMethod};
use slipfield_notes::Note;
use slipfield_settings::elements::Method;
use slipfield_slope::{Crack, Property, Slip, SoilModel, StrengthModel, Surcharge};
use slipfield_study::{Case, SlopeCase};

use crate::expected_soil::expected;

/// The other figure is given if it is under this share of FS.
const CLEARLY_LOWER: f64 = 0.95;
/// A soil counts if it gives over this share of the resistance.
const LEAST_SHARE: f64 = 0.01;
/// A crack is no deeper than this share of the slip, since a mass must be left to slide.
const DEEPEST_CRACK: f64 = 0.5;
/// The width of a footing or a track that a line load may stand for, in metres and in feet.
const NARROW_LOAD: [f64; 2] = [0.6, 2.0];
/// Soil that weighs this much is in pounds and feet.
const POUNDS: std::ops::Range<f64> = 60.0..250.0;

/// `found` is the `method`'s result at the mean values.
pub fn assumptions(case: &Case, method: &dyn StabilityMethod, found: &Finding) -> Vec<Note> {
    let Some(section) = case.section().filter(|_| found.fs.is_finite()) else { return Vec::new() };
    [
        of_dilation(case, section, found),
        of_tension(section, method, found),
        of_dry_crack(section, method, found),
        of_line_loads(case, section, found),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn told(rests_on: &str, other: Option<f64>, fs: f64, reading: &str, key: &str) -> Note {
    let other = other.filter(|&other| other < CLEARLY_LOWER * fs);
    let figure = other.map_or(String::new(), |other| {
        format!(" {reading}, FS at the mean values is about {other:.3} in place of {fs:.3}.")
    });
    Note::assumption(format!("{rests_on}{figure} {key}"))
}

fn of_dilation(case: &Case, section: &SlopeCase, found: &Finding) -> Option<Note> {
    if case.elements().is_some_and(|analysis| analysis.settings.method == Method::Viscoplastic) {
        return None;
    }
    let soils =
        section.materials.iter().map(|material| &material.model).zip(&found.material_shares);
    let friction = |(model, &share): (&SoilModel, &f64)| {
        let is_unsaid =
            model.tan_dilation.is_none() && model.strength_model == StrengthModel::MohrCoulomb;
        (share, if is_unsaid { model.tan_friction(|_| None) } else { 0.0 })
    };
    let soils: Vec<(f64, f64)> = soils.map(friction).collect();
    soils.iter().find(|&&(share, tan)| share > LEAST_SHARE && tan > 0.0)?;
    let other = without_dilation(found.fs, &soils);
    Some(told(
        "Soil dilates at its friction angle as it shears.",
        other,
        found.fs,
        "With no dilation",
        "A soil's \"dilation_angle\" changes that.",
    ))
}

/// By Davis's rule, one soil with no dilation and an FS of F has `hypot(F, tan(phi))` with associated
/// flow. Several are weighted by their shares. None if the rule leaves no strength that would do.
fn without_dilation(fs: f64, soils: &[(f64, f64)]) -> Option<f64> {
    let mut other = fs;
    for _ in 0..20 {
        let sum = |term: &dyn Fn(f64) -> f64| {
            soils.iter().map(|&(share, tan)| share * term(other.hypot(tan))).sum::<f64>()
        };
        other -= (sum(&|secant| secant) - fs) / sum(&|secant| other / secant);
        if other.is_nan() || other <= 0.0 {
            return None;
        }
    }
    Some(other)
}

fn of_tension(section: &SlopeCase, method: &dyn StabilityMethod, found: &Finding) -> Option<Note> {
    let slope = &section.slope;
    let &Slip { entry_x, depth, .. } = found.slip.as_ref()?;
    let top = [entry_x, slope.surface().elevation(entry_x) - 0.05 * depth];
    let model = &section.materials[slope.material_at(top)?].model;
    let cohesion: f64 = model.cohesion(top[1], |_| None);
    if slope.conditions.crack.is_some()
        || model.tensile_strength.is_some()
        || cohesion <= 0.0
        || slope.is_level()
    {
        return None;
    }
    let mobilised = (model.tan_friction::<f64>(|_| None) / found.fs).atan();
    let by_rankine = 2.0 * cohesion / (found.fs * model.mean(Property::UnitWeight))
        * (std::f64::consts::FRAC_PI_4 + mobilised / 2.0).tan();
    let crack = Crack { depth: by_rankine.min(DEEPEST_CRACK * depth), water_unit_weight: 0.0 };
    let other = ratio_by_circles(section, method, crack).map(|ratio| ratio * found.fs);
    let reading = format!("With a dry crack {:.2} deep", crack.depth);
    Some(told(
        "Cohesive soil holds tension, and does not crack.",
        other,
        found.fs,
        &reading,
        "A slope.tension_crack changes that.",
    ))
}

fn of_dry_crack(
    section: &SlopeCase,
    method: &dyn StabilityMethod,
    found: &Finding,
) -> Option<Note> {
    let conditions = &section.slope.conditions;
    let dry = conditions.crack.filter(|crack| crack.water_unit_weight == 0.0)?;
    let water_unit_weight =
        conditions.water.as_ref().map_or(section.units.water, |water| water.unit_weight);
    let other = ratio_by_circles(section, method, Crack { water_unit_weight, ..dry })
        .map(|ratio| ratio * found.fs);
    Some(told(
        "No rain fills the tension crack.",
        other,
        found.fs,
        "With it full",
        "Its \"water_filled\" changes that.",
    ))
}

/// The FS with another `crack`, over that with the section's own.
fn ratio_by_circles(
    section: &SlopeCase,
    method: &dyn StabilityMethod,
    crack: Crack,
) -> Option<f64> {
    let mut section =
        method.mean_water().map_or_else(|| section.clone(), |water| section.in_water(water));
    let own = Slices::circles(&section, 1.0).first()?.fs;
    section.slope.conditions.crack = Some(crack);
    Some(Slices::circles(&section, 1.0).first()?.fs / own)
}

fn of_line_loads(case: &Case, section: &SlopeCase, found: &Finding) -> Option<Note> {
    let is_line = |load: &Surcharge| load.is_line && load.face.is_none();
    let spread = section.slope.conditions.external.surcharges.iter().find(|load| is_line(load))?;
    let weight = section.materials[0].model.mean(Property::UnitWeight);
    let width = NARROW_LOAD[usize::from(POUNDS.contains(&weight))];
    let mut narrow = case.clone();
    for load in narrow
        .section_mut()?
        .slope
        .conditions
        .external
        .surcharges
        .iter_mut()
        .filter(|load| is_line(load))
    {
        let middle = (load.x[0] + load.x[1]) / 2.0;
        let own = load.x[1] - load.x[0];
        *load = Surcharge {
            x: [middle - width / 2.0, middle + width / 2.0],
            pressure: load.pressure.map(|pressure| pressure * own / width),
            is_line: false,
            ..*load
        };
    }
    let solve = || {
        let narrow = narrow.without_following_theta();
        let method = methods::build(&narrow, &mut MeshCache::default()).ok()?;
        Some(method.solve(&expected(&narrow, &*method).ok()?).ok()?.fs)
    };
    let rests_on =
        format!("A line load is spread over a width of {:.2}.", spread.x[1] - spread.x[0]);
    let other = case.extrusion().is_none().then(solve).flatten();
    Some(told(
        &rests_on,
        other,
        found.fs,
        &format!("If it is {width} wide"),
        "Give its \"x\" as a range for its true width.",
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_soil_follows_the_closed_form_and_clay_loses_nothing() {
        assert!((without_dilation(1.25, &[(1.0, 0.75)]).unwrap() - 1.0).abs() < 1e-9);
        assert_eq!(without_dilation(1.25, &[(1.0, 0.0)]), Some(1.25));
        assert_eq!(without_dilation(0.7, &[(1.0, 0.75)]), None);
    }
}
