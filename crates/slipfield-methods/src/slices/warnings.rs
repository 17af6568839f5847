//! When not to trust a method of slices.

use slipfield_lem::{Analysis, Scope, Settings, Soil, Solution, Surface, Target};
use slipfield_notes::{Code, Note};
use slipfield_slope::Slope;

/// Tension on more than this share of the surface changes FS noticeably.
const MUCH_TENSION: f64 = 0.05;

/// A few wild surfaces fail to converge in any search, but not more than one in this many.
const USUAL_FAILURES: u32 = 50;
/// A wider search is worth telling of if it finds an FS under this share of the result.
const CLEARLY_LOWER: f64 = 0.97;

const DEPENDS_ON_CENTRE: Note = Code::MomentCentre.fixed("On a polyline this method depends on the centre of moments, taken here from the arc with the same ends and sag; prefer spencer.");
const CUT_OFF: &str = "The circle goes below the base, or rigid rock on it, so the surface runs along the base instead.";
const BY_BISHOP: Note = Code::NotConverged.fixed("The method did not converge on the least safe circle, so FS is Bishop's for that circle. A slope.tension_crack often restores the balance.");

pub fn of_settings(settings: &Settings) -> Vec<Note> {
    let is_arbitrary = settings.method.balances_only_moments()
        && settings.moment_centre.is_none()
        && matches!(settings.target, Target::Given(Surface::Polyline(_)));
    is_arbitrary.then_some(DEPENDS_ON_CENTRE).into_iter().collect()
}

pub fn of_solution(solution: &Solution) -> Vec<Note> {
    let mut warnings = Vec::new();
    if solution.share_in_tension > MUCH_TENSION {
        warnings.push(Code::Tension.warning(format!(
            "{:.0}% of the surface has a negative effective stress; consider slope.tension_crack.",
            100.0 * solution.share_in_tension
        )));
    }
    if solution.by_bishop_instead {
        warnings.push(BY_BISHOP);
    } else if solution.unconverged > solution.surfaces / USUAL_FAILURES {
        warnings.push(Code::NotConverged.warning(format!(
            "The method did not converge on {} of the {} surfaces tried, which were passed over; compare with another method.",
            solution.unconverged, solution.surfaces
        )));
    }
    warnings
}

/// What a search would have found without its limits.
pub fn of_scope(
    slope: &Slope,
    analysis: &Analysis,
    solution: &Solution,
    soil: &impl Soil,
) -> Vec<Note> {
    let settings = analysis.settings();
    let lower_with = |scope: Scope| {
        let wider = (scope != settings.scope).then(|| Settings { scope, ..settings.clone() })?;
        let found = Analysis::new(slope, wider).ok()?.solve(soil).ok()?;
        (found.fs < CLEARLY_LOWER * solution.fs).then_some(found)
    };
    let outside = lower_with(Scope { entry: None, exit: None, ..settings.scope }).map(|Solution { fs, slip, .. }| {
        Code::LowerOutsideSearch.warning(format!(
            "Outside the limits on entry and exit, a slip from x = {:.2} to {:.2} has an FS of {fs:.3}.",
            slip.entry_x, slip.exit_x
        ))
    });
    let clearances = || {
        solution
            .slip
            .line
            .iter()
            .map(|&[x, y]| (y - analysis.floor().elevation(x)) / solution.slip.depth)
    };

    let is_cut_off =
        matches!(settings.target, Target::Given(Surface::Circle { floor: Some(_), .. }))
            && clearances().filter(|&clearance| clearance <= 1e-6).count() > 1;
    outside.into_iter().chain(is_cut_off.then(|| Note::assumption(CUT_OFF))).collect()
}
