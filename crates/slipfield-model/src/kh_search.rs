//! The search for the kh at which a factor of safety is one.
//!
//! 1 / FS is nearly straight in kh, so the search takes Newton's steps where it is given the gradient,
//! and secants elsewhere. It bisects wherever a step would leave the bracket.

use slipfield_slope::Seismic;

/// How fast 1 / FS usually rises with kh, as a share of its value at rest.
pub const USUAL_GROWTH: f64 = 3.0;

/// How closely a search is to find its kh.
#[derive(Clone, Copy)]
pub struct KhPrecision {
    /// Once 1 / FS is this near to one, a last step is taken without an analysis.
    pub near: f64,
    /// The nearness that is enough where the gradient is known.
    pub near_with_gradient: f64,
    /// A secant over a shorter step would be mostly the solver's noise.
    pub shortest_step: f64,
    /// A bracket this narrow is the answer, as it must be where FS jumps.
    pub narrowest_bracket: f64,
}

/// A search whose caller makes the analyses, so that several can share the lanes.
pub struct KhSearch {
    /// The next kh to try, or the answer once it is done. That is zero for a slope that fails at rest.
    pub kh: f64,
    /// Whether `kh` is the answer.
    pub is_done: bool,
    precision: KhPrecision,
    /// A guess at how fast 1 / FS rises with kh, as a share of its value at rest.
    growth: f64,
    /// The latest kh, with its 1 / FS.
    latest: Option<[f64; 2]>,
    slope: Option<f64>,
    /// The greatest kh that it stood, and the least at which it failed.
    bracket: [Option<f64>; 2],
}

impl KhSearch {
    /// A search that first tries `kh`. `growth` guesses how fast 1 / FS rises with kh, as a share of its value at rest.
    pub fn new(kh: f64, growth: f64, precision: KhPrecision) -> Self {
        Self {
            kh,
            is_done: false,
            precision,
            growth,
            latest: None,
            slope: None,
            bracket: [None; 2],
        }
    }

    /// The greatest kh that the slope stood and the least at which it failed, once it has done both.
    pub fn bracket(&self) -> Option<[f64; 2]> {
        Some([self.bracket[0]?, self.bracket[1]?])
    }

    /// Takes in FS at the present kh, with any `rate` of 1 / FS there, and chooses the next. An FS of NaN
    /// ends the search with no answer.
    pub fn take(&mut self, fs: f64, rate: Option<f64>) {
        if fs.is_nan() {
            self.kh = f64::NAN;
            self.is_done = true;
            return;
        }
        let Self { kh, growth, precision, .. } = *self;
        let load = 1.0 / fs.max(0.05);
        self.bracket[usize::from(load >= 1.0)] = Some(kh);
        let before = self.latest.replace([kh, load]);
        let before = before.filter(|before| (kh - before[0]).abs() > precision.shortest_step);
        let secant = before.map(|before| (load - before[1]) / (kh - before[0]));
        let rate = rate.filter(|&rate| rate > 0.0);
        self.slope = rate.or(secant.filter(|&slope| slope > 0.0)).or(self.slope);
        let next = kh + (1.0 - load) / self.slope.unwrap_or(load * growth / (1.0 + growth * kh));
        let low = self.bracket[0].unwrap_or(0.0);
        let high = self.bracket[1].unwrap_or(Seismic::GREATEST_KH);

        // Near zero a small error is a large share, and failing at rest must be seen and not foretold.
        let near = if rate.is_some() { precision.near_with_gradient } else { precision.near };
        let is_near = (load - 1.0).abs() < near && self.slope.is_some() && next > 0.0;
        self.is_done = is_near || high - low < precision.narrowest_bracket;
        let is_short = (next - kh).abs() <= 2.0 * precision.shortest_step;
        let is_inside = low < next && next < high;
        let wanted = if self.is_done {
            next
        } else if self.bracket().is_some() && (is_short || !is_inside) {
            (low + high) / 2.0
        } else if is_short {
            kh + (2.0 * precision.shortest_step).copysign(next - kh)
        } else {
            next
        };
        self.kh = wanted.max(low).min(high);
    }
}
