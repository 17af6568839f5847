//! Nested dissection: halve the elements along the line that cuts the fewest nodes, number both
//! halves, and number the cut last.

use slipfield_slope::Point;

use slipfield_mesh::Mesh;
use slipfield_slope::geometry::dot;

const DIRECTIONS: [Point; 4] = [[1.0, 0.0], [0.0, 1.0], [0.8, 0.6], [0.8, -0.6]];

/// The place of each node in the order of elimination.
pub fn number_nodes(mesh: &Mesh) -> Vec<u32> {
    let fixed_dofs = crate::fixed_dofs(mesh);
    let mut dissection = Dissection {
        mesh,
        ranks: DIRECTIONS.map(|direction| ranks(mesh, direction)),
        claimed: fixed_dofs.iter().map(|&fixed| fixed == [true; 2]).collect(),
        spans: vec![[0; 2]; mesh.nodes.len()],
        backwards: Vec::new(),
    };
    // Fixed nodes couple to nothing, so they belong in no cut.
    dissection
        .backwards
        .extend((0..mesh.nodes.len() as u32).filter(|&k| fixed_dofs[k as usize] == [true; 2]));
    dissection.dissect(&mut (0..mesh.elements.len()).collect::<Vec<_>>());
    let mut numbers = vec![0; mesh.nodes.len()];
    for (number, &node) in dissection.backwards.iter().rev().enumerate() {
        numbers[node as usize] = number as u32;
    }
    numbers
}

/// The same with further nodes. Each goes just before the first of the mesh's nodes that it lies among,
/// and so is in a cut only if they all are. A plate joins its nodes across any cut that it covers, which
/// would fill in both sides, so they all go with the last of them.
pub fn with_own_nodes(
    mut numbers: Vec<u32>,
    own_nodes: &[Vec<u32>],
    plates: &[Vec<u32>],
) -> Vec<u32> {
    for plate in plates {
        let last = plate.iter().map(|&node| numbers[node as usize]).max().unwrap_or(0);
        plate.iter().for_each(|&node| numbers[node as usize] = last);
    }
    let before = |among: &Vec<u32>| {
        among.iter().map(|&node| numbers[node as usize]).min().unwrap_or(u32::MAX)
    };
    let of_mesh = numbers.iter().map(|&number| (number, true));
    let keys: Vec<(u32, bool)> =
        of_mesh.chain(own_nodes.iter().map(|among| (before(among), false))).collect();
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by_key(|&node| keys[node]);
    let mut numbers = vec![0; keys.len()];
    order.into_iter().enumerate().for_each(|(number, node)| numbers[node] = number as u32);
    numbers
}

fn ranks(mesh: &Mesh, direction: Point) -> Vec<u32> {
    let along = |element: usize| (dot(mesh.centre(element), direction), element);
    let mut order: Vec<(f64, usize)> = (0..mesh.elements.len()).map(along).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut ranks = vec![0; order.len()];
    (0..).zip(order).for_each(|(rank, (_, element))| ranks[element] = rank);
    ranks
}

struct Dissection<'a> {
    mesh: &'a Mesh,
    /// Each element's place along each direction.
    ranks: [Vec<u32>; DIRECTIONS.len()],
    claimed: Vec<bool>,
    /// The first and last place, in the order being tried, of an element that has the node.
    spans: Vec<[usize; 2]>,
    backwards: Vec<u32>,
}

impl Dissection<'_> {
    fn dissect(&mut self, elements: &mut [usize]) {
        if let [element] = *elements {
            return self.claim(self.mesh.elements[element].to_vec());
        }
        let cuts: [_; DIRECTIONS.len()] =
            std::array::from_fn(|direction| (self.best_cut(elements, direction), direction));
        let ((_, place), direction) =
            cuts.into_iter().fold(cuts[0], |a, b| if b.0.0 < a.0.0 { b } else { a });
        let nodes = self.arrange(elements, direction);
        let is_cut = |&node: &u32| {
            (self.spans[node as usize][0] + 1..=self.spans[node as usize][1]).contains(&place)
        };
        let mut cut: Vec<u32> = nodes.into_iter().filter(is_cut).collect();
        let [x, y] = DIRECTIONS[direction];
        let along = |&node: &u32| dot(self.mesh.nodes[node as usize], [-y, x]);
        cut.sort_by(|a, b| along(a).total_cmp(&along(b)));
        self.claim(cut);
        let (before, after) = elements.split_at_mut(place);
        self.dissect(after);
        self.dissect(before);
    }

    fn claim(&mut self, nodes: Vec<u32>) {
        let claimed = &mut self.claimed;
        self.backwards.extend(
            nodes.into_iter().filter(|&k| !std::mem::replace(&mut claimed[k as usize], true)),
        );
    }

    /// Sorts the elements along a direction, and returns their unclaimed nodes with spans set.
    fn arrange(&mut self, elements: &mut [usize], direction: usize) -> Vec<u32> {
        elements.sort_unstable_by_key(|&element| self.ranks[direction][element]);
        for &element in &*elements {
            for node in self.mesh.elements[element] {
                self.spans[node as usize][0] = usize::MAX;
            }
        }
        let mut nodes = Vec::new();
        for (place, &element) in elements.iter().enumerate() {
            for node in self.mesh.elements[element] {
                let span = &mut self.spans[node as usize];
                if span[0] == usize::MAX && !self.claimed[node as usize] {
                    nodes.push(node);
                }
                *span = [span[0].min(place), place];
            }
        }
        nodes
    }

    /// The cost and place of the best cut: few nodes, and halves of like size.
    fn best_cut(&mut self, elements: &mut [usize], direction: usize) -> (f64, usize) {
        let count = elements.len();
        let mut changes = vec![0.0; count + 1];
        for node in self.arrange(elements, direction) {
            let [first, last] = self.spans[node as usize];
            changes[first + 1] += 1.0;
            changes[last + 1] -= 1.0;
        }
        let (mut cut_nodes, mut best) = (0.0, (f64::INFINITY, 1));
        for (place, change) in changes.iter().enumerate().take(count).skip(1) {
            cut_nodes += change;
            let cost = (cut_nodes + 1.0) / (place * (count - place)) as f64;
            if cost < best.0 {
                best = (cost, place);
            }
        }
        best
    }
}
