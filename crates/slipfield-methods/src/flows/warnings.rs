//! Where a flow may not be the one that was meant, or harms the slope in a way that FS does not show.

use std::sync::Arc;

use slipfield_input::words::first_few;
use slipfield_notes::{Code, Note};
use slipfield_seepage::Flow;
use slipfield_slope::{Place, Property, Seepage, Series, SoilModel, Water};
use slipfield_study::{Problem, SlopeCase, unsaid_sides, verticals};

use super::turns;

pub const NOT_CONVERGED: Note = Code::FlowNotConverged.fixed("The flow did not converge, so its pressures are only the latest estimate; raise slope.water.seepage.iteration_ceiling, or widen the retention curves.");

/// A side that takes over this share of the outflow shapes the flow. Over the next, it decides FS.
const NOTABLE_LEAK: f64 = 0.01;
const LARGE_LEAK: f64 = 0.05;
/// An outflow under this share of the event's greatest is mostly rounding.
const TRICKLE: f64 = 0.01;
const SIDES: [&str; 2] = ["left", "right"];
/// Water shallower than this share of the slope's height is of no account.
const SHALLOW: f64 = 0.01;
/// So many missed times are named.
const MOST_NAMED: usize = 8;
/// Uplift is looked for on so many verticals, and under at least this share of the slope's height.
const VERTICALS: u32 = 200;
const LEAST_COVER: f64 = 0.02;

/// `waters` are those of the flow's states.
pub fn of_flow(
    section: &SlopeCase,
    seepage: &Seepage,
    flow: &Flow,
    waters: &[Arc<Water>],
) -> Vec<Note> {
    let mut all = Vec::from_iter((!flow.is_converged).then_some(NOT_CONVERGED));
    all.extend((0..2).filter_map(|side| of_side(section, flow, side)));
    all.extend((0..seepage.heads.len()).filter_map(|head| of_head(section, seepage, head)));
    all.extend(of_uplift(section, waters));
    if !seepage.times.is_empty() {
        all.extend([of_units, of_storage].iter().filter_map(|check| check(section, seepage)));
        let of_times = [of_missed_turn, of_sudden_fall].iter().filter(|_| !seepage.is_whole_event);
        all.extend(of_times.filter_map(|check| check(seepage)));
    }
    all
}

/// The greatest share of the outflow that leaves by a side of which the study says nothing.
fn leak(section: &SlopeCase, flow: &Flow, side: usize) -> f64 {
    if !unsaid_sides(section)[side] {
        return 0.0;
    }
    let greatest = flow.states.iter().map(|state| state.outflow).fold(0.0, f64::max);
    let flowing = flow.states.iter().filter(|state| state.outflow > TRICKLE * greatest);
    flowing.map(|state| state.through_sides[side] / state.outflow).fold(0.0, f64::max)
}

/// Refuses a flow that rests on such a side.
pub fn check_sides(section: &SlopeCase, flow: &Flow) -> Result<(), Problem> {
    let Some(side) = (0..2).find(|&side| leak(section, flow, side) > LARGE_LEAK) else {
        return Ok(());
    };
    Err(Problem::new(
        &["sides", SIDES[side]],
        format!(
            "{:.0}% of the water would leave by this side, and nothing says what is there. Give it a head if the ground and its water go on; \"sealed\" if no water crosses it; or \"seeps\" if it is a face that drains freely, which gives the lowest pressures",
            100.0 * leak(section, flow, side)
        ),
    ))
}

fn of_side(section: &SlopeCase, flow: &Flow, side: usize) -> Option<Note> {
    let share = leak(section, flow, side);
    let name = SIDES[side];
    (share > NOTABLE_LEAK).then(|| {
        Code::FlowBoundary.warning(format!("{:.0}% of the water seeps out of the {name} side, which has no head, and that lowers the pressures. If the soil goes on there, give slope.water.seepage.sides.{name} a head or \"sealed\".", 100.0 * share))
    })
}

fn of_head(section: &SlopeCase, seepage: &Seepage, number: usize) -> Option<Note> {
    let slope = &section.slope;
    let head = &seepage.heads[number];
    let ground = slope.surface();
    let [left, right] = slope.sides();
    let level = head.level.highest();
    let name = section.groundwater.head_paths[number].join(".");
    let is_contained = |x: f64| {
        let is_sealed = seepage.sealed_ground.iter().any(|&[from, to]| from <= x && x <= to);
        !(left..=right).contains(&x)
            || seepage.has_pond_over(x)
            || is_sealed
            || ground.elevation(x) > level - SHALLOW * slope.height()
    };
    let nudge = 1e-6 * slope.height();
    match head.place {
        Place::Ground([from, to]) if ground.points_over([from.max(left), to.min(right)]).all(|point| point[1] > level) => {
            Some(Code::FlowBoundary.warning(format!("The level of {name} is under all of its ground, so no water stands there.")))
        }
        Place::Ground([from, to]) => [from - nudge, to + nudge].into_iter().find(|&x| !is_contained(x)).map(|x| {
            Code::FlowBoundary.warning(format!("The water of {name} ends at x = {x:.2}, where the ground is lower. It is taken as held there by a wall, and does not spill over."))
        }),
        Place::Side(_) if level < slope.base() => Some(Code::FlowBoundary.warning(format!("The head of {name} is under the base, so that side only seeps."))),
        Place::Side(side) if !is_contained([left + nudge, right - nudge][side]) => {
            Some(Code::FlowBoundary.warning(format!("The head of {name} is above the ground there, and no water stands on that ground; if some does, give it in levels.")))
        }
        _ => None,
    }
}

/// Soil without friction feels no pore pressure, so FS alone would not tell of this.
fn of_uplift(section: &SlopeCase, waters: &[Arc<Water>]) -> Option<Note> {
    let slope = &section.slope;
    let mut worst = (1.0, [0.0; 2]);
    for x in verticals(slope, VERTICALS) {
        let ground = slope.surface().elevation(x);
        let strata = slope.column(x);
        for water in waters {
            let pond = water.pond_pressure([x, ground]);
            let mut top = ground;
            let mut stress = slope.conditions.external.surcharge(x);
            for &(material, bottom) in &strata {
                let model = &section.materials[material].model;
                stress += (top - bottom)
                    * (model.mean(Property::UnitWeight)
                        + model.saturated_weight_gain(water, material, &[[x, top], [x, bottom]]));
                let ratio =
                    (water.unit_weight * water.submergence(material, [x, bottom]) - pond) / stress;
                if ratio > worst.0 && ground - bottom > LEAST_COVER * slope.height() {
                    worst = (ratio, [x, bottom]);
                }
                top = bottom;
            }
        }
    }
    let (ratio, [x, y]) = worst;
    (ratio > 1.0).then(|| Code::Heave.warning(format!("At x = {x:.2}, y = {y:.2} the pore pressure is {ratio:.2} times the weight of the soil above, which may heave or pipe. FS does not cover that.")))
}

/// A permeability per second with times in days would keep a flood out of the slope.
fn of_units(section: &SlopeCase, seepage: &Seepage) -> Option<Note> {
    let first = seepage.series().flat_map(Series::knots).fold(f64::INFINITY, f64::min);
    let last = section.slope.conditions.seepage.as_ref()?.times.last()?;
    let duration = last - first;
    let height = section.slope.height();
    let reach = |model: &SoilModel| {
        (model.mean(Property::Permeability) * height * duration
            / model.hydraulics.drainable_porosity)
            .sqrt()
    };
    let furthest =
        section.materials.iter().map(|material| reach(&material.model)).fold(0.0, f64::max);
    (duration > 0.0 && furthest < section.groundwater.element_size / 2.0).then(|| {
        Code::MixedUnits.warning(format!("By the last time, water can have moved only about {furthest:.2e} through any soil, which is less than the mesh shows. Check that times, rain and permeability share one unit of time."))
    })
}

/// Less rain does no harm, so only its peaks count.
fn of_missed_turn(seepage: &Seepage) -> Option<Note> {
    let levels = seepage.heads.iter().map(|head| (&head.level, true));
    let mut missed = Vec::new();
    for (series, falls_count) in levels.chain([(&seepage.rain, false)]) {
        let counted = turns::of(series).into_iter().filter(|turn| turn.is_peak || falls_count);
        missed.extend(
            counted.filter(|turn| !turn.is_seen(series, &seepage.times)).map(|turn| turn.time),
        );
    }
    missed.sort_by(f64::total_cmp);
    missed.dedup();
    first_few(missed, MOST_NAMED, ", ").map(|named| {
        Code::MissedTimes.warning(format!("The times miss the end of a boundary's peak or fall, where FS may be far lower; add {named} to slope.water.seepage.times."))
    })
}

fn of_sudden_fall(seepage: &Seepage) -> Option<Note> {
    let mut pieces = seepage.heads.iter().flat_map(|head| head.level.0.windows(2));
    let [time, _] = pieces.find(|pair| pair[0][0] == pair[1][0] && pair[1][1] < pair[0][1])?[0];
    Some(Code::MissedTimes.warning(format!(
        "A level falls at once at time {time}. The result for that time is from before the fall, and FS may be far lower just after it than at the next time; let the fall take as long as it would."
    )))
}

fn of_storage(section: &SlopeCase, seepage: &Seepage) -> Option<Note> {
    let falls = seepage
        .heads
        .iter()
        .any(|head| head.level.0.windows(2).any(|pair| pair[1][1] < pair[0][1]));
    let rigid = section
        .materials
        .iter()
        .find(|material| falls && material.model.hydraulics.specific_storage == 0.0)?;
    Some(Code::NoStorage.warning(format!(
        "\"{}\" has no specific_storage, so its pressures follow a falling level at once. In a clay they lag, and FS is lower.",
        rigid.name
    )))
}
