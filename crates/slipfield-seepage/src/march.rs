//! One realisation's way from its steady start through its times. It asks for one linear system
//! after another, so that several can share the lanes.

use slipfield_lanes::Systems;

use crate::boundary::Constraint;
use crate::domain::{Domain, Draw};
use crate::equations::{Equations, Step};
use crate::flow::{Flow, State, StepRecord};
use crate::newton::{Newton, Progress};
use crate::stepper::TimeStepper;

/// A step in time is cut if it needs more iterations than this.
const MOST_ITERATIONS_IN_A_STEP: u32 = 20;
/// A steady flow that needs more begins again from saturated soil, with shorter strides.
const MOST_STEADY_ITERATIONS: u32 = 60;
/// Changes under this share of the slope's height need not be followed closely.
const LEAST_CHANGE: f64 = 1e-3;
/// A flow is given up after this many iterations, for each that the ceiling allows one state.
const MOST_STATES: u32 = 250;

pub struct March<'a> {
    domain: &'a Domain,
    rises: Vec<f64>,
    newton: Newton<'a>,
    stepper: TimeStepper,
    /// What the steps so far have left; none until the steady start has been found.
    previous: Option<Previous>,
    keeps_history: bool,
    flow: Flow,
}

/// What the steps so far have left.
struct Previous {
    heads: Vec<f64>,
    /// Each node's Kirchhoff potential, which tells its wetness and its pressure alike.
    potentials: Vec<f64>,
    first_potentials: Vec<f64>,
    /// How fast the potentials changed in the last step.
    rates: Vec<f64>,
    greatest_change: f64,
    first_stored: f64,
    /// All that has entered, and all that has left.
    exchanged: [f64; 2],
}

impl<'a> March<'a> {
    /// Begins a flow from the steady start of a `guess` that is like it, or else from saturated soil.
    pub fn new(domain: &'a Domain, draw: &Draw, guess: Option<&Flow>, keeps_history: bool) -> Self {
        let forcing = domain.forcing(f64::NEG_INFINITY, &draw.rises);
        let heads =
            guess.map_or_else(|| saturated(domain, &forcing.levels), |flow| flow.start.clone());
        let mut newton = Newton::new(Equations::new(domain, &draw.permeability), heads, forcing);
        newton.begin();
        Self {
            domain,
            rises: draw.rises.clone(),
            newton,
            stepper: TimeStepper::new(&domain.seepage),
            previous: None,
            keeps_history,
            flow: Flow::default(),
        }
    }

    /// Puts the next linear system in a lane.
    pub fn assemble<const N: usize>(&self, systems: &mut Systems<N>, lane: usize) {
        let Newton { equations, constraints, .. } = &self.newton;
        systems.set(
            lane,
            equations.rows(constraints, equations.residuals.iter().map(|residual| -residual)),
            equations.couplings(constraints),
        );
    }

    /// Takes the solution of the linear system, and gives the flow once it is whole.
    pub fn advance(&mut self, solution: impl Iterator<Item = f64>) -> Option<Flow> {
        let progress = self.newton.advance(solution);
        self.flow.iterations += 1;
        let ceiling = self.domain.seepage.iteration_ceiling;
        let is_steady = self.previous.is_none();
        let most_iterations = if is_steady {
            (f64::from(MOST_STEADY_ITERATIONS) / self.newton.damping) as u32
        } else {
            MOST_ITERATIONS_IN_A_STEP.min(ceiling)
        };
        if progress == Progress::Converged {
            if is_steady {
                self.end_start()
            } else {
                self.end_step()
            }
            while self.stepper.skip_rounding() {
                self.keep_state();
            }
            if self.stepper.has_ended() {
                return Some(self.finish(true));
            }
        } else if self.flow.iterations
            >= if is_steady { ceiling } else { MOST_STATES.saturating_mul(ceiling) }
        {
            return Some(self.finish(false));
        } else if progress == Progress::Unconverged && self.newton.iterations < most_iterations {
            return None;
        } else if is_steady {
            self.newton.damping /= 2.0;
            self.newton.heads = saturated(self.domain, &self.newton.forcing.levels);
        } else if !self.stepper.shorten() {
            return Some(self.finish(false));
        }
        if let Some((previous, step)) =
            self.previous.as_ref().zip(self.newton.equations.step.as_mut())
        {
            step.rate = 1.0 / self.stepper.length();
            self.newton.heads.clone_from(&previous.heads);
            self.newton.forcing = self.domain.forcing(self.stepper.next, &self.rises);
        }
        self.newton.begin();
        None
    }

    fn end_start(&mut self) {
        self.flow.start.clone_from(&self.newton.heads);
        self.keep();
        self.newton.damping = 1.0;
        if self.stepper.has_ended() {
            return;
        }
        let potentials = self.potentials();
        let stored = self.stored();
        self.previous = Some(Previous {
            heads: self.newton.heads.clone(),
            first_potentials: potentials.clone(),
            rates: vec![0.0; potentials.len()],
            potentials,
            greatest_change: LEAST_CHANGE * self.domain.slope.height(),
            first_stored: stored.iter().sum(),
            exchanged: [0.0; 2],
        });
        self.newton.equations.step = Some(Step { rate: 0.0, stored });
    }

    fn end_step(&mut self) {
        let potentials = self.potentials();
        let length = self.stepper.length();
        let Some(previous) = &mut self.previous else { return };
        let areas = &self.domain.network.areas;
        let norm = |value: &dyn Fn(usize) -> f64| {
            let free =
                (0..areas.len()).filter(|&node| self.newton.constraints[node] == Constraint::Free);
            (free.map(|node| areas[node].0 * value(node).powi(2)).sum::<f64>()
                / self.domain.slope.area())
            .sqrt()
        };
        let change = norm(&|node| potentials[node] - previous.first_potentials[node])
            .max(previous.greatest_change);
        let gap = norm(&|node| {
            potentials[node] - previous.potentials[node] - length * previous.rates[node]
        });
        if !self.stepper.accept_or_reject(self.stepper.share_that_is_error() * gap / change) {
            return;
        }
        previous.rates = potentials
            .iter()
            .zip(&previous.potentials)
            .map(|(new, old)| (new - old) / length)
            .collect();
        previous.potentials = potentials;
        previous.greatest_change = change;
        previous.heads.clone_from(&self.newton.heads);
        let exchange = self.newton.exchange();
        previous.exchanged = [0, 1].map(|way| previous.exchanged[way] + length * exchange[way]);
        self.flow.steps += 1;
        self.keep();
        self.newton.equations.step = Some(Step { rate: 0.0, stored: self.stored() });
    }

    /// Keeps what is wanted of the state that has just been found.
    fn keep(&mut self) {
        let Newton { heads, constraints, forcing, equations, .. } = &self.newton;
        if self.keeps_history {
            let rate = equations.step.as_ref().map(|step| step.rate);
            self.flow.history.push(StepRecord {
                heads: heads.clone(),
                constraints: constraints.clone(),
                forcing: forcing.clone(),
                rate,
            });
        }
        self.keep_state();
    }

    fn keep_state(&mut self) {
        let wanted = self.domain.seepage.times.get(self.flow.states.len());
        if wanted.is_none_or(|&time| time == self.stepper.now) {
            self.flow.states.push(State::new(&self.newton, self.flow.steps as usize));
        }
    }

    fn finish(&mut self, is_converged: bool) -> Flow {
        let times = &self.domain.seepage.times;
        for place in self.flow.states.len()..times.len().max(1) {
            let forcing =
                self.domain.forcing(times.get(place).copied().unwrap_or(0.0), &self.rises);
            self.flow.states.push(State {
                ponds: self.domain.ponds(&forcing),
                ..State::new(&self.newton, usize::MAX)
            });
        }
        if self.flow.start.is_empty() {
            self.flow.start.clone_from(&self.newton.heads);
        }
        let ([inflow, outflow], gained, duration) =
            match (&self.previous, &self.newton.equations.step) {
                (Some(previous), Some(step)) => (
                    previous.exchanged,
                    step.stored.iter().sum::<f64>() - previous.first_stored,
                    self.stepper.now - self.stepper.start,
                ),
                _ => (self.newton.exchange(), 0.0, 1.0),
            };
        let passed = inflow.max(outflow);
        let is_still = passed <= duration * self.newton.noise * self.domain.node_count() as f64;
        let imbalance = if is_still { 0.0 } else { (inflow - outflow - gained) / passed };
        Flow { is_converged, imbalance, ..std::mem::take(&mut self.flow) }
    }

    fn potentials(&self) -> Vec<f64> {
        let network = &self.domain.network;
        let nodes = self.newton.heads.iter().zip(network.nodes()).zip(&network.areas);
        nodes
            .map(|((head, point), &(_, curve))| {
                network.curves[curve].conductivity(head - point[1]).potential
            })
            .collect()
    }

    fn stored(&self) -> Vec<f64> {
        let heads = self.newton.heads.iter().enumerate();
        heads.map(|(node, &head)| self.domain.network.stored(node, head)[0]).collect()
    }
}

/// Heads that leave no soil dry, so that the first iteration finds the confined flow.
fn saturated(domain: &Domain, levels: &[f64]) -> Vec<f64> {
    vec![
        levels.iter().copied().fold(domain.slope.surface().y_range()[1], f64::max);
        domain.node_count()
    ]
}
