//! A state that the slope is known to have stood. A realisation that fails in it is ruled out.

use slipfield_methods::Finding;
use slipfield_outcome::{Outcome, Status};
use slipfield_reliability::Trial;

use super::follow_up::{FollowUp, Pending, Primary};
use super::same_soil::SameSoil;

pub struct GivenState(pub SameSoil);

impl FollowUp for GivenState {
    fn is_needed(&self, primary: Primary, pending: &Pending) -> bool {
        let outcome = &pending.evaluation.outcome;
        let may_fail_now = outcome.failed || outcome.fs < primary.mesh_allowance.safe_above;
        !pending.trial.wants_gradient
            && outcome.status != Status::FlowNotConverged
            && (may_fail_now || !self.0.state.is_milder)
    }

    fn apply(&self, primary: Primary, batch: &mut [&mut Pending], is_cancelled: &dyn Fn() -> bool) {
        let asked = Trial { safe_above: Some(primary.mesh_allowance.safe_above), ..Trial::new(0) };
        let solved = self.0.solve(batch, |_| asked, is_cancelled);
        for (pending, solved) in batch.iter_mut().zip(solved) {
            self.judge(&solved.finding, solved.model_factor, &mut pending.evaluation.outcome);
        }
    }
}

impl GivenState {
    fn judge(&self, found: &Finding, model_factor: f64, outcome: &mut Outcome) {
        let fs = model_factor * found.fs;
        let is_failure = self.0.state.case.limit().is_failure(fs);
        let (fails, stands) = match found.status {
            Status::Converged => (is_failure, !fs.is_nan()),
            // Ruling a failure out lowers pf, so a doubt does so only if it failed in a harsher state too.
            Status::NotConverged => {
                (is_failure && self.0.state.is_milder, model_factor * found.fs_lower >= 1.0)
            }
            Status::Screened => (false, true),
            Status::FailsStatically | Status::FlowNotConverged => (false, false),
        };
        outcome.fs_survived =
            if fails || found.status == Status::Converged { fs } else { f64::NAN };
        outcome.survival_in_doubt = !fails && !stands;
        if fails {
            outcome.status = Status::FailsStatically;
        }
    }
}
