//! The limits of each link in one soil, and how FS depends on that soil through them.

use slipfield_collapse::envelope::{self, Strength};
use slipfield_slope::External;

use super::{Action, Link, Supports, Surroundings};
use crate::{Gradient, Soil};

/// Stands for no limit, in any unit, and leaves room to be squared.
const UNLIMITED: f64 = 1e15;
/// The step of the differences that give a limit's derivatives, as a share of each value or of one.
const STEP: f64 = 1e-4;

impl Supports {
    /// The most that each link can carry, negative and then positive, per unit width and element size.
    pub fn capacities(&self, external: &External, soil: &Soil) -> impl Iterator<Item = [f64; 2]> {
        self.links
            .iter()
            .map(move |link| self.capacity(link, external, self.surroundings(link, soil)))
    }

    /// Adds to a gradient what follows, through the soil about each link, from its derivatives by the limits.
    pub fn pull_back(&self, external: &External, soil: &Soil, gradient: &mut Gradient) {
        for (number, link) in self.links.iter().enumerate() {
            let Some(point) = link.stress_point else { continue };
            let here = self.surroundings(link, soil);
            let rates = gradient.capacity[number];
            let worth = |surroundings: Surroundings| -> f64 {
                let capacity = self.capacity(link, external, surroundings);
                capacity.iter().zip(rates).map(|(limit, rate)| limit * f64::from(rate)).sum()
            };
            let rate_by = |value: fn(&mut Surroundings) -> &mut f64| {
                let mut nudged = here;
                let step = STEP * value(&mut nudged).abs().max(1.0);
                *value(&mut nudged) += step;
                (worth(nudged) - worth(here)) / step
            };
            self.stress.pull_back(point, soil, rate_by(|soil| &mut soil.stress), gradient);
            if let Action::SoilPressure { element } = link.role.action() {
                let by_cohesion = rate_by(|soil| &mut soil.cohesion);
                let share = self.least_share(element, soil);
                gradient.cohesion[element] += (by_cohesion * share) as f32;
                gradient.tan_friction[element] += rate_by(|soil| &mut soil.tan_friction) as f32;
                if share < 1.0 {
                    gradient.envelope[element][0] += by_cohesion as f32 * soil.cohesion[element];
                }
            }
        }
    }

    /// For each link, the greatest tension that its bar's bond and plates could build up there. It is
    /// the greater limit for any other kind.
    pub fn attainable(&self, capacities: &[[f32; 2]]) -> Vec<f32> {
        let mut attainable: Vec<f32> =
            capacities.iter().map(|[low, high]| low.max(*high)).collect();
        let numbers: Vec<usize> = (0..self.links.len()).collect();
        for own in
            numbers.chunk_by(|&a, &b| self.links[a].role.is_of_same_support(self.links[b].role))
        {
            if own.iter().all(|&k| self.links[k].role.action() == Action::Tension) {
                continue;
            }
            for (side, order) in
                [own.iter().rev().collect::<Vec<_>>(), own.iter().collect()].iter().enumerate()
            {
                let mut built_up = 0.0;
                for &&k in order {
                    if self.links[k].role.action() == Action::Tension {
                        attainable[k] = attainable[k].min(built_up);
                    } else {
                        built_up += capacities[k][side];
                    }
                }
            }
        }
        attainable
    }

    fn surroundings(&self, link: &Link, soil: &Soil) -> Surroundings {
        let stress = link.stress_point.map_or(0.0, |point| self.stress.at(point, soil));
        let Action::SoilPressure { element } = link.role.action() else {
            return Surroundings { stress, ..Surroundings::default() };
        };
        Surroundings {
            cohesion: f64::from(soil.cohesion[element]) * self.least_share(element, soil),
            tan_friction: soil.tan_friction[element].into(),
            stress,
            is_rigid: envelope::of(&self.criteria[element]).strength() == Strength::Infinite,
        }
    }

    /// An element's least strength in any direction, as a share of its cohesion.
    fn least_share(&self, element: usize, soil: &Soil) -> f64 {
        envelope::of(&self.criteria[element]).least_share(soil.parameters(element)).into()
    }

    fn capacity(&self, link: &Link, external: &External, soil: Surroundings) -> [f64; 2] {
        let limits = link.role.limits(external, soil, self.element_size);
        limits.map(|limit| (limit / self.unit(link, external)).min(UNLIMITED))
    }

    /// The force in one member that a unit of a link's force stands for.
    pub(super) fn unit(&self, link: &Link, external: &External) -> f64 {
        link.role.spacing(external) * self.element_size
    }
}
