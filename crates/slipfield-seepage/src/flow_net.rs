//! A state as an engineer draws it: its water table, its equipotentials and its flow lines.

use slipfield_slope::geometry::{between, bounds, distance, dot};
use slipfield_slope::{Point, Water};

use crate::domain::Domain;
use crate::flow::State;

/// The drops of head, and the channels of equal flow.
const DROPS: usize = 16;
const CHANNELS: usize = 8;
/// Verticals and flow lines are followed in steps of this share of an element.
const STRIDE: f64 = 0.2;
const MOST_STRIDES: usize = 20_000;
/// Soil is saturated down to this pressure head, in element sizes, since a seepage face has none.
const WET: f64 = -1e-6;

/// The equipotentials and flow lines of a state, for a picture.
pub struct FlowNet {
    /// Pieces of lines, in saturated soil.
    pub equipotentials: Vec<[Point; 2]>,
    /// The difference of head between neighbours.
    pub drop: f64,
    /// The lines that part what enters, or in a draining soil what leaves, into equal shares.
    pub flow_lines: Vec<Vec<Point>>,
}

impl Domain {
    /// The top of the water on each vertical, from left to right. It is the surface of any pond, and the
    /// base where the soil is dry throughout.
    pub fn water_table(&self, state: &State) -> Vec<Point> {
        let slope = &self.slope;
        let [left, right] = self.slope.sides();
        let ponds = Water { ponds: state.ponds.clone(), ..Water::default() };
        let top = |x: f64| {
            let ground = slope.surface().elevation(x);
            let base = slope.base_line().elevation(x);
            let excess = |y: f64| state.heads.at([x, y]) - y - WET * self.element_size;
            let count = ((ground - base) / (STRIDE * self.element_size)).ceil().max(1.0);
            let level = |k: usize| ground + (base - ground) * k as f64 / count;
            match (0..=count as usize).find(|&k| excess(level(k)) >= 0.0) {
                _ if ponds.free_level(x) >= ground => ponds.free_level(x),
                None => base,
                Some(0) => ground,
                Some(k) => {
                    let halve = |[wet, dry]: [f64; 2], _| {
                        if excess((wet + dry) / 2.0) >= 0.0 {
                            [(wet + dry) / 2.0, dry]
                        } else {
                            [wet, (wet + dry) / 2.0]
                        }
                    };
                    (0..20).fold([level(k), level(k - 1)], halve)[0]
                }
            }
        };
        let count = (2.0 * (right - left) / self.element_size).ceil();
        let even = (0..=count as usize).map(|k| left + (right - left) * k as f64 / count);
        let mut xs: Vec<f64> =
            even.chain(slope.surface().points().iter().map(|point| point[0])).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup_by(|a, b| *a - *b < 1e-6 * self.element_size);
        xs.into_iter().map(|x| [x, top(x)]).collect()
    }

    fn is_wet(&self, point: Point, head: f64) -> bool {
        head - point[1] >= WET * self.element_size
    }

    /// The flow net of a state, whose flow lines cross unsaturated soil too, but in time they end
    /// where they leave the saturated soil.
    pub fn flow_net(&self, state: &State) -> FlowNet {
        let heads = self.network.nodes().iter().zip(&*state.heads.heads);
        let wet = heads.filter(|&(&point, &head)| self.is_wet(point, head));
        let [[low, _], [high, _]] = bounds(&wet.map(|(_, &head)| [head; 2]).collect::<Vec<_>>());
        let drop = (high - low) / DROPS as f64;
        let is_still = drop < 1e-6 * self.slope.height();
        let contour = |k: usize| {
            let head = low + drop * k as f64;
            let under = move |[a, b]: [Point; 2]| {
                let surface = between(a, b, (head - a[1]) / (b[1] - a[1]));
                (a[1].min(b[1]) < head)
                    .then(|| [a, b].map(|end| if end[1] > head { surface } else { end }))
            };
            state.heads.contour(move |_, own| own - head).into_iter().filter_map(under)
        };
        let direction = if state.inflow >= state.outflow / 2.0 { 1.0 } else { -1.0 };
        FlowNet {
            equipotentials: (1..DROPS).filter(|_| !is_still).flat_map(contour).collect(),
            drop,
            flow_lines: self
                .sources(state, direction)
                .into_iter()
                .map(|start| self.flow_line(state, start, direction))
                .collect(),
        }
    }

    /// Where flow lines begin, or with a `direction` of -1 where they end.
    fn sources(&self, state: &State, direction: f64) -> Vec<Point> {
        let nodes = self.network.nodes();
        let flux = |node: usize| (direction * state.intakes[node]).max(0.0);
        let (mut pieces, mut counts): (Vec<([Point; 2], usize)>, _) =
            (Vec::new(), vec![0.0; nodes.len()]);
        for &[end, start] in self
            .boundaries
            .sides
            .iter()
            .map(|side| &side.nodes)
            .filter(|ends| ends.iter().all(|&node| flux(node) > 0.0))
        {
            let middle = between(nodes[start], nodes[end], 0.5);
            pieces.extend([([nodes[start], middle], start), ([middle, nodes[end]], end)]);
            [start, end].into_iter().for_each(|node| counts[node] += 1.0);
        }
        let mut others: Vec<usize> =
            (0..nodes.len()).filter(|&node| flux(node) > 0.0 && counts[node] == 0.0).collect();
        others
            .sort_by(|&a, &b| nodes[a].partial_cmp(&nodes[b]).unwrap_or(std::cmp::Ordering::Equal));
        pieces.extend(others.into_iter().map(|node| ([nodes[node]; 2], node)));
        let channel = (0..nodes.len()).map(flux).sum::<f64>() / CHANNELS as f64;
        let mut sources = Vec::new();
        let mut passed = 0.0;
        for ([from, to], node) in pieces {
            let share = flux(node) / f64::max(counts[node], 1.0);
            while sources.len() + 1 < CHANNELS
                && channel * (sources.len() + 1) as f64 <= passed + share
            {
                sources.push(between(
                    from,
                    to,
                    (channel * (sources.len() + 1) as f64 - passed) / share,
                ));
            }
            passed += share;
        }
        sources
    }

    /// Follows a flow line by the midpoint rule, for as long as the head goes on falling.
    fn flow_line(&self, state: &State, start: Point, direction: f64) -> Vec<Point> {
        let triangulation = &self.network.triangulation;
        let stride = |from: Point, guide: Point, share: f64| {
            let triangle = triangulation.locate(guide).triangle;
            let gradient = triangulation.gradient(triangle, &state.heads.heads);
            let [xx, xy, yy] = self.network.tensors[triangle / 2];
            let heading = [dot([xx, xy], gradient), dot([xy, yy], gradient)];
            let [a, b, c] =
                triangulation.triangles[triangle].map(|node| triangulation.nodes[node as usize]);
            let length = share * STRIDE * distance(a, b).min(distance(b, c));
            let scale = -direction * length / dot(heading, heading).sqrt().max(f64::MIN_POSITIVE);
            triangulation.position(
                triangulation.locate([0, 1].map(|axis| from[axis] + scale * heading[axis])),
            )
        };
        let is_wet = |point: Point| self.is_wet(point, state.heads.at(point));
        let next = |&from: &Point| {
            let falls = |to: &Point| {
                direction * (state.heads.at(from) - state.heads.at(*to))
                    > 1e-12 * self.slope.height()
            };
            // A stride across a change of soil may rise again, where a short one would not.
            [stride(from, stride(from, from, 0.5), 1.0), stride(from, from, 0.1)]
                .into_iter()
                .find(falls)
                // The water is stored at a moving table, so next to none follows the gradient beyond it.
                .filter(|&to| state.step == 0 || is_wet(to) || !is_wet(from))
        };
        std::iter::successors(Some(start), next).take(MOST_STRIDES).collect()
    }
}
