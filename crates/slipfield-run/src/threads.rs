//! The threads that a job works on. There is one rule: as many as were asked for, or else as many as
//! Slurm has allocated, or else every core.

use std::num::NonZeroUsize;
use std::sync::OnceLock;

use slipfield_notes::Error;
use slipfield_reliability::Workers;

const MAX_THREADS: usize = 4096;

/// What the command was asked for, which holds for every job in its process.
static OF_PROCESS: OnceLock<NonZeroUsize> = OnceLock::new();

/// How many threads a job gets, if it asks for these.
pub fn count(threads: Option<NonZeroUsize>) -> NonZeroUsize {
    let allocated = || std::env::var("SLURM_CPUS_PER_TASK").ok()?.trim().parse().ok();
    threads
        .or(OF_PROCESS.get().copied())
        .or_else(allocated)
        .or_else(|| std::thread::available_parallelism().ok())
        .unwrap_or(NonZeroUsize::MIN)
}

/// Starts the threads of a job.
pub fn workers(threads: Option<NonZeroUsize>) -> Result<Workers, Error> {
    let threads = within_limit(threads)?;
    Workers::new(threads).map_err(|error| cannot_start(threads, &error))
}

/// Puts all the work of this process under the rule. It must come before any job.
pub fn set_for_process(threads: Option<NonZeroUsize>) -> Result<(), Error> {
    let threads = within_limit(threads)?;
    if OF_PROCESS.set(threads).is_ok() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get());
        pool.build_global().map_err(|error| cannot_start(threads, &error))?;
    }
    Ok(())
}

fn within_limit(threads: Option<NonZeroUsize>) -> Result<NonZeroUsize, Error> {
    let threads = count(threads);
    if threads.get() > MAX_THREADS {
        return Err(Error::bad_input(format!(
            "{threads} threads are more than the limit of {MAX_THREADS}"
        )));
    }
    Ok(threads)
}

fn cannot_start(threads: NonZeroUsize, error: &rayon::ThreadPoolBuildError) -> Error {
    Error::fault(format!("cannot start {threads} threads: {error}"))
}
