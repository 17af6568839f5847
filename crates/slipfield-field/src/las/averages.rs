//! The regions' weighted sums of cells, several regions at a time, so that no sum waits on itself.

use std::array::from_fn;

use crate::averaging::Overlap;

const GROUP: usize = 4;

pub struct Averages {
    /// For each group of regions in turn: one cell's place and weight for each region.
    terms: Vec<[(u32, f32); GROUP]>,
    /// Each group's regions, which have similar numbers of cells, and its number of terms.
    groups: Vec<([u32; GROUP], u32)>,
}

impl Averages {
    pub fn new(overlaps: &[Vec<Overlap>], place: impl Fn([usize; 2]) -> usize) -> Self {
        let mut order: Vec<usize> = (0..overlaps.len()).collect();
        order.sort_by_key(|&region| overlaps[region].len());
        let mut averages = Self { terms: Vec::new(), groups: Vec::new() };
        for group in order.chunks(GROUP) {
            let regions: [usize; GROUP] = from_fn(|k| group[k.min(group.len() - 1)]);
            let count = overlaps[regions[GROUP - 1]].len();
            let term = |cells: &[Overlap], k: usize| {
                cells.get(k).map_or((0, 0.0), |&(cell, share)| (place(cell) as u32, share as f32))
            };
            averages
                .terms
                .extend((0..count).map(|k| regions.map(|region| term(&overlaps[region], k))));
            averages.groups.push((regions.map(|region| region as u32), count as u32));
        }
        averages
    }

    #[inline(always)]
    pub fn apply(&self, cells: &[f32], averages: &mut [f32]) {
        let mut terms = &self.terms[..];
        for &(regions, count) in &self.groups {
            let (own, mut sums);
            (own, terms) = terms.split_at(count as usize);
            sums = [0.0; GROUP];
            for term in own {
                sums.iter_mut()
                    .zip(term)
                    .for_each(|(sum, &(place, weight))| *sum += weight * cells[place as usize]);
            }
            regions.into_iter().zip(sums).for_each(|(region, sum)| averages[region as usize] = sum);
        }
    }

    /// Adds the transpose of [`Self::apply`] to `by_cell`.
    pub fn pull_back(&self, by_average: &[f32], by_cell: &mut [f32]) {
        let mut terms = &self.terms[..];
        for &(regions, count) in &self.groups {
            let own;
            (own, terms) = terms.split_at(count as usize);
            // The last group is filled up by repeating a region.
            for k in (0..GROUP).filter(|&k| k == 0 || regions[k] != regions[k - 1]) {
                for (place, weight) in own.iter().map(|term| term[k]) {
                    by_cell[place as usize] += weight * by_average[regions[k] as usize];
                }
            }
        }
    }
}
