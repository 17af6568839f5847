//! Flows alone, and side by side in the lanes. A flow has the same bits either way.

use slipfield_lanes::{Batch, Systems, Task};

use crate::domain::{Domain, Draw};
use crate::flow::Flow;
use crate::march::March;

/// Four `f64` fill a register of AVX2. With more, the fronts no longer stay in the cache.
const LANES: usize = 4;

/// Flows that iterate side by side. A task that wants its gradient keeps every step, for
/// [`Domain::sensitivity`].
pub struct FlowBatch<'a> {
    domain: &'a Domain,
    guess: &'a Flow,
    systems: Systems<'a, LANES>,
    marches: [Option<March<'a>>; LANES],
}

impl Domain {
    /// Solves one flow, from a `guess` that is like it, or else from saturated soil.
    pub fn solve(&self, draw: &Draw, guess: Option<&Flow>, wants_gradient: bool) -> Flow {
        let mut systems = Systems::<1>::new(&self.fronts);
        let mut march = March::new(self, draw, guess, wants_gradient);
        loop {
            march.assemble(&mut systems, 0);
            systems.solve(self.instruction_set);
            if let Some(flow) = march.advance(systems.solution(0)) {
                return flow;
            }
        }
    }
}

impl<'a> FlowBatch<'a> {
    /// Every flow starts from the `guess`.
    pub fn new(domain: &'a Domain, guess: &'a Flow) -> Self {
        Self { domain, guess, systems: Systems::new(&domain.fronts), marches: Default::default() }
    }
}

impl Batch for FlowBatch<'_> {
    type Soil = Draw;
    type Solution = Flow;
    const LANES: usize = LANES;

    fn start(&mut self, lane: usize, draw: &Draw, task: Task) -> Option<Flow> {
        self.marches[lane] =
            Some(March::new(self.domain, draw, Some(self.guess), task.wants_gradient));
        None
    }

    fn iterate(&mut self) {
        for (lane, march) in self.marches.iter().enumerate() {
            march.iter().for_each(|march| march.assemble(&mut self.systems, lane));
        }
        self.systems.solve(self.domain.instruction_set);
    }

    fn update(&mut self, lane: usize) -> Option<Flow> {
        let flow = self.marches[lane].as_mut()?.advance(self.systems.solution(lane))?;
        self.marches[lane] = None;
        Some(flow)
    }
}
