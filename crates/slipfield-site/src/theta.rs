//! Describes theta in words, and chooses it for a block. A theta that the data cannot fix is
//! assumed, with a warning and values to sweep.

use slipfield_notes::{Code, Note};

use crate::material::rounded;
use crate::statistics::{ScaleEstimate, SpatialFit};

/// The horizontal theta is usually so many times the vertical.
const USUAL_RATIOS: [f64; 3] = [10.0, 30.0, 100.0];
/// The usual range of the vertical theta, in metres.
const USUAL_VERTICAL: [f64; 3] = [0.5, 1.5, 5.0];
/// Beside a limit that the data set, theta is tried at these multiples or shares of it.
const BEYOND: [f64; 3] = [1.0, 3.0, 10.0];

/// The `field` of a block.
pub struct Choice {
    /// The horizontal and the vertical theta. `None` if the data say nothing of either.
    pub theta: Option<[f64; 2]>,
    /// Values to try, where either is assumed.
    pub sweep: Vec<[f64; 2]>,
    pub warning: Option<Note>,
}

/// Three values of theta to try, from short to long. `None` if the data say nothing of it.
fn candidates(scale: Option<ScaleEstimate>) -> Option<[f64; 3]> {
    let scale = scale?;
    match (scale.theta, scale.interval) {
        (Some(theta), [Some(_), Some(_)]) => Some([theta; 3]),
        (Some(theta), [None, Some(high)]) => Some([theta / BEYOND[1], theta, high]),
        (Some(theta), [Some(low), None]) => Some([low, theta, BEYOND[1] * theta]),
        (_, [Some(low), _]) => {
            let longest = (BEYOND[2] * low).max(scale.likeliest.min(scale.extent));
            Some([low, (low * longest).sqrt(), longest])
        }
        (_, [_, Some(high)]) => Some([2, 1, 0].map(|k| high / BEYOND[k])),
        _ => None,
    }
}

/// Chooses theta for a block. `metre` is the length of a metre in the data's units.
pub fn choose(spatial: Option<&SpatialFit>, metre: f64) -> Choice {
    let scales = spatial.map_or([None; 2], |fit| fit.scales);
    let found = scales.map(candidates);
    let from_across = |across: [f64; 3]| [0, 1, 2].map(|k| across[k] / USUAL_RATIOS[2 - k]);
    let up =
        found[1].or(found[0].map(from_across)).unwrap_or(USUAL_VERTICAL.map(|theta| theta * metre));
    let usual = [0, 1, 2].map(|k| up[1] * USUAL_RATIOS[k]);
    // A lower limit may be far under the usual values, and must not pull the sweep down with it.
    let across = match (found[0], scales[0].map(|scale| scale.interval)) {
        (Some(own), Some([Some(_), None])) => [own[0], own[1].max(usual[0]), own[2].max(usual[2])],
        (own, _) => own.unwrap_or(usual),
    };
    let sweep: Vec<[f64; 2]> = (0..3).map(|k| [across[k], up[k]].map(rounded)).collect();
    let assumed = match scales
        .map(|scale| scale.is_some_and(|scale| scale.interval.iter().all(Option::is_some)))
    {
        [true, true] => return Choice { theta: Some(sweep[0]), sweep: Vec::new(), warning: None },
        _ if found == [None; 2] => {
            let warning = Code::PoorFit.warning("The data cannot fix theta, so the block has no field. The study's own then applies; with none, the whole layer varies as one. The sweep has usual values.");
            return Choice { theta: None, sweep, warning: Some(warning) };
        }
        [false, true] => "the horizontal theta",
        [true, false] => "the vertical theta",
        [false, false] => "either theta",
    };
    let warning = Code::PoorFit.warning(format!(
        "The data cannot fix {assumed}, so the block assumes a long one. That is cautious only while pf is small and there are no observations; run the sweep."
    ));
    Choice { theta: Some(sweep[2]), sweep, warning: Some(warning) }
}

pub fn describe(spatial: Option<&SpatialFit>) -> Vec<String> {
    let Some(fit) = spatial else {
        return vec!["The data cannot fix theta: there are too few places.".into()];
    };
    let line = |(direction, scale): (&str, Option<ScaleEstimate>)| {
        let Some(ScaleEstimate { theta, interval, extent, .. }) = scale else {
            return format!(
                "{direction} theta: the data cannot fix it, since the positions do not vary that way"
            );
        };
        let finding = match (theta.map(rounded), interval.map(|end| end.map(rounded))) {
            (Some(theta), [Some(low), Some(high)]) => {
                format!("{theta} (95% interval {low} to {high})")
            }
            (Some(theta), [Some(low), None]) => format!(
                "{theta} (95% interval from {low}; a record of {} is too short to set an upper limit)",
                rounded(extent)
            ),
                        (Some(theta), [None, Some(high)]) => {
                format!("{theta} (95% interval up to {high}; these readings set no lower limit)")
            }
            (_, [None, Some(high)]) => format!(
                "the data cannot fix it; it is under {high}, and closer readings are needed"
            ),
            (_, [Some(low), None]) => format!(
                "the data cannot fix it; it is over {low}. The values wander over the whole record of {}, which is too short, or holds more than one soil",
                rounded(extent)
            ),
            _ => "the data cannot fix it, since in these readings a short theta looks like a long one with noise; more and closer readings are needed".into(),
        };
        format!("{direction} theta: {finding}")
    };
    ["Horizontal", "Vertical"].into_iter().zip(fit.scales).map(line).collect()
}
