//! A typed line, checked to run one way.

use slipfield_slope::{Point, Polyline, PolylineError};

use crate::Problem;
use crate::spec::Line;

impl Line {
    fn points(&self) -> Vec<Point> {
        self.0.iter().map(|point| point.map(|coordinate| coordinate.0)).collect()
    }

    pub(super) fn resolve(&self, path: &[&str]) -> Result<Polyline, Problem> {
        Polyline::new(&self.points()).map_err(|error| match error {
            PolylineError::DoublesBack(index) => {
                Problem::new(&[&index.to_string()], error).under(path)
            }
            PolylineError::NoWidth => Problem::new(path, error),
        })
    }
}
