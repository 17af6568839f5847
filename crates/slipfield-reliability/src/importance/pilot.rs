//! The search for the places where a model is most likely to fail.
//!
//! Each solved trial gives a plane. The next stage picks the nearer planes, moves fresh normals onto
//! them, and solves those, so that the planes slide toward the likeliest failures and stay diverse.

use std::ops::ControlFlow;

use super::result::PilotResult;
use super::shares::FURTHEST;
use crate::placement::{Place, Placement};
use crate::{Ended, Indices, LimitState, Linearised, MonteCarlo, Sampling, Workers};

/// The standard deviations of the first stage's trials, in turn. The wide ones show modes that never
/// govern near the mean.
const SPREADS: [f32; 6] = [1.0, 2.0, 1.0, 3.0, 1.0, 4.0];
/// A plane is picked in proportion to its probability to these powers, stage by stage. Later stages
/// use the last.
const POWERS: [f64; 3] = [0.25, 0.5, 0.75];
const MOST_STAGES: usize = 10;

/// A pilot run, which searches in stages for the parts of the limit state where failure is
/// likeliest.
#[derive(Debug, Clone, Copy)]
pub struct Pilot {
    seed: u64,
    /// The number of trials in each stage.
    size: usize,
    /// No trial is placed further than this from the origin.
    reach: f64,
    most_stages: usize,
}

impl Pilot {
    /// A pilot that is large enough to choose the density for importance sampling.
    pub fn thorough(seed: u64) -> Self {
        Self { seed, size: 192, reach: FURTHEST, most_stages: MOST_STAGES }
    }

    /// A small pilot that only finds some trials near the limit state, or at a distance `reach`
    /// from the origin if that is nearer.
    pub fn quick(seed: u64, reach: f64) -> Self {
        Self { seed, size: 32, reach: reach.min(FURTHEST), most_stages: MOST_STAGES }
    }

    /// A [`quick`](Self::quick) pilot of one small stage, for a check that must cost little beside
    /// the sample.
    pub fn brief(seed: u64, reach: f64) -> Self {
        Self { size: 18, most_stages: 1, ..Self::quick(seed, reach) }
    }

    /// The number of trials that the pilot takes if it converges as early as it may.
    pub fn usual_evaluations(self) -> u64 {
        (self.size * (1 + POWERS.len())) as u64
    }

    /// Runs the pilot. `tick` is called often, with the number of trials that have ended since its
    /// last call. Returns `None` if `tick` breaks.
    pub fn run<Model: LimitState<Outcome: Linearised>>(
        self,
        model: &Model,
        workers: &Workers,
        mut tick: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Option<PilotResult> {
        let mut result = PilotResult::new(self.seed, self.reach, model.inputs());
        let mut places: Vec<Place> =
            SPREADS.into_iter().cycle().take(self.size).map(Place::Spread).collect();
        for stage in 0..self.most_stages {
            let placements = result.numbered(places);
            let outcomes = solve(model, workers, &placements, &mut tick)?;
            let has_planes = result.take_in(placements, outcomes);
            if !has_planes
                || stage + 1 == self.most_stages
                || result.is_failure_common
                || (stage >= POWERS.len() && result.is_settled())
            {
                break;
            }
            places =
                workers.install(|| result.pick(self.size, POWERS[stage.min(POWERS.len() - 1)]));
        }
        Some(result)
    }
}

fn solve<Model: LimitState>(
    model: &Model,
    workers: &Workers,
    placements: &[Placement],
    tick: &mut impl FnMut(usize) -> ControlFlow<()>,
) -> Option<Vec<Model::Outcome>> {
    let plan = MonteCarlo {
        sampling: Sampling::Placed(placements),
        indices: Indices::consecutive(0..placements.len() as u64),
        safe_above: None,
    };
    let mut outcomes = Vec::new();
    let ended = plan.run(model, workers, |batch| {
        let count = batch.len();
        outcomes.extend(batch);
        tick(count)
    });
    (ended == Ended::Finished).then_some(outcomes)
}
