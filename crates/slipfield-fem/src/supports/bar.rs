//! Geosynthetics, nails and anchors.
//!
//! ```text
//!   plate   o--T--o--T--o--T--o    A bar's own nodes move along it. They are joined by its
//!     |     |     |     |     |    tension, and tied to the soil by its bond and its plates.
//!    ===    *     *     *     *
//! ```

use slipfield_mesh::Station;
use slipfield_slope::geometry::between;
use slipfield_slope::{Bond, Point, Reinforcement, SupportLimit};

use super::builder::{Builder, tributary};
use super::{Action, Role, Surroundings, Terms};

/// The force that one of a bar's links carries.
#[derive(Clone, Copy)]
pub enum Part {
    Tension,
    /// The shear on this length of the bar.
    Bond {
        length: f64,
    },
    /// The bearing of the plate at the head (0) or at the far end (1).
    Plate(usize),
}

impl Part {
    pub fn action(self) -> Action {
        match self {
            Self::Tension => Action::Tension,
            Self::Bond { .. } | Self::Plate(_) => Action::Force,
        }
    }

    /// The most that one bar can carry there, negative and then positive.
    pub fn limits(self, bar: &Reinforcement, soil: Surroundings) -> [f64; 2] {
        match self {
            Self::Tension => [0.0, bar.strength],
            Self::Plate(end) => [bar.plates[end]; 2],
            Self::Bond { length } => {
                let [from_head, from_end] = bar.bond.rates(soil.stress.max(0.0));
                [from_end * length, from_head * length]
            }
        }
    }

    /// How the bar gives way if this link yields with this force.
    pub fn failure(self, force: f64) -> SupportLimit {
        match self {
            Self::Tension => SupportLimit::Rupture,
            Self::Bond { .. } | Self::Plate(_) if force < 0.0 => SupportLimit::PullOut,
            Self::Bond { .. } | Self::Plate(_) => SupportLimit::Stripping,
        }
    }
}

impl Builder<'_> {
    /// Adds the bar that has this number among the reinforcement.
    pub fn add_bar(&mut self, number: usize, bar: &Reinforcement) {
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
                self.link(
                    Role::Bar(number, Part::Tension),
                    &[(1.0, &own), (-1.0, terms)],
                    between(*from, point, 0.5),
                );
            }
            if let Some(end) = end.filter(|&end| !is_perfect && bar.plates[end] > 0.0) {
                self.link(
                    Role::Bar(number, Part::Plate(end)),
                    &[(1.0, &own), (-1.0, &plates[end])],
                    point,
                );
            }
            if let Some(place) = place.filter(|_| !is_perfect) {
                let (length, middle) = tributary(&stations, place);
                self.link(
                    Role::Bar(number, Part::Bond { length }),
                    &[(1.0, &own), (-1.0, &soil)],
                    point,
                );
                if matches!(bar.bond, Bond::Interface { .. }) {
                    self.depend_on_stress_at(middle);
                }
            }
            before = Some((own, point));
        }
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
}
