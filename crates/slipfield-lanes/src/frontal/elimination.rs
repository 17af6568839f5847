//! Gaussian elimination, front by front. The right-hand side goes along as one more column, so only
//! the upper factor is kept.

use super::{Front, Fronts};
use crate::{InstructionSet, Job, Vector};

/// One linear system in each of `N` lanes.
pub struct Systems<'a, const N: usize> {
    fronts: &'a Fronts,
    /// Each unknown's diagonal entry and right-hand side, and then each edge's two entries.
    values: Vec<[f64; N]>,
    solution: Vec<[f64; N]>,
    dense: Vec<[f64; N]>,
    /// What fronts have passed on, and their parents have yet to take.
    stack: Vec<[f64; N]>,
    /// The pivots' rows, divided by their pivots.
    upper: Vec<[f64; N]>,
}

impl<'a, const N: usize> Systems<'a, N> {
    /// Every lane starts with the identity.
    pub fn new(fronts: &'a Fronts) -> Self {
        let mut values = vec![[0.0; N]; 2 * (fronts.size + fronts.edges)];
        (0..fronts.size).for_each(|unknown| values[2 * unknown] = [1.0; N]);
        let widest = fronts.fronts.iter().map(|front| front.size).max().unwrap_or(0);
        Self {
            fronts,
            values,
            solution: vec![[0.0; N]; fronts.size],
            dense: vec![[0.0; N]; widest * (widest + 1)],
            stack: Vec::new(),
            upper: Vec::with_capacity(
                fronts.fronts.iter().map(|front| front.pivots * (front.size + 1)).sum(),
            ),
        }
    }

    /// Sets one lane's system. The `rows` are each unknown's diagonal entry and right-hand side.
    /// For an edge from a to b, `edges` has the entry in a's row, and then that in b's.
    pub fn set(
        &mut self,
        lane: usize,
        rows: impl Iterator<Item = [f64; 2]>,
        edges: impl Iterator<Item = [f64; 2]>,
    ) {
        let (own, others) = self.values.as_chunks_mut().0.split_at_mut(self.fronts.size);
        let put = |([first, second], pair): (&mut [[f64; N]; 2], [f64; 2])| {
            [first[lane], second[lane]] = pair
        };
        own.iter_mut().zip(rows).for_each(put);
        others.iter_mut().zip(edges).for_each(put);
    }

    /// Solves every lane. A singular one gets values that are not finite.
    pub fn solve(&mut self, instruction_set: InstructionSet) {
        instruction_set.run(self);
    }

    /// The value of each unknown in one lane.
    pub fn solution(&self, lane: usize) -> impl Iterator<Item = f64> {
        self.solution.iter().map(move |values| values[lane])
    }

    #[inline(always)]
    fn eliminate(&mut self) {
        let Self { fronts: all, values, dense, stack, upper, .. } = self;
        let mut waiting: Vec<&Front> = Vec::new();
        stack.clear();
        upper.clear();
        for front in &all.fronts {
            let stride = front.size + 1;
            let dense = &mut dense[..front.size * stride];
            dense.fill([0.0; N]);
            for &[kept, place] in &all.entries[front.entries.clone()] {
                add(&mut dense[place as usize], values[kept as usize]);
            }
            for child in waiting.drain(waiting.len() - front.children..).rev() {
                let places = &all.places[child.first_unknown..][child.pivots..child.size];
                let first = stack.len() - places.len() * (places.len() + 1);
                for (passed, &row) in stack[first..].chunks_exact(places.len() + 1).zip(places) {
                    let row = &mut dense[row as usize * stride..][..stride];
                    for (&value, &column) in passed.iter().zip(places) {
                        add(&mut row[column as usize], value);
                    }
                    add(&mut row[front.size], passed[places.len()]);
                }
                stack.truncate(first);
            }
            let mut done = 0;
            while done < front.pivots {
                done += match front.pivots - done {
                    1 => eliminate_block::<N, 1>(dense, stride, done),
                    2 => eliminate_block::<N, 2>(dense, stride, done),
                    3 => eliminate_block::<N, 3>(dense, stride, done),
                    _ => eliminate_block::<N, 4>(dense, stride, done),
                };
            }
            let (own, rest) = dense.split_at(front.pivots * stride);
            upper.extend_from_slice(own);
            for row in rest.chunks_exact(stride) {
                stack.extend_from_slice(&row[front.pivots..]);
            }
            waiting.push(front);
        }
    }

    #[inline(always)]
    fn substitute(&mut self) {
        let Self { fronts: all, solution, dense: known, upper, .. } = self;
        let mut end = upper.len();
        for front in all.fronts.iter().rev() {
            let unknowns = &all.unknowns[front.first_unknown..][..front.size];
            let stride = front.size + 1;
            for place in front.pivots..front.size {
                known[place] = solution[unknowns[place] as usize];
            }
            for pivot in (0..front.pivots).rev() {
                end -= stride;
                let row = &upper[end..][..stride];
                let mut sum = row[front.size];
                for (&entry, &value) in
                    row[pivot + 1..front.size].iter().zip(&known[pivot + 1..]).rev()
                {
                    take_product(&mut sum, entry, value);
                }
                known[pivot] = sum;
                solution[unknowns[pivot] as usize] = sum;
            }
        }
    }
}

impl<const N: usize> Job for &mut Systems<'_, N> {
    type Output = ();

    fn run<V: Vector>(self, zero: V) {
        zero.compile(
            #[inline(always)]
            || {
                self.eliminate();
                self.substitute();
            },
        );
    }
}

/// Eliminates `BLOCK` pivots in one pass over the rows under them, and gives that number.
#[inline(always)]
fn eliminate_block<const N: usize, const BLOCK: usize>(
    dense: &mut [[f64; N]],
    stride: usize,
    first: usize,
) -> usize {
    let end = first + BLOCK;
    let (own, rest) = dense[first * stride..].split_at_mut(BLOCK * stride);
    for k in 0..BLOCK {
        let (row, later) = own[k * stride..].split_at_mut(stride);
        let inverse = row[first + k].map(|pivot| 1.0 / pivot);
        let row = &mut row[first + k + 1..];
        for value in &mut *row {
            (0..N).for_each(|lane| value[lane] *= inverse[lane]);
        }
        for other in later.chunks_exact_mut(stride) {
            let factor = other[first + k];
            for (value, &entry) in other[first + k + 1..].iter_mut().zip(&*row) {
                take_product(value, factor, entry);
            }
        }
    }
    let tails: [&[[f64; N]]; BLOCK] =
        std::array::from_fn(|k| &own[k * stride + end..][..stride - end]);
    for row in rest.chunks_exact_mut(stride) {
        let mut factors: [[f64; N]; BLOCK] = std::array::from_fn(|k| row[first + k]);
        for k in 0..BLOCK {
            for later in k + 1..BLOCK {
                let factor = factors[k];
                take_product(&mut factors[later], factor, own[k * stride + first + later]);
            }
        }
        let tail = &mut row[end..][..stride - end];
        for column in 0..stride - end {
            let mut value = tail[column];
            for k in 0..BLOCK {
                take_product(&mut value, factors[k], tails[k][column]);
            }
            tail[column] = value;
        }
    }
    BLOCK
}

#[inline(always)]
fn add<const N: usize>(sum: &mut [f64; N], other: [f64; N]) {
    (0..N).for_each(|lane| sum[lane] += other[lane]);
}

#[inline(always)]
fn take_product<const N: usize>(sum: &mut [f64; N], a: [f64; N], b: [f64; N]) {
    (0..N).for_each(|lane| sum[lane] -= a[lane] * b[lane]);
}
