//! Solves the same realisations on the meshes that are finer and coarser than a model's own.

use std::sync::Arc;

use rayon::prelude::*;
use slipfield_field::Cells;
use slipfield_reliability::{Input, Placement, Trial};
use slipfield_store::{PilotTrial, Status};
use slipfield_study::Case;

use super::extrapolation::Solved;
use crate::logbook::Logbook;
use crate::methods::{self, Finding, MeshCache, RealisationQueue, Remeshing, StabilityMethod};
use crate::model::Model;
use crate::realisation::Realisation;
use crate::sampler::{Sampler, SetSamplers};

/// The change in FS varies by about a third of itself, so these fix its mean to 6%.
pub const REALISATIONS: usize = 32;
/// Enough to fill the widest lanes.
const BATCH: usize = 16;
/// A mesh with more elements than this is not subdivided, but compared with two coarser ones.
const MOST_SUBDIVIDED: usize = 10_000;
/// The same for bricks, of which there are then eight times as many.
const MOST_SUBDIVIDED_BRICKS: usize = 1500;

/// It owns all that it needs, so that a stop can leave it behind.
pub struct OtherMeshes {
    case: Case,
    /// Of the model itself.
    inputs: Vec<Input>,
    samplers: SetSamplers,
    cells: Vec<Option<Cells>>,
    /// Each with its element size, as a share of the model's.
    methods: Vec<(f64, Arc<dyn StabilityMethod>)>,
}

/// A finer and a coarser one, or two coarser ones where a finer would be too large or would not fit.
pub fn other_meshes(own: &dyn StabilityMethod) -> Vec<(f64, Arc<dyn StabilityMethod>)> {
    let most = if own.solid().is_some() { MOST_SUBDIVIDED_BRICKS } else { MOST_SUBDIVIDED };
    let is_small = methods::element_count(own).is_some_and(|count| count <= most);
    let remeshed = |size: f64| {
        let remeshing = if size < 1.0 { Remeshing::Subdivided } else { Remeshing::Scaled(size) };
        Some((size, own.remeshed(remeshing, true)?.into()))
    };
    let finer = is_small.then(|| remeshed(0.5)).flatten();
    finer.or_else(|| remeshed(4.0)).into_iter().chain(remeshed(2.0)).collect()
}

impl Solved {
    /// The mean soil alone, on a mesh of this share of the study's size.
    pub fn of_mean(size: f64, case: &Case, method: &dyn StabilityMethod) -> Option<Self> {
        let found = method.solve(&Realisation::mean(case)).ok()?;
        Some(Self::new(size, vec![(found.fs, found.status == Status::Converged)]))
    }
}

impl OtherMeshes {
    /// It meshes them, and solves nothing.
    pub fn new(model: &Model) -> Self {
        Self::with(model, other_meshes(&*model.method))
    }

    /// For a search by slices: the finite elements that check it, and those of twice the size.
    pub fn by_elements(model: &Model) -> Option<Self> {
        let anew = || {
            Some(methods::build(&model.case.by_elements()?, &mut MeshCache::default()).ok()?.into())
        };
        let elements = model.method.by_elements().or_else(anew)?;
        let coarser =
            elements.remeshed(Remeshing::Scaled(2.0), true).map(|method| (2.0, method.into()));
        Some(Self::with(model, [(1.0, elements)].into_iter().chain(coarser).collect()))
    }

    /// The mean soil on each. A mesh that cannot be solved is left out.
    pub fn solve_mean(&self, logbook: &Logbook) -> Vec<Solved> {
        let solve = |(size, method): &(f64, Arc<dyn StabilityMethod>)| {
            let key = Logbook::key(*size, &[]);
            let anew = || {
                let found = method.solve(&Realisation::mean(&self.case)).ok()?;
                Some(logged(key, 1.0, &found, logbook))
            };
            Some(Solved::new(*size, vec![earlier(key, logbook).or_else(anew)?]))
        };
        self.methods.par_iter().filter_map(solve).collect()
    }

    fn with(model: &Model, methods: Vec<(f64, Arc<dyn StabilityMethod>)>) -> Self {
        let Model { case, method: own, .. } = model;
        Self {
            case: case.clone(),
            inputs: model.sampler.inputs().into(),
            samplers: model.sampler.set_samplers(),
            cells: (0..case.material_names().len()).map(|material| own.cells(material)).collect(),
            methods,
        }
    }

    /// A mesh that cannot be solved is left out.
    pub fn solve(&self, placements: &[Placement], logbook: &Logbook) -> Vec<Solved> {
        let solve = |(size, method): &(f64, Arc<dyn StabilityMethod>)| {
            self.solve_on(*size, &**method, placements, logbook)
        };
        self.methods.par_iter().filter_map(solve).collect()
    }

    fn solve_on(
        &self,
        size: f64,
        method: &dyn StabilityMethod,
        placements: &[Placement],
        logbook: &Logbook,
    ) -> Option<Solved> {
        let (first, cells) =
            (|material: usize| self.cells[material].clone(), |material| method.cells(material));
        let build = if size < 1.0 { Sampler::carried } else { Sampler::averaged };
        let sampler = build(&self.case, &self.samplers, &first, &cells).ok()?;
        let normals = |place: usize| placements[place].carried(&self.inputs, sampler.inputs());
        let keys: Vec<u64> =
            (0..placements.len()).map(|place| Logbook::key(size, &normals(place))).collect();
        let mut results: Vec<Option<Outcome>> =
            keys.iter().map(|&key| earlier(key, logbook)).collect();
        let missing: Vec<usize> =
            (0..keys.len()).filter(|&place| results[place].is_none()).collect();
        let solve = |places: &[usize]| {
            let trials = places
                .iter()
                .map(|&place| (keys[place], sampler.realisation_of(&normals(place))))
                .collect();
            let mut batch = Batch { trials, results: Vec::new(), logbook };
            method.drain(&mut batch).ok().map(|()| batch.results)
        };
        let batches: Vec<_> = missing.par_chunks(BATCH).map(solve).collect::<Option<_>>()?;
        missing.into_iter().zip(batches.concat()).for_each(|(place, found)| results[place] = found);
        Some(Solved::new(size, results.into_iter().collect::<Option<_>>()?))
    }
}

/// An FS, and whether it converged.
type Outcome = (f64, bool);

fn earlier(key: u64, logbook: &Logbook) -> Option<Outcome> {
    logbook.earlier(key).map(|trial| (trial.fs, trial.is_converged))
}

fn logged(key: u64, model_factor: f64, finding: &Finding, logbook: &Logbook) -> Outcome {
    let fs = model_factor * finding.fs;
    let is_converged = finding.status == Status::Converged;
    logbook.add(PilotTrial { key, fs, is_converged, plane: None });
    (fs, is_converged)
}

/// Realisations that one thread solves together. Each is logged as soon as it ends.
struct Batch<'a> {
    /// Each with its key in the logbook.
    trials: Vec<(u64, Realisation)>,
    /// One for each that has been started.
    results: Vec<Option<Outcome>>,
    logbook: &'a Logbook,
}

impl RealisationQueue for Batch<'_> {
    fn next(&mut self) -> Option<(Trial, &Realisation)> {
        let id = self.results.len();
        let (_, realisation) = self.trials.get(id)?;
        self.results.push(None);
        Some((Trial { is_rough: true, ..Trial::new(id as u64) }, realisation))
    }

    fn finish(&mut self, id: u64, finding: Finding) {
        let (key, realisation) = &self.trials[id as usize];
        self.results[id as usize] =
            Some(logged(*key, realisation.model_factor, &finding, self.logbook));
    }

    fn is_cancelled(&self) -> bool {
        false
    }
}
