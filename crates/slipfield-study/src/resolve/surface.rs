//! The slip surface that slices are to analyse, or to search for.

use slipfield_lem::{Surface, Target};

use crate::Problem;
use crate::spec::{Search, SurfaceSpec};

impl SurfaceSpec {
    pub(super) fn resolve(&self) -> Result<Target, Problem> {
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
