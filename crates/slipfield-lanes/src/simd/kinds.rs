//! The three kinds of vector.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

use super::Vector;
use super::registers::Registers;

/// A whole register. The empty array aligns it, so that none straddles two cache lines.
#[derive(Clone, Copy)]
pub struct Native<S: Registers>(S, S::f32s, [S::Register; 0]);

impl<S: Registers> Native<S> {
    pub fn zero(simd: S) -> Self {
        Self(simd, bytemuck::Zeroable::zeroed(), [])
    }

    #[inline(always)]
    fn holding(self, values: S::f32s) -> Self {
        Self(self.0, values, [])
    }

    #[inline(always)]
    fn pair(self, [first, second]: [S::f32s; 2]) -> [Self; 2] {
        [self.holding(first), self.holding(second)]
    }
}

/// A vector of plain Rust, for any processor.
#[derive(Clone, Copy)]
pub struct Plain<const N: usize>(pub [f32; N]);

/// One lane, compiled for instructions that fuse a multiply-add.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub struct SingleLane<S: Simd>(pub S, pub f32);

macro_rules! operator {
    ($trait:ident, $method:ident, $native:ident) => {
        impl<S: Registers> $trait for Native<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.holding(self.0.$native(self.1, other.1))
            }
        }
        impl<S: Simd> $trait for SingleLane<S> {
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

impl<S: Registers> Vector for Native<S> {
    const LANES: usize = S::F32_LANES;

    #[inline(always)]
    fn compile<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.0.vectorize(kernel)
    }
    #[inline(always)]
    fn splat(self, value: f32) -> Self {
        self.holding(self.0.splat_f32s(value))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self.holding(self.0.mul_add_f32s(self.1, factor.1, addend.1))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        self.holding(self.0.sqrt_f32s(self.1))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.holding(self.0.max_f32s(self.1, other.1))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.holding(self.0.min_f32s(self.1, other.1))
    }
    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        let positive = self.0.greater_than_f32s(self.1, self.0.splat_f32s(0.0));
        self.holding(self.0.select_f32s(positive, then.1, otherwise.1))
    }
    #[inline(always)]
    fn lanes(&self) -> &[f32] {
        bytemuck::cast_slice(std::slice::from_ref(&self.1))
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))
    }
    #[inline(always)]
    fn interleave([first, second]: [Self; 2]) -> [Self; 2] {
        first.pair(first.0.interleave([first.1, second.1]))
    }
    #[inline(always)]
    fn deinterleave([first, second]: [Self; 2]) -> [Self; 2] {
        first.pair(first.0.deinterleave([first.1, second.1]))
    }
    #[inline(always)]
    fn interleaved_splat(self, values: &[f32; 2]) -> [Self; 2] {
        self.pair(self.0.interleaved_splat(values))
    }
}

impl<S: Simd> Vector for SingleLane<S> {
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
