//! A copy of a study with its defaults written out, as a results file holds it.

use slipfield_settings::elements::Method;

use super::analysis::DEFAULT_SLICES;
use crate::spec::{EndName, EndsSpec, MethodName, Positive, Quantity, SolverName, Spec};

/// A graded mesh has no size that would stand for it, and so is left unsaid.
pub fn written_out(typed: &Spec) -> Spec {
    let mut spec = typed.clone();
    spec.reliability.realisations = typed.reliability.count();
    if let Some(water) = spec.slope.as_mut().and_then(|slope| slope.water.as_mut()) {
        water.unit_weight.get_or_insert(Positive(typed.units().water));
    }
    if let Some(slope) = spec.slope.as_mut().filter(|slope| slope.length.is_some()) {
        slope.ends.get_or_insert(EndsSpec::Both(EndName::Smooth));
    }
    for material in spec.materials.values_mut() {
        material.cohesion.get_or_insert(Quantity::Fixed(0.0));
        if material.tan_friction.is_none() {
            material.friction_angle.get_or_insert(Quantity::Fixed(0.0));
        }
    }
    match typed.slope {
        Some(_) if typed.analysis.method == MethodName::Fem => for_elements(&mut spec),
        Some(_) => {
            spec.analysis.slices.get_or_insert(DEFAULT_SLICES);
        }
        None => {}
    }
    spec
}

fn for_elements(spec: &mut Spec) {
    let settings = spec.analysis.for_elements();
    spec.analysis.solver.get_or_insert(SolverName::Collapse);
    spec.analysis.tolerance = Some(settings.tolerance);
    spec.analysis.iteration_ceiling = Some(settings.iteration_ceiling);
    if settings.method == Method::Collapse {
        spec.analysis.mesh_error.get_or_insert(true);
    }
    if settings.method == Method::Viscoplastic {
        let defaults = settings.default_material();
        // Through text, so that 0.3 is not written as 0.30000001192092896.
        let decimal = |value: f32| value.to_string().parse().ok();
        for material in spec.materials.values_mut() {
            material.dilation_angle =
                material.dilation_angle.or(decimal(defaults.tan_dilation.atan().to_degrees()));
            material.youngs_modulus = material.youngs_modulus.or(decimal(defaults.youngs_modulus));
            material.poissons_ratio = material.poissons_ratio.or(decimal(defaults.poissons_ratio));
        }
    }
}

/// Takes out the keys whose defaults differ from one solver to the other.
pub fn without_solver_keys(mut spec: Spec) -> Spec {
    spec.analysis.mesh_error = None;
    spec.analysis.tolerance = None;
    spec.analysis.iteration_ceiling = None;
    for material in spec.materials.values_mut() {
        material.dilation_angle = None;
        material.youngs_modulus = None;
        material.poissons_ratio = None;
    }
    spec
}
