//! One realisation's row. The numbers of the flags are part of the file format.

/// How the solver's work ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// FS was found to the tolerance.
    Converged = 0,
    /// Shown to be safe; FS was not sought.
    Screened = 1,
    /// FS is only the latest estimate.
    NotConverged = 2,
    /// It fails even without the earthquake, and so is left out of a pf given static survival.
    FailsStatically = 3,
}

impl Status {
    pub(crate) const MEANINGS: &str = "converged screened not_converged fails_statically";

    pub(crate) fn from_flag(flag: u8) -> Option<Self> {
        [Self::Converged, Self::Screened, Self::NotConverged, Self::FailsStatically]
            .get(usize::from(flag))
            .copied()
    }
}

/// The kind of failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "defined in docs/results-file.md")]
pub enum Mode {
    Unresolved = 0,
    Shallow = 1,
    Toe = 2,
    Deep = 3,
    Multiple = 4,
}

impl Mode {
    /// In the order of the flags.
    pub const ALL: [Self; 5] =
        [Self::Unresolved, Self::Shallow, Self::Toe, Self::Deep, Self::Multiple];

    /// As in `flag_meanings`.
    pub fn name(self) -> &'static str {
        ["unresolved", "shallow", "toe", "deep", "multiple"][self as usize]
    }

    pub(crate) fn from_flag(flag: u8) -> Option<Self> {
        Self::ALL.get(usize::from(flag)).copied()
    }
}

/// What is kept of one realisation.
#[derive(Debug, Clone, PartialEq)]
pub struct Record {
    /// NaN if screened.
    pub fs: f64,
    /// NaN if the method gives no bound.
    pub fs_lower: f64,
    /// Whether it counts as a failure.
    pub failed: bool,
    /// How the work ended.
    pub status: Status,
    /// The kind of failure.
    pub mode: Mode,
    /// The solver's iterations.
    pub iterations: u32,
    /// How many random values were outside their physical range, and were moved to its edge.
    pub clipped: u32,
    /// Slip depth, entry x, exit x and sliding area, then each material's share of the
    /// dissipation. What is left off the end is NaN.
    pub measures: Vec<f64>,
}

impl Record {
    pub(crate) fn measure(&self, index: usize) -> f64 {
        self.measures.get(index).copied().unwrap_or(f64::NAN)
    }
}
