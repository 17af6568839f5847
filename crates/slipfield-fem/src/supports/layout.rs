//! The links and nodes of each support.

use slipfield_slope::geometry::{between, distance};
use slipfield_slope::{Bond, Pile, Point, Reinforcement, Slope};

use super::{Link, Role, Supports, Terms};
use crate::{Criterion, VerticalStress};
use slipfield_mesh::{Mesh, Station, interpolation};

/// A node with less weight than this at a point has no part in it.
const LEAST_WEIGHT: f64 = 1e-5;

impl Supports {
    /// The nodes are in the mesh's numbering, followed by the supports' own.
    pub fn new(slope: &Slope, mesh: &Mesh, criteria: Vec<Criterion>) -> Self {
        let external = &slope.conditions.external;
        let supports = Self { criteria, element_size: mesh.element_size, ..Self::default() };
        let mut builder =
            Builder { slope, mesh, supports, gauges: Vec::new(), number: 0, is_passive: false };
        for bar in &external.reinforcement {
            builder.is_passive = bar.is_passive;
            builder.add_bar(bar);
            builder.number += 1;
        }
        for pile in &external.piles {
            builder.is_passive = pile.is_passive;
            builder.add_pile(pile);
            builder.number += 1;
        }
        Self { stress: VerticalStress::new(slope, mesh, &builder.gauges), ..builder.supports }
    }
}

struct Builder<'a> {
    slope: &'a Slope,
    mesh: &'a Mesh,
    supports: Supports,
    gauges: Vec<Station>,
    /// Of the support that is being added.
    number: usize,
    is_passive: bool,
}

impl Builder<'_> {
    fn add_bar(&mut self, bar: &Reinforcement) {
        let bonded =
            [between(bar.line[0], bar.line[1], bar.free_length / bar.length()), bar.line[1]];
        let stations = self.mesh.stations(bonded);
        let plates = bar
            .line
            .map(|end| self.soil(&self.mesh.plate(self.slope, end, bar.axis()), bar.axis()));
        let is_perfect = bar.bond == Bond::Perfect;
        for (plate, _) in
            plates.iter().zip(bar.plates).filter(|(_, force)| is_perfect || *force > 0.0)
        {
            self.supports.plates.push(plate.iter().map(|term| term.0).collect());
        }
        let free_head =
            (bar.free_length > 0.0 && (is_perfect || bar.plates[0] > 0.0)).then_some(None);
        let places: Vec<Option<usize>> =
            free_head.into_iter().chain((0..stations.len()).map(Some)).collect();
        let mut before: Option<(Terms, Point)> = None;
        for (k, &place) in places.iter().enumerate() {
            let point = place.map_or(bar.line[0], |place| stations[place].point);
            let end = [0, places.len() - 1].iter().position(|&end| end == k);
            let soil = place
                .map_or(plates[0].clone(), |place| self.soil(&stations[place..=place], bar.axis()));
            let own = match end {
                _ if !is_perfect => {
                    self.own_node(&self.between_neighbours(&soil, &stations, place))
                }
                Some(end) => plates[end].clone(),
                None => soil.clone(),
            };
            if let Some((terms, from)) = &before {
                self.link(Role::Tension, &[(1.0, &own), (-1.0, terms)], between(*from, point, 0.5));
            }
            if let Some(end) = end.filter(|&end| !is_perfect && bar.plates[end] > 0.0) {
                self.link(Role::Plate(end), &[(1.0, &own), (-1.0, &plates[end])], point);
            }
            if let Some(place) = place.filter(|_| !is_perfect) {
                let (length, middle) = tributary(&stations, place);
                self.link(Role::Bond { length }, &[(1.0, &own), (-1.0, &soil)], point);
                if matches!(bar.bond, Bond::Interface { .. }) {
                    self.gauge(middle);
                }
            }
            before = Some((own, point));
        }
    }

    /// It is rigid but where it shears or hinges, and the soil moves with it unless it can flow past.
    fn add_pile(&mut self, pile: &Pile) {
        let (stations, size) = (self.mesh.stations(pile.line), self.mesh.element_size);
        let whole_rotation = pile.moment.is_infinite().then(|| self.own_node(&[]));
        let is_rigid = pile.shear.is_infinite() && pile.moment.is_infinite();
        let whole_shift = is_rigid.then(|| self.own_node(&[]));
        let mut before: Option<(Terms, Option<Terms>)> = None;
        for (k, station) in stations.iter().enumerate() {
            let soil = self.soil(&[*station], pile.normal());
            let own = match whole_shift.as_ref().zip(whole_rotation.as_ref()) {
                Some((shift, rotation)) => {
                    let arm = (distance(pile.line[0], station.point) - pile.length() / 2.0) / size;
                    combined(&[(1.0, shift), (arm, rotation)])
                }
                None if pile.diameter.is_some() => self.own_node(&soil),
                None => soil.clone(),
            };
            let mut rotation = None;
            if let Some((terms, turned)) = before.as_ref().filter(|_| !is_rigid) {
                let from = stations[k - 1].point;
                // An odd station is inside an element, and so are the pieces on both sides of it.
                let inside = self.soil(&[stations[k - 1 + k % 2]], pile.normal());
                let turning = whole_rotation.clone().unwrap_or_else(|| self.own_node(&inside));
                let parts =
                    [(1.0, &own), (-1.0, terms), (-distance(from, station.point) / size, &turning)];
                self.link(Role::Shear, &parts, between(from, station.point, 0.5));
                if let Some(turned) = turned.as_ref().filter(|_| whole_rotation.is_none()) {
                    self.link(Role::Moment, &[(1.0, &turning), (-1.0, turned)], from);
                }
                rotation = Some(turning);
            }
            if pile.diameter.is_some() {
                let (length, middle) = tributary(&stations, k);
                let role = Role::Flow { length, element: station.element };
                self.link(role, &[(1.0, &own), (-1.0, &soil)], station.point);
                self.gauge(middle);
            }
            before = Some((own, rotation));
        }
    }

    /// The soil's mean velocity over some stations, in one direction.
    fn soil(&self, stations: &[Station], direction: Point) -> Terms {
        let at = |&Station { point, element }: &Station| -> Terms {
            let weights = interpolation::values_at(self.mesh.corners(element), point);
            let nodes = self.mesh.elements[element].into_iter().zip(weights);
            let term =
                |(node, weight): (u32, f64)| (node, direction.map(|part| (part * weight) as f32));
            nodes.filter(|(_, weight)| weight.abs() > LEAST_WEIGHT).map(term).collect()
        };
        let each: Vec<Terms> = stations.iter().map(at).collect();
        combined(&each.iter().map(|terms| (1.0 / each.len() as f64, terms)).collect::<Vec<_>>())
    }

    /// Where a bar clips a corner, one station stands for two crossings. Only the nodes that its
    /// neighbours' elements share lie between them, and it must be ordered with those.
    fn between_neighbours(
        &self,
        soil: &Terms,
        stations: &[Station],
        place: Option<usize>,
    ) -> Terms {
        let crossing =
            place.filter(|&place| place % 2 == 0 && place > 0 && place + 1 < stations.len());
        let is_shared = |node: u32| {
            let mut sides = crossing.into_iter().flat_map(|place| [place - 1, place + 1]);
            sides.all(|side| self.mesh.elements[stations[side].element].contains(&node))
        };
        soil.iter().copied().filter(|term| is_shared(term.0)).collect()
    }

    fn own_node(&mut self, among: &[(u32, [f32; 2])]) -> Terms {
        self.supports.own_nodes.push(among.iter().map(|term| term.0).collect());
        vec![((self.mesh.nodes.len() + self.supports.own_nodes.len() - 1) as u32, [1.0, 0.0])]
    }

    fn link(&mut self, role: Role, parts: &[(f64, &Terms)], place: Point) {
        self.supports.links.push(Link {
            terms: combined(parts),
            role,
            is_passive: self.is_passive,
            size: (self.mesh.size_within([place; 2]) / self.mesh.element_size) as f32,
            support: self.number,
            place,
            gauge: None,
        });
    }

    /// For the latest link.
    fn gauge(&mut self, station: Station) {
        if let Some(link) = self.supports.links.last_mut() {
            link.gauge = Some(self.gauges.len());
            self.gauges.push(station);
        }
    }
}

/// The length that a station stands for, and the middle of that.
fn tributary(stations: &[Station], k: usize) -> (f64, Station) {
    let beside = [k.saturating_sub(1), (k + 1).min(stations.len() - 1)];
    let [from, to] = beside.map(|other| between(stations[k].point, stations[other].point, 0.5));
    (distance(from, to), Station { point: between(from, to, 0.5), ..stations[k] })
}

/// A weighted sum, with each node once.
fn combined(parts: &[(f64, &Terms)]) -> Terms {
    let mut sum = Terms::new();
    for &(factor, terms) in parts {
        for &(node, weights) in terms {
            let place = sum.iter().position(|term| term.0 == node).unwrap_or_else(|| {
                sum.push((node, [0.0; 2]));
                sum.len() - 1
            });
            (0..2).for_each(|axis| sum[place].1[axis] += factor as f32 * weights[axis]);
        }
    }
    sum
}
