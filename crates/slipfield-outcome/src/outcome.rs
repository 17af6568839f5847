//! One realisation's outcome, which is one row of the results. The numbers of the flags are part of the file format.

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
    /// The name of each status, in the order of their numbers.
    pub const NAMES: [&str; 5] =
        ["converged", "screened", "not_converged", "fails_statically", "flow_not_converged"];

    /// Whether FS is only an estimate, for either reason.
    pub fn is_unconverged(self) -> bool {
        matches!(self, Self::NotConverged | Self::FlowNotConverged)
    }

    /// The name by which results call it.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The variant with this number; none if there is no such variant.
    pub fn from_flag(flag: u8) -> Option<Self> {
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
#[allow(missing_docs, reason = "defined in docs/reference/results-file.md")]
pub enum Mode {
    Unresolved = 0,
    Shallow = 1,
    Toe = 2,
    Deep = 3,
    Multiple = 4,
    Local = 5,
}

impl Mode {
    /// Every mode, in the order of their numbers.
    pub const ALL: [Self; 6] =
        [Self::Unresolved, Self::Shallow, Self::Toe, Self::Deep, Self::Multiple, Self::Local];

    /// The name of each mode, in the order of their numbers.
    pub const NAMES: [&str; 6] = ["unresolved", "shallow", "toe", "deep", "multiple", "local"];

    /// The name by which results call it.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The variant with this number; none if there is no such variant.
    pub fn from_flag(flag: u8) -> Option<Self> {
        Self::ALL.get(usize::from(flag)).copied()
    }
}

/// So many of a realisation's slides are described one by one.
pub const MOST_SLIDES: usize = 4;

/// What is kept of one realisation. Each field is a column of the results file. A list holds a group
/// of like values, such as the FS of each of several limit states.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// The factor of safety, which is the least over its limit states; NaN if it was screened.
    pub fs: f64,
    /// A lower bound on the FS of the discrete model; NaN if the method gives none.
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
    /// The x at which the slip surface comes out in front.
    pub exit_x: f64,
    /// The area of the sliding mass.
    pub sliding_area: f64,
    /// Each material's share of the plastic work; empty if there is no slip surface.
    pub dissipation_share: Vec<f32>,
    /// How much it counts in any average. It is one but in importance sampling.
    pub weight: f64,
    /// The outflow of any seepage for unit width; the greatest over its times.
    pub discharge: f64,
    /// The hydraulic gradient out of the soil; the greatest over its times.
    pub exit_gradient: f64,
    /// The time of a transient flow at which FS is least.
    pub critical_time: f64,
    /// FS at each of its times; NaN where screened.
    pub fs_at_time: Vec<f32>,
    /// With an earthquake's record: the kh at which FS is one.
    pub yield_coefficient: f64,
    /// Newmark's displacement, with the worse sign of the earthquake's record; infinite if it fails at rest.
    pub displacement: f64,
    /// Whether its analysis in a survived state did not converge, so that it is kept as if it had stood.
    pub survival_in_doubt: bool,
    /// Its FS in that state; NaN if it was not found, because it is safe there or in doubt.
    pub fs_survived: f64,
    /// In three dimensions: how many masses slide.
    pub slide_count: u32,
    /// The volume of all the masses that slide.
    pub sliding_volume: f64,
    /// The volume of each of the largest [`MOST_SLIDES`] masses, from the largest.
    pub slide_volume: Vec<f32>,
    /// The length along z of each of the largest masses.
    pub slide_length: Vec<f32>,
    /// The z of the centre of volume of each of the largest masses.
    pub slide_z: Vec<f32>,
}

impl Outcome {
    /// The probability of what has been seen of the slope, if this realisation were the truth. Unlike
    /// the weight, which undoes the sampling, it conditions pf.
    pub fn likelihood(&self) -> f64 {
        f64::from(!self.is_ruled_out())
    }

    /// Whether the realisation fails in a state that the slope has stood.
    pub fn is_ruled_out(&self) -> bool {
        self.status == Status::FailsStatically
    }
}

/// Nothing known. A column that a file or a journal lacks is read as this.
impl Default for Outcome {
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
