//! What is found for one realisation.

use slipfield_mesh::Boundary;
use slipfield_slope::geometry::{between, cross, distance, minus};
use slipfield_slope::{HeadField, Point, Pond};

use crate::boundary::{Constraint, OpenSide};
use crate::domain::{Domain, Forcing};
use crate::newton::{Newton, in_and_out};

/// A flow, steady or in time.
#[derive(Default)]
pub struct Flow {
    /// The state at each time that was asked for, or the steady one.
    pub states: Vec<State>,
    /// Whether every state converged. If not, the states from where it failed are only the latest estimate.
    pub is_converged: bool,
    /// The iterations of Newton's method, in all.
    pub iterations: u32,
    /// The steps in time.
    pub steps: u32,
    /// What entered, less what left and what was stored, as a share of the greater of the first two.
    pub imbalance: f64,
    /// The heads of the steady start.
    pub(crate) start: Vec<f64>,
    /// Every step, if the gradient is wanted.
    pub(crate) history: Vec<StepRecord>,
}

/// The flow at one time.
#[derive(Debug, Clone)]
pub struct State {
    /// Total head.
    pub heads: HeadField,
    /// The pond of each head that stands on the ground.
    pub ponds: Vec<Pond>,
    /// The rate at which water enters, per unit width.
    pub inflow: f64,
    /// The rate at which water leaves, per unit width.
    pub outflow: f64,
    /// The part of the outflow that seeps from the left side and from the right.
    pub through_sides: [f64; 2],
    /// The greatest hydraulic gradient out of the soil, square to the ground or to an open side.
    pub exit_gradient: f64,
    /// The place of the exit gradient; none if no water leaves so.
    pub exit: Option<Point>,
    /// What each node takes in from outside.
    pub(crate) intakes: Vec<f64>,
    /// How many steps led to the state.
    pub(crate) step: usize,
}

/// A state as the adjoint needs it.
pub struct StepRecord {
    pub heads: Vec<f64>,
    pub constraints: Vec<Constraint>,
    pub forcing: Forcing,
    /// The inverse of the step's length; none for the steady start.
    pub rate: Option<f64>,
}

impl State {
    pub(crate) fn new(newton: &Newton, step: usize) -> Self {
        let domain = newton.equations.domain;
        let intakes: Vec<f64> = newton
            .intakes()
            .map(|intake| if intake.abs() > newton.noise { intake } else { 0.0 })
            .collect();
        let [inflow, outflow] = in_and_out(intakes.iter().copied());
        let mut exit_gradient = 0.0;
        let mut exit = None;
        let mut through_sides = [0.0; 2];
        for side in &domain.boundaries.sides {
            let constraints = side.nodes.map(|node| newton.constraints[node]);
            // Unless a side is typed as open, the ground goes on beyond it and no soil can wash out there.
            let is_open = domain.seepage.open_sides[usize::from(side.boundary == Boundary::Right)];
            let is_seeping = is_open && constraints.contains(&Constraint::Seeping);
            if side.boundary != Boundary::Ground && constraints[0] == Constraint::Seeping {
                through_sides[usize::from(side.boundary == Boundary::Right)] +=
                    (-intakes[side.nodes[0]]).max(0.0);
            }
            let is_exit = (is_seeping || side.boundary == Boundary::Ground)
                && side.nodes.iter().any(|&node| intakes[node] < 0.0);
            let (gradient, middle) =
                if is_exit { outward_gradient(domain, side, &newton.heads) } else { continue };
            if gradient > exit_gradient {
                exit_gradient = gradient;
                exit = Some(middle);
            }
        }
        Self {
            heads: HeadField {
                triangulation: domain.network.triangulation.clone(),
                heads: newton.heads.as_slice().into(),
            },
            ponds: domain.ponds(&newton.forcing),
            inflow,
            outflow,
            through_sides,
            exit_gradient,
            exit,
            intakes,
            step,
        }
    }
}

/// The hydraulic gradient out through a side, with the side's middle.
fn outward_gradient(domain: &Domain, side: &OpenSide, heads: &[f64]) -> (f64, Point) {
    let triangulation = &domain.network.triangulation;
    let [start, end] = side.nodes.map(|node| triangulation.nodes[node]);
    let middle = between(start, end, 0.5);
    let gradient = triangulation.gradient(triangulation.locate(middle).triangle, heads);
    (cross(minus(end, start), gradient) / distance(start, end), middle)
}
