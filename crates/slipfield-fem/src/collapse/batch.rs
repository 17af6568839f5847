//! The lanes of the collapse solver.

use super::certificate::CLEARANCE;
use super::controls::Controls;
use super::goal::Goal;
use super::passes::Iterate;
use super::readings::Readings;
use super::search::Search;
use super::{Collapse, Start, gradient, links};
use crate::system::System;
use crate::{Mechanism, Soil, Solution, Status, Task};
use slipfield_lanes::Batch;
use slipfield_lanes::{Vector, get_lane, set_lane_of_each};

/// A quick attempt to prove a soil safe holds F this far above the limit, so that only the weak
/// spots shed stress.
pub const ATTEMPT_FACTOR: f64 = 1.25;
/// It gives up after so many iterations.
pub const ATTEMPT_ITERATIONS: u32 = 4;

/// A quick attempt under way, before any search.
#[derive(Clone, Copy)]
struct Attempt {
    limit: f64,
    face: usize,
    iterations: u32,
}

pub struct CollapseBatch<'a, V> {
    system: &'a System,
    solver: &'a Collapse,
    pub goal: Goal,
    state: Iterate<V>,
    controls: Controls<V>,
    readings: Option<Readings<V>>,
    searches: Vec<Search>,
    /// What each lane is to be set to before the next iteration.
    restarts: Vec<Option<&'a Start>>,
    attempts: Vec<Option<Attempt>>,
    /// The face whose mean load each lane holds.
    mean_loads: Vec<Option<usize>>,
    /// The soil of each lane whose gradient is wanted.
    differentiated: Vec<Option<Soil>>,
}

impl<'a, V: Vector> CollapseBatch<'a, V> {
    pub fn new(zero: V, system: &'a System, solver: &'a Collapse) -> Self {
        Self {
            system,
            solver,
            goal: solver.goal,
            state: Iterate::new(zero, system),
            controls: Controls::new(zero),
            readings: None,
            searches: vec![Search::new(1.0, solver.goal); V::LANES],
            attempts: vec![None; V::LANES],
            restarts: vec![None; V::LANES],
            mean_loads: vec![None; V::LANES],
            differentiated: vec![None; V::LANES],
        }
    }

    /// A lane's state, for others to start from.
    pub fn snapshot(&self, lane: usize) -> Start {
        self.state.snapshot(lane, self.searches[lane].factor)
    }

    /// Each lane's stress in balance with its load. The lanes are spoilt for further iteration.
    pub fn balanced_stresses(&mut self) -> Vec<Vec<f32>> {
        // With a relaxation of 2, the new t less e is s - g + e.
        self.state.iterate(
            self.system,
            &self.solver.operator,
            Controls { relaxation: 2.0, ..self.controls },
        );
        let of_lane = |lane| {
            let Start { trial, elastic_stress, .. } = self.snapshot(lane);
            trial
                .iter()
                .zip(elastic_stress)
                .map(|(trial, elastic_stress)| trial - elastic_stress)
                .collect()
        };
        (0..V::LANES).map(of_lane).collect()
    }

    fn begin_search(&mut self, lane: usize, face: usize, goal: Goal) {
        self.begin(
            lane,
            &self.solver.starts[face],
            Search::new(self.solver.starts[face].factor, goal),
        );
    }

    fn begin(&mut self, lane: usize, start: &'a Start, search: Search) {
        self.restarts[lane] = Some(start);
        self.steer_by(lane, search);
    }

    /// Puts a lane in the hands of a search.
    pub(super) fn steer_by(&mut self, lane: usize, search: Search) {
        self.searches[lane] = search;
        search.instruct(&mut self.controls, lane);
    }

    /// Of a lane.
    pub(super) fn search(&self, lane: usize) -> Search {
        self.searches[lane]
    }

    /// Writing one lane touches as much memory as writing all, so those with one start are written together.
    fn restart_lanes(&mut self) {
        while let Some(&start) = self.restarts.iter().flatten().next() {
            let mut chosen = self.controls.factor.splat(0.0);
            for (restart, flag) in self.restarts.iter_mut().zip(chosen.lanes_mut()) {
                *flag = f32::from(restart.take_if(|own| std::ptr::eq(*own, start)).is_some());
            }
            self.state.restart(chosen, start);
        }
    }

    fn steer_attempt(
        &mut self,
        lane: usize,
        Attempt { limit, face, iterations }: Attempt,
    ) -> Option<Solution> {
        let bound = self.readings?.lane(lane).bound();
        if bound > f64::from(CLEARANCE) * limit {
            return Some(Solution::screened(bound, iterations));
        }
        if iterations < ATTEMPT_ITERATIONS {
            self.attempts[lane] = Some(Attempt { limit, face, iterations: iterations + 1 });
        } else {
            self.begin_search(lane, face, Goal { safe_above: Some(limit), ..self.goal });
        }
        None
    }

    fn mechanism(&self, lane: usize) -> Mechanism {
        let velocity = get_lane(self.state.velocity.as_flattened(), lane);
        let dissipation =
            self.state.dissipation(self.system, &self.solver.operator, self.controls, lane);
        let links = self.state.links.of_lane(
            self.system,
            &self.solver.operator.springs,
            self.controls,
            lane,
        );
        let states = links::states(self.system, &links, dissipation.iter().sum::<f32>().into());
        // A realisation changes no spacing, so the mean's will do.
        let supports = self
            .system
            .supports
            .forces(self.system.loading.external(&self.system.means[0]), &states);
        let velocity = self.system.in_mesh_order(velocity.as_chunks().0);
        Mechanism { supports, ..Mechanism::new(&self.system.survey, velocity, dissipation) }
    }
}

impl<V: Vector> Batch for CollapseBatch<'_, V> {
    type Soil = Soil;
    type Solution = Solution;
    const LANES: usize = V::LANES;

    fn start(&mut self, lane: usize, soil: &Soil, task: Task) -> Option<Solution> {
        let state = &mut self.state;
        let certificates = &self.solver.certificates[soil.face];
        let has_mean_load = soil.loads_like(&self.system.means[soil.face]);
        let proof = task.safe_above.filter(|_| has_mean_load).and_then(|limit| {
            self.controls.factor.compile(
                #[inline(always)]
                || certificates.prove(self.system, soil, limit),
            )
        });
        if let Some(fs_lower) = proof {
            return Some(Solution::screened(fs_lower, 0));
        }
        if !(has_mean_load && self.mean_loads[lane] == Some(soil.face)) {
            state.set_load(lane, self.system.load(soil));
        }
        self.differentiated[lane] = task.wants_gradient.then(|| soil.clone());
        self.mean_loads[lane] = has_mean_load.then_some(soil.face);
        let strength = self.system.held_strength(soil, self.solver.operator.typical_strength);
        set_lane_of_each(&mut state.strength, lane, strength);
        set_lane_of_each(&mut state.envelope, lane, self.system.envelopes(soil));
        set_lane_of_each(&mut state.links.capacity, lane, self.system.capacities(soil));
        let Some((limit, stress)) = task.safe_above.zip(certificates.first_stress.as_ref()) else {
            let goal = if task.is_rough { self.solver.rough_goal } else { self.goal };
            self.begin_search(lane, soil.face, Goal { safe_above: task.safe_above, ..goal });
            return None;
        };
        self.attempts[lane] = Some(Attempt { limit, face: soil.face, iterations: 1 });
        self.begin(lane, stress, Search::new(ATTEMPT_FACTOR * limit, self.goal));
        None
    }

    fn iterate(&mut self) {
        self.restart_lanes();
        self.readings = Some(self.state.iterate(self.system, &self.solver.operator, self.controls));
    }

    fn update(&mut self, lane: usize) -> Option<Solution> {
        if let Some(attempt) = self.attempts[lane].take() {
            return self.steer_attempt(lane, attempt);
        }
        let verdict = self.searches[lane].update(self.readings?.lane(lane));
        self.searches[lane].instruct(&mut self.controls, lane);
        let status = verdict?;
        let search = &self.searches[lane];
        let resolved = status != Status::Screened;
        let gradient = self.differentiated[lane].as_ref().filter(|_| resolved).and_then(|soil| {
            let operator = &self.solver.operator;
            gradient::of_lane(&self.state, self.system, operator, self.controls, (lane, soil))
        });
        Some(Solution {
            status,
            fs: if resolved { search.estimate() } else { f64::NAN },
            fs_lower: search.lower,
            iterations: search.iterations,
            mechanism: resolved.then(|| self.mechanism(lane)),
            gradient,
            trials: Vec::new(),
        })
    }
}
