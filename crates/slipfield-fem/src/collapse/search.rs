//! One lane's search for F: what to try next, how large a step to take, and when to stop.

use super::readings::Readings;
use crate::{Settings, Status};

/// Covers what `f32` rounding leaves of the balance.
pub const ROUNDING_GUARD: f64 = 5e-5;
/// The most that F changes in one iteration, as a share of itself.
const LONGEST_STRIDE: f64 = 0.15;
/// The step size changes every so many iterations.
const RESCALE_PERIOD: u32 = 5;
/// Until then the step size follows the flow's size; afterwards it evens the two gaps.
const SETTLING_ITERATIONS: u32 = 20;
/// Where the estimate lies between the work balance and the upper estimate. The balance alone is
/// a little low until the stress has spread.
const UPPER_WEIGHT: f64 = 0.12;
/// A factor of safety this near to one is sought four times as closely, since it decides failure.
const NEAR_ONE: f64 = 0.03;
/// Iterations after which the plain tolerance is accepted in place of a closer one.
const PATIENCE: u32 = 600;
/// Below this the slope has no strength to speak of, such as sand with a vertical face.
const LEAST_FACTOR: f64 = 0.02;
/// Below this the tolerance is a share of this, not of F.
const SMALL_FACTOR: f64 = 0.25;

/// The most flow to a unit of stress. Much beyond it, `f32` loses the stress in their sum.
const LARGEST_FLOW_RATIO: f64 = 100.0;
/// On a thin skin of sand the regularisation alone can hold the bracket open. So it is halved this
/// often, while the bound has caught up with F, down to this share.
const REGULARISATION_PERIOD: u32 = 200;
const LEAST_REGULARISATION: f64 = 1.0 / 16.0;

/// The links' margins start at the tolerance, up to this. They are looked at this often, and may cost
/// this share of the bracket that is wanted.
const WIDEST_MARGIN: f64 = 0.02;
const MARGIN_PERIOD: u32 = 20;
const MARGINS_SHARE: f64 = 0.4;

/// A slope's factor of safety is about five times its strength over the weight of its height.
const STABILITY_NUMBER: f64 = 5.0;
/// A rough task ends after so many times the mean soil's iterations, but not before this many.
const ROUGH_PATIENCE: u32 = 2;
const LEAST_ROUGH_ITERATIONS: u32 = 100;

/// Where a closer tolerance is sought.
#[derive(Clone, Copy, PartialEq)]
pub enum Closeness {
    /// For a result on which no verdict rests.
    Nowhere,
    /// Where it decides failure.
    NearOne,
    /// For a result that is shown alone.
    Everywhere,
}

impl Closeness {
    /// That of the mean soil.
    pub fn for_the_mean(settings: &Settings) -> Self {
        if settings.mean_is_rough { Self::Nowhere } else { Self::Everywhere }
    }
}

/// When a search may end.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The widest bracket, as a share of F.
    pub tolerance: f64,
    /// Where it is narrower.
    pub closeness: Closeness,
    /// When to give up.
    pub iteration_ceiling: u32,
    /// A lower bound that is enough.
    pub safe_above: Option<f64>,
}

impl Goal {
    /// For a realisation that is solved in full.
    pub fn new(settings: &Settings) -> Self {
        Self {
            tolerance: settings.tolerance,
            closeness: Closeness::NearOne,
            iteration_ceiling: settings.iteration_ceiling,
            safe_above: None,
        }
    }

    /// For a rough task, where the mean soil took so many iterations.
    pub fn rough(self, of_the_mean: u32) -> Self {
        let patience = (ROUGH_PATIENCE * of_the_mean).max(LEAST_ROUGH_ITERATIONS);
        Self {
            closeness: Closeness::Nowhere,
            iteration_ceiling: self.iteration_ceiling.min(patience),
            ..self
        }
    }
}

/// The state of one lane's search.
#[derive(Clone, Copy)]
pub struct Search {
    /// F for the next iteration.
    pub factor: f64,
    /// The change of step size for the next iteration.
    pub rescale: f64,
    /// The share of the operator's regularisation to hold back.
    pub regularisation: f64,
    /// For the links.
    pub margin: f64,
    /// What their margins take off F.
    held_back: f64,
    /// The best bound so far.
    pub lower: f64,
    /// How many have been taken in.
    pub iterations: u32,
    upper: f64,
    goal: Goal,
}

impl Readings<f64> {
    /// The lower bound that this iteration proves.
    pub fn bound(&self) -> f64 {
        if self.excess_work.is_finite() {
            self.squared_bound.max(0.0).sqrt() * (1.0 - ROUNDING_GUARD)
        } else {
            0.0
        }
    }
}

impl Search {
    /// A guess at F, from a strength in the solver's units.
    pub fn first_factor(typical_strength: f32) -> f64 {
        STABILITY_NUMBER * f64::from(typical_strength)
    }

    /// It starts at this F.
    pub fn new(factor: f64, goal: Goal) -> Self {
        Self {
            factor,
            rescale: 1.0,
            regularisation: 1.0,
            margin: goal.tolerance.min(WIDEST_MARGIN),
            held_back: 0.0,
            lower: 0.0,
            iterations: 0,
            upper: f64::INFINITY,
            goal,
        }
    }

    /// Of the factor of safety.
    pub fn estimate(&self) -> f64 {
        let gap = (self.upper - self.factor).clamp(0.0, self.goal.tolerance * self.factor);
        let held_back = self.held_back.min(gap);
        (self.factor + held_back + UPPER_WEIGHT * (gap - held_back)).max(self.lower)
    }

    /// Takes in an iteration's readings, and says if the search is over.
    pub fn update(&mut self, readings: Readings<f64>) -> Option<Status> {
        self.iterations += 1;
        if !readings.excess_work.is_finite() {
            self.rescale = 1.0;
            return Some(Status::NotConverged);
        }
        self.lower = self.lower.max(readings.bound());

        // A Newton step to the F at which s does the same work on u as the load: the mechanism
        // then neither grows nor dies away. If nothing yields, F is simply too low.
        let yields = readings.weakening > 0.0;
        let stride =
            if yields { -readings.excess_work / readings.weakening } else { f64::INFINITY };
        self.factor *= 1.0 + stride.clamp(-LONGEST_STRIDE, LONGEST_STRIDE);
        self.upper = if stride.abs() < LONGEST_STRIDE {
            self.factor * (1.0 + readings.duality_gap.max(0.0) / readings.weakening)
        } else {
            f64::INFINITY
        };
        self.held_back =
            if yields { self.factor * readings.held_back / readings.weakening } else { 0.0 };
        self.ease_margins();
        self.rescale = if yields && self.iterations.is_multiple_of(RESCALE_PERIOD) {
            self.better_step(readings.squared_flow / readings.weakening)
        } else {
            1.0
        };
        if self.iterations.is_multiple_of(REGULARISATION_PERIOD)
            && self.factor - self.lower < (self.upper - self.factor) / 4.0
        {
            self.regularisation = (self.regularisation / 2.0).max(LEAST_REGULARISATION);
        }
        let verdict = self.verdict(stride.abs());
        if verdict.is_some() {
            // An idle lane goes on iterating, and must not be rescaled until it overflows.
            self.rescale = 1.0;
        }
        verdict
    }

    /// A change of the margins unsettles the iteration, so they only ever fall, and seldom.
    fn ease_margins(&mut self) {
        // The bound itself stays at zero for as long as any link is past a hard limit.
        let allowed = MARGINS_SHARE * self.wanted_width(self.factor - self.held_back) * self.factor;
        let is_the_hindrance = self.held_back > allowed.max((self.upper - self.factor) / 4.0);
        if is_the_hindrance && self.iterations.is_multiple_of(MARGIN_PERIOD) {
            self.margin *= (allowed / self.held_back).clamp(0.25, 0.7);
        }
    }

    /// A long step spreads the stress fast, which lowers the upper estimate. A short one brings
    /// it into balance fast, which raises the lower bound and lets a small, weak spot show.
    fn better_step(&self, flow_ratio: f64) -> f64 {
        if self.iterations <= SETTLING_ITERATIONS || self.upper.is_infinite() {
            return (1.0 / flow_ratio).clamp(0.5, 2.0).sqrt();
        }
        let least = 1e-5 * self.factor;
        let imbalance = (self.upper - self.factor - self.held_back).max(least)
            / (self.factor - self.lower).max(least);
        imbalance.sqrt().sqrt().sqrt().min(LARGEST_FLOW_RATIO / flow_ratio).clamp(0.75, 1.33)
    }

    /// Of a bracket that starts at `lower`, as a share of F.
    fn wanted_width(&self, lower: f64) -> f64 {
        let Goal { tolerance, closeness, iteration_ceiling, .. } = self.goal;
        if self.iterations >= iteration_ceiling.min(PATIENCE) || closeness == Closeness::Nowhere {
            tolerance
        } else if lower < 1.0 && self.upper > 1.0 {
            tolerance / 16.0
        } else if closeness == Closeness::Everywhere || (self.factor - 1.0).abs() < NEAR_ONE {
            tolerance / 4.0
        } else {
            tolerance
        }
    }

    fn verdict(&self, stride: f64) -> Option<Status> {
        let width = (self.upper - self.lower).abs() / self.factor.max(SMALL_FACTOR) + stride;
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
