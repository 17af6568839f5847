//! The keys of three dimensions, and what is refused there.

use slipfield_field::Generator;
use slipfield_notes::{Code, Note};
use slipfield_settings::elements::{Criterion, Method};
use slipfield_slope::{CurveKind, Extrusion, Property};

use super::{Analysis, Material, SlopeCase};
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

/// Bricks have Mohr-Coulomb soil, and the collapse solver.
pub fn check_abilities(spec: &Spec, section: &SlopeCase) -> Result<(), Problem> {
    if spec.slope.as_ref().is_none_or(|slope| slope.length.is_none()) {
        return Ok(());
    }
    let conditions = &section.slope.conditions;
    let solver = if let Analysis::Elements(analysis) = &section.analysis {
        Some(analysis.settings.method)
    } else {
        None
    };
    let has_limited_zones = section.slope.zones.iter().any(|zone| zone.z.is_some());
    let wishes: [(&[&str], &str, bool); 7] = [
        (&["analysis", "method"], "a method of slices", solver.is_none()),
        (&["analysis", "solver"], "the viscoplastic solver", solver == Some(Method::Viscoplastic)),
        (&["analysis", "minimum_depth"], "a minimum depth", conditions.minimum_depth > 0.0),
        (
            &["slope", "reinforcement"],
            "reinforcement",
            !conditions.external.reinforcement.is_empty(),
        ),
        (&["slope", "piles"], "a row of piles", !conditions.external.piles.is_empty()),
        (&["slope", "tension_crack"], "a tension crack", conditions.crack.is_some()),
        (
            &["slope", "water", "seepage"],
            "seepage past a zone of limited length",
            conditions.seepage.is_some() && has_limited_zones,
        ),
    ];
    let refuse = |path: &[&str], what: &str| {
        Problem::new(
            path,
            format!(
                "{what} is not supported in three dimensions; do without it, or without slope.length"
            ),
        )
    };
    if let Some((path, what, _)) = wishes.into_iter().find(|wish| wish.2) {
        return Err(refuse(path, what));
    }
    let of_material = |material: &Material| {
        let (key, what) = unsupported(material, conditions.seepage.is_some())?;
        let is_shared = key == "field" && !material.has_own_field;
        let path = ["materials", &material.name, key];
        Some(refuse(&path[if is_shared { 2 } else { 0 }..], what))
    };
    section.materials.iter().find_map(of_material).map_or(Ok(()), Err)
}

/// The key of the first such thing in a material, and what it is.
fn unsupported(material: &Material, has_seepage: bool) -> Option<(&'static str, &'static str)> {
    let field = material.random_field();
    let wishes = [
        ("tension_cutoff", "a tension cut-off", material.model.tensile_strength.is_some()),
        (
            "observations",
            "conditioning on observations",
            field.is_some_and(|field| field.observations.is_some()),
        ),
        (
            "field",
            "the exact generator",
            field.is_some_and(|field| field.generator == Generator::Exact),
        ),
        (
            "permeability",
            "a random field of permeability",
            has_seepage && field.is_some() && material.varying.contains(&Property::Permeability),
        ),
    ];
    match material.criterion() {
        Criterion::MohrCoulomb => {
            wishes.into_iter().find(|wish| wish.2).map(|(key, what, _)| (key, what))
        }
        Criterion::Curved(CurveKind::Power) => Some(("power_curve", "a curved envelope")),
        Criterion::Curved(CurveKind::HoekBrown) => Some(("hoek_brown", "a curved envelope")),
        Criterion::Anisotropic => Some(("anisotropy", "anisotropic strength")),
        Criterion::Rigid => Some(("rigid", "a rigid material")),
        Criterion::Fluid => {
            material.states_strength.then_some(("cohesion", "soil with no strength"))
        }
    }
}
