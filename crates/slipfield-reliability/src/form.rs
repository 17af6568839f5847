//! The first-order reliability method: Hasofer and Lind's index, by Rackwitz and Fiessler's
//! iteration with a line search.

const MAX_ITERATIONS: usize = 40;
const SHORTENINGS: [f64; 5] = [1.0, 0.5, 0.25, 0.1, 0.03];
/// The longest step, in standard deviations.
const LONGEST_STEP: f64 = 3.0;

/// The most likely failure, in the space of independent standard normals.
#[derive(Debug, Clone, PartialEq)]
pub struct DesignPoint {
    /// Its distance from the origin; negative if the origin has failed.
    pub beta: f64,
    /// Where it is.
    pub normals: Vec<f64>,
    /// The unit vector along which safety rises there.
    pub direction: Vec<f64>,
    /// If not, the rest is only the latest estimate.
    pub converged: bool,
}

/// `safety` gives the factor of safety at several points. Differences are taken over `step`, which
/// must stand well clear of the model's own noise, and the search ends within a tenth of it.
pub fn design_point<E>(
    dimension: usize,
    step: f64,
    mut safety: impl FnMut(Vec<Vec<f64>>) -> Result<Vec<f64>, E>,
) -> Result<DesignPoint, E> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut found = DesignPoint {
        beta: f64::NAN,
        normals: vec![0.0; dimension],
        direction: vec![0.0; dimension],
        converged: false,
    };
    let mut margin = safety(vec![found.normals.clone()])?[0] - 1.0;
    for _ in 0..MAX_ITERATIONS {
        let here = found.normals.clone();
        let nudged = |(axis, by): (usize, f64)| {
            here.iter()
                .enumerate()
                .map(|(k, value)| value + if k == axis { by } else { 0.0 })
                .collect()
        };
        let around = safety(
            (0..dimension).flat_map(|axis| [(axis, step), (axis, -step)]).map(nudged).collect(),
        )?;
        let gradient: Vec<f64> =
            around.chunks(2).map(|pair| (pair[0] - pair[1]) / (2.0 * step)).collect();
        let steepness = dot(&gradient, &gradient).sqrt();
        if !steepness.is_normal() {
            break;
        }
        found.direction = gradient.iter().map(|slope| slope / steepness).collect();
        found.beta = margin / steepness - dot(&found.direction, &here);
        let stride: Vec<f64> = found
            .direction
            .iter()
            .zip(&here)
            .map(|(direction, here)| -found.beta * direction - here)
            .collect();
        let length = dot(&stride, &stride).sqrt();
        let moved = |share: f64| -> Vec<f64> {
            here.iter().zip(&stride).map(|(here, stride)| here + share * stride).collect()
        };
        if length < step / 10.0 {
            return Ok(DesignPoint { normals: moved(1.0), converged: true, ..found });
        }

        let penalty = (2.0 * dot(&here, &here).sqrt().max(found.beta.abs()) + 1.0) / steepness;
        let merit = |point: &[f64], margin: f64| dot(point, point) / 2.0 + penalty * margin.abs();
        let before = merit(&here, margin);
        for share in SHORTENINGS {
            found.normals = moved(share * (LONGEST_STEP / length).min(1.0));
            margin = safety(vec![found.normals.clone()])?[0] - 1.0;
            if merit(&found.normals, margin) < before {
                break;
            }
        }
        // Within one difference of the end, the model's noise can hide any further gain.
        if length < step && merit(&found.normals, margin) >= before {
            return Ok(DesignPoint { converged: true, ..found });
        }
    }
    Ok(found)
}
