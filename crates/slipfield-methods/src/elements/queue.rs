//! Stands between a queue of realisations and the solver's lanes.

use std::collections::HashMap;
use std::mem::take;

use slipfield_fem::{self as fem, Queue, Soil, Solution, Task};
use slipfield_outcome::Status;
use slipfield_reliability::Trial;

use super::artificial_cohesion::ArtificialCohesion;
use super::soil::ElementSoils;
use crate::finding::Finding;
use crate::method::RealisationQueue;
use crate::realisation::{Gradient, Realisation};

/// Turns the derivatives by each element's values into those by what a realisation drew.
pub type PullBack<'a> = &'a dyn Fn(&Realisation, &fem::Gradient) -> Option<Gradient>;

pub struct SoilQueue<'a> {
    soils: &'a ElementSoils,
    artificial_cohesion: &'a ArtificialCohesion,
    pull_back: PullBack<'a>,
    upstream: &'a mut dyn RealisationQueue,
    /// The open trials that want a gradient.
    differentiated: HashMap<u64, Realisation>,
}

impl<'a> SoilQueue<'a> {
    pub fn new(
        soils: &'a ElementSoils,
        artificial_cohesion: &'a ArtificialCohesion,
        pull_back: PullBack<'a>,
        upstream: &'a mut dyn RealisationQueue,
    ) -> Self {
        Self { soils, artificial_cohesion, pull_back, upstream, differentiated: HashMap::new() }
    }
}

impl Queue<Soil, Solution> for SoilQueue<'_> {
    fn next(&mut self, soil: &mut Soil) -> Option<Task> {
        let (trial, realisation) = self.upstream.next()?;
        if !self.artificial_cohesion.is_empty() {
            // The soil comes back with the last realisation's artificial cohesion in it.
            soil.cohesion.clone_from(&self.soils.mean.cohesion);
        }
        self.soils.fill(realisation, soil);
        self.artificial_cohesion.add_to(soil);
        if trial.wants_gradient {
            self.differentiated.insert(trial.id, realisation.clone());
        }
        Some(self.artificial_cohesion.task(task(trial)))
    }

    fn finish(&mut self, id: u64, solution: Solution) {
        let realisation = self.differentiated.remove(&id);
        let gradient = (realisation.as_ref().zip(solution.gradient.as_ref()))
            .and_then(|(realisation, by_element)| (self.pull_back)(realisation, by_element));
        self.upstream.finish(
            id,
            Finding { gradient, ..finding(self.artificial_cohesion.subtract_effect(solution)) },
        );
    }

    fn is_cancelled(&self) -> bool {
        self.upstream.is_cancelled()
    }
}

pub fn task(Trial { id, safe_above, wants_gradient, is_rough, .. }: Trial) -> Task {
    Task { safe_above, wants_gradient, is_rough, ..Task::new(id) }
}

/// The finding of a solution, without its gradient.
pub fn finding(solution: Solution) -> Finding {
    let mut mechanism = solution.mechanism;
    let parts = mechanism.as_mut().map(|found| {
        (found.slip.take(), take(&mut found.material_shares), take(&mut found.supports))
    });
    let (slip, material_shares, supports) = parts.unwrap_or_default();
    let status = match solution.status {
        fem::Status::Converged => Status::Converged,
        fem::Status::Screened => Status::Screened,
        fem::Status::NotConverged => Status::NotConverged,
    };
    Finding {
        fs: solution.fs,
        fs_lower: solution.fs_lower,
        status,
        iterations: solution.iterations,
        slip,
        material_shares,
        supports,
        mechanism,
        solid: None,
        gradient: None,
        flow: None,
    }
}
