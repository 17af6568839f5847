//! Loads, checked against the ground. Each becomes one or more strips of pressure.

use slipfield_slope::{LoadDirection, Magnitude, Point, Slope, Surcharge};

use super::magnitudes::{GREATEST, Magnitudes};
use crate::Problem;
use crate::spec::{Extent, LoadDirectionName, LoadSpec, Pressure};

/// A force on a line would punch through any soil, so it is spread over this share of the slope's height.
const LINE_WIDTH: f64 = 0.1;
/// Beside a step or a side it narrows, so as to stay in its place, but only to this share of that width.
const NARROWEST: f64 = 0.25;
/// A load may miss a vertical face by this share of the height.
const SLACK: f64 = 2e-3;

/// A range of x, and on a vertical face a range of y, each in the order typed.
type Place = ([f64; 2], Option<[f64; 2]>);

impl LoadSpec {
    pub(super) fn resolve(
        &self,
        number: usize,
        slope: &Slope,
        magnitudes: &mut Magnitudes,
    ) -> Result<Vec<Surcharge>, Problem> {
        let index = number.to_string();
        let problem = |key: &str, cause: String| Problem::new(&["loads", &index, key], cause);
        magnitudes.is_permanent = self.permanent == Some(true);
        let mut read = |key: &str, typed| {
            magnitudes.read(typed, Magnitude::Load(number), GREATEST, &["loads", &index, key])
        };
        let direction = self.direction().map_err(|cause| problem("direction", cause.into()))?;
        let (x, face) = self.place(slope).map_err(|(key, cause)| problem(key, cause))?;
        let [from, to] = face.unwrap_or(x);
        let is_line = matches!(self.y.unwrap_or(self.x), Extent::At(_));
        let mut pressure = match (&self.pressure, &self.force) {
            (None, Some(force)) => [read("force", force)? / (to - from).abs(); 2],
            (Some(_), None) if is_line => {
                return Err(problem(
                    "pressure",
                    "a pressure needs a range to act on; give a line load's \"force\"".into(),
                ));
            }
            (Some(Pressure::Even(pressure)), None) => [read("pressure", pressure)?; 2],
            (Some(Pressure::Linear(ends)), None) => ends.map(|pressure| pressure.0),
            _ => return Err(problem("pressure", "give one of \"pressure\" and \"force\"".into())),
        };
        if let Some(factor) = &self.factor {
            let factor = read("factor", factor)?;
            pressure = pressure.map(|pressure| pressure * factor);
        }
        if x[0] > x[1] {
            pressure.reverse();
        }
        let x = [x[0].min(x[1]), x[0].max(x[1])];
        let whole = Surcharge {
            x,
            face,
            pressure,
            direction,
            number,
            is_line,
            consolidated: self.consolidated.unwrap_or(0.0),
            z: None,
        };
        let is_inside = |[foot, _]: &[Point; 2]| {
            direction == LoadDirection::Normal && x[0] < foot[0] && foot[0] < x[1]
        };
        let on_face = |[a, b]: [Point; 2]| Surcharge {
            x: [a[0]; 2],
            face: Some([a[1], b[1]]),
            pressure: [whole.pressure_at(a[0]); 2],
            ..whole
        };
        Ok([whole]
            .into_iter()
            .chain(faces(slope).into_iter().filter(is_inside).map(on_face))
            .collect())
    }

    fn direction(&self) -> Result<LoadDirection, &'static str> {
        match (self.direction, self.angle) {
            (Some(_), Some(_)) => Err("give \"direction\" or \"angle\", not both"),
            (Some(LoadDirectionName::Normal), _) if self.force.is_some() => {
                Err("a force takes an \"angle\"; only a pressure can follow the ground")
            }
            (Some(LoadDirectionName::Normal), _) => Ok(LoadDirection::Normal),
            (_, None | Some(0.0)) => Ok(LoadDirection::Vertical),
            (_, Some(angle)) => {
                let (sin, cos) = angle.to_radians().sin_cos();
                Ok(LoadDirection::Inclined([sin, -cos]))
            }
        }
    }

    /// Where the load stands, or else the key that is at fault, and why.
    fn place(&self, slope: &Slope) -> Result<Place, (&'static str, String)> {
        let [left, right] = slope.sides();
        let slack = SLACK * slope.height();
        let width = LINE_WIDTH * slope.height();
        let no_width = || {
            ("x", format!("the load has no width on the ground, which runs from {left} to {right}"))
        };
        match (self.x, self.y) {
            (Extent::Range(x), None) => {
                let [from, to] = x.map(|x| x.0);
                let has_width = from.min(to).max(left) < from.max(to).min(right);
                has_width.then_some(([from, to], None)).ok_or_else(no_width)
            }
            (Extent::Range(_), Some(_)) => {
                Err(("y", "this applies only to a vertical face, at one x".into()))
            }
            (Extent::At(x), None) if !(left..=right).contains(&x.0) => Err(no_width()),
            (Extent::At(x), None) => {
                // At a step it stands on the upper side.
                let is_before = |[a, b]: &[Point; 2]| a[0] < x.0 || (a[0] == x.0 && a[1] < b[1]);
                let (before, after): (Vec<_>, Vec<_>) =
                    faces(slope).into_iter().partition(is_before);
                let room = [
                    before.last().map_or(left, |face| face[0][0]),
                    after.first().map_or(right, |face| face[0][0]),
                ];
                Ok((strip(x.0, room, width).ok_or_else(no_width)?, None))
            }
            (Extent::At(x), Some(y)) => {
                let [from, to] = match y {
                    Extent::Range(y) => y.map(|y| y.0),
                    Extent::At(y) => [y.0; 2],
                };
                let holds = |[a, b]: &[Point; 2]| {
                    let room = a[1].min(b[1]) - slack..=a[1].max(b[1]) + slack;
                    (a[0] - x.0).abs() <= slack && room.contains(&from) && room.contains(&to)
                };
                let off_face = || {
                    (
                        "y",
                        format!(
                            "the ground has no vertical face here, at x = {}; elsewhere leave \"y\" out",
                            x.0
                        ),
                    )
                };
                let [a, b] = faces(slope).into_iter().find(holds).ok_or_else(off_face)?;
                let range = match y {
                    Extent::Range(_) => (from != to).then_some([from, to]),
                    Extent::At(_) => strip(from, [a[1].min(b[1]), a[1].max(b[1])], width),
                };
                Ok(([a[0]; 2], Some(range.ok_or_else(no_width)?)))
            }
        }
    }
}

/// The vertical faces of the ground, each whole and in the ground's own order.
fn faces(slope: &Slope) -> Vec<[Point; 2]> {
    let upright =
        slope.surface().points().chunk_by(|a, b| a[0] == b[0]).filter(|run| run.len() > 1);
    upright.map(|run| [run[0], run[run.len() - 1]]).collect()
}

/// About a place, within some room.
fn strip(middle: f64, [from, to]: [f64; 2], width: f64) -> Option<[f64; 2]> {
    let half = (middle - from).min(to - middle).clamp(NARROWEST * width / 2.0, width / 2.0);
    let middle = middle.min(to - half).max(from + half);
    (from < to).then(|| [(middle - half).max(from), (middle + half).min(to)])
}
