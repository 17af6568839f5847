//! One slope on one mesh, ready for any number of flows.

use slipfield_lanes::{Fronts, InstructionSet};
use slipfield_mesh::Mesh;
use slipfield_slope::{Hydraulics, Pond, Seepage, Series, Slope};

use crate::boundary::{Boundaries, BoundaryError};
use crate::network::Network;

/// No soil is taken as tighter than this share of the most pervious, past which `f64` would lose it.
const LEAST_PERMEABILITY: f64 = 1e-12;

/// A slope's network and boundary conditions, ready for any number of flows. Threads share one domain.
pub struct Domain {
    pub(crate) slope: Slope,
    pub(crate) seepage: Seepage,
    pub(crate) network: Network,
    pub(crate) boundaries: Boundaries,
    pub(crate) fronts: Fronts,
    pub(crate) element_size: f64,
    pub(crate) instruction_set: InstructionSet,
}

/// What differs from one realisation's flow to the next.
#[derive(Debug, Clone, Default)]
pub struct Draw {
    /// The saturated permeability of each element.
    pub permeability: Vec<f32>,
    /// How far each of [`Seepage::series`] is above its mean; empty if none is.
    pub rises: Vec<f64>,
}

/// The boundaries' values at one time.
#[derive(Clone)]
pub struct Forcing {
    /// The level of each known head.
    pub levels: Vec<f64>,
    pub rain: f64,
}

impl Domain {
    /// Builds the network of a mesh, given the `soils` of its materials.
    pub fn new(
        slope: &Slope,
        seepage: &Seepage,
        mesh: &Mesh,
        soils: &[Hydraulics],
        instruction_set: InstructionSet,
    ) -> Result<Self, BoundaryError> {
        let network = Network::new(mesh, soils, slope.height(), !seepage.times.is_empty());
        let edges: Vec<[u32; 2]> = network.links.iter().map(|link| link.nodes).collect();
        Ok(Self {
            slope: slope.clone(),
            seepage: seepage.clone(),
            boundaries: Boundaries::new(slope, seepage, mesh, &network)?,
            fronts: Fronts::new(network.nodes().len(), &edges),
            network,
            element_size: mesh.element_size,
            instruction_set,
        })
    }

    /// How many heads are solved for.
    pub fn node_count(&self) -> usize {
        self.network.nodes().len()
    }

    pub(crate) fn forcing(&self, time: f64, rises: &[f64]) -> Forcing {
        let risen = |(number, series): (usize, &Series)| {
            series.at(time) + rises.get(number).unwrap_or(&0.0)
        };
        let mut levels: Vec<f64> = self.seepage.series().enumerate().map(risen).collect();
        Forcing { rain: levels.pop().unwrap_or(0.0).max(0.0), levels }
    }

    /// The pond of each head that stands on the ground, in their order.
    pub(crate) fn ponds(&self, forcing: &Forcing) -> Vec<Pond> {
        let heads = self.seepage.heads.iter().zip(&forcing.levels);
        heads.filter_map(|(head, &level)| Some(Pond { x: head.pond()?, level })).collect()
    }

    /// The transmissibility of each link.
    pub(crate) fn transmissibilities(&self, permeability: &[f32]) -> Vec<f64> {
        let least =
            LEAST_PERMEABILITY * f64::from(permeability.iter().copied().fold(0.0, f32::max));
        let part = |(element, weight): (u32, f64)| {
            f64::from(permeability[element as usize]).max(least) * weight
        };
        self.network.links.iter().map(|link| part(link.parts[0]) + part(link.parts[1])).collect()
    }
}
