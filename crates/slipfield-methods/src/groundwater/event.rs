//! One realisation through all its instants, and the one finding that they make.

use std::sync::Arc;

use slipfield_outcome::Status;
use slipfield_reliability::Trial;
use slipfield_seepage::{Draw, Flow, State};
use slipfield_slope::{Property, Water};

use crate::finding::{Finding, FlowFinding};
use crate::flows::Flows;
use crate::method::SoilView;
use crate::realisation::{Gradient, Realisation};

pub struct Event {
    pub trial: Trial,
    pub realisation: Realisation,
    /// The permeability and the levels that were drawn; none unless it has a flow of its own.
    pub draw: Option<Draw>,
    pub flow: Option<Arc<Flow>>,
    /// The water at each instant. None stands for the method's own.
    pub waters: Vec<Option<Arc<Water>>>,
}

impl Event {
    pub fn at(&self, instant: usize) -> Realisation {
        let water = self.waters[instant].clone();
        Realisation {
            is_mean: self.realisation.is_mean && water.is_none(),
            water,
            ..self.realisation.clone()
        }
    }

    /// `findings` are by instant.
    pub fn conclude(
        &self,
        findings: Vec<Finding>,
        flows: Option<&Flows>,
        view: Option<&dyn SoilView>,
    ) -> Finding {
        let fs_at_time: Vec<f64> = findings.iter().map(|finding| finding.fs).collect();
        let (worst, mut found) = Finding::worst(findings, self.trial.safe_above);
        found.gradient =
            found.gradient.and_then(|gradient| self.pull_back(gradient, worst, flows, view));
        if let Some((flow, flows)) = self.flow.as_ref().zip(flows) {
            let times = &flows.seepage.times;
            let greatest =
                |value: fn(&State) -> f64| flow.states.iter().map(value).fold(0.0, f64::max);
            if !flow.is_converged {
                found.status = Status::FlowNotConverged;
                found.fs_lower = f64::NAN;
            }
            found.flow = Some(FlowFinding {
                discharge: greatest(|state| state.outflow),
                exit_gradient: greatest(|state| state.exit_gradient),
                critical_time: times
                    .get(worst)
                    .copied()
                    .filter(|_| !found.fs.is_nan())
                    .unwrap_or(f64::NAN),
                fs_at_time: times
                    .iter()
                    .zip(fs_at_time)
                    .filter(|(time, _)| flows.reported_times.contains(time))
                    .map(|found| found.1)
                    .collect(),
            });
        }
        found
    }

    /// Takes the derivatives by an instant's water back to what was drawn.
    fn pull_back(
        &self,
        mut gradient: Gradient,
        instant: usize,
        flows: Option<&Flows>,
        view: Option<&dyn SoilView>,
    ) -> Option<Gradient> {
        let water = std::mem::take(&mut gradient.water);
        // The ponds are the first of a flow's heads.
        gradient.rises.iter_mut().zip(water.levels).for_each(|(rate, by_level)| *rate = by_level);
        if let (Some(flows), Some(draw), Some(flow)) = (flows, &self.draw, &self.flow) {
            let found = flows.domain.sensitivity(draw, flow, instant, &water.heads)?;
            gradient
                .rises
                .iter_mut()
                .zip(found.rises)
                .for_each(|(rate, by_heads)| *rate += by_heads);
            view?.spread(&flows.mesh, Property::Permeability, &found.permeability, &mut gradient);
        }
        Some(gradient)
    }
}
