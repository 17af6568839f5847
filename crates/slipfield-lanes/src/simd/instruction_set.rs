//! Choosing the kind of vector when the program runs.

use super::Job;
#[cfg(target_arch = "x86_64")]
use super::kinds::SingleLane;
use super::kinds::{Native, Plain};

/// The instruction sets that the solvers have kernels for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// AVX-512, with 16 lanes.
    Avx512,
    /// AVX2, with 8 lanes.
    Avx2,
    /// NEON, with 4 lanes.
    Neon,
    /// Four lanes of plain Rust, with no fused multiply-add.
    Portable,
    /// One lane of plain Rust: the baseline for measuring what the lanes gain.
    Scalar,
}

impl InstructionSet {
    /// Every set that this processor can run, fastest first.
    pub fn available() -> Vec<Self> {
        let native = [Self::Avx512, Self::Avx2, Self::Neon].into_iter();
        native.filter(|set| set.is_native()).chain([Self::Portable, Self::Scalar]).collect()
    }

    /// The name used in `SLIPFIELD_SIMD`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Portable => "portable",
            Self::Scalar => "scalar",
        }
    }

    /// How many realisations the set carries at once.
    pub fn lanes(self) -> usize {
        match self {
            Self::Avx512 => 16,
            Self::Avx2 => 8,
            Self::Neon | Self::Portable => 4,
            Self::Scalar => 1,
        }
    }

    fn is_native(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::is_available(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::is_available(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => pulp::aarch64::Neon::is_available(),
            _ => false,
        }
    }

    /// Runs `job` on this set's vectors, or on portable ones if the processor lacks it.
    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 if let Some(simd) = pulp::x86::V4::try_new() => {
                job.run(Native::zero(simd))
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 if let Some(simd) = pulp::x86::V3::try_new() => job.run(Native::zero(simd)),
            #[cfg(target_arch = "aarch64")]
            Self::Neon if let Some(simd) = pulp::aarch64::Neon::try_new() => {
                job.run(Native::zero(simd))
            }
            Self::Scalar => job.run(Plain([0.0; 1])),
            _ => job.run(Plain([0.0; 4])),
        }
    }

    /// Runs `job` on one lane, where that is quicker for a lone realisation. Its solves round otherwise than
    /// those of [`Self::run`], but alike for AVX2 and AVX-512.
    pub fn run_single_lane<J: Job>(self, job: J) -> J::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 | Self::Avx2
                if self.is_native()
                    && let Some(simd) = pulp::x86::V3::try_new() =>
            {
                job.run(SingleLane(simd, 0.0))
            }
            _ => self.run(job),
        }
    }
}
