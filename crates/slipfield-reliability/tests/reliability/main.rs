//! The estimators, on limit states whose probability of failure is known.

mod form;
mod importance;
mod subset;

use std::num::NonZeroUsize;

use slipfield_reliability::Workers;

fn workers(threads: usize) -> Workers {
    Workers::new(NonZeroUsize::new(threads).expect("threads")).expect("workers")
}
