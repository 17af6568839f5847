//! A realisation's parts, slab by slab. A material's lists run through its bricks in the slabs' order.

use std::ops::Range;

use slipfield_solid::BrickMesh;

use crate::realisation::{DrawnSoil, Gradient, Realisation};

/// By slab and then by material, the places in that material's lists.
pub struct SlabRanges(Vec<Vec<Range<usize>>>);

impl SlabRanges {
    pub fn new(mesh: &BrickMesh, materials: usize) -> Self {
        let mut ranges = vec![0..0; materials];
        let of_slab = |slab: usize| {
            ranges.iter_mut().for_each(|range| range.start = range.end);
            mesh.section_of(slab).materials.iter().for_each(|&material| ranges[material].end += 1);
            ranges.clone()
        };
        Self((0..mesh.slabs.len()).map(of_slab).collect())
    }

    pub fn of(&self, realisation: &Realisation, slab: usize) -> Realisation {
        let of_material = |(soil, range): (&DrawnSoil, &Range<usize>)| {
            let part = |list: &Vec<f32>| {
                if list.len() == 1 { list.clone() } else { list[range.clone()].into() }
            };
            DrawnSoil {
                properties: soil.properties.clone(),
                lists: soil.lists.iter().map(part).collect(),
            }
        };
        realisation.with_materials(
            realisation.materials.iter().zip(&self.0[slab]).map(of_material).collect(),
        )
    }

    /// The transpose of [`Self::of`]: adds a slab's part of a gradient to the whole.
    pub fn add(&self, whole: &mut Gradient, slab: usize, part: Gradient) {
        for ((sums, rates), range) in
            whole.materials.iter_mut().zip(part.materials).zip(&self.0[slab])
        {
            for (sums, rates) in sums.lists.iter_mut().zip(rates.lists) {
                let first = if sums.len() == 1 { 0 } else { range.start };
                sums[first..].iter_mut().zip(rates).for_each(|(sum, rate)| *sum += rate);
            }
        }
        whole.water.levels.resize(part.water.levels.len(), 0.0);
        whole.water.heads.extend(part.water.heads);
        let sums = whole.factors.iter_mut().chain(&mut whole.water.levels);
        sums.zip(part.factors.into_iter().chain(part.water.levels))
            .for_each(|(sum, rate)| *sum += rate);
    }
}
