//! The steps in time. Each is as long as its error allows, and they stop at every time that is asked
//! for and at every bend of a boundary.

use slipfield_slope::Seepage;

/// The first step after a jump, as a share of the time to the next stop. No error shortens one further.
const SHORTEST: f64 = 1e-3;
/// A step that does not converge is cut by this, but not under this share of the shortest.
const CUT: f64 = 0.25;
const LAST_RESORT: f64 = 1e-4;
/// An error made early has faded by the next stop, so a step may have up to so many times the tolerance.
const MOST_EASING: f64 = 30.0;
/// A step is taken again if its error is so many times too large.
const REJECTED: f64 = 4.0;
const MOST_GROWTH: f64 = 2.0;
/// Stops that are within this share of their time differ only by rounding, and no step so short converges.
const ROUNDING: f64 = 1e-12;

pub struct TimeStepper {
    /// The time until which the flow is steady.
    pub start: f64,
    /// The time of the latest state.
    pub now: f64,
    /// The end of the step that is being taken.
    pub next: f64,
    /// The stops still to come, from the last to the first, and whether a boundary jumps at each.
    stops: Vec<(f64, bool)>,
    tolerance: f64,
    /// The time at which a boundary last jumped, or the start.
    jumped: f64,
    wanted: f64,
    shortest: f64,
    /// The step before, or zero after a jump.
    previous: f64,
}

impl TimeStepper {
    pub fn new(seepage: &Seepage) -> Self {
        let last = seepage.times.last().copied().unwrap_or(f64::NEG_INFINITY);
        let knots = seepage.series().flat_map(|series| series.knots()).filter(|&time| time < last);
        let mut times: Vec<f64> = knots.chain(seepage.times.iter().copied()).collect();
        times.sort_by(|a, b| b.total_cmp(a));
        times.dedup();
        let mut stops: Vec<_> = times
            .into_iter()
            .map(|time| (time, seepage.series().any(|series| series.steps_at(time))))
            .collect();
        let now = stops.pop().map_or(0.0, |stop| stop.0);
        let mut stepper = Self {
            start: now,
            now,
            next: now,
            stops,
            tolerance: seepage.tolerance,
            jumped: now,
            wanted: 0.0,
            shortest: 0.0,
            previous: 0.0,
        };
        stepper.leave_stop(true);
        stepper
    }

    pub fn has_ended(&self) -> bool {
        self.stops.is_empty()
    }

    pub fn length(&self) -> f64 {
        self.next - self.now
    }

    /// How much of the gap between a step and the line through the two states before it is its error.
    pub fn share_that_is_error(&self) -> f64 {
        self.length() / (self.length() + self.previous)
    }

    /// Judges a step by its relative error, and plans the next try. True if the step stands.
    pub fn accept_or_reject(&mut self, error: f64) -> bool {
        let since_jump = |time: f64| time - self.jumped;
        let easing =
            self.stops.last().map_or(1.0, |stop| since_jump(stop.0) / since_jump(self.next));
        let tolerance = self.tolerance * easing.min(MOST_EASING);
        let length = self.length();
        let stands = error <= REJECTED * tolerance || self.wanted <= self.shortest;
        let by_error = (length * (tolerance / error).sqrt()).max(CUT * length).max(self.shortest);
        // A step that a stop cut short says nothing against the length that was wanted.
        self.wanted = by_error.min(MOST_GROWTH * self.wanted);
        if stands {
            self.now = self.next;
            self.previous = length;
            if let Some((_, jumps)) = self.stops.pop_if(|stop| stop.0 == self.now) {
                self.leave_stop(jumps);
            }
        }
        self.plan();
        stands
    }

    /// Goes on to the next stop if that takes no time, and says whether it did.
    pub fn skip_rounding(&mut self) -> bool {
        let now = self.now;
        let has_just_jumped = self.previous == 0.0;
        let skipped = self.stops.pop_if(|stop| stop.0 - now <= ROUNDING * now.abs());
        if let Some((time, jumps)) = skipped {
            self.now = time;
            self.leave_stop(jumps || has_just_jumped);
        }
        skipped.is_some()
    }

    /// Shortens a step that did not converge. False if it can be no shorter.
    pub fn shorten(&mut self) -> bool {
        self.wanted = CUT * self.length();
        self.plan();
        self.wanted > LAST_RESORT * self.shortest && self.length() > 0.0
    }

    fn leave_stop(&mut self, jumps: bool) {
        self.shortest = self.stops.last().map_or(0.0, |stop| SHORTEST * (stop.0 - self.now));
        if jumps {
            self.jumped = self.now;
            self.wanted = self.shortest;
            self.previous = 0.0;
        }
        self.plan();
    }

    /// Plans even steps to the next stop, so that none is a sliver.
    fn plan(&mut self) {
        let Some(&(stop, _)) = self.stops.last() else { return };
        let count = ((stop - self.now) / self.wanted).ceil();
        let next = self.now + (stop - self.now) / count;
        self.next = if count > 1.0 && next > self.now { next } else { stop };
    }
}
