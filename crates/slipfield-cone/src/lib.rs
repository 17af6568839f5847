//! The discrete collapse problem as a second-order cone program, solved by Clarabel.
//!
//! This is the yardstick of the tests and benchmarks. It shares no code with the solver: it takes
//! only a mesh's nodes, and derives its own shape functions.

mod load;
mod shape;

use std::time::{Duration, Instant};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use slipfield_fem::{Mesh, Soil};
use slipfield_slope::Slope;

/// The load multiplier is capped, since a frictional slope may carry any multiple of its weight.
const MAX_MULTIPLIER: f64 = 20.0;

/// The unit of stress is the weight of a column this many elements high. With a smaller unit,
/// Clarabel's regularisation damps the pressures, and it stops up to 0.3% short or fails.
const STRESS_SCALE: f64 = 400.0;

struct Problem<'a> {
    mesh: &'a Mesh,
    soil: &'a Soil,
    load: Vec<[f64; 2]>,
}

/// An exact factor of safety.
#[derive(Debug, Clone, Copy)]
pub struct Exact {
    /// The strength reduction at which the slope just carries its load.
    pub fs: f64,
    /// The time inside Clarabel, set-up included.
    pub time: Duration,
}

#[derive(Default)]
struct Entries {
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl Entries {
    fn push(&mut self, row: usize, column: usize, value: f64) {
        self.rows.push(row);
        self.columns.push(column);
        self.values.push(value);
    }
}

/// Cracks and dilation angles are not modelled. One program if there is no friction; otherwise a search on F from `guess`.
pub fn solve(slope: &Slope, mesh: &Mesh, soil: &Soil, guess: f64) -> Result<Exact, String> {
    let solve = |direction: f64| {
        Problem { mesh, soil, load: load::nodal_forces(slope, mesh, soil, direction) }.solve(guess)
    };
    let directions =
        if slope.conditions.external.seismic.horizontal == 0.0 { vec![0.0] } else { slope.faces() };
    let worse = |a: Exact, b: Exact| Exact { fs: a.fs.min(b.fs), time: a.time + b.time };
    directions
        .into_iter()
        .try_fold(Exact { fs: f64::INFINITY, time: Duration::ZERO }, |so_far, direction| {
            Ok(worse(so_far, solve(direction)?))
        })
}

impl Problem<'_> {
    fn solve(&self, guess: f64) -> Result<Exact, String> {
        if self.soil.tan_friction.iter().all(|&tan| tan == 0.0) {
            let (multiplier, time) = self.load_multiplier(1.0)?;
            return Ok(Exact { fs: multiplier, time });
        }
        let mut time = Duration::ZERO;
        let mut margin = |factor: f64| -> Result<(f64, f64), String> {
            let (multiplier, spent) = self.load_multiplier(factor)?;
            time += spent;
            Ok((factor, 1.0 - 1.0 / multiplier.max(0.5)))
        };
        let mut latest = margin(guess)?;
        let mut other = latest;
        let mut stride: f64 = 1.01;
        while latest.1 * other.1 > 0.0 && stride < 1e3 {
            other = latest;
            latest = margin(latest.0 * stride.powf(latest.1.signum()))?;
            stride *= stride;
        }
        if latest.1 * other.1 > 0.0 {
            // The slope falls at any strength.
            return Ok(Exact { fs: 0.0, time });
        }
        // The Illinois rule: a secant that keeps the root bracketed.
        while latest.1.abs() > 1e-5 && (latest.0 / other.0 - 1.0).abs() > 2e-5 {
            let next = margin(latest.0 - latest.1 * (latest.0 - other.0) / (latest.1 - other.1))?;
            other = if next.1 * latest.1 < 0.0 { latest } else { (other.0, other.1 / 2.0) };
            latest = next;
        }
        Ok(Exact { fs: latest.0, time })
    }

    /// The largest multiple of the load that stresses admissible at `factor` can balance.
    /// The unknowns are (p, q, sxy) at each Gauss point, with sxx = p + q and syy = p - q, and then
    /// the multiplier.
    fn load_multiplier(&self, factor: f64) -> Result<(f64, Duration), String> {
        let mut equations = 0;
        let mut number = |fixed: bool| {
            equations += usize::from(!fixed);
            (!fixed).then(|| equations - 1)
        };
        let rows: Vec<[Option<usize>; 2]> =
            self.mesh.fixed_dofs.iter().map(|fixed| fixed.map(&mut number)).collect();
        let points = 4 * self.mesh.elements.len();
        let (multiplier, length) = (3 * points, self.typical_length());
        let stress_unit = f64::from(self.soil.unit_weight[0]) * STRESS_SCALE * length;
        let (mut matrix, mut bounds) = (Entries::default(), vec![0.0; equations]);
        for (element, nodes) in self.mesh.elements.iter().enumerate() {
            let coordinates = nodes.map(|node| self.mesh.nodes[node as usize]);
            let friction = (f64::from(self.soil.tan_friction[element]) / factor).atan();
            let cohesion = f64::from(self.soil.cohesion[element]) / factor / stress_unit;
            for (k, point) in shape::integration_points(coordinates).iter().enumerate() {
                let [p, q, xy] = [0, 1, 2].map(|component| 3 * (4 * element + k) + component);
                for (local, &node) in nodes.iter().enumerate() {
                    let [dx, dy] = point.gradients[local].map(|slope| slope * point.area / length);
                    let terms = [[(p, dx), (q, dx), (xy, dy)], [(p, dy), (q, -dy), (xy, dx)]];
                    for (row, terms) in rows[node as usize].into_iter().zip(terms) {
                        for (column, value) in terms.into_iter().filter(|term| term.1 != 0.0) {
                            row.into_iter().for_each(|row| matrix.push(row, column, value));
                        }
                    }
                }
                // |(q, sxy)| <= c cos(phi) - p sin(phi)
                let row = bounds.len();
                if friction > 0.0 {
                    matrix.push(row, p, friction.sin());
                }
                matrix.push(row + 1, q, -1.0);
                matrix.push(row + 2, xy, -1.0);
                bounds.extend([cohesion * friction.cos(), 0.0, 0.0]);
            }
        }
        for (row, force) in rows
            .as_flattened()
            .iter()
            .zip(self.load.as_flattened())
            .filter(|(_, force)| **force != 0.0)
        {
            row.iter()
                .for_each(|&row| matrix.push(row, multiplier, -force / (stress_unit * length)));
        }
        matrix.push(bounds.len(), multiplier, 1.0);
        bounds.push(MAX_MULTIPLIER);
        let mut cones = vec![SupportedConeT::ZeroConeT(equations)];
        cones.extend(vec![SupportedConeT::SecondOrderConeT(3); points]);
        cones.push(SupportedConeT::NonnegativeConeT(1));
        maximise_last(matrix, &bounds, &cones, multiplier + 1)
    }

    fn typical_length(&self) -> f64 {
        let points = self.mesh.elements.iter().flat_map(|nodes| {
            shape::integration_points(nodes.map(|k| self.mesh.nodes[k as usize]))
        });
        (points.map(|point| point.area).sum::<f64>() / self.mesh.elements.len() as f64).sqrt()
    }
}

fn maximise_last(
    entries: Entries,
    bounds: &[f64],
    cones: &[SupportedConeT<f64>],
    unknowns: usize,
) -> Result<(f64, Duration), String> {
    let matrix = CscMatrix::new_from_triplets(
        bounds.len(),
        unknowns,
        entries.rows,
        entries.columns,
        entries.values,
    );
    let mut cost = vec![0.0; unknowns];
    cost[unknowns - 1] = -1.0;
    let settings = DefaultSettings { verbose: false, ..Default::default() };
    let started = Instant::now();
    let mut solver = DefaultSolver::new(
        &CscMatrix::zeros((unknowns, unknowns)),
        &cost,
        &matrix,
        bounds,
        cones,
        settings,
    )
    .map_err(|error| error.to_string())?;
    solver.solve();
    match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => {
            Ok((solver.solution.x[unknowns - 1], started.elapsed()))
        }
        status => Err(format!("Clarabel ended with {status:?}")),
    }
}
