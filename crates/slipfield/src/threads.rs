//! The threads that a job works on.

use std::num::NonZeroUsize;

use slipfield_reliability::Workers;

use crate::Error;

const MAX_THREADS: usize = 4096;

/// By default as many as Slurm has allocated, or else every core.
pub fn count(threads: Option<NonZeroUsize>) -> NonZeroUsize {
    let allocated = || std::env::var("SLURM_CPUS_PER_TASK").ok()?.trim().parse().ok();
    threads
        .or_else(allocated)
        .or_else(|| std::thread::available_parallelism().ok())
        .unwrap_or(NonZeroUsize::MIN)
}

pub fn workers(threads: Option<NonZeroUsize>) -> Result<Workers, Error> {
    let threads = count(threads);
    if threads.get() > MAX_THREADS {
        return Err(Error::bad_input(format!(
            "{threads} threads are more than the limit of {MAX_THREADS}"
        )));
    }
    Workers::new(threads)
        .map_err(|error| Error::fault(format!("cannot start {threads} threads: {error}")))
}
