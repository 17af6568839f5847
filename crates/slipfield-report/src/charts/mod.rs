//! Charts of estimates and of site data, each as an SVG document.

mod bins;
mod chart;
mod decisions;
mod distribution;
mod fit;
mod in_time;
mod soundings;
mod sweep;

pub use decisions::{Reliability, design, drill, hazard, newmark, survival};
pub use distribution::{Group, Weighted, distribution};
pub use fit::{Correlogram, Density, fit};
pub use in_time::in_time;
pub use soundings::{StrengthProfile, soundings};
pub use sweep::{Curve, sweep};

/// An estimate of pf at some value of what is plotted along x.
#[derive(Debug, Clone, Copy)]
pub struct Estimate {
    /// The swept value, or the number of realisations.
    pub x: f64,
    /// The probability of failure; zero if no failure was seen.
    pub pf: f64,
    /// The ends of its 95% interval, if it has one.
    pub interval: Option<[f64; 2]>,
}
