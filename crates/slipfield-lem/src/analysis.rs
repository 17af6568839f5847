//! One slope, ready for many soils.

use slipfield_slope::Slope;

use crate::evaluator::{Evaluator, Section};
use crate::ground::Ground;
use crate::slicing::{Mass, Slicer};
use crate::strata::Strata;
use crate::{Method, Rejection, Settings, Soil, Solution, Support, Surface, Target, search};

/// Bishop's circle stands in only if its FS is under this share of the rigorous method's, since
/// the two methods differ by about that much anyway.
const CLEARLY_LOWER: f64 = 0.98;

/// Threads share one analysis.
pub struct Analysis {
    section: Section,
    /// A given surface is sliced once.
    given: Option<Mass>,
}

/// The lines of a given surface's slices along which properties are averaged.
pub struct Supports<'a> {
    /// One for each slice.
    pub bases: &'a [Support],
    /// The slices' centre lines, stratum by stratum.
    pub columns: &'a [Support],
}

impl Analysis {
    /// Fails if a given surface does not cut off a mass of soil.
    pub fn new(slope: &Slope, settings: Settings) -> Result<Self, Rejection> {
        let strata = Strata::new(slope);
        let mut given = None;
        if let Target::Given(surface) = &settings.target {
            let slicer = Slicer { slope, strata: &strata, count: settings.slices };
            slicer.slice(surface, slicer.buried_span(surface)?, given.insert(Mass::default()))?;
        }
        let ground = Ground::new(slope, &strata);
        Ok(Self { section: Section { slope: slope.clone(), settings, strata, ground }, given })
    }

    /// As they were given.
    pub fn settings(&self) -> &Settings {
        &self.section.settings
    }

    /// None unless the surface is given.
    pub fn supports(&self) -> Option<Supports<'_>> {
        self.given.as_ref().map(|mass| Supports { bases: &mass.bases, columns: &mass.columns })
    }

    /// The factor of safety of one soil.
    pub fn solve(&self, soil: &impl Soil) -> Result<Solution, Rejection> {
        let settings = &self.section.settings;
        let mut evaluator =
            Evaluator::new(&self.section, soil, self.given.clone().unwrap_or_default());
        let found = match &settings.target {
            Target::Given(surface) => return evaluator.describe(surface.clone()),
            Target::CircularSearch => {
                search::worst_circles(&mut evaluator).into_iter().next().map(|found| found.1)
            }
            Target::NonCircularSearch => search::worst_polyline(&mut evaluator),
        };
        let surface = passed_over_circle(&mut evaluator, found.as_ref())
            .or(found)
            .ok_or(Rejection::NothingFound)?;
        evaluator.slice(&surface, settings.slices)?;
        evaluator.describe(surface)
    }
}

/// Cohesive soil can leave a rigorous method with no balance on the very circles that are least
/// safe. To pass over them would overstate FS, so the method then becomes Bishop's.
fn passed_over_circle(
    evaluator: &mut Evaluator<impl Soil>,
    found: Option<&Surface>,
) -> Option<Surface> {
    let Settings { method, slices, .. } = evaluator.section.settings;
    if evaluator.unconverged == 0
        || !matches!(method, Method::MorgensternPrice { lambda: None, .. })
    {
        return None;
    }
    let least = found.map_or(f64::INFINITY, |surface| evaluator.fs(surface));
    evaluator.method = Method::Bishop;
    let worst = search::worst_circles(evaluator).into_iter().next();
    let passed_over = worst.filter(|(fs, circle)| {
        *fs < CLEARLY_LOWER * least && evaluator.fs_by(circle, method, slices).is_infinite()
    });
    evaluator.method = if passed_over.is_some() { Method::Bishop } else { method };
    passed_over.map(|(_, circle)| circle)
}
