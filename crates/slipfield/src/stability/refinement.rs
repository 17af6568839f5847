//! The factor of safety on finer and finer meshes.

use rayon::prelude::*;
use serde::Serialize;
use slipfield_methods::{self as methods, MeshCache, Remeshing, StabilityMethod};
use slipfield_notes::Error;
use slipfield_run::mesh_error::PowerLaw;
use slipfield_study::Problem;

use super::{bare_at_mean, for_mean_values};
use crate::Study;

/// The study's own mesh, and finer ones with about twice the elements each.
const MESHES: i32 = 4;
/// The interval of the extrapolation covers errors of these orders.
const ORDERS: [f64; 2] = [0.7, 2.0];
/// FS has not settled into a line if it strays from one by this share of its whole change, and by more
/// than this share of itself.
const STRAY_SHARE: f64 = 0.25;
const NOISE: f64 = 0.002;

/// The factor of safety on one mesh.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Refinement {
    /// The root of a typical element's area.
    pub element_size: f64,
    /// The number of elements.
    pub elements: usize,
    /// The factor of safety at the mean values.
    pub fs: f64,
    /// The failure mode.
    pub mode: &'static str,
}

/// The factor of safety on successively finer meshes, as far as the limit on elements allows.
pub fn refine(study: &Study) -> Result<Vec<Refinement>, Error> {
    let case = &for_mean_values(study.0.base());
    let own = methods::build(case, &mut MeshCache::default())?;
    let solve = |method: &dyn StabilityMethod| {
        let cause = "only a study by finite elements has a mesh to refine";
        let elements = method
            .discretisation()
            .ok_or_else(|| case.error(Problem::new(&["analysis", "method"], cause)))?;
        let found = bare_at_mean(case, method)?;
        Ok(Refinement {
            element_size: elements.section().element_size,
            elements: elements.count(),
            fs: found.fs,
            mode: found.mode.name(),
        })
    };
    let finer = |step: i32| {
        let own = own.discretisation()?;
        own.remeshed(Remeshing::Scaled(own.doubling_ratio().powi(-step)), false)
    };
    let on_mesh =
        |step: i32| if step == 0 { Some(solve(&*own)) } else { Some(solve(&*finer(step)?)) };
    // Two solids at once might not fit in memory.
    let together = if own.solid().is_some() { MESHES as usize } else { 1 };
    (0..MESHES).into_par_iter().with_min_len(together).filter_map(on_mesh).collect()
}

/// The factor of safety on a very fine mesh. It serialises as `slipfield fs --refine --json` prints it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Extrapolation {
    /// The FS on a very fine mesh, for an error in proportion to the element size.
    pub fs_refined: f64,
    /// The least that `fs_refined` may be, for errors of orders from 0.7 to 2, and with the meshes' scatter.
    pub fs_refined_low: f64,
    /// The most that `fs_refined` may be, for errors of orders from 0.7 to 2, and with the meshes' scatter.
    pub fs_refined_high: f64,
    /// Whether the meshes bear that order out.
    #[serde(skip)]
    pub is_first_order: bool,
}

/// Extrapolates from what [`refine`] gave, by least squares; none with fewer than two meshes.
pub fn extrapolate(meshes: &[Refinement]) -> Option<Extrapolation> {
    let [own, .., finest] = meshes else { return None };
    let points: Vec<[f64; 2]> = meshes.iter().map(|mesh| [mesh.element_size, mesh.fs]).collect();
    let PowerLaw { limit: fs, largest_residual: stray } = PowerLaw::fit(&points, 1.0);
    let others = ORDERS.map(|order| PowerLaw::fit(&points, order).limit);
    let margin = 2.0 * stray + NOISE * finest.fs;
    Some(Extrapolation {
        fs_refined: fs,
        fs_refined_low: others[0].min(others[1]) - margin,
        fs_refined_high: others[0].max(others[1]) + margin,
        is_first_order: meshes.len() > 2
            && stray <= (STRAY_SHARE * (own.fs - finest.fs).abs()).max(NOISE * own.fs),
    })
}
