//! The result of an analysis by slices.

use slipfield_slope::{Slip, SupportForce};

use crate::Surface;

/// The factor of safety on a surface.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    /// The factor of safety.
    pub fs: f64,
    /// The scale λ of the interslice shear. It is zero if the interslice forces are horizontal or
    /// ignored.
    pub lambda: f64,
    /// The force in each support.
    pub supports: Vec<SupportForce>,
    /// The surface, given or found.
    pub surface: Surface,
    /// The surface's mode and dimensions. Its line has a point at each slice's edge.
    pub slip: Slip,
    /// Each material's share of the resistance along the surface.
    pub material_shares: Vec<f64>,
    /// The share of the surface's length on which frictional soil has a negative effective stress.
    pub share_in_tension: f64,
    /// How many surfaces were tried.
    pub surfaces: u32,
    /// How many of the surfaces tried the method did not converge on.
    pub unconverged: u32,
    /// Whether this is the answer of Bishop's method, because the chosen one has no solution on the
    /// critical circle.
    pub by_bishop_instead: bool,
    /// After a non-circular search, the least FS of the circles.
    pub circular_fs: Option<f64>,
}
