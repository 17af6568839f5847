//! One realisation through all its moments, and the one finding that they make.

use std::sync::Arc;

use slipfield_reliability::Trial;
use slipfield_seepage::{Draw, Flow, State};
use slipfield_slope::{Property, Water};
use slipfield_store::Status;

use crate::flows::Flows;
use crate::methods::method::{Finding, FlowFinding, SoilView};
use crate::realisation::{Gradient, Realisation};

/// With no bound, a moment that did not converge casts no doubt if it is so many times as safe as the worst.
const CLEARLY_SAFER: f64 = 1.1;

pub struct Event {
    pub trial: Trial,
    pub realisation: Realisation,
    /// None unless it has a flow of its own.
    pub draw: Option<Draw>,
    pub flow: Option<Arc<Flow>>,
    /// By moment. None stands for the method's own.
    pub waters: Vec<Option<Arc<Water>>>,
}

/// The place of the least FS that is known; the first if none is.
pub fn worst(findings: &[Finding]) -> usize {
    let known = (0..findings.len()).filter(|&moment| !findings[moment].fs.is_nan());
    known.min_by(|&a, &b| findings[a].fs.total_cmp(&findings[b].fs)).unwrap_or(0)
}

impl Event {
    pub fn at(&self, moment: usize) -> Realisation {
        let water = self.waters[moment].clone();
        Realisation {
            is_mean: self.realisation.is_mean && water.is_none(),
            water,
            ..self.realisation.clone()
        }
    }

    /// `findings` are by moment.
    pub fn conclude(
        &self,
        mut findings: Vec<Finding>,
        flows: Option<&Flows>,
        view: Option<&dyn SoilView>,
    ) -> Finding {
        let (worst, fs_at_time) =
            (worst(&findings), findings.iter().map(|finding| finding.fs).collect::<Vec<_>>());
        let mut found = findings.swap_remove(worst);
        for other in findings {
            found.iterations = found.iterations.saturating_add(other.iterations);
            let is_cleared = if other.fs_lower.is_nan() {
                other.fs > CLEARLY_SAFER * found.fs
            } else {
                other.fs_lower >= found.fs
            };
            if other.status == Status::NotConverged && !is_cleared {
                found.status = Status::NotConverged;
            }
            found.fs_lower = found.fs_lower.min(other.fs_lower);
            let is_safe = self
                .trial
                .safe_above
                .is_some_and(|limit| found.fs > limit && found.fs_lower >= limit);
            if other.status == Status::Screened && found.status == Status::Converged && is_safe {
                // Either moment may be the worse, and both are safe.
                found = Finding {
                    status: Status::Screened,
                    fs_lower: found.fs_lower,
                    iterations: found.iterations,
                    ..Finding::NONE
                };
            }
        }
        found.gradient =
            found.gradient.and_then(|gradient| self.pull_back(gradient, worst, flows, view));
        if let Some((flow, flows)) = self.flow.as_ref().zip(flows) {
            let (times, greatest) = (&flows.seepage.times, |value: fn(&State) -> f64| {
                flow.states.iter().map(value).fold(0.0, f64::max)
            });
            if !flow.is_converged {
                (found.status, found.fs_lower) = (Status::FlowNotConverged, f64::NAN);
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

    /// Takes the derivatives by a moment's water back to what was drawn.
    fn pull_back(
        &self,
        mut gradient: Gradient,
        moment: usize,
        flows: Option<&Flows>,
        view: Option<&dyn SoilView>,
    ) -> Option<Gradient> {
        let water = std::mem::take(&mut gradient.water);
        // The ponds are the first of a flow's heads.
        gradient.rises.iter_mut().zip(water.levels).for_each(|(rate, by_level)| *rate = by_level);
        if let (Some(flows), Some(draw), Some(flow)) = (flows, &self.draw, &self.flow) {
            let found = flows.domain.sensitivity(draw, flow, moment, &water.heads)?;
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
