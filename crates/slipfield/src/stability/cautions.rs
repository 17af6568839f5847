//! What must be said beside one factor of safety: its warnings, and the FS of the whole slope if its slide is local.

use slipfield_methods::{self as methods, MeshCache, Realisation, StabilityMethod};
use slipfield_model::{Concern, MechanismCheck, warnings};
use slipfield_notes::{Code, Error, Note};
use slipfield_outcome::{Mode, Outcome};
use slipfield_study::{Case, SlopeCase};

/// A slide of real size is at least this share of the slope's height deep.
const REAL_DEPTH: f64 = 0.1;
/// No real slope is built with so low an FS.
const IMPLAUSIBLE_FS: f64 = 0.1;
const MIXED_UNITS: Note = Code::MixedUnits.fixed("FS is so low that the units may be mixed; strength over unit weight must be in the unit of length. Or water may be lifting the soil.");

/// Gives the soil to be analysed, on any method's cells.
pub type SoilFor<'a> = &'a dyn Fn(&dyn StabilityMethod) -> Result<Realisation, Error>;

/// The FS of the least safe slide of real size; none if the method cannot be held to one.
pub fn global_fs(case: &Case, soil_for: SoilFor) -> Option<f64> {
    let mut deep = case.clone();
    let SlopeCase { slope, cross_check, .. } =
        deep.section_mut().filter(|_| case.extrusion().is_none())?;
    // Elements are slow to hold to a depth, so slices search both ways without them.
    *cross_check = None;
    slope.conditions.minimum_depth =
        slope.conditions.minimum_depth.max(REAL_DEPTH * slope.height());
    let method = methods::build(&deep, &mut MeshCache::default()).ok()?;
    let soil = soil_for(&*method).ok()?;
    Some(soil.model_factor * method.solve(&soil).ok()?.fs).filter(|fs| fs.is_finite())
}

/// The warnings about one result, with the method's `own` among them.
pub fn of_outcome(
    case: &Case,
    outcome: &Outcome,
    own: Vec<Note>,
    fs_global: Option<f64>,
) -> Vec<Note> {
    let check = MechanismCheck::new(case, &methods::profile(case));
    let raised = Concern::ALL.into_iter().filter(|&concern| check.raises(concern, outcome));
    let mut all: Vec<Note> =
        raised.map(|concern| concern.warning().after("The mechanism ")).collect();
    if outcome.mode == Mode::Local && !check.is_local(outcome) {
        all.push(Concern::Tiny.warning().after("The mechanism "));
    }
    if let Some((note, fs)) =
        all.iter_mut().find(|note| note.code == Some(Code::LocalSlide)).zip(fs_global)
    {
        note.text =
            format!("{} The least safe slide of real size has an FS of {fs:.3}.", note.text).into();
    }
    all.extend(own);
    all.extend((case.section().is_some() && outcome.fs < IMPLAUSIBLE_FS).then_some(MIXED_UNITS));
    all.extend(warnings::of_clipping(outcome.clipped.into()));
    all
}
