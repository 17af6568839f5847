//! The line in plan that the points of a surveyed section lie on.

use slipfield_slope::Point;

use crate::findings::Findings;

/// Points may stray from their line by this share of its length without a warning.
const STRAIGHT: f64 = 0.02;

/// The line in plan from the first of some points to the one furthest from it.
pub struct PlanLine {
    first: Point,
    /// The vector from the first point to the other end.
    pub span: Point,
    /// The greatest distance of a point from the line.
    pub stray: f64,
}

impl PlanLine {
    pub fn through(plans: impl Iterator<Item = Point> + Clone) -> Self {
        let first = plans.clone().next().unwrap_or_default();
        let steps = plans.map(|plan| [plan[0] - first[0], plan[1] - first[1]]);
        let span = steps.clone().max_by(|a, b| size(*a).total_cmp(&size(*b))).unwrap_or_default();
        let strays = steps.map(|to| (span[0] * to[1] - span[1] * to[0]).abs() / size(span));
        Self { first, span, stray: strays.fold(0.0, f64::max) }
    }

    pub fn is_straight(&self) -> bool {
        self.stray <= STRAIGHT * size(self.span)
    }

    /// A point's distance along the line from the first point.
    pub fn along(&self, plan: Point) -> f64 {
        (self.span[0] * (plan[0] - self.first[0]) + self.span[1] * (plan[1] - self.first[1]))
            / size(self.span)
    }

    pub fn report(&self, findings: &mut Findings) {
        let Self { first: [east, north], span, .. } = self;
        let section = format!("{east},{north},{:.3},{:.3}", east + span[0], north + span[1]);
        findings.note(
            "The section",
            format!("x is measured along {section}, which `soundings --section` takes"),
        );
    }
}

/// A vector's length, kept above zero so that it can be a divisor.
fn size(step: Point) -> f64 {
    step[0].hypot(step[1]).max(f64::MIN_POSITIVE)
}
