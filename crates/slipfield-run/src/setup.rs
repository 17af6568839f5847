//! What setting a case up shows before anything is solved: whether it can run, its mesh and its warnings.

use std::num::NonZeroUsize;

use slipfield_mesh::Mesh;
use slipfield_methods::{self as methods, MeshCache, StabilityMethod};
use slipfield_model::{check_state, sides, warnings};
use slipfield_notes::{Error, Noted};
use slipfield_store::{MeshTables, Setup, SlabTables};
use slipfield_study::Case;

use crate::{estimators, hazard, threads};

/// Finds what reading the study could not, before anything is written.
pub fn check_all(cases: &[Case], threads: Option<NonZeroUsize>) -> Result<(), Error> {
    hazard::check(cases)?;
    let mut meshes = MeshCache::default();
    for case in cases {
        case.check_meaning()?;
        let method = methods::build(&case.steady_case(), &mut meshes)?;
        solid_bytes(case, &*method, threads::count(threads).get())?;
        estimators::of(case).check(case, &*method).map_err(|problem| case.error(problem))?;
        for state in case.states()? {
            let own_method = methods::build(&state.case.steady_case(), &mut meshes)
                .map_err(|error| case.error_in(&state, error.cause()))?;
            check_state(case, &*method, &state, &*own_method)?;
        }
    }
    Ok(())
}

/// The memory of a run in three dimensions, which is refused if there is less; otherwise zero.
pub fn solid_bytes(
    case: &Case,
    method: &dyn StabilityMethod,
    threads: usize,
) -> Result<usize, Error> {
    // Each state, and an earthquake's record, has a factor of its own.
    let Some(elements) = method.discretisation() else { return Ok(0) };
    let copies = 1 + case.states()?.len() + usize::from(case.shaking.is_some());
    let bytes = elements.bytes(threads, copies);
    Ok(bytes.map_err(|problem| case.error(problem))?)
}

/// A case's setup and its mesh, as the journal and the results file keep them.
pub fn describe(case: &Case, method: &dyn StabilityMethod) -> (Setup, Option<MeshTables>) {
    let mesh = method.mesh().map(|mesh| tables(mesh, method, case));
    (
        Setup { has_mesh: mesh.is_some(), extension: sides::added(case), ..Setup::default() }
            .noting(warnings::of_random_case(case, method)),
        mesh,
    )
}

/// A `mesh` of a method's section, with any slabs, as a file keeps it.
pub fn tables(mesh: &Mesh, method: &dyn StabilityMethod, case: &Case) -> MeshTables {
    let slabs = method.solid().map(|solid| {
        let bricks = solid.bricks();
        SlabTables {
            stations: bricks.stations.clone(),
            materials: bricks.materials().map(|material| material as u8).collect(),
        }
    });
    MeshTables {
        slabs,
        nodes: mesh.nodes.clone(),
        elements: mesh.elements.clone(),
        materials: mesh.materials.iter().map(|&material| material as u8).collect(),
        material_names: case.material_names(),
    }
}
