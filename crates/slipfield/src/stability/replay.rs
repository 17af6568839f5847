//! One realisation of a results file, solved again.

use std::cell::Cell;
use std::path::Path;

use slipfield_methods::{self as methods, MeshCache, StabilityMethod};
use slipfield_model::{Sampler, SetSamplers, sides};
use slipfield_notes::{Code, Error, Note, Noted};
use slipfield_run::{StoredRun, estimators, no_proposal, numerics};
use slipfield_study::{Case, differences};

use super::Stability;

const ANOTHER_FIELD: Note = Code::OtherSoil.fixed("The slope's shape or its length has changed, so its field is drawn anew, and this is not the same soil.");

/// Solves one realisation of a results file again; by default the point's least safe. `settings`
/// change the stored study as `--set` does, to try another solver or mesh on the same field.
pub fn replay(
    file: impl AsRef<Path>,
    point: usize,
    realisation: Option<u64>,
    settings: &[&str],
) -> Result<Stability, Error> {
    replay_in(&StoredRun::open(file.as_ref())?, point, realisation, settings)
}

pub(crate) fn replay_in(
    run: &StoredRun,
    point: usize,
    realisation: Option<u64>,
    settings: &[&str],
) -> Result<Stability, Error> {
    let stored = run.case(point)?;
    let (case, presumption) =
        with_settings(&stored, run.file.manifest.points[point].defaults.as_deref(), settings)?;
    let case = with_the_ground_of(&stored, case);
    let sample = estimators::of(&case)
        .sample()
        .ok_or_else(|| Error::bad_input("this estimator draws no realisations to replay"))?;
    let index = match realisation {
        Some(index) if index >= sample.count => {
            return Err(Error::bad_input(format!(
                "there is no realisation {index}; this point's run from 0 to {}",
                sample.count - 1
            )));
        }
        Some(index) => index,
        None => {
            let worst = run.file.least_safe(point, 1, |fs| case.limit().safety(fs))?.pop();
            worst
                .ok_or_else(|| {
                    Error::bad_input("no realisation of this point was resolved; name one")
                })?
                .0
        }
    };
    let mut meshes = MeshCache::default();
    let method = methods::build(&case, &mut meshes)?;
    let first = (!settings.is_empty() && has_the_soils_of(&case, &stored))
        .then(|| methods::build(&stored, &mut meshes))
        .transpose()?;
    let first = first.as_deref().unwrap_or(&*method);
    let cells: Vec<_> =
        (0..case.material_names().len()).map(|material| first.cells(material)).collect();
    let sampler_on = |method: &dyn StabilityMethod| {
        let sampler = Sampler::carried(
            &case,
            &SetSamplers::new(),
            &|material| cells[material].clone(),
            &|material| method.cells(material),
        );
        sampler.map_err(|problem| case.error(problem))
    };
    let mixture = run.mixture(point)?;

    let sampling = sample.sampling(mixture.as_ref()).ok_or_else(no_proposal)?;
    if let Some(mixture) = &mixture
        && let Some(outcome) = run.file.outcome(point, index)?
        && !mixture.has_drawn(stored.reliability.seed, index, outcome.weight)
    {
        return Err(Error::bad_input(format!(
            "realisation {index} came from a shard whose pilot differed, and cannot be drawn again from this file; replay it from that shard's"
        )));
    }
    let weight = Cell::new(1.0);
    let mut stability = Stability::find(&case, method, false, &|method| {
        let sampler = sampler_on(method)?;
        let mut normals = vec![0.0; sampler.dimension()];
        weight.set(sampling.fill(sampler.inputs(), index, &mut normals));
        Ok(sampler.realisation_of(&normals))
    })?;
    stability.weight = sample.is_weighted.then_some(weight.get());
    stability.realisation = Some(index);
    stability.note(presumption);
    let has_field = case.section().is_some_and(|section| section.has_random_field());
    stability.note((has_field && !has_the_soils_of(&case, &stored)).then_some(ANOTHER_FIELD));
    stability.note(numerics::warnings(&stored, run.file.points[point].numerics_revision));
    Ok(stability)
}

/// Settings act on what was typed, so that the defaults follow them. A file of the first release does
/// not say what that was; if it then matters, a warning comes too.
fn with_settings(
    stored: &Case,
    defaults: Option<&[Vec<String>]>,
    settings: &[&str],
) -> Result<(Case, Option<Note>), Error> {
    if settings.is_empty() {
        return Ok((stored.clone(), None));
    }
    if let Some(defaults) = defaults {
        return Ok((stored.edited(defaults, settings)?, None));
    }
    let presumed = stored.presumed_defaults();
    let case = stored.edited(&presumed, settings)?;
    let [before, after] = [stored, &case].map(Case::written_out);
    let defaulted = case.defaulted_keys();
    let followed = differences(&before, &after).into_iter().filter(|difference| {
        presumed.contains(&difference.path)
            && (difference.values[1].is_null() || defaulted.contains(&difference.path))
    });
    let keys: Vec<String> = followed.map(|difference| difference.path.join(".")).collect();
    let warning = (!keys.is_empty() && after["analysis"]["method"] == "fem").then(|| {
        Code::OtherSoil.warning(format!(
            "This file does not say which of its values were typed. These were the defaults of its solver, so they now follow the new one; set any that you had chosen: {}.",
            keys.join(", ")
        ))
    });
    Ok((case, warning))
}

/// A changed case keeps any ground that the run added, unless it is another slope.
fn with_the_ground_of(stored: &Case, case: Case) -> Case {
    let is_open = case.section().is_some_and(|section| section.extension.is_none());
    let kept = is_open.then(|| case.extended(sides::added(stored).unwrap_or_default())).flatten();
    kept.filter(|kept| has_the_soils_of(kept, stored)).unwrap_or_else(|| sides::settled(&case))
}

/// Whether each material lies where it did, so that its field can be carried over.
fn has_the_soils_of(case: &Case, other: &Case) -> bool {
    let length = |case: &Case| case.extrusion().map(|extrusion| extrusion.length);
    length(case) == length(other)
        && case.section().zip(other.section()).is_some_and(|(own, other)| {
            let [a, b] = [&own.slope, &other.slope];
            (a.surface(), a.base_line(), a.layers(), &a.zones)
                == (b.surface(), b.base_line(), b.layers(), &b.zones)
        })
}
