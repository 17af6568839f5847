//! Newton's method for one state of the flow, with the seepage faces as an active set.
//!
//! A dry node passes so little that a plain step would throw its head far off. So each node moves
//! only until its own outflow has changed as the linear system predicted.

use crate::boundary::Constraint;
use crate::domain::{Domain, Forcing};
use crate::equations::Equations;

/// The last change of any head, as a share of the slope's height.
const HEAD_TOLERANCE: f64 = 1e-4;
/// The water that is not accounted for, as a share of all that passes.
const BALANCE_TOLERANCE: f64 = 1e-4;
/// Fluxes are known only to this share of the head, times the transmissibility.
const ROUNDING: f64 = 1e-14;
/// A node's own outflow may miss what was predicted by this share of the change.
const MISS: f64 = 0.1;
const MOST_TRIES: usize = 40;

pub struct Newton<'a> {
    pub equations: Equations<'a>,
    pub heads: Vec<f64>,
    pub constraints: Vec<Constraint>,
    pub forcing: Forcing,
    /// The iterations since [`Self::begin`].
    pub iterations: u32,
    /// The share of each step that is taken.
    pub damping: f64,
    /// The flux that is lost in rounding.
    pub noise: f64,
    /// A node that is held, though it may draw water in, since nothing else fixes a head.
    anchor: Option<usize>,
}

#[derive(PartialEq)]
pub enum Progress {
    Unconverged,
    Converged,
    /// The linear system was singular.
    Singular,
}

impl<'a> Newton<'a> {
    /// Starts from these heads, to which [`Self::begin`] then applies the boundaries.
    pub fn new(equations: Equations<'a>, heads: Vec<f64>, forcing: Forcing) -> Self {
        let Domain { slope, .. } = equations.domain;
        let greatest = slope.surface().y_range()[1].abs().max(slope.base().abs());
        let noise = ROUNDING
            * greatest
            * equations.transmissibilities.iter().map(|each| each * each).sum::<f64>().sqrt();
        Self {
            constraints: vec![Constraint::Free; heads.len()],
            equations,
            heads,
            forcing,
            iterations: 0,
            damping: 1.0,
            noise,
            anchor: None,
        }
    }

    /// Applies the boundaries to the heads as they stand.
    pub fn begin(&mut self) {
        let Domain { network, boundaries, .. } = self.equations.domain;
        for (node, point) in network.nodes().iter().enumerate() {
            self.constraints[node] = Constraint::Free;
            if boundaries.may_seep[node] && self.heads[node] >= point[1] {
                self.constraints[node] = Constraint::Seeping;
                self.heads[node] = point[1];
            }
        }
        self.anchor = boundaries.lowest_outlet.filter(|_| self.equations.step.is_none());
        for (node, head) in boundaries.held(&self.forcing.levels) {
            self.constraints[node] = Constraint::Known(head);
            self.heads[node] = self.forcing.levels[head as usize];
            self.anchor = None;
        }
        if let Some(node) = self.anchor {
            (self.constraints[node], self.heads[node]) =
                (Constraint::Seeping, network.nodes()[node][1]);
        }
        self.iterations = 0;
        self.evaluate();
    }

    /// Takes the solution of the linear system.
    pub fn advance(&mut self, steps: impl Iterator<Item = f64>) -> Progress {
        let Domain { network, boundaries, slope, .. } = self.equations.domain;
        let tolerance = HEAD_TOLERANCE * slope.height();
        let mut largest = 0f64;
        let mut is_finite = true;
        // No sink lies under this, so no head can, but for the error of obtuse triangles.
        let lowest =
            self.forcing.levels.iter().copied().fold(slope.base(), f64::min) - slope.height();
        self.iterations += 1;

        for (node, step) in steps.enumerate() {
            is_finite &= step.is_finite();
            if self.constraints[node] != Constraint::Free || !is_finite {
                continue;
            }
            let head = self.heads[node];
            let elevation = network.nodes()[node][1];
            let step = self.damping * step;
            let is_linear =
                head.min(head + step) > network.tops[node] || step.abs() < 0.01 * tolerance;
            let stride = if is_linear { step } else { self.stride(node, step) };
            self.heads[node] = (head + stride).max(lowest);
            let moved = self.heads[node] - head;
            if boundaries.may_seep[node] && self.heads[node] > elevation {
                self.constraints[node] = Constraint::Seeping;
                self.heads[node] = elevation;
            }

            largest = largest.max(moved.abs());
        }
        if !is_finite {
            return Progress::Singular;
        }
        self.evaluate();
        let [inflow, outflow] = self.exchange();
        let is_balanced = self.unbalanced()
            <= BALANCE_TOLERANCE * inflow.max(outflow)
                + self.noise * (self.heads.len() as f64).sqrt();
        if largest < self.damping * tolerance && is_balanced {
            Progress::Converged
        } else {
            Progress::Unconverged
        }
    }

    /// What each node takes in from outside, rain included.
    pub fn intakes(&self) -> impl Iterator<Item = f64> {
        let catchments = &self.equations.domain.boundaries.catchments;
        let nodes = self.constraints.iter().zip(&self.equations.residuals).zip(catchments);
        nodes.map(|((&constraint, residual), catchment)| {
            self.forcing.rain * catchment
                + if constraint == Constraint::Free { 0.0 } else { *residual }
        })
    }

    /// All that enters, and all that leaves.
    pub fn exchange(&self) -> [f64; 2] {
        in_and_out(self.intakes())
    }

    fn unbalanced(&self) -> f64 {
        let free = self
            .constraints
            .iter()
            .zip(&self.equations.residuals)
            .filter(|(constraint, _)| **constraint == Constraint::Free);
        free.map(|(_, residual)| residual.abs()).sum()
    }

    /// Evaluates the equations, and frees the seeping nodes that would draw water in.
    fn evaluate(&mut self) {
        self.equations.evaluate(&self.heads, self.forcing.rain);
        for (node, (constraint, &residual)) in
            self.constraints.iter_mut().zip(&self.equations.residuals).enumerate()
        {
            if *constraint == Constraint::Seeping && residual > 0.0 && self.anchor != Some(node) {
                *constraint = Constraint::Free;
            }
        }
    }

    /// How far a node moves: all of a plain `step`, or until its own term has changed as that predicts.
    fn stride(&self, node: usize, step: f64) -> f64 {
        let head = self.heads[node];
        let [start, slope] = self.equations.own_term(node, head);
        // These are shares of the step.
        let mut bracket = [0.0, 1.0];
        let mut share = 1.0;
        for _ in 0..MOST_TRIES {
            let [term, rate] = self.equations.own_term(node, head + share * step);
            let excess = (term - start) / (slope * step) - 1.0;
            if excess.abs() < MISS || !excess.is_finite() || (excess < 0.0 && share == 1.0) {
                break;
            }
            bracket[usize::from(excess > 0.0)] = share;
            let next = share - excess * slope / rate;
            let is_inside = bracket[0] < next && next < bracket[1];
            share = if is_inside { next } else { (bracket[0] + bracket[1]) / 2.0 };
        }
        share * step
    }
}

/// The sum of the nodes' intakes that enter, and that of those that leave.
pub fn in_and_out(intakes: impl Iterator<Item = f64>) -> [f64; 2] {
    intakes.fold([0.0; 2], |[inflow, outflow], intake| {
        [inflow + intake.max(0.0), outflow + (-intake).max(0.0)]
    })
}
