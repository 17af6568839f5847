//! From a graph to its fronts: minimum degree, the elimination tree, and supernodes.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::{Front, Fronts};

/// A front takes in its parent if its pivots' rows then gain no more zeros than this.
const MOST_ZEROS: usize = 6;
const ROOT: u32 = u32::MAX;

/// Each unknown's neighbours, with the number of the edge that leads there.
struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
    edges: Vec<u32>,
}

impl Graph {
    fn new(size: usize, edges: &[[u32; 2]]) -> Self {
        let mut starts = vec![0; size + 1];
        edges.as_flattened().iter().for_each(|&end| starts[end as usize + 1] += 1);
        (0..size).for_each(|k| starts[k + 1] += starts[k]);
        let mut next = starts.clone();
        let mut graph =
            Self { starts, neighbours: vec![0; 2 * edges.len()], edges: vec![0; 2 * edges.len()] };
        for (edge, &[a, b]) in (0..).zip(edges) {
            for (from, to) in [(a, b), (b, a)] {
                let place = next[from as usize] as usize;
                graph.neighbours[place] = to;
                graph.edges[place] = edge;
                next[from as usize] += 1;
            }
        }
        graph
    }

    fn span(&self, unknown: u32) -> std::ops::Range<usize> {
        self.starts[unknown as usize] as usize..self.starts[unknown as usize + 1] as usize
    }

    /// The unknowns in an order that makes little fill.
    fn minimum_degree(&self) -> Vec<u32> {
        let size = self.starts.len() - 1;
        let mut starts = vec![0];
        let mut rows = Vec::with_capacity(self.neighbours.len() / 2);
        for unknown in 0..size as u32 {
            let first = rows.len();
            for &other in &self.neighbours[self.span(unknown)] {
                if other < unknown && !rows[first..].contains(&other) {
                    rows.push(other);
                }
            }
            rows[first..].sort_unstable();
            starts.push(rows.len() as u32);
        }
        let upper = SymbolicSparseColMatRef::new_checked(size, size, &starts, None, &rows);
        let mut order = vec![0; size];
        let mut inverse = vec![0; size];
        let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(size, rows.len()));
        let found = amd::order(
            &mut order,
            &mut inverse,
            upper,
            Default::default(),
            MemStack::new(&mut scratch),
        );
        found.map_or_else(|_| (0..size as u32).collect(), |_| order)
    }

    /// An order with the same fill, in which each subtree of the elimination tree is unbroken.
    fn postordered(&self, order: &[u32]) -> Vec<u32> {
        let ranks = ranks(order);
        let mut parents = vec![ROOT; order.len()];
        let mut ancestors = vec![ROOT; order.len()];
        for (rank, &unknown) in (0..).zip(order) {
            for &other in &self.neighbours[self.span(unknown)] {
                let mut earlier = ranks[other as usize];
                while earlier < rank {
                    let next = std::mem::replace(&mut ancestors[earlier as usize], rank);
                    if next == ROOT {
                        parents[earlier as usize] = rank;
                    }
                    earlier = next;
                }
            }
        }
        // The roots hang from one more place at the end.
        let parent = |rank: usize| (parents[rank] as usize).min(order.len());
        let mut sizes = vec![1; order.len() + 1];
        (0..order.len()).for_each(|rank| sizes[parent(rank)] += sizes[rank]);
        let mut ends = vec![order.len(); order.len() + 1];
        let mut sorted = vec![0; order.len()];
        for rank in (0..order.len()).rev() {
            ends[rank] = ends[parent(rank)] - 1;
            ends[parent(rank)] -= sizes[rank];
            sorted[ends[rank]] = order[rank];
        }
        sorted
    }
}

/// A front before its parent is known. Its unknowns are named by their ranks.
struct Supernode {
    pivots: std::ops::Range<u32>,
    passed_on: Vec<u32>,
    children: Vec<usize>,
}

impl Fronts {
    /// Analyses a graph of `size` unknowns. An edge may be given more than once, and its values then add up.
    pub fn new(size: usize, edges: &[[u32; 2]]) -> Self {
        let graph = Graph::new(size, edges);
        let order = graph.postordered(&graph.minimum_degree());
        let ranks = ranks(&order);
        let supernodes = supernodes(&graph, &order, &ranks);
        let count = supernodes.iter().map(|own| own.pivots.len() + own.passed_on.len()).sum();
        let mut all = Self {
            fronts: Vec::with_capacity(supernodes.len()),
            unknowns: Vec::with_capacity(count),
            places: Vec::with_capacity(count),
            entries: Vec::with_capacity(2 * (size + edges.len())),
            size,
            edges: edges.len(),
        };
        let mut places = vec![0; size];
        for Supernode { pivots, passed_on, children } in supernodes {
            let first_unknown = all.unknowns.len();
            let first_entry = all.entries.len();
            all.unknowns.extend(pivots.clone().chain(passed_on).map(|rank| order[rank as usize]));
            all.places.resize(all.unknowns.len(), 0);
            let own = &all.unknowns[first_unknown..];
            (0..).zip(own).for_each(|(place, &unknown)| places[unknown as usize] = place);
            for child in children.iter().map(|&child| &all.fronts[child]) {
                for k in child.first_unknown + child.pivots..child.first_unknown + child.size {
                    all.places[k] = places[all.unknowns[k] as usize];
                }
            }
            // The right-hand side is one more column.
            let stride = own.len() as u32 + 1;
            for (row, &pivot) in (0..).zip(&own[..pivots.len()]) {
                all.entries.extend([
                    [2 * pivot, row * stride + row],
                    [2 * pivot + 1, row * stride + stride - 1],
                ]);
                for k in graph
                    .span(pivot)
                    .filter(|&k| ranks[graph.neighbours[k] as usize] > ranks[pivot as usize])
                {
                    let edge = graph.edges[k];
                    let column = places[graph.neighbours[k] as usize];
                    let kept = 2 * (size as u32 + edge);
                    let is_reversed = u32::from(edges[edge as usize][0] != pivot);
                    all.entries.extend([
                        [kept + is_reversed, row * stride + column],
                        [kept + 1 - is_reversed, column * stride + row],
                    ]);
                }
            }
            all.fronts.push(Front {
                pivots: pivots.len(),
                size: own.len(),
                children: children.len(),
                first_unknown,
                entries: first_entry..all.entries.len(),
            });
        }
        all
    }
}

fn supernodes(graph: &Graph, order: &[u32], ranks: &[u32]) -> Vec<Supernode> {
    let (mut all, mut waiting): (Vec<Supernode>, Vec<usize>) = Default::default();
    let mut seen_by = vec![ROOT; order.len()];
    for (rank, &unknown) in (0..).zip(order) {
        let is_child = |&&child: &&usize| all[child].passed_on.first() == Some(&rank);
        let mut children =
            waiting.split_off(waiting.len() - waiting.iter().rev().take_while(is_child).count());
        let own = graph.neighbours[graph.span(unknown)].iter().map(|&other| ranks[other as usize]);
        let reached =
            children.iter().flat_map(|&child| all[child].passed_on.iter().copied()).chain(own);
        let mut passed_on: Vec<u32> = reached
            .filter(|&other| {
                other > rank && std::mem::replace(&mut seen_by[other as usize], rank) != rank
            })
            .collect();
        passed_on.sort_unstable();
        let mut pivots = rank..rank + 1;
        let is_like = |last: &mut Supernode| {
            !children.is_empty()
                && (passed_on.len() + 1 - last.passed_on.len()) * last.pivots.len() <= MOST_ZEROS
        };
        if let Some(last) = all.pop_if(is_like) {
            children.pop();
            children.extend(last.children);
            pivots.start = last.pivots.start;
        }
        waiting.push(all.len());
        all.push(Supernode { pivots, passed_on, children });
    }
    all
}

fn ranks(order: &[u32]) -> Vec<u32> {
    let mut ranks = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, &unknown)| ranks[unknown as usize] = rank);
    ranks
}
