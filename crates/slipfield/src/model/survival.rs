//! Whether the same soil would have stood in another state.

use slipfield_field::{Cells, PrismSlab, Prisms};
use slipfield_reliability::{Input, Limit, Sampling, Trial, stream_key};
use slipfield_slope::geometry;
use slipfield_store::Status;
use slipfield_study::{Case, Survival};

use crate::Error;
use crate::methods::{self, MeshCache, StabilityMethod};
use crate::realisation::Realisation;
use crate::sampler::{Sampler, SetSamplers};

/// A material may be so many times as large in the survived state as where its field is drawn.
const MOST_GROWTH: f64 = 1.02;
/// So many of a trial's inputs tell it from any other.
const INPUTS_IN_A_KEY: usize = 8;

/// What became of a realisation in that state.
#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Stands,
    Fails,
    /// Its analysis did not converge, and it is kept as if it had stood.
    InDoubt,
}

pub struct SurvivedState {
    pub method: Box<dyn StabilityMethod>,
    pub sampler: Sampler,
    /// Where each of its inputs is among the study's own; none for one that is drawn afresh.
    places: Vec<Option<usize>>,
    limit: Limit,
    /// Whether only a failure could have failed in it.
    is_milder: bool,
}

impl SurvivedState {
    /// None unless the case names one. `method` and `sampler` are the case's own.
    pub fn new(
        case: &Case,
        method: &dyn StabilityMethod,
        sampler: &Sampler,
        meshes: &mut MeshCache,
    ) -> Result<Option<Self>, Error> {
        let Some(survived) = case.survived()? else { return Ok(None) };
        let refuse = |cause: &str| Error::from(case.error_of_survived(cause));
        let own_method =
            methods::build(&survived, meshes).map_err(|error| refuse(error.cause()))?;
        check(case, method, &survived, &*own_method)?;
        let shared = match case.reliability.survival {
            Some(Survival::Given { keeps_the_materials: false }) => SetSamplers::new(),
            _ => sampler.set_samplers(),
        };
        let own_sampler =
            Sampler::averaged(&survived, &shared, &|number| method.cells(number), &|number| {
                own_method.cells(number)
            })
            .map_err(|problem| refuse(survived.error(problem).cause()))?;
        let places = own_sampler.places_among(sampler).ok_or_else(|| {
            refuse("a value is random that is not so in the study; give the mildest value that it may have had")
        })?;
        Ok(Some(Self {
            method: own_method,
            sampler: own_sampler,
            places,
            limit: survived.limit(),
            is_milder: case.reliability.survival == Some(Survival::Static)
                && !case.reliability.redraws_in_survived_state,
        }))
    }

    /// What is drawn afresh is seeded by the trial's own inputs, so it is the same however the trial is reached.
    fn inputs_for(&self, trial: &[f32]) -> Vec<f32> {
        let key: Vec<u64> =
            trial.iter().take(INPUTS_IN_A_KEY).map(|normal| normal.to_bits().into()).collect();
        let mut fresh = vec![0.0; self.places.iter().filter(|place| place.is_none()).count()];
        let input = Input { stream: 0, dimension: fresh.len() };
        Sampling::Independent { seed: stream_key(&key) }.fill(&[input], 0, &mut fresh);
        self.places
            .iter()
            .filter_map(|place| place.map_or_else(|| fresh.pop(), |place| Some(trial[place])))
            .collect()
    }

    /// Whether a trial must be tried in it.
    pub fn bears_on(&self, has_failed: bool) -> bool {
        has_failed || !self.is_milder
    }

    /// Of each trial, given by its inputs, with its FS in that state. That is NaN if it is in doubt, and
    /// may be so if it is above `safe_above`.
    pub fn fates(
        &self,
        trials: &[&[f32]],
        safe_above: f64,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Vec<(Fate, f64)> {
        let realisation = |inputs: &&[f32]| self.sampler.realisation_of(&self.inputs_for(inputs));
        let realisations: Vec<Realisation> = trials.iter().map(realisation).collect();
        let asked = |own: &Realisation| Trial {
            safe_above: Some(safe_above / own.model_factor),
            ..Trial::new(0)
        };
        let findings = methods::solve_each(&*self.method, &realisations, &asked, is_cancelled)
            .unwrap_or_default();
        let fate = |(place, own): (usize, &Realisation)| {
            let Some(found) = findings.get(place) else { return (Fate::InDoubt, f64::NAN) };
            let fails = self.limit.is_failure(own.model_factor * found.fs);
            let fate = match found.status {
                Status::Converged if fails => Fate::Fails,
                // Leaving a failure out lowers pf, so a doubt does not do so, unless it failed in a harsher state too.
                Status::NotConverged if fails && self.is_milder => Fate::Fails,
                Status::NotConverged if own.model_factor * found.fs_lower >= 1.0 => Fate::Stands,
                Status::Converged if !found.fs.is_nan() => Fate::Stands,
                Status::Screened => Fate::Stands,
                _ => Fate::InDoubt,
            };
            let is_known = found.status == Status::Converged || fate == Fate::Fails;
            (fate, if is_known { own.model_factor * found.fs } else { f64::NAN })
        };
        realisations.iter().enumerate().map(fate).collect()
    }
}

/// Refuses a state in which the study's own soil and draws cannot be put.
pub fn check(
    case: &Case,
    method: &dyn StabilityMethod,
    survived: &Case,
    own_method: &dyn StabilityMethod,
) -> Result<(), Error> {
    let refuse = |cause: &str| Error::from(case.error_of_survived(cause));
    if survived.extrusion().is_some() != case.extrusion().is_some() {
        return Err(refuse("both states must have a slope.length, or neither"));
    }
    if survived.material_names() != case.material_names() {
        return Err(refuse("the materials are not the same; use each in both states"));
    }
    let materials = case.section().map_or(&[][..], |section| &section.materials);
    for (number, material) in
        materials.iter().enumerate().filter(|(_, own)| own.random_field().is_some())
    {
        if !covers(method.cells(number), own_method.cells(number)) {
            let name = &material.name;
            return Err(refuse(&format!(
                "\"{name}\" is needed where the study draws no field for it; a state may not add ground, or move the slices of a given surface"
            )));
        }
    }
    if let Some(entry) = moved_entry(case, survived) {
        return Err(refuse(&format!(
            "{entry} is random, and is not where the study has it; keep the list's order, and give a size of 0 to what was absent"
        )));
    }
    Ok(())
}

/// A permanent load or a support has its draw by its place in its list, and so must be the same one in both states.
fn moved_entry(case: &Case, survived: &Case) -> Option<String> {
    let entry =
        |name: &str| format!("slope.{}", name.split('.').take(2).collect::<Vec<_>>().join("."));
    let has_moved = |entry: &String| {
        let place =
            |case: &Case| ["x", "z", "line"].map(|key| case.typed_at(&format!("{entry}.{key}")).1);
        place(case) != place(survived)
    };
    survived
        .section()?
        .magnitudes
        .iter()
        .filter(|random| random.is_permanent)
        .map(|random| entry(&random.name))
        .find(has_moved)
}

fn covers(drawn: Option<Cells>, needed: Option<Cells>) -> bool {
    let area = |cells: &[Vec<[f64; 2]>]| cells.iter().map(|cell| geometry::area(cell)).sum::<f64>();
    match (drawn, needed) {
        (Some(Cells::Polygons(drawn)), Some(Cells::Polygons(needed))) => {
            area(&needed) <= MOST_GROWTH * area(&drawn)
        }
        (Some(Cells::Prisms(drawn)), Some(Cells::Prisms(needed))) => {
            let volume = |Prisms { polygons, slabs }: &Prisms| -> f64 {
                let of_slab = |slab: &PrismSlab| {
                    (slab.z[1] - slab.z[0])
                        * slab.polygons.iter().map(|&k| geometry::area(&polygons[k])).sum::<f64>()
                };
                slabs.iter().map(of_slab).sum()
            };
            volume(&needed) <= MOST_GROWTH * volume(&drawn)
        }
        (drawn, needed) => drawn == needed,
    }
}
