//! The horizontal forces on one slice, from water and from an earthquake.

use slipfield_slope::{Point, Water};

/// A sum of horizontal forces to the right, and their anticlockwise moment about the elevation `y`.
pub struct Thrust {
    pub force: f64,
    pub moment: f64,
    pub y: f64,
}

impl Thrust {
    /// Adds the water's thrust on the `outline` of a slice: its left step, its top and its right
    /// step. Each of the `feet` says whether that end is a crack, in which the pore water presses.
    /// Returns the water level at each end.
    #[inline]
    pub fn add_slice(
        &mut self,
        water: &Water,
        material: usize,
        feet: [(Point, bool); 2],
        outline: [f64; 4],
    ) -> [f64; 2] {
        // A table may step at a slice's edge.
        let inside =
            [0, 1].map(|end| feet[end].0[0] + 1e-10 * (feet[1 - end].0[0] - feet[end].0[0]));
        let free = inside.map(|x| water.free_level(x));
        let levels = [0, 1].map(|end| {
            let ([x, y], is_open) = feet[end];
            let outside = water.level_against(x, 2.0 * end as f64 - 1.0);
            if is_open {
                free[end].max(y + water.pressure_head(material, [inside[end], y]))
            } else {
                outside
            }
        });
        self.add_water(levels[0], water.unit_weight, [outline[0], outline[1]]);
        self.add_water(levels[1], water.unit_weight, [outline[2], outline[3]]);
        if water.table.is_some() && free[0] != free[1] {
            // Taken as level, a table just under a face would seem to pond on the slice's lower half.
            let depths = [free[0] - outline[1], free[1] - outline[2]];
            let wet = depths[0].max(0.0) + depths[1].max(0.0);
            let share = wet / (depths[0].abs() + depths[1].abs()).max(f64::MIN_POSITIVE);
            let force = water.unit_weight * wet / 2.0 * share * (outline[2] - outline[1]);
            self.force += force;
            self.moment -= force * ((outline[1] + outline[2]) / 2.0 - self.y);
        } else {
            self.add_water(
                water.free_level((inside[0] + inside[1]) / 2.0),
                water.unit_weight,
                [outline[1], outline[2]],
            );
        }
        levels
    }

    /// Adds the thrust of still water on an outline that, from left to right, goes from one height
    /// to another.
    #[inline]
    pub fn add_water(&mut self, level: f64, unit_weight: f64, heights: [f64; 2]) {
        let [from, to] = heights.map(|height| (level - height).max(0.0));
        if from != to {
            let force = unit_weight * (from * from - to * to) / 2.0;
            self.force += force;
            self.moment -=
                force * (level - self.y) - unit_weight * (from.powi(3) - to.powi(3)) / 3.0;
        }
    }
}
