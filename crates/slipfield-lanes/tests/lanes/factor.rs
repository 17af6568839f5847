//! The factor's solves, checked by multiplying back.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_lanes::{Factor, InstructionSet, Job, SingularStiffness, Sparse, Vector, get_lane};

/// A symmetric, diagonally dominant matrix on a random graph of nodes, kept dense for checking.
struct Stiffness<const DOFS: usize> {
    entries: Vec<Vec<f64>>,
    fixed: Vec<[bool; DOFS]>,
}

impl<const DOFS: usize> Stiffness<DOFS> {
    fn random(nodes: usize, rng: &mut Xoshiro256PlusPlus) -> Self {
        let fixed: Vec<[bool; DOFS]> =
            (0..nodes).map(|_| std::array::from_fn(|_| rng.random_bool(0.1))).collect();
        let mut entries = vec![vec![0f64; DOFS * nodes]; DOFS * nodes];
        for node in 0..nodes {
            for other in [node, node + 1, node + 7, rng.random_range(0..nodes)] {
                for (axis, other_axis) in (0..DOFS * DOFS).map(|k| (k / DOFS, k % DOFS)) {
                    if other < nodes && !fixed[node][axis] && !fixed[other][other_axis] {
                        let [row, column] = [DOFS * node + axis, DOFS * other + other_axis];
                        entries[row][column] = rng.random_range(-1.0..1.0);
                        entries[column][row] = entries[row][column];
                    }
                }
            }
        }
        for (dof, row) in entries.iter_mut().enumerate() {
            row[dof] = 0.1 + row.iter().map(|entry| entry.abs()).sum::<f64>();
        }
        Self { entries, fixed }
    }

    fn factor(&self) -> Result<Factor<DOFS>, SingularStiffness> {
        let size = self.entries.len();
        let mut lower = sprs::TriMatI::new((size, size));
        for (row, entries) in self.entries.iter().enumerate() {
            for column in (row..size).filter(|&column| entries[column] != 0.0) {
                lower.add_triplet(column, row, entries[column]);
            }
        }
        let lower: Sparse = lower.to_csc();
        Factor::new(&lower, &self.fixed)
    }
}

/// Solves as many of the loads as there are lanes.
struct Solve<'a, const DOFS: usize>(&'a Factor<DOFS>, &'a [Vec<f32>]);

impl<const DOFS: usize> Job for Solve<'_, DOFS> {
    type Output = Vec<Vec<f32>>;

    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let mut values = vec![[zero; DOFS]; self.1[0].len() / DOFS];
        for (lane, load) in self.1.iter().enumerate().take(V::LANES) {
            slipfield_lanes::set_lane(values.as_flattened_mut(), lane, load.iter().copied());
        }
        self.0.solve(zero, &mut values);
        (0..V::LANES).map(|lane| get_lane(values.as_flattened(), lane)).collect()
    }
}

fn check<const DOFS: usize>() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(DOFS as u64);
    for nodes in [1, 2, 9, 60] {
        let stiffness = Stiffness::<DOFS>::random(nodes, &mut rng);
        let factor = stiffness.factor().expect("a positive definite matrix");
        let mut load = |_| (0..DOFS * nodes).map(|_| rng.random_range(-1.0..1.0)).collect();
        let loads: Vec<Vec<f32>> = (0..16).map(&mut load).collect();
        for set in InstructionSet::available() {
            for (solution, load) in set.run(Solve(&factor, &loads)).iter().zip(&loads) {
                for (dof, row) in stiffness.entries.iter().enumerate() {
                    let force: f64 = row.iter().zip(solution).map(|(k, &u)| k * f64::from(u)).sum();
                    if stiffness.fixed[dof / DOFS][dof % DOFS] {
                        assert_eq!(solution[dof], 0.0);
                    } else {
                        assert!((force - f64::from(load[dof])).abs() < 1e-5, "{set:?}, dof {dof}");
                    }
                }
            }
        }
    }
}

#[test]
fn every_lane_balances_its_own_load_with_one_two_or_three_dofs() {
    check::<1>();
    check::<2>();
    check::<3>();
}

#[test]
fn a_matrix_that_is_not_positive_definite_is_refused() {
    let entries = vec![vec![1.0, 2.0], vec![2.0, 1.0]];
    assert!(Stiffness::<2> { entries, fixed: vec![[false; 2]] }.factor().is_err());
}
