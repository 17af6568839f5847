//! Stands between a queue of realisations and the lanes of a solid.

use std::collections::HashMap;

use slipfield_fem::{Queue, Soil, Task};
use slipfield_solid::Solution;

use super::{Bricks, small_slips};
use crate::elements::queue;
use crate::finding::Finding;
use crate::method::RealisationQueue;
use crate::realisation::Realisation;

pub struct SlabQueue<'a> {
    bricks: &'a Bricks,
    upstream: &'a mut dyn RealisationQueue,
    /// The open trials that want a gradient.
    differentiated: HashMap<u64, Realisation>,
    /// For each open trial, its least safe small slip and the FS above which it is screened.
    small: HashMap<u64, (Option<Finding>, Option<f64>)>,
}

impl<'a> SlabQueue<'a> {
    pub fn new(bricks: &'a Bricks, upstream: &'a mut dyn RealisationQueue) -> Self {
        Self { bricks, upstream, differentiated: HashMap::new(), small: HashMap::new() }
    }
}

impl Queue<Vec<Soil>, Solution> for SlabQueue<'_> {
    fn next(&mut self, soil: &mut Vec<Soil>) -> Option<Task> {
        let (trial, realisation) = self.upstream.next()?;
        self.bricks.fill(realisation, soil);
        self.differentiated.extend(trial.wants_gradient.then(|| (trial.id, realisation.clone())));
        self.small.insert(
            trial.id,
            (self.bricks.on_small_slips(realisation, trial.wants_gradient), trial.safe_above),
        );
        Some(queue::task(trial))
    }

    fn finish(&mut self, id: u64, solution: Solution) {
        let finding = self.bricks.finding(solution, self.differentiated.remove(&id).as_ref());
        let (small, safe_above) = self.small.remove(&id).unwrap_or_default();
        self.upstream.finish(id, small_slips::least_safe(finding, small, safe_above));
    }

    fn is_cancelled(&self) -> bool {
        self.upstream.is_cancelled()
    }
}
