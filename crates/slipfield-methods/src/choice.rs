//! Which stability method a case gets.

use std::sync::Arc;

use slipfield_lem::Target;
use slipfield_notes::Error;
use slipfield_slope::{Slip, SlopeError, Water};
use slipfield_study::{Analysis, Case, Problem, SlopeCase, Subject};

use crate::elements::{Bricks, Elements, MeshCache, instruction_set};
use crate::formula::Formula;
use crate::groundwater::InGroundwater;
use crate::method::{Profile, StabilityMethod};
use crate::search::CheckedSearch;
use crate::slices::Slices;

/// Sets a case's method up, as far as is cheap: it is meshed, and nothing is solved but the mean flow.
pub fn build(case: &Case, meshes: &mut MeshCache) -> Result<Box<dyn StabilityMethod>, Error> {
    let instruction_set = instruction_set()?;
    let located = |problem| case.error(problem);
    let section = match &case.subject {
        Subject::Formula(formula) => return Ok(Box::new(Formula::new(formula))),
        Subject::Slope(section) => section,
    };
    if !section.could_fail() {
        return Err(located(Problem::new(
            &["slope", "surface"],
            format!("{}; only seep takes it", SlopeError::LevelGround),
        ))
        .into());
    }
    case.check_meaning()?;
    section.check_strength().and(section.check_shaking()).map_err(located)?;
    let is_sampled = case.reliability.method.samples();
    let mut of_section =
        |section: &SlopeCase, waters: &[Arc<Water>]| -> Result<Box<dyn StabilityMethod>, Problem> {
            Ok(match &section.analysis {
                Analysis::Elements(analysis) if let Some(extrusion) = analysis.extrusion => {
                    Box::new(Bricks::new(section, waters, analysis, extrusion, instruction_set)?)
                }
                Analysis::Elements(analysis) => {
                    Box::new(Elements::new(section, waters, analysis, instruction_set, meshes)?)
                }
                Analysis::Slices(settings) => {
                    let slices = Slices::new(section, settings, is_sampled)?;
                    match settings.target {
                        Target::Given(_) => Box::new(slices),
                        _ => Box::new(CheckedSearch::new(section, waters, slices, instruction_set)),
                    }
                }
            })
        };
    if case.seepage().is_none() && section.groundwater.random.is_empty() {
        return Ok(of_section(section, &[]).map_err(located)?);
    }
    Ok(Box::new(InGroundwater::new(section, instruction_set, &mut of_section).map_err(located)?))
}

/// What is known of a case's method without setting it up.
pub fn profile(case: &Case) -> Profile {
    let Some(section) = case.section() else { return Profile::default() };
    match &section.analysis {
        Analysis::Elements(analysis) => Elements::profile(&section.slope, analysis),
        Analysis::Slices(settings) => Slices::profile(&section.slope, settings),
    }
}

/// The FS and the slip of the mean soil in plane strain, as quickly as they can be had: by coarse
/// elements, or by circles where those cannot take the section.
pub fn coarse_estimate(section: &SlopeCase) -> Option<(f64, Option<Slip>)> {
    let by_elements = section.by_elements();
    let section = by_elements.as_ref().unwrap_or(section);
    match &section.analysis {
        Analysis::Elements(analysis) if section.check_shaking().is_ok() => {
            Elements::coarse_estimate(section, analysis, instruction_set().ok()?)
                .map(|found| (found.fs, found.slip))
        }
        _ => Slices::circles(section, 1.0)
            .into_iter()
            .next()
            .map(|found| (found.fs, Some(found.slip))),
    }
}
