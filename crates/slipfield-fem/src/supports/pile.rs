//! Rows of piles.
//!
//! A pile's own nodes move across it, and are joined by shear and moment. It is rigid but where it
//! shears or hinges, and the soil moves with it unless it can flow past.

use slipfield_slope::geometry::{between, distance};
use slipfield_slope::{Pile, SupportLimit};

use super::builder::{Builder, combined, tributary};
use super::{Action, Role, Surroundings, Terms};

/// The force that one of a pile's links carries.
#[derive(Clone, Copy)]
pub enum Part {
    Shear,
    Moment,
    /// The push of an element's soil as it flows past this length of the pile.
    Flow {
        length: f64,
        element: usize,
    },
}

impl Part {
    pub fn action(self) -> Action {
        match self {
            Self::Shear => Action::Force,
            Self::Moment => Action::Moment,
            Self::Flow { element, .. } => Action::SoilPressure { element },
        }
    }

    /// The most that one pile can carry there, negative and then positive.
    pub fn limits(self, pile: &Pile, soil: Surroundings, element_size: f64) -> [f64; 2] {
        let limit = match self {
            Self::Shear => pile.shear,
            Self::Moment => pile.moment / element_size,
            Self::Flow { .. } if soil.is_rigid => f64::INFINITY,
            Self::Flow { length, .. } => {
                pile.flow_force(soil.cohesion, soil.tan_friction, soil.stress.max(0.0)) * length
            }
        };
        [limit; 2]
    }

    /// How the pile gives way if this link yields.
    pub fn failure(self) -> SupportLimit {
        match self {
            Self::Shear => SupportLimit::Shear,
            Self::Moment => SupportLimit::Bending,
            Self::Flow { .. } => SupportLimit::SoilFlow,
        }
    }
}

impl Builder<'_> {
    /// Adds the row that has this number among the piles.
    pub fn add_pile(&mut self, number: usize, pile: &Pile) {
        let stations = self.mesh.stations(pile.line);
        let size = self.mesh.element_size;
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
                self.link(
                    Role::Pile(number, Part::Shear),
                    &parts,
                    between(from, station.point, 0.5),
                );
                if let Some(turned) = turned.as_ref().filter(|_| whole_rotation.is_none()) {
                    self.link(
                        Role::Pile(number, Part::Moment),
                        &[(1.0, &turning), (-1.0, turned)],
                        from,
                    );
                }
                rotation = Some(turning);
            }
            if pile.diameter.is_some() {
                let (length, middle) = tributary(&stations, k);
                let role = Role::Pile(number, Part::Flow { length, element: station.element });
                self.link(role, &[(1.0, &own), (-1.0, &soil)], station.point);
                self.depend_on_stress_at(middle);
            }
            before = Some((own, rotation));
        }
    }
}
