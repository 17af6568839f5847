//! Nested dissection in any number of dimensions: bisect the cells at the separator with the fewest
//! nodes, number both halves, and number the separator last.

use std::ops::Range;

/// An order of elimination for the nodes of a mesh.
#[derive(Debug, Clone)]
pub struct Dissection {
    /// Each node's place in the order. Wholly fixed nodes couple to nothing, so they belong in no
    /// separator, and all have the number [`Self::free_nodes`].
    pub numbers: Vec<u32>,
    /// The tree of separators, each followed by its later half and then by its earlier half.
    pub(crate) separators: Vec<Separator>,
}

/// The nodes that can be eliminated once the cells of both its halves have been assembled.
#[derive(Debug, Clone)]
pub(crate) struct Separator {
    pub numbers: Range<u32>,
    /// At a leaf of the tree, the one cell that has these nodes.
    pub cell: Option<usize>,
}

/// The planes that a [`Dissection`] may cut along, in a space of `D` dimensions.
pub struct Cuts<'a, const D: usize> {
    /// The centre of each cell.
    pub centres: &'a [[f64; D]],
    /// The normals of the planes. Of equally good cuts, that with the first normal is taken.
    pub normals: &'a [[f64; D]],
    /// Sorts the nodes of a separator, given its normal, from the last eliminated to the first.
    pub sort_separator: &'a dyn Fn([f64; D], &mut [u32]),
}

impl Dissection {
    /// Orders the nodes of one or more cells. `is_fixed` marks the nodes with no free dof.
    pub fn new<const NODES: usize, const D: usize>(
        cells: &[[u32; NODES]],
        is_fixed: &[bool],
        cuts: &Cuts<D>,
    ) -> Self {
        let free = is_fixed.iter().filter(|&&is_fixed| !is_fixed).count() as u32;
        let mut bisector = Bisector {
            cells,
            ranks: cuts.normals.iter().map(|&normal| ranks(cuts.centres, normal)).collect(),
            sort_separator: &|direction, nodes| {
                (cuts.sort_separator)(cuts.normals[direction], nodes)
            },
            numbers: is_fixed.iter().map(|&is_fixed| is_fixed.then_some(free)).collect(),
            spans: vec![[0; 2]; is_fixed.len()],
            unnumbered: free,
            separators: Vec::with_capacity(2 * cells.len()),
        };
        bisector.dissect(&mut (0..cells.len()).collect::<Vec<_>>());
        Self {
            numbers: bisector.numbers.into_iter().map(|number| number.unwrap_or(free)).collect(),
            separators: bisector.separators,
        }
    }

    /// How many nodes are not wholly fixed.
    pub fn free_nodes(&self) -> usize {
        self.separators[0].numbers.end as usize
    }
}

/// Each cell's place along a direction.
fn ranks<const D: usize>(centres: &[[f64; D]], direction: [f64; D]) -> Vec<u32> {
    let along = |centre: &[f64; D]| centre.iter().zip(direction).map(|(a, b)| a * b).sum();
    let mut order: Vec<(f64, usize)> = centres.iter().map(along).zip(0..).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut ranks = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, (_, cell))| ranks[cell] = rank);
    ranks
}

/// Numbers the nodes from the last to the first.
struct Bisector<'a, const NODES: usize> {
    cells: &'a [[u32; NODES]],
    /// For each direction, each cell's place along it.
    ranks: Vec<Vec<u32>>,
    sort_separator: &'a dyn Fn(usize, &mut [u32]),
    numbers: Vec<Option<u32>>,
    /// For each node, the first and last place of a cell that has it, in the order being tried.
    spans: Vec<[u32; 2]>,
    unnumbered: u32,
    separators: Vec<Separator>,
}

impl<const NODES: usize> Bisector<'_, NODES> {
    fn dissect(&mut self, cells: &mut [usize]) {
        if let [cell] = *cells {
            return self.number(&self.cells[cell], Some(cell));
        }
        let (place, separator) = self.bisect(cells);
        self.number(&separator, None);
        let (earlier, later) = cells.split_at_mut(place);
        self.dissect(later);
        self.dissect(earlier);
    }

    /// Makes a separator of those `nodes` that have no number yet.
    fn number(&mut self, nodes: &[u32], cell: Option<usize>) {
        let end = self.unnumbered;
        for &node in nodes {
            self.numbers[node as usize].get_or_insert_with(|| {
                self.unnumbered -= 1;
                self.unnumbered
            });
        }
        self.separators.push(Separator { numbers: self.unnumbered..end, cell });
    }

    /// Sorts the cells so that the halves meet at a place, and gives that with the nodes between them.
    fn bisect(&mut self, cells: &mut [usize]) -> (usize, Vec<u32>) {
        let cuts =
            (0..self.ranks.len()).map(|direction| (self.best_cut(cells, direction), direction));
        let ((_, place), direction) =
            cuts.min_by(|a, b| a.0.0.total_cmp(&b.0.0)).unwrap_or_default();
        let mut separator = self.arrange(cells, direction);
        separator.retain(|&node| {
            let [first, last] = self.spans[node as usize];
            (first + 1..=last).contains(&(place as u32))
        });
        (self.sort_separator)(direction, &mut separator);
        (place, separator)
    }

    /// Sorts the cells along a direction, and gives their unnumbered nodes with spans set.
    fn arrange(&mut self, cells: &mut [usize], direction: usize) -> Vec<u32> {
        let ranks = &self.ranks[direction];
        cells.sort_unstable_by_key(|&cell| ranks[cell]);
        for &cell in &*cells {
            for node in self.cells[cell] {
                self.spans[node as usize][0] = u32::MAX;
            }
        }
        let mut nodes = Vec::new();
        for (place, &cell) in (0..).zip(&*cells) {
            for node in self.cells[cell] {
                let span = &mut self.spans[node as usize];
                if span[0] == u32::MAX && self.numbers[node as usize].is_none() {
                    nodes.push(node);
                }
                *span = [span[0].min(place), place];
            }
        }
        nodes
    }

    /// The cost and place of the best cut. The cost is (nodes + 1) / (cells before x cells after).
    fn best_cut(&mut self, cells: &mut [usize], direction: usize) -> (f64, usize) {
        let count = cells.len();
        let mut changes = vec![0.0; count + 1];
        for node in self.arrange(cells, direction) {
            let [first, last] = self.spans[node as usize];
            changes[first as usize + 1] += 1.0;
            changes[last as usize + 1] -= 1.0;
        }
        let mut nodes = 0.0;
        let mut best = (f64::INFINITY, 1);
        for (place, change) in changes.iter().enumerate().take(count).skip(1) {
            nodes += change;
            let cost = (nodes + 1.0) / (place * (count - place)) as f64;
            if cost < best.0 {
                best = (cost, place);
            }
        }
        best
    }
}
