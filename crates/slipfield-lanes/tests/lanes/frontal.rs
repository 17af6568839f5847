//! The multifrontal solver, against systems whose solutions are chosen first.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_lanes::{Fronts, InstructionSet, Systems};

#[test]
fn random_graphs_are_solved_with_the_same_bits_in_any_lane() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for size in [1, 2, 7, 60, 400] {
        let mut end = || random.random_range(0..size as u32);
        let edges: Vec<[u32; 2]> =
            (0..2 * size).map(|_| [end(), end()]).filter(|[a, b]| a != b).collect();
        let entries: Vec<[f64; 2]> =
            edges.iter().map(|_| [0; 2].map(|_| -random.random::<f64>())).collect();
        let chosen: Vec<f64> = (0..size).map(|_| random.random()).collect();
        let mut rows: Vec<[f64; 2]> = chosen.iter().map(|value| [0.5, 0.5 * value]).collect();
        for (edge, pair) in edges.iter().zip(&entries) {
            for (k, entry) in pair.iter().enumerate() {
                let [own, other] = [edge[k] as usize, edge[1 - k] as usize];
                rows[own][0] -= entry;
                rows[own][1] += entry * (chosen[other] - chosen[own]);
            }
        }
        let fronts = Fronts::new(size, &edges);
        let mut alone = Systems::<1>::new(&fronts);
        alone.set(0, rows.iter().copied(), entries.iter().copied());
        alone.solve(InstructionSet::Scalar);
        assert!(alone.solution(0).zip(&chosen).all(|(found, value)| (found - value).abs() < 1e-12));
        for instruction_set in InstructionSet::available() {
            let mut together = Systems::<4>::new(&fronts);
            together.set(2, rows.iter().copied(), entries.iter().copied());
            together.solve(instruction_set);
            assert!(together.solution(2).eq(alone.solution(0)));
        }
    }
}
