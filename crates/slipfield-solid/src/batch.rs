//! The lanes of the solver.

use slipfield_fem::splitting::{
    ATTEMPT_FACTOR, ATTEMPT_ITERATIONS, CLEARANCE, Controls, Goal, Readings, Search,
};
use slipfield_fem::{Soil, Status, Task};
use slipfield_lanes::{Batch, Vector, get_lane, set_lane};

use crate::passes::Iterate;
use crate::system::System;
use crate::{Mechanism, Solution, gradient};

/// The state from which a realisation's iteration begins.
#[derive(Clone, Default)]
pub struct Start {
    trial: Vec<f32>,
    elastic_stress: Vec<f32>,
    velocity: Vec<f32>,
    factor: f64,
}

/// Where realisations begin and end.
pub struct Course {
    /// By face.
    pub starts: Vec<Start>,
    pub goal: Goal,
    /// For a rough task.
    pub rough_goal: Goal,
}

/// What one lane is working on.
#[derive(Clone)]
struct Lane {
    search: Search,
    /// The goal that follows a quick attempt, while one is under way.
    after_attempt: Option<Goal>,
    face: usize,
    has_mean_load: bool,
    /// Its soil, if its gradient is wanted.
    differentiated: Option<Vec<Soil>>,
}

pub struct SolidBatch<'a, V> {
    system: &'a System,
    course: &'a Course,
    state: Iterate<V>,
    controls: Controls<V>,
    readings: Readings<V>,
    lanes: Vec<Lane>,
}

impl Start {
    /// No stress at all.
    pub fn unstressed(system: &System) -> Self {
        Self { factor: Search::first_factor(system.typical_strength), ..Self::default() }
    }
}

impl<'a, V: Vector> SolidBatch<'a, V> {
    pub fn new(zero: V, system: &'a System, course: &'a Course) -> Self {
        let idle = Lane {
            search: Search::new(1.0, course.goal),
            after_attempt: None,
            face: 0,
            has_mean_load: false,
            differentiated: None,
        };
        Self {
            system,
            course,
            state: Iterate::new(zero, system),
            controls: Controls::new(zero),
            readings: Readings::new(zero),
            lanes: vec![idle; V::LANES],
        }
    }

    /// A lane's state, for others to start from.
    pub fn snapshot(&self, lane: usize) -> Start {
        Start {
            trial: get_lane(self.state.trial.as_flattened().as_flattened(), lane),
            elastic_stress: get_lane(self.state.elastic_stress.as_flattened().as_flattened(), lane),
            velocity: get_lane(self.state.velocity.as_flattened(), lane),
            factor: self.lanes[lane].search.factor,
        }
    }

    fn begin_search(&mut self, lane: usize, goal: Goal) {
        let start = &self.course.starts[self.lanes[lane].face];
        set_lane(self.state.velocity.as_flattened_mut(), lane, start.velocity.iter().copied());
        self.begin(
            lane,
            start.trial.iter().copied(),
            start.elastic_stress.iter().copied(),
            Search::new(start.factor, goal),
        );
    }

    /// From the mean soil's stress alone, with no flow.
    fn begin_attempt(&mut self, lane: usize, limit: f64) {
        let start = &self.course.starts[self.lanes[lane].face];
        let stress =
            start.trial.iter().zip(&start.elastic_stress).map(|(trial, flow)| trial - flow);
        self.begin(
            lane,
            stress,
            std::iter::repeat(0.0),
            Search::new(ATTEMPT_FACTOR * limit, self.course.goal),
        );
    }

    fn begin(
        &mut self,
        lane: usize,
        trial: impl Iterator<Item = f32>,
        elastic_stress: impl Iterator<Item = f32>,
        search: Search,
    ) {
        set_lane(self.state.trial.as_flattened_mut().as_flattened_mut(), lane, trial);
        set_lane(
            self.state.elastic_stress.as_flattened_mut().as_flattened_mut(),
            lane,
            elastic_stress,
        );
        self.lanes[lane].search = search;
        search.instruct(&mut self.controls, lane);
    }

    fn steer_attempt(&mut self, lane: usize, goal: Goal) -> Option<Solution> {
        let (bound, own) = (self.readings.lane(lane).bound(), &mut self.lanes[lane]);
        own.search.iterations += 1;
        if goal.safe_above.is_some_and(|limit| bound > f64::from(CLEARANCE) * limit) {
            return Some(Solution::screened(bound, own.search.iterations));
        }
        if own.search.iterations >= ATTEMPT_ITERATIONS {
            own.after_attempt = None;
            self.begin_search(lane, goal);
        }
        None
    }

    fn resolved(&self, lane: usize, status: Status) -> Solution {
        let Lane { search, differentiated, .. } = &self.lanes[lane];
        let flows = self.state.flows(self.system, self.controls, lane);
        let velocity = get_lane(self.state.velocity.as_flattened(), lane);
        let velocity = velocity.as_chunks().0;
        let work = flows.iter().map(|flow| flow[2] as f32).collect();
        Solution {
            status,
            fs: search.estimate(),
            fs_lower: search.lower,
            iterations: search.iterations,
            mechanism: Some(Mechanism::new(self.system, velocity, work)),
            gradient: differentiated.as_ref().and_then(|soil| {
                gradient::by_slab(self.system, soil, &flows, search.factor, velocity)
            }),
            trials: Vec::new(),
        }
    }
}

impl<V: Vector> Batch for SolidBatch<'_, V> {
    type Soil = Vec<Soil>;
    type Solution = Solution;
    const LANES: usize = V::LANES;

    fn start(&mut self, lane: usize, soil: &Vec<Soil>, task: Task) -> Option<Solution> {
        let (own, has_mean_load) = (&mut self.lanes[lane], self.system.has_mean_load(soil));
        if !(has_mean_load && own.has_mean_load && own.face == soil[0].face) {
            set_lane(
                self.state.load.as_flattened_mut(),
                lane,
                self.system.load(soil).into_flattened(),
            );
        }
        set_lane(
            self.state.strength.as_flattened_mut(),
            lane,
            self.system.strength(soil).flatten(),
        );
        let goal = if task.is_rough { self.course.rough_goal } else { self.course.goal };
        let goal = Goal { safe_above: task.safe_above, ..goal };
        *own = Lane {
            after_attempt: task.safe_above.and(Some(goal)),
            face: soil[0].face,
            has_mean_load,
            differentiated: task.wants_gradient.then(|| soil.clone()),
            search: own.search,
        };
        match task.safe_above {
            Some(limit) => self.begin_attempt(lane, limit),
            None => self.begin_search(lane, goal),
        }
        None
    }

    fn iterate(&mut self) {
        self.readings = self.state.iterate(self.system, self.controls);
    }

    fn update(&mut self, lane: usize) -> Option<Solution> {
        if let Some(goal) = self.lanes[lane].after_attempt {
            return self.steer_attempt(lane, goal);
        }
        let search = &mut self.lanes[lane].search;
        let verdict = search.update(self.readings.lane(lane));
        search.instruct(&mut self.controls, lane);
        Some(match verdict? {
            Status::Screened => Solution::screened(search.lower, search.iterations),
            status => self.resolved(lane, status),
        })
    }
}
