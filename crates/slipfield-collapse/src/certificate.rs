//! Stress fields that balance the mean load. Any soil that carries the same load, and is strong
//! enough for one of them everywhere, is proved safe with no solve.

use std::ops::Range;

use crate::search::ROUNDING_GUARD;

/// Cells between looks at whether a certificate has already failed.
const BLOCK: usize = 128;
/// A soil's bound must clear the limit by this much. The full search, whose error near one is a
/// quarter of this, then cannot come out on the other side.
pub const CLEARANCE: f32 = 1.01;

/// An operator's part in screening by certificates.
pub trait Certify<Soil> {
    /// The certificate that a balanced stress gives; none if it breaks a limit that F does not divide.
    fn certificate(&self, stress: &[f32]) -> Option<Certificate>;

    /// The strengths of a soil, in the unit of stress that the certificates have.
    fn strengths<'a>(&'a self, soil: &'a Soil) -> Strengths<'a>;

    /// Lowers each strength of a soil to at most this `share` of the mean's.
    fn cap_strengths(&self, soil: &mut Soil, mean: &Soil, share: f32);
}

/// One soil's Mohr-Coulomb strength in each cell. A cell is any run of points that share one.
pub struct Strengths<'a> {
    /// The cohesion c.
    pub cohesion: &'a [f32],
    /// The tangent of the friction angle.
    pub tan_friction: &'a [f32],
    /// The tangent of the dilation angle, which is infinite for associated flow.
    pub tan_dilation: &'a [f32],
}

/// A statically admissible stress field, as the largest Mohr's circle at each point.
pub struct Certificate(Circles);

enum Circles {
    /// Without friction, only each cell's largest radius matters.
    Undrained { inverse_radii: Vec<f32> },
    /// For each point of a cell, its centre and inverse radius in all the cells.
    Frictional(Vec<[Vec<f32>; 2]>),
}

impl Certificate {
    /// Takes the centre (tension positive) and radius of the circle at each point, cell by cell.
    pub fn new(circles: &[[f32; 2]], points_per_cell: usize, has_friction: bool) -> Self {
        let inverse = |&[_, radius]: &[f32; 2]| 1.0 / radius.max(1e-15);
        let cells = || circles.chunks(points_per_cell);
        Self(if has_friction {
            let at_point = |k: usize| {
                [
                    cells().map(|cell| cell[k][0]).collect(),
                    cells().map(|cell| inverse(&cell[k])).collect(),
                ]
            };
            Circles::Frictional((0..points_per_cell).map(at_point).collect())
        } else {
            let least = |cell: &[[f32; 2]]| cell.iter().map(inverse).fold(f32::MAX, f32::min);
            Circles::Undrained { inverse_radii: cells().map(least).collect() }
        })
    }

    /// The least over some cells of F^2 = ((c - centre tan(phi)) / radius)^2 - tan^2(phi).
    #[inline(always)]
    fn squared_bound(&self, soil: &Strengths, block: Range<usize>) -> f32 {
        // Floats that are not negative sort as their bits do, and a minimum of integers vectorises.
        let mut least = f32::MAX.to_bits() as i32;
        let cohesion = &soil.cohesion[block.clone()];
        match &self.0 {
            Circles::Undrained { inverse_radii } => {
                for (cohesion, inverse) in cohesion.iter().zip(&inverse_radii[block]) {
                    least = least.min((cohesion * inverse).powi(2).to_bits() as i32);
                }
            }
            Circles::Frictional(points) => {
                let tan = &soil.tan_friction[block.clone()];
                let tan_dilation = &soil.tan_dilation[block.clone()];
                for [centres, inverse_radii] in points {
                    let centre = &centres[block.clone()];
                    let inverse = &inverse_radii[block.clone()];
                    for k in 0..cohesion.len() {
                        let capacity = (cohesion[k] - centre[k] * tan[k]).max(0.0) * inverse[k];
                        // The most that Davis's reduction can add to F^2.
                        let shortfall = (tan[k] - tan_dilation[k]).max(0.0);
                        let squared = capacity * capacity - tan[k] * tan[k] - shortfall * shortfall;
                        least = least.min(squared.to_bits() as i32);
                    }
                }
            }
        }
        f32::from_bits(least.max(0) as u32)
    }
}

/// A lower bound above `limit`, if one of the certificates gives one.
#[inline(always)]
pub fn prove(certificates: &[Certificate], soil: &Strengths, limit: f64) -> Option<f64> {
    let needed = (CLEARANCE * limit as f32).powi(2);
    'certificates: for certificate in certificates {
        let mut squared_bound = f32::MAX;
        for start in (0..soil.cohesion.len()).step_by(BLOCK) {
            let block = start..soil.cohesion.len().min(start + BLOCK);
            squared_bound = squared_bound.min(certificate.squared_bound(soil, block));
            if squared_bound <= needed {
                continue 'certificates;
            }
        }
        return Some(f64::from(squared_bound).sqrt() * (1.0 - ROUNDING_GUARD));
    }
    None
}
