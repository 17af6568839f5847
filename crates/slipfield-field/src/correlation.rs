use crate::Point;

/// How correlation falls with distance. Each model is scaled so that its integral along an axis
/// is the scale of fluctuation, theta (Vanmarcke's convention). Below, u = dx / theta_x and
/// v = dy / theta_y.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CorrelationModel {
    /// exp(-2 sqrt(u^2 + v^2)), as in Huang, Griffiths and Fenton's benchmark.
    Markov,
}

impl CorrelationModel {
    /// One minus the correlation, at a lag in units of theta. Working with this in place of the
    /// correlation keeps its digits when theta dwarfs the lag.
    pub(crate) fn variogram(self, [u, v]: Point) -> f64 {
        let exponent = match self {
            Self::Markov => 2.0 * (u * u + v * v).sqrt(),
        };
        -(-exponent).exp_m1()
    }
}

/// The correlation of a Gaussian field.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Correlation {
    /// The shape.
    pub model: CorrelationModel,
    /// Horizontal and vertical.
    pub scale_of_fluctuation: [f64; 2],
}
