//! What each support carries at collapse, and how it gives way.

use slipfield_slope::{External, SupportForce, SupportLimit};

use super::{Link, Role, Supports};

/// A support gives way if its links do this share of all the plastic work.
const LEAST_WORK: f64 = 1e-3;

/// One link at collapse.
#[derive(Clone, Copy)]
pub struct LinkState {
    /// Per unit width and element size.
    pub force: f64,
    /// Its share of all the plastic work.
    pub work: f64,
    /// The share of its limit that it was held to.
    pub allowed: f64,
}

impl Supports {
    /// By support.
    pub fn forces(&self, external: &External, states: &[LinkState]) -> Vec<SupportForce> {
        let links: Vec<(&Link, &LinkState)> = self.links.iter().zip(states).collect();
        let own = links.chunk_by(|a, b| a.0.support == b.0.support);
        own.map(|own| self.force(external, own)).collect()
    }

    fn force(&self, external: &External, links: &[(&Link, &LinkState)]) -> SupportForce {
        let limit_of = |&(link, state): &(&Link, &LinkState)| match link.role {
            Role::Tension => SupportLimit::Rupture,
            Role::Bond { .. } | Role::Plate(_) if state.force < 0.0 => SupportLimit::PullOut,
            Role::Bond { .. } | Role::Plate(_) => SupportLimit::Stripping,
            Role::Shear => SupportLimit::Shear,
            Role::Moment => SupportLimit::Bending,
            Role::Flow { .. } => SupportLimit::SoilFlow,
        };
        let mut works: Vec<(SupportLimit, f64, f64)> = Vec::new();
        for link in links {
            let (limit, LinkState { work, allowed, .. }) = (limit_of(link), *link.1);
            match works.iter_mut().find(|other| other.0 == limit) {
                Some(other) => (other.1, other.2) = (other.1 + work, other.2 + work * allowed),
                None => works.push((limit, work, work * allowed)),
            }
        }
        let governing =
            works.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|own| own.1 > LEAST_WORK);
        // A rigid pile has no links in shear, so its shear is the sum of the soil's forces.
        let is_rigid = links.iter().all(|(link, _)| matches!(link.role, Role::Flow { .. }));
        let mut sum = 0.0;
        let carried = links.iter().filter_map(|(link, state)| {
            sum += state.force;
            let force = if is_rigid { sum } else { state.force }.abs();
            let is_carried = is_rigid || matches!(link.role, Role::Tension | Role::Shear);
            // Of equal forces, the one that does the work shows where it breaks.
            is_carried.then_some((force * (1.0 + state.work), force, link))
        });
        let Some((_, force, link)) = carried.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return SupportForce::IDLE;
        };
        SupportForce {
            force: force * self.unit(link, external) * governing.map_or(1.0, |own| own.1 / own.2),
            place: governing.map(|_| link.place),
            limit: governing.map(|own| own.0),
        }
    }
}
