//! The threads that a job works on.

use std::num::NonZeroUsize;

use slipfield_reliability::Workers;

use crate::Error;

const MAX_THREADS: usize = 4096;

/// By default as many as Slurm has allocated, or else every core.
pub fn workers(threads: Option<NonZeroUsize>) -> Result<Workers, Error> {
    let allocated = || std::env::var("SLURM_CPUS_PER_TASK").ok()?.trim().parse().ok();
    let threads = threads
        .or_else(allocated)
        .or_else(|| std::thread::available_parallelism().ok())
        .unwrap_or(NonZeroUsize::MIN);
    if threads.get() > MAX_THREADS {
        return Err(Error::bad_input(format!(
            "{threads} threads are more than the limit of {MAX_THREADS}"
        )));
    }
    Workers::new(threads)
        .map_err(|error| Error::fault(format!("cannot start {threads} threads: {error}")))
}
