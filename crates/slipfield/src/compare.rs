//! One study by every method that applies to it.

use std::ops::ControlFlow;
use std::time::Instant;

use serde::Serialize;
use slipfield_notes::{Error, ErrorKind};
use slipfield_run::{Progress, RunOptions};
use slipfield_study::{Case, EstimatorName, MethodName, Setting, keyword, keywords};

use crate::Study;
use crate::study::without_record;

/// The result of one pair of methods.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// `analysis.method`, or `formula`.
    pub analysis: String,
    /// `reliability.method`; none if nothing in the study is random.
    pub reliability: Option<String>,
    /// The factor of safety at the mean values.
    pub fs: Option<f64>,
    /// The reliability index.
    pub beta: Option<f64>,
    /// The probability of failure.
    pub pf: Option<f64>,
    /// The upper end of the 95% interval of `pf`, for the sampling methods.
    pub pf_high: Option<f64>,
    /// pf on the study's own mesh, where `pf` allows for that mesh's error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pf_on_mesh: Option<f64>,
    /// `pf` again, where it allows for the mesh's error.
    pub pf_refined: Option<f64>,
    /// The number of stability analyses.
    pub evaluations: u64,
    /// The time taken, set-up included.
    pub seconds: f64,
    /// Why these methods do not apply to the study.
    pub not_applicable: Option<String>,
}

/// Every stability method with the study's estimator, then every other estimator with the study's
/// stability method, all without the sweep. If `watch` breaks, the rows so far are returned.
pub fn compare(
    study: &Study,
    mut watch: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Vec<Comparison>, Error> {
    study.0.base().check_meaning()?;
    let base = study.0.base();
    let folder = slipfield_store::ScratchFolder::new(None).map_err(Error::fault)?;
    let mut rows = Vec::new();
    for (point, (method, estimator)) in pairs(base).into_iter().enumerate() {
        if watch(Progress::new(0, 0, point)).is_break() {
            break;
        }
        let mut row = Comparison {
            analysis: method.clone(),
            reliability: base.is_random().then(|| estimator.clone()),
            ..Comparison::default()
        };
        let options = RunOptions::new(folder.path().join(format!("{point}.h5")));
        let filled = variant(base, &method, &estimator).and_then(|study| {
            row.fill(&study, &options, |progress| {
                watch(Progress::new(progress.done, progress.total, point))
            })
        });
        match filled {
            Ok(ControlFlow::Continue(())) => {}
            Ok(ControlFlow::Break(())) => break,
            Err(error) if error.kind() == ErrorKind::BadInput => {
                row.evaluations = 0;
                row.not_applicable = Some(error.cause().into());
            }
            Err(error) => return Err(error),
        }
        rows.push(row);
    }
    Ok(rows)
}

impl Comparison {
    fn fill(
        &mut self,
        study: &Study,
        options: &RunOptions,
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let started = Instant::now();
        self.fs = Some(crate::factor_of_safety(study)?.fs);
        self.evaluations = 1;
        if self.reliability.is_some() {
            let summary = crate::run(study, options, watch)?;
            if !summary.complete {
                return Ok(ControlFlow::Break(()));
            }
            let point = &summary.points[0];
            self.beta = point.beta;
            self.pf = point.pf;
            self.pf_high = point.pf_high;
            self.pf_refined = point.pf_refined;
            self.pf_on_mesh = point.pf_refined.and(point.pf_on_mesh);
            self.evaluations = point.evaluations;
        }
        self.seconds = started.elapsed().as_secs_f64();
        Ok(ControlFlow::Continue(()))
    }
}

/// Each stability method with its estimator, by their keywords.
fn pairs(base: &Case) -> Vec<(String, String)> {
    let own_estimator = keyword(base.reliability.method);
    let methods =
        if base.section().is_some() { keywords::<MethodName>() } else { vec![base.method_name()] };
    let others = keywords::<EstimatorName>()
        .into_iter()
        .filter(|estimator| base.is_random() && *estimator != own_estimator);
    let by_method = methods.into_iter().map(|method| (method, own_estimator.clone()));
    by_method.chain(others.map(|estimator| (base.method_name(), estimator))).collect()
}

/// The study as it was typed, with other methods.
fn variant(base: &Case, method: &str, estimator: &str) -> Result<Study, Error> {
    let mut settings =
        vec![Setting::new("reliability.method", estimator), Setting::removing("hazard")];
    settings.extend(without_record(base));
    settings.extend(base.section().map(|_| Setting::new("analysis.method", method)));
    if estimator != keyword(base.reliability.method) {
        settings.push(Setting::removing("reliability.target_cov"));
        // Beside a target, the count is only where to give up, and is no size for another sample.
        settings.extend(
            base.reliability.target_cov.map(|_| Setting::removing("reliability.realisations")),
        );
    }
    Ok(Study(slipfield_study::Study::from_value(base.typed(), &settings)?))
}
