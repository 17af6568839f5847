//! Local average subdivision (Fenton and Vanmarcke, 1990).
//!
//! A few coarse cells are drawn exactly. Each is then split in four, again and again, given its
//! 3 x 3 neighbourhood, so that the four keep their parent's average. Every level has a border of
//! two cells, so that no cell in use lies at an edge, and only cells near the regions are made.

mod cover;
mod splitting;

use faer::Mat;

use crate::FieldError;
use crate::averaging::Overlap;
use crate::dense::Triangle;
use crate::grid::Grid;
use cover::{Cover, Layout, Run};
use splitting::Splitting;

struct Level {
    parents: Layout,
    children: Layout,
    /// The parents to split.
    runs: Vec<Run>,
    splitting: Splitting,
}

pub struct Las {
    coarse: Triangle,
    /// Where each coarse cell is kept.
    coarse_places: Vec<usize>,
    levels: Vec<Level>,
    buffer_length: usize,
    /// The finest cells under each region in turn, with their weights.
    terms: Vec<(u32, f32)>,
    term_counts: Vec<u32>,
}

impl Las {
    pub fn new(grid: &Grid, overlaps: &[Vec<Overlap>]) -> Result<Self, FieldError> {
        let finest = Layout::new(grid.counts(grid.halvings));
        let mut cover = Cover::new(finest, overlaps.iter().flatten().map(|overlap| overlap.0));
        let mut levels = Vec::new();
        for level in (0..grid.halvings).rev() {
            let children = cover.layout;
            cover = cover.parents();
            let splitting = Splitting::new(&grid.covariance(level + 1))?;
            levels.push(Level {
                parents: cover.layout,
                children,
                runs: cover.widened().runs(),
                splitting,
            });
        }
        levels.reverse();

        let cells: Vec<[usize; 2]> = cover.widened().widened().cells().collect();
        let table = grid.covariance(0).table([cover.layout.columns, cover.layout.rows]);
        let between =
            |a: usize, b: usize| table[[0, 1].map(|axis| cells[a][axis].abs_diff(cells[b][axis]))];
        let term =
            |&(cell, share): &Overlap| (finest.place(Layout::bordered(cell)) as u32, share as f32);
        Ok(Self {
            coarse: Triangle::of_covariance(&Mat::from_fn(cells.len(), cells.len(), between))?,
            coarse_places: cells.iter().map(|&cell| cover.layout.place(cell)).collect(),
            levels,
            buffer_length: finest.columns * finest.rows,
            terms: overlaps.iter().flatten().map(term).collect(),
            term_counts: overlaps.iter().map(|cells| cells.len() as u32).collect(),
        })
    }

    /// Normals are used from coarse to fine.
    pub fn dimension(&self) -> usize {
        let parents: usize =
            self.levels.iter().flat_map(|level| &level.runs).map(|run| run.length).sum();
        self.coarse.size() + 3 * parents
    }

    pub fn sample(&self, normals: &[f32], scratch: &mut Vec<f32>, averages: &mut [f32]) {
        scratch.resize(scratch.len().max(2 * self.buffer_length), 0.0);
        let (mut cells, mut spare) = scratch.split_at_mut(self.buffer_length);
        let (coarse, mut normals) = normals.split_at(self.coarse.size());
        self.coarse.apply(coarse, &mut spare[..coarse.len()]);
        for (&place, &value) in self.coarse_places.iter().zip(&*spare) {
            cells[place] = value;
        }
        for level in &self.levels {
            for run in &level.runs {
                let noise;
                (noise, normals) = normals.split_at(3 * run.length);
                let [column, row] = run.start;
                let neighbours = [0, 1, 2].map(|up| {
                    &cells[level.parents.place([column - 1, row - 1 + up])..][..run.length + 2]
                });
                let first_child = level.children.place(Layout::first_child(run.start));
                let (lower, upper) = spare[first_child..].split_at_mut(level.children.columns);
                level.splitting.split(neighbours, noise, [lower, upper]);
            }
            std::mem::swap(&mut cells, &mut spare);
        }
        let mut terms = &self.terms[..];
        for (average, &count) in averages.iter_mut().zip(&self.term_counts) {
            let own;
            (own, terms) = terms.split_at(count as usize);
            *average = own.iter().map(|&(place, weight)| weight * cells[place as usize]).sum();
        }
    }
}
