//! Speed against peers, side by side in one run.
//!
//! `cargo bench -p slipfield-benchmarks` runs every section; name some after `--` to run only those.

mod batches;
mod checked_search;
mod convergence;
mod decisions;
mod harness;
mod kernels;
mod long_runs;
mod peers;
mod repaired;
mod seepage;
mod site;
mod sizes;
mod slopes;
mod small_pf;
mod solid;
mod solver;
mod stops;

use std::process::ExitCode;

use harness::{Bench, Fallible};

type Section = fn(&mut Bench) -> Fallible<()>;

const SECTIONS: [(&str, Section); 32] = [
    ("realisation", solver::realisation),
    ("screened", solver::screened),
    ("fs", solver::deterministic),
    ("random-loads", solver::random_loads),
    ("real-slopes", convergence::on_published_slopes),
    ("generated-slopes", convergence::on_generated_slopes),
    ("accuracy", convergence::against_clarabel),
    ("threads", solver::threads),
    ("large", solver::large_mesh),
    ("friction", solver::friction),
    ("bricks", solid::against_clarabel),
    ("many-bricks", solid::large),
    ("supports", repaired::supports),
    ("curves", repaired::curves),
    ("observations", solver::observations),
    ("soundings", site::scaling),
    ("table-2", small_pf::table_two),
    ("mesh-error", small_pf::mesh_error),
    ("decisions", decisions::on_the_tutorials_slope),
    ("batches", batches::against_run),
    ("lanes", kernels::lanes),
    ("avx512", kernels::register_width),
    ("peak", kernels::share_of_peak),
    ("long", long_runs::scaling),
    ("sizes", sizes::tenfold),
    ("stops", stops::after_a_signal),
    ("checked-fs", checked_search::against_elements),
    ("checked-run", checked_search::in_a_run),
    ("spencer", peers::spencer),
    ("xslope", peers::strength_reduction),
    ("seepage", seepage::against_xslope),
    ("random-flow", seepage::in_realisations),
];

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if wanted.first().is_some_and(|word| word == harness::AS_COMMAND) {
        return harness::act_as_command();
    }
    match run(&wanted) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(wanted: &[String]) -> Fallible<()> {
    let names = SECTIONS.map(|section| section.0);
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("no section is named {unknown}; there are {}", names.join(", ")).into());
    }
    let mut bench = Bench::new()?;
    let chosen = SECTIONS
        .iter()
        .filter(|section| wanted.is_empty() || wanted.iter().any(|name| name == section.0));
    chosen.into_iter().try_for_each(|(_, section)| section(&mut bench))
}
