//! The lanes of the collapse solver.

use super::passes::{Controls, Fields, Readings};
use super::search::{Goal, Search};
use super::{Collapse, Start};
use crate::lanes::Batch;
use crate::simd::{Vector, get_lane, set_lane};
use crate::system::System;
use crate::{Mechanism, Soil, Solution, Status, Task};

const RELAXATION: f32 = 1.8;

pub struct CollapseBatch<'a, V> {
    system: &'a System,
    solver: &'a Collapse,
    pub goal: Goal,
    fields: Fields<V>,
    controls: Controls<V>,
    readings: Option<Readings<V>>,
    searches: Vec<Search>,
    /// The face whose mean load each lane holds.
    mean_loads: Vec<Option<usize>>,
}

impl<'a, V: Vector> CollapseBatch<'a, V> {
    pub fn new(zero: V, system: &'a System, solver: &'a Collapse) -> Self {
        let one = zero.splat(1.0);
        Self {
            system,
            solver,
            goal: solver.goal,
            fields: Fields::new(zero, system),
            controls: Controls { factor: one, rescale: one, relaxation: RELAXATION },
            readings: None,
            searches: vec![Search::new(1.0, solver.goal); V::LANES],
            mean_loads: vec![None; V::LANES],
        }
    }

    /// A lane's state, for others to start from.
    pub fn snapshot(&self, lane: usize) -> Start {
        Start {
            trial: get_lane(self.fields.trial.as_flattened().as_flattened(), lane),
            strain: get_lane(self.fields.strain.as_flattened().as_flattened(), lane),
            velocity: get_lane(self.fields.velocity.as_flattened(), lane),
            factor: self.searches[lane].factor,
        }
    }

    /// Each lane's stress in balance with its load. The lanes are spoilt for further iteration.
    pub fn balanced_stresses(&mut self) -> Vec<Vec<f32>> {
        // With a relaxation of 2, the new t less e is s - g + e.
        self.fields.iterate(
            self.system,
            &self.solver.operator,
            Controls { relaxation: 2.0, ..self.controls },
        );
        let of_lane = |lane| {
            let Start { trial, strain, .. } = self.snapshot(lane);
            trial.iter().zip(strain).map(|(trial, strain)| trial - strain).collect()
        };
        (0..V::LANES).map(of_lane).collect()
    }

    fn apply(&mut self, lane: usize) {
        self.controls.factor.lanes_mut()[lane] = self.searches[lane].factor as f32;
        self.controls.rescale.lanes_mut()[lane] = self.searches[lane].rescale as f32;
    }

    fn mechanism(&self, lane: usize) -> Mechanism {
        let velocity = get_lane(self.fields.velocity.as_flattened(), lane);
        let dissipation =
            self.fields.dissipation(self.system, &self.solver.operator, self.controls.factor, lane);
        Mechanism::new(
            &self.system.survey,
            self.system.in_mesh_order(velocity.as_chunks().0),
            dissipation,
        )
    }
}

impl<V: Vector> Batch for CollapseBatch<'_, V> {
    const LANES: usize = V::LANES;

    fn start(&mut self, lane: usize, soil: &Soil, task: Task) -> Option<Solution> {
        let (fields, start) = (&mut self.fields, &self.solver.starts[soil.face]);
        let has_mean_load = soil.loads_like(&self.system.means[soil.face]);
        let proof = task.safe_above.filter(|_| has_mean_load).and_then(|limit| {
            self.controls.factor.compile(
                #[inline(always)]
                || self.solver.certificates[soil.face].prove(self.system, soil, limit),
            )
        });
        if let Some(fs_lower) = proof {
            return Some(Solution {
                status: Status::Screened,
                fs: f64::NAN,
                fs_lower,
                iterations: 0,
                mechanism: None,
                trials: Vec::new(),
            });
        }
        if !(has_mean_load && self.mean_loads[lane] == Some(soil.face)) {
            set_lane(fields.load.as_flattened_mut(), lane, self.system.load(soil).into_flattened());
        }
        self.mean_loads[lane] = has_mean_load.then_some(soil.face);
        set_lane(fields.strength.as_flattened_mut(), lane, self.system.strength(soil).flatten());
        set_lane(
            fields.trial.as_flattened_mut().as_flattened_mut(),
            lane,
            start.trial.iter().copied(),
        );
        set_lane(
            fields.strain.as_flattened_mut().as_flattened_mut(),
            lane,
            start.strain.iter().copied(),
        );
        set_lane(fields.velocity.as_flattened_mut(), lane, start.velocity.iter().copied());
        self.searches[lane] =
            Search::new(start.factor, Goal { safe_above: task.safe_above, ..self.goal });
        self.apply(lane);
        None
    }

    fn iterate(&mut self) {
        self.readings =
            Some(self.fields.iterate(self.system, &self.solver.operator, self.controls));
    }

    fn steer(&mut self, lane: usize) -> Option<Solution> {
        let verdict = self.searches[lane].update(self.readings?.lane(lane));
        if verdict.is_some() {
            // An idle lane goes on iterating, and must not be rescaled until it overflows.
            self.searches[lane].rescale = 1.0;
        }
        self.apply(lane);
        let (status, search) = (verdict?, &self.searches[lane]);
        let resolved = status != Status::Screened;
        Some(Solution {
            status,
            fs: if resolved { search.estimate() } else { f64::NAN },
            fs_lower: search.lower,
            iterations: search.iterations,
            mechanism: resolved.then(|| self.mechanism(lane)),
            trials: Vec::new(),
        })
    }
}
