//! Chooses the density for importance sampling from the result of a pilot.

use std::sync::Arc;

use slipfield_numerics::median;

use super::result::{PilotResult, Probe};
use super::shares;
use crate::Plane;
use crate::estimate::PLAIN_SHARE;
use crate::{Mixture, Shifts};

/// A plane's share of the draws is in proportion to its probability to this power. A power under
/// one favours the rarer modes, whose weights are least certain.
const POWER: f64 = 0.5;
/// A failure is not covered by the mixture if it would get so many times the weight of a typical
/// one.
const UNCOVERED_WEIGHT: f64 = 1000.0;
const MOST_UNCOVERED: usize = 20;
const UNCOVERED_SHARE: f64 = 0.1;
const POINTS: usize = 64;
const POINTS_SHARE: f64 = 0.35;
/// With no more normals than this, a share of the draws is spread wide, and so can meet a mode in
/// any direction. With many, no spread would reach one.
const MOST_NORMALS_FOR_SPREAD: usize = 100;
const WIDE_SHARE: f64 = 0.2;

impl PilotResult {
    /// The mixture to sample. It is the standard normal distribution itself if failure is common.
    pub fn shifts(&self) -> Shifts {
        let mut shifts = Shifts { inputs: self.inputs.clone(), ..Shifts::default() };
        if self.is_failure_common {
            return shifts;
        }
        let planes: Vec<Arc<Plane>> = self.latest.iter().map(|probe| probe.plane.clone()).collect();
        let [shares] = shares::of_planes(&planes, [POWER]);
        for (plane, share) in planes.iter().zip(shares) {
            shifts.push(
                plane,
                shares::distance(plane) + self.overshoot,
                (1.0 - PLAIN_SHARE) * share,
            );
        }
        let uncovered =
            Mixture::new(shifts.clone()).map_or(Vec::new(), |main| self.uncovered(&main));
        let points = self.likely_points(POINTS);
        for (extras, share) in [(&uncovered, UNCOVERED_SHARE), (&points, POINTS_SHARE)] {
            if !extras.is_empty() {
                shifts.make_room(share);
            }
            extras.iter().for_each(|plane| {
                shifts.push(plane, shares::distance(plane), share / extras.len() as f64)
            });
        }
        let guides = if points.is_empty() { &planes } else { &points };
        if let Some(distance) = median(guides.iter().map(|plane| shares::distance(plane)))
            && self.dimension() <= MOST_NORMALS_FOR_SPREAD
        {
            shifts.make_room(WIDE_SHARE);
            shifts.push_wide(
                (1.0 + distance * distance / self.dimension() as f64).sqrt(),
                WIDE_SHARE,
            );
        }
        shifts
    }

    /// The planes of earlier failures that the `main` mixture would hardly ever draw. A plane that
    /// was found far from the limit state can misjudge its own distance, and so be passed over.
    fn uncovered(&self, main: &Mixture) -> Vec<Arc<Plane>> {
        let mut normals = vec![0.0; self.dimension()];
        let mut weight = |probe: &Probe| {
            probe.placement.fill(&self.inputs, &mut normals);
            probe.plane.lift(&mut normals, shares::distance(&probe.plane));
            main.weight(&normals)
        };
        let limit =
            UNCOVERED_WEIGHT * median(self.latest.iter().map(&mut weight)).unwrap_or(f64::INFINITY);
        let uncovered = self.earlier_failures.iter().filter(|probe| weight(probe) > limit);
        let mut uncovered: Vec<Arc<Plane>> = uncovered.map(|probe| probe.plane.clone()).collect();
        uncovered.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        uncovered.truncate(MOST_UNCOVERED);
        uncovered
    }
}
