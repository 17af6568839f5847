//! FORM on limit states whose nearest failure is known.

use slipfield_reliability::{DesignPoint, design_points};

fn solve(dimension: usize, safety: impl Fn(&[f64]) -> f64) -> DesignPoint {
    let each = |points: Vec<Vec<f64>>| Ok::<_, ()>(points.iter().map(|u| safety(u)).collect());
    design_points(dimension, 1.0 / 32.0, 1, |points, _| each(points))
        .expect("nothing can fail")
        .swap_remove(0)
}

#[test]
fn a_plane_is_met_at_its_distance_with_the_sign_of_the_origins_margin() {
    for margin in [0.6, -0.3] {
        let found = solve(3, |u| 1.0 + margin + 0.2 * u[0] - 0.1 * u[1] + 0.2 * u[2]);
        assert!(found.converged && (found.beta - margin / 0.3).abs() < 1e-9, "{found:?}");
        for (axis, cosine) in [2.0 / 3.0, -1.0 / 3.0, 2.0 / 3.0].into_iter().enumerate() {
            assert!((found.direction[axis] - cosine).abs() < 1e-9);
            assert!((found.normals[axis] + found.beta * cosine).abs() < 1e-9);
        }
    }
}

#[test]
fn beta_does_not_depend_on_how_the_limit_state_is_written() {
    let ratio = |u: &[f64]| (1.5 + 0.3 * u[0] - 0.4 * u[1]).exp();
    let difference = |u: &[f64]| 1.0 + (1.5 + 0.3 * u[0]).exp() - (0.4 * u[1]).exp();
    for found in [solve(2, ratio), solve(2, difference)] {
        assert!(found.converged && (found.beta - 3.0).abs() < 1e-3, "{found:?}");
    }
}

#[test]
fn a_curved_boundary_is_met_where_a_scan_finds_it_nearest() {
    let boundary = |across: f64| 3.0 + 0.5 * (across - 1.0).powi(2);
    let scan = (0..20_000).map(|k| f64::from(k) / 1e4).map(|across| across.hypot(boundary(across)));
    let found = solve(2, |u| 1.0 + 0.2 * (boundary(u[0]) - u[1]));
    let nearest = scan.fold(f64::INFINITY, f64::min);
    assert!(found.converged && (found.beta - nearest).abs() < 2e-3, "{found:?} against {nearest}");
}

#[test]
fn a_model_that_never_changes_gives_no_beta() {
    let found = solve(2, |_| 2.0);
    assert!(!found.converged && found.beta.is_nan());
}
