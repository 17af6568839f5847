//! The one table of what each method supports. What a method cannot honour is refused by its key, and
//! never ignored. The manual's page is made from the same table.

use Solver::{Bricks, Collapse, Slices, Viscoplastic};
use serde::Serialize;
use slipfield_field::Generator;
use slipfield_settings::elements::{Criterion, Method};
use slipfield_slope::{CurveKind, Property, Undrained};

use super::envelope::{COMPRESSION, LEAST_EXPONENT};
use super::{Analysis, Material, SlopeCase};
use crate::Problem;

/// A family of methods that support the same features.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Solver {
    /// Every method of slices.
    Slices,
    /// The collapse solver in plane strain.
    Collapse,
    /// The viscoplastic solver.
    Viscoplastic,
    /// The collapse solver in three dimensions.
    Bricks,
}

/// Something that a study may have, and that not every method supports.
#[derive(Serialize)]
pub struct Feature {
    /// What it is, in words that can open a sentence.
    pub name: &'static str,
    /// The key that gives it. That of a material's feature is under the material.
    pub key: &'static str,
    /// The solvers that honour it.
    pub supported_by: &'static [Solver],
    /// Why finite elements refuse it and what to do, where the solver's usual message would not say.
    #[serde(skip)]
    refusal: Option<&'static str>,
    #[serde(skip)]
    test: Test,
}

/// Whether a study has a feature.
enum Test {
    Slope(fn(&SlopeCase) -> bool),
    Material(fn(&SlopeCase, &Material) -> bool),
    Envelope(Criterion),
    /// A material's feature that only a job which solves the slope refuses, since a job may add the earthquake.
    Earthquake(fn(&SlopeCase, &Material) -> bool),
    /// Gives the number of the first entry of `slope.reinforcement` that has it.
    Reinforcement(fn(&SlopeCase) -> Option<usize>),
}

const SLICES_ONLY: &[Solver] = &[Slices];
const SLICES_AND_COLLAPSE: &[Solver] = &[Slices, Collapse];
const PLANE_STRAIN: &[Solver] = &[Slices, Collapse, Viscoplastic];

const VISCOPLASTIC_REFUSAL: &str = "the viscoplastic solver has only Mohr-Coulomb soil and no supports; use the collapse solver, or a method of slices";

const fn of_slope(
    name: &'static str,
    key: &'static str,
    supported_by: &'static [Solver],
    test: fn(&SlopeCase) -> bool,
) -> Feature {
    Feature { name, key, supported_by, refusal: None, test: Test::Slope(test) }
}

const fn of_material(
    name: &'static str,
    key: &'static str,
    supported_by: &'static [Solver],
    test: fn(&SlopeCase, &Material) -> bool,
) -> Feature {
    Feature { name, key, supported_by, refusal: None, test: Test::Material(test) }
}

const fn of_envelope(criterion: Criterion) -> Feature {
    let (name, key, supported_by): (_, _, &[Solver]) = match criterion {
        Criterion::MohrCoulomb => {
            ("Mohr-Coulomb soil", "cohesion", &[Slices, Collapse, Viscoplastic, Bricks])
        }
        Criterion::Curved(CurveKind::Power) => {
            ("a curved envelope", "power_curve", SLICES_AND_COLLAPSE)
        }
        Criterion::Curved(CurveKind::HoekBrown) => {
            ("a curved envelope", "hoek_brown", SLICES_AND_COLLAPSE)
        }
        Criterion::Anisotropic => ("anisotropic strength", "anisotropy", SLICES_AND_COLLAPSE),
        Criterion::Rigid => ("a rigid material", "rigid", SLICES_AND_COLLAPSE),
        Criterion::Fluid => ("soil with no strength", "cohesion", SLICES_AND_COLLAPSE),
    };
    Feature { name, key, supported_by, refusal: None, test: Test::Envelope(criterion) }
}

/// Every such feature. A study is refused for the first that its solver lacks.
pub const FEATURES: &[Feature] = &[
    of_slope("rapid drawdown", "slope.drawdown", SLICES_ONLY, |section| {
        section.slope.conditions.drawdown.is_some()
    })
    .refused_with("finite elements do not analyse rapid drawdown; choose a method of slices, such as \"spencer\""),
    of_slope("a minimum depth", "analysis.minimum_depth", PLANE_STRAIN, |section| {
        section.slope.conditions.minimum_depth > 0.0
    }),
    of_slope("reinforcement", "slope.reinforcement", SLICES_AND_COLLAPSE, |section| {
        !section.slope.conditions.external.reinforcement.is_empty()
    }),
    Feature {
        name: "reinforcement that bends along the slip",
        key: "direction",
        supported_by: SLICES_ONLY,
        refusal: Some("finite elements cannot bend a support along the slip; set \"axial\", or choose a method of slices"),
        test: Test::Reinforcement(|section| {
            section.slope.conditions.external.reinforcement.iter().position(|bar| bar.is_tangent)
        }),
    },
    of_slope("a row of piles", "slope.piles", SLICES_AND_COLLAPSE, |section| {
        !section.slope.conditions.external.piles.is_empty()
    }),
    of_slope("a tension crack", "slope.tension_crack", PLANE_STRAIN, |section| {
        section.slope.conditions.crack.is_some()
    }),
    of_slope("seepage past a zone of limited length", "slope.water.seepage", &[], |section| {
        let slope = &section.slope;
        slope.conditions.seepage.is_some() && slope.zones.iter().any(|zone| zone.z.is_some())
    }),
    of_envelope(Criterion::Curved(CurveKind::Power)),
    of_material("a power curve whose exponent is under 0.5", "power_curve.b", SLICES_ONLY, |section, material| {
        is_a_power_curve(section, material) && material.model.mean(Property::PowerExponent) < LEAST_EXPONENT
    })
    .refused_with("under 0.5 no Mohr's circle touches the curve near its tip, so finite elements cannot use it; choose a method of slices"),
    of_envelope(Criterion::Curved(CurveKind::HoekBrown)),
    of_material("cohesion added to a curved envelope", "cohesion", SLICES_ONLY, |_, material| {
        let has_cohesion = material.model.mean(Property::Cohesion) > 0.0
            || material.varying.contains(&Property::Cohesion);
        has_cohesion && matches!(material.criterion(), Criterion::Curved(_))
    })
    .refused_with("finite elements cannot add a cohesion to a \"power_curve\"; choose a method of slices"),
    of_envelope(Criterion::Anisotropic),
    of_material("anisotropy at an angle other than 45 degrees", "anisotropy.angle", SLICES_ONLY, |section, material| {
        is_anisotropic(section, material) && material.model.anisotropy_angle != Some(COMPRESSION.to_radians())
    })
    .refused_with("in finite elements a slip and its conjugate are equally strong, so this must be 45; choose a method of slices"),
    of_material("a tension cut-off in anisotropic soil", "tension_cutoff", SLICES_ONLY, |section, material| {
        is_anisotropic(section, material) && material.model.tensile_strength.is_some()
    })
    .refused_with("finite elements cannot have this with \"anisotropy\"; choose a method of slices"),
    of_envelope(Criterion::Rigid),
    of_envelope(Criterion::Fluid),
    of_material("a tension cut-off", "tension_cutoff", SLICES_AND_COLLAPSE, |_, material| {
        material.criterion() == Criterion::MohrCoulomb && material.model.tensile_strength.is_some()
    }),
    of_material("conditioning on observations", "observations", PLANE_STRAIN, |_, material| {
        material.random_field().is_some_and(|field| field.observations.is_some())
    }),
    of_material("the exact generator", "field", PLANE_STRAIN, |_, material| {
        material.random_field().is_some_and(|field| field.generator == Generator::Exact)
    }),
    of_material("a random field of permeability", "permeability", PLANE_STRAIN, |section, material| {
        section.slope.conditions.seepage.is_some()
            && material.random_field().is_some()
            && material.varying.contains(&Property::Permeability)
    }),
    Feature {
        name: "an undrained envelope in an earthquake",
        key: "undrained",
        supported_by: SLICES_ONLY,
        refusal: Some("this envelope acts in an earthquake, and finite elements cannot use it; choose a method of slices, or set slope.seismic.consolidated to true to take the soil as drained"),
        test: Test::Earthquake(|section, material| {
            let conditions = &section.slope.conditions;
            material.model.undrained.and_then(Undrained::envelope).is_some()
                && conditions.shakes_undrained_soil(conditions.external.seismic)
        }),
    },
];

fn is_a_power_curve(_: &SlopeCase, material: &Material) -> bool {
    material.criterion() == Criterion::Curved(CurveKind::Power)
}

fn is_anisotropic(_: &SlopeCase, material: &Material) -> bool {
    material.criterion() == Criterion::Anisotropic
}

/// Refuses whatever the section's method cannot honour. `is_solid` is whether the slope has a length.
pub fn check(section: &SlopeCase, is_solid: bool) -> Result<(), Problem> {
    let solver = Solver::of(section);
    match solver {
        Slices if is_solid => {
            return Err(Problem::new(
                &["analysis", "method"],
                not_in_a_solid("a method of slices"),
            ));
        }
        Viscoplastic if is_solid => {
            let cause = not_in_a_solid("the viscoplastic solver");
            return Err(Problem::new(&["analysis", "solver"], cause));
        }
        _ => {}
    }
    let mut on_reading =
        FEATURES.iter().filter(|feature| !matches!(feature.test, Test::Earthquake(_)));
    on_reading.try_for_each(|feature| feature.check(section, solver))?;
    // An envelope is refused even if the list has left it out.
    let mut envelopes = section.materials.iter().map(|material| of_envelope(material.criterion()));
    envelopes.try_for_each(|feature| feature.check(section, solver))
}

impl SlopeCase {
    /// The section by the finite elements that check its search; none if they cannot take it.
    pub fn by_elements(&self) -> Option<Self> {
        let analysis = Analysis::Elements(self.cross_check.clone()?);
        let mut section = Self { analysis, cross_check: None, ..self.clone() };
        let bars = &mut section.slope.conditions.external.reinforcement;
        bars.iter_mut().for_each(|bar| bar.is_tangent = false);
        check(&section, false).and(section.check_shaking()).ok()?;
        Some(section)
    }

    /// Refuses an earthquake that its method cannot analyse. A job may add one that the study lacks.
    pub fn check_shaking(&self) -> Result<(), Problem> {
        let mut features =
            FEATURES.iter().filter(|feature| matches!(feature.test, Test::Earthquake(_)));
        features.try_for_each(|feature| feature.check(self, Solver::of(self)))
    }
}

fn not_in_a_solid(what: &str) -> String {
    format!("{what} is not supported in three dimensions; do without it, or without slope.length")
}

impl Solver {
    fn of(section: &SlopeCase) -> Self {
        match &section.analysis {
            Analysis::Slices(_) => Slices,
            Analysis::Elements(analysis) => match analysis.settings.method {
                Method::Viscoplastic => Viscoplastic,
                Method::Collapse if analysis.extrusion.is_some() => Bricks,
                Method::Collapse => Collapse,
            },
        }
    }
}

impl Feature {
    const fn refused_with(self, refusal: &'static str) -> Self {
        Self { refusal: Some(refusal), ..self }
    }

    fn check(&self, section: &SlopeCase, solver: Solver) -> Result<(), Problem> {
        if self.supported_by.contains(&solver) {
            return Ok(());
        }
        let Some(parents) = self.parents_in(section) else { return Ok(()) };
        let cause = match (self.refusal, solver) {
            (Some(refusal), _) => refusal.into(),
            (None, Bricks) => not_in_a_solid(self.name),
            (None, Viscoplastic) => VISCOPLASTIC_REFUSAL.into(),
            (None, Collapse) => {
                format!("finite elements do not support {}; choose a method of slices", self.name)
            }
            (None, Slices) => {
                format!("slices do not support {}; set analysis.method to \"fem\"", self.name)
            }
        };
        let path = parents.into_iter().chain(self.key.split('.').map(String::from)).collect();
        Err(Problem { path, cause })
    }

    /// The keys above its own at the first place where the section has it; none if the section lacks it.
    fn parents_in(&self, section: &SlopeCase) -> Option<Vec<String>> {
        let in_a_material = |has: &dyn Fn(&Material) -> bool| {
            let material = section.materials.iter().find(|material| has(material))?;
            let is_shared = self.key == "field" && !material.has_own_field;
            Some(if is_shared {
                Vec::new()
            } else {
                vec!["materials".into(), material.name.clone()]
            })
        };
        match self.test {
            Test::Slope(has) => has(section).then(Vec::new),
            Test::Reinforcement(first) => {
                Some(vec!["slope".into(), "reinforcement".into(), first(section)?.to_string()])
            }
            Test::Material(has) | Test::Earthquake(has) => {
                in_a_material(&|material| has(section, material))
            }
            // A flow needs no strength, and every other job refuses a soil that states none.
            Test::Envelope(criterion) => in_a_material(&|material| {
                material.criterion() == criterion
                    && (criterion != Criterion::Fluid || material.states_strength)
            }),
        }
    }
}
