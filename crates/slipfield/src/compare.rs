//! One study by every method that applies to it.

use std::ops::ControlFlow;
use std::time::Instant;

use serde::Serialize;

use crate::study::spec::keyword;
use crate::{Error, ErrorKind, Progress, RunOptions, Study};

const STABILITY_METHODS: [&str; 7] =
    ["fem", "ordinary", "bishop", "janbu", "janbu-corrected", "spencer", "morgenstern-price"];
const ESTIMATORS: [&str; 8] =
    ["monte-carlo", "latin-hypercube", "subset", "taylor", "fosm", "rosenblueth", "li", "form"];

/// The result of one pair of methods.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// `analysis.method`, or `formula`.
    pub analysis: String,
    /// `reliability.method`; none if nothing in the study is random.
    pub reliability: Option<String>,
    /// At the mean values.
    pub fs: Option<f64>,
    /// The reliability index.
    pub beta: Option<f64>,
    /// The probability of failure.
    pub pf: Option<f64>,
    /// The upper end of its 95% interval, for the sampling methods.
    pub pf_high: Option<f64>,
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
    let spec = &study.base().spec;
    let is_random = spec.is_random();
    let (own_method, own_estimator) =
        (keyword(spec.analysis.method), keyword(spec.reliability.method));
    let methods = STABILITY_METHODS
        .into_iter()
        .filter(|&method| spec.slope.is_some() || method == own_method)
        .map(|method| [method, &own_estimator]);
    let estimators = ESTIMATORS
        .into_iter()
        .filter(|&estimator| is_random && estimator != own_estimator)
        .map(|estimator| [&own_method, estimator]);
    let (folder, text) = (tempfile::tempdir().map_err(Error::fault)?, spec.to_value().to_string());
    let mut rows = Vec::new();
    for (index, [method, estimator]) in methods.chain(estimators).enumerate() {
        let analysis = if spec.slope.is_some() { method } else { "formula" };
        let mut row = Comparison {
            analysis: analysis.into(),
            reliability: is_random.then(|| estimator.into()),
            ..Comparison::default()
        };
        let mut stopped = watch(Progress { done: 0, total: 0, point: index }).is_break();
        let mut fill = || {
            let started = Instant::now();
            let study = Study::from_json(
                &text,
                &[&format!("analysis.method={method}"), &format!("reliability.method={estimator}")],
            )?;
            (row.fs, row.evaluations) = (Some(crate::factor_of_safety(&study)?.fs), 1);
            if is_random {
                let options = RunOptions::new(folder.path().join(format!("{index}.h5")));
                let summary = crate::run(&study, &options, |progress| {
                    watch(Progress { point: index, ..progress })
                })?;
                let point = &summary.points[0];
                (row.beta, row.pf, row.pf_high, row.evaluations) =
                    (point.beta, point.pf, point.pf_high, point.evaluations);
                stopped |= !summary.complete;
            }
            row.seconds = started.elapsed().as_secs_f64();
            Ok::<(), Error>(())
        };
        match fill() {
            Err(error) if error.kind() == ErrorKind::BadInput => {
                (row.evaluations, row.not_applicable) = (0, Some(error.cause().into()))
            }
            outcome => outcome?,
        }
        if stopped {
            break;
        }
        rows.push(row);
    }
    Ok(rows)
}
