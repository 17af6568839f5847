//! A section is cut off somewhere, and the ground is not. Where a side would stop the slip, level
//! ground is added beyond it.

use slipfield_methods as methods;
use slipfield_notes::Note;
use slipfield_slope::Magnitude;
use slipfield_study::{Case, SlopeCase};

use crate::kh_search::{KhPrecision, KhSearch, USUAL_GROWTH};

/// The ground that is tried beyond each side, in depths of the section. Each is tried only if the
/// slip fills the one before.
const REACHES: [f64; 3] = [1.5, 4.0, 8.0];
/// The ground that is kept is a multiple of this, and has at least as much to spare.
const STEP: f64 = 0.5;
/// A slip that ends within this share of the depth from a side has reached it.
const MARGIN: f64 = 0.05;
/// A side matters if FS without it is under this share of FS with it.
const CLEARLY_LOWER: f64 = 0.99;
/// Slips grow with shaking. So where kh varies, a section is tried at this kh or more, and at so many
/// standard deviations over the mean.
const STRONG_KH: f64 = 0.15;
const DEVIATIONS: f64 = 3.0;
/// A yield coefficient need only be found roughly, and in so few steps, to choose the ground for it.
const ROUGHLY: KhPrecision = KhPrecision {
    near: 0.1,
    near_with_gradient: 0.1,
    shortest_step: 0.01,
    narrowest_bracket: 0.02,
};
const MOST_STEPS: usize = 4;

/// The case with all the ground that its slip needs.
pub fn settled(case: &Case) -> Case {
    if case.section().is_none_or(|section| section.extension.is_some()) {
        return case.clone();
    }
    let wider = lacking(case).and_then(|added| case.extended(added));
    wider.or_else(|| case.extended([0.0; 2])).unwrap_or_else(|| case.clone())
}

/// The case with the ground that an earlier run `added`, if that run decided on any.
pub fn with_ground(case: &Case, added: Option<[f64; 2]>) -> Case {
    let is_open = case.section().is_some_and(|section| section.extension.is_none());
    added.filter(|_| is_open).and_then(|added| case.extended(added)).unwrap_or_else(|| case.clone())
}

/// What has been added to a case; none if nothing has.
pub fn added(case: &Case) -> Option<[f64; 2]> {
    case.section()?.extension.filter(|&added| added != [0.0; 2])
}

/// Says what ground has been added, if any has.
pub fn assumption(case: &Case) -> Option<Note> {
    let named = added(case)?.into_iter().zip(["left", "right"]).filter(|side| side.0 > 0.0);
    let named: Vec<String> =
        named.map(|(width, side)| format!("{width:.1} on the {side}")).collect();
    Some(Note::assumption(format!(
        "A side of the section would stop the slip, so the ground goes on level for {}. If the side is real, as a wall or a rock face is, set slope.extend to false.",
        named.join(" and ")
    )))
}

/// The ground to add on the left and on the right; none if no side stops the slip.
pub fn lacking(case: &Case) -> Option<[f64; 2]> {
    let section = case.section().filter(|section| section.extension.is_none())?;
    let case = &harshest_kh(case, section).map_or_else(|| case.clone(), |kh| case.with_kh(kh));
    let slope = &section.slope;
    let depth = slope.surface().y_range()[1] - slope.base();
    // Where the ground ends on the base, there is no side.
    let has_side =
        slope.surface().ends().map(|[x, y]| y - slope.base_line().elevation(x) > MARGIN * depth);
    let mut found = None;
    for reach in REACHES {
        let room = has_side.map(|has_side| f64::from(has_side) * reach * depth);
        let Some((fs, past)) =
            case.extended(room).and_then(|wider| overshoot(section, wider.section()?))
        else {
            break;
        };
        found = Some((fs, past));
        if (0..2).all(|end| !has_side[end] || past[end] < room[end] - MARGIN * depth) {
            break;
        }
    }
    let (fs, past) = found?;
    let added = [0, 1].map(|end| {
        let steps = (past[end] / (STEP * depth)).ceil().max(0.0) + 1.0;
        if has_side[end] && past[end] > -MARGIN * depth { steps * STEP * depth } else { 0.0 }
    });
    let is_held_back =
        || methods::coarse_estimate(case.section()?).map(|(own, _)| fs < CLEARLY_LOWER * own);
    (added != [0.0; 2] && is_held_back()?).then_some(added)
}

/// The kh at which to choose the ground for a yield coefficient: about that of the mean soil, or a
/// strong one if that is more.
pub fn kh_near_yield(case: &Case) -> f64 {
    let mut search = KhSearch::new(STRONG_KH, USUAL_GROWTH, ROUGHLY);
    for _ in 0..MOST_STEPS {
        let Some((fs, _)) = case.with_kh(search.kh).section().and_then(methods::coarse_estimate)
        else {
            break;
        };
        search.take(fs, None);
        if search.is_done || search.kh < STRONG_KH {
            break;
        }
    }
    search.kh.max(STRONG_KH)
}

/// The strongest kh that the realisations are likely to be solved at; none unless they have their own.
fn harshest_kh(case: &Case, section: &SlopeCase) -> Option<f64> {
    let random = section.magnitudes.iter().find(|random| random.magnitude == Magnitude::Kh);
    let sd = random.and_then(|random| Some(random.value.variable.as_ref()?.sd));
    let mean = section.slope.conditions.external.seismic.horizontal;
    let drawn = mean + DEVIATIONS * sd.unwrap_or(0.0);
    // However rare it is, a kh that fails the slope is near its yield coefficient.
    (sd.is_some() || case.shaking.is_some()).then(|| drawn.max(kh_near_yield(case)))
}

/// The FS of a `wider` section, and how far its slip goes past each side of this one.
fn overshoot(section: &SlopeCase, wider: &SlopeCase) -> Option<(f64, [f64; 2])> {
    let (fs, slip) = methods::coarse_estimate(wider)?;
    let [left, right] = section.slope.sides();
    let [from, to] = slip?.span();
    Some((fs, [left - from, to - right]))
}
