//! One lane's search for F: what to try next, how large a step to take, and when to stop.

use slipfield_lanes::Vector;

use crate::goal::{Goal, Tightening};
use crate::{Controls, Readings, Status};

/// Covers what `f32` rounding leaves of the balance.
pub const ROUNDING_GUARD: f64 = 5e-5;
/// The most that F changes in one iteration, as a share of itself.
const LONGEST_NEWTON_STEP: f64 = 0.15;
/// The step size changes every so many iterations.
const RESCALE_PERIOD: u32 = 5;
/// For so many iterations the step size brings the flow to this size against the stress; afterwards
/// it evens the two gaps.
const SETTLING_ITERATIONS: u32 = 10;
const SETTLED_FLOW_RATIO: f64 = 0.7;
/// Where the estimate lies between the work balance and the upper estimate. The balance alone is
/// a little low until the stress has spread. It is lower by a further share times sin(phi), since
/// the upper estimate does not see the pressure that the soil has still to gain.
const UPPER_WEIGHT: f64 = 0.12;
const FRICTIONAL_WEIGHT: f64 = 0.4;
/// No shear stress is expected to rise by more than this many times that in the mechanism. Otherwise
/// the least creep of a strong body would outweigh a thin slide on its surface.
const SHEAR_HEADROOM: f64 = 8.0;
/// In a bracket narrower than this, the slow gain of pressure is most of what is left to come, and the
/// upper estimate counts all of its work. In a wider one it counts this share.
const ARCHING_WIDTH: f64 = 0.002;
const ARCHING_SHARE: f64 = 0.25;
/// A factor of safety this near to one is sought four times as closely, since it decides failure.
const NEAR_ONE: f64 = 0.03;
/// Iterations after which the plain tolerance is accepted in place of a closer one.
const TIGHTENING_ITERATIONS: u32 = 600;
/// Below this F the slope has no strength to speak of, such as sand with a vertical face.
const LEAST_FACTOR: f64 = 0.02;
/// Below this F the tolerance is a share of this, not of F.
const SMALL_FACTOR: f64 = 0.25;

/// The most flow to a unit of stress. Much beyond it, `f32` loses the stress in their sum.
const LARGEST_FLOW_RATIO: f64 = 100.0;
/// The regularisation is looked at this often. It is at most doubled or halved, within this range, so
/// that it costs about this share of the bracket that is wanted.
const REGULARISATION_PERIOD: u32 = 10;
const REGULARISATION_RANGE: [f64; 2] = [1.0 / 64.0, 16.0];
const REGULARISATION_SHARE: f64 = 0.25;

/// The links' margins start at the tolerance, up to this. They are looked at this often, and may cost
/// this share of the bracket that is wanted.
const WIDEST_MARGIN: f64 = 0.02;
const MARGIN_PERIOD: u32 = 20;
const MARGINS_SHARE: f64 = 0.4;

/// The state of one lane's search.
#[derive(Clone, Copy)]
pub struct Search {
    /// The F of the next iteration.
    pub factor: f64,
    /// The change of step size for the next iteration.
    pub rescale: f64,
    /// The multiple of the operator's regularisation to hold back.
    pub regularisation: f64,
    /// The share of each link's typical force by which its hard limits are drawn in.
    pub margin: f64,
    /// What the links' margins take off F, and what the regularisation does.
    margin_cost: f64,
    regularisation_cost: f64,
    /// The most by which a shear stress may yet rise, for the duality gap.
    pub shear_headroom: f64,
    /// The mechanism's sin(phi), at reduced strength.
    sin_friction: f64,
    /// The best bound so far.
    pub lower: f64,
    /// The iterations that have been taken in.
    pub iterations: u32,
    /// The iterations before the latest refit.
    before_refit: u32,
    upper: f64,
    goal: Goal,
}

impl Readings<f64> {
    /// The lower bound that this iteration proves.
    pub(crate) fn bound(&self) -> f64 {
        if self.excess_work.is_finite() {
            self.squared_bound.max(0.0).sqrt() * (1.0 - ROUNDING_GUARD)
        } else {
            0.0
        }
    }
}

impl Search {
    /// A search that starts at this F.
    pub fn new(factor: f64, goal: Goal) -> Self {
        Self {
            factor,
            rescale: 1.0,
            regularisation: 1.0,
            margin: goal.tolerance.min(WIDEST_MARGIN),
            margin_cost: 0.0,
            regularisation_cost: 0.0,
            shear_headroom: f32::MAX.sqrt().into(),
            sin_friction: 0.0,
            before_refit: 0,
            lower: 0.0,
            iterations: 0,
            upper: f64::INFINITY,
            goal,
        }
    }

    /// The search that goes on with refitted moduli, whose step size has to be found anew.
    pub fn refitted(self) -> Self {
        Self {
            lower: self.lower,
            iterations: self.iterations,
            before_refit: self.iterations,
            ..Self::new(self.factor, self.goal)
        }
    }

    /// The estimate of FS: F, plus what the margins and the regularisation cost, plus a share of
    /// the rest of the gap to the upper estimate.
    pub fn estimate(&self) -> f64 {
        let gap = (self.upper - self.factor).clamp(0.0, self.goal.tolerance * self.factor);
        let margin_cost = (self.margin_cost + self.regularisation_cost).min(gap);
        let weight = UPPER_WEIGHT + FRICTIONAL_WEIGHT * self.sin_friction;
        (self.factor + margin_cost + weight * (gap - margin_cost)).max(self.lower)
    }

    /// Sets the controls of a lane's next iteration.
    pub fn write_controls<V: Vector>(&self, controls: &mut Controls<V>, lane: usize) {
        let set = |control: &mut V, value: f64| control.lanes_mut()[lane] = value as f32;
        set(&mut controls.factor, self.factor);
        set(&mut controls.rescale, self.rescale);
        set(&mut controls.regularisation, self.regularisation);
        set(&mut controls.margin, self.margin);
        set(&mut controls.shear_headroom, self.shear_headroom);
    }

    /// Whether the bracket is within the plain tolerance, though a closer one may be wanted.
    pub fn is_nearly_over(&self) -> bool {
        self.width() <= self.goal.tolerance
    }

    /// Takes in an iteration's readings, and says if the search is over.
    pub fn update(&mut self, readings: Readings<f64>) -> Option<Status> {
        let gap = readings.duality_gap + self.arching_share() * readings.arching;
        self.iterations += 1;
        if !readings.excess_work.is_finite() {
            self.rescale = 1.0;
            return Some(Status::NotConverged);
        }
        self.lower = self.lower.max(readings.bound());

        // A Newton step to the F at which s does the same work on u as the load: the mechanism
        // then neither grows nor dies away. If nothing yields, F is simply too low.
        let yields = readings.work_rate_by_log_factor > 0.0;
        let newton_step = if yields {
            -readings.excess_work / readings.work_rate_by_log_factor
        } else {
            f64::INFINITY
        };
        self.factor *= 1.0 + newton_step.clamp(-LONGEST_NEWTON_STEP, LONGEST_NEWTON_STEP);
        self.upper = if newton_step.abs() < LONGEST_NEWTON_STEP {
            self.factor * (1.0 + gap.max(0.0) / readings.work_rate_by_log_factor)
        } else {
            f64::INFINITY
        };
        let as_factor = |work: f64| {
            if yields { self.factor * work / readings.work_rate_by_log_factor } else { 0.0 }
        };
        [self.margin_cost, self.regularisation_cost] =
            [readings.margin_work, readings.regularisation_work].map(as_factor);
        if yields && readings.shear_work > 0.0 {
            self.shear_headroom = SHEAR_HEADROOM * readings.shear_work / readings.shear_flow;
            self.sin_friction =
                (1.0 - readings.work_rate_by_log_factor / readings.shear_work).max(0.0).sqrt();
        }
        self.narrow_margins();
        self.rescale = if yields && self.iterations.is_multiple_of(RESCALE_PERIOD) {
            self.better_step(readings.squared_flow / readings.work_rate_by_log_factor)
        } else {
            1.0
        };
        if yields && self.iterations.is_multiple_of(REGULARISATION_PERIOD) {
            self.adjust_regularisation();
        }
        let verdict = self.verdict(newton_step.abs());
        if verdict.is_some() {
            // An idle lane goes on iterating, and must not be rescaled until it overflows.
            self.rescale = 1.0;
        }
        verdict
    }

    fn arching_share(&self) -> f64 {
        if self.wanted_width(self.lower) < ARCHING_WIDTH { 1.0 } else { ARCHING_SHARE }
    }

    /// A change of the margins unsettles the iteration, so they only ever fall, and seldom.
    fn narrow_margins(&mut self) {
        // The bound itself stays at zero for as long as any link is past a hard limit.
        let allowed =
            MARGINS_SHARE * self.wanted_width(self.factor - self.margin_cost) * self.factor;
        let keeps_bracket_open = self.margin_cost > allowed.max((self.upper - self.factor) / 4.0);
        if keeps_bracket_open && self.iterations.is_multiple_of(MARGIN_PERIOD) {
            self.margin *= (allowed / self.margin_cost).clamp(0.25, 0.7);
        }
    }

    /// More regularisation lets the bound through sooner, but at a lower F. A change unsettles the
    /// iteration, so it is made only for the sake of what now holds the bracket open.
    fn adjust_regularisation(&mut self) {
        let width = self.wanted_width(self.factor.max(self.lower));
        let usable = (width - ROUNDING_GUARD).max(width / 4.0);
        let allowed = REGULARISATION_SHARE * usable * self.factor.max(SMALL_FACTOR);
        let room = allowed / self.regularisation_cost;
        let costs_too_much =
            room < 0.8 && self.regularisation_cost > (self.upper - self.lower) / 10.0;
        let would_help = room > 1.3 && self.lower_gap() > allowed;
        if costs_too_much || would_help {
            let [least, most] = REGULARISATION_RANGE;
            self.regularisation = (self.regularisation * room.clamp(0.5, 2.0)).clamp(least, most);
        }
    }

    /// A long step spreads the stress fast, which lowers the upper estimate. A short one brings
    /// it into balance fast, which raises the lower bound and lets a small, weak spot show.
    fn better_step(&self, flow_ratio: f64) -> f64 {
        if self.iterations - self.before_refit <= SETTLING_ITERATIONS || self.upper.is_infinite() {
            return (SETTLED_FLOW_RATIO / flow_ratio).clamp(0.5, 2.0).sqrt();
        }
        let least = 1e-5 * self.factor;
        let imbalance = (self.upper - self.factor - self.margin_cost - self.regularisation_cost)
            .max(least)
            / self.lower_gap().max(least);
        imbalance.sqrt().sqrt().sqrt().min(LARGEST_FLOW_RATIO / flow_ratio).clamp(0.75, 1.33)
    }

    /// The width wanted of a bracket that starts at `lower`, as a share of F.
    fn wanted_width(&self, lower: f64) -> f64 {
        let Goal { tolerance, tightening, iteration_ceiling, .. } = self.goal;
        if self.iterations >= iteration_ceiling.min(TIGHTENING_ITERATIONS)
            || tightening == Tightening::Never
        {
            tolerance
        } else if lower < 1.0 && self.upper > 1.0 {
            tolerance / 16.0
        } else if tightening == Tightening::Always || (self.factor - 1.0).abs() < NEAR_ONE {
            tolerance / 4.0
        } else {
            tolerance
        }
    }

    /// What iteration can still close of the gap between the bound and F.
    fn lower_gap(&self) -> f64 {
        self.factor * (1.0 - ROUNDING_GUARD) - self.lower
    }

    /// The width of the bracket, as a share of F.
    fn width(&self) -> f64 {
        (self.upper - self.lower).abs() / self.factor.max(SMALL_FACTOR)
    }

    fn verdict(&self, newton_step: f64) -> Option<Status> {
        let width = self.width() + newton_step;
        let out_of_time = self.iterations >= self.goal.iteration_ceiling;
        if self.goal.safe_above.is_some_and(|limit| self.lower > limit) {
            Some(Status::Screened)
        } else if width <= self.wanted_width(self.lower)
            || self.upper < LEAST_FACTOR
            || self.factor < LEAST_FACTOR / 20.0
        {
            Some(Status::Converged)
        } else {
            out_of_time.then_some(Status::NotConverged)
        }
    }
}
