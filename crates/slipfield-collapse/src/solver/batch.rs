//! The lanes of the solver: how each is filled, iterated and emptied.
//!
//! The trial stress t splits into an admissible stress s and a flow g. With e = D B u, the stress
//! s - g + e is made to balance the load by correcting u. Solving for the correction, not for u,
//! keeps the rounding of the `f32` factor out of that balance, and so out of the lower bound.

use slipfield_lanes::{Batch, Task, Vector, set_lane};

use super::{SolutionOf, Solver};
use crate::certificate::CLEARANCE;
use crate::goal::Goal;
use crate::search::Search;
use crate::{Controls, Iterate, Operator, Readings, Seismic, Solution, Start, Status, Variables};

/// A quick attempt to prove a soil safe holds F this far above the limit, so that only the weak
/// spots shed stress.
const ATTEMPT_FACTOR: f64 = 1.25;
/// An attempt gives up after so many iterations.
const ATTEMPT_ITERATIONS: u32 = 4;

/// A quick attempt under way, before any search.
#[derive(Clone, Copy)]
struct Attempt {
    iterations: u32,
    /// The goal of the search that follows if the attempt fails.
    goal: Goal,
}

/// What one lane is working on.
#[derive(Clone)]
struct Lane<'a, Soil> {
    search: Search,
    attempt: Option<Attempt>,
    /// What the lane is to be set to before the next iteration.
    restart: Option<&'a Variables<f32>>,
    seismic_direction: usize,
    has_mean_load: bool,
    /// The soil, if its gradient is wanted.
    differentiated: Option<Soil>,
}

pub struct CollapseBatch<'a, O: Operator, V: Vector> {
    solver: &'a Solver<O>,
    goal: Goal,
    lanes: Vec<Lane<'a, O::Soil>>,
    iterate: Iterate<V, O::Workspace<V>>,
    readings: Readings<V>,
    load: Vec<V>,
    /// The load between iterations, then the force out of balance, and after the solve the correction to u.
    residual: Vec<V>,
    /// Whether the load has changed since the last iteration.
    has_new_load: bool,
}

impl<'a, O: Operator, V: Vector> CollapseBatch<'a, O, V> {
    /// Every task that is not rough is solved to the `goal`.
    pub fn new(zero: V, solver: &'a Solver<O>, goal: Goal) -> Self {
        let idle = Lane {
            search: Search::new(1.0, goal),
            attempt: None,
            restart: None,
            seismic_direction: 0,
            has_mean_load: false,
            differentiated: None,
        };
        let variables = Variables::zeros_like(zero, &solver.starts[0].variables);
        Self {
            solver,
            goal,
            lanes: vec![idle; V::LANES],
            readings: Readings::new(zero),
            load: variables.velocity.clone(),
            residual: variables.velocity.clone(),
            has_new_load: false,
            iterate: Iterate {
                controls: Controls::new(zero),
                variables,
                workspace: solver.operator.workspace(zero),
            },
        }
    }

    /// A lane's state, for others to start from.
    pub fn snapshot(&self, lane: usize) -> Start {
        Start { variables: self.iterate.variables.lane(lane), factor: self.search(lane).factor }
    }

    /// The stress that balances the load in each of the first `count` lanes, which are spoilt for further iteration.
    pub fn balanced_stresses(&mut self, count: usize) -> Vec<Vec<f32>> {
        // With a relaxation of 2, the new t less e is s - g + e.
        let usual = std::mem::replace(&mut self.iterate.controls.relaxation, 2.0);
        self.iterate();
        self.iterate.controls.relaxation = usual;
        (0..count).map(|lane| self.iterate.variables.lane(lane).stress()).collect()
    }

    pub fn search(&self, lane: usize) -> Search {
        self.lanes[lane].search
    }

    pub fn set_search(&mut self, lane: usize, search: Search) {
        self.lanes[lane].search = search;
        search.write_controls(&mut self.iterate.controls, lane);
    }

    fn begin_search(&mut self, lane: usize, goal: Goal) {
        let start = &self.solver.starts[self.lanes[lane].seismic_direction];
        self.lanes[lane].restart = Some(&start.variables);
        self.set_search(lane, Search::new(start.factor, goal));
    }

    /// Writing one lane touches as much memory as writing all, so those with one start are written together.
    fn restart_lanes(&mut self) {
        while let Some(start) = self.lanes.iter().find_map(|lane| lane.restart) {
            let mut chosen = self.iterate.controls.factor.splat(0.0);
            for (lane, flag) in self.lanes.iter_mut().zip(chosen.lanes_mut()) {
                *flag = f32::from(lane.restart.take_if(|own| std::ptr::eq(*own, start)).is_some());
            }
            self.iterate.variables.set_lanes(chosen, start);
        }
    }

    /// Sets u to r u plus the correction. The load is put back in the same sweep, while the residual is at hand.
    fn correct_velocity(&mut self) {
        let rescale = self.iterate.controls.rescale;
        let rows =
            self.iterate.variables.velocity.iter_mut().zip(&mut self.residual).zip(&self.load);
        rescale.compile(
            #[inline(always)]
            move || {
                for ((velocity, correction), &load) in rows {
                    *velocity = velocity.mul_add(rescale, *correction);
                    *correction = load;
                }
            },
        );
    }

    fn update_attempt(
        &mut self,
        lane: usize,
        Attempt { iterations, goal }: Attempt,
    ) -> Option<SolutionOf<O>> {
        let bound = self.readings.lane(lane).bound();
        if goal.safe_above.is_some_and(|limit| bound > f64::from(CLEARANCE) * limit) {
            return Some(Solution::screened(bound, iterations));
        }
        if iterations < ATTEMPT_ITERATIONS {
            self.lanes[lane].attempt = Some(Attempt { iterations: iterations + 1, goal });
        } else {
            self.begin_search(lane, goal);
        }
        None
    }

    fn solution(&self, lane: usize, status: Status) -> SolutionOf<O> {
        let Lane { search, differentiated, .. } = &self.lanes[lane];
        if status == Status::Screened {
            return Solution::screened(search.lower, search.iterations);
        }
        let (mechanism, gradient) = self.solver.operator.results(
            &self.iterate,
            lane,
            search.factor,
            differentiated.as_ref(),
        );
        Solution {
            status,
            fs: search.estimate(),
            fs_lower: search.lower,
            iterations: search.iterations,
            mechanism: Some(mechanism),
            gradient,
            trials: Vec::new(),
        }
    }
}

impl<O: Operator, V: Vector> Batch for CollapseBatch<'_, O, V> {
    type Soil = O::Soil;
    type Solution = SolutionOf<O>;
    const LANES: usize = V::LANES;

    fn start(&mut self, lane: usize, soil: &O::Soil, task: Task) -> Option<Self::Solution> {
        let Solver { operator, stored, rough_goal, .. } = self.solver;
        let direction = soil.seismic_direction();
        let has_mean_load = operator.has_mean_load(soil);
        let proof = task.safe_above.filter(|_| has_mean_load).and_then(|limit| {
            self.iterate.controls.factor.compile(
                #[inline(always)]
                || self.solver.prove(soil, limit),
            )
        });
        if let Some(fs_lower) = proof {
            return Some(Solution::screened(fs_lower, 0));
        }

        let own = &mut self.lanes[lane];
        if !(has_mean_load && own.has_mean_load && own.seismic_direction == direction) {
            set_lane(&mut self.load, lane, operator.load(soil));
            self.has_new_load = true;
        }
        operator.set_strengths(&mut self.iterate.workspace, lane, soil);
        own.seismic_direction = direction;
        own.has_mean_load = has_mean_load;
        own.differentiated = task.wants_gradient.then(|| soil.clone());

        let goal = if task.is_rough { *rough_goal } else { self.goal };
        let goal = Goal { safe_above: task.safe_above, ..goal };
        if let Some((limit, stress)) = task.safe_above.zip(stored[direction].for_attempts.as_ref())
        {
            own.attempt = Some(Attempt { iterations: 1, goal });
            own.restart = Some(stress);
            self.set_search(lane, Search::new(ATTEMPT_FACTOR * limit, goal));
        } else {
            self.begin_search(lane, goal);
        }
        None
    }

    fn iterate(&mut self) {
        self.restart_lanes();
        if std::mem::take(&mut self.has_new_load) {
            self.residual.copy_from_slice(&self.load);
        }
        let operator = &self.solver.operator;
        operator.subtract_forces(&mut self.iterate, &mut self.residual);
        operator.solve(self.iterate.controls.factor.splat(0.0), &mut self.residual);
        self.readings = operator.advance(&mut self.iterate, &self.residual);
        self.correct_velocity();
    }

    fn update(&mut self, lane: usize) -> Option<Self::Solution> {
        if let Some(attempt) = self.lanes[lane].attempt.take() {
            return self.update_attempt(lane, attempt);
        }
        let search = &mut self.lanes[lane].search;
        let verdict = search.update(self.readings.lane(lane));
        search.write_controls(&mut self.iterate.controls, lane);
        Some(self.solution(lane, verdict?))
    }
}
