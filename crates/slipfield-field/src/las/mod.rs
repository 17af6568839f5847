//! Local average subdivision (Fenton and Vanmarcke, 1990).
//!
//! A few coarse cells are drawn exactly. Each is then split in four, again and again, given its
//! 3 x 3 neighbourhood, so that the four keep their parent's average. Every level has a border of
//! two cells, so that no cell in use lies at an edge, and only cells near the regions are made.

mod averages;
mod cover;
mod splitting;

use slipfield_numerics::dense::Mat;

use crate::FieldError;
use crate::averaging::Overlap;
use crate::dense::CholeskyFactor;
use crate::grid::Grid;
use averages::Averages;
use cover::{Cover, Layout, Run};
use splitting::{Splitting, WIDTH, Window};

struct Level {
    parents: Layout,
    children: Layout,
    /// The parents to split.
    runs: Vec<Run>,
    splitting: Splitting,
}

impl Level {
    /// Fills `children`, and returns the normals that are left.
    #[inline(always)]
    fn subdivide<'a>(
        &self,
        parents: &[f32],
        mut normals: &'a [f32],
        work: &mut [f32],
        children: &mut [f32],
    ) -> &'a [f32] {
        let size = self.parents.columns * self.parents.rows;
        work[..3 * size].fill(0.0);
        for plane in work.chunks_mut(size).take(3) {
            for run in &self.runs {
                let own;
                (own, normals) = normals.split_at(run.length);
                plane[self.parents.place(run.start)..][..run.length].copy_from_slice(own);
            }
        }
        for run in &self.runs {
            let start = self.parents.place(run.start);
            let first_child = self.children.place(Layout::first_child(run.start));
            for done in (0..run.length).step_by(WIDTH) {
                let at = start + done;
                let normals = [
                    self.around(at, work),
                    self.around(at + size, work),
                    self.around(at + 2 * size, work),
                ];
                let rows = self.splitting.split(self.around(at, parents), normals);
                for (up, row) in rows.iter().enumerate() {
                    let place =
                        &mut children[first_child + up * self.children.columns + 2 * done..];
                    // A copy of fixed length needs no call.
                    match 2 * (run.length - done) {
                        left if left >= 2 * WIDTH => {
                            place[..2 * WIDTH].copy_from_slice(row.as_flattened())
                        }
                        left => place[..left].copy_from_slice(&row.as_flattened()[..left]),
                    }
                }
            }
        }
        normals
    }

    /// The transpose of [`Self::subdivide`]. Returns the derivatives by the parents, and writes
    /// those by this level's normals.
    fn pull_back(&self, by_child: &[f32], by_normal: &mut [f32]) -> Vec<f32> {
        let columns = self.parents.columns;
        let size = self.parents.columns * self.parents.rows;
        let add_around = |plane: &mut [f32], place: usize, rates: [f32; 9]| {
            for (k, rate) in rates.into_iter().enumerate() {
                plane[place + k / 3 * columns + k % 3 - columns - 1] += rate;
            }
        };
        let mut by_parent = vec![0.0; size];
        let mut planes = [(); 3].map(|()| vec![0.0; size]);
        for cell in self.cells() {
            let first = self.children.place(Layout::first_child(cell));
            let above = self.children.columns;
            let rates = [0, 1, above, above + 1].map(|step| by_child[first + step]);
            if rates != [0.0; 4] {
                let (of_parents, of_normals) = self.splitting.pull_back(rates);
                add_around(&mut by_parent, self.parents.place(cell), of_parents);
                for (plane, rates) in planes.iter_mut().zip(of_normals) {
                    add_around(plane, self.parents.place(cell), rates);
                }
            }
        }
        let in_order = planes
            .iter()
            .flat_map(|plane| self.cells().map(|cell| plane[self.parents.place(cell)]));
        by_normal.iter_mut().zip(in_order).for_each(|(place, rate)| *place = rate);
        by_parent
    }

    /// The parents to split, in the order of their normals.
    fn cells(&self) -> impl Iterator<Item = [usize; 2]> {
        self.runs.iter().flat_map(|run| (0..run.length).map(|k| [run.start[0] + k, run.start[1]]))
    }

    fn dimension(&self) -> usize {
        3 * self.runs.iter().map(|run| run.length).sum::<usize>()
    }

    /// The window of values around the parents that start at `place`. It may reach past the end of
    /// a run, and the children of those cells are discarded.
    #[inline(always)]
    fn around<'a>(&self, place: usize, plane: &'a [f32]) -> Window<'a> {
        let columns = self.parents.columns;
        let corner = &plane[place - self.parents.columns - 1..];
        [&corner[..WIDTH + 2], &corner[columns..][..WIDTH + 2], &corner[2 * columns..][..WIDTH + 2]]
    }
}

pub struct Las {
    coarse: CholeskyFactor,
    /// Where each coarse cell is kept.
    coarse_places: Vec<usize>,
    levels: Vec<Level>,
    buffer_length: usize,
    averages: Averages,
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
        Ok(Self {
            coarse: CholeskyFactor::of_covariance(Mat::from_fn(cells.len(), cells.len(), between))?,
            coarse_places: cells.iter().map(|&cell| cover.layout.place(cell)).collect(),
            levels,
            buffer_length: finest.columns * finest.rows + WIDTH,
            averages: Averages::new(overlaps, |cell| finest.place(Layout::bordered(cell))),
        })
    }

    /// The number of normals, which are used from the coarsest level to the finest.
    pub fn dimension(&self) -> usize {
        self.coarse.size() + self.levels.iter().map(Level::dimension).sum::<usize>()
    }

    #[inline(always)]
    pub fn sample(&self, normals: &[f32], scratch: &mut Vec<f32>, averages: &mut [f32]) {
        scratch.resize(scratch.len().max(5 * self.buffer_length), 0.0);
        let (mut cells, rest) = scratch.split_at_mut(self.buffer_length);
        let (mut spare, work) = rest.split_at_mut(self.buffer_length);
        let (coarse, mut normals) = normals.split_at(self.coarse.size());
        self.coarse.apply(coarse, &mut spare[..coarse.len()]);
        for (&place, &value) in self.coarse_places.iter().zip(&*spare) {
            cells[place] = value;
        }
        for level in &self.levels {
            normals = level.subdivide(cells, normals, work, spare);
            std::mem::swap(&mut cells, &mut spare);
        }
        self.averages.apply(cells, averages);
    }

    /// The transpose of [`Self::sample`].
    pub fn pull_back(&self, by_average: &[f32], mut by_normal: &mut [f32]) {
        let mut by_cell = vec![0.0; self.buffer_length];
        self.averages.pull_back(by_average, &mut by_cell);
        for level in self.levels.iter().rev() {
            let own;
            (by_normal, own) = by_normal.split_at_mut(by_normal.len() - level.dimension());
            by_cell = level.pull_back(&by_cell, own);
        }
        let by_coarse: Vec<f32> = self.coarse_places.iter().map(|&place| by_cell[place]).collect();
        self.coarse.pull_back(&by_coarse, by_normal);
    }
}
