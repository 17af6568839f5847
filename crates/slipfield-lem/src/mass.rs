//! The geometry of a sliding mass that has been cut into slices.

use slipfield_slope::{External, Point, Surcharge};

use crate::Segment;

/// The slices' geometry, from left to right. It is reused from one surface to the next.
#[derive(Default, Clone)]
pub struct Mass {
    pub bases: Vec<Segment>,
    /// The elevation of the ground at each slice's left and right edge.
    pub tops: Vec<[f64; 2]>,
    /// The slices' centre lines, stratum by stratum.
    pub columns: Vec<Segment>,
    /// 1 if the mass slides to the right, -1 if to the left.
    pub direction: f64,
    pub depth: f64,
    pub area: f64,
    /// The numbers of the loads that touch each slice. It is empty on a slope with none.
    loads: Vec<Vec<usize>>,
    /// The x of each forced cut. Slicing keeps this only to reuse its memory.
    pub cuts: Vec<f64>,
    /// The line of each base. Slicing keeps this only to reuse its memory.
    pub lines: Vec<[Point; 2]>,
}

impl Mass {
    /// The elevations at which a slice's left and right sides come out into the open, under a step
    /// or at an end of the mass.
    #[inline]
    pub fn feet_of_steps(&self, slice: usize) -> [f64; 2] {
        let [left, right] = self.bases[slice].ends;
        let before = if slice == 0 { left[1] } else { self.tops[slice - 1][1] };
        let after = self.tops.get(slice + 1).map_or(right[1], |next| next[0]);
        [before.min(self.tops[slice][0]), after.min(self.tops[slice][1])]
    }

    /// The loads that touch a slice. They may differ from the slope's own in size alone.
    #[inline]
    pub fn loads_on<'a>(
        &self,
        slice: usize,
        external: &'a External,
    ) -> impl Iterator<Item = &'a Surcharge> + Clone {
        self.loads.get(slice).into_iter().flatten().map(|&number| &external.surcharges[number])
    }

    /// Finds the loads on each slice. Each load looks up its own slices, so that the time goes with
    /// the sum of their numbers and not the product.
    pub fn place_loads(&mut self, loads: &[Surcharge], slack: f64) {
        self.loads.resize_with(if loads.is_empty() { 0 } else { self.bases.len() }, Vec::new);
        self.loads.iter_mut().for_each(Vec::clear);
        let [left, right] = [self.bases[0].ends[0][0], self.bases[self.bases.len() - 1].ends[1][0]];
        for (number, load) in loads.iter().enumerate() {
            // A load on a vertical face may stand a little off it.
            let slack = if load.face.is_some() { slack } else { 0.0 };
            let [from, to] = [load.x[0] - slack, load.x[1] + slack];
            if from <= right && to >= left {
                let first = self.bases.partition_point(|base| base.ends[1][0] < from);
                let under = self.bases[first..].iter().take_while(|base| base.ends[0][0] <= to);
                under.for_each(|base| self.loads[base.slice].push(number));
            }
        }
    }

    /// A slice's index when the slices are counted from the upper end of the mass, and not from the
    /// left.
    pub fn place_from_top(&self, slice: usize) -> usize {
        if self.direction < 0.0 { self.bases.len() - 1 - slice } else { slice }
    }

    /// A slice's left step, its top and its right step.
    pub fn outline(&self, slice: usize) -> [[Point; 2]; 3] {
        let [[left, _], [right, _]] = self.bases[slice].ends;
        let tops = self.tops[slice];
        let [before, after] = self.feet_of_steps(slice);
        let corners = [[left, before], [left, tops[0]], [right, tops[1]], [right, after]];
        [0, 1, 2].map(|k| [corners[k], corners[k + 1]])
    }

    /// Where the surface begins behind the mass, and where it comes out in front.
    pub fn ends(&self) -> [Point; 2] {
        let [left, right] = [self.bases[0].ends[0], self.bases[self.bases.len() - 1].ends[1]];
        if self.direction > 0.0 { [left, right] } else { [right, left] }
    }
}
