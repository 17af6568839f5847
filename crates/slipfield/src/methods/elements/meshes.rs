//! Meshing, which the points of a sweep can often share.

use std::sync::Arc;

use slipfield_fem::{Mesh, MeshError};
use slipfield_slope::Slope;
use slipfield_study::{Problem, SlopeCase};

/// Keeps the latest mesh, for as long as the slope and the element size stay the same.
#[derive(Default)]
pub struct MeshCache(Option<Meshed>);

struct Meshed {
    slope: Slope,
    element_size: f64,
    mesh: Arc<Mesh>,
}

impl MeshCache {
    pub(super) fn mesh(
        &mut self,
        section: &SlopeCase,
        element_size: f64,
    ) -> Result<Arc<Mesh>, Problem> {
        if let Some(latest) = &self.0
            && latest.element_size == element_size
            && latest.slope == section.slope
        {
            return Ok(latest.mesh.clone());
        }
        let mesh =
            Arc::new(Mesh::new(&section.slope, element_size).map_err(|error| match error {
                MeshError::LostMaterial { material } => {
                    Problem::new(&["materials", &section.materials[material].name], error)
                }
                _ => Problem::new(&["analysis", "element_size"], error),
            })?);
        self.0 = Some(Meshed { slope: section.slope.clone(), element_size, mesh: mesh.clone() });
        Ok(mesh)
    }
}
