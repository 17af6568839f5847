//! What each support carries at collapse, and how it gives way.

use slipfield_slope::{External, SupportForce, SupportLimit};

use super::{Action, Link, Supports};

/// A support gives way if its links do this share of all the plastic work.
const LEAST_WORK: f64 = 1e-3;
/// Soil flows past a pile where it does this share of the most work that it does anywhere on it.
const TAKES_PART: f64 = 0.02;

/// One link at collapse.
#[derive(Clone, Copy)]
pub struct LinkState {
    /// The force, per unit width and element size.
    pub force: f64,
    /// The link's share of all the plastic work.
    pub work: f64,
    /// The share of its limit that the link was held to.
    pub allowed: f64,
}

impl Supports {
    /// The force in each support, from the `states` of its links.
    pub fn forces(&self, external: &External, states: &[LinkState]) -> Vec<SupportForce> {
        let links: Vec<(&Link, &LinkState)> = self.links.iter().zip(states).collect();
        let own = links.chunk_by(|a, b| a.0.role.is_of_same_support(b.0.role));
        own.map(|own| self.force(external, own)).collect()
    }

    fn force(&self, external: &External, links: &[(&Link, &LinkState)]) -> SupportForce {
        let limit_of = |&(link, state): &(&Link, &LinkState)| link.role.failure(state.force);
        let mut works: Vec<(SupportLimit, f64, f64)> = Vec::new();
        for link in links {
            let limit = limit_of(link);
            let LinkState { work, allowed, .. } = *link.1;
            match works.iter_mut().find(|other| other.0 == limit) {
                Some(other) => (other.1, other.2) = (other.1 + work, other.2 + work * allowed),
                None => works.push((limit, work, work * allowed)),
            }
        }
        let governing =
            works.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|own| own.1 > LEAST_WORK);
        // The forces in the soil that stays put are not fixed by collapse, so only those that work count.
        let limit = governing.map(|own| own.0);
        let most_work = links.iter().map(|(_, state)| state.work).fold(0.0, f64::max);
        let by_flow = limit == Some(SupportLimit::SoilFlow)
            || links.iter().all(|link| limit_of(link) == SupportLimit::SoilFlow);
        let mut sum = 0.0;
        let carried =
            links.iter().filter_map(|&(link, state)| match link.role.failure(state.force) {
                SupportLimit::SoilFlow if by_flow => {
                    sum += state.force;
                    (state.work >= TAKES_PART * most_work || limit.is_none()).then_some((
                        sum.abs(),
                        sum.abs(),
                        link,
                    ))
                }
                // Of equal forces, the one that does the work shows where it breaks.
                SupportLimit::Rupture | SupportLimit::Shear if !by_flow => {
                    Some((state.force.abs() * (1.0 + state.work), state.force.abs(), link))
                }
                _ => None,
            });
        let Some((_, force, link)) = carried.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return SupportForce::IDLE;
        };
        let hinges = links.iter().filter(|(link, _)| link.role.action() == Action::Moment);
        let hinge = hinges.max_by(|a, b| a.1.work.total_cmp(&b.1.work));
        SupportForce {
            force: force * self.unit(link, external) * governing.map_or(1.0, |own| own.1 / own.2),
            place: limit.map(|limit| {
                hinge
                    .filter(|_| limit == SupportLimit::Bending)
                    .map_or(link.place, |hinge| hinge.0.place)
            }),
            limit,
        }
    }
}
