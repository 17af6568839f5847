//! The ways from one realisation to a factor of safety. Each implements [`StabilityMethod`] in a module
//! of its own, and only this file says which a case gets.

mod elements;
mod formula;
mod method;
mod skin_slide;
mod slices;

use slipfield_study::{Analysis, Case, Subject};

use crate::Error;
pub use elements::{Elements, MeshCache, instruction_set};
use formula::Formula;
pub use method::{
    Analysed, Details, Finding, Profile, RealisationQueue, Remeshing, SoilView, StabilityMethod,
    solve_all,
};
pub use skin_slide::SkinSlide;
use slices::Slices;

/// Sets a case's method up, as far as is cheap: it is meshed, but nothing is solved.
pub fn build(case: &Case, meshes: &mut MeshCache) -> Result<Box<dyn StabilityMethod>, Error> {
    let instruction_set = instruction_set()?;
    let located = |problem| case.error(problem);
    Ok(match &case.subject {
        Subject::Formula(formula) => Box::new(Formula::new(formula)),
        Subject::Slope(section) => match &section.analysis {
            Analysis::Elements(analysis) => Box::new(
                Elements::new(section, analysis, instruction_set, meshes).map_err(located)?,
            ),
            Analysis::Slices(settings) => {
                let is_sampled = case.reliability.method.default_realisations().is_some();
                Box::new(Slices::new(section, settings, is_sampled).map_err(located)?)
            }
        },
    })
}

/// What is known of a case's method without setting it up.
pub fn profile(case: &Case) -> Profile {
    let Some(section) = case.section() else { return Profile::default() };
    match &section.analysis {
        Analysis::Elements(analysis) => Elements::profile(&section.slope, analysis),
        Analysis::Slices(settings) => Slices::profile(&section.slope, settings),
    }
}
