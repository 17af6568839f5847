//! How many iterations other slopes than the benchmark take, and how close they come.

use rayon::prelude::*;
use serde_json::Value;
use slipfield::Study;
use slipfield::internal::Problem;
use slipfield_fem::{Soil, Solution, Solver, Status};

use crate::harness::{Bench, Fallible, ROOT, median};
use crate::slopes::{PUBLISHED, generated, with_random_soil};

const ON_A_PUBLISHED_SLOPE: u64 = 1024;
const GENERATED_SLOPES: usize = 300;
const ON_A_GENERATED_SLOPE: u64 = 32;
/// Clarabel has no cracks, and takes one realisation of each of these.
const SLOPES_FOR_CLARABEL: usize = 100;
/// Under this FS the tolerance is absolute.
const SMALL_FS: f64 = 0.25;
/// Within this of FS = 1 the solver asks for a closer tolerance.
const NEAR_ONE: f64 = 0.03;

pub fn on_published_slopes(bench: &mut Bench) -> Fallible<()> {
    let usual = usual_iterations(bench)?;
    bench.row("Mean iterations on the benchmark", usual, "");
    for name in PUBLISHED {
        let text = std::fs::read_to_string(format!("{ROOT}/configs/verification/{name}.json"))?;
        let study = with_random_soil(serde_json::from_str(&text)?, None);
        let solutions = solve(&problem(&study)?, ON_A_PUBLISHED_SLOPE)?;
        describe(bench, &format!("`{name}`"), &solutions, usual);
    }
    Ok(())
}

pub fn on_generated_slopes(bench: &mut Bench) -> Fallible<()> {
    let mut all = Vec::new();
    for problem in generated_problems().take(GENERATED_SLOPES) {
        all.extend(solve(&problem, ON_A_GENERATED_SLOPE)?);
    }
    describe(
        bench,
        &format!("{GENERATED_SLOPES} generated slopes"),
        &all,
        usual_iterations(bench)?,
    );
    Ok(())
}

pub fn against_clarabel(bench: &mut Bench) -> Fallible<()> {
    let uncracked = generated_problems().filter(|problem| problem.slope.conditions.crack.is_none());
    let problems: Vec<Problem> = uncracked.take(SLOPES_FOR_CLARABEL).collect();
    let both_ways = |problem: &Problem| {
        let found = solve(problem, 1).ok()?.pop()?;
        let exact =
            slipfield_cone::solve(&problem.slope, &problem.mesh, &problem.soil(0), found.fs);
        Some((found, exact.ok()?.fs))
    };
    let (small, usual): (Vec<_>, Vec<_>) =
        problems.par_iter().filter_map(both_ways).partition(|(_, exact)| *exact < SMALL_FS);
    let errors = |of: fn(&Solution) -> f64| {
        usual.iter().map(move |(found, exact)| 100.0 * (of(found) / exact - 1.0))
    };
    let measure = format!("Median error of FS, on {} generated slopes", usual.len());
    bench.row(&measure, median(errors(|found| found.fs).map(f64::abs).collect()), "%");
    let lowest = errors(|found| found.fs).fold(f64::MAX, f64::min);
    bench.row("The most that FS is under Clarabel's", -lowest, "%");
    bench.row("The most that it is over", errors(|found| found.fs).fold(f64::MIN, f64::max), "%");
    let nearest = errors(|found| found.fs_lower).fold(f64::MIN, f64::max);
    bench.row("The least that the bound is under it", -nearest, "%");
    let differences = small.iter().map(|(found, exact)| (found.fs - exact).abs());
    let measure =
        format!("The greatest difference on {} more, with FS under {SMALL_FS}", small.len());
    bench.row(&measure, differences.fold(0.0, f64::max), "");
    Ok(())
}

fn problem(study: &Value) -> Fallible<Problem> {
    Ok(Problem::new(&Study::from_json(&study.to_string(), &[])?)?)
}

/// The generated slopes that are valid studies.
fn generated_problems() -> impl Iterator<Item = Problem> {
    (0..).filter_map(|seed| problem(&generated(seed)).ok())
}

/// The first realisations, on all cores. Their mechanisms are dropped to save memory.
fn solve(problem: &Problem, count: u64) -> Fallible<Vec<Solution>> {
    let solver = Solver::new(&problem.slope, &problem.mesh, &problem.mean_soil, &problem.settings)?;
    let soils: Vec<Soil> = (0..count).map(|index| problem.soil(index)).collect();
    let share = soils.len().div_ceil(rayon::current_num_threads());
    let solutions = soils.par_chunks(share).flat_map_iter(|soils| solver.solve_all(soils));
    Ok(solutions.map(|solution| Solution { mechanism: None, ..solution }).collect())
}

fn usual_iterations(bench: &Bench) -> Fallible<f64> {
    Ok(mean_iterations(&solve(&bench.problem(&[])?, ON_A_PUBLISHED_SLOPE)?))
}

fn mean_iterations(solutions: &[Solution]) -> f64 {
    solutions.iter().map(|solution| f64::from(solution.iterations)).sum::<f64>()
        / solutions.len() as f64
}

fn describe(bench: &Bench, name: &str, solutions: &[Solution], usual: f64) {
    let mean = mean_iterations(solutions);
    let most = solutions.iter().map(|solution| solution.iterations).max().unwrap_or(0);
    let unconverged =
        solutions.iter().filter(|solution| solution.status == Status::NotConverged).count();
    let is_far = |solution: &&Solution| (solution.fs - 1.0).abs() >= NEAR_ONE;
    let far: Vec<Solution> = solutions.iter().filter(is_far).cloned().collect();
    let count = solutions.len();
    let near = solutions.len() - far.len();
    let elsewhere = mean_iterations(&far);
    let rest = format!(
        "times the benchmark's: mean {mean:.0}, most {most}; {unconverged} of {count} not converged; \
         {near} near FS = 1, and the rest take {elsewhere:.0}"
    );
    bench.row(&format!("Iterations on {name}"), mean / usual, &rest);
}
