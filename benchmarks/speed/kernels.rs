//! What the lanes gain, and how near an iteration comes to the processor's limit.

use std::hint::black_box;

use pulp::{Simd, WithSimd};
use slipfield::internal::Problem;
use slipfield_fem::{InstructionSet, Settings, Soil, Solver};

use crate::harness::{Bench, Fallible, time};

/// Enough to fill the widest lanes.
const SOILS: u64 = 16;

fn solver(problem: &Problem, settings: &Settings) -> Fallible<(Solver, Vec<Soil>)> {
    let soils = (0..SOILS).map(|index| problem.soil(index)).collect();
    Ok((Solver::new(&problem.slope, &problem.mesh, &problem.mean_soil, settings)?, soils))
}

pub fn lanes(bench: &mut Bench) -> Fallible<()> {
    const FAILING_FACTOR: f64 = 3.5;
    let problem = bench.problem(&["analysis.solver=viscoplastic"])?;
    let widest = InstructionSet::available()[0];
    let seconds = |instruction_set| {
        let (solver, soils) =
            solver(&problem, &Settings { instruction_set, ..problem.settings.clone() })?;
        let trials: Vec<_> = soils.iter().map(|soil| (soil, FAILING_FACTOR)).collect();
        Fallible::Ok(time(3, || solver.try_factors(&trials)))
    };
    let measure = format!("`viscoplastic` trials on {} against one lane", widest.name());
    bench.row(&measure, seconds(InstructionSet::Scalar)? / seconds(widest)?, "times");
    Ok(())
}

pub fn register_width(bench: &mut Bench) -> Fallible<()> {
    const MEASURE: &str = "AVX2's time against AVX-512's";
    if InstructionSet::available()[0] != InstructionSet::Avx512 {
        println!("| {MEASURE} | this processor has no AVX-512 |");
        return Ok(());
    }
    let seconds = |name| {
        Fallible::Ok(
            bench.run_with(3000, &[], &["--threads", "1"], &[("SLIPFIELD_SIMD", name)])?.seconds,
        )
    };
    bench.row(MEASURE, seconds("avx2")? / seconds("avx512")?, "times");
    Ok(())
}

pub fn share_of_peak(bench: &mut Bench) -> Fallible<()> {
    // No realisation meets this tolerance, so every lane is busy until the ceiling.
    let problem = bench.problem(&["analysis.tolerance=1e-6", "analysis.iteration_ceiling=300"])?;
    let (solver, soils) = solver(&problem, &problem.settings)?;
    let iterations: u32 = solver.solve_all(&soils).iter().map(|solution| solution.iterations).sum();
    let each = time(5, || solver.solve_all(&soils)) / f64::from(iterations);
    let burst = || pulp::Arch::new().dispatch(MultiplyAdds);
    let peak = burst() / time(5, burst);
    bench.row("One `collapse` iteration, per realisation", each * 1e6, "us");
    bench.row("The core's peak of f32 multiply-adds", peak / 1e9, "G/s");
    bench.row(
        "Share of that peak in the solves and products with B",
        100.0 * solver.multiply_adds() as f64 / each / peak,
        "%",
    );
    Ok(())
}

/// Independent chains in registers, enough to hide the latency. Gives the number done.
struct MultiplyAdds;

impl WithSimd for MultiplyAdds {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const CHAINS: usize = 12;
        const STEPS: usize = 50_000_000;
        let (mut sums, [factor, addend]) =
            black_box(([simd.splat_f32s(1.0); CHAINS], [simd.splat_f32s(0.5); 2]));
        for _ in 0..STEPS {
            for sum in &mut sums {
                *sum = simd.mul_add_f32s(*sum, factor, addend);
            }
        }
        black_box(sums);
        (CHAINS * STEPS * S::F32_LANES) as f64
    }
}
