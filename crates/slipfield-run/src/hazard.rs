//! A sweep's fragility curve, integrated over how likely each of its levels is.

use std::collections::BTreeMap;

use serde_json::{Map, Value};
use slipfield_model::warnings;
use slipfield_notes::{Code, Error, Note, Noted};
use slipfield_reliability::{Fragility, FragilityPoint, probability_of, reliability_index};
use slipfield_report::table::{percent, probability};
use slipfield_study::{self as study, Case, Problem};

use crate::summary::Estimated;
use crate::{Hazard, HazardLevel, PointSummary, Summary};

/// The integral is over a standard normal, from minus this to this, in so many steps to a unit.
const REACH: i32 = 9;
const STEPS: i32 = 500;
/// A doubt is worth a warning if it is over this share of pf.
const NOTABLE: f64 = 0.1;

/// The points of one fragility curve, each with its level, from the lowest.
type Curve = Vec<(f64, usize)>;

/// Refuses a sweep that gives its hazard no curve.
pub fn check(cases: &[Case]) -> Result<(), Error> {
    curves(cases).map(drop)
}

/// Adds each curve whose levels all have a pf.
pub fn conclude(summary: &mut Summary, cases: &[Case]) {
    let curves = curves(cases).unwrap_or_default();
    let of_curve = |curve: &Curve| {
        let case = &cases[curve[0].1];
        let hazard = case.hazard.as_ref()?;
        let parameters = if curves.len() > 1 { others(case, &hazard.path) } else { Map::new() };
        let mut found = integrate(hazard, curve, &summary.points)?;
        found.note(warnings::of_survival_at_every_value(case, &hazard.path));
        Some(Hazard { parameters, ..found })
    };
    let mut found: Vec<Hazard> = curves.iter().filter_map(of_curve).collect();
    if curves.len() == 1 {
        summary.hazard = found.pop();
    }
    summary.hazards = found;
}

fn others(case: &Case, path: &str) -> Map<String, Value> {
    let mut others = case.parameters.clone();
    others.shift_remove(path);
    others
}

/// If no level comes twice there is one curve, along which other values may change too. Otherwise
/// there is one for each combination of the others.
fn curves(cases: &[Case]) -> Result<Vec<Curve>, Error> {
    let refuse = |case: &Case, cause: &str| {
        Error::from(case.error(Problem::new(&["hazard", "path"], cause)))
    };
    let mut all = Curve::new();
    let mut apart = BTreeMap::<String, Curve>::new();
    for (point, case) in cases.iter().enumerate() {
        let Some(hazard) = &case.hazard else { continue };
        let Some(level) = case.parameters.get(&hazard.path).and_then(Value::as_f64) else {
            let cause = format!(
                "the sweep must give {} a number at every point; sweep it, or remove \"hazard\"",
                hazard.path
            );
            return Err(refuse(case, &cause));
        };
        all.push((level, point));
        apart
            .entry(Value::from(others(case, &hazard.path)).to_string())
            .or_default()
            .push((level, point));
    }
    let sorted = |mut curve: Curve| {
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        curve
    };
    let is_whole =
        |curve: &Curve| curve.len() > 1 && curve.windows(2).all(|pair| pair[0].0 < pair[1].0);
    let all = sorted(all);
    if is_whole(&all) {
        return Ok(vec![all]);
    }
    let mut curves: Vec<Curve> = apart.into_values().map(sorted).collect();
    curves.sort_by_key(|curve| curve[0].1);
    match curves.iter().find(|curve| !is_whole(curve)) {
        Some(curve) => Err(refuse(
            &cases[curve[0].1],
            "each combination of the other swept values needs two or more levels of this, with none repeated",
        )),
        None => Ok(curves),
    }
}

/// A thin slice of the hazard.
struct Slice {
    level: f64,
    chance: f64,
    /// Whether it is past the ends of the hazard's table.
    is_assumed: bool,
}

fn slices(hazard: &study::Hazard) -> Vec<Slice> {
    let slice = |step: i32| {
        let z = (f64::from(step) + 0.5) / f64::from(STEPS);
        let half = 0.5 / f64::from(STEPS);
        let chance = probability_of(z.abs() - half) - probability_of(z.abs() + half);
        Slice { level: hazard.level_at(z), chance, is_assumed: hazard.is_assumed_at(z) }
    };
    (-REACH * STEPS..REACH * STEPS).map(slice).collect()
}

fn integrate(hazard: &study::Hazard, curve: &Curve, points: &[PointSummary]) -> Option<Hazard> {
    let points: Vec<&PointSummary> =
        curve.iter().map(|&(_, point)| points.get(point)).collect::<Option<_>>()?;
    let readings = |pf: fn(&PointSummary) -> Option<Estimated>| {
        let reading = |(&(level, _), point): (&(f64, usize), &&PointSummary)| {
            pf(point).map(|(pf, interval)| FragilityPoint {
                level,
                pf,
                interval,
                can_vanish: point.pf_prior.is_some(),
            })
        };
        curve.iter().zip(&points).map(reading).collect::<Option<Vec<_>>>()
    };
    let slices = slices(hazard);
    let on_mesh = Integral::new(readings(PointSummary::on_mesh)?, &slices);
    let best = Integral::new(readings(PointSummary::headline)?, &slices);
    let refined = Some(&best).filter(|_| points.iter().all(|point| point.pf_refined.is_some()));
    let level = |(k, &(value, point)): (usize, &(f64, usize))| HazardLevel {
        value,
        point,
        exceedance: slices
            .iter()
            .filter(|slice| slice.level > value)
            .map(|slice| slice.chance)
            .sum::<f64>()
            + 0.0,
        share: best.share(|slice| !best.is_outside(slice) && best.nearest(slice.level) == k),
    };
    Some(
        Hazard {
            path: hazard.path.clone(),
            parameters: Map::new(),
            pf: best.total[1],
            pf_low: best.total[0],
            pf_high: best.total[2],
            beta: reliability_index(best.total[1]),
            pf_on_mesh: on_mesh.total[1],
            pf_on_mesh_low: on_mesh.total[0],
            pf_on_mesh_high: on_mesh.total[2],
            pf_refined: refined.map(|refined| refined.total[1]),
            pf_refined_low: refined.map(|refined| refined.total[0]),
            pf_refined_high: refined.map(|refined| refined.total[2]),
            beta_refined: refined.and_then(|refined| reliability_index(refined.total[1])),
            failure_levels: [0.1, 0.5, 0.9].map(|share| best.level_under(share)),
            share_outside: best.share(|slice| best.is_outside(slice)),
            expected_sliding_area: best.sliding_area(&points),
            levels: curve.iter().enumerate().map(level).collect(),
            ..Hazard::default()
        }
        .noting(best.warnings()),
    )
}

/// One fragility curve over one hazard.
struct Integral<'a> {
    readings: Vec<FragilityPoint>,
    fragility: Fragility,
    /// Each with what it adds to the low end of pf, to its estimate, and to its high end.
    parts: Vec<(&'a Slice, [f64; 3])>,
    total: [f64; 3],
}

impl<'a> Integral<'a> {
    fn new(readings: Vec<FragilityPoint>, slices: &'a [Slice]) -> Self {
        let fragility = Fragility::new(&readings);
        let part =
            |slice: &'a Slice| (slice, fragility.at(slice.level).map(|pf| pf * slice.chance));
        let parts: Vec<_> = slices.iter().map(part).collect();
        let total = [0, 1, 2].map(|end| parts.iter().map(|part| part.1[end]).sum::<f64>().min(1.0));
        Self { readings, fragility, parts, total }
    }

    fn is_outside(&self, slice: &Slice) -> bool {
        !(self.readings[0].level..=self.readings[self.readings.len() - 1].level)
            .contains(&slice.level)
    }

    fn nearest(&self, level: f64) -> usize {
        let k = self.fragility.stretch(level);
        k + usize::from(2.0 * level > self.readings[k].level + self.readings[k + 1].level)
    }

    fn sum(&self, end: usize, counts: impl Fn(&Slice) -> bool) -> f64 {
        self.parts.iter().filter(|part| counts(part.0)).fold(0.0, |sum, part| sum + part.1[end])
    }

    fn share(&self, counts: impl Fn(&Slice) -> bool) -> f64 {
        self.sum(1, counts) / self.total[1]
    }

    fn level_under(&self, share: f64) -> f64 {
        let mut left = share * self.total[1];
        let reached = self.parts.iter().find(|part| {
            left -= part.1[1];
            left <= 0.0
        });
        reached.map_or(self.readings[0].level, |part| part.0.level)
    }

    /// A failure's area is straight between the levels that had any, and level past them.
    fn sliding_area(&self, points: &[&PointSummary]) -> Option<f64> {
        let known = self.readings.iter().zip(points);
        let known: Vec<[f64; 2]> =
            known.filter_map(|(own, point)| Some([own.level, point.failure_area?])).collect();
        let area = |level: f64| {
            let next = known.partition_point(|own| own[0] < level);
            let [from, a] = *known.get(next.saturating_sub(1))?;
            let [to, b] = known[next.min(known.len() - 1)];
            Some(if to > from { a + (b - a) * (level - from) / (to - from) } else { a })
        };
        self.parts.iter().map(|(slice, part)| Some(part[1] * area(slice.level)?)).sum()
    }

    fn warnings(&self) -> Vec<Note> {
        let pf = self.total[1];
        let mut warnings = Vec::new();
        let first = self.readings[0].level;
        let last = self.readings[self.readings.len() - 1].level;
        for (side, end, sign) in [("under", first, -1.0), ("over", last, 1.0)] {
            let is_past = |slice: &Slice| sign * (slice.level - end) > 0.0;
            let share = self.share(is_past);
            let most = self.sum(2, is_past);
            if share > NOTABLE || most > pf {
                warnings.push(Code::HazardLevels.warning(format!(
                    "{} of this pf comes from levels {side} {end}, outside the sweep, and they could add up to {}; widen the sweep.",
                    percent(share), probability(most)
                )));
            }
        }
        let assumed = self.share(|slice| slice.is_assumed);
        if assumed > NOTABLE {
            warnings.push(Code::HazardLevels.warning(format!(
                "{} of this pf comes from past the ends of the table of exceedance; add rows.",
                percent(assumed)
            )));
        }
        let is_unseen = |slice: &Slice| self.readings[self.nearest(slice.level)].pf == 0.0;
        if self.share(is_unseen) > NOTABLE || self.sum(2, is_unseen) > pf {
            warnings.push(Code::HazardLevels.warning("No failure was seen at some levels that are likely enough to matter, so pf there is only bounded; use importance sampling, or more realisations."));
        }
        let bent = |side: usize| {
            self.parts
                .iter()
                .map(|(slice, _)| slice.chance * self.fragility.if_curved(slice.level)[side])
                .sum::<f64>()
        };
        let seen = self.readings.iter().filter(|own| reliability_index(own.pf).is_some()).count();
        let from_zero = self.share(|slice| self.fragility.rises_from_zero(slice.level));
        if seen < 3
            || from_zero > NOTABLE
            || (0..2).any(|side| (bent(side) - pf).abs() > NOTABLE * pf)
        {
            warnings.push(Code::HazardLevels.warning(format!(
                "The levels are too far apart to follow the curve's bend; add some near {:.3}.",
                self.level_under(0.5)
            )));
        }
        warnings
    }
}
