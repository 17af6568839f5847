//! Interleaving must not change a bit, or results would differ between AVX2 and AVX-512.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use slipfield_lanes::{InstructionSet, Job, Vector};

struct CompareBits;

impl Job for CompareBits {
    type Output = ();

    fn run<V: Vector>(self, zero: V) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..20 {
            let [mut values, mut sums] = [[zero; 2]; 2];
            for vector in values.iter_mut().chain(&mut sums) {
                vector.lanes_mut().fill_with(|| rng.random_range(-1.0..1.0));
            }
            let weights: [f32; 2] = rng.random();
            let splats = zero.interleaved_splat(&weights);
            let [paired_values, paired_sums] = [values, sums].map(V::interleave);
            let interleaved = V::deinterleave(
                [0, 1].map(|k| splats[k].mul_add(paired_values[k], paired_sums[k])),
            );
            for k in 0..2 {
                assert_eq!(interleaved[k].lanes(), sums[k].plus(weights[k], values[k]).lanes());
            }
        }
    }
}

#[test]
fn an_interleaved_multiply_add_has_the_bits_of_two_plain_ones() {
    InstructionSet::available().into_iter().for_each(|set| set.run(CompareBits));
}
