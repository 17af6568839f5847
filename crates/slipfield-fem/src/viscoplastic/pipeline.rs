//! Passes each realisation through the collapse solver first. That costs a few per cent of a
//! viscoplastic search, shows where to begin it, and screens out what is far from failing.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use super::SCREENING_MARGIN;
use crate::{Gradient, Queue, Soil, Solution, Status, Task};
use slipfield_lanes::{Batch, Lanes};

/// How long unfinished trials wait for their lanes to fill before they go on regardless.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

struct Pipeline<'a> {
    upstream: &'a mut dyn Queue<Soil, Solution>,
    in_collapse: HashMap<u64, (Soil, Task)>,
    waiting: VecDeque<(Soil, Task)>,
    /// Trials give none, so that of the collapse state stands in.
    gradients: HashMap<u64, Gradient>,
}

/// The pipeline, as the viscoplastic lanes see it.
struct SecondStage<'a, 'b>(&'a mut Pipeline<'b>);

pub fn drain(
    mut collapse: Lanes<impl Batch<Soil = Soil, Solution = Solution>>,
    mut viscoplastic: Lanes<impl Batch<Soil = Soil, Solution = Solution>>,
    upstream: &mut dyn Queue<Soil, Solution>,
) {
    let mut pipeline = Pipeline {
        upstream,
        in_collapse: HashMap::new(),
        waiting: VecDeque::new(),
        gradients: HashMap::new(),
    };
    let mut waited = Duration::ZERO;
    loop {
        let mut more_to_come = true;
        while more_to_come
            && pipeline.waiting.len() < viscoplastic.free_lanes()
            && waited < LONGEST_WAIT
        {
            let started = Instant::now();
            more_to_come = collapse.step(&mut pipeline);
            waited += started.elapsed();
        }
        if !viscoplastic.step(&mut SecondStage(&mut pipeline)) {
            if !more_to_come || pipeline.is_cancelled() {
                return;
            }
            waited = Duration::ZERO;
        } else if viscoplastic.free_lanes() == 0 {
            waited = Duration::ZERO;
        }
    }
}

impl Queue<Soil, Solution> for Pipeline<'_> {
    fn next(&mut self, soil: &mut Soil) -> Option<Task> {
        let task = self.upstream.next(soil)?;
        self.in_collapse.insert(task.id, (soil.clone(), task));
        Some(Task { safe_above: task.safe_above.map(|limit| limit * SCREENING_MARGIN), ..task })
    }

    fn finish(&mut self, id: u64, solution: Solution) {
        let Some((soil, task)) = self.in_collapse.remove(&id) else { return };
        if solution.status == Status::Screened {
            self.upstream.finish(id, Solution { fs_lower: f64::NAN, iterations: 0, ..solution });
        } else {
            self.gradients.extend(solution.gradient.map(|gradient| (id, gradient)));
            self.waiting.push_back((soil, Task { near: Some(solution.fs), ..task }));
        }
    }

    fn is_cancelled(&self) -> bool {
        self.upstream.is_cancelled()
    }
}

impl Queue<Soil, Solution> for SecondStage<'_, '_> {
    fn next(&mut self, soil: &mut Soil) -> Option<Task> {
        let task;
        (*soil, task) = self.0.waiting.pop_front()?;
        Some(task)
    }

    fn finish(&mut self, id: u64, solution: Solution) {
        let gradient = self.0.gradients.remove(&id);
        self.0.upstream.finish(id, Solution { gradient, ..solution });
    }

    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}
