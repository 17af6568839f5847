//! What a pilot has found so far, and the trials of its next stage.

use std::sync::Arc;

use slipfield_numerics::median;

use super::shares::{self, resample};
use crate::placement::{Place, Placement};
use crate::{Input, Linearised, Plane};

/// The pilot has settled once most of its trials are within so many standard deviations of failure.
const SETTLED_GAP: f64 = 0.75;
/// The most by which a trial is placed beyond its plane, in standard deviations.
const MOST_OVERSHOOT: f64 = 1.5;
/// The most by which a trial is placed beyond the earlier trial that gave its plane.
const LONGEST_STRIDE: f64 = 6.0;
/// If this share of the plain trials fail, shifting gains nothing.
const COMMON_FAILURE: f64 = 0.15;
/// This share of each stage goes evenly to all unlike planes, so that no mode dies out for one bad plane.
const EVEN_SHARE: f64 = 0.15;
/// Where the limit state bends away from the origin, its planes pass far inside it. With no more
/// normals than this, the failures themselves can guide one trial in three. With more, they are too sparse.
const MOST_NORMALS_FOR_POINTS: usize = 20;
/// The power of their probability by which planes are picked to stand for the failures.
const AS_FAILURES: f64 = 0.75;

/// The tangent planes and the failures that a [`Pilot`](super::Pilot) found.
pub struct PilotResult {
    seed: u64,
    reach: f64,
    pub(super) inputs: Vec<Input>,
    /// The probes of the last stage.
    pub(super) latest: Vec<Probe>,
    /// The probes of earlier stages that failed.
    pub(super) earlier_failures: Vec<Probe>,
    /// With few normals, every failure so far, as the plane that faces the origin there.
    pub(super) failed_points: Vec<Arc<Plane>>,
    pub(super) is_failure_common: bool,
    /// How far beyond a plane the limit state usually lies for fresh normals. A plane fits the
    /// trial that gave it, and the weak spots of another lie elsewhere.
    pub(super) overshoot: f64,
    /// The number of trials that the pilot took.
    pub evaluations: u64,
}

/// A trial that gave a plane.
pub(super) struct Probe {
    pub placement: Placement,
    pub plane: Arc<Plane>,
}

impl Probe {
    /// Records a trial's plane. Where the limit state bends away from the origin, the worse a trial
    /// is placed, the nearer its plane passes. So the plane keeps its direction, but is put as far
    /// out as the trial had to go.
    fn new(placement: Placement, mut plane: Plane) -> Self {
        if let Place::Onto { height, .. } = placement.at {
            plane.distance = height + plane.gap;
        }
        Self { placement, plane: plane.into() }
    }

    /// How far the limit state proved to be beyond the plane on which it was placed.
    fn shortfall(&self) -> Option<f64> {
        let Place::Onto { plane, .. } = &self.placement.at else { return None };
        Some(self.plane.distance - plane.distance)
    }

    fn is_wide(&self) -> bool {
        matches!(self.placement.at, Place::Spread(spread) if spread > 1.0)
    }
}

impl PilotResult {
    pub(super) fn new(seed: u64, reach: f64, inputs: &[Input]) -> Self {
        Self {
            seed,
            reach,
            inputs: inputs.into(),
            latest: Vec::new(),
            earlier_failures: Vec::new(),
            failed_points: Vec::new(),
            is_failure_common: false,
            overshoot: 0.0,
            evaluations: 0,
        }
    }

    pub(super) fn dimension(&self) -> usize {
        self.inputs.iter().map(|input| input.dimension).sum()
    }

    /// Adds a stage, and says whether any of its trials gave a plane.
    pub(super) fn take_in(
        &mut self,
        placements: Vec<Placement>,
        outcomes: Vec<impl Linearised>,
    ) -> bool {
        self.evaluations += placements.len() as u64;
        let mut probes = Vec::new();
        let mut plain = 0.0;
        let mut plain_failures = 0.0;
        for (placement, outcome) in placements.into_iter().zip(outcomes) {
            let has_failed = outcome.fs() < 1.0;
            if placement.at == Place::Spread(1.0) {
                plain += 1.0;
                plain_failures += f64::from(has_failed);
            }
            if has_failed && self.dimension() <= MOST_NORMALS_FOR_POINTS {
                let normals = placement.carried(&self.inputs, &self.inputs);
                let inward: Vec<f32> = normals.iter().map(|normal| -normal).collect();
                self.failed_points.extend(Plane::tangent(&normals, 0.0, &inward).map(Arc::new));
            }
            probes.extend(outcome.into_plane().map(|plane| (placement, plane)));
        }
        self.is_failure_common = plain_failures > COMMON_FAILURE * plain;
        if probes.is_empty() {
            return false;
        }
        let probe = |(placement, plane)| {
            Probe::new(
                placement,
                if self.is_failure_common { plane } else { at_most_halfway_back(plane) },
            )
        };
        let earlier = std::mem::replace(&mut self.latest, probes.into_iter().map(probe).collect());
        self.earlier_failures.extend(earlier.into_iter().filter(|probe| probe.plane.gap < 0.0));
        let shortfall = median(self.latest.iter().filter_map(Probe::shortfall));
        self.overshoot = shortfall.map_or(0.0, |usual| usual.clamp(0.0, MOST_OVERSHOOT));
        true
    }

    /// Whether the pilot reached the limit state, or came as near as its reach allows, or found
    /// failure to be common.
    pub fn is_settled(&self) -> bool {
        let is_near = |probe: &&Probe| {
            probe.plane.gap.abs() < SETTLED_GAP || probe.plane.distance > self.reach
        };
        self.is_failure_common || 2 * self.latest.iter().filter(is_near).count() > self.latest.len()
    }

    /// Fresh trials near the limit state, spread over it roughly as the failures are. There are none
    /// if no trial had a gradient.
    pub fn near_the_limit(&self, count: usize) -> Vec<Placement> {
        let narrow: Vec<&Probe> = self.latest.iter().filter(|probe| !probe.is_wide()).collect();
        self.numbered(self.onto_planes(&narrow, count, AS_FAILURES, 0.0))
    }

    /// The places of the next stage's trials. The planes of wide trials are biased, so they compete
    /// only with each other.
    pub(super) fn pick(&self, count: usize, power: f64) -> Vec<Place> {
        let mut places: Vec<Place> =
            self.likely_points(count / 3).into_iter().map(Place::Around).collect();
        let left = count - places.len();
        let (wide, narrow): (Vec<&Probe>, _) =
            self.latest.iter().partition(|probe| probe.is_wide());
        let from_wide = left * wide.len() / self.latest.len();
        places.extend(self.onto_planes(&wide, from_wide, power, EVEN_SHARE));
        places.extend(self.onto_planes(&narrow, left - from_wide, power, EVEN_SHARE));
        places
    }

    /// `count` of the failed points, picked by their probabilities with repeats. It is empty if no
    /// point failed.
    pub(super) fn likely_points(&self, count: usize) -> Vec<Arc<Plane>> {
        let [shares] = shares::of_planes(&self.failed_points, [AS_FAILURES]);
        resample(&shares, count)
            .into_iter()
            .map(|picked| self.failed_points[picked].clone())
            .collect()
    }

    fn onto_planes(
        &self,
        probes: &[&Probe],
        count: usize,
        power: f64,
        even_share: f64,
    ) -> Vec<Place> {
        let planes: Vec<Arc<Plane>> = probes.iter().map(|probe| probe.plane.clone()).collect();
        let onto = |picked: usize| {
            let plane = planes[picked].clone();
            let stride = (plane.gap + self.overshoot).min(LONGEST_STRIDE);
            let height = plane.distance - plane.gap + stride;
            Place::Onto { height: height.clamp(-self.reach, self.reach), plane }
        };
        let [likely, even] = shares::of_planes(&planes, [power, 0.0]);
        let blend = |(likely, even): (f64, f64)| (1.0 - even_share) * likely + even_share * even;
        let shares: Vec<f64> = likely.into_iter().zip(even).map(blend).collect();
        resample(&shares, count).into_iter().map(onto).collect()
    }

    /// The placements that make these places the next trials.
    pub(super) fn numbered(&self, places: Vec<Place>) -> Vec<Placement> {
        let seed = self.seed;
        (self.evaluations..).zip(places).map(|(index, at)| Placement { seed, index, at }).collect()
    }
}

/// The plane, moved so that it is at most half way back from its trial to the origin. Deep in
/// failure a plane can be far off, and the origin is safe, so this bisection bounds the step.
fn at_most_halfway_back(plane: Plane) -> Plane {
    let height = plane.distance - plane.gap;
    let gap = if height > 0.0 { plane.gap.max(-height / 2.0) } else { plane.gap };
    Plane { distance: height + gap, gap, ..plane }
}
