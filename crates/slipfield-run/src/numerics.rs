//! The revision of the numerics, and the corrections that raised it.
//!
//! A change that can alter a result by more than the solver's tolerance raises [`REVISION`] and adds
//! a line to [`CORRECTIONS`]. Older results that it could have touched then carry a warning.

use slipfield_field::{Generator, Member};
use slipfield_notes::{Code, Note};
use slipfield_settings::elements::Method;
use slipfield_settings::slices::Target;
use slipfield_slope::geometry::between;
use slipfield_slope::{Polyline, Property};
use slipfield_study::{Analysis, Case, Material, SlopeCase, Survival};

/// Every file records the revision that made it.
pub const REVISION: u32 = 9;

struct Correction {
    /// The first revision that has it.
    revision: u32,
    /// What was wrong before, as a clause.
    fault: &'static str,
    /// Whether a case's results could depend on it.
    touches: fn(&Case) -> bool,
}

const CORRECTIONS: &[Correction] = &[
    Correction {
        revision: 2,
        fault: "a friction angle or ru that is random about a mean of zero was ignored",
        touches: |case| {
            case.section().is_some_and(|section| section.materials.iter().any(varies_about_zero))
        },
    },
    Correction {
        revision: 3,
        fault: "a search could miss a small or distant slope, and slices could misplace a corner of the ground or the soil under a circle",
        touches: |case| case.section().is_some_and(has_slices_that_could_err),
    },
    Correction {
        revision: 3,
        fault: "a tension crack in finite elements could shed a sliver from a ditch, a step or the skin",
        touches: |case| {
            case.section().is_some_and(|section| {
                matches!(section.analysis, Analysis::Elements(_))
                    && section.slope.conditions.crack.is_some()
            })
        },
    },
    Correction {
        revision: 3,
        fault: "viscoplastic could fail a slope that stands, where soil with no dilation was pulled apart",
        touches: |case| case.section().is_some_and(is_viscoplastic_with_friction),
    },
    Correction {
        revision: 4,
        fault: "a minimum depth in finite elements raised the FS of deep slides",
        touches: |case| {
            case.elements()
                .and(case.section())
                .is_some_and(|section| section.slope.conditions.minimum_depth > 0.0)
        },
    },
    Correction {
        revision: 4,
        fault: "undrained soil whose cohesion was clipped at zero could leave FS unconverged and far too high",
        touches: |case| {
            case.elements()
                .and(case.section())
                .is_some_and(|section| section.materials.iter().any(may_lose_all_strength))
        },
    },
    Correction {
        revision: 4,
        fault: "close observations were taken as points with independent errors, which overstated what they tell",
        touches: |case| {
            case.materials().iter().flat_map(Material::observations).any(|each| each.length > 0.0)
        },
    },
    Correction {
        revision: 4,
        fault: "slices took a sloping water table just under a face to pond on it, which raised FS",
        touches: |case| case.section().is_some_and(has_slices_under_a_wet_face),
    },
    Correction {
        revision: 5,
        fault: "the water behind a vertical face could press on that face as a pond would, which raised FS",
        touches: |case| case.section().is_some_and(has_water_behind_a_wall),
    },
    Correction {
        revision: 6,
        fault: "the collapse solver could give an FS over 1% too low where there is a tension crack",
        touches: |case| {
            case.section().is_some_and(|section| {
                is_solved_by(Method::Collapse, section) && section.slope.conditions.crack.is_some()
            })
        },
    },
    Correction {
        revision: 7,
        fault: "slices could give a nail no force under a steep face, and a short pile more than its ground can hold",
        touches: |case| {
            case.section().is_some_and(|section| {
                matches!(section.analysis, Analysis::Slices(_))
                    && section.slope.conditions.external.support_count() > 0
            })
        },
    },
    Correction {
        revision: 7,
        fault: "a free search could miss a slide along a weak zone, or take a surface on which soil cannot slide",
        touches: |case| {
            case.section().is_some_and(|section| matches!(&section.analysis, Analysis::Slices(settings) if settings.target == Target::NonCircularSearch))
        },
    },
    Correction {
        revision: 7,
        fault: "FORM and the moment methods took a survived state as perfectly correlated with the study's own",
        touches: |case| {
            matches!(case.reliability.survival, Some(Survival::Given))
                && !case.reliability.method.samples()
        },
    },
    Correction {
        revision: 7,
        fault: "yield coefficients, displacements and survived states did not allow for the mesh",
        touches: |case| {
            case.measures_mesh_error()
                && (case.shaking.is_some() || case.reliability.survival.is_some())
        },
    },
    Correction {
        revision: 7,
        fault: "a conditioned or exact field gained no detail on a finer mesh, so the mesh's error was too low",
        touches: |case| {
            case.measures_mesh_error()
                && case.section().is_some_and(|section| section.materials.iter().any(is_dense))
        },
    },
    Correction {
        revision: 8,
        fault: "the exit gradient could be that at a side where the section is only cut off",
        touches: |case| {
            case.seepage().is_some_and(|flow| {
                (0..2).any(|side| !flow.sealed_sides[side] && !flow.open_sides[side])
            })
        },
    },
    Correction {
        revision: 9,
        fault: "a side of the section could hold back the slide at a yield coefficient over 0.15, which made displacements too small",
        touches: |case| case.shaking.is_some() && case.seepage().is_none(),
    },
];

/// The warnings for a case's results, of which the oldest were made by `revision`.
pub fn warnings(case: &Case, revision: u32) -> Vec<Note> {
    if revision > REVISION {
        return vec![Code::OtherNumerics.warning(format!(
            "These results come from a later slipfield, with revision {revision} of the numerics; this one has revision {REVISION}, and may lack its corrections."
        ))];
    }
    let since = CORRECTIONS
        .iter()
        .filter(|correction| correction.revision > revision && (correction.touches)(case));
    let warning = |Correction { revision, fault, .. }: &Correction| {
        Code::OtherNumerics.warning(format!(
            "Some or all of these results were made before revision {revision} of the numerics, when {fault}. They may be wrong; run --force makes them again."
        ))
    };
    since.map(warning).collect()
}

/// A given surface under one plain face of one soil was always sliced rightly.
fn has_slices_that_could_err(SlopeCase { slope, analysis, materials, .. }: &SlopeCase) -> bool {
    let is_plain = slope.surface().points().len() <= 4 && materials.len() == 1;
    matches!(analysis, Analysis::Slices(settings) if !(is_plain && matches!(settings.target, Target::Given(_))))
}

fn has_slices_under_a_wet_face(SlopeCase { slope, analysis, .. }: &SlopeCase) -> bool {
    let tables = slope
        .conditions
        .water
        .iter()
        .chain(&slope.conditions.drawdown)
        .filter_map(|water| water.table.as_ref());
    let mut pieces = tables.flat_map(|table| table.points().windows(2));
    let is_near_the_ground =
        |[x, y]: [f64; 2]| y > slope.surface().elevation(x) - 0.05 * slope.height();
    let is_wet_face = |pair: &[[f64; 2]]| {
        pair[0][1] != pair[1][1] && is_near_the_ground(between(pair[0], pair[1], 0.5))
    };
    matches!(analysis, Analysis::Slices(_)) && pieces.any(is_wet_face)
}

fn has_water_behind_a_wall(SlopeCase { slope, .. }: &SlopeCase) -> bool {
    let has_wall = slope.surface().points().windows(2).any(|pair| pair[0][0] == pair[1][0]);
    let steps = |table: &Polyline| table.points().windows(2).any(|pair| pair[0][0] == pair[1][0]);
    let mut waters = slope.conditions.water.iter().chain(&slope.conditions.drawdown);
    has_wall && waters.any(|water| water.plain_table().is_none_or(steps))
}

fn is_solved_by(method: Method, section: &SlopeCase) -> bool {
    matches!(&section.analysis, Analysis::Elements(elements) if elements.settings.method == method)
}

fn is_viscoplastic_with_friction(section: &SlopeCase) -> bool {
    let has_friction = |material: &Material| material.model.tan_friction::<f64>(|_| None) > 0.0;
    is_solved_by(Method::Viscoplastic, section) && section.materials.iter().any(has_friction)
}

fn is_dense(material: &Material) -> bool {
    material
        .random_field()
        .is_some_and(|field| field.observations.is_some() || field.generator == Generator::Exact)
}

fn varies_about_zero(material: &Material) -> bool {
    [Property::FrictionAngle, Property::TanFriction, Property::Ru].iter().any(|&property| {
        material.varying.contains(&property) && material.model.mean(property) == 0.0
    })
}

fn may_lose_all_strength(material: &Material) -> bool {
    let reaches_zero = |(property, member): (&Property, &Member)| {
        *property == Property::Cohesion && member.variable.distribution.value_at(-6.0) <= 0.0
    };
    material.model.tan_friction::<f64>(|_| None) == 0.0
        && material.varying.iter().zip(&material.set.members).any(reaches_zero)
}
