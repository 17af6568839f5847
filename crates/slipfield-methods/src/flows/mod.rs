//! A case's seepage on one mesh: the flow in the mean soil, and the way to any other.

mod turns;
mod warnings;

use std::sync::Arc;

use slipfield_fem::InstructionSet;
use slipfield_mesh::{Grading, MAX_ELEMENTS, Mesh, MeshError};
use slipfield_notes::Note;
use slipfield_seepage::{BoundaryError, Domain, Draw, Flow, State};
use slipfield_slope::{Property, Seepage, Water};
use slipfield_study::{Problem, SlopeCase};

pub use turns::event_times;
pub use warnings::NOT_CONVERGED;

/// Where a study gives its seepage.
pub const SEEPAGE_KEYS: [&str; 3] = ["slope", "water", "seepage"];

/// A case's seepage, set up on one mesh.
pub struct Flows {
    /// The equations of flow, with their boundaries.
    pub domain: Domain,
    /// The mesh on which the flow is found.
    pub mesh: Arc<Mesh>,
    /// The boundaries, with all the times at which it is found.
    pub seepage: Seepage,
    /// The times that the study asks for.
    pub(crate) reported_times: Vec<f64>,
    pub(crate) mean_draw: Draw,
    /// The flow in the mean soil.
    pub mean: Arc<Flow>,
    /// The study's water, which lacks only what a flow gives.
    bare: Water,
}

impl Flows {
    /// Solves the mean flow, on a mesh that follows the flow alone.
    pub fn new(
        section: &SlopeCase,
        seepage: &Seepage,
        instruction_set: InstructionSet,
    ) -> Result<Self, Problem> {
        let slope = &section.slope;
        let size = section.groundwater.element_size;
        let foci = if section.groundwater.is_graded {
            slipfield_seepage::foci(slope, seepage)
        } else {
            Vec::new()
        };
        let mesh = Mesh::graded(slope, size, &Grading { foci, floors: Vec::new() }, MAX_ELEMENTS)
            .or_else(|_| Mesh::new(slope, size));
        let flows = Self::on_mesh(
            section,
            seepage,
            mesh.map_err(|error| mesh_problem(section, &error))?.into(),
            instruction_set,
        )?;
        warnings::check_sides(section, &flows.mean)
            .map_err(|problem| problem.under(&SEEPAGE_KEYS))?;
        Ok(flows)
    }

    pub(crate) fn on_mesh(
        section: &SlopeCase,
        seepage: &Seepage,
        mesh: Arc<Mesh>,
        instruction_set: InstructionSet,
    ) -> Result<Self, Problem> {
        let soils: Vec<_> =
            section.materials.iter().map(|material| material.model.hydraulics).collect();
        let domain = Domain::new(&section.slope, seepage, &mesh, &soils, instruction_set)
            .map_err(|error| located(section, &error))?;
        let permeability = |&material: &usize| {
            section.materials[material].model.mean(Property::Permeability) as f32
        };
        let mean_draw = Draw {
            permeability: mesh.materials.iter().map(permeability).collect(),
            rises: Vec::new(),
        };
        Ok(Self {
            mean: domain.solve(&mean_draw, None, false).into(),
            bare: section.slope.conditions.water.clone().unwrap_or_default(),
            seepage: seepage.clone(),
            reported_times: section
                .slope
                .conditions
                .seepage
                .as_ref()
                .map_or(Vec::new(), |typed| typed.times.clone()),
            domain,
            mesh,
            mean_draw,
        })
    }

    /// The slope's water in one state of a flow.
    pub fn water(&self, state: &State) -> Water {
        Water { ponds: state.ponds.clone(), heads: Some(state.heads.clone()), ..self.bare.clone() }
    }

    /// The slope's water in each state of a flow.
    pub fn waters(&self, flow: &Flow) -> Vec<Arc<Water>> {
        flow.states.iter().map(|state| self.water(state).into()).collect()
    }

    /// What an engineer should know of the flow in the mean soil.
    pub fn warnings(&self, section: &SlopeCase) -> Vec<Note> {
        warnings::of_flow(section, &self.seepage, &self.mean, &self.waters(&self.mean))
    }
}

/// Says which key of a study is at fault.
pub fn mesh_problem(section: &SlopeCase, error: &MeshError) -> Problem {
    match error {
        MeshError::LostMaterial { material } => {
            Problem::new(&["materials", &section.materials[*material].name], error)
        }
        _ => Problem::new(&["analysis", "element_size"], error),
    }
}

fn located(section: &SlopeCase, error: &BoundaryError) -> Problem {
    let paths = &section.groundwater.head_paths;
    let (path, cause) = match *error {
        BoundaryError::NoHead => (Vec::new(), error.to_string()),
        BoundaryError::Contradiction { heads: [first, second], .. } => {
            (paths[second].clone(), format!("{error}; the other is {}", paths[first].join(".")))
        }
        BoundaryError::DrownedDrain { drain, .. } | BoundaryError::LostDrain(drain) => {
            (vec!["drains".into(), drain.to_string()], error.to_string())
        }
        BoundaryError::LostHead(head) => (paths[head][..2].into(), error.to_string()),
    };
    Problem { path, cause }.under(&SEEPAGE_KEYS)
}
