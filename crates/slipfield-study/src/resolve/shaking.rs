//! An earthquake's record, and the displacements that are asked about.

use slipfield_slope::Accelerogram;

use crate::Problem;
use crate::spec::{RecordSpec, SeismicSpec, Spec, UnitsName};

const GRAVITY: f64 = 9.81;
const FOOT: f64 = 0.3048;
/// The displacements that are asked about by default, in metres.
const DEFAULT_DISPLACEMENTS: [f64; 4] = [0.05, 0.15, 0.3, 1.0];
/// In g. No record is as strong, so a greater peak is in another unit.
const GREATEST_PEAK: f64 = 5.0;
const LONGEST_SECONDS: f64 = 3600.0;

/// What Newmark's displacement is found for.
#[derive(Debug, Clone)]
pub struct Shaking {
    /// The record, with its scale.
    pub record: Accelerogram,
    /// The displacements whose probability of being passed is wanted, from the least.
    pub displacements: Vec<f64>,
}

pub fn resolve(spec: &Spec) -> Result<Option<Shaking>, Problem> {
    let Some(seismic) = spec.slope.as_ref().and_then(|slope| slope.seismic.as_ref()) else {
        return Ok(None);
    };
    let unit = if spec.units == Some(UnitsName::Imperial) { FOOT } else { 1.0 };
    let shaking = of(seismic, unit).map_err(|problem| problem.under(&["slope", "seismic"]))?;
    if shaking.is_some() && !spec.reliability.method.samples() {
        let cause = "the probability of a displacement needs an estimator that samples; use \"monte-carlo\", or remove slope.seismic.record";
        return Err(Problem::new(&["reliability", "method"], cause));
    }
    Ok(shaking)
}

/// `unit` is the study's unit of length, in metres.
fn of(seismic: &SeismicSpec, unit: f64) -> Result<Option<Shaking>, Problem> {
    let Some(RecordSpec::Rows(rows)) = &seismic.record else {
        let given = [
            ("scale", seismic.scale.is_some()),
            ("displacements", seismic.displacements.is_some()),
        ];
        let stray = given.into_iter().find(|(_, is_given)| *is_given);
        return stray
            .map_or(Ok(None), |(key, _)| Err(Problem::new(&[key], "this needs a \"record\"")));
    };
    let refuse = |cause: String| Err(Problem::new(&["record"], cause));
    if let Some(pair) = rows.windows(2).find(|pair| pair[1][0] < pair[0][0]) {
        return refuse(format!("the time goes back from {} to {}", pair[0][0], pair[1][0]));
    }
    let duration = rows[rows.len() - 1][0] - rows[0][0];
    if duration <= 0.0 || duration > LONGEST_SECONDS {
        return refuse(format!(
            "it lasts {duration} s, and must last from over 0 to {LONGEST_SECONDS}"
        ));
    }
    let scale = seismic.scale.map_or(1.0, |scale| scale.0);
    let record = Accelerogram { samples: rows.clone(), scale, gravity: GRAVITY / unit };
    if record.peak() > GREATEST_PEAK {
        return refuse(format!(
            "its peak is {:.3} g, which is over the limit of {GREATEST_PEAK}; name its unit in the heading, as in \"acceleration (cm/s2)\", or give a \"scale\"",
            record.peak()
        ));
    }
    let mut displacements: Vec<f64> = match &seismic.displacements {
        Some(given) => given.iter().map(|displacement| displacement.0).collect(),
        None => DEFAULT_DISPLACEMENTS.map(|metres| (100.0 * metres / unit).round() / 100.0).into(),
    };
    displacements.sort_by(f64::total_cmp);
    Ok(Some(Shaking { record, displacements }))
}
