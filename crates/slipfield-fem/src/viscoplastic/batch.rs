//! The lanes of the viscoplastic solver. Each lane works through its own series of trials.

use std::iter::repeat;

use super::Viscoplastic;
use super::bracket::{Bracket, Next};
use super::sweep::Fields;
use crate::system::System;
use crate::{Mechanism, ReductionTrial, Soil, Solution, Status, Task};
use slipfield_lanes::Batch;
use slipfield_lanes::{Vector, get_lane, set_lane};

struct Lane {
    strength: Vec<[f32; 2]>,
    load: Vec<f32>,
    bracket: Bracket,
    iterations: u32,
    trials: Vec<ReductionTrial>,
    /// The mechanism of the failed trial with the lowest factor.
    mechanism: Option<Mechanism>,
}

pub struct ViscoplasticBatch<'a, V> {
    system: &'a System,
    solver: &'a Viscoplastic,
    fields: Fields<V>,
    largest: [V; 2],
    lanes: Vec<Option<Lane>>,
    /// Whether to end each task after the one trial at its `safe_above`.
    pub single_trials: bool,
}

impl<'a, V: Vector> ViscoplasticBatch<'a, V> {
    pub fn new(zero: V, system: &'a System, solver: &'a Viscoplastic) -> Self {
        let lanes = (0..V::LANES).map(|_| None).collect();
        Self {
            system,
            solver,
            fields: Fields::new(zero, system),
            largest: [zero; 2],
            lanes,
            single_trials: false,
        }
    }

    /// Every trial starts from weightless soil at rest.
    fn begin_trial(&mut self, index: usize, mut lane: Lane) {
        let fields = &mut self.fields;
        let factor = lane.bracket.factor as f32;
        let mut time_step = f32::INFINITY;
        let elements =
            lane.strength.iter().zip(&self.system.materials).zip(&self.solver.elasticity);
        let reduced = elements.flat_map(|((&[cohesion, tan], material), elasticity)| {
            let secant = |tan: f32| (factor * factor + tan * tan).sqrt();
            let sin = tan / secant(tan);
            let tan_dilation = material.tan_dilation.min(tan);
            time_step = time_step.min(elasticity.stable_step(sin));
            [cohesion / secant(tan), sin, tan_dilation / secant(tan_dilation)]
        });
        set_lane(fields.strength.as_flattened_mut(), index, reduced);
        fields.time_step.lanes_mut()[index] = time_step;
        set_lane(fields.stress.as_flattened_mut().as_flattened_mut(), index, repeat(0.0));
        set_lane(fields.displacement.as_flattened_mut(), index, repeat(0.0));
        set_lane(fields.imbalance.as_flattened_mut(), index, lane.load.iter().copied());
        lane.iterations = 0;
        self.lanes[index] = Some(lane);
    }

    fn mechanism(&self, index: usize) -> Mechanism {
        let velocity = get_lane(self.fields.change.as_flattened(), index);
        let dissipation = self.fields.dissipation(self.system, index);
        Mechanism::new(
            &self.system.grid,
            self.system.in_mesh_order(velocity.as_chunks().0),
            dissipation,
        )
    }
}

impl<V: Vector> Batch for ViscoplasticBatch<'_, V> {
    type Soil = Soil;
    type Solution = Solution;
    const LANES: usize = V::LANES;

    fn start(&mut self, index: usize, soil: &Soil, task: Task) -> Option<Solution> {
        let strength = self.system.strength(soil).collect();
        let load = self.system.load(soil).into_flattened();
        set_lane(self.fields.load.as_flattened_mut(), index, load.iter().copied());
        let lane = Lane {
            strength,
            load,
            bracket: Bracket::new(task),
            iterations: 0,
            trials: Vec::new(),
            mechanism: None,
        };
        self.begin_trial(index, lane);
        None
    }

    fn iterate(&mut self) {
        self.largest = self.fields.iterate(self.system, self.solver);
    }

    fn update(&mut self, index: usize) -> Option<Solution> {
        let [change, displacement] = self.largest.map(|largest| f64::from(largest.lanes()[index]));
        let stood = change <= self.solver.tolerance * displacement;
        let mut lane = self.lanes[index].take_if(|lane| {
            lane.iterations += 1;
            stood || lane.iterations >= self.solver.iteration_ceiling
        })?;
        let max_displacement = displacement * self.solver.displacement_unit;
        lane.trials.push(ReductionTrial {
            factor: lane.bracket.factor,
            stood,
            iterations: lane.iterations,
            max_displacement,
        });
        if !stood {
            lane.mechanism = Some(self.mechanism(index));
        }
        let (status, fs) = match lane.bracket.update(stood) {
            Next::Trial if !self.single_trials => {
                self.begin_trial(index, lane);
                return None;
            }
            Next::Trial | Next::Safe => (Status::Screened, f64::NAN),
            Next::Found(fs) => (Status::Converged, fs),
        };
        let iterations = lane.trials.iter().map(|trial| trial.iterations).sum();
        Some(Solution {
            status,
            fs,
            fs_lower: f64::NAN,
            iterations,
            mechanism: lane.mechanism,
            gradient: None,
            trials: lane.trials,
        })
    }
}
