//! A cone program, built up row by row, that maximises one of its unknowns.

use std::time::{Duration, Instant};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolution, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

/// The static regularisations to try, with Clarabel's default first. Where stresses are far from
/// unique, as in a rigid block or beside a support, its factorisation can need more. This changes
/// its steps, and not its test of a solution.
const REGULARISATIONS: [f64; 4] = [1e-8, 1e-7, 1e-6, 1e-5];

/// Unknowns, each with its coefficient.
pub type Sum = Vec<(usize, f64)>;

/// A cone program. Each row is its bound less a sum, and each run of rows lies in a cone.
pub struct Program {
    unknowns: usize,
    entries: (Vec<usize>, Vec<usize>, Vec<f64>),
    bounds: Vec<f64>,
    cones: Vec<SupportedConeT<f64>>,
}

/// A program's solution.
pub struct Optimum {
    /// The greatest value of the unknown that was maximised.
    pub value: f64,
    /// The time spent inside Clarabel.
    pub time: Duration,
    unknowns: Vec<f64>,
    /// The dual variable of each row.
    duals: Vec<f64>,
}

impl Program {
    /// A program whose first rows are `equations` that sum to zero.
    pub fn new(unknowns: usize, equations: usize) -> Self {
        Self {
            unknowns,
            entries: Default::default(),
            bounds: vec![0.0; equations],
            cones: vec![SupportedConeT::ZeroConeT(equations)],
        }
    }

    pub fn unknown(&mut self) -> usize {
        self.unknowns += 1;
        self.unknowns - 1
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.entries.0.push(row);
            self.entries.1.push(column);
            self.entries.2.push(value);
        }
    }

    pub fn zero(&mut self, sum: &[(usize, f64)]) {
        self.row(0.0, sum);
        self.cones.push(SupportedConeT::ZeroConeT(1));
    }

    /// An infinite bound adds nothing.
    pub fn at_most(&mut self, sum: &[(usize, f64)], bound: f64) {
        if bound.is_finite() {
            self.row(bound, sum);
            self.cones.push(SupportedConeT::NonnegativeConeT(1));
        }
    }

    pub fn within(&mut self, sum: &[(usize, f64)], [low, high]: [f64; 2]) {
        self.at_most(sum, high);
        self.at_most(
            &sum.iter().map(|&(unknown, weight)| (unknown, -weight)).collect::<Sum>(),
            -low,
        );
    }

    /// The distance of (q, xy) from (centre, 0), plus a sum, is at most a bound.
    pub fn in_circle(
        &mut self,
        [q, xy]: [usize; 2],
        centre: f64,
        sum: &[(usize, f64)],
        bound: f64,
    ) {
        self.row(bound, sum);
        self.row(-centre, &[(q, -1.0)]);
        self.row(0.0, &[(xy, -1.0)]);
        self.cones.push(SupportedConeT::SecondOrderConeT(3));
    }

    fn row(&mut self, bound: f64, sum: &[(usize, f64)]) {
        sum.iter().for_each(|&(unknown, weight)| self.add(self.bounds.len(), unknown, weight));
        self.bounds.push(bound);
    }

    /// The sum of the rows times their duals, at the optimum of a program that has the same shape.
    pub fn lagrangian(&self, Optimum { unknowns, duals, .. }: &Optimum) -> f64 {
        let (rows, columns, values) = &self.entries;
        let mut slacks = self.bounds.clone();
        for ((&row, &column), value) in rows.iter().zip(columns).zip(values) {
            slacks[row] -= value * unknowns[column];
        }
        slacks.iter().zip(duals).map(|(slack, dual)| slack * dual).sum()
    }

    pub fn maximise(self, unknown: usize) -> Result<Optimum, String> {
        let Self { unknowns, entries: (rows, columns, values), bounds, cones } = self;
        let matrix = CscMatrix::new_from_triplets(bounds.len(), unknowns, rows, columns, values);
        let mut cost = vec![0.0; unknowns];
        cost[unknown] = -1.0;
        let mut status = SolverStatus::Unsolved;
        for regularisation in REGULARISATIONS {
            let settings = DefaultSettings {
                verbose: false,
                static_regularization_constant: regularisation,
                ..Default::default()
            };
            let started = Instant::now();
            let quadratic = CscMatrix::zeros((unknowns, unknowns));
            let mut solver =
                DefaultSolver::new(&quadratic, &cost, &matrix, &bounds, &cones, settings)
                    .map_err(|error| error.to_string())?;
            solver.solve();
            status = solver.solution.status;
            if matches!(status, SolverStatus::Solved | SolverStatus::AlmostSolved) {
                let DefaultSolution { x, z, .. } = solver.solution;
                return Ok(Optimum {
                    value: x[unknown],
                    time: started.elapsed(),
                    unknowns: x,
                    duals: z,
                });
            }
        }
        Err(format!("Clarabel ended with {status:?}"))
    }
}
