//! Solves the same realisations on the meshes that are finer and coarser than a model's own.

use std::sync::Arc;

use rayon::prelude::*;
use slipfield_field::Cells;
use slipfield_methods::{
    self as methods, Finding, MeshCache, Realisation, Remeshing, StabilityMethod,
};
use slipfield_model::{Model, Sampler, SetSamplers};
use slipfield_outcome::Status;
use slipfield_reliability::{Input, Placement, Trial};
use slipfield_store::PilotTrial;
use slipfield_study::Case;

use super::extrapolation::Solved;
use crate::pilot_log::PilotLog;

/// How many realisations measure the error. The change in FS varies by about a third of itself, so these fix its mean to 6%.
pub const REALISATIONS: usize = 32;
/// Enough to fill the widest lanes.
const BATCH: usize = 16;

/// It owns all that it needs, so that a stop can leave it behind.
pub struct OtherMeshes {
    case: Case,
    /// The inputs of the model itself.
    inputs: Vec<Input>,
    samplers: SetSamplers,
    cells: Vec<Option<Cells>>,
    /// Each with its element size, as a share of the model's.
    methods: Vec<(f64, Arc<dyn StabilityMethod>)>,
}

/// A method on a finer and a coarser mesh, or on two coarser ones where a finer would be too large or
/// would not fit. Each comes with its element size, as a share of the method's own.
pub fn other_meshes(method: &dyn StabilityMethod) -> Vec<(f64, Arc<dyn StabilityMethod>)> {
    let Some(own) = method.discretisation() else { return Vec::new() };
    let remeshed = |size: f64| {
        let remeshing = if size < 1.0 { Remeshing::Subdivided } else { Remeshing::Scaled(size) };
        Some((size, own.remeshed(remeshing, true)?.into()))
    };
    let finer = own.is_cheap_to_subdivide().then(|| remeshed(0.5)).flatten();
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
        let elements = model.method.checking_elements().or_else(anew)?;
        let coarser = elements
            .discretisation()?
            .remeshed(Remeshing::Scaled(2.0), true)
            .map(|method| (2.0, method.into()));
        Some(Self::with(model, [(1.0, elements)].into_iter().chain(coarser).collect()))
    }

    /// The mean soil on each. A mesh that cannot be solved is left out.
    pub fn solve_mean(&self, pilot_log: &PilotLog) -> Vec<Solved> {
        let solve = |(size, method): &(f64, Arc<dyn StabilityMethod>)| {
            let key = PilotLog::key(*size, &[]);
            let anew = || {
                let found = method.solve(&Realisation::mean(&self.case)).ok()?;
                Some(logged(key, 1.0, &found, pilot_log))
            };
            Some(Solved::new(*size, vec![earlier(key, pilot_log).or_else(anew)?]))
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
    pub fn solve(&self, placements: &[Placement], pilot_log: &PilotLog) -> Vec<Solved> {
        let solve = |(size, method): &(f64, Arc<dyn StabilityMethod>)| {
            self.solve_on(*size, &**method, placements, pilot_log)
        };
        self.methods.par_iter().filter_map(solve).collect()
    }

    fn solve_on(
        &self,
        size: f64,
        method: &dyn StabilityMethod,
        placements: &[Placement],
        pilot_log: &PilotLog,
    ) -> Option<Solved> {
        let first = |material: usize| self.cells[material].clone();
        let cells = |material| method.cells(material);
        let build = if size < 1.0 { Sampler::carried } else { Sampler::averaged };
        let sampler = build(&self.case, &self.samplers, &first, &cells).ok()?;
        let normals = |place: usize| placements[place].carried(&self.inputs, sampler.inputs());
        let keys: Vec<u64> =
            (0..placements.len()).map(|place| PilotLog::key(size, &normals(place))).collect();
        let mut results: Vec<Option<Solution>> =
            keys.iter().map(|&key| earlier(key, pilot_log)).collect();
        let missing: Vec<usize> =
            (0..keys.len()).filter(|&place| results[place].is_none()).collect();
        let solve = |places: &[usize]| {
            let realisations: Vec<Realisation> =
                places.iter().map(|&place| sampler.realisation_of(&normals(place))).collect();
            let mut found = vec![None; places.len()];
            // Each is logged as soon as it ends, so that a stop loses none.
            let mut finish = |own: usize, finding: Finding| {
                found[own] = Some(logged(
                    keys[places[own]],
                    realisations[own].model_factor,
                    &finding,
                    pilot_log,
                ));
            };
            let asked = |_| Trial { is_rough: true, ..Trial::new(0) };
            methods::solve_in_turn(method, &realisations, &asked, &|| false, &mut finish).ok()?;
            Some(found)
        };
        let batches: Vec<_> = missing.par_chunks(BATCH).map(solve).collect::<Option<_>>()?;
        missing.into_iter().zip(batches.concat()).for_each(|(place, found)| results[place] = found);
        Some(Solved::new(size, results.into_iter().collect::<Option<_>>()?))
    }
}

/// An FS, and whether it converged.
type Solution = (f64, bool);

fn earlier(key: u64, pilot_log: &PilotLog) -> Option<Solution> {
    pilot_log.earlier(key).map(|trial| (trial.fs, trial.is_converged))
}

fn logged(key: u64, model_factor: f64, finding: &Finding, pilot_log: &PilotLog) -> Solution {
    let fs = model_factor * finding.fs;
    let is_converged = finding.status == Status::Converged;
    pilot_log.add(PilotTrial { key, fs, is_converged, plane: None });
    (fs, is_converged)
}
