//! The boundary conditions of plane strain: a fixed base, and sides on rollers.

use slipfield_mesh::{Boundary, Mesh};

/// Whether the x and the y degree of freedom (dof) of each node are fixed.
pub fn fixed_dofs(mesh: &Mesh) -> Vec<[bool; 2]> {
    let restraint = |boundary: &Option<Boundary>| match boundary {
        Some(Boundary::Base) => [true, true],
        Some(Boundary::Left | Boundary::Right) => [true, false],
        Some(Boundary::Ground) | None => [false, false],
    };
    mesh.boundaries.iter().map(restraint).collect()
}
