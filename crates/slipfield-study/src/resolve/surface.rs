//! The slip surface that slices are to analyse, or to search for.

use slipfield_settings::slices::{Scope, Surface, Target};
use slipfield_slope::Slope;

use crate::Problem;
use crate::spec::{Coordinate, Search, SurfaceSpec};

impl SurfaceSpec {
    pub(super) fn resolve(&self, slope: &Slope) -> Result<(Target, Scope), Problem> {
        let follows_base = self.follow_base.unwrap_or(self.polyline.is_none());
        let target = self.target()?;
        if follows_base && self.polyline.is_some() {
            return Err(Problem::new(&["follow_base"], "this applies only to circles"));
        }
        let limit = |key: &str, range: Option<[Coordinate; 2]>| {
            let Some([from, to]) = range.map(|range| range.map(|x| x.0)) else { return Ok(None) };
            let [left, right] = slope.sides();
            let range = [from.min(to), from.max(to)];
            if matches!(target, Target::Given(_)) {
                Err(Problem::new(&[key], "this applies only to a \"search\""))
            } else if range[1] < left || range[0] > right {
                let cause =
                    format!("this lies outside the section, which runs from x = {left} to {right}");
                Err(Problem::new(&[key], cause))
            } else {
                Ok(Some(range))
            }
        };
        let scope = Scope {
            entry: limit("entry", self.entry)?,
            exit: limit("exit", self.exit)?,
            follows_base,
            ..Scope::default()
        };
        Ok((target, scope))
    }

    fn target(&self) -> Result<Target, Problem> {
        match (&self.circle, &self.polyline, self.search) {
            (None, ..) if self.x.is_some() => {
                Err(Problem::new(&["x"], "this applies only to a \"circle\""))
            }
            (Some(circle), None, None) => {
                let [from, to] = circle
                    .x
                    .or(self.x)
                    .map_or([f64::NEG_INFINITY, f64::INFINITY], |x| x.map(|x| x.0));
                let centre = circle.centre.map(|coordinate| coordinate.0);
                Ok(Target::Given(Surface::Circle {
                    centre,
                    radius: circle.radius.0,
                    span: [from.min(to), from.max(to)],
                    floor: None,
                }))
            }
            (None, Some(line), None) => {
                Ok(Target::Given(Surface::Polyline(line.resolve(&["polyline"])?)))
            }
            (None, None, None | Some(Search::Circular)) => Ok(Target::CircularSearch),
            (None, None, Some(Search::NonCircular)) => Ok(Target::NonCircularSearch),
            _ => Err(Problem::new(&[], "give only one of \"circle\", \"polyline\" and \"search\"")),
        }
    }
}
