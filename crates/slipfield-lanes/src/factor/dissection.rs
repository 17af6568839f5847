//! Nested dissection of a solid mesh: halve the elements at the cut with the fewest nodes, number both
//! halves, and number the cut last. Each cut is a supernode, whose columns of L are dense.

use std::ops::Range;

/// Across the section, up it, along it, and aslant.
const DIRECTIONS: [[f64; 3]; 5] =
    [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.8, 0.6, 0.0], [0.8, -0.6, 0.0]];

/// An order of elimination, with the shape of its factor.
pub struct Dissection {
    /// Each node's place in the order. Those that are wholly fixed all have [`Self::free_nodes`].
    pub numbers: Vec<u32>,
    pub(super) root: Supernode,
}

/// The nodes that are eliminated once some elements have all been assembled.
pub(super) struct Supernode {
    pub own: Range<u32>,
    /// The later nodes that those elements touch, in order.
    pub border: Vec<u32>,
    pub parts: Parts,
}

pub(super) enum Parts {
    /// With the number of each of its nodes.
    Element(usize, Vec<u32>),
    Halves(Box<[Supernode; 2]>),
}

impl Dissection {
    /// For one or more elements, given by their nodes and their centres.
    pub fn new<const NODES: usize>(
        elements: &[[u32; NODES]],
        centres: &[[f64; 3]],
        is_fixed: &[bool],
    ) -> Self {
        let free = is_fixed.iter().filter(|&&is_fixed| !is_fixed).count() as u32;
        let mut cutter = Cutter {
            elements,
            centres,
            numbers: is_fixed.iter().map(|&is_fixed| is_fixed.then_some(free)).collect(),
            spans: vec![[0; 2]; is_fixed.len()],
            free,
            unnumbered: free,
        };
        let root = cutter.dissect(&mut (0..elements.len()).collect::<Vec<_>>());
        Self {
            numbers: cutter.numbers.into_iter().map(|number| number.unwrap_or(free)).collect(),
            root,
        }
    }

    /// How many nodes are in the factor.
    pub fn free_nodes(&self) -> usize {
        self.root.own.end as usize
    }
}

/// Numbers the nodes from the last to the first.
struct Cutter<'a, const NODES: usize> {
    elements: &'a [[u32; NODES]],
    centres: &'a [[f64; 3]],
    numbers: Vec<Option<u32>>,
    /// The first and last place, in the order being tried, of an element that has the node.
    spans: Vec<[u32; 2]>,
    free: u32,
    unnumbered: u32,
}

impl<const NODES: usize> Cutter<'_, NODES> {
    fn dissect(&mut self, elements: &mut [usize]) -> Supernode {
        let (own, mut border, parts);
        if let [element] = *elements {
            let nodes = self.elements[element];
            own = self.claim(&nodes);
            border =
                nodes.iter().filter_map(|&node| self.numbers[node as usize]).collect::<Vec<_>>();
            parts = Parts::Element(element, border.clone());
        } else {
            let (place, cut) = self.halve(elements);
            own = self.claim(&cut);
            let (before, after) = elements.split_at_mut(place);
            let second = self.dissect(after);
            let first = self.dissect(before);
            border = [&first.border[..], &second.border].concat();
            parts = Parts::Halves([first, second].into());
        }
        border.retain(|number| (own.end..self.free).contains(number));
        border.sort_unstable();
        border.dedup();
        border.shrink_to_fit();
        Supernode { own, border, parts }
    }

    fn claim(&mut self, nodes: &[u32]) -> Range<u32> {
        let end = self.unnumbered;
        for &node in nodes {
            self.numbers[node as usize].get_or_insert_with(|| {
                self.unnumbered -= 1;
                self.unnumbered
            });
        }
        self.unnumbered..end
    }

    /// Orders the elements so that the halves meet at a place, and gives that with the nodes between them.
    fn halve(&mut self, elements: &mut [usize]) -> (usize, Vec<u32>) {
        let cuts = DIRECTIONS.map(|direction| (self.best_cut(elements, direction), direction));
        let ((_, place), direction) = cuts
            .into_iter()
            .fold(cuts[0], |best, other| if other.0.0 < best.0.0 { other } else { best });
        let mut cut = self.arrange(elements, direction);
        cut.retain(|&node| {
            let [first, last] = self.spans[node as usize];
            (first + 1..=last).contains(&(place as u32))
        });
        cut.sort_unstable();
        (place, cut)
    }

    /// Sorts the elements along a direction, and gives their unnumbered nodes with spans set.
    fn arrange(&mut self, elements: &mut [usize], direction: [f64; 3]) -> Vec<u32> {
        let along = |element: usize| -> f64 {
            self.centres[element].iter().zip(direction).map(|(place, part)| place * part).sum()
        };
        elements.sort_by(|&a, &b| along(a).total_cmp(&along(b)).then(a.cmp(&b)));
        for &node in elements.iter().flat_map(|&element| &self.elements[element]) {
            self.spans[node as usize][0] = u32::MAX;
        }
        let mut nodes = Vec::new();
        for (place, &element) in (0..).zip(&*elements) {
            for node in self.elements[element] {
                let span = &mut self.spans[node as usize];
                if span[0] == u32::MAX && self.numbers[node as usize].is_none() {
                    nodes.push(node);
                }
                *span = [span[0].min(place), place];
            }
        }
        nodes
    }

    /// The cost and place of the best cut: few nodes, and halves of like size.
    fn best_cut(&mut self, elements: &mut [usize], direction: [f64; 3]) -> (f64, usize) {
        let count = elements.len();
        let mut changes = vec![0.0; count + 1];
        for node in self.arrange(elements, direction) {
            let [first, last] = self.spans[node as usize];
            changes[first as usize + 1] += 1.0;
            changes[last as usize + 1] -= 1.0;
        }
        let cut_nodes = changes.iter().scan(0.0, |nodes, change| {
            *nodes += change;
            Some(*nodes)
        });
        let costs = cut_nodes.zip(0..count).skip(1);
        let costs =
            costs.map(|(nodes, place)| ((nodes + 1.0) / (place * (count - place)) as f64, place));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 1))
    }
}
