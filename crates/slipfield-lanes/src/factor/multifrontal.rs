//! The multifrontal Cholesky factorisation of a solid mesh, supernode by supernode and on all threads.

use std::ops::Range;

use faer::Mat;

use super::front::{BLOCK_NODES, DOFS, Front};
use super::{Factor, Panel, SOLID_PANEL_NODES, SingularStiffness};
use crate::dissection::{Dissection, Separator};

/// Two halves are factorised side by side only if their fronts take fewer bytes than this. In larger
/// ones the threads share each front, so that more threads need little more memory.
const SIDE_BY_SIDE_BYTES: usize = 32 << 20;

/// What a factorisation takes, known before it is made.
#[derive(Debug, Clone, Copy, Default)]
pub struct FactorCost {
    /// The entries of L. A pair of triangular solves takes two multiply-adds for each.
    pub entries: usize,
    /// The multiply-adds of the factorisation.
    pub multiply_adds: f64,
    /// The most that the fronts hold at once, on one thread.
    front_bytes: usize,
}

impl FactorCost {
    /// The memory of the finished factor, whose rows' numbers add one part in 36.
    pub fn factor_bytes(&self) -> usize {
        size_of::<f32>() * (self.entries + self.entries / (DOFS * DOFS * SOLID_PANEL_NODES))
    }

    /// The further memory that the fronts take while the factor is being found.
    pub fn working_bytes(&self, threads: usize) -> usize {
        self.front_bytes + threads * SIDE_BY_SIDE_BYTES.min(self.front_bytes)
    }
}

/// The supernodes of a solid's factor, one for each separator of a [`Dissection`].
pub struct AssemblyTree {
    root: Supernode,
}

/// Nodes whose columns of L are dense, and are found in one front.
struct Supernode {
    own: Range<u32>,
    /// The later nodes that the elements below it touch, in order.
    border: Vec<u32>,
    parts: Parts,
}

enum Parts {
    /// One element, with the number of each of its nodes.
    Element(usize, Vec<u32>),
    Halves(Box<[Supernode; 2]>),
}

impl AssemblyTree {
    /// Finds the shape of the factor. The `elements` are those that were dissected.
    pub fn new<const NODES: usize>(dissection: &Dissection, elements: &[[u32; NODES]]) -> Self {
        let numbers_of = |element: usize| {
            elements[element].map(|node| dissection.numbers[node as usize]).to_vec()
        };
        let free = dissection.free_nodes() as u32;
        Self { root: Supernode::new(&mut &dissection.separators[..], &numbers_of, free) }
    }

    /// What the factorisation will take.
    pub fn cost(&self) -> FactorCost {
        self.root.cost()
    }
}

impl Supernode {
    /// Takes one subtree off the front of the `separators`.
    fn new(
        separators: &mut &[Separator],
        numbers_of: &dyn Fn(usize) -> Vec<u32>,
        free: u32,
    ) -> Self {
        let Separator { numbers: own, cell } = separators[0].clone();
        *separators = &separators[1..];
        let (mut border, parts) = if let Some(element) = cell {
            let numbers = numbers_of(element);
            (numbers.clone(), Parts::Element(element, numbers))
        } else {
            let later = Self::new(separators, numbers_of, free);
            let earlier = Self::new(separators, numbers_of, free);
            ([&earlier.border[..], &later.border].concat(), Parts::Halves([earlier, later].into()))
        };
        border.retain(|number| (own.end..free).contains(number));
        border.sort_unstable();
        border.dedup();
        border.shrink_to_fit();
        Self { own, border, parts }
    }

    fn size(&self) -> usize {
        self.own.len() + self.border.len()
    }

    /// Each panel, as the place in the front of its first node and its count of nodes.
    fn panels(&self) -> impl Iterator<Item = (usize, usize)> {
        let own = self.own.len();
        (0..own)
            .step_by(SOLID_PANEL_NODES)
            .map(move |first| (first, SOLID_PANEL_NODES.min(own - first)))
    }

    fn halves(&self) -> &[Supernode] {
        match &self.parts {
            Parts::Halves(halves) => &halves[..],
            Parts::Element(..) => &[],
        }
    }

    fn cost(&self) -> FactorCost {
        let bytes =
            |nodes: usize| size_of::<f64>() * DOFS * DOFS * nodes * (nodes + BLOCK_NODES) / 2;
        let cubed = |nodes: usize| ((DOFS * nodes) as f64).powi(3) / 6.0;
        let mut whole = FactorCost {
            entries: self
                .panels()
                .map(|(first, nodes)| DOFS * DOFS * nodes * (self.size() - first))
                .sum(),
            multiply_adds: cubed(self.size()) - cubed(self.border.len()),
            front_bytes: 0,
        };
        let mut waiting = 0;
        for half in self.halves() {
            let part = half.cost();
            whole.entries += part.entries;
            whole.multiply_adds += part.multiply_adds;
            whole.front_bytes = whole.front_bytes.max(waiting + part.front_bytes);
            waiting += bytes(half.border.len());
        }
        FactorCost { front_bytes: whole.front_bytes.max(waiting + bytes(self.size())), ..whole }
    }

    fn nodes(&self) -> Vec<u32> {
        self.own.clone().chain(self.border.iter().copied()).collect()
    }

    fn lay_out(&self, factor: &mut Factor<DOFS>) {
        self.halves().iter().for_each(|half| half.lay_out(factor));
        let all = self.nodes();
        for (first, nodes) in self.panels() {
            let rows = &all[first + nodes..];
            factor.panels.push(Panel { nodes: nodes as u32, rows: rows.len() as u32 });
            factor.rows.extend(rows);
        }
    }

    /// Fills the `values` of this supernode and of all below it, and gives the update for its border.
    fn factorise(
        &self,
        fixed_dofs: &[[bool; DOFS]],
        stiffness: &(dyn Fn(usize) -> Mat<f64> + Sync),
        mut values: &mut [f32],
    ) -> Result<Front, SingularStiffness> {
        let mut front;
        match &self.parts {
            Parts::Element(element, numbers) => {
                front = Front::new(self.nodes(), self.own.len());
                front.add_element(numbers, stiffness(*element).as_ref(), fixed_dofs);
            }
            Parts::Halves(halves) => {
                let costs = halves.each_ref().map(Self::cost);
                let (of_first, rest) = values.split_at_mut(costs[0].entries);
                let of_second;
                (of_second, values) = rest.split_at_mut(costs[1].entries);
                let mut first = || halves[0].factorise(fixed_dofs, stiffness, of_first);
                let mut second = || halves[1].factorise(fixed_dofs, stiffness, of_second);
                let are_small = costs.iter().all(|cost| cost.front_bytes < SIDE_BY_SIDE_BYTES);
                let updates =
                    if are_small { rayon::join(first, second) } else { (first(), second()) };
                front = Front::new(self.nodes(), self.own.len());
                front.add_update(updates.0?);
                front.add_update(updates.1?);
            }
        }
        front.eliminate(self.own.len(), fixed_dofs, values)?;
        Ok(front)
    }
}

impl Factor<DOFS> {
    /// Factorises a solid on the threads of the current rayon pool. Each element's `stiffness` goes
    /// by its nodes and then their axes, and `fixed_dofs` are in the dissection's order.
    pub fn of_solid(
        tree: &AssemblyTree,
        fixed_dofs: &[[bool; DOFS]],
        stiffness: &(dyn Fn(usize) -> Mat<f64> + Sync),
    ) -> Result<Self, SingularStiffness> {
        let values = vec![0.0; tree.cost().entries];
        let mut factor = Self { panels: Vec::new(), rows: Vec::new(), values };
        tree.root.lay_out(&mut factor);
        tree.root.factorise(fixed_dofs, stiffness, &mut factor.values)?;
        Ok(factor)
    }
}
