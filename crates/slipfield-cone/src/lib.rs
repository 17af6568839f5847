//! The discrete collapse problem as a second-order cone program, solved by Clarabel.
//!
//! This is the yardstick of the tests and benchmarks. It shares no code with the solver: it takes
//! only a mesh's nodes and the points at which supports are tied to it, and derives its own shape functions.

mod load;
mod program;
mod search;
mod shape;
mod strength;
mod supports;

use std::time::Duration;

use slipfield_fem::{Material, Soil};
use slipfield_mesh::{Boundary, Mesh};
use slipfield_slope::Slope;

use program::{Optimum, Program};
use search::Multiplier;
use supports::Supports;

/// The load multiplier is capped, since a frictional slope may carry any multiple of its weight.
const MAX_MULTIPLIER: f64 = 20.0;

/// The unit of stress is the weight of a column this many elements high. With a smaller unit,
/// Clarabel's regularisation damps the pressures, and it stops up to 0.3% short or fails.
const STRESS_SCALE: f64 = 400.0;

/// The step in ln F of the differences that give the multiplier's derivative.
const STEP: f64 = 1e-4;

struct Problem<'a> {
    slope: &'a Slope,
    materials: &'a [Material],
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

/// Finds the exact FS of Mohr-Coulomb soil. Cracks and dilation angles are not modelled. It takes
/// one program if FS is in proportion to the load, and otherwise a search on F from `guess`.
pub fn solve(slope: &Slope, mesh: &Mesh, soil: &Soil, guess: f64) -> Result<Exact, String> {
    solve_with(slope, mesh, soil, &[], guess)
}

/// Finds the exact FS as [`solve`] does, with the envelope and cut-off of each of the mesh's materials.
pub fn solve_with(
    slope: &Slope,
    mesh: &Mesh,
    soil: &Soil,
    materials: &[Material],
    guess: f64,
) -> Result<Exact, String> {
    let external = &slope.conditions.external;
    let directions =
        if external.seismic.horizontal == 0.0 { vec![0.0] } else { slope.sliding_directions() };
    let problem = |direction: f64| {
        let load = load::nodal_forces(slope, mesh, soil, direction);
        Problem { slope, materials, mesh, soil, load }
    };
    let mut problems: Vec<Problem> = directions.into_iter().map(problem).collect();
    let scales = |material: &Material| {
        strength::is_proportional(material.criterion) && material.tensile_strength.is_none()
    };
    let mut time = Duration::ZERO;
    if soil.tan_friction.iter().all(|&tan| tan == 0.0)
        && materials.iter().all(scales)
        && external.support_count() == 0
    {
        let mut fs = f64::INFINITY;
        for problem in &problems {
            fs = fs.min(problem.optimum(1.0, &mut time)?.value);
        }
        return Ok(Exact { fs, time });
    }
    let fs = search::root(guess, |factor| {
        let each = problems.iter().map(|problem| problem.multiplier_at(factor, &mut time));
        let found: Vec<Multiplier> = each.collect::<Result<_, _>>()?;
        let least = found.iter().fold(found[0], |a, &b| if b.value < a.value { b } else { a });
        // A direction of the earthquake that stands where another fails cannot be the worse.
        let mut stands = found.iter().map(Multiplier::stands);
        problems.retain(|_| stands.next() == Some(least.stands()));
        Ok(least)
    })?;
    Ok(Exact { fs, time })
}

impl Problem<'_> {
    /// Solves the program at one factor, and adds to the `time` spent inside Clarabel.
    fn optimum(&self, factor: f64, time: &mut Duration) -> Result<Optimum, String> {
        self.program(factor).maximise(self.multiplier()).inspect(|optimum| *time += optimum.time)
    }

    fn multiplier_at(&self, factor: f64, time: &mut Duration) -> Result<Multiplier, String> {
        let optimum = self.optimum(factor, time)?;
        // The optimum changes with F as the Lagrangian does, with the solution held fixed.
        let [lower, higher] =
            [-STEP, STEP].map(|step| self.program(factor * step.exp()).lagrangian(&optimum));
        Ok(Multiplier { value: optimum.value, rate: (higher - lower) / (2.0 * STEP) })
    }

    /// The number of the unknown that multiplies the load.
    fn multiplier(&self) -> usize {
        3 * 4 * self.mesh.elements.len()
    }

    /// The program for the largest multiple of the load that stresses admissible at `factor` can balance.
    /// The unknowns are (p, q, sxy) at each Gauss point, with sxx = p + q and syy = p - q, and then
    /// the multiplier.
    fn program(&self, factor: f64) -> Program {
        let mut equations = 0;
        let mut number = |fixed: bool| {
            equations += usize::from(!fixed);
            (!fixed).then(|| equations - 1)
        };
        let is_fixed = |boundary: &Option<Boundary>| {
            [
                boundary.is_some_and(|name| name != Boundary::Ground),
                *boundary == Some(Boundary::Base),
            ]
        };
        let rows: Vec<[Option<usize>; 2]> = self
            .mesh
            .boundaries
            .iter()
            .map(|boundary| is_fixed(boundary).map(&mut number))
            .collect();
        let multiplier = self.multiplier();
        let length = self.typical_length();
        let stress_unit = f64::from(self.soil.unit_weight[0]) * STRESS_SCALE * length;
        let mut program = Program::new(multiplier + 1, equations);
        for (element, nodes) in self.mesh.elements.iter().enumerate() {
            let coordinates = nodes.map(|node| self.mesh.nodes[node as usize]);
            let material = self.materials.get(self.mesh.materials[element]);
            for (k, point) in shape::integration_points(coordinates).iter().enumerate() {
                let [p, q, xy] = [0, 1, 2].map(|component| 3 * (4 * element + k) + component);
                for (local, &node) in nodes.iter().enumerate() {
                    let [dx, dy] = point.gradients[local].map(|slope| slope * point.area / length);
                    let terms = [[(p, dx), (q, dx), (xy, dy)], [(p, dy), (q, -dy), (xy, dx)]];
                    for (row, terms) in rows[node as usize].into_iter().zip(terms) {
                        for (column, value) in terms {
                            row.into_iter().for_each(|row| program.add(row, column, value));
                        }
                    }
                }
                strength::constrain(
                    &mut program,
                    [p, q, xy],
                    (self.soil, element),
                    material,
                    [factor, stress_unit],
                );
            }
        }
        let unit = stress_unit * length;
        for (row, force) in rows.as_flattened().iter().zip(self.load.as_flattened()) {
            row.iter().for_each(|&row| program.add(row, multiplier, -force / unit));
        }
        let Self { slope, mesh, soil, .. } = *self;
        Supports { slope, mesh, soil, rows: &rows, factor, unit }.add_to(&mut program);
        program.at_most(&[(multiplier, 1.0)], MAX_MULTIPLIER);
        program
    }

    fn typical_length(&self) -> f64 {
        let points = self.mesh.elements.iter().flat_map(|nodes| {
            shape::integration_points(nodes.map(|k| self.mesh.nodes[k as usize]))
        });
        (points.map(|point| point.area).sum::<f64>() / self.mesh.elements.len() as f64).sqrt()
    }
}
