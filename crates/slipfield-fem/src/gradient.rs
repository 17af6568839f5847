//! The gradient of the factor of safety in plane strain.

use slipfield_slope::Point;

/// The derivative of the factor of safety by each value of a [`Soil`](crate::Soil).
#[derive(Debug, Clone, PartialEq)]
pub struct Gradient {
    /// The derivative by each element's cohesion.
    pub cohesion: Vec<f32>,
    /// The derivative by each element's tan(phi).
    pub tan_friction: Vec<f32>,
    /// The derivative by each element's unit weight.
    pub unit_weight: Vec<f32>,
    /// The derivative by each element's ru; zero where the water table gives the pressure.
    pub ru: Vec<f32>,
    /// The derivatives by the parameters of each element's envelope; empty if no element has any.
    pub envelope: Vec<[f32; 3]>,
    /// The derivatives by the force at each node; empty unless the soil has its own water or external forces.
    pub force: Vec<[f32; 2]>,
    /// The derivatives by the limits, each way, of the forces in the supports.
    pub(crate) capacity: Vec<[f32; 2]>,
    /// The derivatives by the head at some points, through the effective overburden.
    pub heads: Vec<(Point, f64)>,
    /// The direction in which any earthquake acted.
    pub(crate) seismic_direction: usize,
}
