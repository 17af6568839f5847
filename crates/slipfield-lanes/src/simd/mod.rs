//! One `f32` per realisation, side by side in a register.
//!
//! Only lane-wise, correctly rounded operations are offered, so a lane's bits depend neither on
//! its neighbours nor on the register's width.

mod instruction_set;
mod kinds;
mod registers;

use std::ops::{Add, Div, Mul, Sub};

pub use instruction_set::InstructionSet;

/// Work that is generic over the vector type. A vector doubles as proof that its instructions
/// exist, so every new one is made from `zero`.
pub trait Job {
    /// What the work gives.
    type Output;
    /// Does the work, on vectors of the same kind as `zero`.
    fn run<V: Vector>(self, zero: V) -> Self::Output;
}

/// One `f32` for each lane. Every operation acts on each lane alone.
pub trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// The number of lanes.
    const LANES: usize;

    /// Compiles `kernel` for this vector's instructions. Whatever it calls must be inlined.
    fn compile<R>(self, kernel: impl FnOnce() -> R) -> R;
    /// A vector with this value in every lane.
    fn splat(self, value: f32) -> Self;
    /// `self * factor + addend`.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The larger of the two, lane by lane.
    fn max(self, other: Self) -> Self;
    /// The smaller of the two, lane by lane.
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

    /// `self * weight`, with one weight for all lanes.
    #[inline(always)]
    fn times(self, weight: f32) -> Self {
        self * self.splat(weight)
    }

    /// Two vectors, arranged so that [`Self::interleaved_splat`] is quick. Lane-wise operations may be done on
    /// interleaved pairs, and give the same bits as they would have otherwise.
    #[inline(always)]
    fn interleave(pair: [Self; 2]) -> [Self; 2] {
        pair
    }

    /// The inverse of [`Self::interleave`].
    #[inline(always)]
    fn deinterleave(pair: [Self; 2]) -> [Self; 2] {
        pair
    }

    /// The splats of two values, interleaved.
    #[inline(always)]
    fn interleaved_splat(self, values: &[f32; 2]) -> [Self; 2] {
        [self.splat(values[0]), self.splat(values[1])]
    }
}

/// Writes one lane of each vector.
pub fn set_lane<V: Vector>(vectors: &mut [V], lane: usize, values: impl IntoIterator<Item = f32>) {
    for (vector, value) in vectors.iter_mut().zip(values) {
        vector.lanes_mut()[lane] = value;
    }
}

/// Writes one lane of each vector, for vectors that come in groups.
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
