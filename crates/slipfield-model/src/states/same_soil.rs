//! Another state of a study, set up so that a trial's inputs give the same soil in it.

use slipfield_field::{Cells, PrismSlab, Prisms};
use slipfield_methods::{self as methods, Finding, MeshCache, Realisation, StabilityMethod};
use slipfield_notes::Error;
use slipfield_reliability::{Input, Sampling, Trial, stream_key};
use slipfield_slope::geometry;
use slipfield_study::{Case, State};

use super::follow_up::{Pending, Primary};
use crate::evaluation;
use crate::sampler::{Sampler, SetSamplers};

/// A material may be so many times as large in another state as where its field is drawn.
const MOST_GROWTH: f64 = 1.02;
/// So many of a trial's inputs tell it from any other.
const INPUTS_IN_A_KEY: usize = 8;

pub struct SameSoil {
    pub state: State,
    method: Box<dyn StabilityMethod>,
    sampler: Sampler,
    /// Where each of its inputs is among the study's own; none for one that is drawn afresh.
    places: Vec<Option<usize>>,
}

/// What was found in one trial in another state.
pub struct Solved {
    pub finding: Finding,
    pub model_factor: f64,
}

impl SameSoil {
    /// With `screening`, most trials will only ask whether they are safe in it.
    pub fn new(
        primary: Primary,
        state: State,
        screening: bool,
        meshes: &mut MeshCache,
    ) -> Result<Self, Error> {
        let refuse = |cause: &str| Error::from(primary.case.error_in(&state, cause));
        let mut method =
            methods::build(&state.case, meshes).map_err(|error| refuse(error.cause()))?;
        check_state(primary.case, primary.method, &state, &*method)?;
        let shared = if state.keeps_the_materials {
            primary.sampler.set_samplers()
        } else {
            SetSamplers::new()
        };
        let drawn_on = |number| primary.method.cells(number);
        let sampler =
            Sampler::averaged(&state.case, &shared, &drawn_on, &|number| method.cells(number))
                .map_err(|problem| refuse(&problem.cause))?;
        let places = sampler.places_among(primary.sampler).ok_or_else(|| {
            refuse("a value is random that is not so in the study; give the mildest value that it may have had")
        })?;
        sampler.prepare(&mut *method, screening).map_err(|problem| refuse(&problem.cause))?;
        Ok(Self { state, method, sampler, places })
    }

    /// Solves each trial of a batch in this state. `asked` gives what to ask, from what its estimator asked.
    pub fn solve(
        &self,
        batch: &[&mut Pending],
        asked: impl Fn(Trial) -> Trial,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Vec<Solved> {
        let realisation =
            |pending: &&mut Pending| self.sampler.realisation_of(&self.inputs_for(&pending.inputs));
        let realisations: Vec<Realisation> = batch.iter().map(realisation).collect();
        let asked = |place: usize| {
            let trial = asked(batch[place].trial);
            let safe_above = trial.safe_above.map(|limit| limit / realisations[place].model_factor);
            Trial { safe_above, ..trial }
        };
        let findings = methods::solve_each(&*self.method, &realisations, &asked, is_cancelled);
        let mut findings = findings.unwrap_or_default().into_iter();
        let solved = |own: &Realisation| Solved {
            finding: findings.next().unwrap_or(Finding::NONE),
            model_factor: own.model_factor,
        };
        realisations.iter().map(solved).collect()
    }

    /// The derivative of a finding in this state, by each of the `inputs` of the study's own trial.
    pub fn rates(&self, inputs: &[f32], model_factor: f64, finding: &Finding) -> Option<Vec<f32>> {
        let own =
            evaluation::rates(&self.sampler, &self.inputs_for(inputs), model_factor, finding)?;
        let mut rates = vec![0.0; inputs.len()];
        for (place, rate) in self.places.iter().zip(own) {
            place.iter().for_each(|&place| rates[place] += rate);
        }
        Some(rates)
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
}

/// Refuses a state in which a study's own soil and draws cannot be put. Each comes with its method.
pub fn check_state(
    case: &Case,
    method: &dyn StabilityMethod,
    state: &State,
    state_method: &dyn StabilityMethod,
) -> Result<(), Error> {
    let refuse = |cause: &str| Err(case.error_in(state, cause).into());
    if state.case.extrusion().is_some() != case.extrusion().is_some() {
        return refuse("both states must have a slope.length, or neither");
    }
    if state.case.material_names() != case.material_names() {
        return refuse("the materials are not the same; use each in both states");
    }
    for (number, material) in case.materials().iter().enumerate() {
        if material.random_field().is_some()
            && !covers(method.cells(number), state_method.cells(number))
        {
            let name = &material.name;
            return refuse(&format!(
                "\"{name}\" is needed where the study draws no field for it; a state may not add ground, or move the slices of a given surface"
            ));
        }
    }
    moved_entry(case, &state.case).map_or(Ok(()), |entry| {
        refuse(&format!(
            "{entry} is random, and is not where the study has it; keep the list's order, and give a size of 0 to what was absent"
        ))
    })
}

/// A permanent load or a support has its draw by its place in its list, and so must be the same one in both states.
fn moved_entry(case: &Case, other: &Case) -> Option<String> {
    let entry =
        |name: &str| format!("slope.{}", name.split('.').take(2).collect::<Vec<_>>().join("."));
    let has_moved = |entry: &String| {
        let place =
            |case: &Case| ["x", "z", "line"].map(|key| case.typed_at(&format!("{entry}.{key}")).1);
        place(case) != place(other)
    };
    other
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
