//! When not to trust a method of slices.

use slipfield_lem::{Settings, Solution, Surface, Target};

/// Tension on more than this share of the surface changes FS noticeably.
const MUCH_TENSION: f64 = 0.05;
/// In one soil, a free surface this far under the best circle owes more to the method than to the slope.
const SUSPECT_GAIN: f64 = 0.95;
/// A few wild surfaces fail to converge in any search, but not more than one in this many.
const USUAL_FAILURES: u32 = 50;

const DEPENDS_ON_CENTRE: &str = "On a polyline this method depends on the centre of moments, taken here from the arc with the same ends and sag; prefer spencer.";
const BY_BISHOP: &str = "The method did not converge on the least safe circle, so FS is Bishop's for that circle. A slope.tension_crack often restores the balance.";

pub fn of_settings(settings: &Settings) -> Vec<String> {
    let is_arbitrary = settings.method.balances_only_moments()
        && settings.moment_centre.is_none()
        && matches!(settings.target, Target::Given(Surface::Polyline(_)));
    is_arbitrary.then(|| DEPENDS_ON_CENTRE.into()).into_iter().collect()
}

pub fn of_solution(solution: &Solution) -> Vec<String> {
    let mut warnings = Vec::new();
    if solution.share_in_tension > MUCH_TENSION {
        warnings.push(format!(
            "{:.0}% of the surface has a negative effective stress; consider slope.tension_crack.",
            100.0 * solution.share_in_tension
        ));
    }
    let in_one_soil = solution.material_shares.iter().any(|&share| share > 0.99);
    if let Some(circle) = solution.circular_fs
        && in_one_soil
        && solution.fs < SUSPECT_GAIN * circle
    {
        warnings.push(format!(
            "The worst circle gives {circle:.3}, and no weak layer explains the difference, so this surface may exploit the method's assumptions; compare with fem."
        ));
    }
    if solution.by_bishop_instead {
        warnings.push(BY_BISHOP.into());
    } else if solution.unconverged > solution.surfaces / USUAL_FAILURES {
        warnings.push(format!(
            "The method did not converge on {} of the {} surfaces tried, which were passed over; compare with bishop.",
            solution.unconverged, solution.surfaces
        ));
    }
    warnings
}
