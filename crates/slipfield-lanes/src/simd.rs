//! One `f32` per realisation, side by side in a register.
//!
//! Only lane-wise, correctly rounded operations are offered, so a lane's bits depend neither on
//! its neighbours nor on the register's width.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

/// The instruction sets that the solvers have kernels for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// 16 lanes.
    Avx512,
    /// 8 lanes.
    Avx2,
    /// 4 lanes.
    Neon,
    /// 4 lanes of plain Rust, with no fused multiply-add.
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

    /// How many realisations it carries at once.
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
    pub fn run_alone<J: Job>(self, job: J) -> J::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 | Self::Avx2
                if self.is_native()
                    && let Some(simd) = pulp::x86::V3::try_new() =>
            {
                job.run(Lone(simd, 0.0))
            }
            _ => self.run(job),
        }
    }
}

/// Work that is generic over the vector type. A vector doubles as proof that its instructions
/// exist, so every new one is made from `zero`.
pub trait Job {
    /// What the work gives.
    type Output;
    /// Does it, on vectors of the same kind as `zero`.
    fn run<V: Vector>(self, zero: V) -> Self::Output;
}

/// One `f32` for each lane. Every operation acts on each lane alone.
pub trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// How many lanes.
    const LANES: usize;

    /// Compiles `kernel` for this vector's instructions. Whatever it calls must be inlined.
    fn compile<R>(self, kernel: impl FnOnce() -> R) -> R;
    /// The same value in every lane.
    fn splat(self, value: f32) -> Self;
    /// `self * factor + addend`.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The larger.
    fn max(self, other: Self) -> Self;
    /// The smaller.
    fn min(self, other: Self) -> Self;
    /// Chooses by the sign of `self`.
    fn if_positive(self, then: Self, otherwise: Self) -> Self;
    /// The values, to read.
    fn lanes(&self) -> &[f32];
    /// The values, to write.
    fn lanes_mut(&mut self) -> &mut [f32];

    /// `self + weight * other`, with one weight for all lanes.
    #[inline(always)]
    fn plus(self, weight: f32, other: Self) -> Self {
        self.splat(weight).mul_add(other, self)
    }

    /// `self * weight`, likewise.
    #[inline(always)]
    fn times(self, weight: f32) -> Self {
        self * self.splat(weight)
    }
}

#[derive(Clone, Copy)]
struct Native<S: Simd>(S, S::f32s);

impl<S: Simd> Native<S> {
    fn zero(simd: S) -> Self {
        Self(simd, bytemuck::Zeroable::zeroed())
    }
}

#[derive(Clone, Copy)]
struct Plain<const N: usize>([f32; N]);

/// One lane, compiled for instructions that fuse a multiply-add.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
struct Lone<S: Simd>(S, f32);

macro_rules! operator {
    ($trait:ident, $method:ident, $native:ident) => {
        impl<S: Simd> $trait for Native<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$native(self.1, other.1))
            }
        }
        impl<S: Simd> $trait for Lone<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.1.$method(other.1))
            }
        }
        impl<const N: usize> $trait for Plain<N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}
operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
operator!(Div, div, div_f32s);

impl<S: Simd> Vector for Native<S> {
    const LANES: usize = S::F32_LANES;

    #[inline(always)]
    fn compile<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.0.vectorize(kernel)
    }
    #[inline(always)]
    fn splat(self, value: f32) -> Self {
        Self(self.0, self.0.splat_f32s(value))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0, self.0.mul_add_f32s(self.1, factor.1, addend.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f32s(self.1))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f32s(self.1, other.1))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.1, other.1))
    }
    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        let positive = self.0.greater_than_f32s(self.1, self.0.splat_f32s(0.0));
        Self(self.0, self.0.select_f32s(positive, then.1, otherwise.1))
    }
    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        bytemuck::cast_slice(std::slice::from_ref(&self.1))
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))
    }
}

impl<S: Simd> Vector for Lone<S> {
    const LANES: usize = 1;

    #[inline(always)]
    fn compile<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.0.vectorize(kernel)
    }
    #[inline(always)]
    fn splat(self, value: f32) -> Self {
        Self(self.0, value)
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0, self.1.mul_add(factor.1, addend.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.1.sqrt())
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self.1 > other.1 { self } else { other }
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self.1 < other.1 { self } else { other }
    }
    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        if self.1 > 0.0 { then } else { otherwise }
    }
    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        std::slice::from_ref(&self.1)
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        std::slice::from_mut(&mut self.1)
    }
}

impl<const N: usize> Vector for Plain<N> {
    const LANES: usize = N;

    #[inline(always)]
    fn compile<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
    #[inline(always)]
    fn splat(self, value: f32) -> Self {
        Self([value; N])
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(from_fn(|k| self.0[k].sqrt()))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(from_fn(|k| if self.0[k] > other.0[k] { self.0[k] } else { other.0[k] }))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(from_fn(|k| if self.0[k] < other.0[k] { self.0[k] } else { other.0[k] }))
    }
    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        Self(from_fn(|k| if self.0[k] > 0.0 { then.0[k] } else { otherwise.0[k] }))
    }
    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        &self.0
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        &mut self.0
    }
}

/// Writes one lane of each vector.
pub fn set_lane<V: Vector>(vectors: &mut [V], lane: usize, values: impl IntoIterator<Item = f32>) {
    for (vector, value) in vectors.iter_mut().zip(values) {
        vector.lanes_mut()[lane] = value;
    }
}

/// The same for vectors that come in groups.
pub fn set_lane_of_each<V: Vector, const N: usize>(
    groups: &mut [[V; N]],
    lane: usize,
    values: impl Iterator<Item = [f32; N]>,
) {
    for (group, values) in groups.iter_mut().zip(values) {
        set_lane(group, lane, values);
    }
}

/// Reads one lane of each vector.
pub fn get_lane<V: Vector>(vectors: &[V], lane: usize) -> Vec<f32> {
    vectors.iter().map(|vector| vector.lanes()[lane]).collect()
}
