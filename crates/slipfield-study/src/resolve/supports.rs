//! Reinforcement and piles, checked to lie in the ground.

use slipfield_notes::Code;
use slipfield_slope::geometry::{between, distance, distance_to_segment, meeting};
use slipfield_slope::{Bond, Magnitude, Pile, Point, Reinforcement, Slope};

use super::magnitudes::{GREATEST, Magnitudes};
use crate::Problem;
use crate::spec::{
    ActionName, BondSpec, Coordinate, PileSpec, PullName, Quantity, ReinforcementSpec,
};

/// A support may stand out of the soil by this share of the slope's height, as rounding leaves it.
const SLACK: f64 = 2e-3;
/// An end is at the surface if it is within this share of the line's length of it.
const AT_THE_SURFACE: f64 = 0.1;
/// The greatest friction angle of an interface, in degrees.
const STEEPEST_INTERFACE: f64 = 85.0;
/// With less of a gap between them, against their diameter, Ito and Matsui's force grows without limit.
const LEAST_GAP: f64 = 0.1;
/// They tested gaps from about this up.
const USUAL_GAP: f64 = 1.0;

impl ReinforcementSpec {
    pub(crate) fn is_an_anchor(&self) -> bool {
        self.free_length.is_some_and(|length| length > 0.0)
    }
    pub(super) fn resolve(
        &self,
        number: usize,
        slope: &Slope,
        magnitudes: &mut Magnitudes,
    ) -> Result<Reinforcement, Problem> {
        let index = number.to_string();
        let refuse = |key: &str, cause: &str| Problem::new(&["reinforcement", &index, key], cause);
        let line = buried(self.line, slope, &format!("slope.reinforcement.{number}"), magnitudes);
        let line = line.map_err(|cause| refuse("line", &cause))?;
        let free_length =
            (self.free_length.unwrap_or(0.0) - distance(point(self.line[0]), line[0])).max(0.0);
        if free_length >= distance(line[0], line[1]) - SLACK * slope.height() {
            return Err(refuse("free_length", "this leaves no bonded length in the ground"));
        }
        magnitudes.group.clone_from(&self.group);
        let mut read = |keys: &[&str],
                        typed: Option<&Quantity>,
                        magnitude: fn(usize) -> Magnitude| {
            let most = if keys.contains(&"friction_angle") { STEEPEST_INTERFACE } else { GREATEST };
            let path = [&["reinforcement", &index], keys].concat();
            typed.map(|typed| magnitudes.read(typed, magnitude(number), most, &path)).transpose()
        };
        let strength =
            read(&["strength"], Some(&self.strength), Magnitude::Strength)?.unwrap_or(0.0);
        let typed_rate =
            if let Some(BondSpec::Rate(rate)) = &self.bond { Some(rate) } else { None };
        let rate = read(&["bond"], typed_rate, Magnitude::Bond)?;
        let is_a_tie = self.bond.is_none() && self.interface.is_none();
        let head_rate = read(&["head_bond"], self.head_bond.as_ref(), Magnitude::HeadBond)?;
        let bond = match (rate, &self.interface) {
            (_, Some(_)) if self.bond.is_some() => {
                return Err(refuse("interface", "give \"bond\" or \"interface\", not both"));
            }
            (None, _) if head_rate.is_some() => {
                return Err(refuse("head_bond", "this needs a \"bond\" beside it"));
            }
            (None, None) if is_a_tie => Bond::Even { rate: 0.0, head_rate },
            (None, None) => Bond::Perfect,
            (Some(rate), None) => Bond::Even { rate, head_rate },
            (_, Some(own)) => Bond::Interface {
                adhesion: read(
                    &["interface", "adhesion"],
                    own.adhesion.as_ref(),
                    Magnitude::Adhesion,
                )?
                .unwrap_or(0.0),
                friction_angle: read(
                    &["interface", "friction_angle"],
                    own.friction_angle.as_ref(),
                    Magnitude::InterfaceFriction,
                )?
                .unwrap_or(0.0),
            },
        };
        let plate = read(&["plate"], self.plate.as_ref(), Magnitude::Plate)?;
        let end_plate = read(&["end_plate"], self.end_plate.as_ref(), Magnitude::EndPlate)?;
        if bond == Bond::Perfect && plate.or(end_plate).is_some() {
            magnitudes.notes.push(Code::UnusedKey.warning(format!("slope.reinforcement.{number} has an unlimited bond, so it has its strength all along and its plate changes nothing.")));
        }
        let is_an_anchor = self.is_an_anchor();
        let ends_differ =
            is_an_anchor || head_rate.is_some() || (bond != Bond::Perfect && plate != end_plate);
        if ends_differ && seems_reversed(line, slope) {
            magnitudes.notes.push(Code::Support.warning(format!("slope.reinforcement.{number} starts deep in the soil and ends at the ground. Its first point is taken as its head; if that is not meant, swap the two.")));
        }
        Ok(Reinforcement {
            line,
            spacing: self.spacing.map_or(1.0, |spacing| spacing.0),
            strength,
            bond,
            plates: [
                plate.unwrap_or(if is_an_anchor || is_a_tie { f64::INFINITY } else { 0.0 }),
                end_plate.unwrap_or(0.0),
            ],
            free_length,
            is_passive: self.action.map_or(!is_an_anchor, |action| action == ActionName::Passive),
            is_tangent: self.direction == Some(PullName::Tangent),
        })
    }
}

impl PileSpec {
    pub(super) fn resolve(
        &self,
        number: usize,
        slope: &Slope,
        magnitudes: &mut Magnitudes,
    ) -> Result<Pile, Problem> {
        let index = number.to_string();
        let refuse = |key: &str, cause: &str| Problem::new(&["piles", &index, key], cause);
        let line = buried(self.line, slope, &format!("slope.piles.{number}"), magnitudes);
        let [a, b] = line.map_err(|cause| refuse("line", &cause))?;
        if (a[1] - b[1]).abs() < (a[0] - b[0]).abs() {
            return Err(refuse(
                "line",
                "a pile must be steeper than 45 degrees; give a flatter member as \"reinforcement\"",
            ));
        }
        let spacing = self.spacing.map_or(1.0, |spacing| spacing.0);
        let diameter = self.diameter.map(|diameter| diameter.0);
        match diameter.map(|diameter| spacing / diameter - 1.0) {
            None if self.shear.is_none() => return Err(refuse("shear", "give a \"shear\", a \"diameter\" or both")),
            Some(_) if self.spacing.is_none() => return Err(refuse("spacing", "a \"diameter\" needs this beside it")),
            Some(gap) if gap < LEAST_GAP => {
                return Err(refuse("spacing", "the piles all but touch, so no soil flows between them; give a wall's \"shear\" in place of its \"diameter\""));
            }
            Some(gap) if gap < USUAL_GAP && self.shear.is_none() => magnitudes.notes.push(Code::Support.warning(format!(
                "slope.piles.{number} are under two diameters apart, where Ito and Matsui's force may be far more than a pile can bear; give their \"shear\" and \"moment\" too."
            ))),
            _ => {}
        }
        magnitudes.group.clone_from(&self.group);
        let mut read = |key: &str, typed: &Option<Quantity>, magnitude: Magnitude| {
            typed.as_ref().map_or(Ok(f64::INFINITY), |typed| {
                magnitudes.read(typed, magnitude, GREATEST, &["piles", &index, key])
            })
        };
        Ok(Pile {
            line: if a[1] > b[1] { [a, b] } else { [b, a] },
            spacing,
            shear: read("shear", &self.shear, Magnitude::Shear(number))?,
            moment: read("moment", &self.moment, Magnitude::Moment(number))?,
            diameter,
            is_passive: self.action != Some(ActionName::Active),
        })
    }
}

fn point(typed: [Coordinate; 2]) -> Point {
    typed.map(|coordinate| coordinate.0)
}

/// Whether the far end is at the ground and the head is not.
fn seems_reversed(line: [Point; 2], slope: &Slope) -> bool {
    let reach = AT_THE_SURFACE * distance(line[0], line[1]);
    let [head, end] = line.map(|point| slope.surface().distance_near(point, reach).is_some());
    end && !head
}

/// The part of a line that is in the soil. If that is not all of it, a note says so.
fn buried(
    typed: [[Coordinate; 2]; 2],
    slope: &Slope,
    name: &str,
    magnitudes: &mut Magnitudes,
) -> Result<[Point; 2], String> {
    let line = typed.map(point);
    let slack = SLACK * slope.height();
    let length = distance(line[0], line[1]);
    let ground = slope.surface().points();
    if length <= slack {
        return Err("the support has no length".into());
    }
    let ring: Vec<Point> = ground
        .iter()
        .chain(slope.base_line().points().iter().rev())
        .chain(ground.first())
        .copied()
        .collect();
    let outline = || ring.windows(2).map(|pair| [pair[0], pair[1]]);
    let mut cuts: Vec<f64> =
        outline().filter_map(|side| Some(meeting(line, side)?[0].clamp(0.0, 1.0))).collect();
    cuts.extend([0.0, 1.0]);
    cuts.sort_by(f64::total_cmp);
    let is_in_soil = |share: f64| {
        let point = between(line[0], line[1], share);
        slope.material_at(point).is_some()
            || outline().any(|side| distance_to_segment(point, side) < slack)
    };
    let mut parts: Vec<[f64; 2]> = Vec::new();
    for pair in cuts
        .windows(2)
        .filter(|pair| [pair[0], (pair[0] + pair[1]) / 2.0, pair[1]].into_iter().all(is_in_soil))
    {
        match parts.last_mut() {
            Some(last) if last[1] == pair[0] => last[1] = pair[1],
            _ => parts.push([pair[0], pair[1]]),
        }
    }
    parts.retain(|part| (part[1] - part[0]) * length > slack);
    match parts[..] {
        [] => Err("the support is outside the ground".into()),
        [[0.0, 1.0]] => Ok(line),
        [part] => {
            let [from, to] = part.map(|share| between(line[0], line[1], share));
            magnitudes.clipped.push(format!(
                "{name} from ({:.2}, {:.2}) to ({:.2}, {:.2})",
                from[0], from[1], to[0], to[1]
            ));
            Ok([from, to])
        }
        _ => {
            Err("the support leaves the ground and enters it again; give each part by itself"
                .into())
        }
    }
}
