//! Which surface each element has.

/// Evaluates `$body` with an array of the element's surfaces: one for all its Gauss points, or one for each.
macro_rules! on_surfaces {
    ($state:expr, $index:expr, $controls:expr, $metric:expr, |$surfaces:ident| $body:expr) => {{
        use $crate::Criterion;
        use $crate::collapse::{anisotropic, curved, extremes, yield_surface};
        match $metric.criterion {
            Criterion::MohrCoulomb => {
                let $surfaces = &[yield_surface::YieldSurface::<V, true>::new(
                    $state.strength[$index],
                    $controls,
                    $metric,
                )];
                $body
            }
            Criterion::Curved(kind) => {
                let $surfaces = &curved::tangents(
                    kind,
                    $state.envelope[$index],
                    $state.contacts[$index],
                    $controls,
                    $metric,
                );
                $body
            }
            Criterion::Anisotropic => {
                let $surfaces = &[anisotropic::Anisotropic::new(
                    $state.strength[$index][0],
                    $state.envelope[$index][0],
                    $controls.factor,
                )];
                $body
            }
            Criterion::Rigid => {
                let $surfaces = &[extremes::Rigid];
                $body
            }
            Criterion::Fluid => {
                let $surfaces = &[extremes::Fluid { tolerated_shear: $metric.regularisation }];
                $body
            }
        }
    }};
}
pub(super) use on_surfaces;
