//! The limits of each link in one soil, and how FS depends on that soil through them.

use slipfield_collapse::envelope::{self, Strength};
use slipfield_slope::External;

use super::{Link, Role, Supports};
use crate::{Gradient, Soil};

/// Stands for no limit, in any unit, and leaves room to be squared.
const UNLIMITED: f64 = 1e15;
/// For the derivatives of a limit, as a share of each value or of one.
const STEP: f64 = 1e-4;

/// What a link's limits may depend on: cohesion, tan(phi) and the effective overburden.
type Surroundings = [f64; 3];

impl Supports {
    /// The most that each link can carry, negative and then positive, per unit width and element size.
    pub fn capacities(&self, external: &External, soil: &Soil) -> impl Iterator<Item = [f64; 2]> {
        self.links
            .iter()
            .map(move |link| self.capacity(link, external, self.surroundings(link, soil)))
    }

    /// Adds what follows from the gradient's own rates by those.
    pub fn pull_back(&self, external: &External, soil: &Soil, gradient: &mut Gradient) {
        for (number, link) in self.links.iter().enumerate() {
            let Some(gauge) = link.gauge else { continue };
            let (here, rates) = (self.surroundings(link, soil), gradient.capacity[number]);
            let worth = |surroundings: Surroundings| -> f64 {
                let capacity = self.capacity(link, external, surroundings);
                capacity.iter().zip(rates).map(|(limit, rate)| limit * f64::from(rate)).sum()
            };
            let [by_cohesion, by_tan, by_stress] = [0, 1, 2].map(|k| {
                let (mut nudged, step) = (here, STEP * here[k].abs().max(1.0));
                nudged[k] += step;
                (worth(nudged) - worth(here)) / step
            });
            self.stress.pull_back(gauge, soil, by_stress, gradient);
            if let Role::Flow { element, .. } = link.role {
                let share = self.least_share(element, soil);
                gradient.cohesion[element] += (by_cohesion * share) as f32;
                gradient.tan_friction[element] += by_tan as f32;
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
        for own in numbers.chunk_by(|&a, &b| self.links[a].support == self.links[b].support) {
            if own.iter().all(|&k| self.links[k].role == Role::Tension) {
                continue;
            }
            for (side, order) in
                [own.iter().rev().collect::<Vec<_>>(), own.iter().collect()].iter().enumerate()
            {
                let mut built_up = 0.0;
                for &&k in order {
                    match self.links[k].role {
                        Role::Tension => attainable[k] = attainable[k].min(built_up),
                        _ => built_up += capacities[k][side],
                    }
                }
            }
        }
        attainable
    }

    fn surroundings(&self, link: &Link, soil: &Soil) -> Surroundings {
        let stress = link.gauge.map_or(0.0, |gauge| self.stress.at(gauge, soil));
        let Role::Flow { element, .. } = link.role else { return [0.0, 0.0, stress] };
        let cohesion = f64::from(soil.cohesion[element]) * self.least_share(element, soil);
        [cohesion, soil.tan_friction[element].into(), stress]
    }

    /// Of its cohesion, in any direction.
    fn least_share(&self, element: usize, soil: &Soil) -> f64 {
        envelope::of(&self.criteria[element]).least_share(soil.parameters(element)).into()
    }

    fn capacity(
        &self,
        link: &Link,
        external: &External,
        [cohesion, tan, stress]: Surroundings,
    ) -> [f64; 2] {
        let bar = || &external.reinforcement[link.support];
        let pile = || &external.piles[link.support - external.reinforcement.len()];
        let limits = match link.role {
            Role::Tension => [0.0, bar().strength],
            Role::Plate(end) => [bar().plates[end]; 2],
            Role::Bond { length } => {
                let [from_head, from_end] = bar().bond.rates(stress.max(0.0));
                [from_end * length, from_head * length]
            }
            Role::Shear => [pile().shear; 2],
            Role::Moment => [pile().moment / self.element_size; 2],
            Role::Flow { element, .. }
                if envelope::of(&self.criteria[element]).strength() == Strength::Infinite =>
            {
                [f64::INFINITY; 2]
            }
            Role::Flow { length, .. } => {
                [pile().flow_force(cohesion, tan, stress.max(0.0)) * length; 2]
            }
        };
        limits.map(|limit| (limit / self.unit(link, external)).min(UNLIMITED))
    }

    /// The force in one member that a unit of a link's force stands for.
    pub(super) fn unit(
        &self,
        link: &Link,
        External { reinforcement, piles, .. }: &External,
    ) -> f64 {
        let of_pile = || piles[link.support - reinforcement.len()].spacing;
        reinforcement.get(link.support).map_or_else(of_pile, |bar| bar.spacing) * self.element_size
    }
}
