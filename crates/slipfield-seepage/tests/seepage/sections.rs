//! Sections for the tests of flow.

#![allow(clippy::unwrap_used, reason = "a test may panic")]

use slipfield_fem::InstructionSet;
use slipfield_mesh::{Grading, MAX_ELEMENTS, Mesh};
use slipfield_seepage::{Domain, Draw, Flow, foci};
use slipfield_slope::{
    Hydraulics, KnownHead, Layer, Place, Point, Polyline, Retention, RetentionCurve, Seepage,
    Series, Slope, Zone,
};

#[derive(Clone)]
pub struct Section {
    pub slope: Slope,
    pub seepage: Seepage,
    /// Each material's permeability and hydraulics.
    pub soils: Vec<(f32, Hydraulics)>,
}

pub fn soil(curve: RetentionCurve) -> Hydraulics {
    Hydraulics { retention: Retention { curve, ..Retention::default() }, ..Hydraulics::default() }
}

impl Section {
    /// One soil with a permeability of one, and sealed sides.
    pub fn new(ground: &[Point], base: f64) -> Self {
        let slope = Slope::new(
            Polyline::new(ground).unwrap(),
            base,
            vec![Layer { material: 0, top: None }],
        )
        .unwrap();
        let seepage = Seepage {
            is_whole_event: false,
            open_sides: [true; 2],
            heads: Vec::new(),
            drains: Vec::new(),
            sealed_ground: Vec::new(),
            sealed_sides: [true; 2],
            rain: Series::constant(0.0),
            times: Vec::new(),
            tolerance: Seepage::TOLERANCE,
            iteration_ceiling: Seepage::ITERATION_CEILING,
        };
        Self { slope, seepage, soils: vec![(1.0, Hydraulics::default())] }
    }

    pub fn block(width: f64, height: f64) -> Self {
        Self::new(&[[0.0, height], [width, height]], 0.0)
    }

    pub fn head(self, place: Place, level: f64) -> Self {
        self.varying_head(place, &[[0.0, level]])
    }

    pub fn varying_head(mut self, place: Place, level: &[[f64; 2]]) -> Self {
        if let Place::Side(side) = place {
            self.seepage.sealed_sides[side] = false;
        }
        self.seepage.heads.push(KnownHead { place, level: Series(level.into()) });
        self
    }

    pub fn covered(mut self) -> Self {
        self.seepage.sealed_ground.push([-1e9, 1e9]);
        self
    }

    pub fn zone(mut self, polygon: &[Point], permeability: f32) -> Self {
        self.slope.zones.push(Zone::new(self.soils.len(), polygon).unwrap());
        self.soils.push((permeability, self.soils[0].1));
        self
    }

    pub fn meshed(&self, size: f64) -> (Mesh, Domain, Draw) {
        self.on_mesh(size, &Grading::default())
    }

    fn on_mesh(&self, size: f64, grading: &Grading) -> (Mesh, Domain, Draw) {
        let mut slope = self.slope.clone();
        slope.conditions.seepage = Some(self.seepage.clone());
        let mesh = Mesh::graded(&slope, size, grading, MAX_ELEMENTS).unwrap();
        let soils: Vec<Hydraulics> = self.soils.iter().map(|soil| soil.1).collect();
        let domain =
            Domain::new(&slope, &self.seepage, &mesh, &soils, InstructionSet::available()[0])
                .unwrap();
        let draw = Draw {
            permeability: mesh.materials.iter().map(|&material| self.soils[material].0).collect(),
            rises: Vec::new(),
        };
        (mesh, domain, draw)
    }

    pub fn flow(&self, size: f64) -> Flow {
        sound_flow(self.meshed(size))
    }

    pub fn graded_flow(&self, size: f64) -> Flow {
        sound_flow(
            self.on_mesh(
                size,
                &Grading { foci: foci(&self.slope, &self.seepage), floors: Vec::new() },
            ),
        )
    }
}

/// Solves a flow, which must converge and balance to 0.1%.
fn sound_flow((_, domain, draw): (Mesh, Domain, Draw)) -> Flow {
    let flow = domain.solve(&draw, None, false);
    assert!(
        flow.is_converged && flow.imbalance.abs() < 1e-3,
        "{} after {}",
        flow.imbalance,
        flow.iterations
    );
    flow
}
