//! The keys of three dimensions.

use slipfield_notes::{Code, Note};
use slipfield_slope::Extrusion;

use crate::Problem;
use crate::spec::{Coordinate, EndName, EndsSpec, Scale, SlopeSpec, Spec};

/// The length over the slope's height.
const LENGTH_RANGE: std::ops::RangeInclusive<f64> = 0.01..=1e4;
/// A zone or a load that is shorter than this share of the height would make a sliver of a slab.
const SHORTEST_SPAN: f64 = 0.01;

const SMOOTH_BY_DEFAULT: &str = "The ends are smooth, as they are for a piece of a longer slope. If rock or a wall holds them, set slope.ends to \"rough\".";

impl SlopeSpec {
    /// None in plane strain.
    pub(super) fn extrusion(&self, height: f64) -> Result<Option<Extrusion>, Problem> {
        let Some(length) = self.length.map(|length| length.0) else { return Ok(None) };
        if !LENGTH_RANGE.contains(&(length / height)) {
            let (least, most) = LENGTH_RANGE.into_inner();
            let cause = format!(
                "the length must be within the limits of {least} and {most} times the slope's height"
            );
            return Err(Problem::new(&["slope", "length"], cause));
        }
        let ends = match self.ends.unwrap_or(EndsSpec::Both(EndName::Smooth)) {
            EndsSpec::Both(end) => [end; 2],
            EndsSpec::Each(ends) => ends,
        };
        Ok(Some(Extrusion { length, rough_ends: ends.map(|end| end == EndName::Rough) }))
    }

    /// The `z` of an entry of one of its lists, in order, and cut off by the ends.
    pub(super) fn span(
        &self,
        z: Option<[Coordinate; 2]>,
        height: f64,
        (list, index): (&str, usize),
    ) -> Result<Option<[f64; 2]>, Problem> {
        let Some([a, b]) = z.map(|ends| ends.map(|end| end.0)) else { return Ok(None) };
        let refuse = |cause: String| Problem::new(&[list, &index.to_string(), "z"], cause);
        let length = self
            .length
            .ok_or_else(|| {
                refuse(
                    "this needs slope.length; in plane strain everything runs the whole length"
                        .into(),
                )
            })?
            .0;
        let [from, to] = [a.min(b).max(0.0), a.max(b).min(length)];
        if to - from < SHORTEST_SPAN * height {
            return Err(refuse(format!(
                "this must cover at least {:.3} of the slope, which runs from z = 0 to {length}",
                SHORTEST_SPAN * height
            )));
        }
        Ok(Some([from, to]).filter(|&span| span != [0.0, length]))
    }
}

/// Keys that do nothing in plane strain may stay, so that `slope.length` alone can be swept.
pub fn notes(spec: &Spec) -> Option<Note> {
    let slope = spec.slope.as_ref()?;
    if slope.length.is_some() {
        return slope.ends.is_none().then(|| Note::assumption(SMOOTH_BY_DEFAULT));
    }
    let fields =
        spec.materials.values().filter_map(|material| material.field.as_ref()).chain(&spec.field);
    let mut scales = fields.filter_map(|field| field.theta.or(field.theta_over_height));
    let idle = [
        ("slope.ends", slope.ends.is_some()),
        ("analysis.element_length", spec.analysis.element_length.is_some()),
        (
            "a third value of theta (a decimal comma would make one)",
            scales.any(|scale| matches!(scale, Scale::Solid(_))),
        ),
    ];
    let idle: Vec<&str> = idle.into_iter().filter(|key| key.1).map(|key| key.0).collect();
    (!idle.is_empty()).then(|| {
        Code::UnusedKey.warning(format!(
            "Without slope.length the analysis is in plane strain, which has no use for {}.",
            idle.join(" or ")
        ))
    })
}
