//! One point of a study, wired up: normals to soil, soil to a factor of safety.

mod sampler;
mod section;

use slipfield_fem::{InstructionSet, Mode, Queue, Settings, Soil, Solution, Solver, Status, Task};
use slipfield_reliability::{Input, LimitState, Safety, Trials};
use slipfield_store::{self as store, Record};

use crate::Error;
use crate::study::{Point, Problem};
pub use sampler::Sampler;
pub use section::Section;

/// For the soils from which screening learns. They are no part of the estimate.
const PILOT_SEED: u64 = u64::MAX;

/// A trial's record, as the estimators see it.
#[derive(Clone)]
pub struct Outcome(pub Record);

impl Safety for Outcome {
    fn fs(&self) -> f64 {
        self.0.fs
    }
}

pub struct Model {
    pub sampler: Sampler,
    pub solver: Solver,
}

impl Model {
    pub fn new(point: &Point) -> Result<Self, Error> {
        let section = Section::new(point)?;
        let sampler = Sampler::new(point, &section)?;
        let mut solver = solver(point, &section)?;
        if point.spec.reliability.screens() {
            let mut typical =
                (0..).map(|index| sampler.realisation(&section.mean_soil, PILOT_SEED, index));
            solver.prepare_screening(1.0, &mut typical);
        }
        Ok(Self { solver, sampler })
    }
}

pub fn solver(point: &Point, section: &Section) -> Result<Solver, Error> {
    let settings = Settings { instruction_set: instruction_set()?, ..point.spec.settings() };
    Solver::new(&section.slope, &section.mesh, &section.mean_soil, &settings)
        .map_err(|error| point.error(Problem::new(&["analysis", "element_size"], error)))
}

/// The fastest, unless `SLIPFIELD_SIMD` names another.
pub fn instruction_set() -> Result<InstructionSet, Error> {
    let available = InstructionSet::available();
    let Some(wanted) = std::env::var("SLIPFIELD_SIMD").ok().filter(|name| !name.is_empty()) else {
        return Ok(available[0]);
    };
    available.iter().copied().find(|set| set.name().eq_ignore_ascii_case(&wanted)).ok_or_else(
        || {
            let names: Vec<&str> = available.iter().map(|set| set.name()).collect();
            Error::bad_input(format!(
                "SLIPFIELD_SIMD is \"{wanted}\", but this processor has only {}",
                names.join(", ")
            ))
        },
    )
}

impl LimitState for Model {
    type Outcome = Outcome;

    fn inputs(&self) -> &[Input] {
        self.sampler.inputs()
    }

    fn evaluate(&self, trials: &mut dyn Trials<Outcome>) {
        let normals = vec![0.0; self.dimension()];
        self.solver.solve(&mut SoilQueue {
            sampler: &self.sampler,
            trials,
            normals,
            scratch: Default::default(),
        });
    }
}

struct SoilQueue<'a> {
    sampler: &'a Sampler,
    trials: &'a mut dyn Trials<Outcome>,
    normals: Vec<f32>,
    scratch: sampler::Scratch,
}

impl Queue for SoilQueue<'_> {
    fn next(&mut self, soil: &mut Soil) -> Option<Task> {
        let trial = self.trials.next(&mut self.normals)?;
        self.sampler.fill(&self.normals, &mut self.scratch, soil);
        Some(Task { id: trial.id, safe_above: trial.safe_above, near: None })
    }

    fn finish(&mut self, id: u64, solution: Solution) {
        self.trials.finish(id, Outcome(record(&solution)));
    }

    fn is_cancelled(&self) -> bool {
        self.trials.is_cancelled()
    }
}

pub fn record(solution: &Solution) -> Record {
    let mechanism = solution.mechanism.as_ref();
    let slip = mechanism.and_then(|mechanism| mechanism.slip.as_ref());
    let lengths = slip
        .map_or([f64::NAN; 4], |slip| [slip.depth, slip.entry_x, slip.exit_x, slip.sliding_area]);
    Record {
        fs: solution.fs,
        fs_lower: solution.fs_lower,
        failed: solution.fs < 1.0,
        status: match solution.status {
            Status::Converged => store::Status::Converged,
            Status::Screened => store::Status::Screened,
            Status::NotConverged => store::Status::NotConverged,
        },
        mode: slip.map_or(store::Mode::Unresolved, |slip| match slip.mode {
            Mode::Shallow => store::Mode::Shallow,
            Mode::Toe => store::Mode::Toe,
            Mode::Deep => store::Mode::Deep,
            Mode::Multiple => store::Mode::Multiple,
        }),
        iterations: solution.iterations,
        measures: mechanism
            .map_or(Vec::new(), |mechanism| [&lengths[..], &mechanism.material_shares].concat()),
    }
}
