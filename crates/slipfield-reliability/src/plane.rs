//! The limit state linearised about one solved trial, in the space of the standard normals.

use sprs::CsVecI;

/// Parts of a unit normal that are smaller than this are dropped. A field has many such, far from
/// the slip, and a hundred thousand of them would shorten it by under 1%.
const NEGLIGIBLE: f64 = 5e-4;

/// A tangent plane of the limit state. Failure is predicted where `direction · x > distance`.
#[derive(Debug, Clone, PartialEq)]
pub struct Plane {
    /// The unit normal, toward failure.
    pub direction: CsVecI<f32, u32>,
    /// The plane's distance from the origin, which is negative if the origin has failed.
    pub distance: f64,
    /// The plane's distance from the trial that gave it, which is negative if that trial failed.
    pub gap: f64,
}

impl Plane {
    /// The plane on which a safety `margin` would be zero, given its `gradient` at these `normals`.
    /// `None` if the margin does not change, or is not finite.
    pub fn tangent(normals: &[f32], margin: f64, gradient: &[f32]) -> Option<Self> {
        let steepness = gradient.iter().map(|&rate| f64::from(rate).powi(2)).sum::<f64>().sqrt();
        if !(steepness.is_normal() && margin.is_finite()) {
            return None;
        }
        let parts = (0..).zip(gradient.iter().map(|&rate| -f64::from(rate) / steepness));
        let kept: Vec<(u32, f64)> = parts.filter(|(_, part)| part.abs() >= NEGLIGIBLE).collect();
        let length = kept.iter().map(|(_, part)| part * part).sum::<f64>().sqrt();
        let (places, parts) =
            kept.into_iter().map(|(place, part)| (place, (part / length) as f32)).unzip();
        let gap = margin / steepness;
        let plane =
            Self { direction: CsVecI::new(gradient.len(), places, parts), distance: 0.0, gap };
        length.is_normal().then(|| Self { distance: plane.height_of(normals) + gap, ..plane })
    }

    /// The coordinate of a point along the plane's normal, `direction · normals`.
    pub fn height_of(&self, normals: &[f32]) -> f64 {
        self.direction.iter().map(|(place, part)| f64::from(part * normals[place])).sum()
    }

    /// Moves `normals` along the direction until they have this height.
    pub fn lift(&self, normals: &mut [f32], height: f64) {
        let rise = (height - self.height_of(normals)) as f32;
        self.direction.iter().for_each(|(place, part)| normals[place] += rise * part);
    }
}
