//! The plane that a section is drawn in: that of x and y, or a vertical one.

use slipfield_slope::Point;

use super::shapes::Spatial;
use crate::findings::Findings;
use crate::plan_line::PlanLine;

/// A line is level if its z varies by less than this share of the drawing's width.
const LEVEL: f64 = 1e-3;

pub enum Plane {
    /// The plane of x and y. The lines may be at different z, as drawing programs often leave them.
    Xy,
    /// A front or a side view, by the axis that runs across it.
    Upright(usize),
    /// A section along a line in plan.
    Along(PlanLine),
}

impl Plane {
    pub fn of<'a>(
        lines: impl Iterator<Item = &'a [Spatial]> + Clone,
        findings: &mut Findings,
    ) -> Result<Self, String> {
        let plan = PlanLine::through(lines.clone().flatten().map(|point| [point[0], point[1]]));
        let width = plan.span[0].hypot(plan.span[1]);
        let is_level = |line: &[Spatial]| {
            line.iter().all(|point| (point[2] - line[0][2]).abs() <= LEVEL * width)
        };
        if lines.clone().all(is_level) {
            return Ok(Self::Xy);
        } else if !plan.is_straight() {
            return Err("its lines vary in x, y and z, and lie in no upright plane; flatten the section, or name its layers with --layers".into());
        }
        if let Some(axis) = (0..2).find(|&axis| plan.span[1 - axis].abs() <= LEVEL * width) {
            findings.note(
                "The section",
                format!("it is read in the plane of {} and z", ["x", "y"][axis]),
            );
            return Ok(Self::Upright(axis));
        }
        plan.report(findings);
        Ok(Self::Along(plan))
    }

    pub fn project(&self, [x, y, z]: Spatial) -> Point {
        match self {
            Self::Xy => [x, y],
            Self::Upright(axis) => [[x, y][*axis], z],
            Self::Along(line) => [line.along([x, y]), z],
        }
    }
}
