//! What the methods of slices give back.

use slipfield_slope::{Slip, SupportForce};

use crate::Surface;

/// The factor of safety on a surface.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    /// The factor of safety.
    pub fs: f64,
    /// The scale of the slope of the forces between slices; 0 where they are level or ignored.
    pub lambda: f64,
    /// By support.
    pub supports: Vec<SupportForce>,
    /// The surface, given or found.
    pub surface: Surface,
    /// Its measures. The line has a point at each slice's edge.
    pub slip: Slip,
    /// Each material's share of the resistance along the surface.
    pub material_shares: Vec<f64>,
    /// The share of the surface's length on which frictional soil has a negative effective stress.
    pub share_in_tension: f64,
    /// How many surfaces were tried.
    pub surfaces: u32,
    /// How many of those the method did not converge on.
    pub unconverged: u32,
    /// Whether the method has no balance on the least safe circle, so that this is Bishop's answer.
    pub by_bishop_instead: bool,
    /// After a non-circular search, the least FS of the circles.
    pub circular_fs: Option<f64>,
}
