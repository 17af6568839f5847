//! What differs between instruction sets, beyond what `pulp` hides.
//!
//! AVX2 needs a load of its own to spread each weight over a register, and those loads would set the pace of
//! a triangular solve. So it interleaves two vectors, with their lanes in turn, and one load of two neighbouring
//! weights serves both. AVX-512 and NEON spread a weight within the multiply-add, and leave a pair as it is.

use pulp::Simd;

pub trait Registers: Simd {
    /// A type with a register's alignment, which `pulp`'s own types lack.
    type Register: Copy;

    #[inline(always)]
    fn interleave(self, pair: [Self::f32s; 2]) -> [Self::f32s; 2] {
        pair
    }

    #[inline(always)]
    fn deinterleave(self, pair: [Self::f32s; 2]) -> [Self::f32s; 2] {
        pair
    }

    #[inline(always)]
    fn interleaved_splat(self, values: &[f32; 2]) -> [Self::f32s; 2] {
        [self.splat_f32s(values[0]), self.splat_f32s(values[1])]
    }
}

#[cfg(target_arch = "aarch64")]
impl Registers for pulp::aarch64::Neon {
    type Register = std::arch::aarch64::float32x4_t;
}

#[cfg(target_arch = "x86_64")]
impl Registers for pulp::x86::V4 {
    type Register = std::arch::x86_64::__m512;
}

#[cfg(target_arch = "x86_64")]
impl Registers for pulp::x86::V3 {
    type Register = std::arch::x86_64::__m256;

    #[inline(always)]
    fn interleave(self, pair: [Self::f32s; 2]) -> [Self::f32s; 2] {
        let [first, second] = bytemuck::cast(pair);
        bytemuck::cast([
            self.avx._mm256_unpacklo_ps(first, second),
            self.avx._mm256_unpackhi_ps(first, second),
        ])
    }

    #[inline(always)]
    fn deinterleave(self, pair: [Self::f32s; 2]) -> [Self::f32s; 2] {
        const EVEN_PLACES: i32 = 0b10_00_10_00;
        const ODD_PLACES: i32 = 0b11_01_11_01;
        let [low, high] = bytemuck::cast(pair);
        bytemuck::cast([
            self.avx._mm256_shuffle_ps::<EVEN_PLACES>(low, high),
            self.avx._mm256_shuffle_ps::<ODD_PLACES>(low, high),
        ])
    }

    #[inline(always)]
    fn interleaved_splat(self, values: &[f32; 2]) -> [Self::f32s; 2] {
        [bytemuck::cast(self.splat_f64s(bytemuck::cast(*values))); 2]
    }
}
