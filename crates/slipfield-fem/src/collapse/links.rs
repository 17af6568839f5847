//! The supports' part of an iteration. A link's trial force splits as a trial stress does, but its yield
//! surface is only an interval.
//!
//! A limit that F does not divide, such as an active force's or a bar's in compression, admits no error
//! at all. So while iterating each is drawn in by a margin, which leaves room for the bound.

use slipfield_collapse::{Controls, Readings, TINY};
use slipfield_lanes::Vector;

use super::{Iterate, Quadrilaterals};
use crate::supports::{Action, Link, LinkState};
use crate::system::System;

/// A link reaches its limit when it has moved by this share of an element's width times the strain at
/// which the soil yields. That converged fastest on nails, sheets, anchors and piles alike.
const TRAVEL: f32 = 0.2;
/// A link's least typical force, against the soil's strength, so that one which holds nothing
/// leaves no node loose.
const LEAST_FORCE: f32 = 1e-4;

/// One link's elastic constants.
pub struct Spring {
    pub stiffness: f32,
    /// The size of the forces that the link will carry, of which its margins are a share.
    typical_force: f32,
}

/// The springs that suit the mean soil, whose typical strength is given.
pub fn springs(system: &System, strength: f32) -> Vec<Spring> {
    let capacities: Vec<[f32; 2]> = system.capacities(&system.means[0]).collect();
    let height = (system.grid.height / system.length_unit) as f32;

    let spring = |(link, attainable): (&Link, f32)| {
        let arm = if link.role.action() == Action::Moment { height / 4.0 } else { 1.0 };
        // No force matters much more than the soil's strength over the slope's height does.
        let typical_force = attainable.min(strength * height * arm);
        let stiffness = (typical_force / strength).max(LEAST_FORCE) * arm / (TRAVEL * link.size);
        Spring { stiffness, typical_force }
    };
    system.supports.links.iter().zip(system.supports.attainable(&capacities)).map(spring).collect()
}

/// One link in one lane at collapse, in the solver's units.
#[derive(Clone, Copy)]
pub struct LinkFlow {
    pub force: f64,
    /// The rate of plastic slip.
    pub slip: f64,
    /// The share of its limit that the margin holds the link to.
    pub allowed: f64,
}

impl LinkFlow {
    pub fn work(&self) -> f64 {
        (self.force * self.slip).max(0.0)
    }
}

/// One link's limits at the present F.
struct Interval<V> {
    limits: [V; 2],
    margins: [V; 2],
}

impl<V: Vector> Interval<V> {
    #[inline(always)]
    fn new(link: &Link, spring: &Spring, [low, high]: [V; 2], controls: Controls<V>) -> Self {
        let zero = low.splat(0.0);
        let typical = low.splat(spring.typical_force);
        let mut interval = if link.is_passive {
            Self { limits: [low / controls.factor, high / controls.factor], margins: [zero; 2] }
        } else {
            let margins = [low.min(typical) * controls.margin, high.min(typical) * controls.margin];
            Self { limits: [low, high], margins }
        };
        if link.role.action() == Action::Tension {
            interval.margins[0] = interval.limits[1].min(typical) * controls.margin;
        }
        interval
    }

    #[inline(always)]
    fn return_mapping(&self, trial: V) -> V {
        trial.max(self.margins[0] - self.limits[0]).min(self.limits[1] - self.margins[1])
    }
}

/// A link's `forces` are its trial force, and the force that the velocity would cause in its spring.
impl Quadrilaterals {
    #[inline(always)]
    pub(super) fn subtract_link_forces<V: Vector>(
        &self,
        capacities: &[[V; 2]],
        forces: &[[V; 2]],
        controls: Controls<V>,
        residual: &mut [[V; 2]],
    ) {
        for (index, (link, spring)) in
            self.system.supports.links.iter().zip(&self.springs).enumerate()
        {
            let [trial, elastic] = forces[index];
            let force =
                Interval::new(link, spring, capacities[index], controls).return_mapping(trial);
            let opposed = (trial - force - elastic) * controls.rescale - force;
            for &(node, [x, y]) in &link.terms {
                let sum = &mut residual[node as usize];
                *sum = [sum[0].plus(x, opposed), sum[1].plus(y, opposed)];
            }
        }
    }

    #[inline(always)]
    pub(super) fn advance_links<V: Vector>(
        &self,
        capacities: &[[V; 2]],
        forces: &mut [[V; 2]],
        controls: Controls<V>,
        correction: &[[V; 2]],
        readings: &mut Readings<V>,
    ) {
        let zero = controls.factor.splat(0.0);
        let most = controls.factor.splat(f32::MAX);
        for (index, (link, spring)) in
            self.system.supports.links.iter().zip(&self.springs).enumerate()
        {
            let mut stretch = zero;
            for &(node, [x, y]) in &link.terms {
                let [u, v] = correction[node as usize];
                stretch = stretch.plus(x, u).plus(y, v);
            }
            let [trial, elastic] = forces[index];
            let capacity = capacities[index];
            let interval = Interval::new(link, spring, capacity, controls);
            let force = interval.return_mapping(trial);
            let flow = (trial - force) * controls.rescale;
            let elastic = (elastic * controls.rescale).plus(spring.stiffness, stretch);
            let balanced = force + (elastic - flow);
            let trial = (force + flow).plus(controls.relaxation, elastic - flow);
            forces[index] = [trial, elastic];

            let force = interval.return_mapping(trial);
            let compliance = 1.0 / spring.stiffness;
            let flow = trial - force;
            let limit = balanced.if_positive(capacity[1], capacity[0]);
            let size = balanced.max(zero - balanced);
            let safety = if link.is_passive {
                let factor = (limit / size.max(zero.splat(TINY))).min(zero.splat(1e18));
                readings.work_rate_by_log_factor =
                    readings.work_rate_by_log_factor.plus(compliance, force * flow);
                factor * factor
            } else {
                (size - limit).if_positive(zero, most)
            };
            // A link that is far from its limit could do any work. A few times its force stands for that.
            let reach = zero.splat(spring.typical_force).plus(2.0, force.max(zero - force));
            let [low, high] = [interval.limits[0].min(reach), interval.limits[1].min(reach)];
            let greatest = (high * elastic).max(zero - low * elastic);
            let margin_work = (interval.margins[1] * flow).max(zero - interval.margins[0] * flow);
            readings.squared_bound = readings.squared_bound.min(safety);
            readings.excess_work =
                readings.excess_work.plus(compliance, (balanced - force) * elastic);
            readings.duality_gap =
                readings.duality_gap.plus(compliance, greatest - force * elastic);
            readings.margin_work = readings.margin_work.plus(compliance, margin_work);
        }
    }

    pub(super) fn links_of_lane<V: Vector>(
        &self,
        iterate: &Iterate<V>,
        lane: usize,
    ) -> Vec<LinkFlow> {
        let controls = iterate.controls;
        let capacities = &iterate.workspace.capacity;
        let (_, forces) = self.split_internal(&iterate.variables.internal);
        let mut found = Vec::with_capacity(forces.len());
        controls.factor.compile(
            #[inline(always)]
            || {
                for (index, (link, spring)) in
                    self.system.supports.links.iter().zip(&self.springs).enumerate()
                {
                    let interval = Interval::new(link, spring, capacities[index], controls);
                    let trial = forces[index][0];
                    let force = interval.return_mapping(trial);
                    let side = usize::from(force.lanes()[lane] > 0.0);
                    let allowed = force.splat(1.0)
                        - interval.margins[side] / interval.limits[side].max(force.splat(TINY));
                    let slip = (trial - force).times(1.0 / spring.stiffness);
                    let [force, slip, allowed] =
                        [force, slip, allowed].map(|value| f64::from(value.lanes()[lane]));
                    found.push(LinkFlow { force, slip, allowed });
                }
            },
        );
        found
    }
}

/// The links in the slope's own unit of stress, given the plastic work `in_soil`.
pub fn states(system: &System, links: &[LinkFlow], in_soil: f64) -> Vec<LinkState> {
    let total = in_soil + links.iter().map(LinkFlow::work).sum::<f64>();
    let state = |link: &LinkFlow| LinkState {
        force: link.force * f64::from(system.stress_unit),
        work: link.work() / total,
        allowed: link.allowed,
    };
    links.iter().map(state).collect()
}
