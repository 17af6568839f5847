//! A second opinion on a reinforced slope that is analysed by slices. A slip surface must cross a support
//! or pass it by, whereas real soil can also be squeezed out between supports that stay whole.

use slipfield_fem::Mesh;
use slipfield_lem::Target;
use slipfield_notes::{Code, Note};
use slipfield_study::{Analysis, Case};

use crate::methods::{self, MeshCache, SkinSlide, StabilityMethod};
use crate::realisation::Realisation;

/// Elements and slices agree more closely than this where their slides are alike.
const USUAL_AGREEMENT: f64 = 0.9;
/// The mesh is so many times as coarse as the default. That is quick, and errs high, so it raises no false doubt.
const COARSENESS: f64 = 1.5;

/// `method` is the case's own. None too where finite elements cannot take the study.
pub fn doubt(case: &Case, method: &dyn StabilityMethod) -> Option<Note> {
    let section = case.section()?;
    let Analysis::Slices(settings) = &section.analysis else { return None };
    let external = &section.slope.conditions.external;
    if external.support_count() == 0 || matches!(settings.target, Target::Given(_)) {
        return None;
    }
    let size = COARSENESS * Mesh::default_size(&section.slope);
    let axial = (0..external.reinforcement.len())
        .map(|k| format!("slope.reinforcement.{k}.direction=axial"));
    let changes = ["analysis.method=fem".into(), format!("analysis.element_size={size}")];
    let changes: Vec<String> = changes.into_iter().chain(axial).collect();
    let other = case.edited(&[], &changes.iter().map(String::as_str).collect::<Vec<_>>()).ok()?;
    let mean = Realisation::of_mean_soil(section);
    let by_elements = methods::build(&other, &mut MeshCache::default()).ok()?.solve(&mean).ok()?;
    let (slip, fs) = (by_elements.slip?, method.solve(&mean).ok()?.fs);
    let is_skin = SkinSlide::new(section, Some(size))
        .holds(slip.depth, by_elements.material_shares.into_iter());
    (by_elements.fs < USUAL_AGREEMENT * fs && !is_skin).then(|| {
        Code::LowerByElements.warning(format!(
            "At the mean values, finite elements give an FS of {:.3}, against {fs:.3} by slices, for a slide from x = {:.2} to {:.2}. Slices cannot see soil that is squeezed out between supports, or a support that its soil cannot hold; set analysis.method to \"fem\" to see it.",
            by_elements.fs, slip.entry_x, slip.exit_x
        ))
    })
}
