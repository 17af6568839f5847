//! The first-order reliability method (FORM), by Rackwitz and Fiessler's iteration with a line
//! search.
//!
//! Hasofer and Lind's index β is the least distance from the origin to the limit state FS = 1, in
//! the space of independent standard normals. Then pf ≈ Φ(-β).

const MAX_ITERATIONS: usize = 40;
const SHORTENINGS: [f64; 5] = [1.0, 0.5, 0.25, 0.1, 0.03];
/// The longest step, in standard deviations.
const LONGEST_STEP: f64 = 3.0;
/// Other modes are probed for this far beyond the first, in standard deviations.
const PROBE_BEYOND: f64 = 1.0;
/// A probe shows another mode if it is so many standard deviations less safe than the known ones
/// predict.
const LEAST_DEPARTURE: f64 = 0.25;
/// Two design points are one if their directions have this cosine.
const SAME_DIRECTION: f64 = 0.98;
/// A mode that is this much further than the nearest adds nothing to pf.
const NEGLIGIBLE: f64 = 2.5;
/// The probing ends after so many searches that find nothing new.
const MOST_FRUITLESS_SEARCHES: usize = 2;

/// The most likely failure, in the space of independent standard normals.
#[derive(Debug, Clone, PartialEq)]
pub struct DesignPoint {
    /// The reliability index, which is the distance from the origin. It is negative if the origin
    /// has failed.
    pub beta: f64,
    /// The coordinates of the point.
    pub normals: Vec<f64>,
    /// The unit vector along which the factor of safety rises fastest at the point.
    pub direction: Vec<f64>,
    /// The derivative of the factor of safety along `direction`.
    pub steepness: f64,
    /// Whether the search converged. If not, the other fields are only the latest estimates.
    pub converged: bool,
}

impl DesignPoint {
    /// FS - 1 at a point, as the linearisation about this design point predicts it.
    fn margin_at(&self, point: &[f64]) -> f64 {
        self.steepness * (self.beta + dot(&self.direction, point))
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Finds up to `most` design points by FORM, the nearest first. Each is a local minimum of the
/// distance β from the origin to the limit state FS = 1, and gives pf ≈ Φ(-β) for its mode.
///
/// `safety` gives the factor of safety at several points. It is told whether it must have one at
/// each, and otherwise may give NaN. Central differences are taken over `step`, which must stand
/// well clear of the model's own noise.
pub fn design_points<E>(
    dimension: usize,
    step: f64,
    most: usize,
    mut safety: impl FnMut(Vec<Vec<f64>>, bool) -> Result<Vec<f64>, E>,
) -> Result<Vec<DesignPoint>, E> {
    let first = search(vec![0.0; dimension], step, |points| safety(points, true))?;
    if most == 1 || !(first.converged && first.beta > 0.0) {
        return Ok(vec![first]);
    }
    let probes = probes(&first);
    let margins = safety(probes.clone(), false)?.into_iter().map(|fs| fs - 1.0);
    let mut probed: Vec<(f64, Vec<f64>)> =
        margins.zip(probes).filter(|probe| probe.0.is_finite()).collect();
    probed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut found = vec![first];
    let mut fruitless = 0;
    for (margin, probe) in probed {
        let is_predicted = |known: &DesignPoint| {
            margin
                > known.margin_at(&probe).min(known.steepness * known.beta)
                    - LEAST_DEPARTURE * known.steepness
        };
        if found.len() == most
            || fruitless == MOST_FRUITLESS_SEARCHES
            || found.iter().any(is_predicted)
        {
            continue;
        }
        let other = search(probe, step, |points| safety(points, false))?;
        let is_new =
            found.iter().all(|known| dot(&known.direction, &other.direction) < SAME_DIRECTION);
        if other.converged && is_new && (0.0..found[0].beta + NEGLIGIBLE).contains(&other.beta) {
            found.push(other);
            found.sort_by(|a, b| a.beta.total_cmp(&b.beta));
        } else {
            fruitless += 1;
        }
    }
    Ok(found)
}

/// The points at which to look for other modes: both ways along each axis, and along the diagonal
/// of the values that the first mode does not use.
fn probes(first: &DesignPoint) -> Vec<Vec<f64>> {
    let dimension = first.direction.len();
    let axes = (0..dimension).map(|axis| (0..dimension).map(|k| f64::from(k == axis)).collect());
    let along: f64 = first.direction.iter().sum();
    let across: Vec<f64> = first.direction.iter().map(|part| 1.0 - along * part).collect();
    let lines =
        axes.chain([across].into_iter().filter(|line| dimension > 2 && dot(line, line) > 1e-6));
    let both_ways = |line: Vec<f64>| {
        let scale = (first.beta + PROBE_BEYOND) / dot(&line, &line).sqrt();
        [-scale, scale].map(|scale| line.iter().map(|part| scale * part).collect())
    };
    lines.flat_map(both_ways).collect()
}

/// Iterates from `start` until a move is shorter than a tenth of `step`.
fn search<E>(
    start: Vec<f64>,
    step: f64,
    mut safety: impl FnMut(Vec<Vec<f64>>) -> Result<Vec<f64>, E>,
) -> Result<DesignPoint, E> {
    let dimension = start.len();
    let mut found = DesignPoint {
        beta: f64::NAN,
        normals: start,
        direction: vec![0.0; dimension],
        steepness: f64::NAN,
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
        found.steepness = steepness;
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
