//! The time and memory of a run in three dimensions, where even to set it up may take minutes. A coarser
//! stand-in is timed, and its times are scaled by the counts of operations.

use slipfield_methods::{self as methods, MeshCache, StabilityMethod};
use slipfield_notes::Error;
use slipfield_reliability::Workers;
use slipfield_run::mesh_error::{self, other_meshes};
use slipfield_run::setup;
use slipfield_solid::Size;
use slipfield_study::Case;

/// About so many bricks are timed.
const STAND_IN_BRICKS: f64 = 500.0;
/// Iterations grow as this power of the number of bricks.
const ITERATION_GROWTH: f64 = 0.2;
/// A typical realisation's iterations.
const ITERATIONS: f64 = 100.0;
/// A multiply-add of the factorisation takes about this share of the time of one on all the lanes.
const FACTORISATION_COST: f64 = 0.25;
/// The realisations of the pilot that finds those near failure.
const PILOT_REALISATIONS: f64 = 160.0;

pub struct Scaling {
    pub stand_in: Case,
    /// Setting up, a realisation, and measuring the mesh's error. The second is against one of the
    /// stand-in's, and the others against one that it solves in full.
    pub costs: [f64; 3],
}

impl Scaling {
    /// A stand-in for a case with this `method`; none in plane strain.
    pub fn new(
        case: &Case,
        method: &dyn StabilityMethod,
        workers: &Workers,
    ) -> Result<Option<Self>, Error> {
        let Some(own) = size(method) else { return Ok(None) };
        let mut stand_in = coarsened(case, (own.1 / STAND_IN_BRICKS).max(1.0));
        // A thin or a small material may need the study's own mesh.
        let timed = methods::build(&stand_in.steady_case(), &mut MeshCache::default())
            .ok()
            .and_then(|method| size(&*method));
        let (timed, timed_count) = timed.unwrap_or_else(|| {
            stand_in = case.clone();
            own
        });
        let each = |(size, count): (Size, f64)| {
            size.iteration() / timed.iteration() * (count / timed_count).powf(ITERATION_GROWTH)
        };
        let lanes = methods::instruction_set()?.lanes() as f64;
        let threads = workers.install(rayon::current_num_threads) as f64;
        // The mean soil has one lane of one thread.
        let set_up = |mesh: (Size, f64)| {
            lanes
                * (threads * each(mesh)
                    + FACTORISATION_COST * mesh.0.set_up() / (ITERATIONS * timed.iteration()))
        };
        let others = other_meshes(method).into_iter().filter_map(|(_, method)| size(&*method));
        let measuring: f64 =
            others.map(|mesh| set_up(mesh) + mesh_error::REALISATIONS as f64 * each(mesh)).sum();
        Ok(Some(Self {
            stand_in,
            costs: [set_up(own), each(own), measuring + PILOT_REALISATIONS * each(own)],
        }))
    }
}

/// The method of a case in three dimensions, meshed and no more; none in plane strain.
pub fn method(case: &Case) -> Result<Option<Box<dyn StabilityMethod>>, Error> {
    case.extrusion()
        .map(|_| methods::build(&case.steady_case(), &mut MeshCache::default()))
        .transpose()
}

/// The memory of a run, with any mesh that measures its error.
pub fn bytes(case: &Case, method: &dyn StabilityMethod, workers: &Workers) -> Result<usize, Error> {
    let threads = workers.install(rayon::current_num_threads);
    let others = case.measures_mesh_error().then(|| other_meshes(method)).into_iter().flatten();
    let of_others = others.filter_map(|(_, other)| other.solid()?.bytes(threads, 1).ok()).max();
    Ok(setup::solid_bytes(case, method, threads)? + of_others.unwrap_or(0))
}

/// A solid's size, with its number of bricks.
fn size(method: &dyn StabilityMethod) -> Option<(Size, f64)> {
    method.solid().map(|solid| (solid.size(), solid.bricks().count() as f64))
}

/// The case with about so many `times` fewer bricks.
fn coarsened(case: &Case, times: f64) -> Case {
    let Some((section, analysis)) = case.section().zip(case.elements()).filter(|_| times > 1.0)
    else {
        return case.clone();
    };
    let factor = times.cbrt().min(section.slope.height() / 2.0 / analysis.element_size);
    let length = times / (factor * factor) * analysis.element_length;
    case.with_sizes(factor * analysis.element_size, Some(length))
}
