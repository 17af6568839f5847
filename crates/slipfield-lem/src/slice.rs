//! One slice with its known forces, in a frame where the mass slides to the right.

use slipfield_slope::Point;

use crate::Strength;

#[derive(Debug, Clone, Copy)]
pub struct Slice {
    /// The sine of the base's inclination, which is positive where the base falls in the direction
    /// of sliding.
    pub sin: f64,
    pub cos: f64,
    pub length: f64,
    /// The middle of the base, measured from the centre of moments.
    pub middle: Point,
    /// The sum of the known forces along the base. `normal_force` is their sum across it.
    pub driving_force: f64,
    pub normal_force: f64,
    /// The anticlockwise moment of the known forces about the middle of the base.
    pub moment: f64,
    /// The known forces that FS divides, as it does the strength.
    pub passive: Passive,
    pub pore_force: f64,
    pub strength: Strength,
    pub material: usize,
}

/// The passive forces on a slice. The fields mean what they do in [`Slice`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Passive {
    pub driving_force: f64,
    pub normal_force: f64,
    pub moment: f64,
}

impl Slice {
    /// Adds a force and its moment about the middle of the base, both in the section's own axes.
    pub fn add(&mut self, [right, up]: Point, moment: f64, direction: f64, is_passive: bool) {
        let forward = direction * right;
        let sums = if is_passive {
            [
                &mut self.passive.driving_force,
                &mut self.passive.normal_force,
                &mut self.passive.moment,
            ]
        } else {
            [&mut self.driving_force, &mut self.normal_force, &mut self.moment]
        };
        let parts = [
            forward * self.cos - up * self.sin,
            -up * self.cos - forward * self.sin,
            direction * moment,
        ];
        sums.into_iter().zip(parts).for_each(|(sum, part)| *sum += part);
    }

    /// F T - R, where T is the known force along the base and R is the strength under the known
    /// force across it.
    #[inline]
    pub fn imbalance(&self, fs: f64, inverse_fs: f64) -> f64 {
        fs * self.driving_force + self.passive.driving_force
            - self.resistance(self.normal_force + self.passive.normal_force * inverse_fs)
    }

    /// The base's strength under a total normal force.
    #[inline]
    pub fn resistance(&self, normal: f64) -> f64 {
        self.strength.cohesion * self.length
            + (normal - self.pore_force) * self.strength.tan_friction
    }
}
