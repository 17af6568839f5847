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
    /// It fails in a state that the slope has stood, and so is left out of pf.
    FailsStatically = 3,
    /// The flow of water did not converge, so FS rests on its latest estimate.
    FlowNotConverged = 4,
}

impl Status {
    pub(crate) const NAMES: [&str; 5] =
        ["converged", "screened", "not_converged", "fails_statically", "flow_not_converged"];

    /// Whether FS is only an estimate, for either reason.
    pub fn is_unconverged(self) -> bool {
        matches!(self, Self::NotConverged | Self::FlowNotConverged)
    }

    /// As in `flag_meanings`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub(crate) fn from_flag(flag: u8) -> Option<Self> {
        [
            Self::Converged,
            Self::Screened,
            Self::NotConverged,
            Self::FailsStatically,
            Self::FlowNotConverged,
        ]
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
    Local = 5,
}

impl Mode {
    /// In the order of the flags.
    pub const ALL: [Self; 6] =
        [Self::Unresolved, Self::Shallow, Self::Toe, Self::Deep, Self::Multiple, Self::Local];

    pub(crate) const NAMES: [&str; 6] =
        ["unresolved", "shallow", "toe", "deep", "multiple", "local"];

    /// As in `flag_meanings`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub(crate) fn from_flag(flag: u8) -> Option<Self> {
        Self::ALL.get(usize::from(flag)).copied()
    }
}

/// So many of a realisation's slides are described one by one.
pub const MOST_SLIDES: usize = 4;

/// What is kept of one realisation. Each field is a column, declared in `columns.rs`.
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
    /// The greatest vertical distance from the ground down to the slip surface.
    pub slip_depth: f64,
    /// Where the surface leaves the ground behind the mass.
    pub entry_x: f64,
    /// Where it comes out in front.
    pub exit_x: f64,
    /// The area of the sliding mass.
    pub sliding_area: f64,
    /// Each material's share of the plastic work; empty if there is no slip surface.
    pub dissipation_share: Vec<f32>,
    /// How much it counts in any average. It is one but in importance sampling.
    pub weight: f64,
    /// Of any flow, for unit width; the greatest over its times.
    pub discharge: f64,
    /// Likewise.
    pub exit_gradient: f64,
    /// The time of a transient flow at which FS is least.
    pub critical_time: f64,
    /// FS at each of its times; NaN where screened.
    pub fs_at_time: Vec<f32>,
    /// With an earthquake's record: the kh at which FS is one.
    pub yield_coefficient: f64,
    /// Newmark's, with the worse sign of that record; infinite if it fails at rest.
    pub displacement: f64,
    /// Whether its analysis in a survived state did not converge, so that it is kept as if it had stood.
    pub survival_in_doubt: bool,
    /// Its FS in that state; NaN if it was not found, because it is safe there or in doubt.
    pub fs_survived: f64,
    /// In three dimensions: how many masses slide.
    pub slide_count: u32,
    /// Of them all.
    pub sliding_volume: f64,
    /// Of each of the largest [`MOST_SLIDES`], in order.
    pub slide_volume: Vec<f32>,
    /// Along z.
    pub slide_length: Vec<f32>,
    /// Of its centre of volume.
    pub slide_z: Vec<f32>,
}

/// Nothing known. A column that a file or a journal lacks is read as this.
impl Default for Record {
    fn default() -> Self {
        Self {
            fs: f64::NAN,
            fs_lower: f64::NAN,
            failed: false,
            status: Status::Converged,
            mode: Mode::Unresolved,
            iterations: 0,
            clipped: 0,
            slip_depth: f64::NAN,
            entry_x: f64::NAN,
            exit_x: f64::NAN,
            sliding_area: f64::NAN,
            dissipation_share: Vec::new(),
            weight: 1.0,
            discharge: f64::NAN,
            exit_gradient: f64::NAN,
            critical_time: f64::NAN,
            fs_at_time: Vec::new(),
            yield_coefficient: f64::NAN,
            displacement: f64::NAN,
            survival_in_doubt: false,
            fs_survived: f64::NAN,
            slide_count: 0,
            sliding_volume: f64::NAN,
            slide_volume: Vec::new(),
            slide_length: Vec::new(),
            slide_z: Vec::new(),
        }
    }
}
