//! The yield conditions. A curve is taken as many of its tangents, so it errs high by under 0.03%.

use slipfield_fem::{Criterion, Material, Soil};
use slipfield_slope::CurveKind;

use crate::program::Program;

/// So many tangents touch at stresses that rise in a fixed ratio, down from the unit of stress to
/// this share of it.
const TANGENTS: i32 = 90;
const LEAST_STRESS: f64 = 1e-7;

/// Whether dividing a frictionless soil's strength by F is the same as multiplying its load by F.
pub fn is_proportional(criterion: Criterion) -> bool {
    match criterion {
        Criterion::MohrCoulomb | Criterion::Anisotropic | Criterion::Rigid | Criterion::Fluid => {
            true
        }
        Criterion::Curved(_) => false,
    }
}

/// Adds the yield condition for the unknowns (p, q, sxy) of one point, with c and tan(phi) over
/// `factor` and stresses in a `unit`.
pub fn constrain(
    program: &mut Program,
    [p, q, xy]: [usize; 3],
    (soil, element): (&Soil, usize),
    material: Option<&Material>,
    [factor, unit]: [f64; 2],
) {
    let cohesion = f64::from(soil.cohesion[element]) / factor / unit;
    let friction = (f64::from(soil.tan_friction[element]) / factor).atan();
    match material.map_or(Criterion::MohrCoulomb, |material| material.criterion) {
        // With no bound at all its stresses are not unique, and Clarabel fails.
        Criterion::Rigid => return program.in_circle([q, xy], 0.0, &[], 1.0),
        Criterion::Fluid => {
            return [q, xy].into_iter().for_each(|shear| program.zero(&[(shear, 1.0)]));
        }
        Criterion::MohrCoulomb => {
            program.in_circle([q, xy], 0.0, &[(p, friction.sin())], cohesion * friction.cos())
        }
        Criterion::Anisotropic => {
            let in_extension = cohesion * f64::from(soil.envelope[element][0]);
            program.in_circle(
                [q, xy],
                (cohesion - in_extension) / 2.0,
                &[],
                (cohesion + in_extension) / 2.0,
            );
        }
        Criterion::Curved(kind) => {
            let radius = program.unknown();
            program.in_circle([q, xy], 0.0, &[(radius, -1.0)], 0.0);
            for k in 0..TANGENTS {
                let stress = unit * LEAST_STRESS.powf(f64::from(k) / f64::from(TANGENTS));
                let [cohesion, tan] = tangent(kind, soil.envelope[element].map(f64::from), stress);
                let friction = (tan / factor).atan();
                program.at_most(
                    &[(radius, 1.0), (p, friction.sin())],
                    cohesion / factor / unit * friction.cos(),
                );
            }
        }
    }
    if let Some(limit) = material.and_then(|material| material.tensile_strength) {
        program.in_circle([q, xy], 0.0, &[(p, 1.0)], f64::from(limit) / unit);
    }
}

/// The cohesion and tan(phi) of a curve's tangent, at a stress above its tip.
fn tangent(kind: CurveKind, [scale, exponent, offset]: [f64; 3], over_tip: f64) -> [f64; 2] {
    let value = scale * over_tip.powf(exponent);
    let stress = over_tip - offset;
    let slope = exponent * value / over_tip;
    match kind {
        CurveKind::Power => [value - slope * stress, slope],
        CurveKind::HoekBrown => {
            // In principal stresses Mohr-Coulomb's line is s1 = k s3 + 2 c sqrt(k).
            let k = 1.0 + slope;
            [(value - slope * stress) / (2.0 * k.sqrt()), ((k - 1.0) / (k + 1.0)).asin().tan()]
        }
    }
}
