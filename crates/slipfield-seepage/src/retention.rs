//! A retention curve as a table, so that every model costs the same and has the same integral.
//!
//! Knots are evenly spaced near zero suction and geometrically after, which lets the bits of a float
//! find them. Between knots kr and Se are linear, and the Kirchhoff potential, the integral of kr
//! over pressure head, is exact.

use slipfield_slope::{Retention, RetentionCurve};

/// Knots to each doubling of 1 + `KNOTS_NEAR_ZERO` s / scale, as a power of two.
const KNOT_BITS: u32 = 6;
const KNOTS_NEAR_ZERO: f64 = 16.0;
/// The table ends here at the latest, which is a million times the curve's own scale.
const MOST_DOUBLINGS: u64 = 24;
/// Past the table, soil holds no more than this share of its water.
const DRAINED: f64 = 1e-6;

pub struct Curve {
    knots: Vec<Knot>,
    per_suction: f64,
}

/// Values at a suction head, and how fast they fall as it grows.
#[derive(Clone, Copy)]
struct Knot {
    suction: f64,
    potential: f64,
    conductance: [f64; 2],
    saturation: [f64; 2],
}

/// How soil passes water at one pressure head.
#[derive(Clone, Copy)]
pub struct Conductivity {
    /// The Kirchhoff potential, which is the integral of kr over pressure head.
    pub potential: f64,
    /// The relative permeability kr.
    pub conductance: f64,
    /// The derivative of kr by the pressure head.
    pub slope: f64,
}

impl Curve {
    /// Tabulates a curve. The `front` is the width of a linear front that is given none.
    pub fn new(Retention { curve, minimum }: Retention, front: f64) -> Self {
        let scale = match curve {
            RetentionCurve::Linear { width } => width.unwrap_or(front),
            RetentionCurve::Gardner { alpha, n, width } => width.unwrap_or(alpha.powf(-1.0 / n)),
            RetentionCurve::VanGenuchten { alpha, .. } | RetentionCurve::Exponential { alpha } => {
                1.0 / alpha
            }
        };
        let per_suction = KNOTS_NEAR_ZERO / scale;
        let mut knots = Vec::new();
        for number in 0..MOST_DOUBLINGS << KNOT_BITS {
            let stretched = f64::from_bits(1f64.to_bits() + (number << (52 - KNOT_BITS)));
            let share = (stretched - 1.0) / KNOTS_NEAR_ZERO;
            let [conductance, saturation] = shape(curve, minimum, share * scale, share);
            knots.push(Knot {
                suction: share * scale,
                potential: 0.0,
                conductance: [conductance.max(minimum), 0.0],
                saturation: [saturation, 0.0],
            });
            if conductance <= minimum && saturation < DRAINED {
                break;
            }
        }
        // Summed from the dry end, so that small differences there are not lost to rounding.
        for k in (1..knots.len()).rev() {
            let drier = knots[k];
            let knot = &mut knots[k - 1];
            let width = drier.suction - knot.suction;
            knot.potential =
                drier.potential + width * (knot.conductance[0] + drier.conductance[0]) / 2.0;
            knot.conductance[1] = (knot.conductance[0] - drier.conductance[0]) / width;
            knot.saturation[1] = (knot.saturation[0] - drier.saturation[0]) / width;
        }
        Self { knots, per_suction }
    }

    #[inline]
    pub fn conductivity(&self, pressure_head: f64) -> Conductivity {
        if pressure_head >= 0.0 {
            return Conductivity {
                potential: self.knots[0].potential + pressure_head,
                conductance: 1.0,
                slope: 0.0,
            };
        }
        let (Knot { potential, conductance: [at_knot, slope], .. }, past) =
            self.knot(-pressure_head);
        let conductance = at_knot - slope * past;
        Conductivity {
            potential: potential - past * (at_knot + conductance) / 2.0,
            conductance,
            slope: *slope,
        }
    }

    /// The effective saturation Se, and its derivative by the pressure head.
    #[inline]
    pub fn saturation(&self, pressure_head: f64) -> [f64; 2] {
        if pressure_head >= 0.0 {
            return [1.0, 0.0];
        }
        let (&Knot { saturation: [at_knot, slope], .. }, past) = self.knot(-pressure_head);
        [at_knot - slope * past, slope]
    }

    /// The last knot at or before a suction head, and how far the suction is past it.
    #[inline]
    fn knot(&self, suction: f64) -> (&Knot, f64) {
        let number = (1.0 + suction * self.per_suction).to_bits().wrapping_sub(1f64.to_bits())
            >> (52 - KNOT_BITS);
        let knot = &self.knots[(number as usize).min(self.knots.len() - 1)];
        (knot, suction - knot.suction)
    }
}

/// The relative permeability and the effective saturation at a suction head, which is this `share`
/// of the curve's scale.
fn shape(curve: RetentionCurve, minimum: f64, suction: f64, share: f64) -> [f64; 2] {
    let straight = (1.0 - share).max(0.0);
    match curve {
        RetentionCurve::Linear { .. } => [minimum + (1.0 - minimum) * straight, straight],
        RetentionCurve::Exponential { .. } => [(-share).exp(); 2],
        RetentionCurve::Gardner { alpha, n, width } => {
            let conductance = 1.0 / (1.0 + alpha * suction.powf(n));
            [conductance, width.map_or(conductance, |_| straight)]
        }
        RetentionCurve::VanGenuchten { n, .. } => {
            let m = 1.0 - 1.0 / n;
            let power = share.powf(n);
            let saturation = (1.0 + power).powf(-m);
            [saturation.sqrt() * (1.0 - (1.0 + 1.0 / power).powf(-m)).powi(2), saturation]
        }
    }
}
