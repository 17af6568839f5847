//! What a long job tells its caller.

/// How far a job has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Realisations finished, earlier runs included.
    pub done: u64,
    /// Realisations expected in all.
    pub total: u64,
    /// The point of the sweep in hand.
    pub point: usize,
}

impl Progress {
    #[doc(hidden)]
    pub fn new(done: u64, total: u64, point: usize) -> Self {
        Self { done, total, point }
    }
}
