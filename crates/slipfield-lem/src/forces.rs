//! Finds the known forces on each slice.

use slipfield_slope::geometry::between;
use slipfield_slope::{External, Point, PorePressure, Slope, Water};

use crate::Soil;
use crate::mass::Mass;
use crate::nonlinear::{NonlinearBase, Shape};
use crate::slice::{Passive, Slice};
use crate::supports::Supports;
use crate::thrust::Thrust;

/// A step in the ground under this share of a slice's width is only rounding.
const LEAST_STEP: f64 = 1e-6;
/// The first tangent to an envelope is taken at no less than this share of the total overburden.
const LEAST_START: f64 = 0.05;

/// The slices of a mass, from its upper end to its lower.
#[derive(Default)]
pub struct Loaded {
    pub slices: Vec<Slice>,
    /// The bases whose strength depends on the solution.
    pub nonlinear_bases: Vec<NonlinearBase>,
}

/// What acts on a mass besides its weight.
#[derive(Clone, Copy)]
pub struct Actions<'a> {
    pub water: Option<&'a Water>,
    pub external: &'a External,
    pub supports: &'a Supports<'a>,
}

pub fn load(
    slope: &Slope,
    mass: &Mass,
    soil: &impl Soil,
    Actions { water, external, supports }: Actions,
    pivot: Point,
    Loaded { slices, nonlinear_bases }: &mut Loaded,
) {
    let conditions = &slope.conditions;
    let direction = mass.direction;
    let last = mass.bases.len() - 1;

    let mut columns = mass.columns.iter().peekable();
    slices.clear();
    nonlinear_bases.clear();
    for (index, (base, &tops)) in mass.bases.iter().zip(&mass.tops).enumerate() {
        let [left, right] = base.ends;
        let width = right[0] - left[0];
        let x = (left[0] + right[0]) / 2.0;
        let y = (left[1] + right[1]) / 2.0;
        let mut overburden = 0.0;
        let mut first_moment = 0.0;
        while let Some(column) = columns.next_if(|column| column.slice == index) {
            let [bottom, top] = [column.ends[0][1], column.ends[1][1]];
            let gain = water.map_or(0.0, |water| soil.saturated_weight_gain(water, column));
            let weight = (soil.unit_weight(column) + gain) * (top - bottom);
            overburden += weight;
            first_moment += weight * ((top + bottom) / 2.0 - y);
        }
        let shaking = direction * external.seismic.horizontal * width;
        let mut thrust = Thrust { force: shaking * overburden, moment: -shaking * first_moment, y };
        let mut down = overburden * width * (1.0 + external.seismic.vertical);
        let loads = mass.loads_on(index, external);
        let weights = loads.clone().filter(|load| load.is_only_weight());
        down += weights.map(|load| load.downward_at(x)).sum::<f64>() * width;

        let unit_weight = water.map_or(0.0, |water| water.unit_weight);
        // The level of the water against an open end, on the left and on the right.
        let mut at_ends = [f64::NEG_INFINITY; 2];
        if let Some(water) = water {
            // Water presses on the ground, on any step up from the neighbour's, and in a crack at an end.
            let level = water.free_level(x);
            down += unit_weight * width * (level - (tops[0] + tops[1]) / 2.0).max(0.0);
            let [before, after] = mass.feet_of_steps(index);
            at_ends = [level; 2];
            let is_stepped = (tops[0] - before).max(tops[1] - after) > LEAST_STEP * width;
            if water.plain_table().is_none() || level > before.min(after) || is_stepped {
                // An end that comes out on a vertical face has air beside it, and no pores.
                let is_buried = |[x, y]: Point, outward: f64| {
                    slope.surface().elevation(x + outward * LEAST_STEP * width)
                        > y + 1e3 * LEAST_STEP * width
                };
                let feet = [
                    (left, index == 0 && is_buried(left, -1.0)),
                    (right, index == last && is_buried(right, 1.0)),
                ];
                at_ends =
                    thrust.add_slice(water, base.material, feet, [before, tops[0], tops[1], after]);
            }
        }
        if let Some(crack) = conditions.crack.filter(|crack| {
            crack.water_unit_weight > 0.0 && index == if direction > 0.0 { 0 } else { last }
        }) {
            let side = usize::from(direction < 0.0);
            let wall = if direction > 0.0 { [left[1], tops[0]] } else { [tops[1], right[1]] };
            if at_ends[side] < tops[side] {
                thrust.add_water(at_ends[side], -unit_weight, wall);
                thrust.add_water(tops[side], crack.water_unit_weight, wall);
            }
        }

        let fall = direction * (left[1] - right[1]);
        let length = (width * width + fall * fall).sqrt();
        let sin = fall / length;
        let cos = width / length;
        let forward = direction * thrust.force;
        let mut strength = soil.strength(base);
        strength.cohesion += water.map_or(0.0, |water| soil.suction_cohesion(water, base));
        let pore_pressure = PorePressure::new(water, base.material, strength.ru)
            .at([x, y], overburden)
            + soil.extra_pore_pressure(base);
        // A slice is too large to copy cheaply, so it is finished where it lies.
        slices.push(Slice {
            sin,
            cos,
            length,
            middle: [direction * (x - pivot[0]), y - pivot[1]],
            driving_force: down * sin + forward * cos,
            normal_force: down * cos - forward * sin,
            moment: direction * thrust.moment,
            passive: Passive::default(),
            pore_force: pore_pressure * length,
            strength,
            material: base.material,
        });
        let slice = &mut slices[index];
        add_other_loads(slice, external, mass, index);
        if let Some(envelope) = soil.envelope(base) {
            let pond =
                water.map_or(0.0, |water| water.pond_pressure([x, (tops[0] + tops[1]) / 2.0]));
            let unloaded = overburden + pond - pore_pressure;
            if envelope.is_consolidated {
                let borne = loads.clone().map(|load| load.consolidated * load.downward_at(x));
                slice.strength.cohesion +=
                    soil.consolidated_strength(base, (unloaded + borne.sum::<f64>()).max(0.0));
            }
            slice.strength.cohesion *= envelope.anisotropy.map_or(1.0, |own| own.share(sin, cos));
            let shape =
                envelope.curve.map(Shape::Curve).or(envelope.tensile_strength.map(Shape::CutOff));
            let shape = shape.or(envelope.tan_dilation.map(|_| Shape::Straight));
            let place = mass.place_from_top(index);
            // Pore pressure may lift a base at first sight, and yet leave it shut in the end.
            let surcharge: f64 = loads.map(|load| load.downward_at(x)).sum();
            let start = (unloaded + surcharge).max(LEAST_START * overburden);
            nonlinear_bases.extend(shape.map(|shape| {
                NonlinearBase::new(place, slice, shape, envelope.tan_dilation, start)
            }));
        }
    }
    supports.add_forces(mass, slices);
    if direction < 0.0 {
        slices.reverse();
    }
}

/// Adds the loads that are not plain weights, on a slice's top and on any step up to it.
#[inline]
fn add_other_loads(slice: &mut Slice, external: &External, mass: &Mass, index: usize) {
    for load in mass.loads_on(index, external).filter(|load| !load.is_only_weight()) {
        let middle = between(mass.bases[index].ends[0], mass.bases[index].ends[1], 0.5);
        for piece in mass.outline(index) {
            let (force, moment) = load.resultant(piece, middle);
            slice.add(force, moment, mass.direction, false);
        }
    }
}
