//! What a method cannot honour is refused by its key, and never ignored.

use slipfield_settings::elements::{Criterion, Method};
use slipfield_slope::geometry::between;
use slipfield_slope::{Bond, CurveKind, Pile, Property, StrengthModel, Undrained};

use super::envelope::{COMPRESSION, LEAST_EXPONENT};
use super::{Analysis, Material, SlopeCase};
use crate::Problem;

/// A pile's soils are looked up at so many places.
const SOUNDINGS: u32 = 200;

/// `is_sampled` is false for the estimators that choose their points.
pub fn check(section: &SlopeCase, is_sampled: bool) -> Result<(), Problem> {
    let external = &section.slope.conditions.external;
    let of_support = |list: &str, number: usize, key: &str, cause: &str| {
        Err(Problem::new(&["slope", list, &number.to_string(), key], cause))
    };
    if let Some(number) =
        external.piles.iter().position(|pile| flows_in_a_curved_soil(section, pile))
    {
        return of_support(
            "piles",
            number,
            "diameter",
            "Ito and Matsui's force is for cohesion and friction, and this pile is in a curved envelope; give its \"shear\"",
        );
    }
    let Analysis::Elements(analysis) = &section.analysis else {
        let cause = "this depends on a field away from the slip surface, so it needs an estimator that samples";
        let fields = || {
            section.materials.iter().filter(|material| material.set.field.is_some() && !is_sampled)
        };
        let sheet = external
            .reinforcement
            .iter()
            .position(|bar| matches!(bar.bond, Bond::Interface { .. }));
        if let Some(number) = sheet
            .filter(|_| fields().any(|material| material.varying.contains(&Property::UnitWeight)))
        {
            return of_support("reinforcement", number, "interface", cause);
        }
        let pile = external.piles.iter().position(|pile| pile.diameter.is_some());
        let pile = pile.filter(|_| fields().any(|material| !material.varying.is_empty()));
        return pile.map_or(Ok(()), |number| of_support("piles", number, "diameter", cause));
    };
    if analysis.settings.method == Method::Viscoplastic {
        return for_viscoplastic(section);
    }
    if let Some(number) = external.reinforcement.iter().position(|bar| bar.is_tangent) {
        return of_support(
            "reinforcement",
            number,
            "direction",
            "finite elements cannot bend a support along the slip; set \"axial\", or choose a method of slices",
        );
    }
    section.materials.iter().try_for_each(|material| {
        for_collapse(material).map_err(|problem| problem.under(&["materials", &material.name]))
    })
}

impl SlopeCase {
    /// The same slope by the finite elements that check its search; none if they cannot take it.
    pub fn by_elements(&self) -> Option<Self> {
        let analysis = Analysis::Elements(self.cross_check.clone()?);
        let mut section = Self { analysis, cross_check: None, ..self.clone() };
        section
            .slope
            .conditions
            .external
            .reinforcement
            .iter_mut()
            .for_each(|bar| bar.is_tangent = false);
        check(&section, true).and(section.check_shaking()).ok()?;
        Some(section)
    }

    /// Refuses an earthquake that its method cannot analyse. A job may add one that the study lacks.
    pub fn check_shaking(&self) -> Result<(), Problem> {
        let conditions = &self.slope.conditions;
        let is_by_elements = matches!(self.analysis, Analysis::Elements(_));
        let has_envelope =
            |material: &&Material| material.model.undrained.and_then(Undrained::envelope).is_some();
        match self.materials.iter().find(has_envelope) {
            Some(material)
                if is_by_elements
                    && conditions.shakes_undrained_soil(conditions.external.seismic) =>
            {
                Err(Problem::new(
                    &["materials", &material.name, "undrained"],
                    "this envelope acts in an earthquake, and finite elements cannot use it; choose a method of slices, or set slope.seismic.consolidated to true to take the soil as drained",
                ))
            }
            _ => Ok(()),
        }
    }
}

fn flows_in_a_curved_soil(section: &SlopeCase, pile: &Pile) -> bool {
    let places = (0..SOUNDINGS)
        .map(|k| between(pile.line[0], pile.line[1], (f64::from(k) + 0.5) / f64::from(SOUNDINGS)));
    let mut materials = places.filter_map(|place| section.slope.material_at(place));
    pile.diameter.is_some()
        && materials.any(|number| {
            matches!(section.materials[number].model.strength_model, StrengthModel::Curved(_))
        })
}

fn for_collapse(material: &Material) -> Result<(), Problem> {
    let model = &material.model;
    let refuse = |path: &[&str], cause: &str| {
        Err(Problem::new(path, format!("{cause}; choose a method of slices")))
    };
    match material.criterion() {
        Criterion::Curved(CurveKind::Power)
            if model.mean(Property::PowerExponent) < LEAST_EXPONENT =>
        {
            refuse(
                &["power_curve", "b"],
                "under 0.5 no Mohr's circle touches the curve near its tip, so finite elements cannot use it",
            )
        }
        Criterion::Curved(_)
            if model.mean(Property::Cohesion) > 0.0
                || material.varying.contains(&Property::Cohesion) =>
        {
            refuse(&["cohesion"], "finite elements cannot add a cohesion to a \"power_curve\"")
        }
        Criterion::Anisotropic if model.anisotropy_angle != Some(COMPRESSION.to_radians()) => {
            refuse(
                &["anisotropy", "angle"],
                "in finite elements a slip and its conjugate are equally strong, so this must be 45",
            )
        }
        Criterion::Anisotropic if model.tensile_strength.is_some() => {
            refuse(&["tension_cutoff"], "finite elements cannot have this with \"anisotropy\"")
        }
        _ => Ok(()),
    }
}

fn for_viscoplastic(section: &SlopeCase) -> Result<(), Problem> {
    const CAUSE: &str = "the viscoplastic solver has only Mohr-Coulomb soil and no supports; use the collapse solver, or a method of slices";
    let external = &section.slope.conditions.external;
    for (key, count) in
        [("reinforcement", external.reinforcement.len()), ("piles", external.piles.len())]
    {
        if count > 0 {
            return Err(Problem::new(&["slope", key], CAUSE));
        }
    }
    let key_of = |material: &Material| match material.criterion() {
        Criterion::MohrCoulomb => material.model.tensile_strength.map(|_| "tension_cutoff"),
        Criterion::Curved(CurveKind::Power) => Some("power_curve"),
        Criterion::Curved(CurveKind::HoekBrown) => Some("hoek_brown"),
        Criterion::Anisotropic => Some("anisotropy"),
        Criterion::Rigid => Some("rigid"),
        // A flow needs no strength, and anything else refuses a soil that states none.
        Criterion::Fluid => material.states_strength.then_some("cohesion"),
    };
    let refused = section.materials.iter().find_map(|material| {
        Some(Problem::new(&["materials", &material.name, key_of(material)?], CAUSE))
    });
    refused.map_or(Ok(()), Err)
}
