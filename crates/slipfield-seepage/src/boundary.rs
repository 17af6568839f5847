//! The boundary conditions, node by node.

use std::collections::HashMap;

use slipfield_mesh::{Boundary, BoundarySide, Mesh};
use slipfield_slope::geometry::{between, distance, distance_to_line, mean};
use slipfield_slope::{KnownHead, Place, Point, Seepage, Slope};

use crate::network::Network;

/// The mesher may move a line by this share of the distance between nodes.
const ON_A_LINE: f64 = 0.2;
/// The mesher merges points that are within this share of the element size.
const MERGED: f64 = 0.011;
/// Heads agree if they are within this share of the slope's height.
const AGREEMENT: f64 = 1e-3;

/// Why a flow cannot be found. Heads and drains are numbered as in [`Seepage`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum BoundaryError {
    #[error(
        "these boundaries fix no head; give a level that is above some of its ground at the start, a head on a side, or a drain"
    )]
    NoHead,
    #[error("two boundaries give different heads, {:.3} and {:.3}, at x = {:.3}, y = {:.3}", .levels[0], .levels[1], .at[0], .at[1])]
    Contradiction { heads: [usize; 2], levels: [f64; 2], at: Point },
    #[error("this drain is at zero pressure, but another boundary holds a head of {level:.3} on it at x = {:.3}, y = {:.3}; end it short of that, or give it as a soil", .at[0], .at[1])]
    DrownedDrain { drain: usize, level: f64, at: Point },
    #[error("this drain is nowhere in the soil")]
    LostDrain(usize),
    #[error("this line is nowhere in the soil")]
    LostHead(usize),
}

/// What holds a node's head.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Constraint {
    Free,
    /// Water leaves there at zero pressure.
    Seeping,
    /// The head is one of [`Seepage::heads`].
    Known(u32),
}

/// A side of the outline that water can pass.
pub struct OpenSide {
    /// The side's ends, with the soil on its left.
    pub nodes: [usize; 2],
    pub boundary: Boundary,
}

pub struct Boundaries {
    /// Each node that a head may hold, with that head's number and the least level that reaches it.
    reaches: Vec<(usize, u32, f64)>,
    /// Whether water may seep out at each node.
    pub may_seep: Vec<bool>,
    /// The width of ground whose rain each node takes.
    pub catchments: Vec<f64>,
    pub sides: Vec<OpenSide>,
    /// The lowest outlet, where a flow that has no head at all stands still.
    pub lowest_outlet: Option<usize>,
}

impl Boundaries {
    pub fn new(
        slope: &Slope,
        seepage: &Seepage,
        mesh: &Mesh,
        network: &Network,
    ) -> Result<Self, BoundaryError> {
        let nodes = network.nodes();
        let sides = open_sides(slope, seepage, mesh, network);
        let mut may_seep = vec![false; nodes.len()];
        let mut catchments = vec![0.0; nodes.len()];
        for &OpenSide { nodes: [a, b], boundary } in &sides {
            for node in [a, b] {
                may_seep[node] = true;
                catchments[node] += f64::from(boundary == Boundary::Ground)
                    * (nodes[a][0] - nodes[b][0]).max(0.0)
                    / 2.0;
            }
        }
        let mut reaches = Vec::new();
        let slack = MERGED * mesh.element_size;
        for (number, KnownHead { place, .. }) in seepage.heads.iter().enumerate() {
            let on = |wanted: Boundary| {
                sides.iter().filter(move |side| side.boundary == wanted).flat_map(|side| side.nodes)
            };
            let mut held: Vec<usize> = match place {
                Place::Ground([from, to]) => on(Boundary::Ground)
                    .filter(|&node| (from - slack..=to + slack).contains(&nodes[node][0]))
                    .collect(),
                Place::Side(side) => on([Boundary::Left, Boundary::Right][*side]).collect(),
                Place::Line(line) => {
                    nodes_on(line, network).ok_or(BoundaryError::LostHead(number))?
                }
            };
            held.sort_unstable();
            held.dedup();
            let least = |node: usize| {
                if matches!(place, Place::Line(_)) {
                    f64::NEG_INFINITY
                } else {
                    nodes[node][1] - 1e-6 * mesh.element_size
                }
            };
            reaches.extend(held.into_iter().map(|node| (node, number as u32, least(node))));
        }
        let drain = |(number, line): (usize, &Vec<Point>)| {
            nodes_on(line, network).ok_or(BoundaryError::LostDrain(number))
        };
        let drains: Vec<Vec<usize>> =
            seepage.drains.iter().enumerate().map(drain).collect::<Result<_, _>>()?;
        let lower = |a: &usize, b: &usize| nodes[*a][1].total_cmp(&nodes[*b][1]);
        let lowest_outlet = drains
            .iter()
            .flatten()
            .copied()
            .min_by(lower)
            .or((0..nodes.len()).filter(|&node| may_seep[node]).min_by(lower));
        drains.iter().flatten().for_each(|&node| may_seep[node] = true);
        let found = Self { reaches, may_seep, catchments, sides, lowest_outlet };
        found.check(seepage, nodes, &drains, AGREEMENT * slope.height())?;
        Ok(found)
    }

    /// The nodes that heads of these `levels` hold, each with its head's number. They come from the last head to the
    /// first, so that the first counts where several hold one node.
    pub fn held(&self, levels: &[f64]) -> impl Iterator<Item = (usize, u32)> {
        let reached =
            self.reaches.iter().rev().filter(|&&(_, head, least)| levels[head as usize] >= least);
        reached.map(|&(node, head, _)| (node, head))
    }

    fn check(
        &self,
        seepage: &Seepage,
        nodes: &[Point],
        drains: &[Vec<usize>],
        slack: f64,
    ) -> Result<(), BoundaryError> {
        let levels_at =
            |time: f64| seepage.heads.iter().map(|head| head.level.at(time)).collect::<Vec<_>>();
        if self.held(&levels_at(f64::NEG_INFINITY)).next().is_none() && drains.is_empty() {
            return Err(BoundaryError::NoHead);
        }
        let knots = seepage.heads.iter().flat_map(|head| head.level.knots());
        for levels in knots.chain([f64::INFINITY]).map(levels_at) {
            let mut holders = HashMap::new();
            for (node, head) in self.held(&levels).map(|(node, head)| (node, head as usize)) {
                let heads = [head, *holders.entry(node).or_insert(head)];
                let levels = heads.map(|head| levels[head]);
                if (levels[0] - levels[1]).abs() > slack {
                    return Err(BoundaryError::Contradiction { heads, levels, at: nodes[node] });
                }
            }
            for (drain, &node) in drains
                .iter()
                .enumerate()
                .flat_map(|(number, nodes)| nodes.iter().map(move |node| (number, node)))
            {
                if let Some(level) = holders
                    .get(&node)
                    .map(|&head| levels[head])
                    .filter(|level| *level > nodes[node][1] + slack)
                {
                    return Err(BoundaryError::DrownedDrain { drain, level, at: nodes[node] });
                }
            }
        }
        Ok(())
    }
}

/// The open sides, from the foot of the left side, over the ground, to the foot of the right.
fn open_sides(slope: &Slope, seepage: &Seepage, mesh: &Mesh, network: &Network) -> Vec<OpenSide> {
    let is_open = |side: &BoundarySide| match side.boundary {
        Boundary::Ground => {
            let x = mesh.nodes[side.nodes[1] as usize][0];
            !seepage.sealed_ground.iter().any(|&[from, to]| from < x && x < to)
        }
        Boundary::Left => !seepage.sealed_sides[0],
        Boundary::Right => !seepage.sealed_sides[1],
        Boundary::Base => false,
    };
    let side = |BoundarySide { nodes: [start, _, end], boundary }| OpenSide {
        nodes: [start, end].map(|node| network.numbers[node as usize] as usize),
        boundary,
    };
    let mut sides: Vec<OpenSide> =
        mesh.boundary_sides().into_iter().filter(is_open).map(side).collect();
    let place = |side: &OpenSide| {
        let [start, end] = side.nodes.map(|node| network.nodes()[node]);
        let [x, y] = between(start, end, 0.5);
        [
            ((x - slope.sides()[0]) / mesh.element_size * 1e6).round(),
            y * (start[1] - end[1]).signum(),
        ]
    };
    sides.sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
    sides
}

/// The nodes on a line; none if it is outside the soil. A line that is too short for the mesh to
/// follow, such as a pipe, gets the nearest node that is not below it, since a lower one would
/// drain more than the pipe can.
fn nodes_on(line: &[Point], network: &Network) -> Option<Vec<usize>> {
    let nodes = network.nodes();
    let is_on = |&node: &usize| {
        let lengths = network.links_at[node]
            .iter()
            .map(|&link| network.links[link as usize].nodes.map(|end| nodes[end as usize]));
        let reach = ON_A_LINE * lengths.map(|[a, b]| distance(a, b)).fold(f64::INFINITY, f64::min);
        distance_to_line(nodes[node], line) < reach
    };
    let mut found: Vec<usize> = (0..nodes.len()).filter(is_on).collect();
    let middle = mean(line);
    if found.is_empty() && network.triangulation.locate(middle).is_inside {
        let away = |node: usize| distance(nodes[node], middle);
        let is_high_enough = |&node: &usize| nodes[node][1] >= middle[1] - 1e-6 * away(node);
        let candidates = (0..nodes.len()).filter(is_high_enough);
        found.extend(candidates.min_by(|&a, &b| away(a).total_cmp(&away(b))));
    }
    Some(found).filter(|found| !found.is_empty())
}
